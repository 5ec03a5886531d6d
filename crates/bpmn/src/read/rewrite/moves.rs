//! What another tool has done to the lanes that Unbraid wrote.
//!
//! Such a tool keeps `ub:actor` as it was. So a node that has left the lane that it was written in
//! goes to the actor of its new one. A node that has not keeps its `ub:actor`, which a script may
//! have changed.

use rustc_hash::FxHashMap;
use unbraid_model::ub;

use super::lanes::{Lane, MOST_LANES_TRIED};
use crate::read::context::Context;
use crate::read::drawing::Drawing;
use crate::read::shapes::{Bounds, bounds_in, diagrams};
use crate::read::vocabulary::is_sub_process;
use crate::read::xml::Element;

/// A node in a lane that it was not written in.
pub(super) struct Move {
    pub(super) node: usize,
    pub(super) lane: usize,
    /// Whether it was in no lane at all, and so was drawn in the other tool.
    pub(super) is_new: bool,
}

/// Whether Unbraid wrote a lane.
pub(super) fn is_own(lane: &Lane<'_>) -> bool {
    lane.element.ub(ub::ACTOR).is_some()
}

pub(super) fn moves<'d>(cx: &Context<'d>, drawing: &Drawing<'d>, lanes: &[Lane<'d>]) -> Vec<Move> {
    // Lanes come before those inside them, so the innermost is the last to name a node.
    let (mut written, mut listed) = (FxHashMap::default(), FxHashMap::default());
    let mut owners: Vec<usize> = Vec::with_capacity(lanes.len());
    for (position, lane) in lanes.iter().enumerate() {
        // What divides an actor's lane is that actor's own business.
        let outer = lane.parent.map(|it| owners[it]);
        let outer = outer.filter(|it| is_own(&lanes[*it]) && !is_own(lane));
        owners.push(outer.unwrap_or(position));
        let nodes = lane.element.ub(ub::NODES).unwrap_or("").split_whitespace();
        written.extend(nodes.map(|id| (id, position)));
        let references = lane.element.all("flowNodeRef");
        listed.extend(references.map(|it| (cx.references.id(it.text()), owners[position])));
    }
    let bounds = bounds_beside(cx, lanes);
    let bounds_of = |element: Element| bounds.get(element.id()?).copied();
    let outlines: Vec<Option<Bounds>> = lanes.iter().map(|it| bounds_of(it.element)).collect();

    let move_of = |node: usize, element: Element<'d>| {
        let (id, shape) = (element.id()?, bounds_of(element));
        let before = written.get(id).copied();
        // A sub-process reaches across the lanes of its content, and tools list it where its middle is.
        let reaches_back = || Some(outlines[before?]?.overlaps(shape?));
        if element.tag() == "boundaryEvent"
            || is_sub_process(element.tag()) && reaches_back() == Some(true)
        {
            return None;
        }
        let is_around =
            |it: &Option<Bounds>| it.zip(shape).is_some_and(|(a, b)| a.holds_centre_of(b));
        let drawn = outlines.iter().rposition(is_around).map(|it| owners[it]);
        let mut now = listed.get(id).copied().into_iter().chain(drawn);
        Some(Move {
            node,
            lane: now.find(|lane| Some(*lane) != before)?,
            is_new: before.is_none(),
        })
    };
    let nodes = drawing.nodes.iter().enumerate();
    nodes
        .filter_map(|(node, it)| move_of(node, it.element))
        .collect()
}

/// The shapes in the diagram that has the lanes. The content of a sub-process that has been
/// collapsed is in another, with coordinates of its own.
fn bounds_beside<'d>(cx: &Context<'d>, lanes: &[Lane<'d>]) -> FxHashMap<&'d str, Bounds> {
    let first = lanes.first().and_then(|it| it.element.id());
    let first = first.filter(|_| lanes.len() <= MOST_LANES_TRIED);
    let found = first.and_then(|id| {
        let mut all = diagrams(cx.root).map(|it| bounds_in([it], &cx.references));
        all.find(|it| it.contains_key(id))
    });
    found.unwrap_or_default()
}
