//! `cargo xtask lint`

use std::process::Command;

use anyhow::Result;

use crate::setup::node;
use crate::setup::rust::{WASM, WasmCompiler, component};
use crate::setup::system::{Installation, Package};
use crate::shell::{Run, command, find};
use crate::summary::Summary;
use crate::{page, paths};

const FORMATTED_BY_PRETTIER: &str = "**/*.{js,yml} tests/*.json {web,crates}/**/*.css *.html";

pub(crate) fn run() -> Result<()> {
    install_components()?;
    let compiler = WasmCompiler::install()?;
    Installation::agree(&[Package::Node])?.run()?;
    node::install()?;
    let mut summary = Summary::default();
    for (name, mut linter) in linters(&compiler, "") {
        summary.step(name, || linter.run());
    }
    summary.finish()
}

pub(crate) fn install_components() -> Result<()> {
    component("rustfmt", "fmt")?;
    component("clippy", "clippy")
}

/// Lints quietly, in the processor time that other work leaves over. Installs nothing.
pub(crate) fn in_background(compiler: &WasmCompiler) -> Summary {
    let launcher = find("nice").map_or("", |_| "nice");
    let mut summary = Summary::default();
    for (name, mut linter) in linters(compiler, launcher) {
        summary.quiet_step(name, || linter.read().map(drop));
    }
    summary
}

fn linters(compiler: &WasmCompiler, launcher: &str) -> Vec<(&'static str, Command)> {
    let native = |line: &str| command(&format!("{launcher} {line}"));
    let clippy = |scope: &str| format!("cargo clippy --locked --keep-going {scope} -- -D warnings");
    let page = page::PACKAGE;
    let workspace = clippy(&format!("--all-targets --workspace --exclude {page}"));
    // This covers every crate that the page uses, and reuses the macros of the page's build. The
    // page has no test targets, and asking for them would check each dependency a second time.
    let wasm = clippy(&format!(
        "--profile page --target {WASM} --package {page} --package unbraid-worker --features unbraid-worker/bindings"
    ));
    let mut linters = vec![
        ("rustfmt", native("cargo fmt --all --check")),
        ("clippy, native", native(&workspace)),
        (
            "clippy, WebAssembly",
            compiler.command(&format!("{launcher} {wasm}")),
        ),
        (
            "ESLint",
            native("eslint --max-warnings 0 --config tests/eslint.config.js"),
        ),
        (
            "Prettier",
            native(&format!("prettier --check {FORMATTED_BY_PRETTIER}")),
        ),
        ("TypeScript", native("tsc --project tests")),
    ];
    // The fuzzer is a workspace of its own.
    if paths::root().join("fuzz/Cargo.toml").exists() {
        let rustfmt = native("cargo fmt --check --manifest-path fuzz/Cargo.toml");
        linters.push(("rustfmt, fuzzer", rustfmt));
    }
    linters
}
