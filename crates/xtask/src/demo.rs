//! `cargo xtask demo`: builds what is shown. The showing is in `tests/engines/demo.js`.

use anyhow::Result;

use crate::paths;
use crate::setup::node;
use crate::setup::system::{Installation, Package};
use crate::shell::{Run, command, say};

/// Run an example on real engines and a local chain
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The chain's node; all but anvil are built from source, once
    #[arg(long, default_value = "anvil", value_parser = ["anvil", "geth"])]
    ledger: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut packages = vec![Package::Node, Package::Java, Package::Maven];
    packages.extend((args.ledger != "anvil").then_some(Package::Go));
    Installation::agree(&packages)?.run()?;
    node::install()?;
    say("Building the command");
    command("cargo build --locked --package unbraid").run()?;
    command("node tests/engines/demo.js --ledger")
        .arg(&args.ledger)
        .env("UNBRAID_BIN", paths::program("debug", "unbraid"))
        .run()
}
