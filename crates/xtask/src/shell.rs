//! Running other programs.

use std::env;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::paths;

/// How much of a quiet command's output is shown when it fails.
const LAST_LINES: usize = 80;

/// Tells the user what happens next.
pub(crate) fn say(message: impl Display) {
    eprintln!("==> {message}");
}

/// `PATH`, with the tools that we install in front.
pub(crate) fn search_path(first: Option<PathBuf>) -> OsString {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let ours = [
        paths::tools().join("bin"),
        paths::tools().join("go/bin"),
        paths::tools().join("node/node_modules/.bin"),
        paths::root().join("tests/node_modules/.bin"),
    ];
    let folders = first.into_iter().chain(ours);
    env::join_paths(folders.chain(env::split_paths(&inherited))).unwrap_or(inherited)
}

/// Where a program is installed.
pub(crate) fn find(program: &str) -> Option<PathBuf> {
    which::which_in(program, Some(search_path(None)), paths::root()).ok()
}

/// A command that runs in the repository's root. `line` is split at spaces, so pass paths and
/// users' text as further arguments.
pub(crate) fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let program = words.next().unwrap_or_default();
    let mut command = Command::new(find(program).unwrap_or_else(|| program.into()));
    command.args(words).current_dir(paths::root());
    command.env("PATH", search_path(None));
    // Some build scripts watch these, and would run again after every plain `cargo` command.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

/// Whether the user watches a command work.
#[derive(Clone, Copy)]
pub(crate) enum Show {
    Everything,
    /// For work in the background, whose lines would mingle with those of the foreground.
    FailureOnly,
}

/// Ways to run a command that must succeed.
pub(crate) trait Run {
    /// Lets it print.
    fn run(&mut self) -> Result<()>;

    /// Returns its standard output, trimmed. An error ends with the last lines that it printed.
    fn read(&mut self) -> Result<String>;

    fn run_showing(&mut self, show: Show) -> Result<()> {
        match show {
            Show::Everything => self.run(),
            Show::FailureOnly => self.read().map(drop),
        }
    }
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let line = describe(self);
        let status = self
            .status()
            .with_context(|| format!("cannot run {line}"))?;
        ensure!(status.success(), "{line} failed ({status})");
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let line = describe(self);
        let output = self.stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("cannot run {line}"))?;
        ensure!(
            output.status.success(),
            "{line} failed ({})\n{}\n{}",
            output.status,
            last_lines(&output.stdout),
            last_lines(&output.stderr)
        );
        Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}

fn describe(command: &Command) -> String {
    let program = PathBuf::from(command.get_program());
    let words = program.file_name().into_iter().chain(command.get_args());
    let words: Vec<_> = words.map(|word| word.to_string_lossy()).collect();
    format!("`{}`", words.join(" "))
}

fn last_lines(output: &[u8]) -> String {
    let text = String::from_utf8_lossy(output);
    let lines: Vec<&str> = text.lines().collect();
    lines[lines.len().saturating_sub(LAST_LINES)..].join("\n")
}

/// The first version number that a command prints, as in `v20.19.1` or `javac 17.0.15`.
pub(crate) fn version(line: &str) -> Option<Vec<u32>> {
    parse_version(&command(line).read().ok()?)
}

pub(crate) fn parse_version(text: &str) -> Option<Vec<u32>> {
    let from = &text[text.find(|character: char| character.is_ascii_digit())?..];
    let is_part = |character: char| character.is_ascii_digit() || character == '.';
    let number = from.split(|character| !is_part(character)).next()?;
    number.split('.').map(|part| part.parse().ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_found_in_what_tools_print() {
        assert_eq!(parse_version("v20.19.1"), Some(vec![20, 19, 1]));
        assert_eq!(parse_version("javac 21-ea"), Some(vec![21]));
        assert_eq!(parse_version("trunk 0.21.14\n"), Some(vec![0, 21, 14]));
        assert_eq!(parse_version("not installed"), None);
    }

    #[test]
    fn a_quiet_failure_shows_the_command_and_what_it_printed() {
        let error = command("cargo --no-such-flag").read().unwrap_err();
        let message = error.to_string();
        assert!(message.contains("--no-such-flag` failed"), "{message}");
        assert!(message.contains("unexpected argument"), "{message}");
    }
}
