//! Finds where flows change their height, and so how far apart the columns are.

use rustc_hash::FxHashMap;

use super::plan::{End, LABEL_GAP, Link, Plan};
use super::region::Cell;
use crate::layout::piece::{GAP, connect};
use crate::layout::symbol::GATEWAY_SIZE;
use crate::text::size_of;
use crate::{Diagram, Point};

/// The least distance between what is in neighbouring columns.
const CLEARANCE: i32 = 16;
/// Before and after an upright leg, for a flow's button and arrowhead.
const TURN: i32 = 26;
/// Between upright legs that run side by side.
const CHANNEL: i32 = 12;
const HALF_GATEWAY: i32 = GATEWAY_SIZE / 2;
/// In a column with more shapes than this, no flow looks for a way between them.
const MOST_SEARCHED: usize = 32;

/// From one height to another, which is not less.
type Heights = (i32, i32);

/// Where a flow gets from the height of one cell to that of the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    None,
    /// Straight above or below the gateway that it leaves.
    AtSource,
    /// Straight above or below the gateway that it enters.
    AtTarget,
    /// On this one of the legs, before the column of the next cell.
    Between(usize),
}

/// An upright line before a column. The flows of one gateway share theirs.
struct Leg {
    heights: Heights,
    column: usize,
    /// Its place among those before the same column, from the left.
    channel: i32,
}

#[derive(Clone, Default)]
struct Column {
    /// Of its middle.
    x: i32,
    left: i32,
    right: i32,
    half_width: i32,
    /// The heights that shapes and upright flows take in it, each with its cell.
    taken: Vec<(usize, Heights)>,
    /// The rest is about the room before it.
    legs: Vec<usize>,
    channels: i32,
    has_flow: bool,
    widest_label: i32,
    /// For each frame that ends here, its first column and its least width.
    frames: Vec<(usize, i32)>,
}

pub(super) struct Routes {
    columns: Vec<Column>,
    legs: Vec<Leg>,
    /// For each link, from each of its cells to the next.
    turns: Vec<Vec<Turn>>,
}

impl Routes {
    /// The first of so many columns begins at `left`.
    pub(super) fn find(plan: &Plan, columns: usize, left: i32) -> Self {
        let mut routes = Self {
            columns: vec![Column::default(); columns],
            legs: Vec::new(),
            turns: Vec::with_capacity(plan.links.len()),
        };
        for (position, cell) in plan.cells.iter().enumerate() {
            let column = &mut routes.columns[cell.column];
            column.left = column.left.max(cell.left);
            column.right = column.right.max(cell.right);
            column.half_width = column.half_width.max(cell.half_width);
            if let Some(band) = cell.shape {
                (column.taken).push((position, (cell.y - band.above, cell.y + band.below)));
            }
        }
        for (corners, trim) in &plan.frames {
            let [first, last] = corners.map(|it| plan.cells[it].column);
            routes.columns[last].frames.push((first, trim.min_width));
        }
        // A gateway that has a note above it lets no flow through there.
        let noted = plan.pieces.iter().filter(|(.., it)| it.has_notes());
        let mut is_noted = vec![false; plan.cells.len()];
        noted.for_each(|(cell, ..)| is_noted[*cell] = true);
        let mut shared = FxHashMap::default();
        for link in &plan.links {
            let turns = routes.turns_of(link, &plan.cells, &is_noted, &mut shared);
            routes.turns.push(turns);
        }
        routes.space_columns(left);
        routes
    }

    /// `shared` has the leg of each gateway's cell.
    fn turns_of(
        &mut self,
        link: &Link,
        cells: &[Cell],
        is_noted: &[bool],
        shared: &mut FxHashMap<usize, usize>,
    ) -> Vec<Turn> {
        if let Some(first) = link.opens {
            let widest = &mut self.columns[cells[first].column].widest_label;
            *widest = size_of(&link.label).width.max(*widest);
        }
        let last = link.cells.len() - 2;
        let turn = |(step, &[from, to]): (usize, &[usize; 2])| {
            let (source, target) = (&cells[from], &cells[to]);
            self.columns[source.column + 1].has_flow = true;
            self.columns[target.column].has_flow = true;
            let heights = (source.y.min(target.y), source.y.max(target.y));
            let gateway = if step == 0 && link.from == End::Gateway {
                Some((from, Turn::AtSource))
            } else {
                (step == last && link.to == End::Gateway).then_some((to, Turn::AtTarget))
            };
            if source.y == target.y {
                return Turn::None;
            }
            if let Some((cell, turn)) = gateway
                && !(is_noted[cell] && heights.0 < cells[cell].y)
                && self.columns[cells[cell].column].admits(cell, heights)
            {
                return turn;
            }
            // A split's flows turn right after it, even to a branch that begins further on.
            let column = match gateway {
                Some((_, Turn::AtSource)) => source.column + 1,
                _ if step == 0 && link.opens.is_some() => source.column + 1,
                _ => target.column,
            };
            let fresh = self.legs.len();
            let leg = gateway.map_or(fresh, |(cell, _)| *shared.entry(cell).or_insert(fresh));
            match self.legs.get_mut(leg) {
                Some(Leg { heights: known, .. }) => {
                    *known = (known.0.min(heights.0), known.1.max(heights.1));
                }
                None => {
                    self.columns[column].legs.push(leg);
                    self.legs.push(Leg {
                        heights,
                        column,
                        channel: 0,
                    });
                }
            }
            Turn::Between(leg)
        };
        link.cells.array_windows().enumerate().map(turn).collect()
    }

    fn space_columns(&mut self, left: i32) {
        for position in 0..self.columns.len() {
            let (before, [column, ..]) = self.columns.split_at_mut(position) else {
                return;
            };
            column.assign_channels(&mut self.legs);
            let Some(previous) = before.last() else {
                column.x = left + column.left;
                continue;
            };
            let label = match column.widest_label {
                0 => 0,
                width => LABEL_GAP + width + TURN,
            };
            let after_legs = label.max(if column.channels > 0 { TURN } else { CLEARANCE });
            column.x = previous.x + previous.right + column.legs_width() + after_legs + column.left;
            if column.has_flow {
                let bare = previous.x + previous.half_width + GAP + column.half_width;
                column.x = column.x.max(bare);
            }
            for &(first, width) in &column.frames {
                column.x = column.x.max(before[first].x + width);
            }
        }
    }

    pub(super) fn right_edge(&self) -> i32 {
        self.columns.last().map_or(0, |it| it.x + it.right)
    }

    pub(super) fn centre(&self, cell: &Cell) -> Point {
        Point::new(self.columns[cell.column].x, cell.y)
    }

    /// Where the room before a column begins.
    fn gutter(&self, column: usize) -> i32 {
        let previous = &self.columns[column - 1];
        previous.x + previous.right
    }

    /// Adds the flow of the link at a position, once its shapes have their places.
    pub(super) fn draw(&self, position: usize, link: Link, cells: &[Cell], diagram: &mut Diagram) {
        let [source, target] = [link.ends.0, link.ends.1].map(|it| diagram.shapes[it].bounds);
        let (from, to) = (source.centre(), target.centre());
        let mut y = cells[link.cells[0]].y;
        let mut waypoints = match link.from {
            End::Foot => vec![Point::new(from.x, source.bottom()), Point::new(from.x, y)],
            End::Side | End::Gateway => vec![Point::new(source.right(), y)],
        };
        let mut end = None;
        for (&turn, &next) in self.turns[position].iter().zip(&link.cells[1..]) {
            let next = cells[next].y;
            let tip = (next - y).signum() * HALF_GATEWAY;
            match turn {
                Turn::None => {}
                Turn::AtSource => {
                    waypoints = vec![Point::new(from.x, y + tip), Point::new(from.x, next)];
                }
                Turn::AtTarget => {
                    waypoints.push(Point::new(to.x, y));
                    end = Some(Point::new(to.x, next - tip));
                }
                Turn::Between(leg) => {
                    let leg = &self.legs[leg];
                    let x = self.gutter(leg.column) + TURN + leg.channel * CHANNEL;
                    waypoints.extend([Point::new(x, y), Point::new(x, next)]);
                }
            }
            y = next;
        }
        waypoints.push(end.unwrap_or(Point::new(target.x, y)));

        let first = link.opens.map(|it| &cells[it]);
        // The flows of a block share legs, so each has its button where it runs alone.
        let handle = match (first, &waypoints[..]) {
            (Some(first), _) if link.to == End::Gateway => self.centre(first),
            (Some(first), _) => Point::new(target.x - GAP / 2, first.y),
            (None, [start, ..]) if link.to == End::Gateway => *start + Point::new(TURN / 2, 0),
            (None, [_, a, b, _] | [a, b, ..]) => Point::new((a.x + b.x) / 2, (a.y + b.y) / 2),
            (None, _) => from,
        };
        let label = link.label.zip(first).map(|(mut label, first)| {
            let x = self.gutter(first.column) + self.columns[first.column].legs_width();
            let y = first.y - LABEL_GAP - label.bounds.height;
            label.bounds.shift(Point::new(x + LABEL_GAP, y));
            label
        });
        let flow = connect(diagram, link.ends, link.slot, waypoints, handle);
        (flow.label, flow.role, flow.exit) = (label, link.role, link.exit);
    }
}

impl Column {
    /// Whether a flow can run upright from the gateway in `cell`. If so, that room is the gateway's.
    fn admits(&mut self, cell: usize, (top, bottom): Heights) -> bool {
        let is_clear = |&(other, (its_top, its_bottom)): &(usize, Heights)| {
            other == cell || its_bottom + CHANNEL < top || bottom + CHANNEL < its_top
        };
        let is_free = self.taken.len() <= MOST_SEARCHED && self.taken.iter().all(is_clear);
        let mut own = self.taken.iter_mut().filter(|_| is_free);
        if let Some((_, own)) = own.find(|it| it.0 == cell) {
            *own = (own.0.min(top), own.1.max(bottom));
        }
        is_free
    }

    /// Gives each leg the first channel that is free at its heights.
    fn assign_channels(&mut self, legs: &mut [Leg]) {
        self.legs.sort_by_key(|&leg| legs[leg].heights);
        let mut bottoms: Vec<i32> = Vec::new();
        for &leg in &self.legs {
            let (top, bottom) = legs[leg].heights;
            let channel = bottoms.iter().position(|it| it + CHANNEL < top);
            let channel = channel.unwrap_or(bottoms.len());
            bottoms.resize(bottoms.len().max(channel + 1), 0);
            bottoms[channel] = bottom;
            legs[leg].channel = channel as i32;
        }
        self.channels = bottoms.len() as i32;
    }

    /// From the previous column to the last leg before this one.
    fn legs_width(&self) -> i32 {
        match self.channels {
            0 => 0,
            channels => TURN + (channels - 1) * CHANNEL,
        }
    }
}
