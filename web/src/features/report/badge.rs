//! The badges of tasks and data objects, as controls.

use leptos::prelude::*;
use rustc_hash::FxHashMap;
use unbraid_model::{Edit, Exec, Storage};

use crate::state::use_app;

/// The keyword of each badge in the open model, by id. While the model has errors, the report is behind it.
pub(super) type Badges = Memo<FxHashMap<String, &'static str>>;

pub(super) fn badges() -> Badges {
    let model = use_app().document.model;
    Memo::new(move |_| {
        let model = model.read();
        let tasks = model
            .leaves()
            .map(|it| (it.id.to_string(), it.exec.keyword()));
        tasks
            .chain(
                model
                    .data
                    .iter()
                    .map(|it| (it.id.to_string(), it.storage.keyword())),
            )
            .collect()
    })
}

pub(super) fn apply(edits: &[Edit]) {
    if let Err(error) = use_app().document.dispatch(edits) {
        use_app().toasts.error(error.to_string());
    }
}

pub(super) fn of_task(id: &str, label: Signal<String>, badges: Badges) -> AnyView {
    select(id, label, badges, ("tracked", "Tracked"), |id, word| {
        let exec = Exec::from_keyword(word)?;
        Some(Edit::SetExec {
            tasks: vec![id.into()],
            exec,
        })
    })
}

pub(super) fn of_object(id: &str, label: Signal<String>, badges: Badges) -> AnyView {
    select(id, label, badges, ("digest", "Digest"), |id, word| {
        let storage = Storage::from_keyword(word)?;
        Some(Edit::SetStorage {
            object: id.into(),
            storage,
        })
    })
}

fn select(
    id: &str,
    label: Signal<String>,
    badges: Badges,
    between: (&'static str, &'static str),
    edit: fn(&str, &str) -> Option<Edit>,
) -> AnyView {
    let id = StoredValue::new(id.to_owned());
    let option = |(word, title): (&'static str, &'static str)| {
        let is_selected = move || badges.read().get(&*id.read_value()) == Some(&word);
        view! { <option value=word prop:selected=is_selected>{title}</option> }
    };
    let on_change =
        move |event| apply(edit(&id.get_value(), &event_target_value(&event)).as_slice());
    view! {
        <select class="input report-badge" aria-label=move || format!("Badge of {}", label.get()) on:change=on_change>
            {[("offChain", "Off-chain"), between, ("onChain", "On-chain")].map(option)}
        </select>
    }
    .into_any()
}
