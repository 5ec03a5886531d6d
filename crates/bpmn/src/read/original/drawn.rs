//! The places that a file's own diagrams give its elements.

use rustc_hash::FxHashSet;
use unbraid_diagram::{Point, Rect};

use super::sheet::{Connector, Figure, Sheet};
use crate::read::shapes::{Bounds, coordinate, diagrams};
use crate::read::xml::{Element, References, is_true};

/// Together these keep every sum of coordinates within 32 bits.
const MOST_SHEETS: usize = 20;
const FARTHEST: f64 = 1e6;

const LABEL_REACH: i32 = 60;

/// The diagrams that it takes to show the `culprits`.
pub(super) fn sheets<'d>(
    root: Element<'d>,
    references: &References<'d>,
    culprits: &[Element<'d>],
) -> Vec<Sheet<'d>> {
    let mut unseen: FxHashSet<u32> = culprits.iter().map(|it| it.key()).collect();
    let shows_another = |sheet: &Sheet| {
        let before = unseen.len();
        sheet.elements().for_each(|it| _ = unseen.remove(&it.key()));
        unseen.len() < before
    };
    let all = diagrams(root).map(|diagram| sheet(diagram, references));
    all.filter(shows_another).take(MOST_SHEETS).collect()
}

fn sheet<'d>(diagram: Element<'d>, references: &References<'d>) -> Sheet<'d> {
    let mut sheet = Sheet::default();
    for part in diagram.descendants() {
        let Some(element) = references.follow(part, "bpmnElement") else {
            continue;
        };
        let label = part.children().find(|it| it.name().local == "BPMNLabel");
        let label = label.and_then(bounds);
        match (part.name().local, bounds(part)) {
            ("BPMNShape", Some(bounds)) => sheet.figures.push(Figure {
                element,
                bounds,
                label: near(label, bounds),
                is_open: part.get("isExpanded").map_or(bounds.height > 120, is_true),
            }),
            ("BPMNEdge", _) => {
                let points: Vec<Point> = part.children().filter_map(point).collect();
                if points.len() > 1 {
                    let span = Rect::spanning(points[0], points[points.len() - 1]);
                    sheet.connectors.push(Connector {
                        element,
                        points,
                        label: near(label, span),
                    });
                }
            }
            _ => {}
        }
    }
    sheet
}

/// Some tools put labels that have no place of their own in a corner of the diagram.
fn near(label: Option<Rect>, owner: Rect) -> Option<Rect> {
    label.filter(|it| it.origin() != Point::default() && owner.grown(LABEL_REACH).intersects(*it))
}

fn bounds(shape: Element<'_>) -> Option<Rect> {
    let found = Bounds::of(shape).filter(|it| it.width >= 1.0 && it.height >= 1.0)?;
    let [x, y, width, height] = [found.x, found.y, found.width, found.height].map(pixels);
    Some(Rect::new(x, y, width, height))
}

fn point(waypoint: Element<'_>) -> Option<Point> {
    let [x, y] = ["x", "y"].map(|axis| coordinate(waypoint, axis).map(pixels));
    Some(Point::new(x?, y?))
}

fn pixels(coordinate: f64) -> i32 {
    coordinate.clamp(-FARTHEST, FARTHEST).round() as i32
}
