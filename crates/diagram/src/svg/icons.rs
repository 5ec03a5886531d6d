//! The small pictures, each drawn once on a grid of 16 and used by reference.

use unbraid_model::TaskKind;

use super::markup::Markup;
use crate::notation::{BADGE_WIDTH, ICON_SIZE};
use crate::{Badge, Icon, Point, Rect};

pub(super) const LOOP: &str = "loop";
pub(super) const COINS: &str = "coins";
const CHAIN: &str = "chain";

/// The name of each picture, the path to stroke and the path to fill.
const PICTURES: [(&str, &str, &str); 24] = [
    (
        "task",
        "M3.5 3.5h9a2 2 0 0 1 2 2v5a2 2 0 0 1-2 2h-9a2 2 0 0 1-2-2v-5a2 2 0 0 1 2-2z",
        "",
    ),
    (
        "userTask",
        "M8 2a2.8 2.8 0 1 0 0 5.6A2.8 2.8 0 0 0 8 2zM2.5 14c0-3 2.3-4.4 5.5-4.4s5.5 1.4 5.5 4.4z",
        "",
    ),
    (
        "manualTask",
        "M5 9V3.7a1 1 0 0 1 2 0V7.5V2.5a1 1 0 0 1 2 0V7.5V3.2a1 1 0 0 1 2 0V7.8V5a1 1 0 0 1 2 0v5a4.5 4.5 0 0 1-8 2.8L2.3 9.2a1.1 1.1 0 0 1 1.7-1.3z",
        "",
    ),
    (
        "serviceTask",
        "M8 6a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM6.8 1.5h2.4l.4 1.8 1.7 1 1.7-.6 1.2 2.1L12.9 7v2l1.3 1.2-1.2 2.1-1.7-.6-1.7 1-.4 1.8H6.8l-.4-1.8-1.7-1-1.7.6-1.2-2.1L3.1 9V7L1.8 5.8 3 3.7l1.7.6 1.7-1z",
        "",
    ),
    (
        "scriptTask",
        "M5 2h9c-5 4 2 8-3 12H2c5-4-2-8 3-12zM5.5 5.5h4M6 8h4M6.5 10.5h4",
        "",
    ),
    ("sendTask", "", "M1.3 3h13.4L8 8.2zM1 4.3l7 5.4 7-5.4V13H1z"),
    ("receiveTask", "M1.5 3.5h13v9h-13zM1.5 3.5L8 9l6.5-5.5", ""),
    (
        "businessRuleTask",
        "M1.5 3h13v10h-13zM1.5 9.5h13M5.5 6v7",
        "M1.5 3h13v3.2h-13z",
    ),
    (
        "subProcess",
        "M3 7.2h10v7H3zM5.3 7.2V4.7a2.7 2.7 0 0 1 5.4 0v2.5M8 9.7v2",
        "",
    ),
    ("callActivity", "M2.5 2.5h11v11h-11zM8 5.5v5M5.5 8h5", ""),
    (
        "intermediateCatchEvent",
        "M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 4.2V8l2.8 1.6",
        "",
    ),
    (
        "eventBasedGateway",
        "M8 1.2a6.8 6.8 0 1 0 0 13.6A6.8 6.8 0 0 0 8 1.2zM8 4.2l3.7 2.7-1.4 4.3H5.7L4.3 6.9z",
        "",
    ),
    ("signal", "M8 1.3l6.3 11H1.7z", ""),
    (
        "condition",
        "M3 1.8h10v12.4H3zM5.3 5h5.4M5.3 8h5.4M5.3 11h5.4",
        "",
    ),
    ("error", "M1.8 13.5l4-11 4.2 6 4.2-6-4 11-4.2-6z", ""),
    (
        "sign",
        "M2 14l.8-3.4L11 2.4a1.8 1.8 0 0 1 2.6 2.6L5.4 13.2zM9.7 3.7l2.6 2.6M9 14h5.5",
        "",
    ),
    ("start", "M4.5 3v10l8.5-5z", "M4.5 3v10l8.5-5z"),
    ("end", "M4 4h8v8H4z", "M4 4h8v8H4z"),
    ("oracle", "M1 8h9M7.2 5l3 3-3 3M9 2.5h5.5v11H9", ""),
    ("reverseOracle", "M6 8h9M12 5l3 3-3 3M7 2.5H1.5v11H7", ""),
    (
        "dataHelper",
        "M2.5 4c0-2.7 11-2.7 11 0s-11 2.7-11 0v8c0 2.7 11 2.7 11 0V4M2.5 8c0 2.7 11 2.7 11 0",
        "",
    ),
    (LOOP, "M5 12.6A5.5 5.5 0 1 1 9.5 13.3M5.3 9v3.8H1.5", ""),
    (
        COINS,
        "M6 1.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM12.6 6.3a4.5 4.5 0 1 1-6.3 6.3M5 4.6l1.2-.8v4.4",
        "",
    ),
    (
        CHAIN,
        "M6.5 5H3.5a3 3 0 0 0 0 6h3M9.5 5h3a3 3 0 0 1 0 6h-3M4.8 8h6.4",
        "",
    ),
];

/// The `<defs>` that all markup refers to. In a page, put them in an `<svg>` of no size.
pub fn defs() -> String {
    let mut out = Markup::default();
    write!(out, "<defs>");
    for (name, stroked, filled) in PICTURES {
        write!(out, r#"<g id="ub-{name}">"#);
        if !stroked.is_empty() {
            write!(
                out,
                r#"<path d="{stroked}" fill="none" stroke="currentColor" stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round"/>"#
            );
        }
        if !filled.is_empty() {
            write!(out, r#"<path d="{filled}" fill="currentColor"/>"#);
        }
        write!(out, "</g>");
    }
    write!(out, "</defs>");
    out.finish()
}

/// An `<svg>` with one icon in the colour of the text around it, for buttons and lists.
pub fn icon(icon: Icon) -> String {
    picture(Rect::new(0, 0, ICON_SIZE, ICON_SIZE), &|out| {
        out.picture("ub-inline-icon", name_of(icon), Point::default());
    })
}

/// An `<svg>` with one chain badge, for buttons and lists.
pub fn badge(badge: Badge) -> String {
    picture(Rect::new(0, 0, BADGE_WIDTH, ICON_SIZE).grown(1), &|out| {
        draw_badge(out, badge, Point::default());
    })
}

/// An `<svg>` that shows `view` at its natural size, and that screen readers skip.
pub(super) fn picture(view: Rect, draw: &dyn Fn(&mut Markup)) -> String {
    let Rect {
        x,
        y,
        width,
        height,
    } = view;
    let mut out = Markup::default();
    write!(
        out,
        r#"<svg class="ub-diagram" aria-hidden="true" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}">"#
    );
    draw(&mut out);
    write!(out, "</svg>");
    out.finish()
}

pub(super) fn draw_badge(out: &mut Markup, badge: Badge, at: Point) {
    let (pill, links) = match badge {
        Badge::Solid => ("ub-badge-solid", "ub-links-solid"),
        Badge::Dashed => ("ub-badge-dashed", "ub-links-dashed"),
    };
    out.rect(
        pill,
        Rect::new(at.x, at.y, BADGE_WIDTH, ICON_SIZE),
        ICON_SIZE / 2,
    );
    out.picture(
        links,
        CHAIN,
        at + Point::new((BADGE_WIDTH - ICON_SIZE) / 2, 0),
    );
}

pub(super) fn name_of(icon: Icon) -> &'static str {
    match icon {
        Icon::Task(kind) => TaskKind::keyword(kind),
        Icon::Sign => "sign",
        Icon::Start => "start",
        Icon::End => "end",
        Icon::Oracle => "oracle",
        Icon::ReverseOracle => "reverseOracle",
        Icon::DataHelper => "dataHelper",
        Icon::Timer => TaskKind::Wait.keyword(),
        Icon::Message => TaskKind::Receive.keyword(),
        Icon::Signal => "signal",
        Icon::Condition => "condition",
        Icon::Error => "error",
    }
}
