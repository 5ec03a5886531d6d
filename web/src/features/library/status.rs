//! Tells whether the open model is safe.

use leptos::prelude::*;

use super::autosave::use_autosave;
use super::manager;
use super::storage::{self, Refusal};
use crate::state::{Request, use_app};
use crate::widgets::{Icon, icons};

#[component]
pub(crate) fn SaveStatus() -> impl IntoView {
    let autosave = use_autosave();
    let text = Memo::new(move |_| {
        autosave.storage_changed.track();
        match (autosave.refusal.get(), autosave.place.get()) {
            (Some(_), _) => "Not saved",
            (None, Some(it)) if storage::is_in_file(&it.key, it.stamp) => {
                "Saved in this browser and as a file"
            }
            (None, Some(_)) => "Saved in this browser only",
            (None, None) => "Saved once you edit it",
        }
    });
    view! {
        <button type="button" class="button quiet small save-status" title="Show the models in this browser" on:click=|_| manager::show(String::new())>
            {text}
        </button>
    }
}

/// A banner for as long as saving fails.
#[component]
pub(crate) fn StorageWarning() -> impl IntoView {
    let autosave = use_autosave();
    let refusal = Memo::new(move |_| autosave.refusal.get());
    let banner = move |refusal| {
        let reason = match refusal {
            Refusal::Denied => {
                "This browser denies Unbraid its storage, so this model is not saved."
            }
            Refusal::Full => "The browser’s storage is full, so your latest changes are not saved.",
        };
        let download = |_| use_app().request(Request::DownloadModel);
        view! {
            <div class="storage-warning row" role="alert">
                <Icon icon=icons::ALERT />
                <p class="spacer">{reason}</p>
                <button type="button" class="button small" hidden=refusal != Refusal::Full on:click=|_| manager::show(String::new())>
                    "Make room"
                </button>
                <button type="button" class="button small primary" on:click=download>"Download the model"</button>
            </div>
        }
    };
    move || refusal.get().map(banner)
}
