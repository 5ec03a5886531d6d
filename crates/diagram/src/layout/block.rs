//! Blocks: the first branch runs straight from split to join, and the others lie below it.
//! The ways of a frame or first event are arranged alike. Those of a frame can also be stacked:
//! they all turn back to the left, and lie below the frame.

use unbraid_model::SequenceId;

use super::piece::{CLEARANCE, Content, Footprint, GAP, Piece, connect};
use super::sequence::Sequence;
use super::symbol::{EVENT_SIZE, GATEWAY_SIZE};
use crate::text::{NORMAL, OUTER_LABEL_WIDTH, size_of};
use crate::{Diagram, FlowRole, Label, Point};

/// Between one branch and the next.
const BRANCH_GAP: i32 = 24;
/// Between a label and its flow, and between the label and the split.
const LABEL_GAP: i32 = 4;
/// After a branch's label, for the flow's button and arrowhead.
const AFTER_LABEL: i32 = 32;
/// Above and below the flow of an empty branch.
const EMPTY_MARGIN: i32 = 10;
/// Between the flows that turn back to stacked ways.
const TRACK: i32 = 12;
const HALF_GATEWAY: i32 = GATEWAY_SIZE / 2;

/// Coordinates are relative to the entry of the split.
pub(super) struct Block {
    /// A gateway, or the task or frame that carries boundary events.
    pub(super) split: Piece,
    pub(super) branches: Vec<Branch>,
    pub(super) join: Piece,
    join_x: i32,
    /// Where the events after an event-based gateway stand.
    catch_x: i32,
    pub(super) is_frame: bool,
    /// That of the flows that open the branches.
    pub(super) role: FlowRole,
    stacking: Stacking,
    is_stacked: bool,
}

/// When the ways of a frame are stacked, once it has to be wrapped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stacking {
    Never,
    /// If something on a way is wider than the room beside the frame.
    IfCramped,
    Always,
}

/// Where the flow that opens a branch comes from.
pub(super) enum Source {
    /// The split, by this one of its exits.
    Split(usize),
    /// An event, which this exit of the split leads to.
    Catch(usize, Piece),
    /// An event on the split's lower edge, which begins so far from the right.
    Boundary(i32, Piece),
}

/// How a flow turns back to a stacked way.
struct Turn {
    /// Where it runs down if it leaves the frame's right edge.
    right: i32,
    /// Where it turns down, left of the ways.
    corner: Point,
}

impl Turn {
    /// From `start` to the height `y`.
    fn waypoints(self, start: Point, leaves_right: bool, y: i32) -> Vec<Point> {
        let x = if leaves_right { self.right } else { start.x };
        let mut waypoints = vec![start];
        waypoints.extend(leaves_right.then_some(Point::new(x, start.y)));
        waypoints.extend([
            Point::new(x, self.corner.y),
            self.corner,
            Point::new(self.corner.x, y),
        ]);
        waypoints
    }
}

pub(super) struct Branch {
    pub(super) source: Source,
    pub(super) label: Option<Label>,
    pub(super) sequence: Sequence,
    entry: Point,
}

impl Branch {
    pub(super) fn new(id: SequenceId, source: Source, label: &str, pieces: Vec<Piece>) -> Self {
        Self {
            source,
            label: Label::new(label, NORMAL, OUTER_LABEL_WIDTH),
            sequence: Sequence::new(id, pieces, 0),
            entry: Point::default(),
        }
    }

    fn catch_event(&self) -> Option<Footprint> {
        match &self.source {
            Source::Catch(_, event) => Some(event.footprint),
            Source::Split(_) | Source::Boundary(..) => None,
        }
    }

    fn above(&self) -> i32 {
        let label = size_of(&self.label).height + LABEL_GAP;
        let least = self.catch_event().map_or(EMPTY_MARGIN, |it| it.above);
        self.sequence.footprint.above.max(label).max(least)
    }

    fn below(&self) -> i32 {
        let least = self.catch_event().map_or(EMPTY_MARGIN, |it| it.below);
        self.sequence.footprint.below.max(least)
    }
}

impl Block {
    pub(super) fn piece(
        split: Piece,
        branches: Vec<Branch>,
        join: Piece,
        role: FlowRole,
        stacking: Stacking,
    ) -> Piece {
        let (first, last) = (split.first, join.last);
        let events = branches.iter().filter_map(Branch::catch_event);
        let catch_x = events.fold(0, |x, event| x.max(split.footprint.step_to(event, GAP)));
        let is_frame = (branches.iter()).any(|it| matches!(it.source, Source::Boundary(..)));
        // In any other order, their flows would cross.
        let mut on_border = branches
            .iter()
            .map(|it| matches!(it.source, Source::Boundary(..)));
        let can_stack = is_frame && on_border.next() == Some(false) && on_border.all(|it| it);
        let mut block = Box::new(Self {
            is_frame,
            split,
            branches,
            join,
            join_x: 0,
            catch_x,
            role,
            stacking: if can_stack { stacking } else { Stacking::Never },
            is_stacked: false,
        });
        let footprint = block.arrange_branches(i32::MAX);
        Piece {
            footprint,
            first,
            last,
            items: 1,
            is_generated: false,
            begins_row: None,
            content: Content::Block(block),
        }
    }

    pub(super) fn may_stack(&self) -> bool {
        self.stacking != Stacking::Never
    }

    /// Wraps the split and the branches, so that the block reaches no further than `room`.
    pub(super) fn arrange(&mut self, room: i32) -> Footprint {
        // A frame leaves its ways what they take in one row, up to half of the room.
        let ways = self.join_x + self.join.footprint.reach() - self.split.footprint.width;
        let frame_room = room - ways.min(room / 2).max(0);
        let beside = room - self.split.footprint.width.min(frame_room) - GAP - self.tail();
        self.is_stacked = match self.stacking {
            Stacking::Never => false,
            Stacking::IfCramped => self
                .branches
                .iter()
                .any(|it| it.sequence.widest() > beside.max(0)),
            Stacking::Always => true,
        };
        self.split.fit(if self.is_stacked {
            room - TRACK - self.tail()
        } else {
            frame_room
        });
        self.arrange_branches(room)
    }

    /// From the end of the longest branch to the right edge.
    fn tail(&self) -> i32 {
        GAP.max(CLEARANCE + self.join.footprint.left) + self.join.footprint.reach()
    }

    /// The room that the flows to stacked ways take, below the frame and left of the ways.
    fn tracks(&self) -> i32 {
        self.branches.len() as i32 * TRACK
    }

    /// Puts the branches below each other.
    fn arrange_branches(&mut self, room: i32) -> Footprint {
        let join = self.join.footprint;
        let split = self.head();
        let start = self
            .branches
            .iter()
            .map(|branch| self.lead_in(split, branch))
            .fold(0, i32::max);
        let tail = self.tail();
        let mut whole = Footprint {
            right: join.right,
            above: split.above.max(join.above),
            ..split
        };
        self.join_x = split.step_to(join, GAP);
        if self.is_stacked {
            self.join_x = self
                .join_x
                .max(split.reach() + TRACK + CLEARANCE + join.left);
            whole.below += self.tracks();
        }
        for (position, branch) in self.branches.iter_mut().enumerate() {
            branch.sequence.fit(room - start - tail);
            let content = branch.sequence.footprint;
            let mut axis = 0;
            if position == 0 && !self.is_stacked {
                whole.above = whole.above.max(branch.above());
            } else {
                axis = whole.below + BRANCH_GAP + branch.above();
            }
            branch.entry = Point::new(start, axis);
            whole.below = whole.below.max(axis + branch.below());
            let gap = if self.role == FlowRole::ToMerge {
                0
            } else {
                GAP
            };
            self.join_x = self.join_x.max(start + content.step_to(join, gap));
        }
        whole.width = self.join_x + join.width;
        whole
    }

    /// The footprint of the split together with the events on its border.
    fn head(&self) -> Footprint {
        let mut head = self.split.footprint;
        for branch in &self.branches {
            if let Source::Boundary(inset, event) = &branch.source {
                head.right = head.right.max(event.footprint.reach() - inset);
                head.below = head
                    .below
                    .max(self.split.lower_edge() + event.footprint.below);
            }
        }
        head
    }

    /// All that stands before a branch's label and items.
    fn before(&self, head: Footprint, branch: &Branch) -> Footprint {
        if self.is_stacked {
            return Footprint {
                width: self.tracks() - TRACK,
                ..Footprint::default()
            };
        }
        // A gateway's tip leaves air around a label by itself. The edge of a task or frame does not.
        let width = head.width + if self.is_frame { LABEL_GAP } else { 0 };
        let head = Footprint { width, ..head };
        branch.catch_event().map_or(head, |event| Footprint {
            width: self.catch_x + event.width,
            ..event
        })
    }

    /// The least `x` at which a branch's items can begin.
    fn lead_in(&self, head: Footprint, branch: &Branch) -> i32 {
        let (before, content) = (self.before(head, branch), branch.sequence.footprint);
        let after_label = branch.label.as_ref().map_or(0, |label| {
            label_x(before, label) + label.bounds.width + AFTER_LABEL.max(content.left + LABEL_GAP)
        });
        after_label.max(before.step_to(content, GAP))
    }

    pub(super) fn place(mut self, origin: Point, diagram: &mut Diagram) {
        let head = self.head();
        let befores: Vec<_> = self
            .branches
            .iter()
            .map(|it| self.before(head, it))
            .collect();
        let mut track = self.tracks();
        for (mut branch, before) in std::mem::take(&mut self.branches).into_iter().zip(befores) {
            // The lowest way turns first, and runs outermost.
            let turn = self.is_stacked.then(|| Turn {
                right: origin.x + head.reach() + TRACK,
                corner: origin + Point::new(track - TRACK, head.below + track),
            });
            track -= TRACK;
            if let Some(label) = &mut branch.label {
                let corner = Point::new(
                    label_x(before, label),
                    branch.entry.y - LABEL_GAP - label.bounds.height,
                );
                label.bounds.shift(origin + corner);
            }
            self.place_branch(branch, turn, origin, diagram);
        }
        self.split.place(origin, diagram);
        self.join
            .place(origin + Point::new(self.join_x, 0), diagram);
    }

    fn place_branch(
        &self,
        branch: Branch,
        turn: Option<Turn>,
        origin: Point,
        diagram: &mut Diagram,
    ) {
        let Branch {
            source,
            label,
            sequence,
            entry,
        } = branch;
        let entry = origin + entry;
        let join_entry = origin + Point::new(self.join_x, 0);
        let exit = match source {
            Source::Split(exit) => exit,
            Source::Catch(..) | Source::Boundary(..) => 0,
        };
        let y = if turn.is_some() { origin.y } else { entry.y };
        let (from, mut opening) = self.place_source(source, &sequence, origin, y, diagram);
        if let Some(turn) = turn {
            opening = turn.waypoints(opening[0], opening[0].y == origin.y, entry.y);
        }
        let ports = sequence.ports(entry);
        let (to, handle_x) = match ports {
            Some((first, _)) => {
                opening.push(entry);
                (first.shape, entry.x - GAP / 2)
            }
            None => {
                enter_join(&mut opening, join_entry, entry.y);
                (self.join.first, (entry.x - AFTER_LABEL + join_entry.x) / 2)
            }
        };
        let handle = Point::new(handle_x, entry.y);
        let flow = connect(diagram, (from, to), sequence.slot(0), opening, handle);
        (flow.label, flow.role, flow.exit) = (label, self.role, exit);

        let Some((_, last)) = ports else { return };
        let slot = sequence.slot(sequence.item_count());
        sequence.place(entry, diagram);
        let mut closing = vec![last.point];
        enter_join(&mut closing, join_entry, last.point.y);
        let handle = last.point + Point::new(GAP / 2, 0);
        connect(
            diagram,
            (last.shape, self.join.first),
            slot,
            closing,
            handle,
        );
    }

    /// Places a branch's event. Returns the shape that its flow leaves, and the way to height `y`.
    fn place_source(
        &self,
        source: Source,
        branch: &Sequence,
        origin: Point,
        y: i32,
        diagram: &mut Diagram,
    ) -> (usize, Vec<Point>) {
        match source {
            Source::Split(_) => (self.split.last, self.leave_split(origin, y)),
            Source::Catch(exit, event) => {
                let (shape, entry) = (event.first, Point::new(origin.x + self.catch_x, y));
                let mut waypoints = self.leave_split(origin, y);
                waypoints.push(entry);
                let (ends, handle) = ((self.split.last, shape), entry - Point::new(GAP / 2, 0));
                let flow = connect(diagram, ends, branch.slot(0), waypoints, handle);
                (flow.role, flow.exit) = (FlowRole::ToEvent, exit);
                event.place(entry, diagram);
                (shape, vec![entry + Point::new(EVENT_SIZE, 0)])
            }
            Source::Boundary(inset, event) => {
                let (shape, split) = (event.first, &self.split);
                let entry = origin + Point::new(split.footprint.width - inset, split.lower_edge());
                event.place(entry, diagram);
                let foot = entry + Point::new(EVENT_SIZE / 2, EVENT_SIZE / 2);
                (shape, vec![foot, Point::new(foot.x, y)])
            }
        }
    }

    /// The way from the split that is entered at `split` to the height `y`.
    fn leave_split(&self, split: Point, y: i32) -> Vec<Point> {
        let mut waypoints = Vec::with_capacity(4);
        if y == split.y {
            waypoints.push(Point::new(split.x + self.split.footprint.width, y));
        } else {
            let x = split.x + HALF_GATEWAY;
            waypoints.extend([Point::new(x, split.y + HALF_GATEWAY), Point::new(x, y)]);
        }
        waypoints
    }
}

/// A label of one line fits beside the text of what is `before` it; a taller one stands after that.
fn label_x(before: Footprint, label: &Label) -> i32 {
    LABEL_GAP
        + if label.line_count() == 1 {
            before.width
        } else {
            before.reach()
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
