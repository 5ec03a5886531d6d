//! One shape for the reader's problems and the checks' findings.

use std::collections::BTreeMap;

use serde::Serialize;
use unbraid_bpmn::{ReadError, Remedy, Span};
use unbraid_export::Warning;
use unbraid_model::{Finding, Severity};

/// Also the JSON of `unbraid check`, whose fields must stay.
#[derive(Serialize)]
pub(crate) struct Diagnostic {
    pub(super) severity: Severity,
    pub(super) code: String,
    pub(super) message: String,
    pub(super) hint: Option<String>,
    /// The one to blame first.
    pub(super) places: Vec<Place>,
    pub(super) fixes: Vec<String>,
    /// The ids of the elements on the way to a deadlock.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    run: Vec<String>,
}

/// An element, a position in the file, or both.
#[derive(Serialize)]
pub(super) struct Place {
    element: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    #[serde(skip)]
    pub(super) span: Option<Span>,
}

impl Place {
    fn new(element: Option<&str>, span: Option<&Span>) -> Self {
        Self {
            element: element.map(str::to_owned),
            line: span.map(|span| span.line),
            column: span.map(|span| span.column),
            span: span.copied(),
        }
    }
}

impl Diagnostic {
    pub(super) fn new(severity: Severity, code: &str, message: String) -> Self {
        Self {
            severity,
            code: code.to_owned(),
            message,
            hint: None,
            places: Vec::new(),
            fixes: Vec::new(),
            run: Vec::new(),
        }
    }

    pub(crate) fn of_findings(findings: &[Finding], spans: &BTreeMap<String, Span>) -> Vec<Self> {
        let convert = |finding: &Finding| Self {
            hint: finding.hint.clone(),
            places: (finding.elements.iter())
                .map(|element| Place::new(Some(element.id()), spans.get(element.id())))
                .collect(),
            fixes: finding.fixes.iter().map(|fix| fix.label.clone()).collect(),
            ..Self::new(finding.severity, &finding.code, finding.message.clone())
        };
        findings.iter().map(convert).collect()
    }

    pub(crate) fn of_warning(
        warning: &Warning,
        severity: Severity,
        spans: &BTreeMap<String, Span>,
    ) -> Self {
        let place = |id: &String| Place::new(Some(id), spans.get(id));
        Self {
            places: warning.element.iter().map(place).collect(),
            ..Self::new(severity, &warning.code, warning.message.clone())
        }
    }

    pub(crate) fn of_refusal(error: &ReadError) -> Vec<Self> {
        let mut diagnostics = Vec::new();
        for problem in &error.problems {
            let is_placed = problem.element.is_some() || problem.span.is_some();
            let place = || Place::new(problem.element.as_deref(), problem.span.as_ref());
            diagnostics.push(Self {
                hint: problem.hint.clone(),
                places: is_placed.then(place).into_iter().collect(),
                fixes: problem.remedy.iter().map(flags_of).collect(),
                run: problem.run.clone(),
                ..Self::new(Severity::Error, &problem.code, problem.message.clone())
            });
        }
        if let Some(first) = diagnostics.first_mut() {
            first.fixes.extend(error.processes.iter().map(|process| {
                let tasks = crate::console::count(process.tasks, "task");
                match process.name.as_str() {
                    "" => format!("Add --process {} ({tasks})", process.id),
                    name => format!("Add --process {} ({name}, {tasks})", process.id),
                }
            }));
        }
        diagnostics
    }
}

fn flags_of(remedy: &Remedy) -> String {
    let flags: String = remedy
        .follow
        .iter()
        .map(|id| format!(" --follow {id}"))
        .collect();
    format!("Add{flags} ({})", remedy.label)
}
