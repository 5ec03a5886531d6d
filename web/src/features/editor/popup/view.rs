//! The box that shows a pop-up.

use leptos::html;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, ScrollIntoViewOptions, ScrollLogicalPosition};

use super::{Anchor, Opened, Popup};
use crate::browser;
use crate::features::editor::choice::{self, Choice};
use crate::features::editor::command::Command;
use crate::features::editor::picked::Picked;
use crate::features::editor::state::use_editor;
use crate::state::use_app;

pub(super) const WIDTH: f64 = 310.0;
/// Cuts a long list in mid-row, which shows that there is more.
const TALLEST: f64 = 452.0;
const MOST_SHOWN: usize = 100;

/// What the rows of an open pop-up share.
#[derive(Clone, Copy)]
struct List {
    active: RwSignal<usize>,
    choose: Callback<usize>,
}

#[component]
pub(in crate::features::editor) fn OpenPopup() -> impl IntoView {
    let opened = use_editor().popup;
    // Keyed, so that a pop-up which leads to another shares no state with it.
    view! {
        <For
            each=move || opened.get()
            key=|opened| std::mem::discriminant(&opened.popup)
            children=popup
        />
    }
}

fn popup(Opened { popup, anchor }: Opened) -> AnyView {
    let (app, editor) = (use_app(), use_editor());
    let picked = untrack(Picked::now);
    let (title, placeholder) = (popup.title(&picked.model), popup.placeholder());
    let no_match = popup.no_match();
    let all = untrack(|| popup.choices(&picked));
    let place = place(anchor, &all);
    // A finger would get an on-screen keyboard on top of the list.
    let wants_typing = !editor.is_touched.get_value() || popup == Popup::Find;

    let query = RwSignal::new(String::new());
    let current = all
        .iter()
        .take(MOST_SHOWN)
        .position(|it| it.is_on == Some(true));
    let active = RwSignal::new(current.unwrap_or(0));
    let shown = Memo::new(move |_| narrow(&popup, &all, query.read().trim()));
    let opener = StoredValue::new_local(
        document()
            .active_element()
            .filter(|it| it.tag_name() == "BUTTON"),
    );
    let close = move || {
        match opener.get_value().filter(|it| it.is_connected()) {
            Some(opener) => browser::focus(&opener),
            None => app.active_viewport().focus(),
        }
        editor.popup.set(None);
    };
    let choose = Callback::new(move |at: usize| {
        let command = shown
            .read_untracked()
            .get(at)
            .map(|choice| choice.command.clone());
        if let Some(command) = command {
            close();
            if matches!(command, Command::Select(_)) {
                app.active_viewport().focus();
            }
            command.run(Some(anchor));
        }
    });
    provide_context(List { active, choose });

    let (frame, input) = (NodeRef::<html::Div>::new(), NodeRef::<html::Input>::new());
    Effect::new(move || {
        if let (Some(frame), Some(input)) = (frame.get(), input.get()) {
            let target: &Element = if wants_typing { &input } else { &frame };
            browser::focus(target);
        }
    });
    let on_key = move |event: KeyboardEvent| {
        let count = shown.read_untracked().len().max(1);
        let at = active.get_untracked();
        match event.key().as_str() {
            "ArrowDown" => step(active, (at + 1) % count),
            "ArrowUp" => step(active, (at + count - 1) % count),
            "Enter" => choose.run(at),
            "Escape" | "Tab" => close(),
            _ => return,
        }
        event.prevent_default();
    };
    let is_empty = move || shown.read().is_empty();
    view! {
        <div node_ref=frame class="popup" role="dialog" tabindex="-1" aria-label=title.clone() style=place on:keydown=on_key>
            <p class="popup-title ellipsis">{title.clone()}</p>
            <input
                node_ref=input
                class="input"
                dir="auto"
                role="combobox"
                autocomplete="off"
                spellcheck="false"
                placeholder=placeholder
                aria-label=placeholder
                aria-controls="popup-list"
                aria-expanded=move || (!is_empty()).to_string()
                aria-activedescendant=move || (!is_empty()).then(|| option_id(active.get()))
                on:input=move |event| {
                    query.set(event_target_value(&event));
                    step(active, 0);
                }
            />
            <div id="popup-list" role="listbox" aria-label=title.clone() hidden=is_empty on:mousedown=|event| event.prevent_default()>
                {choice::rows(shown.into(), option)}
            </div>
            <p class="popup-nothing" hidden=move || !is_empty()>{no_match}</p>
        </div>
    }
    .into_any()
}

fn option(at: usize, choice: Memo<Choice>) -> AnyView {
    let List { active, choose } = expect_context();
    view! {
        <div
            id=option_id(at)
            class="choice"
            role="option"
            aria-selected=move || (active.get() == at).to_string()
            aria-checked=move || choice.read().is_on.map(|is_on| is_on.to_string())
            on:pointermove=move |_| active.set(at)
            on:click=move |_| choose.run(at)
        >
            {choice::content(choice)}
        </div>
    }
    .into_any()
}

fn option_id(at: usize) -> String {
    format!("popup-option-{at}")
}

fn step(active: RwSignal<usize>, to: usize) {
    active.set(to);
    if let Some(option) = document().get_element_by_id(&option_id(to)) {
        let options = ScrollIntoViewOptions::new();
        options.set_block(ScrollLogicalPosition::Nearest);
        option.scroll_into_view_with_scroll_into_view_options(&options);
    }
}

/// The choices that have every word of the query: those that it names, that it begins, and the rest.
fn narrow(popup: &Popup, all: &[Choice], query: &str) -> Vec<Choice> {
    let wanted = query.to_lowercase();
    let mut ranks: [Vec<&Choice>; 4] = Default::default();
    for choice in all {
        let label = choice.label.to_lowercase();
        let has_words = |text: &str| wanted.split_whitespace().all(|word| text.contains(word));
        let is_synonym = |word| choice.synonyms.split(' ').any(|it| it.starts_with(word));
        let is_known_as = |word| label.contains(word) || is_synonym(word);
        let rank = match label.strip_prefix(&wanted) {
            Some("") if !wanted.is_empty() => 0,
            Some(_) => 1,
            None if has_words(&label) => 2,
            None if matches!(popup, Popup::Move(_))
                && has_words(&format!("{label} {}", choice.detail.to_lowercase())) =>
            {
                3
            }
            None if wanted.split_whitespace().all(is_known_as) => 3,
            None => continue,
        };
        ranks[rank].push(choice);
    }
    let creation = popup.creation(query).filter(|_| ranks[0].is_empty());
    ranks
        .into_iter()
        .flatten()
        .take(MOST_SHOWN)
        .cloned()
        .chain(creation)
        .collect()
}

/// Below the anchor if the list fits there, else above it. Its top stays put as the list narrows.
fn place(anchor: Anchor, choices: &[Choice]) -> String {
    const MARGIN: f64 = 6.0;
    const HEAD: f64 = 104.0;
    let row = |choice: &Choice| 32.0 + 16.0 * choice.detail.len().div_ceil(42) as f64;
    let (window_width, window_height) = browser::window_size();
    let height = (HEAD + choices.iter().take(MOST_SHOWN).map(row).sum::<f64>()).min(TALLEST);
    let lowest = window_height - height - MARGIN;
    let top = match (anchor.bottom + MARGIN, anchor.top - MARGIN - height) {
        (below, above) if below > lowest && above > MARGIN => above,
        (below, _) => below,
    };
    let top = top.min(lowest).max(MARGIN);
    let left = anchor.left.min(window_width - WIDTH - MARGIN).max(MARGIN);
    let room = (window_height - top - MARGIN).min(TALLEST);
    format!("left:{left}px;top:{top}px;width:{WIDTH}px;max-height:{room}px")
}
