//! Building and serving the page.

use std::process::Command;

use anyhow::Result;

use crate::setup::node;
use crate::setup::rust::{WasmCompiler, page_tools};
use crate::setup::system::Package;
use crate::shell::{Run, Show, say};

/// The Cargo package of the page. It compiles for WebAssembly only.
pub(crate) const PACKAGE: &str = "unbraid-web";

/// Build the page, serve it on this machine, and rebuild it on every change
#[derive(clap::Args)]
pub(crate) struct ServeArgs {
    /// Rebuild quickly, at the price of a large and slow page
    #[arg(long)]
    dev: bool,
    /// The port to listen on
    #[arg(long, default_value_t = 8080)]
    port: u16,
    /// Open the page in the default browser
    #[arg(long)]
    open: bool,
}

pub(crate) fn serve(args: &ServeArgs) -> Result<()> {
    let compiler = set_up(!args.dev)?;
    let port = args.port;
    say(format!(
        "Building the page, which will then be at http://127.0.0.1:{port}/"
    ));
    trunk(&compiler, &format!("serve --port {port}"))
        .args((!args.dev).then_some("--release"))
        .args(args.open.then_some("--open"))
        .run()
}

pub(crate) fn build() -> Result<()> {
    compile(&set_up(true)?, Show::Everything)
}

/// Builds `dist/` with tools that are already installed.
pub(crate) fn compile(compiler: &WasmCompiler, show: Show) -> Result<()> {
    say("Building the page");
    trunk(compiler, "build --release").run_showing(show)
}

fn set_up(optimised: bool) -> Result<WasmCompiler> {
    let compiler = WasmCompiler::install()?;
    // For wasm-opt. Without Node, Trunk downloads one of its own.
    if optimised && Package::Node.is_present() {
        node::install()?;
    }
    page_tools(Show::Everything)?;
    Ok(compiler)
}

fn trunk(compiler: &WasmCompiler, arguments: &str) -> Command {
    let mut trunk = compiler.command(&format!("trunk --skip-version-check {arguments}"));
    // Trunk accepts only `true` and `false` here, where the convention is any value.
    if std::env::var_os("NO_COLOR").is_some() {
        trunk.env("NO_COLOR", "true");
    }
    trunk
}
