//! A model's pane, with its tokens.

use leptos::prelude::*;
use unbraid_diagram::Key;
use unbraid_model::{ActorId, NodeId};
use unbraid_verify::play::{Move, Progress, Scene};
use unbraid_worker::jobs::ModelId;

use super::SceneSignal;
use super::player::use_player;
use crate::canvas::{DiagramSignal, Marks};
use crate::panes::{ModelPane, Pane};

#[derive(Clone, PartialEq)]
pub(super) struct Token {
    /// The id of the shape that it waits before.
    node: NodeId,
    /// What a click on it does, if its node is on offer and there is nothing to choose.
    action: Option<(Move, bool)>,
    /// Whether it lies in a frame that has been interrupted.
    is_void: bool,
}

/// Gives the id of a node's shape.
type ShapeOf<'a> = &'a dyn Fn(&NodeId) -> NodeId;

pub(super) fn pane(pane: Pane, scene: SceneSignal) -> AnyView {
    let (id, owner) = match pane {
        Pane::Model(ModelId::Local(actor)) => (ModelId::Local(actor.clone()), Some(actor)),
        Pane::Model(ModelId::Chain) => (ModelId::Chain, Some(ActorId::chain())),
        _ => (ModelId::Global, None),
    };
    let owner = StoredValue::new(owner);
    let marks = Memo::new(move |_| {
        scene
            .get()
            .and_then(|it| marks(&it, &owner.read_value(), &NodeId::clone))
            .unwrap_or_default()
    });
    let tokens = Memo::new(move |_| {
        scene
            .get()
            .and_then(|it| tokens(&it, &owner.read_value(), &NodeId::clone))
            .unwrap_or_default()
    });
    let overlay = Callback::new(move |diagram: DiagramSignal| all(tokens, diagram));
    view! { <ModelPane id marks follows_marks=true overlay /> }.into_any()
}

/// One model's tokens, as SVG for the top of a diagram.
pub(super) fn all(tokens: Memo<Vec<Token>>, diagram: DiagramSignal) -> AnyView {
    // Keyed by their place in the list, so that a token glides to where it goes next.
    let places = move || 0..tokens.read().len();
    view! { <For each=places key=|at| *at children=move |at| token(at, tokens, diagram) /> }
        .into_any()
}

/// What the camera should keep in sight comes first.
pub(super) fn marks(
    scene: &Scene,
    owner: &Option<ActorId>,
    shape_of: ShapeOf<'_>,
) -> Option<Marks> {
    let instance = scene.instances.iter().find(|it| it.owner == *owner)?;
    let blamed = scene
        .problem
        .iter()
        .filter(|it| it.owner == *owner)
        .filter_map(|it| it.node.as_ref());
    let classed = |class| move |id: &NodeId| (Key::Shape(shape_of(id)), class);
    let waiting = instance.tokens.iter().map(classed("holds-token"));
    let armed = instance.armed.iter().map(classed("armed"));
    let passed = instance.passed.iter().rev().map(classed("passed"));
    Some(
        blamed
            .map(classed("blamed"))
            .chain(waiting)
            .chain(armed)
            .chain(passed)
            .collect(),
    )
}

pub(super) fn tokens(
    scene: &Scene,
    owner: &Option<ActorId>,
    shape_of: ShapeOf<'_>,
) -> Option<Vec<Token>> {
    let instance = scene
        .instances
        .iter()
        .find(|it| it.owner == *owner && it.progress == Progress::Running)?;
    let is_manual = use_player().is_manual.get();
    let token = |node: &NodeId| {
        let mut offers = scene
            .offers
            .iter()
            .filter(|it| it.choices.len() < 2 && (is_manual || !it.automatic));
        let offer = offers.find(|it| {
            it.task.as_ref() == Some(node)
                || (it.node == *node && Some(&it.owner) == owner.as_ref())
        });
        Token {
            node: shape_of(node),
            action: offer.map(|offer| (offer.accept(0), offer.automatic)),
            is_void: instance.void.contains(node),
        }
    };
    Some(instance.tokens.iter().map(token).collect())
}

fn token(at: usize, tokens: Memo<Vec<Token>>, diagram: DiagramSignal) -> impl IntoView {
    let place = Memo::new(move |_| {
        let tokens = tokens.read();
        let node = &tokens.get(at)?.node;
        let bounds = diagram
            .get()?
            .shapes
            .iter()
            .find(|shape| shape.id == *node)?
            .bounds;
        let behind = tokens[..at]
            .iter()
            .filter(|other| other.node == *node)
            .count() as i32;
        Some((bounds.x - 9 * behind, bounds.y + bounds.height / 2))
    });
    let action = move || tokens.read().get(at).and_then(|token| token.action.clone());
    let on_press = move |event: web_sys::PointerEvent| {
        if let Some((made, is_automatic)) = untrack(action).filter(|_| event.button() == 0) {
            event.stop_propagation();
            use_player().make(made, is_automatic);
        }
    };
    view! {
        <g
            class="token"
            class:void=move || tokens.read().get(at).is_some_and(|token| token.is_void)
            class:ready=move || action().is_some()
            data-at=move || tokens.read().get(at).map(|token| token.node.to_string())
            style=move || place.get().map_or("display:none".to_owned(), |(x, y)| format!("transform:translate({x}px,{y}px)"))
            on:pointerdown=on_press
        >
            <circle r="8" />
            <path d="M-3 -5 5 0 -3 5z" />
        </g>
    }
}
