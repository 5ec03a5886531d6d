//! The plan that the cases run by.

use super::Store;
use crate::error::Attempt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct KeptPlan {
    /// The text of a plan file.
    pub(crate) file: String,
    /// Of the model file that it was derived from, if it was.
    pub(crate) model_hash: Option<String>,
}

impl Store {
    pub(crate) fn plan(&self) -> Attempt<Option<KeptPlan>> {
        self.one("SELECT file, model_hash FROM plan", [], |row| {
            Ok(KeptPlan {
                file: row.get(0)?,
                model_hash: row.get(1)?,
            })
        })
    }

    pub(crate) fn keep_plan(&self, plan: &KeptPlan) -> Attempt {
        let sql = "INSERT OR REPLACE INTO plan VALUES (1, ?, ?)";
        self.execute(sql, (&plan.file, &plan.model_hash)).map(drop)
    }
}
