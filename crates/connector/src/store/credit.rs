//! Our credit in the contract. Its confirmed events are kept among the completions, under numbers
//! that no step has.

use super::{CaseId, Completion, Store, column};
use crate::error::Attempt;

/// What an event does to our credit in a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Credit {
    /// A deposit was paid out to us.
    Granted,
    /// We have withdrawn all of it.
    Fetched,
}

impl Credit {
    /// Databases hold these numbers, so they must stay.
    pub(crate) fn step(self) -> u32 {
        match self {
            Self::Granted => u32::MAX - 1,
            Self::Fetched => u32::MAX,
        }
    }
}

impl Store {
    pub(crate) fn add_credit_event(&self, case: CaseId, at: (u64, u64), event: Credit) -> Attempt {
        let (step, outcome) = (event.step(), None);
        self.add_completion(case, at, &Completion { step, outcome })
    }

    /// Those in which a deposit was paid out to us after our last withdrawal.
    pub(crate) fn cases_with_credit(&self) -> Attempt<Vec<CaseId>> {
        let sql = "SELECT id FROM cases WHERE ?1 = (
                     SELECT step FROM completions WHERE case_id = cases.id AND step IN (?1, ?2)
                     ORDER BY +block DESC, log_index DESC LIMIT 1)";
        let steps = (Credit::Granted.step(), Credit::Fetched.step());
        self.all(sql, steps, |row| column::parsed(row, 0))
    }
}
