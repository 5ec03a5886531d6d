//! `cargo xtask test`
//!
//! Tests wait much of the time. So downloads, the page's build, the linters and some suites
//! go on in the background, while the other suites build and run one after the other.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Mutex;
use std::thread;

use anyhow::{Result, anyhow, bail};

use crate::setup::rust::{WasmCompiler, page_tools};
use crate::setup::system::{Installation, Package};
use crate::setup::{Once, node};
use crate::shell::{Run, Show, command, say};
use crate::summary::Summary;
use crate::{lint, page, paths};

/// The name of the suite that `cargo test` runs.
const NATIVE: &str = "native";

/// The suites that mostly wait. They run beside the others, if there are any.
const WAITING: [&str; 4] = ["download", "engines", "fabric", "other-browsers"];

/// A file of tests that takes longer than this is stuck. All engine tests are one file, which
/// shares the cores with the builds.
const TIMEOUT_MINUTES: u32 = 45;

/// Run the tests
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask test
  cargo xtask test native formats
  cargo xtask test browser --name undo")]
pub(crate) struct Args {
    /// `native` for the Rust tests, or a folder of tests/; all of them by default
    suites: Vec<String>,
    /// Only the tests whose name contains this
    #[arg(long)]
    name: Option<String>,
    /// Also do what `cargo xtask lint` does, while the tests run
    #[arg(long)]
    lint: bool,
}

/// A folder of `tests/` with `*.test.js` files, which Node runs.
struct Suite {
    name: String,
    files: Vec<PathBuf>,
    prepared: Once,
}

impl Suite {
    /// In the order to run them: those that wait for the page come last.
    fn all() -> Result<Vec<Self>> {
        let mut suites = Vec::new();
        for folder in paths::entries(&paths::root().join("tests"))? {
            let mut files = if folder.is_dir() {
                paths::entries(&folder)?
            } else {
                Vec::new()
            };
            files.retain(|file| file.to_string_lossy().ends_with(".test.js"));
            if let (Some(name), false) = (folder.file_name(), files.is_empty()) {
                let name = name.to_string_lossy().into_owned();
                suites.push(Self {
                    name,
                    files,
                    prepared: Once::new(),
                });
            }
        }
        suites.sort_by_key(Self::needs_page);
        Ok(suites)
    }

    fn needs_page(&self) -> bool {
        matches!(
            self.name.as_str(),
            "browser" | "download" | "install" | "other-browsers"
        )
    }

    fn needs_connector(&self) -> bool {
        matches!(
            self.name.as_str(),
            "download" | "engines" | "fabric" | "install" | "tasklist"
        )
    }

    fn packages(&self) -> &'static [Package] {
        use Package::{Chromium, Fonts, Git, Go, Java, Maven, Node, OpenSsl, Xmllint};
        match self.name.as_str() {
            "camunda8" => &[Node, Java, Maven],
            "contract" => &[Node, Go],
            "download" => &[Node, Java, Maven, OpenSsl, Chromium, Fonts, Package::Shell],
            "engines" => &[Node, Java, Maven, OpenSsl, Go],
            "fabric" => &[Node, Java, Maven, Go],
            "install" => &[Node, Chromium, Git],
            "other-browsers" => &[Node, Fonts, Package::Firefox, Package::WebKit],
            "tasklist" => &[Node, Java, Maven, Chromium, Fonts],
            _ => &[Node, Chromium, Fonts, Xmllint],
        }
    }

    /// Node leaves one core free, which is of use only to a browser or an engine.
    fn concurrency(&self) -> Option<NonZeroUsize> {
        let is_light = matches!(self.name.as_str(), "contract" | "formats");
        thread::available_parallelism().ok().filter(|_| is_light)
    }

    /// A suite's `prepare.js` fetches what only that suite needs.
    fn prepare(&self) -> Result<()> {
        let script = format!("tests/{}/prepare.js", self.name);
        if paths::root().join(&script).exists() {
            // Maven does not lock its repository against a second Maven.
            static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
            let _turn = ONE_AT_A_TIME.lock();
            say(format!("Running {script}"));
            command("node").arg(script).read()?;
        }
        Ok(())
    }

    fn command(&self, name: Option<&str>) -> Command {
        let mut node = command("node --test --test-reporter=spec");
        node.arg(format!("--test-timeout={}", TIMEOUT_MINUTES * 60_000))
            .args(
                self.concurrency()
                    .map(|n| format!("--test-concurrency={n}")),
            )
            .args(name.map(|name| format!("--test-name-pattern={name}")))
            .args(&self.files)
            .env("UNBRAID_BIN", paths::program("debug", "unbraid"));
        node
    }
}

/// Whether to run the native tests, and which other suites.
fn choose(wanted: &[String], mut suites: Vec<Suite>) -> Result<(bool, Vec<Suite>)> {
    let mut known = vec![NATIVE];
    known.extend(suites.iter().map(|suite| suite.name.as_str()));
    if let Some(unknown) = wanted.iter().find(|name| !known.contains(&name.as_str())) {
        bail!(
            "there is no suite `{unknown}`; choose from {}",
            known.join(", ")
        );
    }
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name);
    suites.retain(|suite| is_wanted(&suite.name));
    Ok((is_wanted(NATIVE), suites))
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (native, suites) = choose(&args.suites, Suite::all()?)?;
    let name = args.name.as_deref();
    // Whatever may ask a question comes before anything else prints.
    let needs_page = suites.iter().any(Suite::needs_page);
    let compiler = (needs_page || args.lint).then(WasmCompiler::install);
    let compiler = compiler.transpose()?;
    let mut packages: Vec<Package> = suites.iter().flat_map(Suite::packages).copied().collect();
    if args.lint {
        lint::install_components()?;
        packages.push(Package::Node);
    }
    let system = Installation::agree(&packages)?;

    let [downloaded, command_built, page_built] = [const { Once::new() }; 3];
    let download = || downloaded.run(|| system.run().and_then(|()| node::install()));
    let build_command = || command_built.run(|| build(native, &suites).run());
    let build_page = || match &compiler {
        Some(compiler) if needs_page => page_built.run(|| {
            page_tools(Show::FailureOnly)?;
            download()?;
            page::compile(compiler, Show::FailureOnly)
        }),
        _ => Ok(()),
    };
    let background_work = || {
        let mut summary = Summary::default();
        if needs_page {
            summary.quiet_step("the page's tools and build", build_page);
        }
        if let (Some(compiler), true) = (&compiler, args.lint) {
            // Clippy locks the target folder, so the build that the tests wait for goes first.
            summary.quiet_step("waiting to lint", || build_command().and(download()));
            summary.append(lint::in_background(compiler));
        }
        summary
    };

    let mostly_waits = |suite: &Suite| WAITING.contains(&suite.name.as_str());
    let has_others = !suites.iter().all(mostly_waits);
    // The command that runs a suite, once all that it needs is there.
    let ready = |suite: &Suite| {
        suite
            .prepared
            .run(|| download().and_then(|()| suite.prepare()))?;
        build_command()?;
        if suite.needs_page() {
            build_page()?;
        }
        Ok::<Command, anyhow::Error>(suite.command(name))
    };
    let (beside, in_turn): (Vec<&Suite>, Vec<&Suite>) =
        suites.iter().partition(|it| has_others && mostly_waits(it));
    let run_beside = || {
        let (mut summary, mut output) = (Summary::default(), String::new());
        for suite in &beside {
            let command = ready(suite);
            summary.quiet_step(&format!("{} tests", suite.name), || {
                output += &command?.read()?;
                output.push('\n');
                Ok(())
            });
        }
        (summary, output)
    };

    let mut summary = Summary::default();
    let (in_background, ran_beside) = thread::scope(|scope| {
        let background = scope.spawn(background_work);
        let running_beside = scope.spawn(run_beside);
        for suite in &suites {
            // A failure shows when the suite's turn comes.
            scope.spawn(|| _ = ready(suite));
        }
        summary.step("native build", build_command);
        if native {
            summary.step("native tests", || {
                build_command()?;
                cargo_test().arg("--no-fail-fast").args(name).run()
            });
        }
        for suite in &in_turn {
            if suite.needs_page() && !page_built.is_done() {
                summary.step("waiting for the page's build", build_page);
            }
            summary.step(&format!("{} tests", suite.name), || ready(suite)?.run());
        }
        if args.lint && !background.is_finished() {
            say("waiting for the linters");
        }
        if !running_beside.is_finished() {
            say("waiting for the suites that run beside the others");
        }
        (background.join(), running_beside.join())
    });
    let (ran_beside, output) =
        ran_beside.map_err(|_| anyhow!("a suite beside the others panicked"))?;
    println!("{output}");
    summary.append(ran_beside);
    summary.append(in_background.map_err(|_| anyhow!("the work in the background panicked"))?);
    summary.finish()
}

fn cargo_test() -> Command {
    command(&format!(
        "cargo test --locked --workspace --exclude {}",
        page::PACKAGE
    ))
}

/// Builds `unbraid` and `unbraid-generate`, the cheapest way for the chosen suites.
fn build(native: bool, suites: &[Suite]) -> Command {
    if native {
        // Both have integration tests, so this builds them too, from the same dependencies.
        let mut build = cargo_test();
        build.arg("--no-run");
        return build;
    }
    let mut build = command("cargo build --locked --package unbraid --package unbraid-generate");
    if !suites.iter().any(Suite::needs_connector) {
        build.arg("--no-default-features");
    }
    build
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(wanted: &[&str]) -> Result<(bool, Vec<String>)> {
        let suites = ["formats", "browser"].map(|name| Suite {
            name: name.into(),
            files: Vec::new(),
            prepared: Once::new(),
        });
        let wanted: Vec<String> = wanted.iter().map(|&name| name.into()).collect();
        let (native, suites) = choose(&wanted, suites.into())?;
        Ok((native, suites.into_iter().map(|suite| suite.name).collect()))
    }

    #[test]
    fn all_suites_run_unless_some_are_named() {
        assert_eq!(
            chosen(&[]).unwrap(),
            (true, vec!["formats".into(), "browser".into()])
        );
        assert_eq!(
            chosen(&["browser"]).unwrap(),
            (false, vec!["browser".into()])
        );
        assert_eq!(chosen(&["native"]).unwrap(), (true, vec![]));
    }

    #[test]
    fn a_mistyped_suite_is_an_error_and_not_an_empty_run() {
        let message = chosen(&["browsers"]).unwrap_err().to_string();
        assert!(
            message.ends_with("choose from native, formats, browser"),
            "{message}"
        );
    }
}
