//! A finished drawing, with the pan and zoom of a canvas.

use leptos::prelude::*;
use leptos::svg;
use unbraid_diagram::Point;
use unbraid_page_logic::camera::Camera;
use web_sys::{KeyboardEvent, PointerEvent};

use super::pointer::{self, Pointers};
use crate::browser;
use crate::state::{Viewport, use_app};

/// How far an arrow key pans, in pixels.
const KEY_STEP: f64 = 60.0;

/// Fills its parent, and opens with all of the drawing in sight.
#[component]
pub(crate) fn Picture(
    /// SVG that Unbraid has written, with all of the user's text escaped.
    markup: String,
    size: (i32, i32),
    viewport: Viewport,
    /// What a screen reader calls it.
    label: &'static str,
    /// Whether it leaves the left and right arrows to its parent, and pans sideways only with Shift.
    leaves_arrows: bool,
    on_click: Option<Callback<Point>>,
    /// SVG on top, in the coordinates of the drawing.
    children: Children,
) -> impl IntoView {
    let (root, surface) = (
        NodeRef::<leptos::html::Div>::new(),
        NodeRef::<svg::Svg>::new(),
    );
    Effect::new(move || {
        if let (Some(root), Some(surface)) = (root.get(), surface.get()) {
            viewport.attach(surface.into());
            browser::watch_size(&root, viewport.size);
        }
    });
    Effect::new(move || {
        viewport.size.track();
        viewport.follow(0, size, false);
        viewport.fit();
    });
    let pointers = StoredValue::new(Pointers::default());
    let on_key = move |event: KeyboardEvent| {
        let (right, down) = match event.key().as_str() {
            "ArrowLeft" | "ArrowRight" if leaves_arrows && !event.shift_key() => return,
            "ArrowLeft" => (KEY_STEP, 0.0),
            "ArrowRight" => (-KEY_STEP, 0.0),
            "ArrowUp" => (0.0, KEY_STEP),
            "ArrowDown" => (0.0, -KEY_STEP),
            _ => return,
        };
        event.prevent_default();
        viewport.pan_by(right, down);
    };
    let on_release = move |event: PointerEvent| {
        let is_click = pointers.write_value().release(&event);
        if let Some(on_click) = on_click.filter(|_| is_click) {
            let (x, y) = pointer::position(&event);
            on_click.run(viewport.to_diagram(x, y));
        }
    };
    let transform = move || {
        let Camera { x, y, zoom } = viewport.camera.get();
        format!("translate({} {}) scale({zoom})", x.round(), y.round())
    };
    view! {
        <div
            node_ref=root
            class="canvas"
            on:pointerdown=move |event| pointers.write_value().press(&event)
            on:pointermove=move |event| pointers.write_value().drag(&event, viewport)
            on:pointerup=on_release
            on:focusin=move |_| use_app().activate(viewport)
            on:pointercancel=move |event| _ = pointers.write_value().release(&event)
            on:wheel=move |event| pointer::turn_wheel(&event, viewport)
        >
            <svg node_ref=surface class="canvas-surface" role="img" tabindex="0" aria-label=label on:keydown=on_key>
                <g transform=transform>
                    <g inner_html=markup></g>
                    {children()}
                </g>
            </svg>
        </div>
    }
}
