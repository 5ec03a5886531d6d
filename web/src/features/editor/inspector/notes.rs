//! The notes of an element.

use unbraid_model::{Edit, Element, Global};

use super::field::{Field, Look};
use crate::features::editor::actions;
use crate::features::editor::choice::Choice;
use crate::features::editor::text::{Text, notes};
use crate::widgets::icons;

/// A box for each note, and a button for one more.
pub(super) fn fields(model: &Global, element: &Element) -> Vec<Field> {
    let note = |index: usize| {
        let text = Text::Note(element.clone(), index);
        let removal = Edit::SetNote {
            element: element.clone(),
            index,
            text: String::new(),
        };
        let remove = Choice::new(&format!("Remove note {}", index + 1), removal);
        Field::new(&text.label(), Look::Branch, vec![remove.icon(icons::TRASH)]).with_text(text)
    };
    let add = Field::new("", Look::Buttons, vec![actions::ADD_NOTE.choice().hint("")]);
    (0..notes(model, element).len())
        .map(note)
        .chain([add])
        .collect()
}
