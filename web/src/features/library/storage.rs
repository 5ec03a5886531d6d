//! The models in the browser's local storage, one under each key.

use js_sys::JsString;
use unbraid_bpmn::Note;
use unbraid_model::Global;
use unbraid_worker::stored::{self, Header, Unreadable};
use wasm_bindgen::prelude::*;

use crate::browser::{self, random};

const PREFIX: &str = "unbraid.model.";

/// Why a model could not be saved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    Denied,
    Full,
}

pub(super) fn fresh_key() -> String {
    format!("{PREFIX}{:08x}{:08x}", random(), random())
}

pub(super) fn is_key(text: &str) -> bool {
    text.starts_with(PREFIX)
}

pub(super) fn text(key: &str) -> Option<String> {
    browser::storage()?.get_item(key).ok()?
}

/// Every edit asks for this, so only the first line is copied into WebAssembly.
pub(super) fn header(key: &str) -> Option<Header> {
    #[wasm_bindgen]
    extern "C" {
        type RawStorage;
        #[wasm_bindgen(method, catch, js_name = getItem)]
        fn get_item(this: &RawStorage, key: &str) -> Result<Option<JsString>, JsValue>;
    }
    let storage: RawStorage = browser::storage()?.unchecked_into();
    let text = storage.get_item(key).ok()??;
    Header::of(&text.split_limit("\n", 1).get(0).as_string()?)
}

pub(super) fn read(key: &str) -> Option<Result<(Header, Global), Unreadable>> {
    Some(stored::decode(&text(key)?))
}

pub(super) fn import_warnings(key: &str) -> Vec<Note> {
    stored::import_warnings(&text(key).unwrap_or_default())
}

/// Returns the new stamp. A refusal leaves what was stored as it was.
pub(super) fn write(
    key: &str,
    model: &Global,
    import_warnings: &[Note],
    parent: Option<u32>,
    saved: u64,
) -> Result<u32, Refusal> {
    let storage = browser::storage().ok_or(Refusal::Denied)?;
    let header = Header::new(model, saved, random(), parent);
    let text = stored::encode(&header, model, import_warnings).ok_or(Refusal::Full)?;
    storage.set_item(key, &text).map_err(|error| {
        let name = js_sys::Reflect::get(&error, &"name".into());
        if name.is_ok_and(|name| name == "SecurityError") {
            Refusal::Denied
        } else {
            Refusal::Full
        }
    })?;
    Ok(header.stamp)
}

pub(super) fn remove(key: &str) {
    for key in [key, &in_file_key(key)] {
        _ = browser::storage().map(|storage| storage.remove_item(key));
    }
    browser::originals::remove(key);
}

/// Where the stamp of a model's latest state that a file has is kept.
fn in_file_key(key: &str) -> String {
    key.replacen(PREFIX, "unbraid.in-file.", 1)
}

/// Notes that this state of a model has been saved as a file, or read from one.
pub(super) fn mark_in_file(key: &str, stamp: u32) {
    _ = browser::storage().map(|storage| storage.set_item(&in_file_key(key), &stamp.to_string()));
}

pub(super) fn is_in_file(key: &str, stamp: u32) -> bool {
    text(&in_file_key(key)) == Some(stamp.to_string())
}

/// Every key with its header, the latest first.
pub(super) fn list() -> Vec<(String, Header)> {
    let Some(storage) = browser::storage() else {
        return Vec::new();
    };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|at| storage.key(at).ok()?);
    let mut models = Vec::<(String, Header)>::new();
    for key in keys.filter(|key| is_key(key)) {
        if let Some(header) = header(&key) {
            let at = models.partition_point(|(_, other)| other.saved > header.saved);
            models.insert(at, (key, header));
        }
    }
    models
}

/// The key of a stored model that equals this one.
pub(super) fn find(model: &Global) -> Option<String> {
    find_namesake(model, |other| other == *model)
}

/// The key of a stored model that differs from this one in its id at most.
pub(super) fn find_twin(model: &Global) -> Option<String> {
    find_namesake(model, |mut other| {
        other.id = model.id.clone();
        other == *model
    })
}

fn find_namesake(model: &Global, fits: impl Fn(Global) -> bool) -> Option<String> {
    let namesakes = list()
        .into_iter()
        .filter(|(_, header)| header.name == model.label());
    let mut keys = namesakes.map(|(key, _)| key);
    keys.find(|key| read(key).is_some_and(|read| read.is_ok_and(|(_, other)| fits(other))))
}
