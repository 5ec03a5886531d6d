//! All of a diagram in a corner of its canvas, with a frame around what is in sight.

use leptos::prelude::*;
use unbraid_diagram::Rect;
use unbraid_page_logic::camera::Sizes;
use unbraid_page_logic::minimap;
use web_sys::{Element, PointerEvent};

use super::linking::Lit;
use super::overview::overview;
use super::{DiagramSignal, Part, pointer};
use crate::state::Viewport;

/// So much of a diagram is only its margin.
const MARGIN: i32 = 24;
/// How many parts of the selection get a dot.
const MOST_DOTS: usize = 40;

/// For the pointer only: on the canvas itself the arrow keys reach everything.
#[component]
pub(super) fn Minimap(
    diagram: DiagramSignal,
    viewport: Viewport,
    lit: Memo<Vec<Lit>>,
) -> impl IntoView {
    let whole = Memo::new(move |_| {
        diagram
            .get()
            .map(|it| Rect::new(0, 0, it.width, it.height))
            .unwrap_or_default()
    });
    let sizes = move || Sizes {
        canvas: viewport.size.get(),
        diagram: (whole.get().width.into(), whole.get().height.into()),
    };
    let is_needed = Memo::new(move |_| {
        diagram.read().is_some() && !viewport.sight().grown(MARGIN).contains(whole.get())
    });
    let markup = move || {
        let diagram = diagram.get().filter(|_| is_needed.get())?;
        Some(overview(&Vec::from_iter(
            diagram.shapes.iter().map(Part::Shape),
        )))
    };
    let style_of = move |part: Rect| {
        let Rect {
            x,
            y,
            width,
            height,
        } = minimap::to_map(sizes(), part);
        format!("translate:{x}px {y}px;width:{width}px;height:{height}px")
    };
    let dots = move || {
        let dot = |it: &Lit| {
            format!(
                r#"<div class="minimap-dot" style="{}"></div>"#,
                style_of(it.extent)
            )
        };
        lit.read()
            .iter()
            .take(MOST_DOTS)
            .map(dot)
            .collect::<String>()
    };
    let go_to = move |event: &PointerEvent| {
        let (map, (x, y)) = (
            event_target::<Element>(event).get_bounding_client_rect(),
            pointer::position(event),
        );
        viewport.centre_on(minimap::to_diagram(
            untrack(sizes),
            (x - map.left(), y - map.top()),
        ));
    };
    let style = move || {
        let (width, height) = minimap::size(sizes());
        format!("width:{}px;height:{}px", width as i32, height as i32)
    };
    view! {
        <div
            class="minimap"
            aria-hidden="true"
            data-no-pan
            hidden=move || !is_needed.get()
            style=style
            on:pointerdown=move |event| {
                if event.button() == 0 {
                    _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
                    go_to(&event);
                }
            }
            on:pointermove=move |event| {
                if event_target::<Element>(&event).has_pointer_capture(event.pointer_id()) {
                    go_to(&event);
                }
            }
        >
            <svg
                class="ub-diagram"
                viewBox=move || format!("0 0 {} {}", whole.get().width, whole.get().height)
                preserveAspectRatio="none"
                inner_html=move || markup().unwrap_or_default()
            />
            <div inner_html=dots />
            <div class="minimap-sight" style=move || style_of(viewport.sight()) />
        </div>
    }
}
