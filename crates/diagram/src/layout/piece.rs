//! What a row is made of: a shape, a block or a frame, entered and left at the same height.

use std::ops::Range;

use unbraid_model::Slot;

use super::block::Block;
use super::frame::Frame;
use crate::{Diagram, Flow, FlowRole, Point, Rect};

/// The length of a flow between neighbours. It leaves room for a button.
pub(super) const GAP: i32 = 40;
/// The least distance between what neighbours have above or below the row's axis.
pub(super) const CLEARANCE: i32 = 10;

/// The room that something takes, measured from the point where its flow comes in.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Footprint {
    /// How far labels and data stick out before the entry.
    pub(super) left: i32,
    /// From the entry to the exit.
    pub(super) width: i32,
    /// How far labels and data stick out after the exit.
    pub(super) right: i32,
    pub(super) above: i32,
    pub(super) below: i32,
}

impl Footprint {
    /// Of something entered at the origin, left at `width`, and lying within `extent`.
    pub(super) fn new(width: i32, extent: Rect) -> Self {
        Self {
            left: -extent.x,
            width,
            right: extent.right() - width,
            above: -extent.y,
            below: extent.bottom(),
        }
    }

    /// From the entry to the right edge.
    pub(super) fn reach(self) -> i32 {
        self.width + self.right
    }

    /// From this entry to that of a neighbour, with a flow of at least `gap` between them.
    pub(super) fn step_to(self, next: Self, gap: i32) -> i32 {
        self.width + gap.max(self.right + CLEARANCE + next.left)
    }
}

pub(super) struct Piece {
    pub(super) footprint: Footprint,
    /// The position of the shape that flows come into.
    pub(super) first: usize,
    /// The position of the shape that flows leave.
    pub(super) last: usize,
    /// How many items of its sequence it shows: two if events lead straight into their block.
    pub(super) items: usize,
    /// Generated steps stand closer to their neighbours.
    pub(super) is_generated: bool,
    /// Whether it begins a row, if an earlier diagram settles that.
    pub(super) begins_row: Option<bool>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Shape {
        /// The positions of its data references.
        data: Range<usize>,
        /// Those of its notes, and of theirs.
        notes: Range<usize>,
        /// From the axis.
        lower_edge: i32,
    },
    Block(Box<Block>),
    Frame(Box<Frame>),
}

impl Piece {
    pub(super) fn can_wrap(&self) -> bool {
        !matches!(self.content, Content::Shape { .. })
    }

    /// Whether its ways may go below its work. It then wants all of a row's width.
    pub(super) fn may_stack(&self) -> bool {
        matches!(&self.content, Content::Block(block) if block.may_stack())
    }

    pub(super) fn has_notes(&self) -> bool {
        matches!(&self.content, Content::Shape { notes, .. } if !notes.is_empty())
    }

    /// From the axis down to the edge that boundary events sit on.
    pub(super) fn lower_edge(&self) -> i32 {
        match self.content {
            Content::Shape { lower_edge, .. } => lower_edge,
            Content::Block(_) | Content::Frame(_) => self.footprint.below,
        }
    }

    /// Wraps the sequences inside, so that the piece reaches no further than `room` if it can.
    pub(super) fn fit(&mut self, room: i32) {
        if self.footprint.reach() <= room {
            return;
        }
        match &mut self.content {
            Content::Shape { .. } => {}
            Content::Block(block) => self.footprint = block.arrange(room),
            Content::Frame(frame) => self.footprint = frame.arrange(room),
        }
    }

    /// Moves its shapes so that it is entered at `entry`, and draws the flows inside.
    pub(super) fn place(self, entry: Point, diagram: &mut Diagram) {
        match self.content {
            Content::Shape { data, notes, .. } => {
                diagram.shapes[self.first].shift(entry);
                for reference in &mut diagram.data[data] {
                    reference.shift(entry);
                }
                for note in &mut diagram.notes[notes] {
                    note.shift(entry);
                }
            }
            Content::Block(block) => block.place(entry, diagram),
            Content::Frame(frame) => frame.place(entry, self.footprint, diagram),
        }
    }
}

/// Adds a flow between the shapes at two positions, and returns it for further detail.
pub(super) fn connect(
    diagram: &mut Diagram,
    (source, target): (usize, usize),
    slot: Slot,
    waypoints: Vec<Point>,
    handle: Point,
) -> &mut Flow {
    diagram.flows.push_mut(Flow {
        source: diagram.shapes[source].id.clone(),
        target: diagram.shapes[target].id.clone(),
        slot,
        role: FlowRole::Sequence,
        waypoints,
        label: None,
        handle,
        end: None,
        exit: 0,
    })
}
