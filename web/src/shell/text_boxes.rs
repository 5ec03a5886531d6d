//! What makes every text box behave alike in all browsers.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Event, HtmlElement, KeyboardEvent};

use crate::browser;
use crate::state::use_app;

/// The key code of a key that an input method has taken.
const TAKEN_BY_INPUT_METHOD: u32 = 229;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = CSS)]
    fn supports(condition: &str) -> bool;
}

pub(super) fn install() {
    listen_first("keydown", leave_to_input_method);
    if !supports("field-sizing: content") {
        // Typing changes a box's text, and so does whatever changes the selection or the model.
        for kind in ["input", "focusin", "keydown", "click", "resize"] {
            listen_first(kind, |_| request_animation_frame(fit_to_content));
        }
        let model = use_app().document.model;
        Effect::new(move || {
            model.track();
            request_animation_frame(fit_to_content);
        });
    }
}

/// Hears an event before any element does.
fn listen_first(kind: &str, listener: fn(Event)) {
    let listener = Closure::<dyn Fn(Event)>::new(listener).into_js_value();
    _ = window().add_event_listener_with_callback_and_bool(kind, listener.unchecked_ref(), true);
}

/// Enter, Escape and the arrows choose among an input method's candidates, and must not also end
/// the text. Safari ends the composition before it reports the key, so only the code tells.
fn leave_to_input_method(event: Event) {
    let key: &KeyboardEvent = event.unchecked_ref();
    if event.has_type::<KeyboardEvent>()
        && (key.is_composing() || key.key_code() == TAKEN_BY_INPUT_METHOD)
    {
        event.stop_immediate_propagation();
    }
}

/// Does what `field-sizing: content` does in the style sheets.
fn fit_to_content() {
    let Some(body) = document().body() else {
        return;
    };
    for area in browser::select_all(&body, "textarea") {
        let area: HtmlElement = area.unchecked_into();
        let style = HtmlElement::style(&area);
        _ = style.remove_property("height");
        let borders = area.offset_height() - area.client_height();
        if area.scroll_height() > area.client_height() {
            _ = style.set_property("height", &format!("{}px", area.scroll_height() + borders));
        }
    }
}
