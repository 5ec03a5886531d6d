//! A file's own diagram, and the highlights on it.

use std::fmt::Write;
use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::{Original, Spot, SpotKind};
use unbraid_diagram::{Point, Rect};

use crate::canvas::Picture;
use crate::panes::ZoomControls;
use crate::state::Viewport;

/// A diagram that is smaller than this cannot be read.
pub(super) const LEGIBLE_ZOOM: f64 = 0.5;
/// Going to a place zooms an illegible diagram in to this, and shows this much around the place.
const READABLE_ZOOM: f64 = 0.8;
const SURROUNDINGS: i32 = 90;

#[component]
pub(super) fn OriginalDiagram(
    original: Arc<Original>,
    viewport: Viewport,
    label: &'static str,
    /// SVG to put on top, which holds no text of the user's.
    #[prop(into, optional)]
    highlights: Signal<String>,
    #[prop(optional)] leaves_arrows: bool,
    #[prop(optional)] on_click: Option<Callback<Point>>,
) -> impl IntoView {
    let size = (original.bounds.width, original.bounds.height);
    let (markup, is_arranged) = (original.markup.clone(), original.is_arranged);
    view! {
        <div class="original">
            <Picture markup size viewport label leaves_arrows on_click>
                <g inner_html=move || highlights.get() />
            </Picture>
            {is_arranged.then(|| view! { <p class="tag">"The file has no diagram, so Unbraid arranged this one."</p> })}
            <ZoomControls viewport />
        </div>
    }
}

/// Brings a place into sight, at a size that can be read.
pub(super) fn go_to(viewport: Viewport, place: Rect) {
    let zoom = viewport.camera.get_untracked().zoom;
    if zoom < LEGIBLE_ZOOM {
        viewport.zoom_by(READABLE_ZOOM / zoom);
    }
    viewport.reveal(place.grown(SURROUNDINGS));
    viewport.reveal(place);
}

/// Writes a halo around a shape, or along a flow.
pub(super) fn highlight(out: &mut String, spot: &Spot, class: &str) {
    let Rect {
        x,
        y,
        width,
        height,
    } = spot.bounds.grown(5);
    let radius = match spot.kind {
        SpotKind::Box => 14,
        SpotKind::Round => width,
        SpotKind::Sequence | SpotKind::Message => {
            _ = write!(out, r#"<polyline class="highlight {class}" points=""#);
            for Point { x, y } in &spot.line {
                _ = write!(out, "{x},{y} ");
            }
            return out.push_str(r#""/>"#);
        }
    };
    _ = write!(
        out,
        r#"<rect class="highlight {class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#
    );
}
