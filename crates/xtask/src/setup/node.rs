//! Node, and the packages in `tests/package.json`.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::paths;
use crate::shell::{Run, command, say, version};

const OLDEST_NODE: [u32; 2] = [20, 19];

/// Needs `npm`, of any age.
pub(crate) fn install() -> Result<()> {
    recent_node()?;
    let tests = paths::root().join("tests");
    let wanted =
        fs::read(tests.join("package-lock.json")).context("cannot read npm's lock file")?;
    let stamp = tests.join("node_modules/.installed-from");
    if fs::read(&stamp).is_ok_and(|installed| installed == wanted) {
        return Ok(());
    }
    say("Installing Node packages into tests/node_modules");
    command("npm ci --no-audit --no-fund")
        .current_dir(&tests)
        .read()?;
    Ok(fs::write(stamp, wanted)?)
}

/// Distributions ship an old Node, but its npm can fetch a newer one.
fn recent_node() -> Result<()> {
    let is_recent = || version("node --version") >= Some(OLDEST_NODE.to_vec());
    if is_recent() {
        return Ok(());
    }
    let folder = paths::tools().join("node");
    say(format!("Installing Node 22 into {}", folder.display()));
    fs::create_dir_all(&folder)?;
    command("npm install --no-audit --no-fund node@22 --prefix")
        .arg(folder)
        .read()?;
    let [major, minor] = OLDEST_NODE;
    ensure!(
        is_recent(),
        "install Node {major}.{minor} or later, and try again"
    );
    Ok(())
}
