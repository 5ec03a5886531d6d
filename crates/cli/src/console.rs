//! Standard output and standard error, and text that is safe to show on them.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use serde::Serialize;

use crate::report::Report;

/// The most characters of a name or a message that are worth a terminal's space.
const LONGEST_TEXT: usize = 2000;

/// Prints a line of the command's result. A reader that has seen enough, like `head`, is no error.
pub(crate) fn result(line: impl Display) -> Result<(), Report> {
    let mut stdout = io::stdout().lock();
    match writeln!(stdout, "{line}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Report::error(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Prints the command's result as one JSON document.
pub(crate) fn json(document: &impl Serialize) -> Result<(), Report> {
    result(serde_json::to_string_pretty(document).map_err(Report::error)?)
}

/// Prints a line on standard error. If that fails, there is nowhere left to say so.
pub(crate) fn message(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Whether standard error is a terminal that understands escape sequences.
pub(crate) fn is_interactive() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Users' text as one line of bounded length, with nothing in it that could steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut characters = text.chars().map(harmless);
    let mut line: String = characters.by_ref().take(LONGEST_TEXT).collect();
    if characters.next().is_some() {
        line.push('…');
    }
    line
}

/// Stands in for control characters, and for those that reorder the text around them.
pub(crate) fn harmless(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// A path as it is safe to show.
pub(crate) fn path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// "1 error", "2 errors".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
