//! `cargo xtask lint`

use std::thread;

use anyhow::Result;

use crate::setup::rust::{WASM, WasmCompiler, component};
use crate::setup::system::{Installation, Package};
use crate::setup::{Once, node};
use crate::shell::{Run, command};
use crate::summary::Summary;
use crate::{page, paths};

const FORMATTED_BY_PRETTIER: &str = "**/*.{js,yml} tests/*.json web/**/*.css *.html";

pub(crate) fn run() -> Result<()> {
    component("rustfmt", "fmt")?;
    component("clippy", "clippy")?;
    let compiler = WasmCompiler::install()?;
    let system = Installation::agree(&[Package::Node])?;
    let downloaded = Once::new();
    let download = || downloaded.run(|| system.run().and_then(|()| node::install()));
    let node_tool = |line: &str| download().and_then(|()| command(line).run());

    let mut summary = Summary::default();
    thread::scope(|scope| {
        scope.spawn(download);
        summary.step("rustfmt", rustfmt);
        summary.step("clippy, native", clippy_native);
        summary.step("clippy, WebAssembly", || clippy_wasm(&compiler));
        summary.step("ESLint", || {
            node_tool("eslint --max-warnings 0 --config tests/eslint.config.js")
        });
        summary.step("Prettier", || {
            node_tool(&format!("prettier --check {FORMATTED_BY_PRETTIER}"))
        });
        summary.step("TypeScript", || node_tool("tsc --project tests"));
    });
    summary.finish()
}

fn rustfmt() -> Result<()> {
    command("cargo fmt --all --check").run()?;
    // The fuzzer is a workspace of its own.
    if paths::root().join("fuzz/Cargo.toml").exists() {
        command("cargo fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    }
    Ok(())
}

fn clippy_native() -> Result<()> {
    command("cargo clippy --locked --keep-going --all-targets --workspace")
        .args(["--exclude", page::PACKAGE, "--", "--deny", "warnings"])
        .run()
}

/// Covers every crate that the page uses. In the page's profile, its macros compile only once.
fn clippy_wasm(compiler: &WasmCompiler) -> Result<()> {
    (compiler.command("cargo clippy --locked --keep-going --all-targets --profile page"))
        .args(["--target", WASM, "--package", page::PACKAGE])
        .args(["--", "--deny", "warnings"])
        .run()
}
