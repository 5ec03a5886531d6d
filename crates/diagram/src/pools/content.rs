//! What is in one pool: its model in one row, ready to be stretched.

use std::ops::Range;

use rustc_hash::FxHashMap;
use unbraid_model::{ActorId, NodeId, Process, Step};

use crate::notation::{ICON_SIZE, MARK_GAP};
use crate::{DataReference, Diagram, Flow, Options, Point, PoolOptions, Rect, Shape, layout};

/// Between a pool's edge and what is in it.
pub(super) const PADDING: i32 = 14;
/// Between a message flow and the labels and data that make way for it.
const BESIDE_LINE: i32 = 8;
/// From a loop's left edge to its decision, which leaves room for the marker.
const DECISION_INSET: i32 = 12 + ICON_SIZE + MARK_GAP;
/// After a flow's label, for the arrowhead.
const AFTER_LABEL: i32 = 8;

/// Where a message flow meets a shape or a pool.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Top,
    Bottom,
}

pub(super) struct Content {
    pub(super) owner: ActorId,
    /// Nothing in it moves before [`Content::stretched`].
    pub(super) diagram: Diagram,
    /// The pool's upper edge.
    pub(super) top: i32,
    pub(super) bottom: i32,
    /// One for each shape.
    pub(super) nodes: Vec<Node>,
    /// For each flow, the positions of its source and its target.
    pub(super) ends: Vec<(usize, usize)>,
}

/// What moves with a shape, and how far.
#[derive(Default, Clone)]
pub(super) struct Node {
    /// The positions of the flows out of it.
    pub(super) exits: Vec<usize>,
    /// The positions of the events on its border.
    pub(super) events: Vec<usize>,
    data: Range<usize>,
    /// The upright legs of the flows into it and out of it, which all lie on one line.
    legs: Option<Rect>,
    /// How far its left edge moves.
    pub(super) left_shift: i32,
    /// Differs only for a frame.
    pub(super) right_shift: i32,
}

impl Content {
    pub(super) fn new(owner: ActorId, process: &Process<Step>, wanted: &PoolOptions) -> Self {
        let mut options = Options::with_width(i32::MAX).owned_by(owner.clone());
        options.roomy_tasks = wanted.for_modellers;
        let mut diagram = match wanted.shows_data {
            true => layout(process, &options),
            false => layout(&process.filter_map(|it| Some(without_data(it))), &options),
        };
        for shape in &mut diagram.shapes {
            suit_to_pool(shape, &owner);
        }
        let extents = (diagram.shapes.iter().map(Shape::extent))
            .chain(diagram.data.iter().map(DataReference::extent))
            .chain(diagram.flows.iter().map(Flow::extent));
        let extent = extents.reduce(Rect::union).unwrap_or_default();
        let (nodes, ends) = index(&diagram);
        Self {
            owner,
            top: extent.y - PADDING,
            bottom: extent.bottom() + PADDING,
            diagram,
            nodes,
            ends,
        }
    }

    /// Moves a shape's labels and data aside, for message flows that leave this side between its
    /// middle and `spread` to the right of that.
    pub(super) fn make_way(&mut self, position: usize, side: Side, spread: i32) {
        let shape = &mut self.diagram.shapes[position];
        let (bounds, is_round) = (shape.bounds, shape.kind.is_event());
        let left = bounds.centre().x - BESIDE_LINE;
        let overhang = shape.extent().right() - left;
        for label in [&mut shape.label, &mut shape.actor_label]
            .into_iter()
            .flatten()
        {
            let is_in_the_way = match side {
                Side::Top => label.bounds.y < bounds.y,
                Side::Bottom => label.bounds.y >= bounds.bottom(),
            };
            if is_in_the_way {
                label.bounds.x -= overhang;
            }
        }
        if side == Side::Top {
            return;
        }
        let row = &mut self.diagram.data[self.nodes[position].data.clone()];
        if is_round {
            let tip = Point::new(bounds.x, bounds.centre().y);
            return move_row(row, |row| left - row.right(), tip, 0);
        }
        let right = bounds.centre().x + spread + BESIDE_LINE;
        let (first, second) = row.split_at_mut(row.len().div_ceil(2));
        let edge = |x| Point::new(x, bounds.bottom());
        let (from, to) = (bounds.x + BESIDE_LINE, bounds.right() - BESIDE_LINE);
        move_row(first, |row| left - row.right(), edge(from), left - from);
        move_row(second, |row| right - row.x, edge(right), to - right);
    }

    /// All that moves with a shape which is no frame.
    pub(super) fn parts_of(&self, position: usize) -> impl Iterator<Item = Rect> {
        let (shape, node) = (&self.diagram.shapes[position], &self.nodes[position]);
        let data = self.diagram.data[node.data.clone()].iter();
        let flows = node.exits.iter().map(|&flow| &self.diagram.flows[flow]);
        let flow_labels = flows.flat_map(|flow| &flow.label).map(|label| Rect {
            width: label.bounds.width + AFTER_LABEL,
            ..label.bounds
        });
        (shape.labels().map(|label| label.bounds))
            .chain([shape.bounds])
            .chain(node.legs)
            .chain(data.map(DataReference::extent))
            .chain(flow_labels)
    }

    /// The diagram with each part moved by its shift, and then by `offset`.
    pub(super) fn stretched(mut self, offset: Point) -> Diagram {
        let by = |shift| offset + Point::new(shift, 0);
        for (shape, node) in self.diagram.shapes.iter_mut().zip(&self.nodes) {
            shape.shift(by(node.left_shift));
            shape.bounds.width += node.right_shift - node.left_shift;
            for reference in &mut self.diagram.data[node.data.clone()] {
                reference.shift(by(node.left_shift));
            }
        }
        for (flow, (source, target)) in self.diagram.flows.iter_mut().zip(self.ends) {
            let (from, to) = (
                self.nodes[source].right_shift,
                self.nodes[target].left_shift,
            );
            let at_source = 1 + usize::from(upright(flow.waypoints.first_chunk()).is_some());
            for (position, point) in flow.waypoints.iter_mut().enumerate() {
                *point = *point + by(if position < at_source { from } else { to });
            }
            if let Some(label) = &mut flow.label {
                label.bounds.shift(by(from));
            }
            flow.handle = flow.origin();
        }
        self.diagram
    }
}

fn without_data(step: &Step) -> Step {
    let mut step = step.clone();
    let (reads, writes) = match &mut step {
        Step::Task(task) => (&mut task.reads, &mut task.writes),
        Step::Generated(generated) => (&mut generated.reads, &mut generated.writes),
    };
    reads.clear();
    writes.clear();
    step
}

/// The pool says whose a shape is. A loop may grow wider than any screen, so its marker goes left.
fn suit_to_pool(shape: &mut Shape, owner: &ActorId) {
    if shape.actor.as_ref().is_some_and(|actor| actor.id == *owner)
        && let (Some(actor), Some(name)) = (shape.actor_label.take(), &mut shape.label)
        && name.bounds.y < shape.bounds.y
    {
        name.bounds.y += actor.bounds.height;
    }
    if let Some(decision) = shape.decision.as_mut().filter(|_| shape.kind.is_frame()) {
        decision.bounds.x = shape.bounds.x + DECISION_INSET;
    }
}

fn index(diagram: &Diagram) -> (Vec<Node>, Vec<(usize, usize)>) {
    let ids = diagram.shapes.iter().map(|shape| &shape.id);
    let positions: FxHashMap<&NodeId, usize> = ids.zip(0..).collect();
    let mut nodes = vec![Node::default(); diagram.shapes.len()];
    for (position, shape) in diagram.shapes.iter().enumerate() {
        if let Some(host) = &shape.host {
            nodes[positions[host]].events.push(position);
        }
    }
    let mut first = 0;
    for row in diagram.data.chunk_by(|a, b| a.task == b.task) {
        nodes[positions[&row[0].task]].data = first..first + row.len();
        first += row.len();
    }
    let mut ends = Vec::with_capacity(diagram.flows.len());
    for (position, flow) in diagram.flows.iter().enumerate() {
        let (source, target) = (positions[&flow.source], positions[&flow.target]);
        ends.push((source, target));
        nodes[source].exits.push(position);
        let line = &flow.waypoints;
        for (end, leg) in [(source, line.first_chunk()), (target, line.last_chunk())] {
            let legs = nodes[end].legs.into_iter().chain(upright(leg));
            nodes[end].legs = legs.reduce(Rect::union);
        }
    }
    (nodes, ends)
}

fn upright(leg: Option<&[Point; 2]>) -> Option<Rect> {
    leg.filter(|[from, to]| from.x == to.x)
        .map(|&[from, to]| Rect::spanning(from, to))
}

/// Moves sheets sideways, and spreads their associations over `length` pixels from `start` on.
fn move_row(row: &mut [DataReference], shift: impl Fn(Rect) -> i32, start: Point, length: i32) {
    let cells = row.iter().map(|it| it.bounds.union(it.label.bounds));
    let Some(extent) = cells.reduce(Rect::union) else {
        return;
    };
    let count = row.iter().flat_map(DataReference::associations).count() as i32;
    let mut passed = 0;
    for reference in row {
        reference.shift(Point::new(shift(extent), 0));
        let read = reference.read.as_mut().and_then(|line| line.last_mut());
        let write = reference.write.as_mut().and_then(|line| line.first_mut());
        for at_task in read.into_iter().chain(write) {
            *at_task = start + Point::new(length * (2 * passed + 1) / (2 * count), 0);
            passed += 1;
        }
    }
}
