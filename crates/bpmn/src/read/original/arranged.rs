//! Places for the nodes of a file without coordinates: columns from left to right, in the order of
//! the flow. Each process and sub-process gets a sheet of its own.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_diagram::{Point, Rect};

use super::MOST_PARTS;
use super::sheet::{Connector, Figure, Sheet};
use crate::read::vocabulary::is_flow_node;
use crate::read::xml::{Element, References};

const COLUMN: i32 = 210;
const ROW: i32 = 140;
/// From the middle of a cell to the free lanes beside and below it.
const TO_SIDE: i32 = 66;
const TO_FLOOR: i32 = 76;
/// How much of a sheet's margin lies outside its pool.
const POOL_INSET: i32 = 20;

/// The processes and sub-processes that hold `culprits`, or that they lead into.
pub(super) fn sheets<'d>(
    root: Element<'d>,
    references: &References<'d>,
    culprits: &[Element<'d>],
) -> Vec<Sheet<'d>> {
    let ends = |it: &Element<'d>| ["sourceRef", "targetRef"].map(|end| references.follow(*it, end));
    let concerned = (culprits.iter().flat_map(ends).flatten()).chain(culprits.iter().copied());
    let scopes: FxHashSet<u32> = concerned
        .filter_map(|it| Some(it.parent()?.key()))
        .collect();
    let mut sheets = Vec::new();
    for scope in root.descendants().filter(|it| scopes.contains(&it.key())) {
        let sheet = sheet(scope, references);
        sheets.extend(sheet.map(|it| framed(it, owner(root, references, scope))));
    }
    if sheets.iter().map(Sheet::parts).sum::<usize>() > MOST_PARTS {
        return Vec::new();
    }
    let mut all = Sheet::stacked(sheets);
    let is_pool = |it: &&mut Figure| it.element.tag() == "participant";
    let mut pools = Vec::from_iter(all.figures.iter_mut().filter(is_pool));
    let widest = pools.iter().map(|it| it.bounds.width).max().unwrap_or(0);
    pools.iter_mut().for_each(|it| it.bounds.width = widest);
    all.connectors.extend(messages(root, references, &all));
    vec![all]
}

/// The pool of a process.
fn owner<'d>(
    root: Element<'d>,
    references: &References<'d>,
    scope: Element<'d>,
) -> Option<Element<'d>> {
    let mut pools = (root.all("collaboration")).flat_map(|it| it.all("participant"));
    pools.find(|it| references.follow(*it, "processRef") == Some(scope))
}

fn framed<'d>(mut sheet: Sheet<'d>, pool: Option<Element<'d>>) -> Sheet<'d> {
    let inner = sheet.extent().grown(-POOL_INSET);
    let width = (inner.width + 2 * POOL_INSET).max(inner.height);
    sheet.figures.extend(pool.map(|element| Figure {
        element,
        bounds: Rect::new(inner.x - 2 * POOL_INSET, inner.y, width, inner.height),
        label: None,
        is_open: true,
    }));
    sheet
}

fn sheet<'d>(scope: Element<'d>, references: &References<'d>) -> Option<Sheet<'d>> {
    let nodes: Vec<Element> = (scope.children().filter(|it| is_flow_node(it.tag()))).collect();
    if nodes.is_empty() || nodes.len() > MOST_PARTS {
        return None;
    }
    let positions: FxHashMap<u32, usize> = nodes.iter().map(|it| it.key()).zip(0..).collect();
    let find = |from, attribute| {
        positions
            .get(&references.follow(from, attribute)?.key())
            .copied()
    };
    let hosts: Vec<Option<usize>> = nodes.iter().map(|it| find(*it, "attachedToRef")).collect();
    let flows: Vec<(Element, usize, usize)> = (scope.all("sequenceFlow"))
        .filter_map(|flow| Some((flow, find(flow, "sourceRef")?, find(flow, "targetRef")?)))
        .collect();

    let mut successors = vec![Vec::new(); nodes.len()];
    for &(_, from, to) in &flows {
        successors[hosts[from].unwrap_or(from)].push(to);
    }
    let cells = cells(&successors, &hosts);
    let mut guests = vec![0; nodes.len()];
    let place = |(node, element): (usize, &Element<'d>)| {
        let mut centre = cells[hosts[node].unwrap_or(node)];
        if let Some(host) = hosts[node] {
            centre = centre + Point::new(30 - 40 * guests[host], 40);
            guests[host] += 1;
        }
        figure(*element, centre)
    };
    let figures: Vec<Figure> = nodes.iter().enumerate().map(place).collect();
    let connect = |(element, from, to): (Element<'d>, usize, usize)| Connector {
        element,
        points: route(
            figures[from].bounds,
            figures[to].bounds,
            hosts[from].is_some(),
        ),
        label: None,
    };
    Some(Sheet {
        connectors: flows.into_iter().map(connect).collect(),
        figures,
    })
}

/// The middle of each node's cell. A node stands to the right of all that lead to it but in a loop.
fn cells(successors: &[Vec<usize>], hosts: &[Option<usize>]) -> Vec<Point> {
    let order = flow_order(successors);
    let mut is_placed = vec![false; order.len()];
    let mut cells = vec![Point::default(); order.len()];
    let mut rows: Vec<Option<i32>> = vec![None; order.len()];
    let mut free_row = FxHashMap::<i32, i32>::default();
    for node in order.into_iter().filter(|it| hosts[*it].is_none()) {
        let column = cells[node].x;
        let free = free_row.entry(column).or_default();
        let row = rows[node].unwrap_or(0).max(*free);
        *free = row + ROW;
        (cells[node].y, is_placed[node]) = (row, true);
        let ahead = successors[node].iter().filter(|it| !is_placed[**it]);
        for (&next, wanted) in ahead.zip((row..).step_by(ROW as usize).take(MOST_PARTS)) {
            cells[next].x = cells[next].x.max(column + COLUMN);
            rows[next] = Some(rows[next].map_or(wanted, |it| it.min(wanted)));
        }
    }
    cells
}

/// The nodes in an order that only the flows back to the head of a loop go against.
fn flow_order(successors: &[Vec<usize>]) -> Vec<usize> {
    let targets: FxHashSet<usize> = successors.iter().flatten().copied().collect();
    let all = 0..successors.len();
    let firsts = all.clone().rev().filter(|it| !targets.contains(it));
    let mut is_seen = vec![false; successors.len()];
    let mut is_new = |node: usize| !std::mem::replace(&mut is_seen[node], true);
    let mut order = Vec::new();
    for first in firsts.chain(all) {
        let mut path = Vec::from_iter(is_new(first).then(|| (first, successors[first].iter())));
        while let Some((node, next)) = path.last_mut() {
            match next.rfind(|it| is_new(**it)) {
                Some(&next) => path.push((next, successors[next].iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order.reverse();
    order
}

fn figure(element: Element<'_>, centre: Point) -> Figure<'_> {
    let (width, height) = match element.tag() {
        tag if tag.ends_with("Event") => (36, 36),
        tag if tag.ends_with("Gateway") => (50, 50),
        _ => (100, 80),
    };
    Figure {
        element,
        bounds: Rect::new(centre.x - width / 2, centre.y - height / 2, width, height),
        label: None,
        is_open: false,
    }
}

/// To the next column at a slant, so that a crossing looks like one; else through the free lanes.
fn route(from: Rect, to: Rect, is_boundary: bool) -> Vec<Point> {
    let (source, target) = (from.centre(), to.centre());
    let (before, after) = (target.x - TO_SIDE, source.x + TO_SIDE);
    let mut points = vec![Point::new(from.right(), source.y)];
    if source.x < target.x && target.x - source.x <= COLUMN {
        points.push(Point::new(after, source.y));
    } else {
        let floor = source.y.max(target.y) + if is_boundary { 0 } else { TO_FLOOR };
        points.extend([(after, source.y), (after, floor), (before, floor)].map(point));
    }
    points.extend([(before, target.y), (to.x, target.y)].map(point));
    points
}

fn point((x, y): (i32, i32)) -> Point {
    Point::new(x, y)
}

/// The message flows between nodes of the sheet.
fn messages<'d>(
    root: Element<'d>,
    references: &References<'d>,
    sheet: &Sheet<'d>,
) -> Vec<Connector<'d>> {
    let places: FxHashMap<u32, Rect> = (sheet.figures.iter())
        .map(|it| (it.element.key(), it.bounds))
        .collect();
    let connect = |element: Element<'d>| {
        let place = |end| places.get(&references.follow(element, end)?.key()).copied();
        let (from, to) = (place("sourceRef")?, place("targetRef")?);
        let (leave, arrive) = match from.y < to.y {
            true => (from.bottom(), to.y),
            false => (from.y, to.bottom()),
        };
        let points = [(from.centre().x, leave), (to.centre().x, arrive)];
        Some(Connector {
            element,
            points: points.map(point).into(),
            label: None,
        })
    };
    let flows = (root.all("collaboration")).flat_map(|it| it.all("messageFlow"));
    flows.filter_map(connect).collect()
}
