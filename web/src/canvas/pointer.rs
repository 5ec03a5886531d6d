//! Panning, pinching and clicking, by mouse, pen or touch.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, PointerEvent, WheelEvent};

use crate::browser;
use crate::state::Viewport;

/// What handles its own pointer events on top of a canvas.
const CONTROLS: &str =
    "button, input, select, textarea, a, .canvas dialog, [role=menu], [data-no-pan]";
/// How far a pointer may stray in a click, in pixels.
const SLACK: f64 = 4.0;

type Position = (f64, f64);

/// The pointers that are down on one canvas.
#[derive(Default)]
pub(super) struct Pointers {
    down: Vec<(i32, Position)>,
    has_moved: bool,
}

impl Pointers {
    pub(super) fn press(&mut self, event: &PointerEvent) {
        if event.button() > 1 || browser::happened_in(event, CONTROLS) {
            return;
        }
        if event.is_primary() {
            self.down.clear();
        }
        self.has_moved = event.button() != 0 || !self.down.is_empty();
        self.down.push((event.pointer_id(), position(event)));
    }

    pub(super) fn drag(&mut self, event: &PointerEvent, viewport: Viewport) {
        let Some(at) = self
            .down
            .iter()
            .position(|(id, _)| *id == event.pointer_id())
        else {
            return;
        };
        if event.buttons() == 0 {
            // It was released where the canvas could not hear of it.
            return self.down.clear();
        }
        let (from, to) = (self.down[at].1, position(event));
        if !self.has_moved && distance(from, to) < SLACK {
            return;
        }
        self.has_moved = true;
        if let Some(canvas) = event.current_target() {
            _ = canvas
                .unchecked_into::<Element>()
                .set_pointer_capture(event.pointer_id());
        }
        self.down[at].1 = to;
        match self.down[..] {
            [first, second] => {
                let other = if at == 0 { second.1 } else { first.1 };
                let middle = viewport.within((to.0 + other.0) / 2.0, (to.1 + other.1) / 2.0);
                viewport.pan_by((to.0 - from.0) / 2.0, (to.1 - from.1) / 2.0);
                viewport.zoom_about(
                    distance(to, other).max(1.0) / distance(from, other).max(1.0),
                    middle,
                );
            }
            _ => viewport.pan_by(to.0 - from.0, to.1 - from.1),
        }
    }

    /// Returns whether this ends a click.
    pub(super) fn release(&mut self, event: &PointerEvent) -> bool {
        let before = self.down.len();
        self.down.retain(|(id, _)| *id != event.pointer_id());
        self.down.len() < before && !self.has_moved
    }
}

/// The wheel pans. With Ctrl or Cmd it zooms, and so does a pinch on a touchpad.
pub(super) fn turn_wheel(event: &WheelEvent, viewport: Viewport) {
    if browser::happened_in(
        event,
        "textarea, .canvas dialog, [role=menu], [role=listbox], [data-no-pan]",
    ) {
        return;
    }
    event.prevent_default();
    let unit = match event.delta_mode() {
        WheelEvent::DOM_DELTA_LINE => 20.0,
        WheelEvent::DOM_DELTA_PAGE => viewport.size.get_untracked().1,
        _ => 1.0,
    };
    let (right, down) = (event.delta_x() * unit, event.delta_y() * unit);
    if event.ctrl_key() || event.meta_key() {
        let fixed = viewport.within(event.client_x().into(), event.client_y().into());
        viewport.zoom_about((-down.clamp(-20.0, 20.0) / 100.0).exp(), fixed);
    } else if event.shift_key() && right == 0.0 {
        viewport.pan_by(-down, 0.0);
    } else {
        viewport.pan_by(-right, -down);
    }
}

pub(super) fn position(event: &PointerEvent) -> Position {
    (event.client_x().into(), event.client_y().into())
}

fn distance(a: Position, b: Position) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}
