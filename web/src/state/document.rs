//! The open model and its history.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::Note;
use unbraid_model::{Actor, Edit, EditError, Element, Finding, Global, History, apply_all, check};
use unbraid_page_logic::histories::Histories;
use unbraid_page_logic::naming::FIRST_ACTOR;
use unbraid_worker::Revision;
use unbraid_worker::identity::{UNTITLED, first_named, fresh_id};

use super::{Selection, Ties};
use crate::browser;

/// The open model. Read its signals, and change it through its methods only.
#[derive(Clone, Copy)]
pub(crate) struct Document {
    pub(crate) model: RwSignal<Arc<Global>>,
    /// Those of the checks, and then the warnings of stalls, which a worker adds later.
    pub(crate) findings: RwSignal<Arc<Vec<Finding>>>,
    pub(crate) ties: RwSignal<Ties>,
    /// Where the model may not do what its file did, if it was imported.
    pub(crate) import_warnings: RwSignal<Arc<[Note]>>,
    pub(crate) revision: RwSignal<Revision>,
    /// Changes when another model is opened, and not on edits.
    pub(crate) opened: Memo<u32>,
    pub(crate) has_errors: Memo<bool>,
    pub(crate) can_undo: Memo<bool>,
    pub(crate) can_redo: Memo<bool>,
    history: RwSignal<History>,
    /// Those of the models that were open before.
    histories: StoredValue<Histories>,
    last_sound: StoredValue<Option<Arc<Global>>>,
    /// How many of the findings are warnings of stalls.
    stalls: StoredValue<usize>,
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
            ties: RwSignal::default(),
            import_warnings: RwSignal::default(),
            revision,
            opened: Memo::new(move |_| revision.get().document),
            has_errors: Memo::new(move |_| findings.read().iter().any(Finding::is_error)),
            can_undo: Memo::new(move |_| history.read().can_undo()),
            can_redo: Memo::new(move |_| history.read().can_redo()),
            history,
            histories: StoredValue::default(),
            last_sound: StoredValue::new(None),
            stalls: StoredValue::new(0),
            selection,
        }
    }

    /// A model with nothing in it but one participant.
    pub(crate) fn blank() -> Global {
        let id = fresh_id(UNTITLED, browser::random());
        Global::new(id, UNTITLED, Actor::new(FIRST_ACTOR.0, FIRST_ACTOR.1, 0))
    }

    /// Applies edits as one step of the history, and returns what they created.
    pub(crate) fn dispatch(self, edits: &[Edit]) -> Result<Vec<Element>, EditError> {
        if let Some(named) = self.with_first_name(edits) {
            self.replace(named);
            return Ok(Vec::new());
        }
        self.change(|history| history.apply(edits))
    }

    /// A new model's first name also gives it its id, in the same step of the history.
    fn with_first_name(self, edits: &[Edit]) -> Option<Global> {
        let model = self.model.get_untracked();
        let process = Element::from(&model.id);
        if !matches!(edits, [Edit::Rename { element, .. }] if *element == process) {
            return None;
        }
        let mut named = apply_all(&model, edits).ok()?.model;
        named.id = first_named(&named)?;
        Some(named)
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

    /// Starts on another model. Only the library calls this, since it also stores the model.
    /// By the keys under which the `closed` and the `opened` model are stored, each keeps its history.
    pub(crate) fn open(
        self,
        model: Global,
        import_warnings: Vec<Note>,
        closed: Option<String>,
        opened: Option<&str>,
    ) {
        self.import_warnings.set(import_warnings.into());
        self.selection.clear();
        self.last_sound.set_value(None);
        self.set_stalls(&[]);
        self.revision.update(|revision| revision.document += 1);
        let mut histories = self.histories.write_value();
        if let Some(key) = closed {
            histories.close(key, self.history.get_untracked());
        }
        self.history.set(histories.open(opened, model));
        drop(histories);
        self.publish();
    }

    /// While the model has errors, its latest state without any.
    pub(crate) fn fallback(self) -> Option<Arc<Global>> {
        self.last_sound
            .get_value()
            .filter(|_| self.has_errors.get_untracked())
    }

    /// Replaces the warnings of stalls.
    pub(crate) fn set_stalls(self, stalls: &[Finding]) {
        let findings = self.findings.get_untracked();
        let (checks, old) = findings.split_at(findings.len() - self.stalls.get_value());
        if old != stalls {
            self.stalls.set_value(stalls.len());
            self.findings.set(Arc::new([checks, stalls].concat()));
        }
    }

    /// The warnings of stalls stay until a worker has the new ones, so that they do not flicker.
    /// Their fixes were for the model as it was.
    fn stalls_to_keep(self) -> Vec<Finding> {
        let findings = self.findings.get_untracked();
        let mut kept = findings[findings.len() - self.stalls.get_value()..].to_vec();
        kept.iter_mut().for_each(|it| it.fixes.clear());
        kept
    }

    fn change<T>(self, change: impl FnOnce(&mut History) -> T) -> T {
        let result = change(&mut self.history.write());
        if !Arc::ptr_eq(
            self.history.read_untracked().current(),
            &self.model.read_untracked(),
        ) {
            self.publish();
        }
        result
    }

    fn publish(self) {
        let model = self.history.read_untracked().current().clone();
        let (mut findings, ties) = (check(&model), Ties::of(&model));
        for finding in &mut findings {
            ties.show(&mut finding.elements);
        }
        if ties != *self.ties.read_untracked() {
            self.ties.set(ties);
        }
        let mut stalls = Vec::new();
        if !findings.iter().any(Finding::is_error) {
            self.last_sound.set_value(Some(model.clone()));
            stalls = self.stalls_to_keep();
        }
        self.stalls.set_value(stalls.len());
        findings.append(&mut stalls);
        self.selection.keep_only_what_is_in(&model);
        self.findings.set(Arc::new(findings));
        self.model.set(model);
        self.revision.update(|revision| revision.change += 1);
    }
}
