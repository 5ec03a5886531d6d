//! One file a command, each with its `Args` and its `run`.

mod check;
mod completions;
#[cfg(feature = "connect")]
mod connect;
#[cfg(feature = "connect")]
mod connect_set;
mod contract;
mod import;
mod report;
mod transform;
mod verify;

use std::process::ExitCode;

use crate::report::Report;

/// How a command ends. A report is printed on standard error, and means exit status 1.
pub(crate) type Outcome = Result<ExitCode, Report>;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(check::Args),
    Transform(transform::Args),
    Contract(contract::Args),
    Import(import::Args),
    Verify(verify::Args),
    Report(report::Args),
    #[cfg(feature = "connect")]
    Connect(connect::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Check(args) => check::run(&args),
            Self::Transform(args) => transform::run(&args),
            Self::Contract(args) => contract::run(&args),
            Self::Import(args) => import::run(&args),
            Self::Verify(args) => verify::run(&args),
            Self::Report(args) => report::run(&args),
            #[cfg(feature = "connect")]
            Self::Connect(args) => connect::run(&args),
            Self::Completions(args) => completions::run(&args),
        }
    }
}

/// Who reads a command's result.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// For people
    Text,
    /// For programs: one JSON document on standard output
    Json,
}
