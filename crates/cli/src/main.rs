//! The `unbraid` command: files in, files out. The method itself is in the other crates.

// The printing macros panic on a closed pipe; `console` does not.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod commands;
mod console;
mod export_folder;
mod input;
mod ledger;
mod output;
mod progress;
mod report;
mod warnings;

use std::process::ExitCode;

use clap::Parser;

/// The system's allocator gets slower per allocation as a large model scatters its heap.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Derives each organisation's process, and the blockchain's, from one shared BPMN model.
#[derive(Parser)]
#[command(name = "unbraid", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const AFTER_HELP: &str = "\
Examples:
  unbraid check procurement.bpmn
  unbraid transform procurement.bpmn --out generated
  unbraid import from-another-tool.bpmn --out model.bpmn
  unbraid help transform

Exit status:
  0  done
  1  the input is refused or has errors, or the output cannot be written
  2  wrong usage
  3  verification ran out of budget without a verdict";

fn main() -> ExitCode {
    Cli::parse().command.run().unwrap_or_else(|report| {
        report.print();
        ExitCode::FAILURE
    })
}
