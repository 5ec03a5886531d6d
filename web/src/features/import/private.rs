//! Opens a private part, to be read.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::Original;
use unbraid_model::{Element, NodeId, TaskKind};
use unbraid_worker::jobs::DrawPrivatePart;

use super::original::OriginalDiagram;
use super::{Step, importer};
use crate::state::use_app;
use crate::state::{Viewport, ask};
use crate::widgets::{Dialog, Icon, icons};

/// A button, while a private part is selected.
#[component]
pub(super) fn OpenPrivatePart() -> impl IntoView {
    let app = use_app();
    let part = Memo::new(move |_| {
        let Some(Element::Node(id)) = app.selection.elements.read().last().cloned() else {
            return None;
        };
        let model = app.document.model.get();
        let task = model.leaves().find(|it| it.id == id)?;
        let actor = model.actor_name(&task.actor).to_owned();
        (task.kind == TaskKind::Private).then(|| (id, task.label().to_owned(), actor))
    });
    move || {
        part.get().map(|(id, name, actor)| {
            view! {
                <button type="button" class="button small" on:click=move |_| open(id.clone(), name.clone(), actor.clone())>
                    <Icon icon=icons::MAXIMISE />
                    "Open the private part"
                </button>
            }
        })
    }
}

fn open(id: NodeId, name: String, actor: String) {
    ask(DrawPrivatePart(id), move |original| match original {
        Some(original) => importer().show(Step::Reading {
            name,
            actor,
            original: Arc::new(original),
        }),
        None => {
            let message = "This private part is empty, or too large to draw.";
            use_app().toasts.error(message);
        }
    });
}

#[component]
pub(super) fn PrivatePart(
    name: String,
    actor: String,
    original: Arc<Original>,
    on_close: Callback<()>,
) -> impl IntoView {
    let lead = format!(
        "{actor} does this alone. It goes into its local model as it was drawn, and is neither checked nor verified. To change it, edit the saved file in another modeller."
    );
    let spoken = original.spots.iter().filter(|it| it.line.is_empty());
    let spoken = Vec::from_iter(spoken.map(|it| it.description.as_str())).join(", ");
    let viewport = Viewport::new();
    view! {
        <Dialog title=format!("Private part: {name}") on_close>
            <p class="import-lead">{lead}</p>
            <OriginalDiagram original viewport label="The private part’s diagram" />
            <p class="visually-hidden">{spoken}</p>
        </Dialog>
    }
}
