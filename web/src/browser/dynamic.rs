//! Calls into interfaces that only some browsers have. A missing one is an error like any other.

use js_sys::{Array, Function, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

/// A property, which is `undefined` if it is missing or denied.
pub(crate) fn get(target: &JsValue, name: &str) -> JsValue {
    Reflect::get(target, &name.into()).unwrap_or(JsValue::UNDEFINED)
}

/// Calls a method at once, as some must be during the user's gesture, and awaits its promise later.
pub(crate) fn call(target: &JsValue, method: &str, arguments: &[&JsValue]) -> JsFuture {
    let method = get(target, method).dyn_into::<Function>();
    let result = method.and_then(|it| it.apply(target, &arguments.iter().collect::<Array>()));
    JsFuture::from(match result {
        Ok(value) => Promise::resolve(&value),
        Err(error) => Promise::reject(&error),
    })
}
