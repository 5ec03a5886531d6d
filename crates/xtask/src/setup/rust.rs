//! Rust's components, its WebAssembly target, and the tools that Cargo builds.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::system::{Installation, Package};
use crate::paths;
use crate::shell::{Run, Show, command, find, parse_version, say, search_path, version};

pub(crate) const WASM: &str = "wasm32-unknown-unknown";
const TRUNK_VERSION: &str = "0.21.14";

/// Where wasm-bindgen spends its time.
const BINDGEN_HOT_CRATES: [&str; 4] = [
    "walrus",
    "wasm-bindgen-cli-support",
    "wasm-encoder",
    "wasmparser",
];

/// Adds a component to the toolchain unless its Cargo subcommand already works.
pub(crate) fn component(name: &str, subcommand: &str) -> Result<()> {
    if version(&format!("cargo {subcommand} --version")).is_some() {
        return Ok(());
    }
    say(format!("Installing {name}"));
    command("rustup component add").arg(name).run()
}

/// The compiler that builds for the browser.
pub(crate) enum WasmCompiler {
    Usual,
    /// Debian's, which builds the standard library from source. Its programs are in this folder.
    Debian(PathBuf),
}

impl WasmCompiler {
    pub(crate) fn install() -> Result<Self> {
        let libraries = command("rustc --print target-libdir --target")
            .arg(WASM)
            .read()?;
        if Path::new(&libraries).exists() {
            return Ok(Self::Usual);
        }
        say(format!("Installing Rust's {WASM} target"));
        let Err(error) = command("rustup target add").arg(WASM).read() else {
            return Ok(Self::Usual);
        };
        say("rustup cannot add it, so Debian's compiler will build the page");
        Self::debian().with_context(|| format!("{error:#}\nand Debian's compiler is no way out"))
    }

    fn debian() -> Result<Self> {
        Installation::agree(&[Package::DebianRust])?.run()?;
        // All of /usr/bin in front would hide the user's other tools.
        let folder = paths::tools().join("debian-rust");
        fs::create_dir_all(&folder)?;
        #[cfg(unix)]
        for program in ["cargo", "cargo-clippy", "clippy-driver", "rustc"] {
            let link = folder.join(program);
            if !link.is_symlink() {
                std::os::unix::fs::symlink(Path::new("/usr/bin").join(program), link)?;
            }
        }
        Ok(Self::Debian(folder))
    }

    /// Like [`command`], for one that compiles to WebAssembly.
    pub(crate) fn command(&self, line: &str) -> Command {
        let Self::Debian(folder) = self else {
            return command(line);
        };
        // Through `env`, so that the program itself is looked up in the changed `PATH` too.
        let mut command = command(&format!("env {line}"));
        command
            .env("PATH", search_path(Some(folder.clone())))
            .env("CARGO", folder.join("cargo"))
            .env("CARGO_TARGET_DIR", paths::target().join("debian"))
            .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld-22")
            .env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort")
            .env("RUSTC_BOOTSTRAP", "1")
            .env_remove("LD_LIBRARY_PATH");
        command
    }
}

/// Trunk, and the wasm-bindgen that matches the page's library of that name.
pub(crate) fn page_tools(show: Show) -> Result<()> {
    if !has("trunk", TRUNK_VERSION)
        && find("micromamba").is_some()
        && let Err(error) = trunk_from_conda_forge()
    {
        say(format!("Trunk will be built instead: {error:#}"));
    }
    tool("trunk", TRUNK_VERSION, "trunk --locked", &[], show)?;
    let lock_file = fs::read_to_string(paths::root().join("Cargo.lock"))?;
    let bindgen = locked_version(&lock_file, "wasm-bindgen");
    let bindgen = bindgen.context("Cargo.lock does not list wasm-bindgen")?;
    // Its default feature builds a TLS library, which only its test runner uses.
    let package = "wasm-bindgen-cli --no-default-features";
    tool("wasm-bindgen", bindgen, package, &BINDGEN_HOT_CRATES, show)
}

fn has(program: &str, wanted: &str) -> bool {
    version(&format!("{program} --version")) == parse_version(wanted)
}

/// That takes seconds, where building it takes minutes.
fn trunk_from_conda_forge() -> Result<()> {
    say(format!("Installing trunk {TRUNK_VERSION} from conda-forge"));
    let (prefix, programs) = (paths::tools().join("trunk"), paths::tools().join("bin"));
    command("micromamba create --yes --override-channels --channel conda-forge --prefix")
        .arg(&prefix)
        .arg(format!("trunk=={TRUNK_VERSION}"))
        .read()?;
    let file = format!("trunk{}", std::env::consts::EXE_SUFFIX);
    fs::create_dir_all(&programs)?;
    fs::copy(prefix.join("bin").join(&file), programs.join(file))?;
    Ok(())
}

/// Optimising a whole tool costs minutes and saves seconds, so only its `hot` crates are.
fn tool(program: &str, wanted: &str, package: &str, hot: &[&str], show: Show) -> Result<()> {
    if has(program, wanted) {
        return Ok(());
    }
    let tools = paths::tools();
    say(format!(
        "Installing {program} {wanted} into {}; this takes a few minutes, once",
        tools.display()
    ));
    command(&format!(
        "cargo install --force {package} --version {wanted} --bin {program} --root"
    ))
    .arg(tools)
    .args((hot.iter()).map(|name| format!("--config=profile.release.package.{name}.opt-level=1")))
    .env("CARGO_PROFILE_RELEASE_LTO", "off")
    .env("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16")
    .env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")
    .run_showing(show)
}

fn locked_version<'a>(lock_file: &'a str, package: &str) -> Option<&'a str> {
    let name = format!("name = \"{package}\"");
    let mut from_name = lock_file.lines().skip_while(|line| *line != name);
    from_name
        .nth(1)?
        .strip_prefix("version = \"")?
        .strip_suffix('"')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_locked_version_belongs_to_the_whole_name() {
        let lock_file =
            "name = \"a-b\"\r\nversion = \"1.0.0\"\r\nname = \"a\"\r\nversion = \"2.0.0\"";
        assert_eq!(locked_version(lock_file, "a"), Some("2.0.0"));
        assert_eq!(locked_version(lock_file, "b"), None);
    }
}
