//! The models in the browser's local storage, one under each key.

use js_sys::{Date, JsString, Math};
use unbraid_model::Global;
use unbraid_worker::stored::{self, Header, Unreadable};
use wasm_bindgen::prelude::*;

use crate::browser;

const PREFIX: &str = "unbraid.model.";

/// Why a model could not be saved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    Denied,
    Full,
}

fn random() -> u32 {
    (Math::random() * f64::from(u32::MAX)) as u32
}

pub(super) fn fresh_key() -> String {
    format!("{PREFIX}{:08x}{:08x}", random(), random())
}

pub(super) fn is_key(text: &str) -> bool {
    text.starts_with(PREFIX)
}

fn text(key: &str) -> Option<String> {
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

/// Returns the new stamp. A refusal leaves what was stored as it was.
pub(super) fn write(key: &str, model: &Global, parent: Option<u32>) -> Result<u32, Refusal> {
    let storage = browser::storage().ok_or(Refusal::Denied)?;
    let header = Header::new(model, Date::now() as u64, random(), parent);
    let text = stored::encode(&header, model).ok_or(Refusal::Full)?;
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
    _ = browser::storage().map(|storage| storage.remove_item(key));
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
    let namesakes = list()
        .into_iter()
        .filter(|(_, header)| header.name == model.label());
    let mut keys = namesakes.map(|(key, _)| key);
    keys.find(|key| matches!(read(key), Some(Ok((_, other))) if other == *model))
}
