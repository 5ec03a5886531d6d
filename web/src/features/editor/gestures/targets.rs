//! What lies under the pointer on the canvas.

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Flow, Label, Point, Rect, Shape, ShapeKind};
use unbraid_model::{Element, SequenceId};

use super::Dragged;
use crate::canvas::{Part, hit};
use crate::features::editor::command::Command;
use crate::features::editor::events;
use crate::features::editor::picked::Picked;
use crate::features::editor::popup::Popup;
use crate::features::editor::state::use_editor;
use crate::features::editor::text::Text;
use crate::state::use_app;

/// Of the plus on a flow and of the mark on a faulty shape, with some slack.
const BUTTON_RADIUS: i32 = 13;
const LINE_REACH: i32 = 5;
/// A frame can be dragged by this much of its border, and by its title.
const FRAME_GRIP: i32 = 10;

pub(super) fn covers(area: Rect, point: Point) -> bool {
    area.contains(Rect::spanning(point, point))
}

fn is_on(label: Option<&Label>, point: Point) -> bool {
    label.is_some_and(|label| covers(label.bounds, point))
}

fn distance(area: Rect, point: Point) -> i32 {
    let across = (area.x - point.x).max(point.x - area.right()).max(0);
    let down = (area.y - point.y).max(point.y - area.bottom()).max(0);
    f64::from(across).hypot(down.into()) as i32
}

/// The flow closest to a point, and how far away it is. Where flows share a line, as those of a
/// block do, the one with the nearer plus wins.
pub(super) fn nearest_flow<'a>(
    flows: &mut dyn Iterator<Item = &'a Flow>,
    point: Point,
) -> Option<(&'a Flow, i32)> {
    let measured = flows.filter_map(|flow| {
        let legs = flow
            .waypoints
            .array_windows()
            .map(|&[from, to]| Rect::spanning(from, to));
        Some((flow, legs.map(|leg| distance(leg, point)).min()?))
    });
    measured.min_by_key(|(flow, away)| (*away, distance_to_plus(flow, point)))
}

fn distance_to_plus(flow: &Flow, point: Point) -> i32 {
    distance(Rect::spanning(flow.handle, flow.handle), point)
}

/// The flow whose plus or line is at a point, if it takes new items.
pub(in crate::features::editor) fn flow_under(diagram: &Diagram, point: Point) -> Option<&Flow> {
    let editor = use_editor();
    let radius = if editor.is_touched.get_value() {
        BUTTON_RADIUS * 3 / 2
    } else {
        BUTTON_RADIUS
    };
    let (flow, away) = nearest_flow(&mut diagram.gaps(), point)?;
    let is_on_end = flow.end.is_some_and(|it| covers(it, point));
    let is_hit = is_on_end || away <= LINE_REACH || distance_to_plus(flow, point) <= radius;
    let is_on_shape =
        || matches!(hit(diagram, point), Some(Part::Shape(shape)) if !shape.kind.is_frame());
    (is_hit && editor.open_slots.read().contains(&flow.slot) && !is_on_shape()).then_some(flow)
}

/// Whether a deadline or a reminder can be dropped on it.
pub(in crate::features::editor) fn is_work(shape: &Shape) -> bool {
    matches!(
        shape.kind,
        ShapeKind::Task | ShapeKind::SubProcess | ShapeKind::Loop
    )
}

/// A reminder belongs to the actor of its sub-process.
pub(in crate::features::editor) fn takes_actor(shape: &Shape) -> bool {
    shape.actor.is_some() && !matches!(shape.kind, ShapeKind::Reminder | ShapeKind::ReminderStart)
}

/// Where a faulty part has its mark.
pub(in crate::features::editor) fn problem_mark(part: Part<'_>) -> Option<Point> {
    let (bounds, inset) = match part {
        // The text of a boundary event, and the mark of its work, are on the right.
        Part::Shape(shape) if shape.host.is_some() => {
            return Some(Point::new(shape.bounds.x, shape.bounds.bottom() - 2));
        }
        Part::Shape(shape) if shape.kind.is_gateway() => (shape.bounds, 8),
        Part::Shape(shape) => (shape.bounds, 2),
        Part::Data(data) => (data.bounds, 0),
        Part::Flow(_) => return None,
    };
    Some(Point::new(bounds.right() - inset, bounds.bottom() - inset))
}

fn faulty_under(diagram: &Diagram, point: Point) -> Option<Element> {
    let is_near = |mark: Point| distance(Rect::spanning(mark, mark), point) < BUTTON_RADIUS;
    let findings = use_app().document.findings.get();
    let shapes = diagram.shapes.iter().map(Part::Shape);
    let near = shapes.filter(|part| problem_mark(*part).is_some_and(is_near));
    near.filter_map(Part::element)
        .find(|it| findings.iter().any(|finding| finding.elements.contains(it)))
}

/// What a press at a point would carry if it moves, and do if it does not. Where there is neither,
/// the canvas pans and selects.
pub(in crate::features::editor) fn grab(
    diagram: &Diagram,
    point: Point,
) -> (Option<Dragged>, Option<Command>) {
    if let Some(element) = faulty_under(diagram, point) {
        return (None, Some(Command::Open(Popup::Fixes(Some(element)))));
    }
    if let Some(note) = diagram.notes.iter().find(|it| covers(it.bounds, point)) {
        let text = Text::Note(note.subject.clone(), note.index);
        return (None, Some(Command::Rename(text)));
    }
    if let Some(flow) = flow_under(diagram, point) {
        return (
            None,
            Some(Command::Open(Popup::Insert(flow.slot.clone().into()))),
        );
    }
    if let Some(flow) = diagram
        .flows
        .iter()
        .find(|flow| is_on(flow.label.as_ref(), point))
    {
        return (None, Some(Command::Select(vec![(&flow.source).into()])));
    }
    match hit(diagram, point) {
        Some(Part::Data(data)) => {
            let is_selected = Picked::now().only() == Some(&Element::from(&data.object));
            let tap = tap_on_badge(data.badge_bounds(), point).filter(|_| is_selected);
            (Some(Dragged::Data(data.object.clone())), tap)
        }
        Some(Part::Shape(shape)) => grab_shape(shape, point),
        _ => (None, None),
    }
}

fn tap_on_badge(badge: Option<Rect>, point: Point) -> Option<Command> {
    covers(badge?, point).then_some(Command::Open(Popup::Chain))
}

fn grab_shape(shape: &Shape, point: Point) -> (Option<Dragged>, Option<Command>) {
    let picked = Picked::now();
    let is_selected = picked.nodes.contains(&shape.id);
    let nodes = if is_selected {
        picked.nodes
    } else {
        vec![shape.id.clone()]
    };
    let tap = is_on(shape.actor_label.as_ref(), point)
        .then(|| Command::Open(Popup::Actor(nodes.clone())))
        .or_else(|| tap_on_badge(shape.badge_bounds(), point))
        .filter(|_| is_selected);
    let is_on_plus = (shape.fold_marker_bounds()).is_some_and(|it| covers(it.grown(3), point));
    let tap = is_on_plus.then(|| Command::Fold(shape.id.clone())).or(tap);
    // A frame may fill the canvas, which must still pan.
    let is_deep_inside = shape.kind.is_frame()
        && covers(shape.bounds.grown(-FRAME_GRIP), point)
        && !shape.labels().any(|label| covers(label.bounds, point));
    let is_item = match shape.kind {
        ShapeKind::Wait => true,
        ShapeKind::Reminder => false,
        kind => !kind.is_event(),
    };
    let is_movable = is_item && (is_selected || !is_deep_inside);
    (is_movable.then_some(Dragged::Items(nodes)), tap)
}

/// The text that a double click at a point edits.
pub(in crate::features::editor) fn text_under(diagram: &Diagram, point: Point) -> Option<Text> {
    let labelled = diagram
        .flows
        .iter()
        .find(|flow| is_on(flow.label.as_ref(), point));
    if let Some(SequenceId::Branch(split, position)) = labelled.map(|flow| &flow.slot.sequence) {
        return Some(Text::BranchName(split.clone(), *position));
    }
    if let Some(lane) = diagram.lanes.iter().find(|it| covers(it.head, point)) {
        let actor = &lane.party.id;
        return (!actor.is_chain()).then(|| Text::Name(actor.into()));
    }
    match hit(diagram, point)? {
        Part::Shape(shape)
            if shape.kind == ShapeKind::Task && is_on(shape.decision.as_ref(), point) =>
        {
            Some(Text::Decision(shape.id.clone()))
        }
        // Without a name, an event shows only what it waits for.
        part @ Part::Shape(shape) if shape.kind.is_event() => {
            let (name, model) = (
                Text::Name(part.element()?),
                use_app().document.model.get_untracked(),
            );
            let awaited = events::awaited(&model, &shape.id);
            let is_shown =
                |it: &Text| name.value(&model).is_empty() && !it.value(&model).is_empty();
            Some(awaited.filter(is_shown).unwrap_or(name))
        }
        part => part.element().map(Text::Name),
    }
}
