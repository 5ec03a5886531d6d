//! Asks which of a file's processes to open.

use leptos::prelude::*;
use unbraid_bpmn::ProcessChoice;

use super::{Source, counted};
use crate::widgets::{Dialog, Icon, icons};

/// Beyond this many, the list is searched rather than read.
const MOST_SHOWN: usize = 50;

#[component]
pub(super) fn Picker(source: Source, on_close: Callback<()>) -> impl IntoView {
    let count = source.processes.len();
    let question = format!(
        "{} holds {count} processes. Each opens as a model of its own.",
        source.file_name
    );
    let query = RwSignal::new(String::new());
    let choices = move || {
        let query = query.read().to_lowercase();
        let matches = |it: &&ProcessChoice| {
            [&it.name, &it.id]
                .iter()
                .any(|it| it.to_lowercase().contains(&query))
        };
        let shown = source.processes.iter().filter(matches).take(MOST_SHOWN);
        shown
            .enumerate()
            .map(|(at, it)| choice(&source, it, at == 0))
            .collect_view()
    };
    let search = (count > MOST_SHOWN).then(|| {
        view! {
            <label class="field">
                <span>{format!("Search by name or id. The first {MOST_SHOWN} matches are listed.")}</span>
                <input class="input" type="search" autofocus on:input=move |event| query.set(event_target_value(&event)) />
            </label>
        }
    });
    view! {
        <Dialog title="Which process?" on_close>
            <p class="import-lead">{question}</p>
            {search}
            <ul class="choice-list">{choices}</ul>
        </Dialog>
    }
}

fn choice(source: &Source, process: &ProcessChoice, is_first: bool) -> AnyView {
    let mut source = source.clone();
    source.options.process = Some(process.id.clone());
    let open = move |_| super::read(source.clone());
    let name = if process.name.is_empty() {
        "Unnamed process"
    } else {
        &process.name
    };
    view! {
        <li>
            <button type="button" class="menu-item process-choice" autofocus=is_first on:click=open>
                <Icon icon=icons::FILE />
                <span>
                    <bdi class="ellipsis">{name.to_owned()}</bdi>
                    <code class="ellipsis muted">{process.id.clone()}</code>
                </span>
                <span class="menu-hint">{counted(process.tasks, "task", "tasks")}</span>
            </button>
        </li>
    }
    .into_any()
}
