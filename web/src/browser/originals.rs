//! The file that a stored model was imported from, under that model's key.
//!
//! These lie in the browser's cache storage, so that they take no room from the models. They are
//! harmless to lose, and pages that are not served securely keep none.

use js_sys::{Array, Function, Reflect, Uint8Array};
use leptos::prelude::window;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;

use super::dynamic::{call, get};

const CACHE: &str = "unbraid.originals";

/// Like the models, they belong to the origin, under whichever path the page lies.
fn address(key: &str) -> JsValue {
    format!("/{CACHE}/{key}").into()
}

async fn open() -> Option<JsValue> {
    let caches = get(&window(), "caches");
    call(&caches, "open", &[&CACHE.into()]).await.ok()
}

pub(crate) fn write(key: &str, contents: &[u8]) {
    let constructor: Function = get(&window(), "Response").unchecked_into();
    let response = Reflect::construct(&constructor, &Array::of1(&Uint8Array::from(contents)));
    let address = address(key);
    spawn_local(async move {
        if let (Some(cache), Ok(response)) = (open().await, response) {
            _ = call(&cache, "put", &[&address, &response]).await;
        }
    });
}

pub(crate) async fn read(key: &str) -> Option<Vec<u8>> {
    let caches = get(&window(), "caches");
    let response = call(&caches, "match", &[&address(key)]).await.ok()?;
    let buffer = call(&response, "arrayBuffer", &[]).await.ok()?;
    Some(Uint8Array::new(&buffer).to_vec())
}

pub(crate) fn remove(key: &str) {
    let address = address(key);
    spawn_local(async move {
        if let Some(cache) = open().await {
            _ = call(&cache, "delete", &[&address]).await;
        }
    });
}
