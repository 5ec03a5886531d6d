//! One row of the inspector: a title, text boxes, buttons and a note, any of which may be missing.

use leptos::prelude::*;

use super::text_box::text_box;
use crate::features::editor::choice::{Choice, buttons, rows};
use crate::features::editor::text::Text;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Field {
    title: String,
    look: Look,
    texts: Vec<Option<Text>>,
    choices: Vec<Choice>,
    note: String,
    /// Whether the note tells of a likely mistake.
    warns: bool,
    /// Whether it shares its line with another such row.
    is_half: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Look {
    #[default]
    Buttons,
    /// One button that shows a value, and opens the list of others.
    Select,
    /// The title of the rows that follow.
    Heading,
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
            Self::Heading => "property as-heading",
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

    pub(super) fn warning(self, note: &str) -> Self {
        Self {
            warns: true,
            ..self.note(note)
        }
    }

    pub(super) fn heading(title: &str) -> Self {
        Self::new(title, Look::Heading, Vec::new())
    }

    pub(super) fn half(self) -> Self {
        Self {
            is_half: true,
            ..self
        }
    }

    /// Toggles, with the sentence of the one that is on.
    pub(super) fn explained(title: &str, choices: Vec<Choice>) -> Self {
        let chosen = choices.iter().find(|it| it.is_on == Some(true));
        let note = chosen.map(|it| it.detail.clone()).unwrap_or_default();
        let short = |it: Choice| it.clone().tooltip(&it.detail).detail("");
        Self::new(
            title,
            Look::Thirds,
            choices.into_iter().map(short).collect(),
        )
        .note(&note)
    }

    /// Nothing, if there is nothing to choose.
    pub(super) fn if_any(self) -> Option<Self> {
        (!self.choices.is_empty()).then_some(self)
    }
}

pub(super) fn field(_: usize, field: Memo<Field>) -> AnyView {
    let title = move || field.read().title.clone();
    let class = move || {
        let field = field.read();
        let (half, warns) = (
            if field.is_half { " half" } else { "" },
            if field.warns { " warns" } else { "" },
        );
        format!("{}{half}{warns}", field.look.class())
    };
    view! {
        <div class=class role="group" aria-label=title>
            <span class="property-title" aria-hidden="true">{title}</span>
            <div class="property-texts">{rows(Signal::derive(move || field.read().texts.clone()), text_box)}</div>
            <div class="property-choices">{buttons(Signal::derive(move || field.read().choices.clone()))}</div>
            <p class="property-note">{move || field.read().note.clone()}</p>
        </div>
    }
    .into_any()
}
