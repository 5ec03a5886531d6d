//! Warnings that a result will not do what the user's file did, and `--strict`.

use unbraid_export::Warning;
use unbraid_model::Severity;

use crate::console::count;
use crate::input::Origin;
use crate::report::{Diagnostic, Report};

#[derive(clap::Args, Default)]
pub(crate) struct Strictness {
    /// Make a warning of changed behaviour an error, and then write nothing
    #[arg(long)]
    strict: bool,
}

impl Strictness {
    /// Prints the warnings, or refuses to go on.
    pub(crate) fn heed(&self, warnings: &[Warning], origin: &Origin) -> Result<(), Report> {
        let diagnostic = |warning: &Warning| {
            let severity = match self.strict && warning.changes_behaviour() {
                true => Severity::Error,
                false => Severity::Warning,
            };
            Diagnostic::of_warning(warning, severity, &origin.spans)
        };
        let report = origin.report(warnings.iter().map(diagnostic).collect());
        report.print_all();
        match report.errors() {
            0 => Ok(()),
            errors => {
                let places = count(errors, "place");
                let message = format!("the behaviour changes in {places}, so nothing was written");
                Err(Report::error(message).hint("Without --strict, these are warnings."))
            }
        }
    }

    /// Likewise for the warnings of the import alone.
    pub(crate) fn heed_import(&self, origin: &Origin) -> Result<(), Report> {
        let warnings: Vec<_> = origin.notes.iter().filter_map(Warning::of_note).collect();
        self.heed(&warnings, origin)
    }
}
