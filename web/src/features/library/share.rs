//! Making and following links that carry a model.

use leptos::ev;
use leptos::prelude::*;
use unbraid_worker::jobs::{LINK_PREFIX, PackLink, Unpack};

use crate::browser;
use crate::state::{ask, query, use_app};
use crate::widgets::{Dialog, Icon, icons};

/// Mail and chat programs may cut off links that are longer.
const LONG_LINK: usize = 8000;

/// Follows the link that the page was opened with, and any that is pasted over it later.
pub(super) fn install() {
    follow();
    window_event_listener(ev::hashchange, |_| follow());
}

fn follow() {
    let hash = location().hash().unwrap_or_default();
    let Some(fragment) = hash
        .strip_prefix('#')
        .filter(|it| it.starts_with(LINK_PREFIX))
    else {
        return;
    };
    ask(Unpack::Link(fragment.to_owned()), |model| match model {
        Ok(model) => {
            super::open_new(model, Vec::new());
            // Or a reload would go back to the shared state, away from the user's edits.
            browser::drop_fragment();
            use_app()
                .toasts
                .info("This is your own copy of the shared model.");
        }
        Err(reason) => use_app().toasts.error(reason),
    });
}

#[component]
pub(super) fn Share(#[prop(into)] on_close: Callback<()>) -> impl IntoView {
    let packed = query(|| Some(PackLink));
    let link = Memo::new(move |_| {
        let fragment = packed.answer.get().and_then(|it| (*it).clone());
        fragment
            .map(|it| format!("{}#{it}", browser::page_address()))
            .unwrap_or_default()
    });
    let input = NodeRef::<leptos::html::Input>::new();
    let select = move || _ = input.get_untracked().map(|input| input.select());
    let outcome = RwSignal::new("");
    let copy = move |_| {
        select();
        outcome.set("Copy the selected link with the keyboard.");
        // Only pages that are served securely have a clipboard.
        if window().is_secure_context() {
            let written = window()
                .navigator()
                .clipboard()
                .write_text(&link.get_untracked());
            browser::when_settled(written, move |written| {
                _ = written.map(|_| outcome.try_set("Copied."))
            });
        }
    };
    view! {
        <Dialog title="Share a link" on_close>
            <p class="muted">
                "The link itself holds the model as it is now, and no server sees it. Whoever opens it gets a copy of their own."
            </p>
            <div class="row">
                <input node_ref=input class="input spacer" readonly aria-label="Link" prop:value=link on:focus=move |_| select() />
                <button type="button" class="button primary" disabled=move || link.read().is_empty() on:click=copy>
                    <Icon icon=icons::LINK />
                    "Copy"
                </button>
            </div>
            <Show when=move || { link.read().len() > LONG_LINK }>
                <p class="note warning">"This link is long, and mail or chat programs may cut it off. Sending the file is safer."</p>
            </Show>
            <p class="muted" role="status">
                {move || packed.failure.get().map_or(outcome.get().to_owned(), |it| it.to_string())}
            </p>
        </Dialog>
    }
}
