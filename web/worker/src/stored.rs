//! How a model is kept in the browser: a line of JSON about it, a line of JSON that is it, and
//! one with the warnings of its import if there were any. The first release ignores that line.
//!
//! This is not BPMN because the page saves on every edit, and shows a model before any worker has
//! loaded. The second line follows the model's serde attributes, so a change to those must keep the
//! samples in `tests/samples` readable.

use serde::{Deserialize, Serialize};
use unbraid_bpmn::Note;
use unbraid_model::{Global, Item, Task};

/// The latest version of stored models and of links.
pub(crate) const VERSION: u32 = 3;

/// The earliest version that holds all of a model. Version 1 has no events and no payments,
/// and version 2 no notes, early ends or gateways that follow their neighbours. A page that knows
/// no later one would drop them without a word.
pub(crate) fn version_for(model: &Global) -> u32 {
    let is_new = |item: &Item<Task>| {
        let waits_or_pays = |it: &Task| it.trigger.is_some() || it.payment.is_some();
        !item.events().is_empty()
            || !item.reminders().is_empty()
            || item.as_leaf().is_some_and(waits_or_pays)
    };
    if !model.notes().is_empty() || model.has_derived_gateways() || model.has_early_ends() {
        3
    } else if model.items().any(is_new) {
        2
    } else {
        1
    }
}

/// What is known of a stored model without reading it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    version: u32,
    /// What users call the model.
    pub name: String,
    /// When it was saved, in milliseconds since 1970.
    pub saved: u64,
    /// A random number that names this state.
    pub stamp: u32,
    /// The stamp of the state that it replaced.
    pub parent: Option<u32>,
}

impl Header {
    /// The header of a state that is about to be saved.
    pub fn new(model: &Global, saved: u64, stamp: u32, parent: Option<u32>) -> Self {
        Self {
            version: version_for(model),
            name: model.label().to_owned(),
            saved,
            stamp,
            parent,
        }
    }

    /// The header of a stored text.
    pub fn of(text: &str) -> Option<Self> {
        serde_json::from_str(text.lines().next()?).ok()
    }
}

/// Why a stored text gives no model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unreadable {
    /// A later release wrote it.
    Newer,
    /// It is cut off or altered.
    Damaged,
}

/// The text to store.
pub fn encode(header: &Header, model: &Global, import_warnings: &[Note]) -> Option<String> {
    let mut text = serde_json::to_vec(header).ok()?;
    text.push(b'\n');
    serde_json::to_writer(&mut text, model).ok()?;
    if !import_warnings.is_empty() {
        text.push(b'\n');
        serde_json::to_writer(&mut text, import_warnings).ok()?;
    }
    String::from_utf8(text).ok()
}

/// The warnings of the import in a stored text.
pub fn import_warnings(text: &str) -> Vec<Note> {
    let line = text.lines().nth(2).unwrap_or_default();
    serde_json::from_str(line).unwrap_or_default()
}

/// The model in a stored text.
pub fn decode(text: &str) -> Result<(Header, Global), Unreadable> {
    let header = Header::of(text).ok_or(Unreadable::Damaged)?;
    if header.version > VERSION {
        return Err(Unreadable::Newer);
    }
    let (_, model) = text.split_once('\n').ok_or(Unreadable::Damaged)?;
    let mut reader = serde_json::Deserializer::from_str(model);
    // Each block takes five levels of JSON, and blocks may nest deeper than the default allows.
    reader.disable_recursion_limit();
    let model = Global::deserialize(&mut reader).map_err(|_| Unreadable::Damaged)?;
    Ok((header, model))
}
