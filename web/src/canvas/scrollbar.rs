//! Shows that a diagram goes on beyond its canvas, and where in it the user is.

use leptos::prelude::*;
use unbraid_page_logic::scrollbar::Thumb;
use web_sys::{Element, PointerEvent};

use super::{DiagramSignal, pointer};
use crate::state::Viewport;

/// For the mouse only: the arrow keys and touch reach everything on the canvas itself.
#[component]
pub(super) fn Scrollbar(
    diagram: DiagramSignal,
    viewport: Viewport,
    is_upright: bool,
) -> impl IntoView {
    let along = move |(x, y): (f64, f64)| if is_upright { y } else { x };
    let thumb = move || {
        let (diagram, camera) = (diagram.get()?, viewport.camera.get());
        let length = along((diagram.width.into(), diagram.height.into())) * camera.zoom;
        Thumb::of(
            length,
            along(viewport.size.get()),
            -along((camera.x, camera.y)),
        )
    };
    let style = move || match (thumb(), is_upright) {
        (None, _) => "display:none".to_owned(),
        (Some(it), true) => format!("height:{}px;translate:0 {}px", it.length, it.start),
        (Some(it), false) => format!("width:{}px;translate:{}px", it.length, it.start),
    };
    let held_at = StoredValue::new(None);
    let on_press = move |event: PointerEvent| {
        let pointer = along(pointer::position(&event));
        held_at.set_value(untrack(thumb).map(|it| pointer - f64::from(it.start)));
        _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
    };
    let on_drag = move |event: PointerEvent| {
        if let Some((held_at, thumb)) = held_at.get_value().zip(untrack(thumb)) {
            let by = thumb.pan_to(along(pointer::position(&event)) - held_at);
            let (right, down) = if is_upright { (0.0, by) } else { (by, 0.0) };
            viewport.pan_by(right, down);
        }
    };
    view! {
        <div
            class=if is_upright { "scrollbar upright" } else { "scrollbar level" }
            data-no-pan
            style=style
            on:pointerdown=on_press
            on:pointermove=on_drag
            on:pointerup=move |_| held_at.set_value(None)
            on:pointercancel=move |_| held_at.set_value(None)
        />
    }
}
