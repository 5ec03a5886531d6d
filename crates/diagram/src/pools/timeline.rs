//! Gives every shape its `x`, in the order of the PsA.
//!
//! What happens together stands in one column: the copies of a gateway, the edges of the copies of
//! a frame, or the two ends of a straight message flow. A column goes as far left as its sequence
//! flows allow, but to the right of all that already lies at any of its heights. The upright legs
//! of message flows are parts of columns too, which is why they cross no shape and no label.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{Item, NodeId, Psa, Step};

use super::content::{Content, PADDING, Side};
use super::links::{Copies, Link, PORT_OFFSET, Place, Start};
use super::skyline::{Level, Skyline};
use super::stack::FOLDED_NAME_REACH;
use crate::text::size_of;
use crate::{PoolOptions, Rect};

/// Between a column and what lies to its left.
const CLEARANCE: i32 = 10;
/// The least length of a sequence flow.
const FLOW_LENGTH: i32 = 26;
/// The least length of the level leg of a message flow.
const BEND_LENGTH: i32 = 24;
/// What a frame's edge takes beyond the clearance, on its inside.
const FRAME_INSET: i32 = 6;
/// How much wider a frame may get, to move a title in its middle off the message flows.
const MOST_FOR_TITLE: i32 = 300;

/// Sets the shifts in all pools, and returns how wide their content is.
pub(super) fn align(
    psa: &Psa,
    pools: &mut [Content],
    copies: &Copies,
    links: &[Link],
    options: &PoolOptions,
) -> i32 {
    let mut touching = FxHashMap::<Place, Vec<&Link>>::default();
    for link in links {
        for place in link.source().into_iter().chain([link.target]) {
            touching.entry(place).or_default().push(link);
        }
    }
    let mut timeline = Timeline {
        earliest: pools.iter().map(|it| vec![0; it.nodes.len()]).collect(),
        pools,
        copies,
        touching: &touching,
        placed_early: FxHashSet::default(),
        ends: Vec::new(),
        skyline: Skyline::default(),
        lines: options.for_modellers.then(Vec::new),
        width: 0,
    };
    timeline.node(&psa.start.id);
    timeline.sequence(&psa.body);
    timeline.ends();
    timeline.width + PADDING
}

struct Timeline<'a> {
    pools: &'a mut [Content],
    copies: &'a Copies,
    touching: &'a FxHashMap<Place, Vec<&'a Link>>,
    /// By pool and shape, the least `x` that the flows into it leave for its left edge.
    earliest: Vec<Vec<i32>>,
    /// The targets of straight links, which were placed with their sources.
    placed_early: FxHashSet<Place>,
    /// The end events whose turn has come.
    ends: Vec<Place>,
    skyline: Skyline,
    /// The upright legs of message flows so far, if titles will be drawn in the middle of frames.
    lines: Option<Vec<(Range<Level>, i32)>>,
    width: i32,
}

/// Things that get one `x`.
#[derive(Default)]
struct Column {
    earliest: i32,
    /// The levels of each thing, and its left and right edge from the column's `x`.
    parts: Vec<(Range<Level>, Range<i32>)>,
    /// Which of those are message flows.
    lines: Vec<(Range<Level>, i32)>,
}

impl Column {
    /// Adds rectangles of a pool's own layout, in which the column lies at `x`.
    fn add(&mut self, pool: usize, x: i32, parts: impl IntoIterator<Item = Rect>) {
        let part = |it: Rect| ((pool, it.y)..(pool, it.bottom()), it.x - x..it.right() - x);
        self.parts.extend(parts.into_iter().map(part));
    }

    fn add_line(&mut self, offset: i32, from: Level, to: Level) {
        self.wait_for(FOLDED_NAME_REACH - offset);
        let levels = from.min(to)..from.max(to);
        self.parts.push((levels.clone(), offset..offset));
        self.lines.push((levels, offset));
    }

    fn wait_for(&mut self, x: i32) {
        self.earliest = self.earliest.max(x);
    }
}

impl Timeline<'_> {
    fn sequence(&mut self, items: &[Item<Step>]) {
        for item in items {
            self.ends();
            match item {
                Item::Leaf(_) => {
                    self.node(item.id());
                    item.events().iter().for_each(|event| self.node(&event.id));
                }
                Item::Block(block) => {
                    self.node(&block.split.id);
                    item.sequences().for_each(|items| self.sequence(items));
                    self.node(&block.join.id);
                }
                Item::Sub(sub) => {
                    let first_line = self.open(&sub.id);
                    self.body(&sub.start.id, &sub.body, &sub.end.id);
                    for reminder in &sub.reminders {
                        let first_line = self.open(&reminder.id);
                        self.body(&reminder.start.id, &reminder.body, &reminder.end.id);
                        self.close(&reminder.id, first_line);
                    }
                    self.close(&sub.id, first_line);
                }
            }
            if let Some(merge) = item.merge() {
                self.node(merge);
            }
        }
    }

    /// A model ends right after its last step, before later message flows can push its end away.
    fn ends(&mut self) {
        while let Some(end) = self.ends.pop() {
            self.shapes(&[end]);
        }
    }

    fn body(&mut self, start: &NodeId, items: &[Item<Step>], end: &NodeId) {
        self.node(start);
        self.sequence(items);
        self.node(end);
    }

    /// Places all copies of a node that is no frame, and the target of its straight link.
    fn node(&mut self, id: &NodeId) {
        let copies = self.copies.all(id);
        let &[only] = copies else {
            return self.shapes(copies);
        };
        if self.placed_early.remove(&only) {
            return;
        }
        let mut links = self.touching.get(&only).into_iter().flatten();
        match links.find(|link| matches!(link.start, Start::Straight(_))) {
            Some(link) => {
                self.placed_early.insert(link.target);
                self.shapes(&[only, link.target]);
            }
            None => self.shapes(copies),
        }
    }

    /// Places shapes with their middles in one column.
    fn shapes(&mut self, places: &[Place]) {
        let mut column = Column::default();
        for &place in places {
            let (Place { pool, shape }, bounds) = (place, self.bounds(place));
            column.wait_for(self.earliest[pool][shape] + bounds.width / 2);
            column.add(pool, bounds.centre().x, self.pools[pool].parts_of(shape));
            for link in self.touching.get(&place).into_iter().flatten() {
                self.add_link(link, place, &mut column);
            }
        }
        let x = self.settle(column);
        for &place in places {
            self.shift(place, x - self.bounds(place).centre().x);
        }
    }

    /// Adds the upright leg that a link has at one of its ends.
    fn add_link(&self, link: &Link, end: Place, column: &mut Column) {
        let (leaving, arriving) = link.sides();
        if end != link.target {
            if let Start::Bent(_) = link.start {
                let beyond = match leaving {
                    Side::Top => end.pool - 1,
                    Side::Bottom => end.pool + 1,
                };
                let (from, to) = (self.edge(end, leaving), self.pool_edge(beyond, arriving));
                column.add_line(PORT_OFFSET, from, to);
            }
            return;
        }
        let mut from = self.pool_edge(link.source_pool, leaving);
        match link.start {
            Start::Straight(source) => from = self.edge(source, leaving),
            Start::Bent(source) => {
                column.wait_for(self.time_of(source) + PORT_OFFSET + BEND_LENGTH)
            }
            Start::Edge(source) => column.wait_for(source.map_or(0, |it| self.time_of(it))),
        }
        column.add_line(0, from, self.edge(end, arriving));
    }

    /// Places the left edge of each copy of a frame, with its title and its loop marker. Returns
    /// how many `lines` lie before it.
    fn open(&mut self, id: &NodeId) -> usize {
        let mut column = Column::default();
        for &place in self.copies.all(id) {
            let frame = place.shape_in(self.pools);
            let Rect { x, y, height, .. } = frame.bounds;
            let texts = frame.labels().map(|label| label.bounds);
            let edge = Rect::new(x, y, FRAME_INSET, height);
            column.add(place.pool, x, texts.chain([edge]));
            column.wait_for(self.earliest[place.pool][place.shape]);
        }
        let x = self.settle(column);
        for &place in self.copies.all(id) {
            self.pools[place.pool].nodes[place.shape].left_shift = x - self.bounds(place).x;
        }
        self.lines.as_ref().map_or(0, Vec::len)
    }

    /// Places the right edge of each copy of a frame, with the events on its border.
    fn close(&mut self, id: &NodeId, first_line: usize) {
        let mut column = Column::default();
        for &place in self.copies.all(id) {
            let (content, bounds) = (&self.pools[place.pool], self.bounds(place));
            let x = bounds.right();
            let edge = Rect::new(x - FRAME_INSET, bounds.y, FRAME_INSET, bounds.height);
            let events = content.nodes[place.shape].events.iter();
            let parts = events.flat_map(|&event| content.parts_of(event));
            column.add(place.pool, x, parts.chain([edge]));
        }
        let right = self.least_x(&column);
        column.wait_for(self.clear_of_title(id, first_line, right).unwrap_or(right));
        let x = self.settle(column);
        for &place in self.copies.all(id) {
            let shift = x - self.bounds(place).right();
            self.shift_right_edge(place, shift);
            for shape in self.pools[place.pool].nodes[place.shape].events.clone() {
                self.shift(Place { shape, ..place }, shift);
            }
        }
    }

    /// The least right edge from `right` on at which no message flow crosses a frame's title, if
    /// that is drawn in the middle.
    fn clear_of_title(&self, id: &NodeId, first_line: usize, right: i32) -> Option<i32> {
        let (lines, copies) = (&self.lines.as_ref()?[first_line..], self.copies.all(id));
        let &first = copies.first()?;
        let left = self.bounds(first).x + self.pools[first.pool].nodes[first.shape].left_shift;
        let half = size_of(&first.shape_in(self.pools).label).width / 2 + CLEARANCE / 2;
        let crosses = |levels: &Range<Level>| {
            (copies.iter()).any(|&frame| levels.contains(&self.edge(frame, Side::Top)))
        };
        let crossing = lines.iter().filter(|(levels, _)| crosses(levels));
        let mut crossing: Vec<i32> = crossing.map(|&(_, x)| x).collect();
        crossing.sort_unstable();
        let dodge = |middle: i32, x: i32| {
            if (x - middle).abs() < half {
                x + half
            } else {
                middle
            }
        };
        let middle = crossing.into_iter().fold((left + right) / 2, dodge);
        Some(2 * middle - left).filter(|wider| wider - right <= MOST_FOR_TITLE)
    }

    fn least_x(&self, column: &Column) -> i32 {
        let clear = |(levels, span): &(Range<Level>, Range<i32>)| {
            self.skyline.reach(levels.clone()) + CLEARANCE - span.start
        };
        (column.parts.iter().map(clear)).fold(column.earliest, i32::max)
    }

    /// Finds a column's `x`, and takes its room.
    fn settle(&mut self, mut column: Column) -> i32 {
        let x = self.least_x(&column);
        if let Some(lines) = &mut self.lines {
            let own = column.lines.into_iter();
            lines.extend(own.map(|(levels, offset)| (levels, x + offset)));
        }
        column.parts.sort_by_key(|(_, span)| span.end);
        for (levels, span) in column.parts {
            self.skyline.take(levels, x + span.end);
            self.width = self.width.max(x + span.end);
        }
        x
    }

    fn shift(&mut self, place: Place, shift: i32) {
        self.pools[place.pool].nodes[place.shape].left_shift = shift;
        self.shift_right_edge(place, shift);
    }

    fn shift_right_edge(&mut self, place: Place, shift: i32) {
        let next = self.bounds(place).right() + shift + FLOW_LENGTH;
        let content = &mut self.pools[place.pool];
        content.nodes[place.shape].right_shift = shift;
        for &flow in &content.nodes[place.shape].exits {
            let (_, shape) = content.ends[flow];
            let earliest = &mut self.earliest[place.pool][shape];
            *earliest = next.max(*earliest);
            if shape + 1 == content.nodes.len() {
                self.ends.push(Place { shape, ..place });
            }
        }
    }

    fn bounds(&self, place: Place) -> Rect {
        place.shape_in(self.pools).bounds
    }

    /// Where a shape that has been placed happens: at its middle, or at the end of a frame.
    fn time_of(&self, place: Place) -> i32 {
        let shape = place.shape_in(self.pools);
        let x = match shape.kind.is_frame() {
            true => shape.bounds.right(),
            false => shape.bounds.centre().x,
        };
        x + self.pools[place.pool].nodes[place.shape].right_shift
    }

    fn edge(&self, place: Place, side: Side) -> Level {
        match side {
            Side::Top => (place.pool, self.bounds(place).y),
            Side::Bottom => (place.pool, self.bounds(place).bottom()),
        }
    }

    /// Just inside the pool, so that the flows which end there keep clear of those that go on.
    fn pool_edge(&self, pool: usize, side: Side) -> Level {
        match side {
            Side::Top => (pool, self.pools[pool].top + 1),
            Side::Bottom => (pool, self.pools[pool].bottom - 1),
        }
    }
}
