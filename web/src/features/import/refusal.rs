//! Says why a file does not open, on its own diagram where that is possible.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::Original;
use unbraid_diagram::Rect;
use unbraid_worker::jobs::{Obstacle, Refusal};

use super::{Offer, Step, counted, importer};
use crate::canvas::{Picture, Viewport};
use crate::panes::ZoomControls;
use crate::widgets::Dialog;

/// Going to an obstacle zooms in to at least this, and shows this much around its number.
const READABLE_ZOOM: f64 = 0.8;
const SURROUNDINGS: i32 = 130;
/// A diagram that fits only below this opens at its first obstacle.
const LEGIBLE_ZOOM: f64 = 0.5;

#[component]
pub(super) fn Refused(
    file_name: String,
    refusal: Refusal,
    /// The other processes of the file, if this one was picked.
    offer: Option<Arc<Offer>>,
    on_close: Callback<()>,
) -> impl IntoView {
    let Refusal {
        obstacles,
        unlisted,
        original,
    } = refusal;
    let lead = match original {
        Some(_) => format!(
            "{} in the way. Remodel the diagram in the tool that drew it, and open it again. Your open model is unchanged.",
            counted(obstacles.len() + unlisted, "obstacle is", "obstacles are"),
        ),
        None => "Your open model is unchanged.".to_owned(),
    };
    let focused = RwSignal::new(None);
    let marks = original
        .as_ref()
        .map(|it| it.marks.clone())
        .unwrap_or_default();
    let entry = |(position, obstacle)| {
        let mark = marks.get(position).copied().flatten();
        entry(obstacle, position + 1, mark, focused)
    };
    let entries = obstacles.into_iter().enumerate().map(entry).collect_view();
    let back = offer.map(|offer| {
        let pick = move |_| importer().show(Step::Picking(offer.clone()));
        view! { <button type="button" class="button" on:click=pick>"Pick another process"</button> }
    });
    view! {
        <Dialog title=format!("{file_name} was not opened") on_close>
            <p class="import-lead">{lead}</p>
            <div class="refusal">
                {original.map(|original| view! { <MarkedDiagram original focused /> })}
                <ol class="obstacles" aria-label="Obstacles" tabindex="0">
                    {entries}
                    {(unlisted > 0).then(|| view! { <li class="muted">{format!("And {unlisted} more.")}</li> })}
                </ol>
            </div>
            <div class="dialog-actions">
                {back}
                <button type="button" class="button primary" autofocus on:click=move |_| on_close.run(())>
                    "Back to my model"
                </button>
            </div>
        </Dialog>
    }
}

fn entry(
    obstacle: Obstacle,
    number: usize,
    mark: Option<Rect>,
    focused: RwSignal<Option<Rect>>,
) -> AnyView {
    let is_focused = move || mark.is_some() && focused.get() == mark;
    let badge = mark.map(|_| {
        let label = format!("Show obstacle {number} in the diagram");
        // Its click reaches the entry's handler.
        view! { <button type="button" class="obstacle-number" title=label.clone() aria-label=label>{number}</button> }
    });
    view! {
        <li class:marked=mark.is_some() class:focused=is_focused on:click=move |_| focused.set(mark)>
            {badge}
            <div>
                <p class="cause">
                    {obstacle.message}
                    {obstacle.line.map(|line| view! { " " <span class="tag">{format!("line {line}")}</span> })}
                </p>
                {obstacle.excerpt.map(|text| view! { <pre class="note">{text}</pre> })}
                {obstacle.hint.map(|hint| view! { <p class="remedy">{hint}</p> })}
            </div>
        </li>
    }
    .into_any()
}

#[component]
fn MarkedDiagram(original: Original, focused: RwSignal<Option<Rect>>) -> impl IntoView {
    let viewport = Viewport::new();
    Effect::new(move || {
        if let Some(mark) = focused.get() {
            viewport.zoom_by((READABLE_ZOOM / viewport.camera.get_untracked().zoom).max(1.0));
            viewport.reveal(mark.grown(SURROUNDINGS));
        }
    });
    // All of a wide diagram would be an unreadable strip.
    let first = original.marks.iter().flatten().next().copied();
    Effect::new(move || {
        viewport.size.track();
        request_animation_frame(move || {
            let camera = viewport.camera.try_get_untracked();
            if camera.is_some_and(|it| it.zoom < LEGIBLE_ZOOM) {
                focused.update(|mark| *mark = mark.or(first));
            }
        });
    });
    let ring = move || {
        let mark = focused.get()?;
        Some(
            view! { <circle class="ring" cx=mark.centre().x cy=mark.centre().y r=mark.width / 2 + 5 /> },
        )
    };
    let size = (original.bounds.width, original.bounds.height);
    view! {
        <div class="original">
            <Picture markup=original.markup size viewport label="The file’s diagram, with its obstacles numbered">
                {ring}
            </Picture>
            {original.is_arranged.then(|| view! { <p class="tag">"The file has no layout, so Unbraid arranged it."</p> })}
            <ZoomControls viewport />
        </div>
    }
}
