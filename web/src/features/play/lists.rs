//! The messages, the transactions, and what each party holds.

use leptos::prelude::*;
use unbraid_verify::play::{Deposit, Event, EventKind, Holding, Instance, Progress};

use super::{SceneSignal, party_tag};
use crate::state::use_app;

fn region(label: &'static str, content: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    view! { <div class="play-record" role="region" aria-label=label tabindex="0">{content}</div> }
        .into_any()
}

/// Messages or transactions, the latest first.
pub(super) fn events(scene: SceneSignal, kind: EventKind) -> AnyView {
    let (label, none, wanted): (_, _, fn(&Event) -> bool) = match kind {
        EventKind::Send => (
            "Messages",
            "No message has been sent yet.",
            Event::is_message,
        ),
        _ => (
            "Transactions",
            "No transaction has been signed yet.",
            Event::is_transaction,
        ),
    };
    region(label, move || {
        let scene = scene.get();
        let events = scene
            .iter()
            .flat_map(|scene| &scene.history)
            .filter(|event| wanted(event));
        let rows: Vec<_> = events.rev().map(event).collect();
        match rows.is_empty() {
            true => view! { <p class="empty">{none}</p> }.into_any(),
            false => view! { <ol class="play-list" reversed>{rows}</ol> }.into_any(),
        }
    })
}

fn event(event: &Event) -> impl IntoView + use<> {
    let message = (event.kind == EventKind::Send).then(|| {
        let (class, state) = match (event.is_void, event.in_flight) {
            (true, _) => ("tag warning", "void"),
            (false, true) => ("tag accent", "in flight"),
            (false, false) => ("tag", "received"),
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
        let money = scene.as_ref().and_then(|scene| deposits(&scene.deposits));
        view! { {money} {instances.filter_map(holdings).collect_view()} }.into_any()
    })
}

/// Nothing for a model without payments.
fn deposits(paid: &[Deposit]) -> Option<impl IntoView + use<>> {
    let model = use_app().document.model.read_untracked();
    let currency = model
        .currency
        .filter(|_| model.payments().next().is_some())?;
    let row = |deposit: &Deposit| {
        let holder = match &deposit.receiver {
            Some(receiver) => party_tag(receiver).into_any(),
            None => view! { <span class="tag accent">"held"</span> }.into_any(),
        };
        view! {
            <dt dir="auto">{deposit.name.to_string()} " " <code>{deposit.amount}</code></dt>
            <dd>{party_tag(&deposit.payer)} <span aria-label="to" role="img">"→"</span> {holder}</dd>
        }
    };
    Some(view! {
        <section class="play-holdings play-deposits">
            <h3>"Deposits, in " {currency.phrase()}</h3>
            {match paid.is_empty() {
                true => view! { <p class="muted">"Nothing has been paid in."</p> }.into_any(),
                false => view! { <dl>{paid.iter().map(row).collect_view()}</dl> }.into_any(),
            }}
        </section>
    })
}

fn holdings(instance: &Instance) -> Option<impl IntoView + use<>> {
    let owner = instance.owner.as_ref()?;
    let progress = match instance.progress {
        Progress::NotStarted => "not started",
        Progress::Running if !instance.void.is_empty() => "not yet cancelled",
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
