//! Sequence flows, message flows and data associations.

use super::markup::Markup;
use crate::text::NORMAL;
use crate::{Flow, FlowRole, Point, Rect};

const CORNER_RADIUS: i32 = 8;
const HEAD_LENGTH: i32 = 8;
const HEAD_HALF_WIDTH: i32 = 4;
/// Of the ring at which a message flow begins.
const RING_RADIUS: i32 = 3;

/// The markup of a flow and its label, relative to [`Flow::origin`].
pub fn flow(flow: &Flow) -> String {
    let mut out = Markup::relative_to(flow.origin());
    if flow.role == FlowRole::Message {
        message(&mut out, &flow.waypoints);
    } else {
        arrow(&mut out, &flow.waypoints, "ub-line", "ub-head");
    }
    if let Some(circle) = flow.end.map(|it| it.grown(-1)) {
        out.rect("ub-early-end", circle, circle.width / 2);
    }
    out.label("ub-note", flow.label.as_ref(), NORMAL);
    out.finish()
}

/// A dashed line from a ring to a hollow head.
pub(super) fn message(out: &mut Markup, waypoints: &[Point]) {
    arrow(out, waypoints, "ub-message", "ub-message-end");
    if let Some(&start) = waypoints.first() {
        let ring = Rect::spanning(start, start).grown(RING_RADIUS);
        out.rect("ub-message-end", ring, RING_RADIUS);
    }
}

/// A line of level and upright legs, with round corners and a closed head.
fn arrow(out: &mut Markup, waypoints: &[Point], line: &str, head: &str) {
    let ([first, ..], [.., before_tip, tip]) = (waypoints, waypoints) else {
        return;
    };
    let start = out.local(*first);
    write!(out, r#"<path class="{line}" d="M{} {}"#, start.x, start.y);
    for &[from, corner, to] in waypoints.array_windows() {
        let radius = CORNER_RADIUS
            .min(distance(from, corner) / 2)
            .min(distance(corner, to) / 2);
        let enter = out.local(corner + towards(corner, from, radius));
        let leave = out.local(corner + towards(corner, to, radius));
        let corner = out.local(corner);
        write!(
            out,
            "L{} {}Q{} {} {} {}",
            enter.x, enter.y, corner.x, corner.y, leave.x, leave.y
        );
    }
    let back = towards(*tip, *before_tip, HEAD_LENGTH);
    let end = out.local(*tip + back);
    write!(out, r#"L{} {}"/>"#, end.x, end.y);

    let along = towards(*tip, *before_tip, HEAD_HALF_WIDTH);
    let side = Point::new(along.y, along.x);
    // The tip stops at the outer edge of the target's outline.
    let point = *tip + towards(*tip, *before_tip, 1);
    let (left, right) = (back + side, back - side);
    out.path(
        head,
        point,
        format_args!(
            "l{} {}l{} {}z",
            left.x,
            left.y,
            right.x - left.x,
            right.y - left.y
        ),
    );
}

/// A dotted line with an open head.
pub(super) fn association(out: &mut Markup, waypoints: &[Point]) {
    let &[from, to] = waypoints else { return };
    let Point { x, y } = to - from;
    out.path("ub-association", from, format_args!("l{x} {y}"));
    let degrees = f64::from(y).atan2(f64::from(x)).to_degrees().round() as i32;
    let Point { x, y } = out.local(to);
    write!(
        out,
        r#"<path class="ub-open-head" transform="translate({x} {y})rotate({degrees})" d="M-7 -3.5L-1 0L-7 3.5"/>"#
    );
}

fn distance(a: Point, b: Point) -> i32 {
    (a.x - b.x).abs() + (a.y - b.y).abs()
}

/// An offset of `length` along a level or upright leg.
fn towards(from: Point, to: Point, length: i32) -> Point {
    Point::new(
        (to.x - from.x).signum() * length,
        (to.y - from.y).signum() * length,
    )
}
