//! Edited files, which stand in for generated models in the verdict and in Play.

use leptos::prelude::*;
use unbraid_bpmn::MAX_FILE_BYTES;
use unbraid_worker::jobs::{EditedFile, ReadEdited};
use web_sys::{File, HtmlInputElement};

use crate::browser;
use crate::state::{ask, use_app};
use crate::widgets::{Icon, IconButton, icons};

/// Forgets the files when another model is opened.
pub(crate) fn install() {
    let (edited, opened) = (use_app().edited_files, use_app().document.opened);
    Effect::new(move || {
        opened.track();
        edited.maybe_update(|files| !std::mem::take(files).is_empty());
    });
}

#[component]
pub(super) fn EditedFiles() -> impl IntoView {
    let (edited, model) = (use_app().edited_files, use_app().document.model);
    let input = NodeRef::<leptos::html::Input>::new();
    let refusals = RwSignal::new(Vec::<String>::new());
    let on_choice = move |event| {
        let input = event_target::<HtmlInputElement>(&event);
        refusals.set(Vec::new());
        if let Some(files) = input.files() {
            (0..files.length())
                .filter_map(|at| files.get(at))
                .for_each(|file| add(&file, refusals));
        }
        // Or choosing the same file again, once it is mended, would go unnoticed.
        input.set_value("");
    };
    let row = move |file: &EditedFile| {
        let owner = file.owner.clone();
        let stands_for = match owner.is_chain() {
            true => "the on-chain model".to_owned(),
            false => format!("the model of {}", model.read().actor_name(&owner)),
        };
        view! {
            <li class="row">
                <Icon icon=icons::FILE />
                <span class="ellipsis" dir="auto">{file.name.clone()}</span>
                <span class="muted ellipsis spacer">"in place of " {stands_for}</span>
                <IconButton
                    icon=icons::CLOSE
                    label=format!("Remove {}", file.name)
                    class="quiet small"
                    on_press=move || edited.update(|files| files.retain(|it| it.owner != owner))
                />
            </li>
        }
    };
    let refusal = |why: String| view! { <p class="note danger" role="alert">{why}</p> };
    view! {
        <section class="verdict-edited stack">
            <h3 class="section-title">"Edited files"</h3>
            <p class="muted">
                "Has an organisation changed its local model? Choose the file to see whether it still fits. Private tasks and gateways are allowed."
            </p>
            <ul hidden=move || edited.read().is_empty()>{move || edited.read().iter().map(row).collect_view()}</ul>
            {move || refusals.get().into_iter().map(refusal).collect_view()}
            <div class="row">
                <button type="button" class="button" on:click=move |_| input.get().iter().for_each(|it| it.click())>
                    <Icon icon=icons::FOLDER />
                    "Check edited files…"
                </button>
            </div>
            <input node_ref=input id="edited-input" type="file" accept=".bpmn,.xml,.bpmn2" multiple hidden on:change=on_choice />
        </section>
    }
}

fn add(file: &File, refusals: RwSignal<Vec<String>>) {
    let refuse = move |why: String| {
        if refusals.try_update(|all| all.push(why.clone())).is_none() {
            use_app().toasts.error(why);
        }
    };
    let name = file.name();
    if file.size() > MAX_FILE_BYTES as f64 {
        return refuse(format!(
            "{name} is larger than the limit of {} MiB.",
            MAX_FILE_BYTES >> 20
        ));
    }
    browser::read_bytes(file, move |bytes| {
        let Some(bytes) = bytes else {
            return refuse(format!("The browser could not read {name}."));
        };
        ask(ReadEdited { name, bytes }, move |answer| match answer {
            Err(why) => refuse(why),
            Ok(file) => use_app().edited_files.update(|files| {
                files.retain(|it| it.owner != file.owner);
                files.push(file);
            }),
        });
    });
}
