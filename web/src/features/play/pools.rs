//! The run in the pools: everybody's tokens, and the messages that are under way.

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Flow, FlowRole, Key, Point, id_in_pool};
use unbraid_model::{ActorId, NodeId};
use unbraid_verify::play::{Event, EventKind, Scene};

use super::{SceneSignal, tokens};
use crate::canvas::{DiagramSignal, Marks};
use crate::panes::Pools;

/// How far before the end of its flow an envelope stops.
const SHORT_OF_TARGET: i32 = 20;

pub(super) fn pools(scene: SceneSignal) -> AnyView {
    let marks = Memo::new(move |_| scene.get().map(|it| marks(&it)).unwrap_or_default());
    let running = Memo::new(move |_| {
        scene
            .get()
            .map_or(Vec::new(), |it| owners(&it).cloned().collect())
    });
    let overlay = Callback::new(move |diagram: DiagramSignal| {
        let messages = move || {
            let both = scene.get().zip(diagram.get());
            both.map(|(scene, diagram)| messages(&scene, &diagram))
                .unwrap_or_default()
        };
        view! {
            <For each=messages key=Message::clone children=message />
            <For each=move || running.get() key=ActorId::clone children=move |owner| tokens_of(owner, scene, diagram) />
        }
        .into_any()
    });
    view! { <Pools marks overlay /> }.into_any()
}

fn owners(scene: &Scene) -> impl Iterator<Item = &ActorId> {
    scene.instances.iter().flat_map(|it| &it.owner)
}

/// What the camera should keep in sight comes first: a fault, what can happen next, and what has
/// just happened.
fn marks(scene: &Scene) -> Marks {
    let key = |owner: &ActorId, node: &NodeId| Key::Shape(id_in_pool(owner, node));
    let problem = scene.problem.iter();
    let blamed =
        problem.filter_map(|it| Some((key(it.owner.as_ref()?, it.node.as_ref()?), "blamed")));
    let offers = scene.offers.iter().filter(|it| !it.optional);
    let next = offers.map(|it| (key(&it.owner, &it.node), "holds-token"));
    let latest = (scene.history.last()).map(|it| (key(&it.actor, &it.node), "passed"));
    let mut marks: Marks = blamed.chain(next).chain(latest).collect();
    for owner in owners(scene) {
        let shape = |node: &NodeId| id_in_pool(owner, node);
        marks.extend(tokens::marks(scene, &Some(owner.clone()), &shape).unwrap_or_default());
    }
    marks
}

/// Each pool has its own list, so that no token glides from one into another.
fn tokens_of(owner: ActorId, scene: SceneSignal, diagram: DiagramSignal) -> AnyView {
    let current = move || {
        let shape = |node: &NodeId| id_in_pool(&owner, node);
        tokens::tokens(&*scene.get()?, &Some(owner.clone()), &shape)
    };
    tokens::all(Memo::new(move |_| current().unwrap_or_default()), diagram)
}

/// A message flow that is in use.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Message {
    waypoints: Vec<Point>,
    /// Whether its receiver has yet to take it. If not, it is that of the latest move.
    is_in_flight: bool,
}

fn messages(scene: &Scene, diagram: &Diagram) -> Vec<Message> {
    let waiting = scene.history.iter().filter(|it| it.in_flight);
    let latest = scene.history.last().filter(|it| !it.in_flight);
    let message = |event: &Event| {
        Some(Message {
            waypoints: flow_of(event, diagram)?.waypoints.clone(),
            is_in_flight: event.in_flight,
        })
    };
    let mut messages: Vec<Message> = Vec::new();
    // In a loop, one send can have several messages in flight.
    for message in waiting.chain(latest).filter_map(message) {
        if !messages.contains(&message) {
            messages.push(message);
        }
    }
    messages
}

fn flow_of<'a>(event: &Event, diagram: &'a Diagram) -> Option<&'a Flow> {
    let step = id_in_pool(&event.actor, &event.node);
    let mut flows = (diagram.flows.iter()).filter(|it| it.role == FlowRole::Message);
    match event.kind {
        EventKind::Send | EventKind::Transaction => flows.find(|it| it.source == step),
        EventKind::Receive | EventKind::Observe => flows.find(|it| it.target == step),
        _ => None,
    }
}

/// The flow's line, and an envelope that glides along its last leg.
fn message(message: Message) -> Option<impl IntoView> {
    let &[from, to] = message.waypoints.last_chunk()?;
    let points = message
        .waypoints
        .iter()
        .map(|it| format!("{},{} ", it.x, it.y));
    let points: String = points.collect();
    let stop = to.y - (to.y - from.y).signum() * SHORT_OF_TARGET;
    let style = format!(
        "transform:translate({}px,{stop}px);--way:{}px",
        to.x,
        from.y - stop
    );
    Some(view! {
        <g class="delivery" class:in-flight=message.is_in_flight>
            <polyline points=points />
            <g style=style>
                <path d="M-11 -8h22v16h-22zl11 9 11-9" />
            </g>
        </g>
    })
}
