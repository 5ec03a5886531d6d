//! `cargo xtask demo`: builds what is shown. The showing is in `demo.js` of `tests/engines` and
//! `tests/fabric`.

use anyhow::Result;

use crate::paths;
use crate::setup::node;
use crate::setup::system::{Installation, Package};
use crate::shell::{Run, command, say};

/// Run an example on real engines and a local chain
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The ledger; all but anvil are built from source, once
    #[arg(long, default_value = "anvil", value_parser = ["anvil", "geth", "fabric"])]
    ledger: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut packages = vec![Package::Node, Package::Java, Package::Maven];
    packages.extend((args.ledger != "anvil").then_some(Package::Go));
    Installation::agree(&packages)?.run()?;
    node::install()?;
    say("Building the command");
    command("cargo build --locked --package unbraid").run()?;
    let script = match args.ledger.as_str() {
        "fabric" => "tests/fabric/demo.js".to_owned(),
        node => format!("tests/engines/demo.js --ledger {node}"),
    };
    command(&format!("node {script}"))
        .env("UNBRAID_BIN", paths::program("debug", "unbraid"))
        .run()
}
