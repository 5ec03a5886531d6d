//! The report on the latest state without errors, for the view and as a file; and its warnings.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use unbraid_model::Finding;
use unbraid_verify::Report;
use unbraid_verify::report::stall_findings;

use crate::{Job, Session};

/// Makes the report.
#[derive(Serialize, Deserialize)]
pub struct MakeReport;

impl Job for MakeReport {
    type Answer = Option<Arc<Report>>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let transformed = session.last_good()?;
        Some(Arc::new(Report::of(
            &transformed.model,
            &transformed.transformation.derived,
        )))
    }
}

/// Finds where a silent party can lock money or gain it, in a model without errors.
#[derive(Serialize, Deserialize)]
pub struct FindStalls;

impl Job for FindStalls {
    type Answer = Vec<Finding>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let transformed = session.transformed();
        let found = transformed.map(|it| stall_findings(&it.model, &it.transformation.derived.psa));
        found.unwrap_or_default()
    }
}

/// Writes the report as `unbraid report` does.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum ExportReport {
    /// For people.
    Markdown,
    /// For programs.
    Json,
}

impl Job for ExportReport {
    type Answer = Option<String>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let report = MakeReport.run(session)?;
        match self {
            Self::Markdown => Some(report.to_markdown()),
            Self::Json => Some(serde_json::to_string_pretty(&report).ok()? + "\n"),
        }
    }
}
