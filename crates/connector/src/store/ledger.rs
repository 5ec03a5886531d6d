//! How far we have read the ledger, and what we have sent to it.
//!
//! The column `nonce` holds a transaction's number: any that rises will do.

use std::ops::Range;

use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::{CaseId, Store, Turn, column};
use crate::crypto::Bytes32;
use crate::error::Attempt;

/// The last block whose events are stored. It is confirmed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) block: u64,
    pub(crate) hash: Bytes32,
}

/// A transaction, with the fields that its ledger needs to send it again.
pub(crate) struct Stored<T> {
    pub(crate) number: u64,
    /// In milliseconds since 1970.
    pub(crate) sent_at: u64,
    pub(crate) fields: T,
}

impl Store {
    pub(crate) fn position(&self) -> Attempt<Option<Position>> {
        self.one("SELECT block, hash FROM position", [], |row| {
            Ok(Position {
                block: row.get(0)?,
                hash: column::parsed(row, 1)?,
            })
        })
    }

    pub(crate) fn set_position(&self, position: Position) -> Attempt {
        let sql = "INSERT OR REPLACE INTO position VALUES (1, ?, ?)";
        self.execute(sql, (position.block, position.hash.to_string()))
            .map(drop)
    }

    /// One more than the highest that we have used.
    pub(crate) fn next_transaction_number(&self) -> Attempt<u64> {
        let sql = "SELECT nonce + 1 FROM transactions ORDER BY nonce DESC LIMIT 1";
        Ok(self.one(sql, [], |row| row.get(0))?.unwrap_or(0))
    }

    pub(crate) fn add_transaction(
        &self,
        turn: &Turn,
        number: u64,
        fields: &impl Serialize,
        now: u64,
    ) -> Attempt {
        let ((case, step, round), fields) = (turn.key(), column::to_json(fields));
        let sql = "INSERT INTO transactions (nonce, case_id, step, round, fields, sent_at) VALUES (?, ?, ?, ?, ?, ?)";
        self.execute(sql, (number, case, step, round, fields, now))
            .map(drop)
    }

    /// Records that a transaction is sent again, perhaps with higher fees.
    pub(crate) fn renew_transaction(
        &self,
        number: u64,
        fields: &impl Serialize,
        now: u64,
    ) -> Attempt {
        let sql = "UPDATE transactions SET fields = ?, sent_at = ? WHERE nonce = ?";
        self.execute(sql, (column::to_json(fields), now, number))
            .map(drop)
    }

    pub(crate) fn unsettled_transaction<T: DeserializeOwned>(
        &self,
        turn: &Turn,
    ) -> Attempt<Option<T>> {
        let sql = "SELECT fields FROM transactions WHERE case_id = ? AND step = ? AND round = ? AND settled = 0";
        self.one(sql, turn.key(), |row| column::json(row, 0))
    }

    pub(crate) fn has_unsettled_transaction(&self, turn: &Turn) -> Attempt<bool> {
        Ok(self.unsettled_transaction::<IgnoredAny>(turn)?.is_some())
    }

    pub(crate) fn has_unsettled_transactions(&self) -> Attempt<bool> {
        let sql = "SELECT 1 FROM transactions WHERE settled = 0";
        Ok(self.one(sql, [], |_| Ok(()))?.is_some())
    }

    pub(crate) fn case_of_last_transaction(&self, step: &str) -> Attempt<Option<CaseId>> {
        let sql = "SELECT case_id FROM transactions WHERE step = ? ORDER BY nonce DESC LIMIT 1";
        self.one(sql, [step], |row| column::parsed(row, 0))
    }

    /// The oldest first.
    pub(crate) fn unsettled_transactions<T: DeserializeOwned>(&self) -> Attempt<Vec<Stored<T>>> {
        let sql =
            "SELECT nonce, sent_at, fields FROM transactions WHERE settled = 0 ORDER BY +nonce";
        self.all(sql, [], |row| {
            Ok(Stored {
                number: row.get(0)?,
                sent_at: row.get(1)?,
                fields: column::json(row, 2)?,
            })
        })
    }

    /// Those with this number or a higher one, whether they are settled or not.
    pub(crate) fn transactions_from<T: DeserializeOwned>(&self, number: u64) -> Attempt<Vec<T>> {
        let sql = "SELECT fields FROM transactions WHERE nonce >= ?";
        self.all(sql, [number], |row| column::json(row, 0))
    }

    /// Returns the cases of those that were not settled before.
    pub(crate) fn settle_transactions(&self, numbers: Range<u64>) -> Attempt<Vec<CaseId>> {
        let sql = "UPDATE transactions SET settled = 1
                   WHERE settled = 0 AND +nonce >= ? AND +nonce < ? RETURNING case_id";
        self.all(sql, [numbers.start, numbers.end], |row| {
            column::parsed(row, 0)
        })
    }
}
