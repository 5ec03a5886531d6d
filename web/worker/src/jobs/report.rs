//! Who learns what, for the view and as a file. Both are of the latest state without errors.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use unbraid_verify::Report;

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
