//! `cargo xtask bench`: builds what is measured. The measuring is in `tests/bench`.

use anyhow::Result;

use crate::setup::node;
use crate::setup::system::{Installation, Package};
use crate::shell::{Run, command, say};
use crate::{page, paths};

const PARTS: [&str; 6] = ["transform", "verify", "frames", "pools", "page", LEDGERS];

/// The only part that needs the connector.
const LEDGERS: &str = "ledgers";

/// Measure the page against bpmn-js, the command, and connectors on each ledger
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask bench
  cargo xtask bench page --tasks 1000 --runs 3
  cargo xtask bench ledgers --cases 20")]
pub(crate) struct Args {
    /// What to measure; all of it by default
    #[arg(value_parser = PARTS)]
    parts: Vec<String>,
    /// The sizes of the models
    #[arg(long, value_delimiter = ',', default_value = "100,1000,10000")]
    tasks: Vec<u32>,
    /// How many runs each median is taken from; the page gets fewer at sizes other than 1,000
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// How many cases run at once on a ledger
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..))]
    cases: u32,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let is_wanted = |part: &&str| args.parts.is_empty() || args.parts.iter().any(|it| it == part);
    let parts: Vec<&str> = PARTS.into_iter().filter(is_wanted).collect();
    let measures_page = parts.contains(&"page");
    let (ledgers, others): (Vec<&str>, Vec<&str>) = parts.iter().partition(|it| **it == LEDGERS);
    let mut packages = vec![Package::Node, Package::Time];
    if measures_page {
        packages.extend([Package::Chromium, Package::Fonts]);
    }
    if !ledgers.is_empty() {
        packages.extend([Package::Java, Package::Maven, Package::Go]);
    }
    Installation::agree(&packages)?.run()?;
    node::install()?;
    if measures_page {
        page::build()?;
    }
    measure(args, &others, &["--no-default-features"])?;
    measure(args, &ledgers, &[])
}

fn measure(args: &Args, parts: &[&str], features: &[&str]) -> Result<()> {
    if parts.is_empty() {
        return Ok(());
    }
    say("Building the command");
    command("cargo build --locked --release")
        .args(features)
        .args(["--package", "unbraid", "--package", "unbraid-generate"])
        .run()?;
    command(&format!("node tests/bench/main.js --runs {}", args.runs))
        .args(args.tasks.iter().map(|tasks| format!("--tasks={tasks}")))
        .arg(format!("--cases={}", args.cases))
        .args(parts)
        .env("UNBRAID_GO_OPTIMISED", "1")
        .env("UNBRAID_BIN", paths::program("release", "unbraid"))
        .run()
}
