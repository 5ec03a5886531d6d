//! `unbraid completions`

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::Outcome;
use crate::{Cli, console};

/// Print a script that teaches a shell to complete this command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid completions bash > ~/.local/share/bash-completion/completions/unbraid
  unbraid completions fish > ~/.config/fish/completions/unbraid.fish")]
pub(crate) struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "unbraid", &mut script);
    console::result(String::from_utf8_lossy(&script).trim_end())?;
    Ok(ExitCode::SUCCESS)
}
