//! The manual in a dialog. A link to `#help=PAGE/ANCHOR` opens it from anywhere in the page.

use leptos::prelude::*;
use leptos::{ev, html};
use unbraid_worker::jobs::{HELP_PREFIX, ShowManual};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, MouseEvent};

use crate::browser;
use crate::state::{feature_state, query};
use crate::widgets::{Dialog, IconButton, icons};

const FIRST_PAGE: &str = "page";

#[derive(Clone, PartialEq)]
struct Place {
    part: ShowManual,
    anchor: String,
    /// How far the reader has scrolled since.
    scrolled: Option<i32>,
}

#[derive(Clone, Copy, Default)]
struct Reader {
    is_open: RwSignal<bool>,
    /// The places visited. The last is on show.
    visited: RwSignal<Vec<Place>>,
}

fn reader() -> Reader {
    feature_state(Reader::default)
}

/// Opens the manual at `PAGE` or `PAGE/ANCHOR`.
pub(super) fn open(address: &str) {
    let (page, anchor) = address.split_once('/').unwrap_or((address, ""));
    visit(ShowManual::Page(page.to_owned()), anchor);
}

/// Opens the manual where it was closed.
pub(super) fn resume() {
    if reader().visited.read_untracked().is_empty() {
        open(FIRST_PAGE);
    }
    reader().is_open.set(true);
}

fn visit(part: ShowManual, anchor: &str) {
    let Reader { is_open, visited } = reader();
    visited.update(|visited| {
        // Each letter typed replaces the search before it.
        let is_search = |part: &ShowManual| matches!(part, ShowManual::Search(_));
        visited.pop_if(|last| is_search(&last.part) && is_search(&part));
        visited.push(Place {
            part,
            anchor: anchor.to_owned(),
            scrolled: None,
        });
    });
    is_open.set(true);
}

fn go_back() {
    reader().visited.update(|visited| {
        if visited.len() > 1 {
            visited.pop();
        }
    });
}

fn follow_link(event: &MouseEvent) -> Option<()> {
    let target = event.target()?.dyn_into::<Element>().ok()?;
    let address = target.closest("a").ok()??.get_attribute("href")?;
    let address = address.strip_prefix(HELP_PREFIX)?;
    // With these, the browser opens the address in another tab or window.
    if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
        event.prevent_default();
        open(address);
    }
    Some(())
}

#[component]
pub(crate) fn Manual() -> impl IntoView {
    window_event_listener(ev::click, |event| _ = follow_link(&event));
    if let Some(address) = location()
        .hash()
        .unwrap_or_default()
        .strip_prefix(HELP_PREFIX)
    {
        open(address);
        browser::drop_fragment();
    }
    let is_open = reader().is_open;
    let is_shown = Memo::new(move |_| is_open.get());
    move || is_shown.get().then(|| view! { <ManualDialog /> })
}

#[component]
fn ManualDialog() -> impl IntoView {
    let Reader { is_open, visited } = reader();
    let part = move || visited.read().last().map(|place| place.part.clone());
    let shown = query(part);
    let (contents, article) = (NodeRef::<html::Nav>::new(), NodeRef::<html::Article>::new());
    // The text must be in place before it can be scrolled, so one effect does both.
    Effect::new(move |_| {
        let (text, contents, article) = (shown.answer.get()?, contents.get()?, article.get()?);
        contents.set_inner_html(&text.contents);
        article.set_inner_html(&text.body);
        show_place(&article, &visited.read_untracked().last()?.clone());
        Some(())
    });
    let note_scrolling = move |event: Event| {
        let is_current = shown.pending.try_get_untracked() == Some(false);
        if let (true, Some(place)) = (is_current, visited.write_untracked().last_mut()) {
            place.scrolled = Some(event_target::<Element>(&event).scroll_top());
        }
    };
    let search = move |event: Event| match event_target_value(&event) {
        words if !words.trim().is_empty() => visit(ShowManual::Search(words), ""),
        _ if matches!(untrack(part), Some(ShowManual::Search(_))) => go_back(),
        _ => {}
    };
    view! {
        <Dialog title="Manual" on_close=move || is_open.set(false)>
            <div class="manual">
                <div class="manual-tools row">
                    <IconButton
                        icon=icons::CHEVRON_LEFT
                        label="Back"
                        class=""
                        disabled=Signal::derive(move || visited.read().len() < 2)
                        on_press=go_back
                    />
                    <input type="search" class="input spacer" placeholder="Search the manual" aria-label="Search the manual" on:input=search />
                </div>
                <nav node_ref=contents aria-label="Pages of the manual" />
                <p class="note danger" hidden=move || shown.failure.get().is_none()>
                    {move || shown.failure.get().map(|failure| failure.to_string())}
                </p>
                <article
                    node_ref=article
                    tabindex="0"
                    aria-label="Text"
                    aria-busy=move || shown.pending.get().to_string()
                    on:scroll=note_scrolling
                />
            </div>
        </Dialog>
    }
}

/// Scrolls to a place, and lets the keys go on from there, unless the reader is typing a search.
fn show_place(article: &Element, place: &Place) {
    let headings = browser::select_all(article, "[data-anchor]").into_iter();
    let mut headings =
        headings.filter(|it| it.get_attribute("data-anchor").as_ref() == Some(&place.anchor));
    let heading = headings.next();
    if !matches!(
        document().query_selector(".manual input:focus"),
        Ok(Some(_))
    ) {
        browser::focus(heading.as_ref().unwrap_or(article));
    }
    match (place.scrolled, heading) {
        (None, Some(heading)) => heading.scroll_into_view(),
        (scrolled, _) => article.set_scroll_top(scrolled.unwrap_or(0)),
    }
}
