//! `unbraid transform`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use unbraid_bpmn::{
    GENERATED_FOLDERS, GENERATED_HEADER_BYTES, Target, generated_files, is_generated,
};

use super::Outcome;
use crate::console;
use crate::input::Input;
use crate::output::{Output, head_of};
use crate::progress::Progress;

/// Write the PiA, the PsA, each participant's model and the on-chain model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid transform procurement.bpmn --out generated
  unbraid transform procurement.bpmn --out deploy --target camunda7")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// The folder to write to. Files of an earlier run are replaced or removed; others stay
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// What the participants' models are written for
    #[arg(long, default_value = Target::default().keyword(), value_parser = target_parser())]
    target: Target,
}

fn target_parser() -> impl TypedValueParser<Value = Target> {
    let describe = |target: &Target| PossibleValue::new(target.keyword()).help(target.label());
    PossibleValuesParser::new(Target::ALL.iter().map(describe))
        .try_map(|word| Target::from_keyword(&word).ok_or("no such target"))
}

pub(crate) fn run(args: &Args) -> Outcome {
    let model = args.input.checked()?;
    let progress = Progress::start("Applying the rules");
    let derived = unbraid_rules::transform(&model).derived;
    progress.set("Laying out and writing the models");
    let mut output = Output::default();
    for (path, contents) in generated_files(&derived, args.target) {
        output.write(args.out.join(path), contents);
    }
    for folder in GENERATED_FOLDERS {
        output.remove_stale(&args.out.join(folder), |file| {
            was_generated(file, &args.out)
        })?;
    }
    args.input.protect_from(&output)?;
    let summary = output.summary();
    output.commit()?;
    drop(progress);
    console::result(summary)?;
    Ok(ExitCode::SUCCESS)
}

fn was_generated(file: &Path, out: &Path) -> bool {
    let parts = file.strip_prefix(out).unwrap_or(file).iter();
    let parts: Vec<_> = parts.map(|part| part.to_string_lossy()).collect();
    is_generated(&parts.join("/"), &head_of(file, GENERATED_HEADER_BYTES))
}
