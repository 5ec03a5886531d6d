//! The inbox and the outbox.

use serde::{Deserialize, Serialize};
use unbraid_model::ActorId;

use super::{CaseId, Store, Turn, column};
use crate::error::Attempt;
use crate::value::Value;

/// Something that the engine has not yet been told.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Incoming {
    pub(crate) turn: Turn,
    pub(crate) value: Option<Value>,
    /// When the engine was told, without our learning whether it heard.
    pub(crate) attempted_at: Option<u64>,
    pub(crate) instance: Option<String>,
    /// Whether the engine will not store it, so that it waits for a person.
    pub(crate) is_refused: bool,
}

/// How an arriving message relates to those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arrival {
    Stored,
    Repeated,
    /// Its round has a message with another value.
    Conflicting,
    /// The round before it has no message.
    Early,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Outgoing {
    pub(crate) turn: Turn,
    pub(crate) value: Option<Value>,
    pub(crate) block: u64,
    pub(crate) state: OutgoingState,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OutgoingState {
    Waiting,
    /// It is still offered now and then, since the peer may mend its configuration.
    Refused,
    /// Or dropped, since its run was interrupted.
    Delivered,
}

impl Store {
    pub(crate) fn receive(&self, turn: &Turn, value: Option<&Value>) -> Attempt<Arrival> {
        let (case, step, round) = turn.key();
        let value = column::to_json(&value);
        let stored = |round: u32| {
            let sql = "SELECT value FROM inbox WHERE case_id = ? AND step = ? AND round = ?";
            self.one(sql, (&case, &step, round), |row| row.get::<_, String>(0))
        };
        Ok(match stored(round)? {
            Some(earlier) if earlier == value => Arrival::Repeated,
            Some(_) => Arrival::Conflicting,
            None if round > 1 && stored(round - 1)?.is_none() => Arrival::Early,
            None => {
                let sql = "INSERT INTO inbox (case_id, step, round, value) VALUES (?, ?, ?, ?)";
                self.execute(sql, (&case, &step, round, value))?;
                Arrival::Stored
            }
        })
    }

    /// The value of a message that has arrived, whether or not the engine has been told.
    pub(crate) fn received(&self, turn: &Turn) -> Attempt<Option<Value>> {
        let sql = "SELECT value FROM inbox WHERE case_id = ? AND step = ? AND round = ?";
        Ok((self.one(sql, turn.key(), |row| column::json(row, 0))?).flatten())
    }

    /// The value of a message that was posted, whether or not the peer has it.
    pub(crate) fn posted(&self, turn: &Turn) -> Attempt<Option<Value>> {
        let sql = "SELECT value FROM outbox WHERE case_id = ? AND step = ? AND round = ?";
        Ok((self.one(sql, turn.key(), |row| column::json(row, 0))?).flatten())
    }

    /// Has the engine told something that comes in some rounds only, and has no value.
    pub(crate) fn add_notice(&self, turn: &Turn) -> Attempt {
        let sql =
            "INSERT OR IGNORE INTO inbox (case_id, step, round, value) VALUES (?, ?, ?, 'null')";
        self.execute(sql, turn.key()).map(drop)
    }

    /// For each step of each case and run, the earliest round that the engine has not been told.
    pub(crate) fn incoming(&self) -> Attempt<Vec<Incoming>> {
        let sql = "SELECT case_id, step, min(round), value, attempted_at, instance, refused
                   FROM inbox INDEXED BY inbox_pending JOIN cases ON cases.id = case_id WHERE done = 0
                   GROUP BY case_id, step ORDER BY inbox.rowid";
        self.all(sql, [], |row| {
            Ok(Incoming {
                turn: Turn::of(row)?,
                value: column::json(row, 3)?,
                attempted_at: row.get(4)?,
                instance: row.get(5)?,
                is_refused: row.get(6)?,
            })
        })
    }

    pub(crate) fn set_attempted(&self, turn: &Turn, time: Option<u64>) -> Attempt {
        let (case, step, round) = turn.key();
        let sql = "UPDATE inbox SET attempted_at = ? WHERE case_id = ? AND step = ? AND round = ?";
        self.execute(sql, (time, case, step, round)).map(drop)
    }

    pub(crate) fn set_refused(&self, turn: &Turn, is_refused: bool) -> Attempt {
        let (case, step, round) = turn.key();
        let sql = "UPDATE inbox SET refused = ? WHERE case_id = ? AND step = ? AND round = ?";
        self.execute(sql, (is_refused, case, step, round)).map(drop)
    }

    pub(crate) fn is_refused(&self, case: CaseId, step: &str) -> Attempt<bool> {
        let sql = "SELECT 1 FROM inbox WHERE case_id = ? AND step = ? AND refused";
        let found = self.one(sql, (case.to_string(), step), |_| Ok(()))?;
        Ok(found.is_some())
    }

    /// Lets what the engine has refused be offered once more: of one case, or of all.
    pub(crate) fn forget_refusals(&self, case: Option<CaseId>) -> Attempt {
        let sql = "UPDATE inbox SET refused = 0
                   WHERE done = 0 AND refused AND case_id = coalesce(?, case_id)";
        self.execute(sql, [case.map(|it| it.to_string())]).map(drop)
    }

    pub(crate) fn set_told(&self, turn: &Turn) -> Attempt {
        self.execute(
            "UPDATE inbox SET done = 1 WHERE case_id = ? AND step = ? AND round = ?",
            turn.key(),
        )
        .map(drop)
    }

    pub(crate) fn post(
        &self,
        turn: &Turn,
        peer: &ActorId,
        value: Option<&Value>,
        block: u64,
    ) -> Attempt {
        let (case, step, round) = turn.key();
        let sql = "INSERT INTO outbox (case_id, step, round, peer, value, block) VALUES (?, ?, ?, ?, ?, ?)";
        self.execute(
            sql,
            (
                case,
                step,
                round,
                peer.as_str(),
                column::to_json(&value),
                block,
            ),
        )
        .map(drop)
    }

    /// What a peer has not yet taken, in the order of posting.
    pub(crate) fn outgoing(&self, peer: &ActorId) -> Attempt<Vec<Outgoing>> {
        let sql = "SELECT case_id, step, round, value, block, state FROM outbox
                   WHERE peer = ? AND state != 'delivered' ORDER BY rowid";
        self.all(sql, [peer.as_str()], |row| {
            Ok(Outgoing {
                turn: Turn::of(row)?,
                value: column::json(row, 3)?,
                block: row.get(4)?,
                state: column::word(row, 5)?,
            })
        })
    }

    pub(crate) fn outgoing_state(&self, turn: &Turn) -> Attempt<Option<OutgoingState>> {
        let sql = "SELECT state FROM outbox WHERE case_id = ? AND step = ? AND round = ?";
        self.one(sql, turn.key(), |row| column::word(row, 0))
    }

    pub(crate) fn set_outgoing_state(&self, turn: &Turn, state: OutgoingState) -> Attempt {
        let (case, step, round) = turn.key();
        let sql = "UPDATE outbox SET state = ? WHERE case_id = ? AND step = ? AND round = ?";
        self.execute(sql, (column::to_word(&state), case, step, round))
            .map(drop)
    }
}
