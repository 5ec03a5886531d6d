//! Finds the selection, and its counterparts, in a diagram of any stage.

use rustc_hash::FxHashSet;
use unbraid_diagram::{Diagram, FlowRole, Key, Rect, Shape};
use unbraid_model::Element;

use super::part::{Part, parts};
use crate::state::{Generated, Ties};

/// One part that the selection lights up.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Lit {
    pub(super) key: Key,
    pub(super) extent: Rect,
    /// Whether it is a selected element itself, rather than its cause or effect.
    pub(super) is_selected: bool,
    /// Whether it is the element that was selected last.
    pub(super) is_latest: bool,
    /// Whether it called for the selected task.
    pub(super) is_cause: bool,
    /// Whether it is the boundary event that tells of the same interruption as the selection.
    pub(super) is_same_event: bool,
}

pub(super) fn light(
    diagram: &Diagram,
    elements: &[Element],
    generated: Option<&Generated>,
    ties: &Ties,
) -> Vec<Lit> {
    if elements.is_empty() && generated.is_none() {
        return Vec::new();
    }
    let is_actor = |element: &&Element| matches!(element, Element::Actor(_));
    let actors: Vec<_> = elements.iter().filter(is_actor).map(Element::id).collect();
    let mut ids: FxHashSet<_> = elements
        .iter()
        .filter(|it| !is_actor(it))
        .map(Element::id)
        .collect();
    ids.extend(generated.map(|it| it.id.as_str()));
    let latest = elements
        .last()
        .map(Element::id)
        .or(generated.map(|it| it.id.as_str()));

    let cause = generated.and_then(|it| Some(it.origin.as_ref()?.cause.as_str()));

    // What the rules add for a frame, they add for its events; and only those may be drawn.
    let (mut behind, mut in_front) = (FxHashSet::default(), FxHashSet::default());
    for (front, back) in &ties.pairs {
        if ids.contains(front.as_str()) {
            behind.insert(back);
        }
        if ids.contains(back.as_str()) || cause == Some(back.as_str()) {
            in_front.insert(front);
        }
    }

    let is_linked = |shape: &Shape| {
        let reason = shape.origin.as_ref().map(|origin| &origin.cause);
        (reason.or(shape.part_of.as_ref()))
            .is_some_and(|it| ids.contains(it.as_str()) || behind.contains(it))
            || behind.contains(shape.node())
            || in_front.contains(shape.node())
            || shape
                .actor
                .as_ref()
                .is_some_and(|actor| actors.contains(&actor.id.as_str()))
            || generated.is_some_and(|generated| is_counterpart(shape, generated))
    };
    let lit = |part: Part<'_>| {
        let (id, is_linked) = match part {
            Part::Shape(shape) => (shape.node().as_str(), is_linked(shape)),
            Part::Data(data) => (data.original.as_str(), false),
            Part::Flow(_) => return None,
        };
        let is_selected = ids.contains(id);
        let is_on_border = matches!(part, Part::Shape(shape) if shape.host.is_some());
        (is_selected || is_linked).then(|| Lit {
            key: part.key(),
            extent: part.extent(),
            is_selected,
            is_latest: latest == Some(id) || generated.is_some_and(|it| it.id == id),
            is_cause: cause == Some(id),
            is_same_event: is_on_border && !behind.is_empty(),
        })
    };
    parts(diagram).filter_map(lit).collect()
}

/// The message flows that begin or end at a shape which is lit.
pub(super) fn messages_of(diagram: &Diagram, lit: &[Lit]) -> Vec<Key> {
    let ids = lit.iter().filter_map(|it| match &it.key {
        Key::Shape(id) => Some(id),
        _ => None,
    });
    let ids: FxHashSet<_> = ids.collect();
    let messages = (diagram.flows.iter()).filter(|it| it.role == FlowRole::Message);
    let lit = messages.filter(|it| ids.contains(&it.source) || ids.contains(&it.target));
    lit.map(|it| it.key()).collect()
}

/// Whether a shape called for a generated task, or belongs to the same communication.
fn is_counterpart(shape: &Shape, generated: &Generated) -> bool {
    let Some(origin) = &generated.origin else {
        return false;
    };
    let communication = origin
        .realises
        .as_ref()
        .map_or(generated.id.as_str(), |id| id.as_str());
    let realised = shape
        .origin
        .as_ref()
        .and_then(|origin| origin.realises.as_ref());
    *shape.node() == origin.cause || realised.unwrap_or(shape.node()).as_str() == communication
}
