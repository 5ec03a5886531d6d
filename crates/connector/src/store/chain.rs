//! How far we have read the chain, and what we have sent to it.

use alloy_primitives::B256;
use rusqlite::Row;

use super::{CaseId, Store, Turn, column};
use crate::chain::Transaction;
use crate::error::Attempt;

/// The last block whose logs are stored. It is confirmed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) block: u64,
    pub(crate) hash: B256,
}

fn transaction(row: &Row<'_>) -> rusqlite::Result<Transaction> {
    column::json(row, 0)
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

    /// One more than the highest nonce that we have used.
    pub(crate) fn next_nonce(&self) -> Attempt<u64> {
        let sql = "SELECT nonce + 1 FROM transactions ORDER BY nonce DESC LIMIT 1";
        Ok(self.one(sql, [], |row| row.get(0))?.unwrap_or(0))
    }

    pub(crate) fn add_transaction(
        &self,
        turn: &Turn,
        transaction: &Transaction,
        now: u64,
    ) -> Attempt {
        let (case, step, round) = turn.key();
        let sql = "INSERT INTO transactions (nonce, case_id, step, round, fields, sent_at) VALUES (?, ?, ?, ?, ?, ?)";
        self.execute(
            sql,
            (
                transaction.nonce,
                case,
                step,
                round,
                column::to_json(transaction),
                now,
            ),
        )
        .map(drop)
    }

    /// Records that a transaction is sent again, perhaps with higher fees.
    pub(crate) fn renew_transaction(&self, transaction: &Transaction, now: u64) -> Attempt {
        let sql = "UPDATE transactions SET fields = ?, sent_at = ? WHERE nonce = ?";
        self.execute(sql, (column::to_json(transaction), now, transaction.nonce))
            .map(drop)
    }

    pub(crate) fn unsettled_transaction(&self, turn: &Turn) -> Attempt<Option<Transaction>> {
        let sql = "SELECT fields FROM transactions WHERE case_id = ? AND step = ? AND round = ? AND settled = 0";
        self.one(sql, turn.key(), transaction)
    }

    pub(crate) fn case_of_last_transaction(&self, step: &str) -> Attempt<Option<CaseId>> {
        let sql = "SELECT case_id FROM transactions WHERE step = ? ORDER BY nonce DESC LIMIT 1";
        self.one(sql, [step], |row| column::parsed(row, 0))
    }

    pub(crate) fn unsettled_transactions(&self) -> Attempt<Vec<Transaction>> {
        let sql = "SELECT fields FROM transactions WHERE settled = 0";
        self.all(sql, [], transaction)
    }

    pub(crate) fn unsettled_transactions_sent_before(
        &self,
        time: u64,
    ) -> Attempt<Vec<Transaction>> {
        self.all(
            "SELECT fields FROM transactions WHERE settled = 0 AND sent_at < ? ORDER BY +nonce",
            [time],
            transaction,
        )
    }

    /// Settles the transactions below a nonce, and returns their cases.
    pub(crate) fn settle_transactions(&self, nonce: u64) -> Attempt<Vec<CaseId>> {
        let sql = "UPDATE transactions SET settled = 1 WHERE settled = 0 AND +nonce < ? RETURNING case_id";
        self.all(sql, [nonce], |row| column::parsed(row, 0))
    }
}
