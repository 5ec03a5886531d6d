//! The notes of a diagram.

use serde::{Deserialize, Serialize};
use unbraid_model::Element;

use crate::{Key, Label, Point, Rect};

/// A remark beside an element, drawn as BPMN's text annotation.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// What it is about.
    pub subject: Element,
    /// Its position among the notes of its subject.
    pub index: usize,
    /// The part that it points at, and the line from that to the note. A note on the whole model,
    /// or on an object that is not drawn, has neither.
    pub association: Option<(Key, [Point; 2])>,
    /// Around its text.
    pub bounds: Rect,
    /// Its text, set flush left.
    pub label: Label,
}

impl Note {
    /// Names it from one layout to the next.
    pub fn key(&self) -> Key {
        Key::Note(self.subject.clone(), self.index)
    }

    /// The note together with its line.
    pub fn extent(&self) -> Rect {
        match self.association {
            Some((_, [from, to])) => self.bounds.union(Rect::spanning(from, to)),
            None => self.bounds,
        }
    }

    pub(crate) fn shift(&mut self, offset: Point) {
        self.bounds.shift(offset);
        self.label.bounds.shift(offset);
        for point in self.association.iter_mut().flat_map(|(_, line)| line) {
            *point = *point + offset;
        }
    }
}
