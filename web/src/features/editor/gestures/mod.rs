//! Pressing, dragging and dropping, by mouse, pen or touch.
//!
//! The listeners sit on the window and hear each event before the canvas does. They keep from it
//! only what belongs to a gesture of the editor, so panning, pinching and selecting stay its own.

mod aim;
mod ghost;
mod targets;

use leptos::prelude::*;
use unbraid_diagram::Point;
use unbraid_model::{ActorId, DataId, NodeId, Shape};
use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{HtmlElement, MouseEvent, PointerEvent};

pub(super) use aim::{Aim, Highlight};
pub(super) use ghost::Ghost;
pub(super) use targets::{flow_under, grab, is_work, problem_mark, takes_actor, text_under};

use super::command::Command;
use super::drawing::canvas_bounds;
use super::popup::Anchor;
use super::state::use_editor;
use crate::browser;
use crate::state::use_app;

/// In pixels of the window.
pub(super) type Position = (f64, f64);

/// What a drag carries.
#[derive(Clone, PartialEq)]
pub(super) enum Dragged {
    /// Goes to a flow. A deadline also goes to the work that it is for.
    New(Shape),
    /// Goes to work.
    NewReminder,
    /// Goes to a flow. A lone task also goes to an object, and then writes it.
    Items(Vec<NodeId>),
    NewData,
    /// Goes to a task, which then reads it.
    Data(DataId),
    /// Goes to an object, which the task then writes.
    Writer(NodeId),
    Actor(ActorId),
    /// Selects what lies between this corner and the pointer.
    Lasso(Point),
}

impl Dragged {
    pub(super) fn moving(&self) -> &[NodeId] {
        match self {
            Self::Items(nodes) => nodes,
            _ => &[],
        }
    }

    pub(super) fn goes_to_flows(&self) -> bool {
        matches!(self, Self::New(_) | Self::Items(_))
    }

    /// The task that would write an object that it is dropped on.
    pub(super) fn writer(&self) -> Option<&NodeId> {
        let node = match self {
            Self::Writer(task) => task,
            Self::Items(nodes) if nodes.len() == 1 => nodes.first()?,
            _ => return None,
        };
        let model = use_app().document.model.read_untracked();
        model.item_of(node)?.as_leaf().map(|_| node)
    }
}

/// A pointer that is down.
pub(super) struct Press {
    pointer: i32,
    origin: Position,
    dragged: Option<Dragged>,
    /// What it does if it is released where it went down.
    tap: Option<Command>,
    has_moved: bool,
}

pub(super) fn position(event: &MouseEvent) -> Position {
    (event.client_x().into(), event.client_y().into())
}

/// Begins what may become a drag or a tap.
pub(super) fn press(event: &PointerEvent, dragged: Option<Dragged>, tap: Option<Command>) {
    if event.button() == 0 && event.is_primary() {
        let (pointer, origin) = (event.pointer_id(), position(event));
        use_editor().press.set_value(Some(Press {
            pointer,
            origin,
            dragged,
            tap,
            has_moved: false,
        }));
    }
}

pub(super) fn abandon() {
    let press = use_editor().press.write_value().take();
    if press.is_some_and(|press| press.has_moved && press.dragged.is_some()) {
        use_editor().dragged.set(None);
    }
}

pub(super) fn listen() {
    capture("pointerdown", on_down);
    capture("pointermove", on_move);
    capture("pointerup", on_up);
    capture("pointercancel", |_| abandon());
    capture("click", on_click);
}

fn capture(name: &str, listener: fn(&PointerEvent)) {
    let listener = Closure::<dyn Fn(web_sys::Event)>::new(move |event: web_sys::Event| {
        untrack(|| listener(event.unchecked_ref()));
    });
    _ = window().add_event_listener_with_callback_and_bool(
        name,
        listener.as_ref().unchecked_ref(),
        true,
    );
    listener.forget();
}

fn on_down(event: &PointerEvent) {
    let editor = use_editor();
    // A second finger turns a drag into a pinch.
    abandon();
    editor.instead_of_click.set_value(None);
    editor.is_touched.set_value(event.pointer_type() == "touch");
    finish_typing(event);
    if editor.popup.read().is_some() && !browser::happened_in(event, ".popup") {
        editor.popup.set(None);
    }
}

/// A box commits its text as it loses the focus. The pad takes no focus, and a finger moves it only
/// after the selection has changed, when the text would go to another element.
fn finish_typing(event: &PointerEvent) {
    let typed_in = document().query_selector(":is(.inspector, .name-box) textarea:focus");
    if let Ok(Some(typed_in)) = typed_in
        && !browser::happened_in(event, "textarea, .completions")
    {
        _ = typed_in.unchecked_ref::<HtmlElement>().blur();
    }
}

fn on_move(event: &PointerEvent) {
    let editor = use_editor();
    let press = editor
        .press
        .write_value()
        .take_if(|it| it.pointer == event.pointer_id());
    let Some(mut press) = press else {
        return;
    };
    if event.buttons() == 0 {
        // It was released where the page could not hear of it.
        return editor.dragged.set(None);
    }
    let (x, y) = position(event);
    let slack = if editor.is_touched.get_value() {
        10.0
    } else {
        4.0
    };
    let starts = !press.has_moved && (x - press.origin.0).hypot(y - press.origin.1) >= slack;
    press.has_moved |= starts;
    if let Some(dragged) = &press.dragged {
        event.stop_propagation();
        if starts {
            editor.dragged.set(Some(dragged.clone()));
            editor.hovered_flow.set(None);
            request_animation_frame(|| untrack(|| scroll_at_edges(false)));
        }
        follow((x, y));
    }
    editor.press.set_value(Some(press));
}

fn follow(position: Position) {
    let editor = use_editor();
    if let Some(dragged) = editor.dragged.get() {
        editor.pointer.set(position);
        let aim = Aim::of(&dragged, position);
        if *editor.aim.read() != aim {
            editor.aim.set(aim);
        }
    }
}

fn on_up(event: &PointerEvent) {
    let editor = use_editor();
    let press = editor.press.write_value().take();
    let Some(press) = press else { return };
    if press.has_moved && press.dragged.is_some() {
        event.stop_propagation();
        editor.instead_of_click.set_value(Some(Command::Nothing));
        // Escape has ended the drag, if nothing is dragged.
        if let Some(dragged) = editor.dragged.get() {
            let aim = Aim::of(&dragged, position(event));
            editor.dragged.set(None);
            editor.is_lasso_armed.set(false);
            aim.carry_out();
        }
    } else if !press.has_moved && press.tap.is_some() {
        event.stop_propagation();
        // Not at once: a finger's click comes later, and would land on what the tap opens.
        editor.instead_of_click.set_value(press.tap);
    }
}

fn on_click(event: &PointerEvent) {
    let is_from_keyboard = event.detail() == 0;
    let command = use_editor().instead_of_click.write_value().take();
    if let Some(command) = command.filter(|_| !is_from_keyboard) {
        event.stop_propagation();
        command.run(Some(Anchor::at(position(event))));
    }
}

/// Pans while a drag rests near an edge of the canvas. One that only comes in over the edge, from
/// the palette, does not.
fn scroll_at_edges(has_been_inside: bool) {
    const ZONE: f64 = 28.0;
    const SPEED: f64 = 0.45;
    let editor = use_editor();
    let Some(canvas) = canvas_bounds().filter(|_| editor.dragged.read().is_some()) else {
        return;
    };
    let (x, y) = editor.pointer.get();
    let push = |at: f64, start: f64, end: f64| {
        (start..end)
            .contains(&at)
            .then(|| (start + ZONE - at).max(0.0) - (at - end + ZONE).max(0.0))
    };
    let pushes = push(x, canvas.left(), canvas.right()).zip(push(y, canvas.top(), canvas.bottom()));
    let is_inside = pushes == Some((0.0, 0.0));
    if let Some((right, down)) = pushes.filter(|_| has_been_inside && !is_inside) {
        let (viewport, diagram) = (use_app().editing, editor.diagram.get().unwrap_or_default());
        let sight = viewport.sight();
        let if_hidden = |push: f64, before: i32, after: i32| {
            if (if push > 0.0 { before } else { after }) > 0 {
                push * SPEED
            } else {
                0.0
            }
        };
        let right = if_hidden(right, sight.x, diagram.width - sight.right());
        let down = if_hidden(down, sight.y, diagram.height - sight.bottom());
        if (right, down) != (0.0, 0.0) {
            viewport.pan_by(right, down);
            follow((x, y));
        }
    }
    request_animation_frame(move || untrack(|| scroll_at_edges(has_been_inside || is_inside)));
}
