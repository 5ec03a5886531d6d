//! Files that the user picks, or drops on the window.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{DragEvent, FileList, HtmlInputElement};

use crate::state::{Request, use_app};
use crate::widgets::{Icon, icons};

const INPUT: &str = "file-input";

/// Shows the browser's dialog for opening a file.
pub(crate) fn choose_file() {
    if let Some(input) = document().get_element_by_id(INPUT) {
        input.unchecked_into::<HtmlInputElement>().click();
    }
}

#[component]
pub(crate) fn FileDrop() -> impl IntoView {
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
            open_first(event.data_transfer().and_then(|it| it.files()));
        }
    });
    let on_choice = |event| {
        let input = event_target::<HtmlInputElement>(&event);
        open_first(input.files());
        // Or choosing the same file again would go unnoticed.
        input.set_value("");
    };
    view! {
        <input id=INPUT type="file" accept=".bpmn,.xml,.bpmn2" hidden on:change=on_choice />
        <div class="drop-target" hidden=move || !is_over.get() on:dragleave=move |_| is_over.set(false)>
            <p class="row">
                <Icon icon=icons::FILE />
                "Drop a BPMN file to open it"
            </p>
        </div>
    }
}

fn open_first(files: Option<FileList>) {
    let Some((file, count)) = files.and_then(|files| Some((files.get(0)?, files.length()))) else {
        return;
    };
    if count > 1 {
        use_app().toasts.info(format!(
            "Files open one at a time. This is {}.",
            file.name()
        ));
    }
    use_app().request(Request::OpenFile(file));
}
