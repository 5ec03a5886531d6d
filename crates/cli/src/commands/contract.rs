//! `unbraid contract`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use unbraid_solidity::{Contract, ETHEREUM_MAX_SIZE, HOOKS_FILE, Options};

use super::Outcome;
use crate::console::{self, printable};
use crate::input::{Input, stalls};
use crate::output::Output;
use crate::progress::Progress;
use crate::report::Report;
use crate::warnings::Strictness;

/// Write the on-chain model as a Solidity contract
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid contract procurement.bpmn --out contracts
  unbraid contract procurement.bpmn --out trial --blank-hooks")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// The folder to write to. Process.sol and interface.json are replaced; Hooks.sol never is
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// The most bytes of code that your chain deploys
    #[arg(long, value_name = "BYTES", default_value_t = ETHEREUM_MAX_SIZE)]
    max_size: usize,
    /// For trial runs: in a new Hooks.sol, tasks of the chain write blanks and take their first outcome
    #[arg(long)]
    blank_hooks: bool,
    #[command(flatten)]
    strictness: Strictness,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let (model, origin) = args.input.checked_with_origin()?;
    args.strictness.heed_import(&origin)?;
    origin.findings(&stalls(&model)).print();
    let progress = Progress::start("Applying the rules");
    let parts = unbraid_rules::transform(&model).derived.parts;
    let mut options = Options::default();
    options.max_size = args.max_size;
    let mut contract = unbraid_solidity::generate(&parts, &options).map_err(Report::error)?;
    drop(progress);
    let findings = origin.findings(&contract.findings);
    if findings.errors() > 0 {
        return Err(findings);
    }
    findings.print();
    if args.blank_hooks {
        contract.hooks = contract.blank_hooks();
    }

    let hooks = args.out.join(HOOKS_FILE);
    // A link counts even if it leads nowhere.
    let has_hooks = hooks.symlink_metadata().is_ok();
    let mut output = Output::default();
    for (name, text) in contract.files() {
        if !(has_hooks && name == HOOKS_FILE) {
            output.write(args.out.join(name), text);
        }
    }
    args.input.protect_from(&output)?;
    let summary = output.summary();
    output.commit()?;

    console::result(summary)?;
    if has_hooks {
        console::result(format!("Kept {}", console::path(&hooks)))?;
    }
    console::result(format!(
        "The contract needs about {} bytes of code before hooks, of {} allowed.",
        contract.estimated_size, args.max_size
    ))?;
    print_missing_hooks(&contract, &hooks);
    Ok(ExitCode::SUCCESS)
}

/// A reminder only: the compiler has the last word.
fn print_missing_hooks(contract: &Contract, file: &Path) {
    let text = std::fs::read_to_string(file).unwrap_or_default();
    let code = text.lines().filter_map(|line| line.split("//").next());
    let words: Vec<&str> = code
        .flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'))
        .collect();
    for (step, hook) in contract.interface.required_hooks() {
        if !words.contains(&hook.function.as_str()) {
            console::message(format!(
                "note: before deploying, write the hook {} for “{}” in {}",
                hook.function,
                printable(&step.name),
                console::path(file)
            ));
        }
    }
}
