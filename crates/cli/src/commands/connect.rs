//! `unbraid connect`

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::ValueHint;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;
use unbraid_connector::{CaseStatus, Compiler, Connector, Deadline, Progress, StartVariables};

use super::{Format, Outcome};
use crate::console::{self, printable};
use crate::report::Report;

/// Link one participant's engine to its peers and the chain
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid connect --config buyer.toml deploy-contract contract
  unbraid connect --config buyer.toml deploy-model
  unbraid connect --config buyer.toml run
  unbraid connect --config buyer.toml start --reference order-17
  unbraid connect --config buyer.toml status order-17

`unbraid transform --target camunda7` writes a configuration for each actor.")]
pub(crate) struct Args {
    /// The participant's configuration
    #[arg(short, long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(default_value = "connector.toml")]
    config: PathBuf,
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print the address of the participant's key, for its peers
    Address,
    Set(super::connect_set::Args),
    /// Put the contract on the chain; one participant does that for all
    DeployContract {
        /// The folder that `unbraid contract` wrote; or the bytecode, as hex digits or as an
        /// artifact of Foundry or Hardhat
        #[arg(value_hint = ValueHint::AnyPath)]
        path: PathBuf,
        /// The compiler for a folder: solc, or npm's solcjs
        #[arg(long, default_value = "solc", value_name = "PROGRAM")]
        solc: PathBuf,
        /// The rules to compile a folder for, such as berlin or london; solc's own by default
        #[arg(long, value_name = "NAME")]
        evm_version: Option<String>,
        /// How to print where it is
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Deploy the local model and its decision tables to the engine
    DeployModel {
        /// Files to deploy in their place, such as a local model that you have edited
        #[arg(value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
    },
    /// Print the plan that the cases in the database run by
    Plan,
    /// Serve the engine and the peers until interrupted
    Run {
        /// Log only warnings and errors
        #[arg(short, long)]
        quiet: bool,
    },
    /// Have the running connector start a case, and print its id
    Start {
        /// Your own name for the case; asking again with it starts no second one
        #[arg(long, value_name = "TEXT")]
        reference: Option<String>,
        /// A JSON object with the variables that the instance begins with
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        variables: Option<PathBuf>,
        /// One such variable; a value that is not JSON is text
        #[arg(long, value_name = "NAME=VALUE")]
        variable: Vec<String>,
        /// How long to wait for the case to start
        #[arg(long, default_value_t = 600, value_name = "SECONDS")]
        timeout: u64,
    },
    /// Show who waits for what in a case, or list all cases
    Status {
        /// A reference, or the beginning of an id
        case: Option<String>,
        /// How to print it
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
}

pub(crate) fn run(args: &Args) -> Outcome {
    let is_quiet = matches!(args.action, Action::Run { quiet: true });
    log_to_stderr(if is_quiet {
        LevelFilter::WARN
    } else {
        LevelFilter::INFO
    });
    let connector = || Connector::load(&args.config).map_err(Report::error);
    match &args.action {
        Action::Address => console::result(connector()?.address().map_err(Report::error)?),
        Action::Set(settings) => super::connect_set::run(settings, &args.config),
        Action::DeployContract {
            path,
            solc,
            evm_version,
            format,
        } => {
            let evm_version = evm_version.as_deref();
            let deployed = connector()?
                .deploy_contract(path, Compiler { solc, evm_version })
                .map_err(Report::error)?;
            if *format == Format::Json {
                console::json(&deployed)
            } else {
                console::message("Deployed. Every participant sets these under [chain]:");
                console::result(format!(
                    "contract = \"{}\"\nfrom_block = {}",
                    deployed.contract, deployed.from_block
                ))
            }
        }
        Action::DeployModel { files } => {
            let connector = connector()?;
            let process = printable(connector.process_key());
            console::result(
                match connector.deploy_model(files).map_err(Report::error)? {
                    true => format!("Deployed {process}."),
                    false => format!("The engine has this version of {process} already."),
                },
            )
        }
        Action::Plan => {
            let plan = Connector::plan_in_use(&args.config).map_err(Report::error)?;
            console::result(plan.trim_end())
        }
        Action::Run { .. } => connector()?.run().map_err(Report::error),
        Action::Start {
            reference,
            variables: file,
            variable: assignments,
            timeout,
        } => {
            let mut variables = StartVariables::default();
            (file.iter().try_for_each(|it| variables.add_file(it)))
                .and_then(|()| assignments.iter().try_for_each(|it| variables.add(it)))
                .map_err(Report::error)?;
            let patience = Duration::from_secs(*timeout);
            let case = connector()?.start_case(reference.as_deref(), &variables, patience);
            console::result(case.map_err(Report::error)?)
        }
        Action::Status {
            case: Some(case),
            format,
        } => {
            let status = connector()?.status(case).map_err(Report::error)?;
            if *format == Format::Json {
                console::json(&status)
            } else {
                print_case(&status)
            }
        }
        Action::Status { case: None, format } => {
            let cases = connector()?.cases().map_err(Report::error)?;
            if *format == Format::Json {
                console::json(&cases)
            } else {
                print_list(&cases)
            }
        }
    }?;
    Ok(ExitCode::SUCCESS)
}

/// Only the connector's own events: those of its libraries could hold what it keeps secret.
fn log_to_stderr(level: LevelFilter) {
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    let own = Targets::new().with_target("unbraid_connector", level);
    tracing_subscriber::registry().with(lines).with(own).init();
}

fn word(progress: Progress) -> &'static str {
    match progress {
        Progress::NotStarted => "not started",
        Progress::Running => "running",
        Progress::Ended => "ended",
        _ => "unknown",
    }
}

fn print_list(cases: &[CaseStatus]) -> Result<(), Report> {
    if cases.is_empty() {
        console::message("There are no cases yet.");
    }
    cases.iter().try_for_each(|status| {
        let reference = printable(status.reference.as_deref().unwrap_or_default());
        console::result(
            format!("{}  {:<11}  {reference}", status.case, word(status.local)).trim_end(),
        )
    })
}

fn print_case(status: &CaseStatus) -> Result<(), Report> {
    let reference = status.reference.as_deref().map(|it| format!(" ({it})"));
    let chain = status
        .chain
        .map(|it| format!(" On the chain: {}.", word(it)));
    let mut lines = vec![
        format!("Case {}{}", status.case, reference.unwrap_or_default()),
        format!("Here: {}.{}", word(status.local), chain.unwrap_or_default()),
    ];
    for wait in status.waits.iter().flatten() {
        lines.push(format!(
            "  {} waits for {}: {}",
            wait.who, wait.waits_for, wait.name
        ));
        let heading = if wait.incident {
            "incident"
        } else {
            "trying again"
        };
        lines.extend(
            wait.problem
                .iter()
                .map(|problem| format!("    {heading}: {problem}")),
        );
    }
    for deadline in &status.deadlines {
        let Deadline { who, name, due, .. } = deadline;
        lines.push(format!("  {who} has a timer due at {due}: {name}"));
        lines.extend(
            (deadline.problem.iter()).map(|problem| format!("    trying again: {problem}")),
        );
    }
    lines
        .iter()
        .try_for_each(|line| console::result(printable(line)))
}
