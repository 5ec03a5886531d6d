//! What follows the pointer during a drag.

use leptos::prelude::*;
use unbraid_model::{BlockKind, Global, Item};

use super::Dragged;
use crate::features::editor::choice::{self, Choice};
use crate::features::editor::state::use_editor;
use crate::features::editor::{glyphs, options};
use crate::state::use_app;

#[component]
pub(in crate::features::editor) fn Ghost() -> impl IntoView {
    let editor = use_editor();
    let carried = Memo::new(move |_| {
        let dragged = editor.dragged.get()?;
        look(&use_app().document.model.read(), &dragged)
    });
    let content = Memo::new(move |_| {
        carried
            .get()
            .unwrap_or_default()
            .detail(&editor.aim.read().says)
    });
    let place = move || {
        let (x, y) = editor.pointer.get();
        format!("translate({x}px,{y}px)")
    };
    view! {
        <div
            class="ghost choice"
            aria-hidden="true"
            class:accepted=move || editor.aim.read().command.is_some()
            hidden=move || carried.read().is_none()
            style:transform=place
        >
            {choice::content(content)}
        </div>
    }
}

fn look(model: &Global, dragged: &Dragged) -> Option<Choice> {
    let (label, icon) = match dragged {
        Dragged::New(shape) => {
            let (label, icon, _) = glyphs::describe(*shape);
            (label, icon)
        }
        Dragged::Items(nodes) => match nodes.as_slice() {
            [node] => match model.item_of(node)? {
                Item::Leaf(task) => (task.label(), glyphs::TASK),
                Item::Sub(sub) => (sub.label(), glyphs::SUB_PROCESS),
                Item::Block(block) => match block.kind {
                    BlockKind::Exclusive(_) => ("Exclusive block", glyphs::EXCLUSIVE),
                    BlockKind::Parallel => ("Parallel block", glyphs::PARALLEL),
                },
            },
            _ => ("Selection", glyphs::MOVE),
        },
        Dragged::NewReminder => ("Reminder", glyphs::REMINDER),
        Dragged::NewData => ("Data object", glyphs::DATA),
        Dragged::Data(id) => (
            model.data.iter().find(|it| it.id == *id)?.label(),
            glyphs::DATA,
        ),
        Dragged::Writer(task) => (model.item_of(task)?.as_leaf()?.label(), glyphs::WRITE),
        Dragged::Actor(actor) => return Some(options::actor(model, actor, Default::default())),
        Dragged::Lasso(_) => return None,
    };
    Some(Choice::default().labelled(label).icon(icon))
}
