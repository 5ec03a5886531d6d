//! `unbraid import`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use unbraid_bpmn::{Note, NoteKind};

use super::Outcome;
use crate::console::{self, count, printable};
use crate::input::Input;
use crate::output::Output;
use crate::progress::Progress;
use crate::report::Report;
use crate::warnings::Strictness;

/// Write a BPMN file from any tool as a global model, and say what changed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid import from-camunda.bpmn --out model.bpmn
  unbraid import collection.bpmn --process Process_2 --out model.bpmn")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Where to write the global model
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: PathBuf,
    /// Allow --out to be the input itself, whose own layout is then lost
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    strictness: Strictness,
}

const SECTIONS: [(NoteKind, &str); 3] = [
    (NoteKind::Rewritten, "Rewritten"),
    (NoteKind::Assumed, "Assumed"),
    (NoteKind::LeftOut, "Left out"),
];

pub(crate) fn run(args: &Args) -> Outcome {
    if !args.force && args.input.is(&args.out) {
        let refusal = Report::error(format!(
            "--out would replace the input, {}",
            args.input.name()
        ));
        return Err(refusal.hint("Name another file, or add --force."));
    }
    let opened = args.input.open()?;
    args.strictness.heed_import(&opened.origin)?;
    let progress = Progress::start("Writing");
    let mut output = Output::default();
    output.write(&args.out, unbraid_bpmn::write_global(&opened.model));
    output.commit()?;
    drop(progress);

    let notes = &opened.origin.notes;
    for (kind, heading) in SECTIONS {
        print_section(heading, notes.iter().filter(|note| note.kind == kind))?;
    }
    let out = console::path(&args.out);
    console::result(format!(
        "Wrote {out} with {}.",
        count(notes.len(), "change")
    ))?;
    // A model with errors is still worth having: it can be mended in the modeller.
    if let errors @ 1.. = opened.check().errors() {
        let errors = count(errors, "error");
        console::message(format!(
            "warning: the model has {errors}; see `unbraid check {out}`"
        ));
    }
    Ok(ExitCode::SUCCESS)
}

fn print_section<'a>(heading: &str, notes: impl Iterator<Item = &'a Note>) -> Result<(), Report> {
    let lines: String = notes
        .map(|note| format!("  - {}\n", printable(&note.message)))
        .collect();
    match lines.is_empty() {
        true => Ok(()),
        false => console::result(format!("{heading}:\n{lines}")),
    }
}
