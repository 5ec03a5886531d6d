//! One row of the inspector: a title, text boxes, buttons and a note, any of which may be missing.

use std::time::Duration;

use leptos::prelude::*;
use web_sys::{Event, HtmlTextAreaElement, KeyboardEvent};

use crate::features::editor::actions::undo_or_redo;
use crate::features::editor::choice::{Choice, buttons, rows};
use crate::features::editor::text::Text;
use crate::state::use_app;

/// Prose is saved once its writer has paused for this long.
const PAUSE: Duration = Duration::from_secs(1);

#[derive(Clone, Default, PartialEq)]
pub(super) struct Field {
    title: String,
    look: Look,
    texts: Vec<Option<Text>>,
    choices: Vec<Choice>,
    note: String,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Look {
    #[default]
    Buttons,
    /// One button that shows a value, and opens the list of others.
    Select,
    /// One below the other, each with its sentence.
    Cards,
    /// Side by side.
    Toggles,
    /// Toggles in rows of three.
    Thirds,
    /// Each removes what it names. The last one adds.
    Chips,
    /// Each leads to what it names.
    Links,
    Swatches,
    /// Text boxes with small buttons beside them.
    Branch,
}

impl Look {
    fn class(self) -> &'static str {
        match self {
            Self::Buttons => "property as-buttons",
            Self::Select => "property as-select",
            Self::Cards => "property as-cards",
            Self::Toggles => "property as-toggles",
            Self::Thirds => "property as-toggles in-thirds",
            Self::Chips => "property as-chips",
            Self::Links => "property as-links",
            Self::Swatches => "property as-swatches",
            Self::Branch => "property as-branch",
        }
    }
}

impl Field {
    pub(super) fn new(title: &str, look: Look, choices: Vec<Choice>) -> Self {
        Self {
            title: title.to_owned(),
            look,
            choices,
            ..Self::default()
        }
    }

    pub(super) fn text(text: Text) -> Self {
        Self::new(&text.label(), Look::default(), Vec::new()).with_text(text)
    }

    pub(super) fn with_text(mut self, text: Text) -> Self {
        self.texts.push(Some(text));
        self
    }

    pub(super) fn note(self, note: &str) -> Self {
        Self {
            note: note.to_owned(),
            ..self
        }
    }

    /// Nothing, if there is nothing to choose.
    pub(super) fn if_any(self) -> Option<Self> {
        (!self.choices.is_empty()).then_some(self)
    }
}

pub(super) fn field(_: usize, field: Memo<Field>) -> AnyView {
    let title = move || field.read().title.clone();
    view! {
        <div class=move || field.read().look.class() role="group" aria-label=title>
            <span class="property-title" aria-hidden="true">{title}</span>
            <div class="property-texts">{rows(Signal::derive(move || field.read().texts.clone()), text_box)}</div>
            <div class="property-choices">{buttons(Signal::derive(move || field.read().choices.clone()))}</div>
            <p class="property-note">{move || field.read().note.clone()}</p>
        </div>
    }
    .into_any()
}

/// Commits on leaving and on Enter, so that a name is one step of the history. Prose takes Enter for
/// a line break, and is too much work to lose: it commits in pauses and on Escape.
fn text_box(_: usize, text: Memo<Option<Text>>) -> AnyView {
    let app = use_app();
    // With the text, so that the box is refilled for another element of the same name.
    let stored = Memo::new(move |_| {
        let text = text.get()?;
        Some((text.value(&app.document.model.read()), text))
    });
    let value = move || stored.get().map(|(value, _)| value).unwrap_or_default();
    let is_prose = move || matches!(*text.read(), Some(Text::Documentation(_)));
    // Prose as it stands in the box, until that is left.
    let typed = StoredValue::new(String::new());
    let restore =
        move |event: &Event| event_target::<HtmlTextAreaElement>(event).set_value(&untrack(value));
    let commit = move |event: &Event| {
        if let Some(text) = text.try_get_untracked().flatten() {
            typed.set_value(String::new());
            text.set(event_target_value(event));
            // The edit may have been refused, or have tidied what was typed.
            restore(event);
        }
    };
    // Saving trims a text, which must not take the space from before the next word.
    let shown = move || match (value(), typed.get_value()) {
        (value, typed) if typed.trim() == value => typed,
        (value, _) => value,
    };
    let on_input = move |event: Event| {
        let Some(prose) = text.get_untracked().filter(|_| untrack(is_prose)) else {
            return;
        };
        let written = event_target_value(&event);
        typed.set_value(written.clone());
        let input = event_target::<HtmlTextAreaElement>(&event);
        let save = move || {
            if input.is_connected()
                && input.value() == written
                && typed.try_get_value() == Some(written.clone())
            {
                prose.set(written);
            }
        };
        set_timeout(save, PAUSE);
    };
    let on_key = move |event: KeyboardEvent| match event.key().as_str() {
        _ if event.is_composing() => {}
        "Enter" if !event.shift_key() && !is_prose() => {
            event.prevent_default();
            commit(&event);
        }
        "Escape" => {
            if is_prose() {
                commit(&event);
            }
            restore(&event);
            app.editing.focus();
        }
        _ if event_target_value(&event).trim() == untrack(value) => undo_or_redo(&event),
        _ => {}
    };
    let placeholder = move || match text.get()? {
        Text::BranchName(..) => Some("Name"),
        Text::Outcome(..) => Some("Outcome"),
        _ => None,
    };
    view! {
        <textarea
            class="input"
            class:prose=is_prose
            rows="1"
            dir="auto"
            placeholder=placeholder
            title=placeholder
            aria-label=move || text.get().map(|text| text.label())
            prop:value=shown
            on:input=on_input
            on:change=move |event| commit(&event)
            on:keydown=on_key
        />
    }
    .into_any()
}
