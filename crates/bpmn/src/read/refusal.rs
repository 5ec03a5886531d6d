//! Why a file does not open.

use std::fmt;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::xml::Element;

/// A file that does not open.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadError {
    /// One or more, in the order of the file.
    pub problems: Vec<Problem>,
    /// What there is to choose from, if naming a process would help.
    pub processes: Vec<ProcessChoice>,
}

/// One reason for a refusal.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// Never changes; `docs/import.md` lists them.
    pub code: String,
    /// The cause, in the file's own labels.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The id, as the file has it, of the element to blame.
    pub element: Option<String>,
    /// The ids of other elements concerned.
    pub also: Vec<String>,
    /// Where it is in the decoded text.
    pub span: Option<Span>,
    /// The shortest run that leads there: the ids of the file's nodes, sequence flows and message
    /// flows, in the order in which they are passed. Empty unless a run explains the problem.
    pub run: Vec<String>,
    /// What would make the file open, if that is evident.
    pub remedy: Option<Remedy>,
}

/// A way to understand a collaboration that is known to make it work.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remedy {
    /// Such as `Hotel follows Guest’s choice`.
    pub label: String,
    /// What [`ReadOptions::follow`](super::ReadOptions::follow) takes to apply it.
    pub follow: Vec<String>,
}

/// A process or choreography that a file offers.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProcessChoice {
    /// What [`ReadOptions::process`](super::ReadOptions::process) takes.
    pub id: String,
    /// Its name or its pool's; may be empty.
    pub name: String,
    /// How many tasks it has.
    pub tasks: usize,
}

/// A piece of the decoded text; for an element, its start tag.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    /// In bytes.
    pub offset: usize,
    /// In bytes.
    pub length: usize,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl Problem {
    /// The message without the sentence that tells the run, for where that is shown step by step.
    pub fn cause(&self) -> &str {
        let told = self.message.rsplit_once(super::telling::OPENING);
        told.map_or(&self.message, |it| it.0)
    }

    pub(super) fn new(code: &str, message: impl Into<String>) -> Self {
        Self {
            code: code.to_owned(),
            message: message.into(),
            hint: None,
            element: None,
            also: Vec::new(),
            span: None,
            run: Vec::new(),
            remedy: None,
        }
    }

    pub(super) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub(super) fn at(mut self, element: Element<'_>) -> Self {
        self.element = element.id().map(str::to_owned);
        self.spanning(element.span())
    }

    pub(super) fn also<'d>(mut self, others: impl IntoIterator<Item = Element<'d>>) -> Self {
        let ids = others.into_iter().filter_map(Element::id);
        self.also.extend(ids.map(str::to_owned));
        self
    }

    pub(super) fn spanning(mut self, span: Span) -> Self {
        self.span = Some(span);
        self
    }
}

impl ReadError {
    /// Leaves out of the runs what was added to the `file` to make one process of its pools.
    pub(super) fn with_runs_in(mut self, file: Element<'_>) -> Self {
        let ids: FxHashSet<&str> = file.descendants().filter_map(Element::id).collect();
        for problem in &mut self.problems {
            problem.run.retain(|it| ids.contains(it.as_str()));
        }
        self
    }
}

impl From<Vec<Problem>> for ReadError {
    fn from(mut problems: Vec<Problem>) -> Self {
        problems.sort_by_key(|problem| problem.span.map(|span| span.offset));
        Self {
            problems,
            processes: Vec::new(),
        }
    }
}

impl From<Problem> for ReadError {
    fn from(problem: Problem) -> Self {
        vec![problem].into()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.span
            .map_or(Ok(()), |span| write!(f, " (line {})", span.line))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.problems.iter().map(Problem::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for ReadError {}
