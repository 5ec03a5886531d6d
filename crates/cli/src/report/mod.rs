//! Errors and warnings, with the lines of the file that they are about.

mod diagnostic;
mod excerpts;
mod render;

use std::fmt::Display;
use std::sync::Arc;

pub(crate) use diagnostic::Diagnostic;
use render::{File, render};
use unbraid_model::Severity;

use crate::console::{self, count};

/// Past this many diagnostics, the first would scroll out of sight.
const MOST_SHOWN: usize = 50;

/// What a command has to say about its input, or why it failed.
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
    source: Option<Source>,
}

/// The file that diagnostics point into.
#[derive(Clone)]
pub(crate) struct Source {
    name: String,
    bytes: Arc<Vec<u8>>,
}

impl Source {
    pub(crate) fn new(name: String, bytes: Vec<u8>) -> Self {
        Self {
            name,
            bytes: Arc::new(bytes),
        }
    }
}

impl Report {
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>, source: Source) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity != Severity::Error);
        Self {
            diagnostics,
            source: Some(source),
        }
    }

    /// One error that points at no line.
    pub(crate) fn error(message: impl Display) -> Self {
        Self {
            diagnostics: vec![Diagnostic::new(Severity::Error, "", message.to_string())],
            source: None,
        }
    }

    /// Gives the last diagnostic a code that programs can rely on.
    pub(crate) fn code(mut self, code: &str) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.code = code.to_owned();
        }
        self
    }

    /// Says what to do about the last diagnostic.
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.hint = Some(hint.into());
        }
        self
    }

    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn errors(&self) -> usize {
        let severities = self
            .diagnostics
            .iter()
            .map(|diagnostic| diagnostic.severity);
        severities
            .filter(|&severity| severity == Severity::Error)
            .count()
    }

    /// Prints it on standard error.
    pub(crate) fn print(&self) {
        let Some(source) = &self.source else {
            let brief = self
                .diagnostics
                .iter()
                .map(|diagnostic| render(diagnostic, None));
            return brief.for_each(console::message);
        };
        self.print_first(MOST_SHOWN);
        if let more @ 1.. = self.diagnostics.len().saturating_sub(MOST_SHOWN) {
            console::message(format!(
                "note: and {more} more; `unbraid check --format json` lists all"
            ));
        }
        if let errors @ 1.. = self.errors() {
            Self::error(format!("{} has {}", source.name, count(errors, "error"))).print();
        }
    }

    /// Prints every diagnostic and no sum, for those that no other command lists.
    pub(crate) fn print_all(&self) {
        self.print_first(usize::MAX);
    }

    fn print_first(&self, most: usize) {
        let Some(source) = self
            .source
            .as_ref()
            .filter(|_| !self.diagnostics.is_empty())
        else {
            return;
        };
        let text = decoded(&source.bytes);
        let file = File {
            name: &source.name,
            text: &text,
        };
        for diagnostic in self.diagnostics.iter().take(most) {
            console::message(render(diagnostic, Some(file)) + "\n");
        }
    }
}

/// The text that spans refer to. A file that cannot be decoded has no lines to show.
fn decoded(bytes: &[u8]) -> String {
    unbraid_bpmn::decode(bytes)
        .map(|decoded| decoded.text.into())
        .unwrap_or_default()
}
