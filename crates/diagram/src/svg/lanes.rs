//! Lanes.

use super::markup::Markup;
use crate::text::LARGE;
use crate::{Lane, Point};

/// The markup of a lane and its head, relative to its upper left corner.
pub fn lane(lane: &Lane) -> String {
    let mut out = Markup::relative_to(lane.bounds.origin());
    out.rect("ub-lane", lane.bounds, 0);
    out.finish() + &lane_head(lane)
}

/// That of its head alone, which a canvas keeps in sight.
pub fn lane_head(lane: &Lane) -> String {
    let mut out = Markup::default();
    let mut head = lane.head;
    (head.x, head.y) = (0, 0);
    write!(out, r#"<g class="ub-c{}">"#, lane.party.colour);
    out.rect("ub-lane-head", head, 0);
    let Point { x, y } = head.centre();
    write!(out, r#"<g transform="translate({x} {y})rotate(-90)">"#);
    out.label("ub-actor", Some(&lane.label), LARGE);
    write!(out, "</g></g>");
    out.finish()
}
