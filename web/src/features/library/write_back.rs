//! Save: into the file that the model came from if the browser allows that, or else as a download.

use leptos::prelude::*;
use leptos::task::spawn_local;
use unbraid_page_logic::file_names;
use unbraid_targets::Target;
use unbraid_worker::jobs::{ExportModel, ModelId};
use web_sys::File;

use super::autosave::use_autosave;
use crate::browser::file_handle::{FileHandle, NoFile};
use crate::state::{FileId, Request, ask, feature_state, use_app};
use crate::widgets::Dialog;

/// A file on the user's disk, as the page last read or wrote it.
#[derive(Clone)]
struct DiskFile {
    handle: FileHandle,
    name: String,
    modified: f64,
}

/// The file that a stored model is saved to.
#[derive(Clone)]
struct Link {
    key: String,
    file: DiskFile,
    /// Whether the file has more than its model, as another tool's does.
    is_original: bool,
}

/// Why the user must agree before a file is replaced.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    Original,
    ChangedOnDisk,
}

#[derive(Clone, Copy)]
struct Files {
    /// By their [`FileId`].
    opened: StoredValue<Vec<Option<DiskFile>>, LocalStorage>,
    links: StoredValue<Vec<Link>, LocalStorage>,
    question: RwSignal<Option<Question>>,
}

fn files() -> Files {
    feature_state(|| Files {
        opened: StoredValue::new_local(Vec::new()),
        links: StoredValue::new_local(Vec::new()),
        question: RwSignal::default(),
    })
}

impl DiskFile {
    fn new(handle: FileHandle, file: &File) -> Self {
        Self {
            handle,
            name: file.name(),
            modified: file.last_modified(),
        }
    }
}

/// Notes a file that is about to be read.
pub(super) fn register(file: &File, handle: Option<FileHandle>) -> FileId {
    let mut opened = files().opened.write_value();
    opened.push(handle.map(|handle| DiskFile::new(handle, file)));
    FileId(opened.len() - 1)
}

/// The open model has just been read from this file.
pub(crate) fn link_to(file: FileId, is_original: bool) {
    if !is_original {
        use_autosave().note_in_file();
    }
    let file = files().opened.read_value().get(file.0).cloned().flatten();
    match (use_app().stored_key.get_untracked(), file) {
        (Some(key), Some(file)) => remember(Link {
            key,
            file,
            is_original,
        }),
        // An equal model may have come from another file before.
        (Some(key), None) => files().links.write_value().retain(|link| link.key != key),
        (None, _) => {}
    }
}

fn remember(link: Link) {
    let mut links = files().links.write_value();
    links.retain(|other| other.key != link.key);
    links.push(link);
}

fn current_link() -> Option<Link> {
    let key = use_app().stored_key.get_untracked()?;
    let links = files().links.read_value();
    links.iter().find(|link| link.key == key).cloned()
}

/// What Save is called for the open model.
pub(super) fn label() -> String {
    match current_link().filter(|link| !link.is_original) {
        Some(link) => format!("Save to {}", link.file.name),
        None => "Save as a file".to_owned(),
    }
}

pub(crate) fn save() {
    match current_link() {
        None => use_app().request(Request::DownloadModel),
        Some(link) if link.is_original => files().question.set(Some(Question::Original)),
        Some(link) => write(link, false),
    }
}

fn save_as_new_file(beside: Link) {
    let stem = file_names::stem(use_app().document.model.read_untracked().label());
    let taken = [beside.file.name.to_lowercase()];
    let name = file_names::other_than(&format!("{stem}.bpmn"), &taken);
    spawn_local(async move {
        match FileHandle::pick_to_save(&name).await {
            Ok(handle) => {
                let file = DiskFile {
                    handle,
                    name,
                    modified: 0.0,
                };
                write(Link { file, ..beside }, true);
            }
            Err(NoFile::Cancelled) => {}
            Err(NoFile::Unavailable) => use_app().request(Request::DownloadModel),
        }
    });
}

/// Unless `is_agreed`, a file that has changed since the page knew it is left alone.
fn write(link: Link, is_agreed: bool) {
    let (app, may_write) = (use_app(), link.file.handle.may_write());
    let asked_of = app.document.revision.get_untracked();
    let job = ExportModel {
        model: ModelId::Global,
        target: Target::Bpmn,
    };
    ask(job, move |contents| {
        let Link { key, file, .. } = link;
        let fail = move |name: &str| {
            let advice = "The model is still in this browser, and Export downloads it.";
            app.toasts
                .error(format!("{name} could not be written. {advice}"));
        };
        // A worker that was busy may have written out a model that the user has opened since.
        let is_same_model = app.document.opened.get_untracked() == asked_of.document
            && app.stored_key.get_untracked().as_ref() == Some(&key);
        let (Ok(contents), true) = (contents, is_same_model) else {
            return fail(&file.name);
        };
        spawn_local(async move {
            if !may_write.await {
                return fail(&file.name);
            }
            let on_disk = file.handle.file().await;
            if !is_agreed && on_disk.is_some_and(|it| it.last_modified() != file.modified) {
                if app.document.opened.get_untracked() == asked_of.document {
                    return files().question.set(Some(Question::ChangedOnDisk));
                }
                return fail(&file.name);
            }
            let Some(written) = file.handle.write(&contents).await else {
                return fail(&file.name);
            };
            let file = DiskFile::new(file.handle, &written);
            app.toasts.info(format!("Saved to {}.", file.name));
            remember(Link {
                key,
                file,
                is_original: false,
            });
            if app.document.revision.get_untracked() == asked_of {
                use_autosave().note_in_file();
            }
        });
    });
}

#[component]
pub(super) fn ReplaceDialog() -> impl IntoView {
    let question = files().question;
    let answer = move |act: fn(Link)| {
        question.set(None);
        _ = current_link().map(act);
    };
    move || {
        let reason = match question.get()? {
            Question::Original => {
                "Your model was converted from this file. Replacing it loses the original diagram, and whatever the import rewrote or left out."
            }
            Question::ChangedOnDisk => {
                "The file has changed since this page read or wrote it. Replacing it loses those changes."
            }
        };
        let title = format!("Replace {}?", current_link()?.file.name);
        Some(view! {
            <Dialog title on_close=move || question.set(None)>
                <p>{reason}</p>
                <div class="dialog-actions">
                    <button type="button" class="button danger" on:click=move |_| answer(|link| write(link, true))>"Replace the file"</button>
                    <button type="button" class="button primary" autofocus on:click=move |_| answer(save_as_new_file)>"Save as a new file…"</button>
                </div>
            </Dialog>
        })
    }
}
