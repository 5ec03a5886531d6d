//! The list of all stored models.

use js_sys::Date;
use leptos::prelude::*;
use unbraid_worker::stored::Header;
use wasm_bindgen::JsValue;
use web_sys::{Element, MouseEvent};

use super::autosave::use_autosave;
use super::storage;
use crate::browser;
use crate::widgets::{Dialog, IconButton, icons};

#[component]
pub(super) fn Manager(#[prop(into)] on_close: Callback<()>) -> impl IntoView {
    let models = Memo::new(move |_| {
        use_autosave().storage_changed.track();
        storage::list()
    });
    view! {
        <Dialog title="Models in this browser" on_close>
            <p class="muted">
                "They are saved on every edit, and never leave this device. Clearing the browser’s data deletes them, so download those that matter."
            </p>
            <ul class="choice-list">
                <For
                    each=move || models.get()
                    key=|(key, header)| (key.clone(), header.stamp)
                    children=move |(key, header)| view! { <Entry key header on_close /> }
                />
            </ul>
            <Show when=move || models.read().is_empty()>
                <p class="note">"There are none yet."</p>
            </Show>
        </Dialog>
    }
}

#[component]
fn Entry(key: String, header: Header, on_close: Callback<()>) -> impl IntoView {
    let key = StoredValue::new(key);
    let is_open = move || {
        use_autosave()
            .place
            .read()
            .as_ref()
            .is_some_and(|it| it.key == *key.read_value())
    };
    let open = move |_| {
        if is_open() || super::open_stored(&key.get_value()) {
            on_close.run(());
        }
    };
    let is_asking = RwSignal::new(false);
    let delete = move |event: MouseEvent| {
        // The button is about to go, and the dialog's keys would go with the focus.
        if let Ok(Some(body)) = event_target::<Element>(&event).closest(".dialog-body") {
            browser::focus(&body);
        }
        let autosave = use_autosave();
        storage::remove(&key.read_value());
        if is_open() {
            autosave.settle();
            super::open_latest();
        }
        autosave.save();
        autosave.storage_changed.notify();
    };
    view! {
        <li class="row">
            <button type="button" class="menu-item" on:click=open>
                <span class="ellipsis" dir="auto">{header.name.clone()}</span>
                <span class="tag accent" hidden=move || !is_open()>"Open"</span>
                <span class="menu-hint">{when(header.saved)}</span>
            </button>
            <button type="button" class="button small danger" hidden=move || !is_asking.get() on:click=delete>
                "Delete for good"
            </button>
            <IconButton
                icon=Signal::derive(move || if is_asking.get() { icons::CLOSE } else { icons::TRASH })
                label=Signal::derive(move || format!("{} {}", if is_asking.get() { "Keep" } else { "Delete" }, header.name))
                class="quiet small"
                on_press=move || is_asking.update(|it| *it = !*it)
            />
        </li>
    }
}

/// The time of day for today, and otherwise the date.
pub(super) fn when(milliseconds: u64) -> String {
    let then = Date::new(&JsValue::from_f64(milliseconds as f64));
    if then.to_date_string() == Date::new_0().to_date_string() {
        format!("today {:02}:{:02}", then.get_hours(), then.get_minutes())
    } else {
        then.to_locale_date_string("default", &JsValue::UNDEFINED)
            .into()
    }
}
