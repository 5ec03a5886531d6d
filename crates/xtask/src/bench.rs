//! `cargo xtask bench`: builds what is measured. The measuring is in `tests/bench`.

use anyhow::Result;

use crate::setup::node;
use crate::setup::system::{Installation, Package};
use crate::shell::{Run, command, say};
use crate::{page, paths};

/// Measure the page against bpmn-js, and the command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask bench
  cargo xtask bench page --tasks 1000 --runs 3")]
pub(crate) struct Args {
    /// What to measure; all of it by default
    #[arg(value_parser = ["page", "transform", "verify", "frames", "pools"])]
    parts: Vec<String>,
    /// The sizes of the models
    #[arg(long, value_delimiter = ',', default_value = "100,1000,10000")]
    tasks: Vec<u32>,
    /// How many runs each median is taken from; the page gets fewer at sizes other than 1,000
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let measures_page = args.parts.is_empty() || args.parts.iter().any(|part| part == "page");
    let mut packages = vec![Package::Node, Package::Time];
    if measures_page {
        packages.extend([Package::Chromium, Package::Fonts]);
    }
    Installation::agree(&packages)?.run()?;
    node::install()?;
    if measures_page {
        page::build()?;
    }
    say("Building the command");
    command("cargo build --locked --release --no-default-features")
        .args(["--package", "unbraid", "--package", "unbraid-generate"])
        .run()?;
    command(&format!("node tests/bench/main.js --runs {}", args.runs))
        .args(args.tasks.iter().map(|tasks| format!("--tasks={tasks}")))
        .args(&args.parts)
        .env("UNBRAID_BIN", paths::program("release", "unbraid"))
        .run()
}
