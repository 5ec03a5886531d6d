//! The parts of a pool that no message touches. They are played as one step, and stay as they are drawn.

use rustc_hash::FxHashSet;

use super::budget::{Budget, Spent};
use super::paths::chains;
use super::sketch::{Arrow, Shape, Sketch};

/// Several shapes with one way in.
pub(super) struct Region {
    /// The one that the way in leads to comes first.
    pub(super) shapes: Vec<usize>,
    /// The one arrow out of it. Without one, it lasts to the end of its area.
    pub(super) exit: Option<usize>,
}

/// The largest regions.
pub(super) fn find(sketch: &Sketch<'_>, budget: &Budget) -> Result<Vec<Region>, Spent> {
    let (source, sink) = (sketch.shapes.len(), sketch.shapes.len() + 1);
    let mut edges: Vec<(usize, usize)> = sketch.arrows.iter().map(|it| (it.from, it.to)).collect();
    for (position, shape) in sketch.shapes.iter().enumerate() {
        edges.extend(shape.boundaries.iter().map(|it| (position, *it)));
        if shape.ins.is_empty() && shape.tag() != "boundaryEvent" {
            edges.push((source, position));
        }
        if shape.outs.is_empty() {
            edges.push((position, sink));
        }
    }
    edges.push((sink, source));
    // An event-based gateway stays with its events.
    let is_border = |edge: &usize| {
        let can_be = |it: &Arrow| {
            it.element.is_some() && sketch.shapes[it.from].tag() != "eventBasedGateway"
        };
        sketch.arrows.get(*edge).is_some_and(can_be)
    };
    let mut candidates = Vec::new();
    for chain in chains(sink + 1, &edges, source) {
        let pairs = chain.windows(2).filter(|it| it.iter().all(is_border));
        candidates.extend(pairs.map(|it| (it[0], Some(it[1]))));
    }
    let parts = |entry: &usize| sketch.after(sketch.arrows[*entry].to).nth(1).is_some();
    let entries = (0..sketch.arrows.len()).filter(is_border).filter(parts);
    candidates.extend(entries.map(|it| (it, None)));

    let mut regions = Vec::new();
    for (entry, exit) in candidates {
        let Some(shapes) = enclosed(sketch, entry, exit, budget)? else {
            continue;
        };
        if shapes.len() > 1 {
            regions.push(Region { shapes, exit });
        }
    }
    let mut is_taken = vec![false; sketch.shapes.len()];
    let (mut inner, mut last): (Vec<_>, Vec<_>) =
        regions.into_iter().partition(|it| it.exit.is_some());
    let mut regions = Vec::new();
    // What an inner region holds is no reason to wrap the whole end of a pool.
    inner.sort_by_key(|it| std::cmp::Reverse(it.shapes.len()));
    inner.retain(|it| claim(&mut is_taken, it));
    last.retain(|it| needs_wrapping(sketch, it, &is_taken));
    last.sort_by_key(|it| it.shapes.len());
    let mut is_taken = vec![false; sketch.shapes.len()];
    regions.extend(
        last.into_iter()
            .chain(inner)
            .filter(|it| claim(&mut is_taken, it)),
    );
    Ok(regions)
}

fn claim(is_taken: &mut [bool], region: &Region) -> bool {
    let is_free = region.shapes.iter().all(|it| !is_taken[*it]);
    if is_free {
        region.shapes.iter().for_each(|it| is_taken[*it] = true);
    }
    is_free
}

/// The shapes from `entry` to `exit`, unless one of them talks or there is another way in or out.
fn enclosed(
    sketch: &Sketch<'_>,
    entry: usize,
    exit: Option<usize>,
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Spent> {
    let mut shapes = vec![sketch.arrows[entry].to];
    let mut seen: FxHashSet<usize> = shapes.iter().copied().collect();
    let mut next = 0;
    while let Some(shape) = shapes.get(next).map(|it| &sketch.shapes[*it]) {
        budget.spend(1 + shape.outs.len())?;
        if shape.talks() || exit.is_some() && shape.outs.is_empty() {
            return Ok(None);
        }
        let outs = shape.outs.iter().filter(|it| Some(**it) != exit);
        let after = (outs.map(|it| sketch.arrows[*it].to)).chain(shape.boundaries.iter().copied());
        shapes.extend(after.filter(|it| seen.insert(*it)));
        next += 1;
    }
    let mut ins = shapes.iter().flat_map(|it| &sketch.shapes[*it].ins);
    let is_closed = ins.all(|it| (*it == entry) != seen.contains(&sketch.arrows[*it].from));
    Ok(is_closed.then_some(shapes))
}

/// Whether the end of a pool holds what only the reader of single processes can take apart.
fn needs_wrapping(sketch: &Sketch<'_>, region: &Region, is_taken: &[bool]) -> bool {
    let shapes = region.shapes.iter().filter(|it| !is_taken[**it]);
    let shapes: Vec<&Shape> = shapes.map(|it| &sketch.shapes[*it]).collect();
    let has_condition = |arrow: &usize| {
        (sketch.arrows[*arrow].element).is_some_and(|it| it.child("conditionExpression").is_some())
    };
    let splits = |it: &Shape| {
        it.outs.len() > 1 && !matches!(it.tag(), "exclusiveGateway" | "eventBasedGateway")
    };
    let is_hard = |it: &&Shape| {
        splits(it) && (it.tag() == "inclusiveGateway" || it.outs.iter().any(has_condition))
            || it.tag() == "complexGateway"
            || !it.interrupts()
    };
    let cuts_short =
        shapes.iter().any(|it| it.has("terminate")) && shapes.iter().any(|it| splits(it));
    let escapes = shapes
        .iter()
        .any(|it| it.tag() == "endEvent" && it.escape().is_some());
    !escapes && (cuts_short || shapes.iter().any(is_hard))
}
