//! The outline of a pool, with its name.

use super::markup::Markup;
use crate::text::LARGE;
use crate::{Label, Point, Rect, Shape, ShapeKind};

/// An open pool's name runs upwards, in the middle of its band.
pub(super) fn pool(out: &mut Markup, pool: &Shape) {
    let is_folded = pool.kind == ShapeKind::FoldedPool;
    let class = if is_folded { "ub-pool-band" } else { "ub-pool" };
    out.rect(class, pool.bounds, 0);
    let Some(name) = &pool.label else { return };
    write!(out, r#"<g class="ub-pool-name">"#);
    if is_folded {
        out.label("ub-name", Some(name), LARGE);
    } else {
        let (middle, Rect { width, height, .. }) = (name.bounds.centre(), name.bounds);
        let band = Rect {
            width: 2 * (middle.x - pool.bounds.x),
            ..pool.bounds
        };
        out.rect("ub-pool-band", band, 0);
        let level = Label {
            bounds: Rect::new(middle.x - height / 2, middle.y - width / 2, height, width),
            ..name.clone()
        };
        let Point { x, y } = out.local(middle);
        write!(out, r#"<g transform="rotate(-90 {x} {y})">"#);
        out.label("ub-name", Some(&level), LARGE);
        write!(out, "</g>");
    }
    write!(out, "</g>");
}
