//! Tasks, gateways, events, frames and data references.

use unbraid_model::TaskKind;

use super::icons::{self, COINS, LOOP};
use super::markup::Markup;
use super::{lines, pools};
use crate::notation::{
    self, BAND_PADDING, CORNER_PADDING, ICON_SIZE, LOOP_MARKER_RISE, MARK_GAP, MARKS_ORIGIN,
    PLATE_PADDING,
};
use crate::text::{NORMAL, SMALL};
use crate::{DataReference, Icon, Label, Party, Point, Rect, Shape, ShapeKind};

const TASK_RADIUS: i32 = 10;
const GENERATED_RADIUS: i32 = 7;
const FRAME_RADIUS: i32 = 12;
/// The side of the folded corner of a sheet.
const FOLD: i32 = 10;

/// The markup of a shape and its labels, relative to the upper left corner of its bounds.
pub fn shape(shape: &Shape) -> String {
    let mut out = Markup::relative_to(shape.bounds.origin());
    if shape.kind == ShapeKind::Communication {
        communication(&mut out, shape);
        return out.finish();
    }
    open_colour(&mut out, shape.actor.as_ref());
    match shape.kind {
        kind if kind.is_pool() => {
            pools::pool(&mut out, shape);
            write!(out, "</g>");
            return out.finish();
        }
        kind if kind.is_event() => event(&mut out, shape),
        kind if kind.is_gateway() => gateway(&mut out, shape),
        kind if kind.is_frame() => frame(&mut out, shape),
        _ => task(&mut out, shape),
    }
    out.label(
        "ub-name",
        shape.label.as_ref(),
        notation::name_font(shape.kind),
    );
    out.label(
        "ub-actor",
        shape.actor_label.as_ref(),
        notation::actor_font(shape.kind),
    );
    write!(out, "</g>");
    out.finish()
}

/// The markup of a data reference with its label and associations, relative to the upper left
/// corner of its bounds.
pub fn data(reference: &DataReference) -> String {
    let bounds = reference.bounds;
    let mut out = Markup::relative_to(bounds.origin());
    for waypoints in reference.associations() {
        lines::association(&mut out, waypoints);
    }
    sheet(&mut out, bounds);
    if let Some((badge, place)) = reference.badge.zip(reference.badge_bounds()) {
        icons::draw_badge(&mut out, badge, place.origin());
    }
    out.label("ub-note", Some(&reference.label), NORMAL);
    out.finish()
}

pub(super) fn sheet(out: &mut Markup, bounds: Rect) {
    let Rect { width, height, .. } = bounds;
    let outline = format_args!(
        "h{}l{FOLD} {FOLD}v{}h-{width}z",
        width - FOLD,
        height - FOLD
    );
    out.path("ub-outline ub-sheet", bounds.origin(), outline);
    let fold = Point::new(bounds.right() - FOLD, bounds.y);
    out.path("ub-fold", fold, format_args!("v{FOLD}h{FOLD}"));
}

/// Opens a group in a party's colour. What is nobody's has the chain's neutral one.
fn open_colour(out: &mut Markup, party: Option<&Party>) {
    let colour = party.map_or(Party::CHAIN_COLOUR, |party| party.colour);
    write!(out, r#"<g class="ub-c{colour}">"#);
}

fn task(out: &mut Markup, shape: &Shape) {
    let (class, radius) = match (shape.kind, shape.icon) {
        (ShapeKind::Generated, _) => ("ub-outline ub-generated", GENERATED_RADIUS),
        (_, Some(Icon::Task(TaskKind::Call))) => ("ub-outline ub-node ub-thick", TASK_RADIUS),
        _ => ("ub-outline ub-node", TASK_RADIUS),
    };
    out.rect(class, shape.bounds, radius);
    if let Some(icon) = shape.icon {
        let at = shape.bounds.origin() + MARKS_ORIGIN;
        out.picture("ub-icon", icons::name_of(icon), at);
    }
    if let Some((badge, place)) = shape.badge.zip(shape.badge_bounds()) {
        icons::draw_badge(out, badge, place.origin());
    }
    if let Some(decision) = &shape.decision {
        corner_tab(out, shape.bounds, decision);
    }
    if let Some(payment) = &shape.payment {
        money(out, shape, payment);
    }
    if let Some(marker) = shape.fold_marker_bounds() {
        out.rect("ub-node", marker, 0);
        out.path("ub-fine", marker.centre(), "m-4 0h8m-4 -4v8");
    }
}

/// Coins as the last of the marks, and the payment on a plate below the name.
fn money(out: &mut Markup, task: &Shape, payment: &Label) {
    let mark = notation::marks_width(task) - ICON_SIZE - MARK_GAP;
    let at = task.bounds.origin() + Point::new(mark, MARKS_ORIGIN.y);
    out.picture("ub-icon", COINS, at);
    let (text, Point { x, y }) = (payment.bounds, PLATE_PADDING);
    let (width, height) = (text.width + 2 * x, text.height + 2 * y);
    let plate = Rect::new(text.x - x, text.y - y, width, height);
    out.rect("ub-tab", plate, GENERATED_RADIUS);
    out.label("ub-decision", Some(payment), SMALL);
}

/// The decision on a tab that fills the task's upper right corner.
fn corner_tab(out: &mut Markup, task: Rect, decision: &Label) {
    const INNER: i32 = 6;
    const OUTER: i32 = TASK_RADIUS;
    let width = decision.bounds.width + 2 * CORNER_PADDING.x;
    let height = decision.bounds.height + 2 * CORNER_PADDING.y;
    let outline = format_args!(
        "h{}a{OUTER} {OUTER} 0 0 1 {OUTER} {OUTER}v{}h{}a{INNER} {INNER} 0 0 1 -{INNER} -{INNER}z",
        width - OUTER,
        height - OUTER,
        INNER - width,
    );
    out.path("ub-tab", Point::new(task.right() - width, task.y), outline);
    out.label("ub-decision", Some(decision), SMALL);
}

/// As in a BPMN choreography, the sender's band is plain and the receiver's is shaded.
fn communication(out: &mut Markup, shape: &Shape) {
    const RADIUS: i32 = GENERATED_RADIUS;
    let (bounds, font) = (shape.bounds, notation::actor_font(shape.kind));
    let band = |label: &Option<Label>| {
        label.as_ref().map_or(0, |label| label.bounds.height) + 2 * BAND_PADDING
    };
    let (upper, lower) = (band(&shape.actor_label), band(&shape.receiver_label));
    out.rect("ub-paper", bounds, RADIUS);

    open_colour(out, shape.receiver.as_ref());
    let lower_corner = Point::new(bounds.x, bounds.bottom() - lower);
    let outline = format_args!(
        "h{}v{}a{RADIUS} {RADIUS} 0 0 1 -{RADIUS} {RADIUS}h{}a{RADIUS} {RADIUS} 0 0 1 -{RADIUS} -{RADIUS}z",
        bounds.width,
        lower - RADIUS,
        2 * RADIUS - bounds.width,
    );
    out.path("ub-band", lower_corner, outline);
    out.label("ub-actor", shape.receiver_label.as_ref(), font);
    write!(out, "</g>");

    open_colour(out, shape.actor.as_ref());
    out.label("ub-actor", shape.actor_label.as_ref(), font);
    write!(out, "</g>");

    for edge in [Point::new(bounds.x, bounds.y + upper), lower_corner] {
        out.path("ub-rule", edge, format_args!("h{}", bounds.width));
    }
    out.rect("ub-outline ub-communication", bounds, RADIUS);
    out.label(
        "ub-name",
        shape.label.as_ref(),
        notation::name_font(shape.kind),
    );
}

fn event(out: &mut Markup, shape: &Shape) {
    let (class, inset) = match shape.kind {
        ShapeKind::End => ("ub-outline ub-node ub-thick", 1),
        ShapeKind::ReminderStart => ("ub-outline ub-node ub-dashed", 0),
        _ => ("ub-outline ub-node", 0),
    };
    let circle = shape.bounds.grown(-inset);
    out.rect(class, circle, circle.width / 2);
    if shape.kind.is_intermediate() {
        let inner = circle.grown(-3);
        out.rect("ub-node", inner, inner.width / 2);
    }
    if let Some(icon) = shape.icon {
        let at = shape.bounds.centre() - Point::new(ICON_SIZE / 2, ICON_SIZE / 2);
        out.picture("ub-icon", icons::name_of(icon), at);
    }
}

fn gateway(out: &mut Markup, shape: &Shape) {
    let (centre, half) = (shape.bounds.centre(), shape.bounds.width / 2);
    let diamond = format_args!("l{half} {half}l-{half} {half}l-{half} -{half}z");
    out.path(
        "ub-outline ub-node",
        Point::new(centre.x, shape.bounds.y),
        diamond,
    );
    let sign = match shape.kind {
        ShapeKind::FirstEvent => {
            let rings = "m-13 0a13 13 0 1 0 26 0a13 13 0 1 0-26 0m2.5 0a10.5 10.5 0 1 0 21 0a10.5 10.5 0 1 0-21 0";
            out.path("ub-fine", centre, rings);
            return out.path("ub-fine", centre, "m0 -7l6.7 4.8l-2.6 7.9h-8.2l-2.6 -7.9z");
        }
        ShapeKind::ParallelSplit | ShapeKind::ParallelJoin => "m-10 0h20m-10 -10v20",
        _ => "m-7 -7l14 14m0 -14l-14 14",
    };
    out.path("ub-sign", centre, sign);
}

fn frame(out: &mut Markup, shape: &Shape) {
    let bounds = shape.bounds;
    let class = match shape.kind {
        ShapeKind::Reminder => "ub-outline ub-frame ub-dotted",
        _ => "ub-outline ub-frame",
    };
    out.rect(class, bounds, FRAME_RADIUS);
    if shape.kind == ShapeKind::Loop {
        let beside = shape.decision.as_ref().map(|it| it.bounds.x - MARK_GAP);
        let right = beside.unwrap_or(bounds.centre().x + ICON_SIZE / 2);
        let at = Point::new(right - ICON_SIZE, bounds.bottom() - LOOP_MARKER_RISE);
        out.picture("ub-icon", LOOP, at);
    }
    out.label("ub-actor", shape.decision.as_ref(), SMALL);
}
