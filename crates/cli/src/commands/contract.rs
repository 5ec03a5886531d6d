//! `unbraid contract`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use unbraid_export::Sources;
use unbraid_solidity::{ETHEREUM_MAX_SIZE, Options};
use unbraid_targets::GENERATED_HEADER_BYTES;

use super::Outcome;
use crate::console::{self, printable};
use crate::input::{Input, stalls};
use crate::ledger::LedgerChoice;
use crate::output::{Output, head_of};
use crate::progress::Progress;
use crate::report::Report;
use crate::warnings::Strictness;

/// Write the on-chain model as a Solidity contract, or as chaincode for Fabric
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid contract procurement.bpmn --out contracts
  unbraid contract procurement.bpmn --out trial --blank-hooks
  unbraid contract insurance-claim.bpmn --out chaincode --ledger fabric")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// The folder to write to. Generated files are replaced; Hooks.sol and hooks.go never are
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    #[command(flatten)]
    choice: LedgerChoice,
    /// The most bytes of code that your Ethereum chain deploys
    #[arg(long, value_name = "BYTES", default_value_t = ETHEREUM_MAX_SIZE)]
    max_size: usize,
    /// For trial runs: in a new file of hooks, tasks of the chain write blanks and take their first outcome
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
    let mut sources =
        Sources::generate(&parts, args.choice.ledger, &options).map_err(Report::error)?;
    drop(progress);
    let findings = origin.findings(sources.findings());
    if findings.errors() > 0 {
        return Err(findings);
    }
    findings.print();
    if args.blank_hooks {
        sources = sources.with_blank_hooks();
    }

    let (mut output, mut kept) = (Output::default(), Vec::new());
    for (name, text) in sources.files() {
        let file = args.out.join(name);
        protect_namesake(name, &file)?;
        // A link counts even if it leads nowhere.
        match Sources::is_users(name) && file.symlink_metadata().is_ok() {
            true => kept.push(file),
            false => output.write(file, text),
        }
    }
    args.input.protect_from(&output)?;
    let summary = output.summary();
    output.commit()?;

    console::result(summary)?;
    for file in kept {
        console::result(format!("Kept {}", console::path(&file)))?;
    }
    console::result(match &sources {
        Sources::Solidity(contract) => format!(
            "The contract needs about {} bytes of code before hooks, of {} allowed.",
            contract.estimated_size, args.max_size
        ),
        Sources::Go(_) => "Its README.md says how to install the chaincode.".to_owned(),
    })?;
    print_missing_hooks(&sources, &args.out.join(sources.hooks_file()));
    Ok(ExitCode::SUCCESS)
}

/// The chaincode has two files with names that any project may have. Both begin by naming Unbraid.
fn protect_namesake(name: &str, file: &Path) -> Result<(), Report> {
    if !["README.md", "main.go"].contains(&name) || !file.is_file() {
        return Ok(());
    }
    let head = head_of(file, GENERATED_HEADER_BYTES).to_ascii_lowercase();
    match String::from_utf8_lossy(&head).contains("written by unbraid") {
        true => Ok(()),
        false => Err(Report::error(format!(
            "the chaincode would replace {}, which Unbraid has not written; choose another folder",
            console::path(file)
        ))),
    }
}

/// A reminder only: the compiler, or the chaincode as it starts, has the last word.
fn print_missing_hooks(sources: &Sources, file: &Path) {
    let text = std::fs::read_to_string(file).unwrap_or_default();
    let code = text.lines().filter_map(|line| line.split("//").next());
    let words: Vec<&str> = code
        .flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'))
        .collect();
    for (step, hook) in sources.interface().required_hooks() {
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
