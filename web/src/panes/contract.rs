//! The contract's source, beside the on-chain model.

use leptos::prelude::*;
use unbraid_model::Element;
use unbraid_worker::jobs::{Ledger, Listing, Passage, ShowContract};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use super::frame::DownloadMenu;
use super::{OutOfDate, Pane, PaneFrame};
use crate::state::{query, use_app};

#[component]
pub(super) fn ContractPane() -> impl IntoView {
    let app = use_app();
    let file = RwSignal::new(0);
    let shown = query(move || {
        let (ledger, file) = (app.ledger.get(), file.get());
        Some(ShowContract { ledger, file })
    });
    let from_listing = move |part: fn(&Listing) -> Vec<String>| {
        Memo::new(move |_| {
            shown
                .answer
                .get()
                .and_then(|it| (*it).as_ref().ok().map(part))
                .unwrap_or_default()
        })
    };
    let (files, size) = (
        from_listing(|it| it.files.clone()),
        from_listing(|it| vec![it.size.clone()]),
    );
    let has_listing = Memo::new(move |_| !files.read().is_empty());
    let excuse = move || {
        let refusal = shown
            .answer
            .get()
            .and_then(|it| (*it).as_ref().err().cloned());
        let excuse = shown
            .failure
            .get()
            .map(|failure| failure.to_string())
            .or(refusal);
        view! { <p class="empty">{excuse}</p> }
    };
    let with_listing = move |show: fn(&Listing) -> AnyView| {
        move || {
            shown
                .answer
                .get()
                .and_then(|it| (*it).as_ref().ok().map(show))
        }
    };
    let tab = move |(at, name): (usize, String)| {
        view! { <button type="button" aria-pressed=move || (file.get() == at).to_string() on:click=move |_| file.set(at)>{name}</button> }
    };

    let source = NodeRef::<leptos::html::Pre>::new();
    Effect::new(move || {
        app.selection.elements.track();
        app.selection.generated.track();
        shown.answer.track();
        if let Some(source) = source.get() {
            request_animation_frame(move || reveal_selection(&source));
        }
    });
    let choice = move |ledger: Ledger| {
        let is_chosen = move || (app.ledger.get() == ledger).to_string();
        view! { <button type="button" title=ledger.label() aria-pressed=is_chosen on:click=move |_| app.ledger.set(ledger)>{ledger.short_label()}</button> }
    };
    let tools = move || {
        view! {
            <Show when=move || has_listing.get()>
                <OutOfDate />
                <DownloadMenu pane=Pane::Contract />
            </Show>
        }
    };
    view! {
        <PaneFrame pane=Pane::Contract tools busy=shown.pending>
            <div class="contract" class:stale=app.document.has_errors>
                <div class="contract-bar">
                    <Show when=move || has_listing.get()>
                        <div class="segments" role="group" aria-label="Files">
                            {move || files.get().into_iter().enumerate().map(tab).collect_view()}
                        </div>
                        <span class="muted" title="Ethereum refuses a contract whose compiled code is too large. This is an estimate, without your own code.">{move || size.get().concat()}</span>
                    </Show>
                    <div class="segments ledgers" role="group" aria-label="Ledger">{Ledger::ALL.map(choice).collect_view()}</div>
                </div>
                <Show when=move || has_listing.get() fallback=excuse>
                    <div class="contract-notes">{with_listing(notes)}</div>
                    <pre node_ref=source class="source" tabindex="0" role="region" aria-label="Source" dir="ltr">
                        <code>{with_listing(|it| it.passages.iter().map(passage).collect_view().into_any())}</code>
                    </pre>
                </Show>
            </div>
        </PaneFrame>
    }
}

fn notes(listing: &Listing) -> AnyView {
    let findings = listing.findings.iter().take(20).map(|finding| {
        let class = if finding.is_error() {
            "note danger"
        } else {
            "note warning"
        };
        (
            class,
            format!(
                "{} {}",
                finding.message,
                finding.hint.as_deref().unwrap_or_default()
            ),
        )
    });
    let hooks = listing.required_hooks.first().map(|first| {
        let tasks = match listing.required_hooks.len() - 1 {
            0 => format!("“{first}” writes or decides"),
            more => format!("“{first}” and {more} more of the chain’s tasks write or decide"),
        };
        (
            "note accent",
            format!(
                "Before deploying, say in {} what {tasks}.",
                listing.hooks_file
            ),
        )
    });
    let note = |(class, text)| view! { <p class=class>{text}</p> };
    findings.chain(hooks).map(note).collect_view().into_any()
}

fn passage(passage: &Passage) -> AnyView {
    let (html, selection) = (passage.html.clone(), use_app().selection);
    let Some(element) = passage.element.clone() else {
        return view! { <span class="passage" inner_html=html /> }.into_any();
    };
    let is_lit = move || {
        let is_this = |other: &Element| *other == element;
        selection.elements.read().iter().any(is_this)
            || selection
                .generated
                .read()
                .as_ref()
                .is_some_and(|it| it.id == element.id())
    };
    view! { <span class="passage" class:lit=is_lit inner_html=html /> }.into_any()
}

/// Scrolls to the first passage of the selection, unless one is in sight.
fn reveal_selection(source: &HtmlElement) {
    let lit = crate::browser::select_all(source, ".lit");
    let mut tops = lit
        .iter()
        .map(|it| it.unchecked_ref::<HtmlElement>().offset_top());
    let in_sight = source.scroll_top()..source.scroll_top() + source.client_height() - 40;
    if !tops.clone().any(|top| in_sight.contains(&top))
        && let Some(first) = tops.next()
    {
        source.set_scroll_top(first - 6);
    }
}
