//! The messages, the transactions, and what each party holds.

use leptos::prelude::*;
use unbraid_verify::play::{Event, EventKind, Holding, Instance, Progress};

use super::{SceneSignal, party_tag};

fn region(label: &'static str, content: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    view! { <div class="play-record" role="region" aria-label=label tabindex="0">{content}</div> }
        .into_any()
}

/// Messages or transactions, the latest first.
pub(super) fn events(scene: SceneSignal, kind: EventKind) -> AnyView {
    let (label, none) = match kind {
        EventKind::Send => ("Messages", "No message has been sent yet."),
        _ => ("Transactions", "No transaction has been signed yet."),
    };
    region(label, move || {
        let scene = scene.get();
        let events = scene
            .iter()
            .flat_map(|scene| &scene.history)
            .filter(|event| event.kind == kind);
        let rows: Vec<_> = events.rev().map(event).collect();
        match rows.is_empty() {
            true => view! { <p class="empty">{none}</p> }.into_any(),
            false => view! { <ol class="play-list" reversed>{rows}</ol> }.into_any(),
        }
    })
}

fn event(event: &Event) -> impl IntoView + use<> {
    let message = (event.kind == EventKind::Send).then(|| {
        let (class, state) = if event.in_flight {
            ("tag accent", "in flight")
        } else {
            ("tag", "received")
        };
        view! {
            <span aria-label="to" role="img">"→"</span>
            {event.peers.first().map(party_tag)}
            <span class="spacer" />
            <span class=class>{state}</span>
        }
    });
    view! {
        <li>
            <p dir="auto">{event.label.clone()}</p>
            {(!event.details.is_empty()).then(|| view! { <code dir="auto">{event.details.join(", ")}</code> })}
            <div class="row muted">{party_tag(&event.actor)} {message}</div>
        </li>
    }
}

pub(super) fn data(scene: SceneSignal) -> AnyView {
    region("Data", move || {
        let scene = scene.get();
        let instances = scene.iter().flat_map(|scene| &scene.instances);
        instances.filter_map(holdings).collect_view().into_any()
    })
}

fn holdings(instance: &Instance) -> Option<impl IntoView + use<>> {
    let owner = instance.owner.as_ref()?;
    let progress = match instance.progress {
        Progress::NotStarted => "not started",
        Progress::Running => "running",
        Progress::Ended => "ended",
    };
    let row = |held: &Holding| {
        view! {
            <dt dir="auto">{held.is_decision.then_some("Decision ")} {held.label.clone()}</dt>
            <dd>
                {held.value.clone().map(|value| view! { <code dir="auto">{value}</code> })}
                {held.value.is_none().then(|| view! { <span class="tag">"hash only"</span> })}
                {held.outdated.then(|| view! { <span class="tag warning">"outdated"</span> })}
            </dd>
        }
    };
    Some(view! {
        <section class="play-holdings" data-owner=owner.to_string()>
            <h3 class="row">{party_tag(owner)} <span class="spacer" /> <span class="tag">{progress}</span></h3>
            {match instance.holdings.is_empty() {
                true => view! { <p class="muted">"Holds nothing."</p> }.into_any(),
                false => view! { <dl>{instance.holdings.iter().map(row).collect_view()}</dl> }.into_any(),
            }}
        </section>
    })
}
