//! Puts the pools above each other, and draws the message flows between them.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{Actor, ActorId, Psa};

use super::collaboration::{Collaboration, MessageEnd, MessageFlow, Pool, id_in_pool};
use super::content::{Content, Side};
use super::links::{Link, PORT_OFFSET, Place, Start};
use crate::text::{LARGE, size_of};
use crate::{Diagram, Label, Party, Point, Rect, Shape, ShapeKind};

/// The free border around the pools.
const MARGIN: i32 = 12;
/// Other BPMN tools draw the band with a pool's name this wide.
const BAND_WIDTH: i32 = 30;
/// Between the band and the content.
const INDENT: i32 = 6;
/// Around a name, and before it for the button that folds the pool.
const NAME_PADDING: i32 = 6;
const BUTTON_ROOM: i32 = 30;
/// A pool grows up to this height to keep its name on one line.
const TALLEST_FOR_NAME: i32 = 200;
const FOLDED_HEIGHT: i32 = 36;
/// No message flow lies further left in the content, so that none crosses a folded pool's name.
pub(super) const FOLDED_NAME_REACH: i32 = 110;
/// The least distance between two pools.
const GAP: i32 = 24;
/// Between the level legs of message flows, and between those and the pools.
const TRACK_GAP: i32 = 12;

pub(super) fn stack(
    psa: &Psa,
    contents: Vec<Content>,
    links: &[Link],
    content_width: i32,
    folded: &BTreeSet<ActorId>,
) -> Collaboration {
    let is_folded: Vec<bool> = (contents.iter().map(|it| folded.contains(&it.owner))).collect();
    let shapes: Vec<Shape> = contents.iter().map(|it| outline(psa, it)).collect();
    let names = shapes.iter().map(|it| size_of(&it.label).width);
    let band = names.fold(BAND_WIDTH, |band, name| band.max(name + 2 * NAME_PADDING));
    let left = MARGIN + band + INDENT;
    let width = band + INDENT + content_width.max(FOLDED_NAME_REACH);

    let middle = |place: Place| {
        let shift = contents[place.pool].nodes[place.shape].left_shift;
        left + place.shape_in(&contents).bounds.centre().x + shift
    };
    let spans = links.iter().map(|link| {
        let to = middle(link.target);
        match link.start {
            Start::Bent(source) if !is_folded[source.pool] => (middle(source) + PORT_OFFSET, to),
            Start::Bent(_) | Start::Straight(_) | Start::Edge(_) => (to, to),
        }
    });
    let spans: Vec<(i32, i32)> = spans.collect();
    let mut gaps: Vec<Gap> = contents.iter().map(|_| Gap::default()).collect();
    for (link, &(from, to)) in links.iter().zip(&spans).filter(|(_, it)| it.0 != it.1) {
        gaps[gap_of(link)].add(from, to);
    }

    let mut y = MARGIN;
    let mut pools = Vec::with_capacity(contents.len());
    let mut flows: Vec<MessageFlow> = links.iter().map(|it| unrouted(it, &contents)).collect();
    for (position, (content, mut shape)) in contents.into_iter().zip(shapes).enumerate() {
        let owner = content.owner.clone();
        shape.bounds.width = width;
        let content = if is_folded[position] {
            fold(&mut shape, band);
            Diagram::default()
        } else {
            if let Some(name) = &mut shape.label {
                name.bounds.x = (band - name.bounds.width) / 2;
            }
            let slack = shape.bounds.height - (content.bottom - content.top);
            let offset = Point::new(left, y + slack / 2 - content.top);
            content.stretched(offset)
        };
        shape.shift(Point::new(MARGIN, y));
        y = gaps[position].open_at(shape.bounds.bottom());
        pools.push(Pool {
            owner,
            shape,
            content,
        });
    }
    for ((flow, link), span) in flows.iter_mut().zip(links).zip(spans) {
        flow.waypoints = route(link, span, &pools, &gaps);
    }
    Collaboration {
        width: width + 2 * MARGIN,
        height: pools.last().map_or(0, |it| it.shape.bounds.bottom()) + MARGIN,
        pools,
        messages: flows,
    }
}

/// An open pool at the origin, with its height and its name, which runs upwards.
fn outline(psa: &Psa, content: &Content) -> Shape {
    let owner = &content.owner;
    let declared = psa.actors.iter().find(|actor| actor.id == *owner);
    let name = declared.map_or("Chain", |_| psa.actor_name(owner));
    let mut shape = Shape::new(id_in_pool(owner, &"".into()), ShapeKind::Pool);
    shape.actor = Some(Party {
        id: owner.clone(),
        name: name.trim().into(),
        colour: declared.map_or(Party::CHAIN_COLOUR, |it| it.colour % Actor::COLOURS),
    });
    let trim = BUTTON_ROOM + 2 * NAME_PADDING;
    let height = content.bottom - content.top;
    shape.label = Label::new(name, LARGE, height.max(TALLEST_FOR_NAME) - trim);
    let text = size_of(&shape.label);
    let height = height.max(text.width + trim);
    shape.bounds.height = height;
    if let Some(name) = &mut shape.label {
        name.bounds = Rect::new(0, (height - text.width) / 2, text.height, text.width);
    }
    shape
}

/// Makes a pool a low bar, with its name level.
fn fold(pool: &mut Shape, band: i32) {
    pool.kind = ShapeKind::FoldedPool;
    if let Some(name) = &mut pool.label {
        name.wrap(LARGE, band + FOLDED_NAME_REACH - 2 * NAME_PADDING);
        pool.bounds.height = FOLDED_HEIGHT.max(name.bounds.height + 2 * NAME_PADDING);
        name.bounds.x = 2 * NAME_PADDING;
        name.bounds.y = (pool.bounds.height - name.bounds.height) / 2;
    }
}

/// The room below a pool, in which message flows run sideways. Those from one task share a track.
#[derive(Default)]
struct Gap {
    /// By the `x` at which they begin, how far the flows from one task run.
    reaches: BTreeMap<i32, i32>,
    /// Likewise, their `y`.
    heights: BTreeMap<i32, i32>,
}

impl Gap {
    fn add(&mut self, from: i32, to: i32) {
        let reach = self.reaches.entry(from).or_default();
        *reach = to.max(*reach);
    }

    /// Deals out the tracks from `top` on, and returns where the next pool begins.
    fn open_at(&mut self, top: i32) -> i32 {
        let mut taken_until: Vec<i32> = Vec::new();
        for (&from, &to) in &self.reaches {
            let free = taken_until.iter().position(|&x| x + TRACK_GAP < from);
            let track = free.unwrap_or(taken_until.len());
            taken_until.resize(taken_until.len().max(track + 1), 0);
            taken_until[track] = to;
            let y = top + TRACK_GAP * (track as i32 + 1);
            self.heights.insert(from, y);
        }
        top + GAP.max(TRACK_GAP * (taken_until.len() as i32 + 1))
    }
}

/// The gap next to the source's pool, by the pool above it.
fn gap_of(link: &Link) -> usize {
    match link.sides().0 {
        Side::Top => link.source_pool - 1,
        Side::Bottom => link.source_pool,
    }
}

fn unrouted(link: &Link, contents: &[Content]) -> MessageFlow {
    let end = |pool, place: Option<Place>| MessageEnd {
        pool,
        node: place.map(|it| it.shape_in(contents).id.clone()),
    };
    MessageFlow {
        step: link.step.clone(),
        source: end(link.source_pool, link.source()),
        target: end(link.target.pool, link.entered()),
        waypoints: Vec::new(),
    }
}

fn route(link: &Link, (from, to): (i32, i32), pools: &[Pool], gaps: &[Gap]) -> Vec<Point> {
    let edge = |pool: usize, place: Option<Place>, side| {
        let shape = place.and_then(|it| pools[pool].content.shapes.get(it.shape));
        let bounds = shape.unwrap_or(&pools[pool].shape).bounds;
        match side {
            Side::Top => bounds.y,
            Side::Bottom => bounds.bottom(),
        }
    };
    let (leaving, arriving) = link.sides();
    let start = Point::new(from, edge(link.source_pool, link.source(), leaving));
    let end = Point::new(to, edge(link.target.pool, link.entered(), arriving));
    match gaps[gap_of(link)].heights.get(&from).filter(|_| from != to) {
        Some(&y) => vec![start, Point::new(from, y), Point::new(to, y), end],
        None => vec![start, end],
    }
}
