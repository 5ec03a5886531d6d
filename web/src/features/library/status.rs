//! Tells whether the open model is safe.

use leptos::prelude::*;

use super::autosave::use_autosave;
use super::storage::Refusal;
use crate::state::{Request, use_app};
use crate::widgets::{Icon, icons};

#[component]
pub(crate) fn SaveStatus() -> impl IntoView {
    let autosave = use_autosave();
    let text =
        Memo::new(
            move |_| match (autosave.refusal.get(), autosave.place.read().is_some()) {
                (Some(_), _) => "Not saved",
                (None, true) => "Saved in this browser",
                (None, false) => "Saved once you edit it",
            },
        );
    view! { <p class="save-status">{text}</p> }
}

/// A banner for as long as saving fails.
#[component]
pub(crate) fn StorageWarning() -> impl IntoView {
    let autosave = use_autosave();
    let refusal = Memo::new(move |_| autosave.refusal.get());
    let is_managing = RwSignal::new(false);
    let banner = move |refusal| {
        let reason = match refusal {
            Refusal::Denied => {
                "This browser denies Unbraid its storage, so this model is not saved."
            }
            Refusal::Full => "The browser’s storage is full, so your latest changes are not saved.",
        };
        let download =
            move |_| use_app().request(Request::SaveFileThen(Box::new(move || autosave.settle())));
        view! {
            <div class="storage-warning row" role="alert">
                <Icon icon=icons::ALERT />
                <p class="spacer">{reason}</p>
                <button type="button" class="button small" hidden=refusal != Refusal::Full on:click=move |_| is_managing.set(true)>
                    "Make room"
                </button>
                <button type="button" class="button small primary" on:click=download>"Download the model"</button>
            </div>
        }
    };
    view! {
        {move || refusal.get().map(banner)}
        <Show when=move || is_managing.get()>
            <super::manager::Manager on_close=move || is_managing.set(false) />
        </Show>
    }
}
