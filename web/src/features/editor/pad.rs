//! The buttons that float beside the selection.

use leptos::prelude::*;
use unbraid_diagram::{Point, Rect};
use unbraid_model::Shape;
use unbraid_page_logic::folding;
use unbraid_page_logic::pad;

use super::actions::{self, Action};
use super::choice::{Choice, buttons};
use super::command::Command;
use super::drawing::selection_bounds;
use super::gestures::Dragged;
use super::picked::Picked;
use super::popup::Popup;
use super::state::use_editor;
use super::{glyphs, options};
use crate::state::use_app;

/// The pad stays short. The other shapes are in the palette, and behind each plus.
const APPENDED: [Shape; 6] = [
    Shape::Task,
    Shape::Exclusive,
    Shape::Parallel,
    Shape::Loop,
    Shape::SubProcess,
    Shape::Wait,
];

#[component]
pub(super) fn Pad() -> impl IntoView {
    let (viewport, editor) = (use_app().editing, use_editor());
    let groups = Memo::new(move |_| groups(&Picked::now()));
    let bounds = Memo::new(move |_| selection_bounds());
    let place = Memo::new(move |_| {
        let is_adding =
            matches!(&*editor.popup.read(), Some(it) if matches!(it.popup, Popup::Insert(_)));
        let is_busy =
            is_adding || editor.renaming.read().is_some() || editor.dragged.read().is_some();
        let count = groups.read().iter().map(Vec::len).sum();
        place(
            bounds
                .get()
                .filter(|it| !is_busy && viewport.sight().intersects(*it))?,
            count,
        )
    });
    let group = move |at: usize| {
        view! { <div class="icon-choices">{buttons(Signal::derive(move || groups.read()[at].clone()))}</div> }
    };
    view! {
        <div
            class="pad"
            data-no-pan=""
            role="group"
            aria-label="Actions on the selection"
            // Hidden, and not removed, so that a finger can go on dragging from it.
            style=move || place.get().unwrap_or_else(|| "visibility:hidden".to_owned())
            // The keyboard stays with the canvas.
            on:mousedown=|event| event.prevent_default()
        >
            {[0, 1, 2].map(group)}
        </div>
    }
}

/// What to append, what to set, and what to do with it.
fn groups(picked: &Picked) -> [Vec<Choice>; 3] {
    if picked.elements.is_empty() {
        return Default::default();
    }
    let offered = |actions: &[&'static Action]| -> Vec<Choice> {
        actions
            .iter()
            .filter_map(|action| action.offered(picked))
            .collect()
    };
    let appended = picked.node().map(|_| {
        let place = picked.place_to_append();
        APPENDED.map(|shape| {
            let (name, icon, _) = glyphs::describe(shape);
            let label = format!("Append {}", name.to_lowercase());
            Choice::new(&label, Command::insert(&place, shape))
                .icon(icon)
                .carries(Dragged::New(shape))
        })
    });
    let owner = options::owner(&picked.model, &picked.nodes);
    let mut settings =
        Vec::from_iter(owner.map(|owner| actions::ASSIGN.choice().glyph(owner.glyph)));
    settings.extend(offered(&[&actions::CHAIN, &actions::READ]));
    let writer = actions::WRITE.offered(picked).zip(picked.node());
    settings.extend(writer.map(|(choice, task)| choice.carries(Dragged::Writer(task.clone()))));
    settings.extend(offered(&[&actions::SET_TIME, &actions::DEADLINE]));
    if picked.node().is_some() && picked.is_last_in_branch() {
        settings.extend(offered(&[&actions::END_BRANCH, &actions::RESUME_BRANCH]));
    }
    let deeds: &[&Action] = match (picked.node(), picked.task()) {
        (_, Some(_)) => &[&actions::ADD_BRANCH, &actions::DELETE, &actions::MORE],
        (Some(_), _) => &[
            &actions::ADD_BRANCH,
            &actions::UNWRAP,
            &actions::DELETE,
            &actions::MORE,
        ],
        _ => &[
            &actions::RENAME,
            &actions::WRAP,
            &actions::DUPLICATE,
            &actions::DELETE,
            &actions::MORE,
        ],
    };
    // The key also folds what lies around a step. The button would not say what it means there.
    let is_whole = |node| folding::nearest(&picked.model, node) == Some(node);
    let fold = picked.node().filter(|node| is_whole(node)).map(|_| {
        let (label, icon) = match picked.is_folded() {
            true => ("Unfold", glyphs::UNFOLD),
            false => ("Fold", glyphs::FOLD),
        };
        let tooltip = format!("{label} ({})", actions::FOLD.shortcut());
        actions::FOLD
            .choice()
            .labelled(label)
            .icon(icon)
            .tooltip(&tooltip)
    });
    settings.extend(offered(&[&actions::ADD_NOTE]));
    [
        appended.into_iter().flatten().collect(),
        settings,
        fold.into_iter().chain(offered(deeds)).collect(),
    ]
}

/// The pad's style, for a selection within `bounds`.
fn place(bounds: Rect, buttons: usize) -> Option<String> {
    let (viewport, editor) = (use_app().editing, use_editor());
    let diagram = editor.diagram.get().filter(|_| buttons > 0)?;
    let button = if editor.is_touched.get_value() {
        36
    } else {
        27
    };
    let size = Point::new(buttons as i32 * button + 22, button + 8);
    let Point { x, y } = pad::corner(
        &diagram,
        bounds,
        size,
        viewport.camera.get(),
        viewport.size.get(),
    );
    Some(format!(
        "--button:{button}px;transform:translate({x}px,{y}px)"
    ))
}
