//! `cargo xtask demo`: builds what is shown. The showing is in `tests/engines/demo.js`.

use anyhow::Result;

use crate::paths;
use crate::setup::node;
use crate::setup::system::{Installation, Package};
use crate::shell::{Run, command, say};

pub(crate) fn run() -> Result<()> {
    Installation::agree(&[Package::Node, Package::Java, Package::Maven])?.run()?;
    node::install()?;
    say("Building the command");
    command("cargo build --locked --package unbraid").run()?;
    command("node tests/engines/demo.js")
        .env("UNBRAID_BIN", paths::program("debug", "unbraid"))
        .run()
}
