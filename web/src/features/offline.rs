//! Has `static/offline.js` keep the page's files, so that it opens without a network.

use js_sys::{Array, Reflect};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{ServiceWorkerContainer, ServiceWorkerRegistration};

use crate::{browser, workers};

/// As the style sheet of the canvas names it.
const FONT: &str = "arimo.woff2?1";

pub(super) fn install() {
    // Pages that are not served securely have none, and neither have some private windows.
    let container = Reflect::get(&window().navigator(), &"serviceWorker".into());
    if let Some(container) = container.ok().filter(JsValue::is_object) {
        browser::after_paint(move || register(container.unchecked_into()));
    }
}

fn register(container: ServiceWorkerContainer) {
    browser::when_settled(container.register("offline.js"), move |registered| {
        let Ok(ready) = registered.and_then(|_| container.ready()) else {
            return;
        };
        browser::when_settled(ready, |ready| {
            let active = ready
                .ok()
                .and_then(|it| it.unchecked_into::<ServiceWorkerRegistration>().active());
            _ = active.map(|worker| worker.post_message(&files()));
        });
    });
}

/// Trunk links to each of the page's files, its script and WebAssembly included.
fn files() -> Array {
    let links = document()
        .head()
        .map(|head| browser::select_all(&head, "link[href^='./']"));
    let linked = links
        .into_iter()
        .flatten()
        .filter_map(|link| link.get_attribute("href"));
    linked
        .chain(workers::worker_files())
        .chain([FONT.to_owned()])
        .map(JsValue::from)
        .collect()
}
