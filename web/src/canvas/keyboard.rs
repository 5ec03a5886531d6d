//! Moving through a diagram with the arrow keys.

use unbraid_diagram::{Diagram, Key, Point};

use super::part::{Part, parts};

/// Where a key leads. Left and right follow the order of reading; up and down go by position, and
/// so reach other branches and data. From nowhere, each leads to the start.
pub(super) fn destination<'a>(
    diagram: &'a Diagram,
    from: Option<&Key>,
    key: &str,
) -> Option<Part<'a>> {
    let from = from.and_then(|key| parts(diagram).find(|part| part.is(key)));
    // A pool is reached by its button.
    let shapes = Vec::from_iter(diagram.shapes.iter().filter(|it| !it.kind.is_pool()));
    let shape = |at: usize| shapes.get(at).copied().map(Part::Shape);
    let position = from.and_then(|part| {
        let id = match part {
            Part::Shape(shape) => &shape.id,
            Part::Data(data) => &data.task,
            Part::Flow(flow) => &flow.source,
        };
        shapes.iter().position(|shape| shape.id == *id)
    });
    match (key, from.zip(position)) {
        ("End", _) => shapes.last().copied().map(Part::Shape),
        ("Home", _) | ("ArrowLeft" | "ArrowRight" | "ArrowUp" | "ArrowDown", None) => shape(0),
        ("ArrowLeft" | "ArrowRight", Some((Part::Data(data), at))) => {
            let mut row: Vec<_> = diagram
                .data
                .iter()
                .filter(|it| it.task == data.task)
                .collect();
            if key == "ArrowLeft" {
                row.reverse();
            }
            let beside = row
                .into_iter()
                .skip_while(|it| it.object != data.object)
                .nth(1);
            beside.map(Part::Data).or(shape(at))
        }
        ("ArrowLeft", Some((_, at))) => shape(at.saturating_sub(1)),
        ("ArrowRight", Some((from, at))) => shape(at + 1).or(Some(from)),
        ("ArrowUp", Some((from, _))) => nearest(diagram, from, -1).or(Some(from)),
        ("ArrowDown", Some((from, _))) => nearest(diagram, from, 1).or(Some(from)),
        _ => None,
    }
}

/// The nearest part above (-1) or below (1) another.
fn nearest<'a>(diagram: &'a Diagram, from: Part<'_>, direction: i64) -> Option<Part<'a>> {
    /// Parts whose middles differ by less are in one row.
    const ROW: i64 = 20;
    let start = middle(from)?;
    let cost = |part: Part<'a>| {
        let offset = middle(part)? - start;
        let ahead = i64::from(offset.y) * direction;
        (ahead > ROW).then_some((ahead + 2 * i64::from(offset.x.abs()), part))
    };
    parts(diagram)
        .filter_map(cost)
        .min_by_key(|(cost, _)| *cost)
        .map(|(_, part)| part)
}

/// A frame counts as lying where its name is.
fn middle(part: Part<'_>) -> Option<Point> {
    match part {
        Part::Shape(shape) if shape.kind.is_pool() => None,
        Part::Shape(shape) if shape.kind.is_frame() => Some(shape.bounds.origin()),
        Part::Shape(shape) => Some(shape.bounds.centre()),
        Part::Data(data) => Some(data.bounds.centre()),
        Part::Flow(_) => None,
    }
}
