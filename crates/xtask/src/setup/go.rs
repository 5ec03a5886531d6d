//! Go, which builds Fabric, geth and generated chaincode.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::paths;
use crate::shell::{Run, command, say, version};

/// The newest that a `go.mod` in `tests/` asks for.
const OLDEST_GO: [u32; 2] = [1, 25];
const INSTALLED_GO: &str = "1.26.8";

/// Needs `go`, of any age. Distributions ship an old one, but it can fetch a newer one as a module.
pub(crate) fn install() -> Result<()> {
    let is_recent = || version("go version") >= Some(OLDEST_GO.to_vec());
    if is_recent() {
        return Ok(());
    }
    let (folder, download) = (
        paths::tools().join("go"),
        paths::tools().join("go-download"),
    );
    say(format!(
        "Installing Go {INSTALLED_GO} into {}",
        folder.display()
    ));
    let platform = command("go env GOHOSTOS GOHOSTARCH").read()?;
    let platform = platform.lines().collect::<Vec<_>>().join("-");
    let module = format!("golang.org/toolchain@v0.0.1-go{INSTALLED_GO}.{platform}");
    fs::create_dir_all(&download)?;
    command("go mod download -modcacherw")
        .arg(&module)
        .current_dir(&download)
        .env("GOMODCACHE", &download)
        .env("GOFLAGS", "")
        .read()?;

    // A module can hold neither executable files nor another module.
    let unpacked = download.join(module);
    command("chmod -R +x bin pkg/tool")
        .current_dir(&unpacked)
        .read()?;
    for sources in ["src", "src/cmd"].map(|name| unpacked.join(name)) {
        fs::copy(sources.join("_go.mod"), sources.join("go.mod"))
            .context("Go's download is incomplete")?;
    }
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::rename(unpacked, folder)?;
    fs::remove_dir_all(download)?;
    let [major, minor] = OLDEST_GO;
    ensure!(
        is_recent(),
        "install Go {major}.{minor} or later, and try again"
    );
    Ok(())
}
