//! Gives each piece its cell, and lists the cells that each flow passes.

use unbraid_model::Slot;

use super::region::{Band, Cell, Region, Span, Stage, stages, unions_around};
use crate::layout::block::{Block, Branch, Source};
use crate::layout::frame::{Frame, Trim};
use crate::layout::piece::{Content, Piece};
use crate::layout::sequence::Sequence;
use crate::text::size_of;
use crate::{FlowRole, Label, Point};

/// Above and below a flow that has a strip to itself.
const BESIDE_FLOW: Band = Band {
    above: 10,
    below: 10,
};
/// Between a label and its flow.
pub(super) const LABEL_GAP: i32 = 4;

pub(super) struct Plan {
    /// The lane of each shape that has an actor.
    lanes: Vec<Option<usize>>,
    pub(super) cells: Vec<Cell>,
    /// Each single shape, with its cell and the way from the middle of that to its entry.
    pub(super) pieces: Vec<(usize, Point, Piece)>,
    /// Each frame, with the cells of its upper left and lower right corners.
    pub(super) frames: Vec<([usize; 2], Trim)>,
    pub(super) links: Vec<Link>,
}

/// A flow that has no coordinates yet.
pub(super) struct Link {
    /// The positions of its source and target among the shapes.
    pub(super) ends: (usize, usize),
    /// It changes its height just before the column of each cell.
    pub(super) cells: Vec<usize>,
    pub(super) from: End,
    pub(super) to: End,
    pub(super) slot: Slot,
    pub(super) role: FlowRole,
    pub(super) exit: usize,
    /// Set if it opens a branch: the cell with which that begins.
    pub(super) opens: Option<usize>,
    /// Stands before that cell.
    pub(super) label: Option<Label>,
}

/// How a flow meets a shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// Level, at the edge of its cell.
    Side,
    /// At whichever tip suits, together with the other flows of a block.
    Gateway,
    /// Downwards from a boundary event, to the height of its first cell.
    Foot,
}

#[derive(Clone, Copy)]
struct Port {
    cell: usize,
    shape: usize,
}

/// A region that flows enter and leave.
pub(super) struct Run {
    pub(super) region: Region,
    entry: Port,
    exit: Port,
    /// The cell from which boundary events are measured, and the way from it to the lower right
    /// corner of their host.
    corner: (usize, Point),
}

/// A branch with its cells.
struct Way {
    region: Region,
    /// From the split, or from the branch's event, to its first item.
    opening: Link,
    /// The flow to its event, if it begins at one that comes after the split.
    to_event: Option<Link>,
    /// The flow from its last item. An empty branch has none.
    closing: Option<Link>,
}

impl Link {
    fn new(from: Port, to: Port, slot: Slot) -> Self {
        Self {
            ends: (from.shape, to.shape),
            cells: vec![from.cell, to.cell],
            from: End::Side,
            to: End::Side,
            slot,
            role: FlowRole::Sequence,
            exit: 0,
            opens: None,
            label: None,
        }
    }
}

impl Plan {
    pub(super) fn new(lanes: Vec<Option<usize>>) -> Self {
        Self {
            lanes,
            cells: Vec::new(),
            pieces: Vec::new(),
            frames: Vec::new(),
            links: Vec::new(),
        }
    }

    /// Nothing if it is empty. A body's start lies in the lane of its first item, and its end in
    /// that of the `owner`.
    pub(super) fn sequence(&mut self, sequence: &mut Sequence, owner: usize) -> Option<Run> {
        let mut pieces = sequence.take_pieces().into_iter().peekable();
        let mut whole: Option<Run> = None;
        let mut passed: usize = 0;
        while let Some(piece) = pieces.next() {
            let next = pieces.peek().and_then(|it| self.lanes[it.first]);
            let slot = sequence.slot(passed.saturating_sub(sequence.fixed));
            passed += piece.items;
            let run = self.piece(piece, next.unwrap_or(owner));
            match &mut whole {
                Some(whole) => {
                    self.links.push(Link::new(whole.exit, run.entry, slot));
                    whole.region.append(run.region, &mut self.cells);
                    whole.exit = run.exit;
                }
                None => whole = Some(run),
            }
        }
        whole
    }

    /// A piece without an actor lies in the lane `otherwise`.
    fn piece(&mut self, piece: Piece, otherwise: usize) -> Run {
        let lane = self.lanes[piece.first].unwrap_or(otherwise);
        match piece.content {
            Content::Shape { .. } => self.shape(piece, lane),
            Content::Block(block) => self.block(*block, lane),
            Content::Frame(frame) => self.frame(*frame, lane),
        }
    }

    fn shape(&mut self, piece: Piece, lane: usize) -> Run {
        let (footprint, mut region) = (piece.footprint, Region::default());
        let (half_width, above, below) = (footprint.width / 2, footprint.above, footprint.below);
        let cell = self.point(&mut region, 0, lane, 0);
        region.reserve(lane, Band { above, below });
        self.cells[cell] = Cell {
            half_width,
            left: half_width + footprint.left,
            right: footprint.reach() - half_width,
            shape: Some(Band { above, below }),
            ..self.cells[cell]
        };
        let (shape, lower_edge) = (piece.first, piece.lower_edge());
        self.pieces.push((cell, Point::new(-half_width, 0), piece));
        Run {
            region,
            entry: Port { cell, shape },
            exit: Port { cell, shape },
            corner: (cell, Point::new(footprint.width - half_width, lower_edge)),
        }
    }

    /// Adds a cell without size to a region.
    fn point(&mut self, region: &mut Region, column: usize, lane: usize, y: i32) -> usize {
        region.cells.push(self.cells.len());
        region.columns = region.columns.max(column + 1);
        self.cells.push(Cell {
            column,
            lane,
            y,
            half_width: 0,
            left: 0,
            right: 0,
            shape: None,
        });
        self.cells.len() - 1
    }

    /// Adds a point for a flow to pass, with a strip in its lane.
    fn waypoint(&mut self, region: &mut Region, column: usize, lane: usize) -> usize {
        region.reserve(lane, BESIDE_FLOW);
        self.point(region, column, lane, 0)
    }

    /// A frame reaches across all lanes of its content, and its borders have columns of their own.
    fn frame(&mut self, mut frame: Frame, lane: usize) -> Run {
        let body = self.sequence(&mut frame.body, lane);
        let lane_of = |port: Port| self.cells[port.cell].lane;
        let ends = (body.as_ref()).map_or([lane; 2], |it| [it.entry, it.exit].map(lane_of));
        let mut parts = Vec::from_iter(body.map(|it| it.region));
        for reminder in frame.reminders {
            parts.push(self.piece(reminder, lane).region);
        }
        let mut region = Region::default();
        for (stage, mut part) in stages(parts.iter()).into_iter().zip(parts) {
            part.shift_right(1 + stage.start, &mut self.cells);
            region.stack(part, &mut self.cells);
        }
        let (lanes, border, trim) = (region.lanes(), region.columns, frame.trim);
        let top = region.band(lanes.first).above + trim.header;
        let below = region.band(lanes.last).below + trim.footer;
        let above = top + trim.notes_height;
        region.reserve(lanes.first, Band { above, below: 0 });
        region.reserve(lanes.last, Band { above: 0, below });
        region.framed = Some(lanes);
        let corners = [
            self.point(&mut region, 0, lanes.first, -top),
            self.point(&mut region, border, lanes.last, below),
        ];
        let [entry, exit] = [(0, ends[0]), (border, ends[1])].map(|(column, lane)| Port {
            cell: self.point(&mut region, column, lane, 0),
            shape: trim.shape,
        });
        self.frames.push((corners, trim));
        Run {
            region,
            entry,
            exit,
            corner: (corners[1], Point::default()),
        }
    }

    fn block(&mut self, block: Block, lane: usize) -> Run {
        let mut head = self.piece(block.split, lane);
        let join = self.piece(block.join, lane);
        let mut branches = Vec::with_capacity(block.branches.len());
        for mut branch in block.branches {
            let items = branch.sequence.item_count();
            let content = self.sequence(&mut branch.sequence, lane);
            branches.push((branch, items, content));
        }
        let framed = branches.iter().map(|(.., it)| it.as_ref()?.region.framed);
        let around = unions_around(&framed.collect::<Vec<_>>());
        let leaves = if block.is_frame {
            End::Side
        } else {
            End::Gateway
        };
        let mut ways = Vec::with_capacity(branches.len());
        for ((branch, items, content), frames) in branches.into_iter().zip(around) {
            let mut way = self.way(branch, items, content, frames, &mut head, join.entry);
            let first = way.to_event.as_mut().unwrap_or(&mut way.opening);
            if first.from == End::Side {
                first.from = leaves;
            }
            way.opening.role = block.role;
            ways.push(way);
        }
        let mut stacked = Region::default();
        let foot = self.cells[head.corner.0].lane;
        for (stage, mut way) in stages(ways.iter().map(|it| &it.region))
            .into_iter()
            .zip(ways)
        {
            self.lead_around_frames(&mut way, stage, &head);
            if way.opening.from == End::Foot {
                stacked.reserve(foot, head.region.band(foot));
            }
            stacked.stack(way.region, &mut self.cells);
            (self.links).extend(
                way.to_event
                    .into_iter()
                    .chain([way.opening])
                    .chain(way.closing),
            );
        }
        head.region.merge(stacked);
        head.region.append(join.region, &mut self.cells);
        Run {
            exit: join.exit,
            ..head
        }
    }

    /// Puts a branch's event before its `content`, and plans its flows. `frames` are those of the
    /// branches before and after it.
    fn way(
        &mut self,
        branch: Branch,
        items: usize,
        content: Option<Run>,
        [earlier, later]: [Option<Span>; 2],
        head: &mut Run,
        join: Port,
    ) -> Way {
        let (slot, mut region) = (branch.sequence.slot(0), Region::default());
        let mut lane = self.cells[head.exit.cell].lane;
        let (mut from, mut leaves, mut exit, mut to_event) = (head.exit, End::Side, 0, None);
        match branch.source {
            Source::Split(position) => exit = position,
            Source::Catch(exit, event) => {
                let event = self.shape(event, lane);
                to_event = Some(Link {
                    role: FlowRole::ToEvent,
                    exit,
                    ..Link::new(head.exit, event.entry, slot.clone())
                });
                (from, region) = (event.exit, event.region);
            }
            Source::Boundary(inset, event) => {
                (from.shape, leaves) = (event.first, End::Foot);
                lane = self.attach(event, inset, head);
            }
        }
        let (first, closing) = match content {
            Some(run) => {
                region.append(run.region, &mut self.cells);
                let closing = Link {
                    to: End::Gateway,
                    ..Link::new(run.exit, join, branch.sequence.slot(items))
                };
                (run.entry, Some(closing))
            }
            None => {
                if to_event.is_none() {
                    lane = earlier.map_or(lane, |it| it.below(lane));
                    lane = later.map_or(lane, |it| it.above(lane));
                }
                let column = region.columns;
                let cell = self.waypoint(&mut region, column, lane);
                (Port { cell, ..join }, None)
            }
        };
        let above = size_of(&branch.label).height + LABEL_GAP;
        region.reserve(self.cells[first.cell].lane, Band { above, below: 0 });
        let mut opening = Link {
            from: leaves,
            exit,
            opens: Some(first.cell),
            label: branch.label,
            ..Link::new(from, first, slot)
        };
        if closing.is_none() {
            opening.cells.push(join.cell);
            opening.to = End::Gateway;
        }
        Way {
            region,
            opening,
            to_event,
            closing,
        }
    }

    /// Puts an event on the lower edge of `host`, and returns the lane of that edge.
    fn attach(&mut self, event: Piece, inset: i32, host: &mut Run) -> usize {
        let (position, corner) = host.corner;
        let (cell, footprint) = (&mut self.cells[position], event.footprint);
        let below = corner.y + footprint.below;
        cell.right = cell.right.max(corner.x - inset + footprint.reach());
        if let Some(band) = &mut cell.shape {
            band.below = band.below.max(below);
        }
        let (lane, below) = (cell.lane, cell.y + below);
        host.region.reserve(lane, Band { above: 0, below });
        (self.pieces).push((position, corner - Point::new(inset, 0), event));
        lane
    }

    /// Moves a way to its stage, and leads its flows past the frames of the other stages.
    fn lead_around_frames(&mut self, way: &mut Way, stage: Stage, head: &Run) {
        let (start, region) = (head.region.columns, &mut way.region);
        region.shift_right(start + stage.start, &mut self.cells);
        let [earlier, later] = stage.frames_around;

        let first = way.to_event.as_mut().unwrap_or(&mut way.opening);
        let lane = self.cells[first.cells[1]].lane;
        if let Some(detour) = earlier.map(|it| it.below(lane)).filter(|it| *it != lane) {
            first.cells.insert(1, self.waypoint(region, start, detour));
        }
        match first.from {
            End::Foot => {
                let foot = self.cells[head.corner.0].lane;
                first.cells[0] = self.waypoint(region, start - 1, foot);
            }
            // No other way may run on at the height at which this one leaves.
            End::Side => region.reserve(self.cells[head.exit.cell].lane, BESIDE_FLOW),
            End::Gateway => {}
        }

        let last = way.closing.as_mut().unwrap_or(&mut way.opening);
        let before_join = last.cells.len() - 1;
        let lane = self.cells[last.cells[before_join - 1]].lane;
        if let Some(detour) = later.map(|it| it.above(lane)).filter(|it| *it != lane) {
            let waypoint = self.waypoint(region, start + stage.end, detour);
            last.cells.insert(before_join, waypoint);
        }
    }
}
