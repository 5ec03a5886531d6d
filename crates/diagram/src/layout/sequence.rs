//! Sequences: pieces in a row, or in several rows joined like lines of text.

use unbraid_model::{SequenceId, Slot};

use super::piece::{CLEARANCE, Footprint, GAP, Piece, connect};
use super::symbol::GATEWAY_SIZE;
use crate::{Diagram, FlowRole, Point};

/// The length of a flow to or from a generated step.
const GENERATED_GAP: i32 = 26;
/// How far a flow runs past the end of a row, or before the start of the next, as it turns.
const TURN: i32 = 20;
/// Between rows. The flow to the next row runs along the middle.
const ROW_GAP: i32 = 44;
/// Below the rows, down to the flow that leads back to a loop's merge.
const WAY_BACK: i32 = 20;
/// Rows get at least this much room, however deeply they nest.
const MIN_ROOM: i32 = 300;
/// The room in which a sequence is first measured.
const ONE_ROW: i32 = i32::MAX;

/// Coordinates are relative to the entry of the first piece.
pub(super) struct Sequence {
    id: SequenceId,
    members: Vec<Member>,
    /// How many pieces at each end are no items: none in a branch, the event in a process or body,
    /// and the event and gateway in a loop drawn with gateways. They stay in the first or last row.
    pub(super) fixed: usize,
    /// Where the first item stands, and so each further row begins.
    indent: i32,
    pub(super) footprint: Footprint,
}

struct Member {
    piece: Piece,
    entry: Point,
    /// Set on the first piece of a further row: the lower right corner of the flow into it.
    turn: Option<Point>,
}

impl Member {
    fn exit(&self) -> Point {
        self.entry + Point::new(self.piece.footprint.width, 0)
    }

    fn step_to(&self, next: &Self) -> i32 {
        let is_close = self.piece.is_generated || next.piece.is_generated;
        let gap = if is_close { GENERATED_GAP } else { GAP };
        self.piece.footprint.step_to(next.piece.footprint, gap)
    }
}

/// Where flows join a sequence: the position of a shape, and a point on its outline.
#[derive(Clone, Copy)]
pub(super) struct Port {
    pub(super) shape: usize,
    pub(super) point: Point,
}

impl Sequence {
    /// The pieces in one row.
    pub(super) fn new(id: SequenceId, pieces: Vec<Piece>, fixed: usize) -> Self {
        let member = |piece| Member {
            piece,
            entry: Point::default(),
            turn: None,
        };
        let members = pieces.into_iter().map(member).collect();
        let mut sequence = Self {
            id,
            members,
            fixed,
            indent: 0,
            footprint: Footprint::default(),
        };
        sequence.fill_rows(ONE_ROW);
        sequence.stack_rows();
        sequence
    }

    /// Wraps the sequence, so that it reaches no further than `room` if it can.
    pub(super) fn fit(&mut self, room: i32) {
        let room = room.max(MIN_ROOM);
        if self.footprint.reach() > room {
            self.fill_rows(room);
            self.stack_rows();
        }
    }

    /// The reach of its widest piece.
    pub(super) fn widest(&self) -> i32 {
        let reaches = self.members.iter().map(|it| it.piece.footprint.reach());
        reaches.fold(0, i32::max)
    }

    /// The gap with so many items before it.
    pub(super) fn slot(&self, index: usize) -> Slot {
        Slot {
            sequence: self.id.clone(),
            index,
        }
    }

    pub(super) fn item_count(&self) -> usize {
        let shown: usize = self.members.iter().map(|it| it.piece.items).sum();
        shown - 2 * self.fixed
    }

    /// Leaves it empty, for an arrangement without rows.
    pub(super) fn take_pieces(&mut self) -> Vec<Piece> {
        self.members.drain(..).map(|it| it.piece).collect()
    }

    /// Where flows enter and leave it once it is placed at `origin`, unless it is empty.
    pub(super) fn ports(&self, origin: Point) -> Option<(Port, Port)> {
        let (first, last) = (self.members.first()?, self.members.last()?);
        Some((
            Port {
                shape: first.piece.first,
                point: origin,
            },
            Port {
                shape: last.piece.last,
                point: origin + last.exit(),
            },
        ))
    }

    fn has_way_back(&self) -> bool {
        self.fixed == 2
    }

    /// Gives each piece its `x`, and marks those that begin a row.
    fn fill_rows(&mut self, room: i32) {
        let items = self.fixed..self.members.len() - self.fixed;
        for position in 0..self.members.len() {
            self.members[position].entry.x = match &self.members[..=position] {
                [.., previous, member] => previous.entry.x + previous.step_to(member),
                _ => 0,
            };
            if position == items.start {
                self.indent = self.members[position].entry.x;
            }
            if items.contains(&position) {
                let kept_free = if position + 1 == items.end {
                    self.tail_width(position)
                } else {
                    TURN
                };
                self.fit_item(position, room - kept_free, room != ONE_ROW);
            }
        }
    }

    /// How much further than the piece at `position` the rest of the sequence reaches.
    fn tail_width(&self, position: usize) -> i32 {
        let tail = &self.members[position..];
        let steps: i32 = tail.windows(2).map(|pair| pair[0].step_to(&pair[1])).sum();
        let reach = |member: &Member| member.piece.footprint.reach();
        steps + tail.last().map_or(0, reach) - reach(&tail[0])
    }

    /// Moves an item that passes `limit` to a new row, or wraps what is inside it, or both.
    fn fit_item(&mut self, position: usize, limit: i32, is_wrapping: bool) {
        let Member { piece, entry, turn } = &mut self.members[position];
        let reach = piece.footprint.reach();
        let row_start = self.indent + (piece.footprint.left + CLEARANCE - TURN).max(0);
        let wraps_anyway = piece.can_wrap() && reach > limit - row_start;
        let gains_little = 4 * (entry.x - row_start) <= limit - row_start && !piece.may_stack();
        let needs_row = reach > limit - entry.x && !(wraps_anyway && gains_little);
        let begins_row = piece
            .begins_row
            .filter(|_| is_wrapping)
            .unwrap_or(needs_row);
        if position > self.fixed && begins_row {
            entry.x = row_start;
            *turn = Some(Point::default());
        }
        piece.fit(limit - entry.x);
    }

    /// Gives each row its `y`, and measures the whole.
    fn stack_rows(&mut self) {
        let mut whole = Footprint::default();
        let mut reach = 0;
        let mut turn: Option<Point> = None;
        for row in self.members.chunk_by_mut(|_, next| next.turn.is_none()) {
            let (above, below) = row.iter().fold((0, 0), |(above, below), member| {
                let footprint = member.piece.footprint;
                (footprint.above.max(above), footprint.below.max(below))
            });
            let axis = turn.map_or(0, |turn| turn.y + ROW_GAP / 2 + above);
            match turn {
                Some(turn) => reach = reach.max(turn.x),
                None => (whole.left, whole.above) = (row[0].piece.footprint.left, above),
            }
            row[0].turn = turn;
            row.iter_mut().for_each(|member| member.entry.y = axis);
            let last = &row[row.len() - 1];
            let (exit, overhang) = (last.exit().x, last.piece.footprint.right);
            whole.width = whole.width.max(exit);
            whole.below = axis + below;
            reach = reach.max(exit + overhang);
            turn = Some(Point::new(
                exit + TURN.max(overhang + CLEARANCE),
                whole.below + ROW_GAP / 2,
            ));
        }
        whole.right = reach - whole.width;
        whole.below += if self.has_way_back() { WAY_BACK } else { 0 };
        self.footprint = whole;
    }

    /// Places the pieces, and draws the flows between them.
    pub(super) fn place(mut self, origin: Point, diagram: &mut Diagram) {
        if self.has_way_back() {
            self.draw_way_back(origin, diagram);
        }
        let (count, item_count) = (self.members.len(), self.item_count());
        let mut previous: Option<Port> = None;
        let mut passed: usize = 0;
        for (position, member) in std::mem::take(&mut self.members).into_iter().enumerate() {
            if let Some(from) = previous {
                let slot = self.slot(passed.saturating_sub(self.fixed).min(item_count));
                let (waypoints, handle) = self.route(from.point, &member, origin);
                let flow = connect(
                    diagram,
                    (from.shape, member.piece.first),
                    slot,
                    waypoints,
                    handle,
                );
                if position < self.fixed {
                    flow.role = FlowRole::LoopEntry;
                } else if position > count - self.fixed {
                    flow.role = FlowRole::LoopExit;
                }
            }
            passed += member.piece.items;
            previous = Some(Port {
                shape: member.piece.last,
                point: origin + member.exit(),
            });
            member.piece.place(origin + member.entry, diagram);
        }
    }

    /// The waypoints and the handle of the flow into a member.
    fn route(&self, from: Point, member: &Member, origin: Point) -> (Vec<Point>, Point) {
        let to = origin + member.entry;
        let Some(turn) = member.turn.map(|turn| origin + turn) else {
            return (vec![from, to], Point::new((from.x + to.x) / 2, from.y));
        };
        let left = origin.x + self.indent - TURN;
        let waypoints = vec![
            from,
            Point::new(turn.x, from.y),
            turn,
            Point::new(left, turn.y),
            Point::new(left, to.y),
            to,
        ];
        (waypoints, Point::new((left + turn.x) / 2, turn.y))
    }

    fn draw_way_back(&self, origin: Point, diagram: &mut Diagram) {
        let (merge, split) = (&self.members[1], &self.members[self.members.len() - 2]);
        let lower_tip = Point::new(GATEWAY_SIZE / 2, GATEWAY_SIZE / 2);
        let (from, to) = (
            origin + split.entry + lower_tip,
            origin + merge.entry + lower_tip,
        );
        let y = origin.y + self.footprint.below;
        let waypoints = vec![from, Point::new(from.x, y), Point::new(to.x, y), to];
        let handle = Point::new((from.x + to.x) / 2, y);
        let ends = (split.piece.last, merge.piece.first);
        let flow = connect(
            diagram,
            ends,
            self.slot(self.item_count()),
            waypoints,
            handle,
        );
        (flow.role, flow.exit) = (FlowRole::LoopBack, 1);
    }
}
