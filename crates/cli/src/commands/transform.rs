//! `unbraid transform`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use unbraid_export::Export;
use unbraid_targets::{Target, collaboration_file};

use super::Outcome;
use crate::input::Input;
use crate::ledger::LedgerChoice;
use crate::progress::Progress;
use crate::report::Report;
use crate::warnings::Strictness;
use crate::{console, export_folder};

/// Write the PiA, the PsA, each participant's model and the on-chain model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid transform procurement.bpmn --out generated
  unbraid transform procurement.bpmn --out deploy --target camunda7 --strict
  unbraid transform insurance-claim.bpmn --out deploy --target camunda7 --ledger fabric

For an engine, each participant also gets a folder in parties/, with a README.")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// The folder to write to. Files of an earlier run are replaced or removed; others stay
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// What the participants' models are written for
    #[arg(long, default_value = Target::default().keyword(), value_parser = target_parser())]
    target: Target,
    /// Also write collaboration.bpmn: a pool for each model, with message flows between them
    #[arg(long)]
    collaboration: bool,
    #[command(flatten)]
    choice: LedgerChoice,
    #[command(flatten)]
    strictness: Strictness,
}

fn target_parser() -> impl TypedValueParser<Value = Target> {
    let describe = |target: &Target| PossibleValue::new(target.keyword()).help(target.label());
    PossibleValuesParser::new(Target::ALL.iter().map(describe))
        .try_map(|word| Target::from_keyword(&word).ok_or("no such target"))
}

pub(crate) fn run(args: &Args) -> Outcome {
    let (model, origin) = args.input.checked_with_origin()?;
    let progress = Progress::start("Applying the rules");
    let derived = unbraid_rules::transform(&model).derived;
    progress.set("Looking for changes of behaviour");
    let export = Export::on_ledger(&derived, args.target, args.choice.ledger, &origin.notes);
    drop(progress);
    if let Some(refusal) = export.refusal() {
        return Err(Report::error(refusal));
    }
    args.strictness.heed(export.warnings(), &origin)?;

    let progress = Progress::start("Laying out and writing the models");
    let mut files = export.files();
    files.extend(args.collaboration.then(|| collaboration_file(&derived)));
    let (output, kept) = export_folder::changes(files, &args.out)?;
    args.input.protect_from(&output)?;
    let summary = output.summary();
    output.commit()?;
    drop(progress);
    console::result(summary)?;
    for file in kept {
        console::result(format!("Kept {}", console::path(&file)))?;
    }
    Ok(ExitCode::SUCCESS)
}
