//! From bytes to text, trusting the bytes over what the file says about them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::vocabulary::quote;
use super::{MAX_FILE_BYTES, Problem, ReadError};

/// A file as text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded<'a> {
    /// Without a byte-order mark. Spans refer to this.
    pub text: Cow<'a, str>,
    /// Set if the encoding had to be guessed: a sentence that says how.
    pub doubt: Option<String>,
}

/// The text of a file, in whatever encoding it was saved.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, ReadError> {
    if bytes.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        let message = format!("The file is larger than the limit of {limit} MB.");
        return Err(Problem::new("too-large", message).into());
    }
    if let Some(problem) = other_format(bytes) {
        return Err(problem.into());
    }
    let (marked, rest) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let encoding = match marked {
        Some(encoding) => encoding,
        None => declared(rest)?,
    };
    Ok(match encoding {
        encoding if encoding == UTF_8 => from_utf8(rest),
        encoding => from_other(rest, encoding),
    })
}

fn other_format(bytes: &[u8]) -> Option<Problem> {
    let what = match bytes {
        [b'P', b'K', 3, 4, ..] => "a zip archive",
        [0x1F, 0x8B, ..] => "a gzip archive",
        [b'%', b'P', b'D', b'F', ..] => "a PDF document",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] => "a picture",
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Some(unknown_encoding("UTF-32"));
        }
        _ => return None,
    };
    let problem = Problem::new("not-xml", format!("The file is {what}, not XML."));
    Some(problem.hint("Export the diagram from its tool as BPMN 2.0 XML, and open that file."))
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding in the XML declaration of a file whose markup is ASCII.
fn declared(bytes: &[u8]) -> Result<&'static Encoding, Problem> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]);
    let label = (head.trim_start().strip_prefix("<?xml"))
        .and_then(|rest| rest.split('>').next()?.split_once("encoding"))
        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let Some(label) = label else {
        return Ok(UTF_8);
    };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // Programs that write to a string often declare UTF-16, and then save it as UTF-8.
        Some(encoding) => Ok(encoding.output_encoding()),
        None if bytes.is_ascii() => Ok(UTF_8),
        None => Err(unknown_encoding(label)),
    }
}

fn unknown_encoding(label: &str) -> Problem {
    let message = format!("The file's encoding {} is not supported.", quote(label));
    Problem::new("unknown-encoding", message).hint("Save it as UTF-8.")
}

fn from_utf8(bytes: &[u8]) -> Decoded<'_> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Decoded {
            text: text.into(),
            doubt: None,
        };
    }
    // Files that passed through two editors have some of each.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    let doubt = "The file should be UTF-8 but is not. It was read as Windows-1252 (Latin-1); \
                 check the accented letters.";
    Decoded {
        text: text.into(),
        doubt: Some(doubt.to_owned()),
    }
}

fn from_other<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Decoded<'a> {
    let name = encoding.name();
    if encoding.is_single_byte()
        && !bytes.is_ascii()
        && let Ok(text) = str::from_utf8(bytes)
    {
        let doubt = format!("The file declares {name}, but its bytes are UTF-8 and were read so.");
        return Decoded {
            text: text.into(),
            doubt: Some(doubt),
        };
    }
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    let doubt = malformed.then(|| format!("Bytes that are not valid {name} became “\u{FFFD}”."));
    Decoded { text, doubt }
}
