//! The shape that the free end of a flow touches in the diagram.

use super::shapes::{Bounds, coordinate, diagrams};
use super::vocabulary::is_flow_node;
use super::xml::{Element, References};

/// An end that is farther from a shape than this, in the diagram's units, does not touch it.
const REACH: f64 = 15.0;

/// Each search reads the whole diagram, so no more ends of one file are tried.
pub(super) const MOST_ENDS_TRIED: usize = 50;

/// The node that the `end` of a sequence or message flow touches: `sourceRef` or `targetRef`.
pub(super) fn touched<'d>(
    root: Element<'d>,
    references: &References<'d>,
    flow: Element<'d>,
    end: &str,
) -> Option<Element<'d>> {
    let shown = |part: Element<'d>| references.follow(part, "bpmnElement");
    let mut parts = diagrams(root).flat_map(Element::descendants);
    let edge = parts.find(|it| shown(*it) == Some(flow))?;
    let mut points = edge.children().filter(|it| it.name().local == "waypoint");
    let (point, other_end, barred) = match end {
        "sourceRef" => (points.next()?, "targetRef", ["endEvent"; 2]),
        _ => (points.last()?, "sourceRef", ["startEvent", "boundaryEvent"]),
    };
    let (x, y) = (coordinate(point, "x")?, coordinate(point, "y")?);
    let other = references.follow(flow, other_end);
    let fits = |node: &Element<'d>| {
        let is_beside = node.parent() == flow.parent() && !barred.contains(&node.tag());
        is_flow_node(node.tag())
            && Some(*node) != other
            && (flow.tag() != "sequenceFlow" || is_beside)
    };
    let near = edge.parent()?.children().filter_map(|shape| {
        let (node, bounds) = (shown(shape).filter(fits)?, Bounds::of(shape)?);
        let across = (bounds.x - x).max(x - bounds.x - bounds.width).max(0.0);
        let down = (bounds.y - y).max(y - bounds.y - bounds.height).max(0.0);
        // An open sub-process holds the point as well as the node in it does.
        let distance = across.hypot(down)
            + if bounds.height > 200.0 {
                REACH / 2.0
            } else {
                0.0
            };
        (across.hypot(down) <= REACH).then_some((distance, bounds.width * bounds.height, node))
    });
    let nearest = near.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    nearest.map(|it| it.2)
}
