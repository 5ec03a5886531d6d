//! The cases that we take part in, and what holds them up.

use rusqlite::Row;
use serde::{Deserialize, Serialize};
use unbraid_model::NodeId;

use super::{CaseId, Store, column};
use crate::crypto::Salt;
use crate::error::Attempt;
use crate::variable::Variables;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CaseState {
    /// `start` has asked for it, and it is not yet on the chain.
    Requested,
    /// It could not be opened.
    Refused,
    /// It stays so when it has ended, which only the engine and the contract know.
    Open,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Case {
    pub(crate) id: CaseId,
    pub(crate) reference: Option<String>,
    pub(crate) state: CaseState,
    pub(crate) instance: Option<String>,
}

impl Case {
    pub(crate) fn was_opened(&self) -> bool {
        self.state == CaseState::Open
    }

    fn of(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self {
            id: column::parsed(row, 0)?,
            reference: row.get("reference")?,
            state: column::word(row, 2)?,
            instance: row.get("instance")?,
        })
    }
}

impl Store {
    /// Asks for a case, or again for the one that has this reference. Variables replace earlier ones
    /// until the instance has started.
    pub(crate) fn request_case(
        &self,
        id: CaseId,
        salt: Salt,
        reference: Option<&str>,
        variables: &Variables,
    ) -> Attempt<CaseId> {
        let sql = "INSERT INTO cases (id, salt, reference, variables, state) VALUES (?, ?, ?, ?, 'requested')
                   ON CONFLICT (reference) DO UPDATE SET
                     state = iif(state = 'refused', 'requested', state),
                     variables = coalesce(iif(instance IS NULL, excluded.variables, NULL), variables)
                   RETURNING id";
        let variables = (!variables.is_empty()).then(|| column::to_json(variables));
        let row = (id.to_string(), salt.to_string(), reference, variables);
        // Reading every row lets the statement commit, and report it if that fails.
        let ids = self.all(sql, row, |row| column::parsed(row, 0))?;
        Ok(ids.first().copied().unwrap_or(id))
    }

    pub(crate) fn open_case(&self, id: CaseId, salt: Option<Salt>) -> Attempt {
        let sql = "INSERT INTO cases (id, salt, state) VALUES (?, ?, 'open') ON CONFLICT (id) DO UPDATE SET state = 'open'";
        self.execute(sql, (id.to_string(), salt.map(|salt| salt.to_string())))
            .map(drop)
    }

    pub(crate) fn refuse_case(&self, id: CaseId) -> Attempt {
        let sql = "UPDATE cases SET state = 'refused' WHERE id = ? AND state = 'requested'";
        self.execute(sql, [id.to_string()]).map(drop)
    }

    pub(crate) fn set_instance(&self, id: CaseId, instance: &str) -> Attempt {
        self.execute(
            "UPDATE cases SET instance = ? WHERE id = ?",
            (instance, id.to_string()),
        )
        .map(drop)
    }

    pub(crate) fn case(&self, id: CaseId) -> Attempt<Option<Case>> {
        self.one(
            "SELECT id, reference, state, instance FROM cases WHERE id = ?",
            [id.to_string()],
            Case::of,
        )
    }

    pub(crate) fn salt(&self, id: CaseId) -> Attempt<Option<Salt>> {
        self.one(
            "SELECT salt FROM cases WHERE id = ? AND salt NOT NULL",
            [id.to_string()],
            |row| column::parsed(row, 0),
        )
    }

    /// What `start` was given for the instance.
    pub(crate) fn start_variables(&self, id: CaseId) -> Attempt<Variables> {
        let sql = "SELECT variables FROM cases WHERE id = ? AND variables NOT NULL";
        let found = self.one(sql, [id.to_string()], |row| column::json(row, 0))?;
        Ok(found.unwrap_or_default())
    }

    pub(crate) fn has_cases(&self) -> Attempt<bool> {
        Ok(self.one("SELECT 1 FROM cases", [], |_| Ok(()))?.is_some())
    }

    /// The oldest first.
    pub(crate) fn cases(&self) -> Attempt<Vec<Case>> {
        self.all(
            "SELECT id, reference, state, instance FROM cases ORDER BY rowid",
            [],
            Case::of,
        )
    }

    pub(crate) fn requested_cases(&self) -> Attempt<Vec<Case>> {
        self.all(
            "SELECT id, reference, state, instance FROM cases WHERE state = 'requested' ORDER BY rowid",
            [],
            Case::of,
        )
    }

    pub(crate) fn set_obstacle(&self, case: CaseId, step: &NodeId, cause: &str) -> Attempt {
        let sql = "INSERT OR REPLACE INTO obstacles VALUES (?, ?, ?)";
        self.execute(sql, (case.to_string(), step.as_str(), cause))
            .map(drop)
    }

    pub(crate) fn clear_obstacle(&self, case: CaseId, step: &NodeId) -> Attempt {
        let sql = "DELETE FROM obstacles WHERE case_id = ? AND step = ?";
        self.execute(sql, (case.to_string(), step.as_str()))
            .map(drop)
    }

    pub(crate) fn obstacle(&self, case: CaseId, step: &str) -> Attempt<Option<String>> {
        let sql = "SELECT cause FROM obstacles WHERE case_id = ? AND step = ?";
        self.one(sql, (case.to_string(), step), |row| row.get(0))
    }
}
