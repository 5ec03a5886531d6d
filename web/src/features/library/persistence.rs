//! Asks the browser not to delete the stored models by itself.

use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::dynamic::{call, get};
use crate::state::feature_state;

#[derive(Clone, Copy, Default)]
struct Persistence {
    is_granted: RwSignal<bool>,
    was_requested: StoredValue<bool>,
}

fn persistence() -> Persistence {
    feature_state(Persistence::default)
}

/// Tracked.
pub(super) fn is_granted() -> bool {
    persistence().is_granted.get()
}

/// Finds out what the browser has promised on an earlier visit.
pub(super) fn install() {
    note_answer("persisted");
}

/// Firefox puts the question to the user, so it waits until there is work to keep, and comes once.
pub(super) fn request() {
    if !std::mem::replace(&mut *persistence().was_requested.write_value(), true) {
        note_answer("persist");
    }
}

fn note_answer(method: &str) {
    let answer = call(&get(&window().navigator(), "storage"), method, &[]);
    let is_granted = persistence().is_granted;
    spawn_local(async move {
        if answer.await.is_ok_and(|it| it.is_truthy()) {
            is_granted.set(true);
        }
    });
}
