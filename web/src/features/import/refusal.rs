//! Says why a file does not open, on its own diagram where that is possible.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::Original;
use unbraid_diagram::{Point, Rect};
use unbraid_worker::jobs::{Obstacle, Refusal};
use web_sys::KeyboardEvent;

use super::original::{LEGIBLE_ZOOM, OriginalDiagram, go_to};
use super::replay::{Replay, ReplayPanel};
use super::{Source, Step, counted, importer};
use crate::state::Viewport;
use crate::widgets::Dialog;

#[component]
pub(super) fn Refused(source: Source, refusal: Refusal, on_close: Callback<()>) -> impl IntoView {
    let Refusal {
        obstacles,
        unlisted,
        original,
    } = refusal;
    let lead = match original {
        _ if obstacles.iter().any(|it| it.remedy.is_some()) => {
            "The fix opens it as a model, and leaves your file as it is. Your open model is unchanged.".to_owned()
        }
        Some(_) => format!(
            "{} in the way. Remodel the diagram in the tool that drew it, and open it again. Your open model is unchanged.",
            counted(obstacles.len() + unlisted, "obstacle is", "obstacles are"),
        ),
        None => "Your open model is unchanged.".to_owned(),
    };
    let (original, viewport) = (original.map(Arc::new), Viewport::new());
    let replay = original.as_ref().and_then(|it| Replay::of(it, viewport));
    let focused = RwSignal::new(None);
    let entry = |(position, obstacle): (usize, Obstacle)| {
        let mark = (original.as_ref()).and_then(|it| *it.marks.get(position)?);
        entry(obstacle, position + 1, mark, focused, &source)
    };
    let entries = obstacles.into_iter().enumerate().map(entry).collect_view();
    let title = format!("{} was not opened", source.file_name);
    let back = (!source.processes.is_empty()).then(|| {
        let pick = move |_| importer().show(Step::Picking(source.clone()));
        view! { <button type="button" class="button" on:click=pick>"Pick another process"</button> }
    });
    let on_key = move |event: KeyboardEvent| replay.into_iter().for_each(|it| it.press(&event));
    view! {
        <Dialog title on_close>
            <p class="import-lead">{lead}</p>
            <div class="refusal" on:keydown=on_key>
                {original.map(|original| view! { <MarkedDiagram original viewport focused replay /> })}
                <div class="refusal-side">
                    <ol class="obstacles" aria-label="Obstacles" tabindex="0">
                        {entries}
                        {(unlisted > 0).then(|| view! { <li class="muted">{format!("And {unlisted} more.")}</li> })}
                    </ol>
                    {replay.map(|replay| view! { <ReplayPanel replay /> })}
                </div>
            </div>
            <div class="dialog-actions">
                {back}
                <button type="button" class="button" class:primary=replay.is_none() autofocus on:click=move |_| on_close.run(())>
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
    source: &Source,
) -> AnyView {
    let fix = obstacle.remedy.map(|remedy| {
        let mut source = source.clone();
        source.options.follow = remedy.follow;
        view! {
            <button type="button" class="button primary fix" on:click=move |_| super::read(source.clone())>
                {format!("Fix and open: {}", remedy.label)}
            </button>
        }
    });
    // The hint is for those who must remodel the file.
    let hint = obstacle.hint.filter(|_| fix.is_none());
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
                {hint.map(|hint| view! { <p class="remedy">{hint}</p> })}
                {fix}
            </div>
        </li>
    }
    .into_any()
}

#[component]
fn MarkedDiagram(
    original: Arc<Original>,
    viewport: Viewport,
    focused: RwSignal<Option<Rect>>,
    replay: Option<Replay>,
) -> impl IntoView {
    Effect::new(move || {
        focused
            .get()
            .into_iter()
            .for_each(|mark| go_to(viewport, mark))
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
    let highlights = Signal::derive(move || {
        let mut out = replay.map(Replay::highlights).unwrap_or_default();
        out.extend(focused.get().map(|mark| {
            let (Point { x, y }, radius) = (mark.centre(), mark.width / 2 + 5);
            format!(r#"<circle class="ring" cx="{x}" cy="{y}" r="{radius}"/>"#)
        }));
        out
    });
    let label = "The file’s diagram, with its obstacles numbered";
    view! { <OriginalDiagram original viewport label highlights leaves_arrows=replay.is_some() /> }
}
