//! The models that the browser keeps, and every way to open one.

mod autosave;
mod backup;
mod files;
mod manager;
mod menus;
mod persistence;
mod share;
mod status;
mod storage;
mod write_back;

use leptos::prelude::*;
use unbraid_bpmn::Note;
use unbraid_model::Global;
use unbraid_worker::examples::{self, EXAMPLES};
use unbraid_worker::jobs::Unpack;
use unbraid_worker::stored::Unreadable;

pub(crate) use files::choose_file;
pub(crate) use menus::{ModelMenu, OpenMenu};
pub(crate) use status::{SaveStatus, StorageWarning};
pub(crate) use write_back::{link_to, save};

use crate::state::{Document, View, ask, use_app};
use autosave::use_autosave;

/// Opens what was open last, and starts saving.
pub(super) fn install() {
    let autosave = use_autosave();
    match autosave::last_open() {
        Some(key) if storage::is_key(&key) && storage::header(&key).is_some() => {
            if !open_stored(&key) {
                open_example(EXAMPLES[0].stem);
            }
        }
        last => {
            open_example(EXAMPLES[0].stem);
            if let Some(example) = EXAMPLES[1..]
                .iter()
                .find(|it| Some(it.stem) == last.as_deref())
            {
                open_example(example.stem);
            }
        }
    }
    autosave.install();
    persistence::install();
    share::install();
}

/// What the library puts on top of every view.
#[component]
pub(crate) fn Layers() -> impl IntoView {
    view! {
        <files::FileDrop />
        <manager::Manager />
        <write_back::ReplaceDialog />
    }
}

/// The open model, as it is now, has been downloaded.
pub(crate) fn note_download() {
    use_autosave().note_in_file();
}

/// Opens a model beside those that the browser keeps. It never replaces one of them.
pub(crate) fn open_new(model: Global, import_warnings: Vec<Note>) {
    if may_leave() {
        use_autosave().open_new(model, import_warnings);
    }
}

/// Opens a model with nothing in it: a stored one that is still blank, so that those do not pile up.
pub(crate) fn start_blank() {
    let blank = Document::blank();
    match storage::find_twin(&blank) {
        Some(key) => _ = open_stored(&key),
        None => open_new(blank, Vec::new()),
    }
    use_app().view.set(View::Model);
}

/// Opens the model that was saved last, or else the first example.
fn open_latest() {
    if !storage::list()
        .first()
        .is_some_and(|(key, _)| open_stored(key))
    {
        open_example(EXAMPLES[0].stem);
    }
}

fn open_example(stem: &'static str) {
    let open = move |model: Result<Global, String>| match model {
        Ok(model) if may_leave() => use_autosave().open_example(stem, model),
        Ok(_) => {}
        Err(reason) => use_app().toasts.error(reason),
    };
    match (stem == EXAMPLES[0].stem).then(examples::first).flatten() {
        Some(model) => open(Ok(model)),
        None => ask(Unpack::Example(stem.to_owned()), open),
    }
}

/// Returns whether it is open now. If it cannot be read, the user is told.
fn open_stored(key: &str) -> bool {
    let Some(opened) = may_leave().then(|| use_autosave().open_stored(key)) else {
        return false;
    };
    let reason = match opened {
        Ok(()) => return true,
        Err(Unreadable::Newer) => {
            "A later release of Unbraid saved this model. Reload the page while online to open it."
        }
        Err(Unreadable::Damaged) => {
            "This model is damaged in the browser’s storage, and cannot be opened."
        }
    };
    use_app().toasts.error(reason);
    false
}

/// Asks before a model is closed that could not be saved.
fn may_leave() -> bool {
    const QUESTION: &str = "The open model is not saved. Close it, and lose your changes?";
    !use_autosave().has_unsaved_work() || window().confirm_with_message(QUESTION).unwrap_or(false)
}
