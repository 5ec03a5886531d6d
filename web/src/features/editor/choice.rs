//! A command with a label, and the one view that all the editor's buttons share.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, MouseEvent};

use super::command::Command;
use super::gestures::{Dragged, press};
use super::glyphs::Glyph;
use super::popup::Anchor;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Choice {
    pub(super) label: String,
    /// A second line.
    pub(super) detail: String,
    /// Muted text at the far end, such as a shortcut.
    pub(super) hint: String,
    pub(super) tooltip: String,
    /// Further words by which a search finds it, in lower case.
    pub(super) synonyms: &'static str,
    pub(super) glyph: Glyph,
    /// Set where the choice is a state, rather than a deed.
    pub(super) is_on: Option<bool>,
    /// Disabled if this is nothing.
    pub(super) command: Command,
    /// What dragging it carries.
    pub(super) dragged: Option<Dragged>,
}

impl Choice {
    pub(super) fn new(label: &str, command: impl Into<Command>) -> Self {
        Self::default().labelled(label).does(command.into())
    }

    pub(super) fn labelled(self, label: &str) -> Self {
        Self {
            label: label.to_owned(),
            ..self
        }
    }

    pub(super) fn does(self, command: Command) -> Self {
        Self { command, ..self }
    }

    pub(super) fn detail(self, detail: &str) -> Self {
        Self {
            detail: detail.to_owned(),
            ..self
        }
    }

    pub(super) fn hint(self, hint: &str) -> Self {
        Self {
            hint: hint.to_owned(),
            ..self
        }
    }

    pub(super) fn tooltip(self, tooltip: &str) -> Self {
        Self {
            tooltip: tooltip.to_owned(),
            ..self
        }
    }

    pub(super) fn synonyms(self, synonyms: &'static str) -> Self {
        Self { synonyms, ..self }
    }

    pub(super) fn glyph(self, glyph: Glyph) -> Self {
        Self { glyph, ..self }
    }

    pub(super) fn icon(self, path: &'static str) -> Self {
        self.glyph(Glyph::Icon(path))
    }

    pub(super) fn on(self, is_on: bool) -> Self {
        Self {
            is_on: Some(is_on),
            ..self
        }
    }

    pub(super) fn carries(self, dragged: Dragged) -> Self {
        Self {
            dragged: Some(dragged),
            ..self
        }
    }
}

/// A view for each position of a list. Each is updated in place, so it keeps the focus when an
/// edit changes what it shows.
pub(super) fn rows<T>(list: Signal<Vec<T>>, show: fn(usize, Memo<T>) -> AnyView) -> AnyView
where
    T: Clone + Default + PartialEq + Send + Sync + 'static,
{
    let row = move |at| {
        show(
            at,
            Memo::new(move |_| list.read().get(at).cloned().unwrap_or_default()),
        )
    };
    positions(Memo::new(move |_| list.read().len()), Callback::new(row))
}

fn positions(count: Memo<usize>, row: Callback<usize, AnyView>) -> AnyView {
    view! { <For each=move || 0..count.get() key=|at| *at children=move |at| row.run(at) /> }
        .into_any()
}

/// The style sheet decides, by the class of their parent, which parts of them show.
pub(super) fn buttons(choices: Signal<Vec<Choice>>) -> AnyView {
    rows(choices, |_, choice| button(choice))
}

pub(super) fn button(choice: Memo<Choice>) -> AnyView {
    let on_click = move |event: MouseEvent| {
        let anchor = event
            .current_target()
            .map(|it| Anchor::of(it.unchecked_ref::<Element>()));
        choice.get_untracked().command.run(anchor);
    };
    view! {
        <button
            type="button"
            class="choice"
            class:draggable=move || choice.read().dragged.is_some()
            title=read(choice, |it| if it.tooltip.is_empty() { &it.label } else { &it.tooltip })
            aria-pressed=move || choice.read().is_on.map(|is_on| is_on.to_string())
            disabled=move || choice.read().command == Command::Nothing
            on:pointerdown=move |event| press(&event, choice.get_untracked().dragged, None)
            on:click=on_click
        >
            {content(choice)}
        </button>
    }
    .into_any()
}

pub(super) fn content(choice: Memo<Choice>) -> AnyView {
    let glyph = Memo::new(move |_| choice.read().glyph.markup());
    view! {
        <span class="choice-glyph" aria-hidden="true" inner_html=move || glyph.get() />
        <span class="choice-label" dir="auto">{read(choice, |it| &it.label)}</span>
        <span class="choice-hint">{read(choice, |it| &it.hint)}</span>
        <span class="choice-detail">{read(choice, |it| &it.detail)}</span>
    }
    .into_any()
}

fn read(choice: Memo<Choice>, part: fn(&Choice) -> &String) -> Signal<String> {
    Signal::derive(move || part(&choice.read()).clone())
}
