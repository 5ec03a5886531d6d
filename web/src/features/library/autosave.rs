//! Saves the open model on every edit, and keeps tabs that share it in step.
//!
//! Each saved state names the state that it replaced. A tab follows a state that continues its own.
//! If two tabs edit at once, the one whose state was replaced carries on in a copy.

use std::sync::Arc;

use leptos::ev;
use leptos::prelude::*;
use unbraid_bpmn::Note;
use unbraid_model::{Global, NodeId};
use unbraid_worker::identity::fresh_id;
use unbraid_worker::stored::{self, Unreadable};
use web_sys::StorageEvent;

use super::persistence;
use super::storage::{self, Refusal};
use crate::browser;
use crate::state::{feature_state, use_app};

const LAST_OPEN: &str = "unbraid.open";

/// Where the open model is stored.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) key: String,
    pub(super) stamp: u32,
    /// Whether this tab wrote that state.
    is_own: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Autosave {
    /// An example has none until it is edited.
    pub(super) place: RwSignal<Option<Place>>,
    pub(super) refusal: RwSignal<Option<Refusal>>,
    /// Fires when any stored model changes.
    pub(super) storage_changed: Trigger,
    /// The state that needs no saving.
    settled: StoredValue<Option<Arc<Global>>>,
}

pub(super) fn use_autosave() -> Autosave {
    feature_state(Autosave::default)
}

/// The key or example that this tab had open, else the one opened last in any tab.
pub(super) fn last_open() -> Option<String> {
    let of_tab = || window().session_storage().ok()??.get_item(LAST_OPEN).ok()?;
    of_tab().or_else(|| browser::storage()?.get_item(LAST_OPEN).ok()?)
}

fn remember_open(name: &str) {
    for storage in [
        window().session_storage().ok().flatten(),
        browser::storage(),
    ] {
        _ = storage.map(|storage| storage.set_item(LAST_OPEN, name));
    }
}

impl Autosave {
    pub(super) fn install(self) {
        let model = use_app().document.model;
        Effect::new(move || {
            model.track();
            untrack(|| self.save());
        });
        window_event_listener(ev::storage, move |event| self.on_storage_event(&event));
        window_event_listener(ev::beforeunload, move |event| {
            // Leaving a text box commits what was typed in it.
            use_app().active_viewport().focus();
            self.save();
            if self.has_unsaved_work() {
                event.prevent_default();
            }
        });
    }

    pub(super) fn has_unsaved_work(self) -> bool {
        self.refusal.get_untracked().is_some() && !self.is_settled()
    }

    /// Opens a model that is stored from now on, unless an equal one is already.
    pub(super) fn open_new(self, model: Global, import_warnings: Vec<Note>) {
        if storage::find(&model).is_none_or(|key| self.open_stored(&key).is_err()) {
            self.switch(model, import_warnings, None);
        } else if import_warnings.is_empty() {
            return;
        } else {
            (use_app().document.import_warnings).set(import_warnings.into());
        }
        self.settled.set_value(None);
        self.save();
    }

    /// Opens an example, which is stored once it is edited.
    pub(super) fn open_example(self, stem: &str, model: Global) {
        self.switch(model, Vec::new(), None);
        remember_open(stem);
    }

    pub(super) fn open_stored(self, key: &str) -> Result<(), Unreadable> {
        let (header, model) = storage::read(key).unwrap_or(Err(Unreadable::Damaged))?;
        self.switch(
            model,
            storage::import_warnings(key),
            Some(Place {
                key: key.to_owned(),
                stamp: header.stamp,
                is_own: false,
            }),
        );
        remember_open(key);
        Ok(())
    }

    /// Carries on in a copy, which an engine takes for another process.
    pub(super) fn make_copy(self) {
        let model = use_app().document.model.get_untracked();
        self.fork("copy", fresh_id(model.label(), browser::random()));
    }

    /// Carries on in a copy of the open model. The stored one stays as it is.
    fn fork(self, suffix: &str, id: NodeId) {
        let document = use_app().document;
        let mut copy = Global::clone(&document.model.get_untracked());
        copy.name = format!("{} ({suffix})", copy.label());
        copy.id = id;
        self.set_place(None);
        document.replace(copy);
        self.save();
    }

    /// Takes the open model to be safe, since the user has downloaded it or given it up.
    pub(super) fn settle(self) {
        self.settled
            .set_value(Some(use_app().document.model.get_untracked()));
    }

    /// Saves the open model, if it has changed.
    pub(super) fn save(self) {
        if self.is_settled() {
            return;
        }
        let place = self.place.get_untracked();
        let stored = place.as_ref().and_then(|place| storage::header(&place.key));
        if stored
            .zip(place.as_ref())
            .is_some_and(|(stored, place)| stored.stamp != place.stamp)
        {
            return self.fork_on_conflict();
        }
        let parent = place.as_ref().map(|place| place.stamp);
        let key = place.map_or_else(storage::fresh_key, |place| place.key);
        let document = use_app().document;
        let (model, warnings) = (
            document.model.get_untracked(),
            document.import_warnings.get_untracked(),
        );
        let written = storage::write(&key, &model, &warnings, parent, js_sys::Date::now() as u64);
        self.refusal.set(written.err());
        if let Ok(stamp) = written {
            persistence::request();
            remember_open(&key);
            self.set_place(Some(Place {
                key,
                stamp,
                is_own: true,
            }));
            self.settle();
            self.storage_changed.notify();
        }
    }

    /// The open model, as it is now, is in a file too. So it is safe even if it could not be stored.
    pub(super) fn note_in_file(self) {
        self.save();
        if let (Some(place), None) = (self.place.get_untracked(), self.refusal.get_untracked()) {
            storage::mark_in_file(&place.key, place.stamp);
        }
        self.settle();
        self.storage_changed.notify();
    }

    fn set_place(self, place: Option<Place>) {
        let key = place.as_ref().map(|place| place.key.clone());
        use_app().stored_key.set(key);
        self.place.set(place);
    }

    fn is_settled(self) -> bool {
        let model = use_app().document.model.get_untracked();
        self.settled
            .read_value()
            .as_ref()
            .is_some_and(|settled| Arc::ptr_eq(settled, &model))
    }

    fn switch(self, model: Global, import_warnings: Vec<Note>, place: Option<Place>) {
        let closed = self.place.get_untracked().map(|it| it.key);
        let opened = place.as_ref().map(|it| it.key.as_str());
        use_app()
            .document
            .open(model, import_warnings, closed, opened);
        self.set_place(place);
        self.refusal.set(None);
        self.settle();
    }

    fn fork_on_conflict(self) {
        let id = use_app().document.model.read_untracked().id.clone();
        self.fork("conflicting copy", id);
        let message = "Another tab changed this model at the same time. Both versions are kept, and this tab goes on in a copy.";
        use_app().toasts.error(message);
    }

    /// Another tab has changed the storage.
    fn on_storage_event(self, event: &StorageEvent) {
        self.storage_changed.notify();
        let is_concerned = |place: &Place| event.key().is_none_or(|key| key == place.key);
        let Some(place) = self.place.get_untracked().filter(is_concerned) else {
            return;
        };
        let Some(text) = event.new_value() else {
            self.set_place(None);
            let message = "This model was deleted in another tab. Edit it to keep it.";
            return use_app().toasts.error(message);
        };
        // This tab's state may have replaced the other's since. Then it is for that tab to yield.
        if storage::header(&place.key).is_some_and(|stored| stored.stamp == place.stamp) {
            return;
        }
        let Ok((header, model)) = stored::decode(&text) else {
            return;
        };
        if !self.is_settled() || (place.is_own && header.parent != Some(place.stamp)) {
            return self.fork_on_conflict();
        }
        let document = use_app().document;
        (document.import_warnings).set(stored::import_warnings(&text).into());
        document.replace(model);
        self.set_place(Some(Place {
            stamp: header.stamp,
            is_own: false,
            ..place
        }));
        self.settle();
    }
}
