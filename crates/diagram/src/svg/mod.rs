//! The notation as SVG markup, for the canvas and for export.
//!
//! A page includes [`style_sheet`] and [`defs`] once, gives each `<svg>` the class `ub-diagram`,
//! and wraps the markup of each [`shape`], [`data`] reference and [`flow`] in a group that it moves
//! to the part's origin. Markup does not change when a part only moves. To show a selection,
//! restyle `.ub-outline`, `.ub-line` and `.ub-head`.

mod icons;
mod lanes;
mod legend;
mod lines;
mod markup;
mod notes;
mod pools;
mod shapes;
mod style;

pub use icons::{badge, defs, icon};
pub use lanes::{lane, lane_head};
pub use legend::{LegendEntry, legend};
pub use lines::flow;
pub use notes::note;
pub use shapes::{data, shape};
pub use style::{Theme, colour_name, ink_and_tint, style_sheet};

use crate::{Diagram, Point, Rect};
use markup::{Escaped, Markup};

/// A whole diagram as a file that needs nothing else.
pub fn document(diagram: &Diagram, title: &str, theme: Theme) -> String {
    let (width, height) = (diagram.width, diagram.height);
    let mut out = Markup::default();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" class="ub-diagram" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    writeln!(out, "<title>{}</title>", Escaped(title));
    writeln!(
        out,
        "<style>\n{}</style>\n{}",
        style::resolved(theme),
        defs()
    );
    writeln!(
        out,
        r#"<rect class="ub-paper" width="{width}" height="{height}"/>"#
    );
    write_parts(&mut out, diagram, &|_| true);
    writeln!(out, "</svg>");
    out.finish()
}

/// The markup of all that reaches into an area, in the coordinates of the diagram.
pub fn parts_within(diagram: &Diagram, area: Rect) -> String {
    let mut out = Markup::default();
    write_parts(&mut out, diagram, &|extent| extent.intersects(area));
    out.finish()
}

fn write_parts(out: &mut Markup, diagram: &Diagram, counts: &dyn Fn(Rect) -> bool) {
    for part in diagram.lanes.iter().filter(|it| counts(it.bounds)) {
        write_part(out, part.bounds.origin(), None, &lane(part));
    }
    for part in diagram.shapes.iter().filter(|it| counts(it.extent())) {
        write_part(
            out,
            part.bounds.origin(),
            Some(&part.description()),
            &shape(part),
        );
    }
    for part in diagram.data.iter().filter(|it| counts(it.extent())) {
        write_part(
            out,
            part.bounds.origin(),
            Some(&part.description()),
            &data(part),
        );
    }
    for part in diagram.flows.iter().filter(|it| counts(it.extent())) {
        write_part(out, part.origin(), None, &flow(part));
    }
    for part in diagram.notes.iter().filter(|it| counts(it.extent())) {
        write_part(
            out,
            part.bounds.origin(),
            Some(&part.description()),
            &note(part),
        );
    }
}

fn write_part(out: &mut Markup, at: Point, description: Option<&str>, content: &str) {
    write!(out, r#"<g transform="translate({} {})""#, at.x, at.y);
    if let Some(description) = description {
        write!(out, r#" role="img" aria-label="{}""#, Escaped(description));
    }
    writeln!(out, ">{content}</g>");
}
