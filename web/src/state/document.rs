//! The open model and its history.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_model::{Actor, Edit, EditError, Element, Finding, Global, History, check};
use unbraid_worker::Revision;

use super::Selection;

/// The open model. Read its signals, and change it through its methods only.
#[derive(Clone, Copy)]
pub(crate) struct Document {
    pub(crate) model: RwSignal<Arc<Global>>,
    pub(crate) findings: RwSignal<Arc<Vec<Finding>>>,
    pub(crate) revision: RwSignal<Revision>,
    /// Changes when another model is opened, and not on edits.
    pub(crate) opened: Memo<u32>,
    pub(crate) has_errors: Memo<bool>,
    pub(crate) can_undo: Memo<bool>,
    pub(crate) can_redo: Memo<bool>,
    history: RwSignal<History>,
    last_sound: StoredValue<Option<Arc<Global>>>,
    selection: Selection,
}

impl Document {
    pub(super) fn new(selection: Selection) -> Self {
        let history = History::new(Self::blank());
        let model = RwSignal::new(history.current().clone());
        let history = RwSignal::new(history);
        let findings = RwSignal::new(Arc::<Vec<Finding>>::default());
        let revision = RwSignal::new(Revision::default());
        Self {
            model,
            findings,
            revision,
            opened: Memo::new(move |_| revision.get().document),
            has_errors: Memo::new(move |_| findings.read().iter().any(Finding::is_error)),
            can_undo: Memo::new(move |_| history.read().can_undo()),
            can_redo: Memo::new(move |_| history.read().can_redo()),
            history,
            last_sound: StoredValue::new(None),
            selection,
        }
    }

    /// A model with nothing in it but one participant.
    pub(crate) fn blank() -> Global {
        Global::new("process", "Untitled", Actor::new("actor", "Participant", 0))
    }

    /// Applies edits as one step of the history, and returns what they created.
    pub(crate) fn dispatch(self, edits: &[Edit]) -> Result<Vec<Element>, EditError> {
        self.change(|history| history.apply(edits))
    }

    pub(crate) fn undo(self) {
        self.change(History::undo);
    }

    pub(crate) fn redo(self) {
        self.change(History::redo);
    }

    /// Puts another state of the same model in place, as a step that can be undone.
    pub(crate) fn replace(self, model: Global) {
        self.change(|history| history.replace(model));
    }

    /// Starts on another model. Go through `features::library`, which also keeps it.
    pub(crate) fn open(self, model: Global) {
        self.selection.clear();
        self.last_sound.set_value(None);
        self.revision.update(|revision| revision.document += 1);
        self.change(|history| *history = History::new(model));
    }

    /// While the model has errors, its latest state without any.
    pub(crate) fn fallback(self) -> Option<Arc<Global>> {
        self.last_sound
            .get_value()
            .filter(|_| self.has_errors.get_untracked())
    }

    fn change<T>(self, change: impl FnOnce(&mut History) -> T) -> T {
        let result = change(&mut self.history.write());
        self.publish();
        result
    }

    fn publish(self) {
        let model = self.history.read_untracked().current().clone();
        if Arc::ptr_eq(&model, &self.model.read_untracked()) {
            return;
        }
        let findings = check(&model);
        if !findings.iter().any(Finding::is_error) {
            self.last_sound.set_value(Some(model.clone()));
        }
        self.selection.keep_only_what_is_in(&model);
        self.findings.set(Arc::new(findings));
        self.model.set(model);
        self.revision.update(|revision| revision.change += 1);
    }
}
