//! Finds the selection, and its counterparts, in a diagram of any stage.

use rustc_hash::FxHashSet;
use unbraid_diagram::{Diagram, Key, Rect, Shape};
use unbraid_model::Element;

use super::part::{Part, parts};
use crate::state::Generated;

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
}

pub(super) fn light(
    diagram: &Diagram,
    elements: &[Element],
    generated: Option<&Generated>,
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

    let is_linked = |shape: &Shape| {
        shape
            .origin
            .as_ref()
            .is_some_and(|origin| ids.contains(origin.cause.as_str()))
            || shape
                .actor
                .as_ref()
                .is_some_and(|actor| actors.contains(&actor.id.as_str()))
            || generated.is_some_and(|generated| is_counterpart(shape, generated))
    };
    let lit = |part: Part<'_>| {
        let (id, is_linked) = match part {
            Part::Shape(shape) => (shape.id.as_str(), is_linked(shape)),
            Part::Data(data) => (data.original.as_str(), false),
            Part::Flow(_) => return None,
        };
        let is_selected = ids.contains(id);
        (is_selected || is_linked).then(|| Lit {
            key: part.key(),
            extent: part.extent(),
            is_selected,
            is_latest: is_selected && latest == Some(id),
            is_cause: cause == Some(id),
        })
    };
    parts(diagram).filter_map(lit).collect()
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
    shape.id == origin.cause || realised.unwrap_or(&shape.id).as_str() == communication
}
