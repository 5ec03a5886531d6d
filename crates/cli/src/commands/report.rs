//! `unbraid report`

use std::process::ExitCode;

use unbraid_verify::Report;

use super::Outcome;
use crate::console;
use crate::input::Input;
use crate::progress::Progress;

/// Show who learns what, who can stall, what the chain enforces, and what a case costs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid report procurement.bpmn > report.md
  unbraid report procurement.bpmn --format json | jq .cost")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// What to print
    #[arg(long, value_enum, default_value = "markdown")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For people
    #[value(alias = "md", alias = "text")]
    Markdown,
    /// For programs
    Json,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let model = args.input.checked()?;
    let progress = Progress::start("Applying the rules");
    let report = Report::of(&model, &unbraid_rules::transform(&model).derived);
    drop(progress);
    match args.format {
        Format::Markdown => console::result(report.to_markdown().trim_end())?,
        Format::Json => console::json(&report)?,
    }
    Ok(ExitCode::SUCCESS)
}
