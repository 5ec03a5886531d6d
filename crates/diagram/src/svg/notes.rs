//! Notes, as BPMN's text annotations.

use super::markup::Markup;
use crate::text::REMARK;
use crate::{Note, Point};

/// How far the arms of the bracket reach.
const ARM: i32 = 10;

/// The markup of a note with its line, relative to the upper left corner of its bounds.
pub fn note(note: &Note) -> String {
    let bounds = note.bounds;
    let mut out = Markup::relative_to(bounds.origin());
    if let Some((_, [from, to])) = note.association {
        let Point { x, y } = to - from;
        out.path("ub-association", from, format_args!("l{x} {y}"));
    }
    out.rect("ub-remark-paper", bounds, 0);
    let bracket = format_args!("m{ARM} 0h-{ARM}v{}h{ARM}", bounds.height);
    out.path("ub-fold", bounds.origin(), bracket);
    out.lines("ub-name ub-flush", &note.label, REMARK, note.label.bounds.x);
    out.finish()
}
