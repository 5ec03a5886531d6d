//! Files that the user picks, or drops on the window.

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use web_sys::{DragEvent, File, FileList, HtmlInputElement};

use super::{backup, write_back};
use crate::browser::file_handle::{FileHandle, NoFile};
use crate::state::{Request, use_app};
use crate::widgets::{Icon, icons};

const INPUT: &str = "file-input";

/// Shows the browser's dialog for opening a file.
pub(crate) fn choose_file() {
    if !FileHandle::can_be_picked() {
        return choose_read_only();
    }
    spawn_local(async {
        match FileHandle::pick_to_open().await {
            Ok(handle) => match handle.file().await {
                Some(file) => open(file, Some(handle)),
                None => (use_app().toasts).error("The browser could not read the file."),
            },
            Err(NoFile::Cancelled) => {}
            Err(NoFile::Unavailable) => choose_read_only(),
        }
    });
}

fn choose_read_only() {
    if let Some(input) = document().get_element_by_id(INPUT) {
        input.unchecked_into::<HtmlInputElement>().click();
    }
}

#[component]
pub(super) fn FileDrop() -> impl IntoView {
    let is_over = RwSignal::new(false);
    let has_files = |event: &DragEvent| {
        event
            .data_transfer()
            .is_some_and(|it| it.types().includes(&"Files".into(), 0))
    };
    window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            is_over.set(true);
        }
    });
    window_event_listener(ev::drop, move |event| {
        if has_files(&event) {
            event.prevent_default();
            is_over.set(false);
            if let Some(data) = event.data_transfer()
                && let Some(file) = first(data.files())
            {
                let handle = FileHandle::of_drop(&data);
                spawn_local(async { open(file, handle.await) });
            }
        }
    });
    let on_choice = |event| {
        let input = event_target::<HtmlInputElement>(&event);
        if let Some(file) = first(input.files()) {
            open(file, None);
        }
        // Or choosing the same file again would go unnoticed.
        input.set_value("");
    };
    view! {
        <input id=INPUT type="file" accept=".bpmn,.xml,.bpmn2,.json" hidden on:change=on_choice />
        <div class="drop-target" hidden=move || !is_over.get() on:dragleave=move |_| is_over.set(false)>
            <p class="row">
                <Icon icon=icons::FILE />
                "Drop a BPMN file to open it"
            </p>
        </div>
    }
}

fn first(files: Option<FileList>) -> Option<File> {
    let (file, count) = files.and_then(|files| Some((files.get(0)?, files.length())))?;
    if count > 1 {
        use_app().toasts.info(format!(
            "Files open one at a time. This is {}.",
            file.name()
        ));
    }
    Some(file)
}

fn open(file: File, handle: Option<FileHandle>) {
    if backup::is_backup(&file) {
        return backup::open(&file);
    }
    let id = write_back::register(&file, handle);
    use_app().request(Request::OpenFile(file, id));
}
