//! A modal dialog.

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::{IconButton, icons};
use crate::browser;

/// Open for as long as it is mounted: put it inside a `Show`, and unmount it in `on_close`.
///
/// The browser keeps the focus inside it and closes it on Escape. Keys pressed in it do not reach
/// the page's shortcuts. A child with `autofocus` gets the focus first.
#[component]
pub(crate) fn Dialog(
    #[prop(into)] title: String,
    #[prop(into)] on_close: Callback<()>,
    #[prop(optional)] wide: bool,
    /// Hears the keys that are kept from the page.
    #[prop(default = |_| {})]
    on_key: fn(&KeyboardEvent),
    children: Children,
) -> impl IntoView {
    let dialog = NodeRef::<leptos::html::Dialog>::new();
    let opener = StoredValue::new_local(document().active_element());
    Effect::new(move || {
        if let Some(dialog) = dialog.get() {
            _ = dialog.show_modal();
        }
    });
    on_cleanup(move || {
        if let Some(opener) = opener.try_get_value().flatten() {
            // Until the dialog is gone, nothing outside it can take the focus.
            request_animation_frame(move || {
                if document().active_element() == document().body().map(Into::into) {
                    browser::focus(&opener);
                }
            });
        }
    });
    let on_closed = move |_: web_sys::Event| {
        // The event comes a frame late, when another dialog may have taken this one's place.
        let dialog = dialog.try_get_untracked().flatten();
        if dialog.is_some_and(|dialog| !dialog.open()) {
            on_close.try_run(());
        }
    };
    view! {
        <dialog
            node_ref=dialog
            class="dialog"
            class:wide=wide
            aria-label=title.clone()
            on:close=on_closed
            on:keydown=move |event| {
                event.stop_propagation();
                on_key(&event);
            }
        >
            <div class="dialog-head">
                <h2>{title.clone()}</h2>
                <IconButton icon=icons::CLOSE label="Close" on_press=on_close />
            </div>
            <div class="dialog-body stack" tabindex="-1">
                {children()}
            </div>
        </dialog>
    }
}
