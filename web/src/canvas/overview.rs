//! A diagram seen from afar: a handful of paths in place of thousands of elements.

use std::collections::BTreeMap;
use std::fmt::Write;

use unbraid_diagram::{Party, Rect};

use super::part::Part;

/// Markup with one path for the flows, and two for each party.
pub(super) fn overview(parts: &[Part<'_>]) -> String {
    let mut lines = String::new();
    let mut boxes = BTreeMap::<(bool, u8), String>::new();
    for part in parts {
        match part {
            Part::Shape(shape) => {
                let colour = shape
                    .actor
                    .as_ref()
                    .map_or(Party::CHAIN_COLOUR, |it| it.colour);
                let Rect {
                    x,
                    y,
                    width,
                    height,
                } = shape.bounds;
                let path = boxes.entry((!shape.kind.is_frame(), colour)).or_default();
                _ = write!(path, "M{x} {y}h{width}v{height}h-{width}z");
            }
            Part::Flow(flow) => {
                for (at, point) in flow.waypoints.iter().enumerate() {
                    _ = write!(
                        lines,
                        "{}{} {}",
                        if at == 0 { 'M' } else { 'L' },
                        point.x,
                        point.y
                    );
                }
            }
            Part::Data(_) => {}
        }
    }
    let mut markup = String::new();
    if !lines.is_empty() {
        _ = write!(markup, r#"<path class="overview-flows" d="{lines}"/>"#);
    }
    for ((is_solid, colour), path) in boxes {
        let kind = if is_solid { "shapes" } else { "frames" };
        _ = write!(
            markup,
            r#"<path class="overview-{kind} ub-c{colour}" d="{path}"/>"#
        );
    }
    markup
}
