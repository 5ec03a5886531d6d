//! The lanes and notes of a diagram. Neither can be selected, so they are plain markup.

use std::fmt::Write;

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Point, svg};

use super::DiagramSignal;
use crate::state::Viewport;

/// Lies behind the parts. Screen readers hear a note with the part that it points at.
#[component]
pub(super) fn Backdrop(diagram: DiagramSignal) -> impl IntoView {
    let markup = Memo::new(move |_| {
        let (diagram, mut out) = (diagram.get().unwrap_or_default(), String::new());
        for lane in &diagram.lanes {
            write_group(&mut out, "lane", lane.bounds.origin(), &svg::lane(lane));
        }
        for note in &diagram.notes {
            write_group(&mut out, "remark", note.bounds.origin(), &svg::note(note));
        }
        out
    });
    view! { <g aria-hidden="true" inner_html=move || markup.get() /> }
}

/// The heads of the lanes once more at the canvas's edge, when they have been panned out of sight.
#[component]
pub(super) fn LaneHeads(diagram: DiagramSignal, viewport: Viewport) -> impl IntoView {
    let markup = Memo::new(move |_| lane_heads(&diagram.get().unwrap_or_default()));
    let left = Memo::new(move |_| {
        let first = diagram.get()?.lanes.first()?.head;
        Some(viewport.sight().x).filter(|&left| left > first.x)
    });
    view! {
        <g
            class="lane-heads"
            display=move || left.get().is_none().then_some("none")
            transform=move || format!("translate({} 0)", left.get().unwrap_or(0))
            inner_html=move || markup.get()
        />
    }
}

/// Markup with the head of each lane at its height, and at the left edge.
pub(crate) fn lane_heads(diagram: &Diagram) -> String {
    let mut out = String::new();
    for lane in &diagram.lanes {
        write_group(
            &mut out,
            "lane-head",
            Point::new(0, lane.head.y),
            &svg::lane_head(lane),
        );
    }
    out
}

fn write_group(out: &mut String, class: &str, Point { x, y }: Point, content: &str) {
    _ = write!(
        out,
        r#"<g class="{class}" transform="translate({x} {y})">{content}</g>"#
    );
}
