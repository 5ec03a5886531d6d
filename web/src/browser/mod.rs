//! Small conveniences over the browser's interfaces.

pub(crate) mod dynamic;
pub(crate) mod file_handle;
pub(crate) mod originals;

use std::time::Duration;

use js_sys::{Array, Promise, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, Element, Event, HtmlAnchorElement, HtmlElement, ResizeObserver, Storage,
    Url,
};

/// The browser's local storage, unless it is denied.
pub(crate) fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

/// A setting that is pleasant to keep, and harmless to lose.
pub(crate) fn preference(name: &str) -> Option<String> {
    storage()?
        .get_item(&format!("unbraid.preference.{name}"))
        .ok()?
}

pub(crate) fn set_preference(name: &str, value: &str) {
    if let Some(storage) = storage() {
        _ = storage.set_item(&format!("unbraid.preference.{name}"), value);
    }
}

/// The page's address without its fragment.
pub(crate) fn page_address() -> String {
    let address = location().href().unwrap_or_default();
    address.split('#').next().unwrap_or_default().to_owned()
}

/// Takes the fragment out of the address bar, so that a reload does not follow it again.
pub(crate) fn drop_fragment() {
    if let Ok(history) = window().history() {
        _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&page_address()));
    }
}

pub(crate) fn window_size() -> (f64, f64) {
    let pixels = |size: Result<JsValue, _>| size.ok().and_then(|it| it.as_f64()).unwrap_or(0.0);
    (
        pixels(window().inner_width()),
        pixels(window().inner_height()),
    )
}

/// Focuses an HTML or SVG element.
pub(crate) fn focus(element: &Element) {
    _ = element.unchecked_ref::<HtmlElement>().focus();
}

pub(crate) fn select_all(root: &Element, selector: &str) -> Vec<Element> {
    let Ok(found) = root.query_selector_all(selector) else {
        return Vec::new();
    };
    let nodes = (0..found.length()).filter_map(|at| found.item(at));
    nodes.map(JsCast::unchecked_into).collect()
}

/// Whether an event happened in or on an element that matches `selector`.
pub(crate) fn happened_in(event: &Event, selector: &str) -> bool {
    let target = event.target().and_then(|it| it.dyn_into::<Element>().ok());
    target.is_some_and(|target| matches!(target.closest(selector), Ok(Some(_))))
}

/// Whether Space would do something to the control that a key was pressed on. It would not to a
/// chosen tab, which has the focus right after a click on it.
pub(crate) fn is_on_button(event: &Event) -> bool {
    happened_in(
        event,
        "button:not(.segments > [aria-pressed=true]), summary",
    )
}

/// Keeps a signal at an element's width and height, until the calling scope is disposed of.
pub(crate) fn watch_size(element: &Element, size: RwSignal<(f64, f64)>) {
    let measured = element.clone();
    let measure = move || {
        let now = (
            measured.client_width().into(),
            measured.client_height().into(),
        );
        if measured.is_connected() && size.try_get_untracked().is_some_and(|before| before != now) {
            size.set(now);
        }
    };
    measure();
    let on_resize = Closure::<dyn Fn()>::new(measure).into_js_value();
    if let Ok(observer) = ResizeObserver::new(on_resize.unchecked_ref()) {
        observer.observe(element);
        let observer = StoredValue::new_local(observer);
        on_cleanup(move || _ = observer.try_with_value(ResizeObserver::disconnect));
    }
}

/// Runs `then` once the browser has painted what has changed so far.
pub(crate) fn after_paint(then: impl FnOnce() + 'static) {
    if document().hidden() {
        // A hidden tab paints nothing.
        set_timeout(then, Duration::ZERO);
    } else {
        request_animation_frame(|| set_timeout(then, Duration::ZERO));
    }
}

/// Calls `then` with what a promise settles to.
pub(crate) fn when_settled(
    promise: Promise,
    then: impl FnOnce(Result<JsValue, JsValue>) + 'static,
) {
    let then: Box<dyn FnOnce(_)> = Box::new(then);
    leptos::task::spawn_local(async move { then(JsFuture::from(promise).await) });
}

/// Calls `then` with the content of a file, or with nothing if it cannot be read.
pub(crate) fn read_bytes(file: &Blob, then: impl FnOnce(Option<Vec<u8>>) + 'static) {
    when_settled(file.array_buffer(), |buffer| {
        then(buffer.ok().map(|buffer| Uint8Array::new(&buffer).to_vec()));
    });
}

/// An address for some bytes, which lasts long enough for the browser to fetch them.
pub(crate) fn temporary_url(contents: &[u8], media_type: &str) -> Result<String, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = Array::of1(&Uint8Array::from(contents));
    let blob = Blob::new_with_u8_array_sequence_and_options(&parts, &options)?;
    let url = Url::create_object_url_with_blob(&blob)?;
    let expired = url.clone();
    set_timeout(
        move || _ = Url::revoke_object_url(&expired),
        Duration::from_secs(60),
    );
    Ok(url)
}

/// Hands the user a file.
pub(crate) fn download(file_name: &str, contents: &[u8]) -> Result<(), JsValue> {
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&temporary_url(contents, "application/octet-stream")?);
    link.set_download(file_name);
    link.click();
    Ok(())
}

/// Not for secrets.
pub(crate) fn random() -> u32 {
    (js_sys::Math::random() * f64::from(u32::MAX)) as u32
}
