//! What every effect is recorded under.

use rusqlite::Row;
use unbraid_model::NodeId;

use super::{CaseId, column};

/// Stands before each run in the column `step`. No XML name has it.
const RUN: char = '@';

/// One execution of a step. Every effect is recorded under this key, and so happens once.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Turn {
    pub(crate) case: CaseId,
    pub(crate) step: NodeId,
    /// Of each frame around the step, outermost first. Each counts from 1 within the one before.
    pub(crate) runs: Vec<u32>,
    /// 1 for the step's first execution in the case, or in those runs.
    pub(crate) round: u32,
}

impl Turn {
    pub(crate) fn first(case: CaseId, step: &NodeId) -> Self {
        Self {
            case,
            step: step.clone(),
            runs: Vec::new(),
            round: 1,
        }
    }

    /// Its runs and then its round. A step's turns follow each other in the order of these.
    pub(crate) fn counts(&self) -> impl Iterator<Item = u32> {
        self.runs.iter().copied().chain([self.round])
    }

    /// The runs are stored as a part of the step, as in `quote_send@2@1`. So they need no column,
    /// and every key and index holds for each run by itself.
    pub(super) fn key(&self) -> (String, String, u32) {
        let runs = self.runs.iter().map(|run| format!("{RUN}{run}"));
        let step = std::iter::once(self.step.to_string()).chain(runs);
        (self.case.to_string(), step.collect(), self.round)
    }

    /// From the first three columns.
    pub(super) fn of(row: &Row<'_>) -> rusqlite::Result<Self> {
        let text: String = row.get(1)?;
        let mut parts = text.split(RUN);
        Ok(Self {
            case: column::parsed(row, 0)?,
            step: parts.next().unwrap_or_default().into(),
            runs: (parts.map(str::parse).collect::<Result<_, _>>())
                .map_err(|error| column::damaged(1, error))?,
            round: row.get(2)?,
        })
    }
}

impl std::fmt::Display for Turn {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (case, step, round) = self.key();
        write!(f, "{case}/{step}/{round}")
    }
}
