//! The run as a sequence diagram: a lifeline for each model, and a row for each move.

use leptos::prelude::*;
use unbraid_model::ActorId;
use unbraid_verify::play::{Event, EventKind};

use super::player::use_player;
use super::{SceneSignal, party};

/// Earlier rows are left out, so that a long run stays quick.
const MOST_ROWS: usize = 400;

#[component]
pub(super) fn Sequence(scene: SceneSignal) -> impl IntoView {
    let scroller = NodeRef::<leptos::html::Div>::new();
    let lifelines: Memo<Vec<ActorId>> = Memo::new(move |_| {
        let instances = scene.get().map(|scene| {
            scene
                .instances
                .iter()
                .filter_map(|it| it.owner.clone())
                .collect()
        });
        instances.unwrap_or_default()
    });
    let left_out = Memo::new(move |_| {
        scene
            .get()
            .map_or(0, |it| it.history.len().saturating_sub(MOST_ROWS))
    });
    // A message is one arrow, drawn where it is sent.
    let rows = move || {
        let Some(scene) = scene.get() else {
            return Vec::new();
        };
        let events = scene
            .history
            .iter()
            .cloned()
            .enumerate()
            .skip(left_out.get());
        events
            .filter(|(_, event)| event.kind != EventKind::Receive)
            .collect()
    };
    let key = move |(at, event): &(usize, Event)| {
        (
            *at,
            (event.in_flight, event.is_void),
            event.sentence.clone(),
            event.details.clone(),
            lifelines.get_untracked(),
        )
    };
    Effect::new(move || {
        scene.track();
        if let Some(scroller) = scroller.get() {
            request_animation_frame(move || scroller.set_scroll_top(scroller.scroll_height()));
        }
    });
    let head = |actor: &ActorId| {
        let (name, colour) = party(actor);
        view! { <span class=format!("ellipsis {colour}") dir="auto" title=name.clone()>{name.clone()}</span> }
    };
    view! {
        <div node_ref=scroller class="play-record" role="region" aria-label="Sequence diagram" tabindex="0">
            <div class="sequence" style=move || format!("--lifelines:{}", lifelines.read().len().max(1))>
                <div class="sequence-head">{move || lifelines.read().iter().map(head).collect_view()}</div>
                {move || (left_out.get() > 0).then(|| view! { <p class="muted">{left_out.get()} " earlier steps"</p> })}
                <ol>
                    <For each=rows key=key children=move |(at, event)| row(at, event, &lifelines.read_untracked()) />
                </ol>
            </div>
        </div>
    }
}

fn row(at: usize, event: Event, lifelines: &[ActorId]) -> impl IntoView + use<> {
    // In percent of the width.
    let x = |actor: &ActorId| {
        let column = lifelines
            .iter()
            .position(|it| it == actor)
            .unwrap_or_default();
        (2 * column + 1) * 50 / lifelines.len().max(1)
    };
    let (own, is_incoming) = (
        x(&event.actor),
        matches!(event.kind, EventKind::Observe | EventKind::Fetch),
    );
    let peers: Vec<usize> = event.peers.iter().map(x).collect();
    let middle = peers.first().map_or(own, |peer| (own + peer) / 2);
    let arrow = |peer: &usize| {
        let (from, to) = if is_incoming {
            (*peer, own)
        } else {
            (own, *peer)
        };
        let style = format!("left:{}%;width:{}%", from.min(to), from.abs_diff(to));
        view! { <span class="sequence-arrow" class:leftwards={to < from} style=style /> }
    };
    let kind = match event.kind {
        EventKind::Send => "message",
        EventKind::Transaction => "transaction",
        EventKind::Catch => "task catch",
        EventKind::Interrupt => "task interruption",
        EventKind::Cancel => "task cancellation",
        _ if is_incoming => "observation",
        _ => "task",
    };
    let details = event.details.join(", ");
    let state = match (event.is_void, event.in_flight) {
        (true, _) => " (void)",
        (false, true) => " (in flight)",
        (false, false) => "",
    };
    let spoken = format!("{}{state}", event.sentence);
    view! {
        <li
            class=format!("{kind} {}", party(&event.actor).1)
            class:in-flight=event.in_flight
            class:void=event.is_void
            class:performs=event.task.is_some()
            data-task=event.task.as_ref().map(ToString::to_string)
        >
            <button
                type="button"
                tabindex="-1"
                title=format!("{spoken}\n{details}\nClick to go back to before this step.").replace("\n\n", "\n")
                on:click=move |_| use_player().go_to(at)
            >
                <span class="visually-hidden">{format!("{spoken} {details}")}</span>
                <span class="sequence-label" aria-hidden="true" style=format!("left:{middle}%;--at:{middle}")>
                    <span class="ellipsis" dir="auto">{event.label.clone()}</span>
                    {(!details.is_empty()).then(|| view! { <small class="ellipsis" dir="auto">{details.clone()}</small> })}
                </span>
                {peers.iter().map(arrow).collect_view()}
            </button>
        </li>
    }
}
