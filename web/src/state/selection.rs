//! What is selected. There is one selection, and every canvas shows it.

use leptos::prelude::*;
use unbraid_model::{Element, Global, Origin};

/// A task or data object that a rule added.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Generated {
    pub(crate) id: String,
    /// A copy of a data object has none.
    pub(crate) origin: Option<Origin>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Selection {
    /// Elements of the global model, the one chosen last at the end.
    pub(crate) elements: RwSignal<Vec<Element>>,
    /// Set while an element of a derived model is selected that the global model lacks.
    pub(crate) generated: RwSignal<Option<Generated>>,
}

impl Selection {
    pub(crate) fn set(self, elements: Vec<Element>) {
        self.elements.set(elements);
        self.generated.set(None);
    }

    pub(crate) fn clear(self) {
        self.set(Vec::new());
    }

    /// Untracked.
    pub(crate) fn is_empty(self) -> bool {
        self.elements.read_untracked().is_empty() && self.generated.read_untracked().is_none()
    }

    /// Adds an element, or makes it the last one.
    pub(crate) fn add(self, element: Element) {
        let mut elements = self.elements.get_untracked();
        elements.retain(|other| *other != element);
        elements.push(element);
        self.set(elements);
    }

    pub(crate) fn toggle(self, element: Element) {
        let mut elements = self.elements.get_untracked();
        match elements.iter().position(|other| *other == element) {
            Some(at) => _ = elements.remove(at),
            None => elements.push(element),
        }
        self.set(elements);
    }

    pub(super) fn keep_only_what_is_in(self, model: &Global) {
        if self.generated.read_untracked().is_some() {
            self.generated.set(None);
        }
        if self.elements.read_untracked().is_empty() {
            return;
        }
        let ids = model.id_pool();
        self.elements.maybe_update(|elements| {
            let before = elements.len();
            elements.retain(|element| match element {
                Element::Actor(id) => model.actors.iter().any(|actor| actor.id == *id),
                other => ids.contains(other.id()),
            });
            elements.len() != before
        });
    }
}
