//! The list of all stored models.

use js_sys::Date;
use leptos::prelude::*;
use unbraid_worker::stored::Header;
use wasm_bindgen::JsValue;
use web_sys::{Element, MouseEvent};

use super::autosave::use_autosave;
use super::{backup, persistence, storage};
use crate::browser;
use crate::state::feature_state;
use crate::widgets::{Dialog, IconButton, icons};

/// Set while the list is on show: what to tell the user above it, if anything.
#[derive(Clone, Copy, Default)]
struct Shown(RwSignal<Option<String>>);

pub(super) fn show(message: String) {
    feature_state(Shown::default).0.set(Some(message));
}

#[component]
pub(super) fn Manager() -> impl IntoView {
    let Shown(shown) = feature_state(Shown::default);
    let on_close = Callback::new(move |()| shown.set(None));
    move || {
        shown
            .get()
            .map(|message| view! { <ModelList message on_close /> })
    }
}

#[component]
fn ModelList(message: String, on_close: Callback<()>) -> impl IntoView {
    let risk = || match persistence::is_granted() {
        true => "The browser has agreed to keep them, but clearing its data deletes them.",
        false => {
            "The browser may delete them without asking: Safari does after seven days without a visit."
        }
    };
    let models = Memo::new(move |_| {
        use_autosave().storage_changed.track();
        storage::list()
    });
    view! {
        <Dialog title="Models in this browser" on_close>
            <p class="note accent" role="status" hidden=message.is_empty()>{message.clone()}</p>
            <p class="muted">"They are saved on every edit, and never leave this device. " {risk}</p>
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
            <div class="dialog-actions">
                <button type="button" class="button" on:click=|_| super::choose_file()>"Open a file…"</button>
                <button
                    type="button"
                    class="button primary"
                    title="One file, which opens again in any browser"
                    disabled=move || models.read().is_empty()
                    on:click=|_| backup::download()
                >
                    "Download all models"
                </button>
            </div>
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
    let stamp = header.stamp;
    let is_in_file = move || {
        use_autosave().storage_changed.track();
        storage::is_in_file(&key.read_value(), stamp)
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
                <span class="tag warning" title="No file has its latest state" hidden=is_in_file>"Only here"</span>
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
