//! `unbraid check`

use std::process::ExitCode;

use serde::Serialize;
use unbraid_bpmn::{Note, NoteKind};

use super::{Format, Outcome};
use crate::console;
use crate::input::{Input, stalls};
use crate::report::{Diagnostic, Report};
use crate::warnings::Strictness;

/// Report what is wrong with a global model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid check procurement.bpmn
  unbraid check procurement.bpmn --format json | jq '.findings[].message'")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// How to report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub(crate) fn run(args: &Args) -> Outcome {
    match args.format {
        Format::Text => as_text(&args.input),
        Format::Json => as_json(&args.input),
    }
}

fn as_text(input: &Input) -> Outcome {
    let (model, origin) = input.checked_with_origin()?;
    let stalls = stalls(&model);
    origin.findings(&stalls).print();
    Strictness::default().heed_import(&origin)?;
    let changes = origin.notes.iter().filter(|note| note.changes_behaviour());
    let warnings = match model.warnings().len() + stalls.len() + changes.count() {
        0 => String::new(),
        count => format!(", {}", console::count(count, "warning")),
    };
    console::result(format!("{}: no errors{warnings}", input.name()))?;
    Ok(ExitCode::SUCCESS)
}

fn as_json(input: &Input) -> Outcome {
    let (report, notes) = match input.open() {
        Ok(opened) => (opened.check(), opened.origin.notes),
        Err(refusal) => (refusal, Vec::new()),
    };
    let valid = report.errors() == 0;
    console::json(&Document {
        version: 1,
        file: &input.path().to_string_lossy(),
        valid,
        findings: report.diagnostics(),
        changes: notes.iter().map(Change::from).collect(),
    })?;
    match valid {
        true => Ok(ExitCode::SUCCESS),
        false => Err(Report::error(format!(
            "{} has {}",
            input.name(),
            console::count(report.errors(), "error")
        ))),
    }
}

/// Programs rely on these fields: add to them, or raise the version.
#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    file: &'a str,
    valid: bool,
    findings: &'a [Diagnostic],
    changes: Vec<Change<'a>>,
}

/// What importing another tool's file did to it.
#[derive(Serialize)]
struct Change<'a> {
    kind: &'static str,
    code: &'a str,
    message: &'a str,
    element: Option<&'a str>,
    #[serde(rename = "changesBehaviour")]
    changes_behaviour: bool,
}

impl<'a> From<&'a Note> for Change<'a> {
    fn from(note: &'a Note) -> Self {
        Self {
            kind: match note.kind {
                NoteKind::Assumed => "assumed",
                NoteKind::LeftOut => "leftOut",
                _ => "rewritten",
            },
            code: &note.code,
            message: &note.message,
            element: note.element.as_deref(),
            changes_behaviour: note.changes_behaviour(),
        }
    }
}
