//! Blocks: the first branch runs straight from split to join, and the others lie below it.

use unbraid_model::{NodeId, SequenceId};

use super::piece::{CLEARANCE, Content, Footprint, GAP, Piece, connect};
use super::sequence::{Port, Sequence};
use super::symbol::GATEWAY_SIZE;
use crate::text::{NORMAL, OUTER_LABEL_WIDTH, size_of};
use crate::{Diagram, Label, Point};

/// Between one branch and the next.
const BRANCH_GAP: i32 = 24;
/// Between a label and its flow, and between the label and the split.
const LABEL_GAP: i32 = 4;
/// After a branch's label, for the flow's button and arrowhead.
const AFTER_LABEL: i32 = 32;
/// Above and below the flow of an empty branch.
const EMPTY_MARGIN: i32 = 10;
const HALF_GATEWAY: i32 = GATEWAY_SIZE / 2;

/// Coordinates are relative to the entry of the split.
pub(super) struct Block {
    split: Piece,
    branches: Vec<Branch>,
    join: Piece,
    join_x: i32,
}

pub(super) struct Branch {
    label: Option<Label>,
    sequence: Sequence,
    entry: Point,
}

impl Branch {
    pub(super) fn new(split: &NodeId, position: usize, label: &str, pieces: Vec<Piece>) -> Self {
        Self {
            label: Label::new(label, NORMAL, OUTER_LABEL_WIDTH),
            sequence: Sequence::new(SequenceId::Branch(split.clone(), position), pieces, 0),
            entry: Point::default(),
        }
    }

    fn above(&self) -> i32 {
        let label = size_of(&self.label).height + LABEL_GAP;
        self.sequence.footprint.above.max(label).max(EMPTY_MARGIN)
    }
}

impl Block {
    pub(super) fn piece(split: Piece, branches: Vec<Branch>, join: Piece) -> Piece {
        let (first, last) = (split.first, join.last);
        let mut block = Box::new(Self {
            split,
            branches,
            join,
            join_x: 0,
        });
        let footprint = block.arrange(i32::MAX);
        Piece {
            footprint,
            first,
            last,
            is_generated: false,
            content: Content::Block(block),
        }
    }

    /// Stacks the branches, each wrapped so that the block reaches no further than `room`.
    pub(super) fn arrange(&mut self, room: i32) -> Footprint {
        let (split, join) = (self.split.footprint, self.join.footprint);
        let start = self
            .branches
            .iter()
            .map(|branch| self.lead_in(branch))
            .fold(0, i32::max);
        let tail = GAP.max(CLEARANCE + join.left) + join.reach();
        let mut whole = Footprint {
            right: join.right,
            above: split.above.max(join.above),
            ..split
        };
        self.join_x = split.step_to(join, GAP);
        for (position, branch) in self.branches.iter_mut().enumerate() {
            branch.sequence.fit(room - start - tail);
            let content = branch.sequence.footprint;
            let mut axis = 0;
            if position == 0 {
                whole.above = whole.above.max(branch.above());
            } else {
                axis = whole.below + BRANCH_GAP + branch.above();
            }
            branch.entry = Point::new(start, axis);
            whole.below = whole.below.max(axis + content.below.max(EMPTY_MARGIN));
            self.join_x = self.join_x.max(start + content.step_to(join, GAP));
        }
        whole.width = self.join_x + join.width;
        whole
    }

    /// The least `x` at which a branch's items can begin.
    fn lead_in(&self, branch: &Branch) -> i32 {
        let content = branch.sequence.footprint;
        let after_label = branch.label.as_ref().map_or(0, |label| {
            self.label_x(label) + label.bounds.width + AFTER_LABEL.max(content.left + LABEL_GAP)
        });
        after_label.max(self.split.footprint.step_to(content, GAP))
    }

    /// A label of one line fits under the split's own text; a taller one stands beside that.
    fn label_x(&self, label: &Label) -> i32 {
        let split = self.split.footprint;
        LABEL_GAP
            + if label.line_count() == 1 {
                split.width
            } else {
                split.reach()
            }
    }

    pub(super) fn place(mut self, origin: Point, diagram: &mut Diagram) {
        for mut branch in std::mem::take(&mut self.branches) {
            if let Some(label) = &mut branch.label {
                let corner = Point::new(
                    self.label_x(label),
                    branch.entry.y - LABEL_GAP - label.bounds.height,
                );
                label.bounds.shift(origin + corner);
            }
            self.place_branch(branch, origin, diagram);
        }
        self.split.place(origin, diagram);
        self.join
            .place(origin + Point::new(self.join_x, 0), diagram);
    }

    fn place_branch(&self, branch: Branch, origin: Point, diagram: &mut Diagram) {
        let Branch {
            label,
            sequence,
            entry,
        } = branch;
        let (split, join) = (self.split.last, self.join.first);
        let entry = origin + entry;
        let join_entry = origin + Point::new(self.join_x, 0);
        let mut opening = Vec::with_capacity(4);
        leave_split(&mut opening, origin, entry.y);
        let Some((
            first,
            Port {
                shape: last,
                point: exit,
            },
        )) = sequence.ports(entry)
        else {
            enter_join(&mut opening, join_entry, entry.y);
            let handle = Point::new((entry.x - AFTER_LABEL + join_entry.x) / 2, entry.y);
            connect(diagram, (split, join), sequence.slot(0), opening, handle).label = label;
            return;
        };
        opening.push(entry);
        let handle = entry - Point::new(GAP / 2, 0);
        connect(
            diagram,
            (split, first.shape),
            sequence.slot(0),
            opening,
            handle,
        )
        .label = label;

        let slot = sequence.slot(sequence.item_count());
        sequence.place(entry, diagram);
        let mut closing = vec![exit];
        enter_join(&mut closing, join_entry, exit.y);
        connect(
            diagram,
            (last, join),
            slot,
            closing,
            exit + Point::new(GAP / 2, 0),
        );
    }
}

/// Adds the way from the split that is entered at `split` to the height `y`.
fn leave_split(waypoints: &mut Vec<Point>, split: Point, y: i32) {
    if y == split.y {
        waypoints.push(Point::new(split.x + GATEWAY_SIZE, y));
    } else {
        let x = split.x + HALF_GATEWAY;
        waypoints.extend([Point::new(x, split.y + HALF_GATEWAY), Point::new(x, y)]);
    }
}

/// Adds the way from the height `y` to the join that is entered at `join`.
fn enter_join(waypoints: &mut Vec<Point>, join: Point, y: i32) {
    if y == join.y {
        waypoints.push(join);
    } else {
        let x = join.x + HALF_GATEWAY;
        waypoints.extend([Point::new(x, y), Point::new(x, join.y + HALF_GATEWAY)]);
    }
}
