//! Derived models below or beside the one being drawn.

use leptos::prelude::*;
use unbraid_worker::jobs::ModelId;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent, PointerEvent};

use super::{Arrangement, Pane, PaneGrid, PaneToggles};
use crate::browser;
use crate::widgets::{IconButton, icons};

const SMALLEST_SHARE: f64 = 15.0;
const LARGEST_SHARE: f64 = 80.0;

#[derive(Clone, Copy)]
pub(crate) struct DockState {
    arrangement: Arrangement,
    is_beside: RwSignal<bool>,
    /// How much of the room the docked panes take, in percent.
    share: RwSignal<f64>,
}

impl DockState {
    pub(crate) fn new() -> Self {
        Self {
            arrangement: Arrangement::new(
                "panes.model",
                |pane| *pane != Pane::Model(ModelId::Global),
                |pane| matches!(pane, Pane::Model(ModelId::Pia | ModelId::Psa)),
            ),
            is_beside: RwSignal::new(browser::preference("dock").is_some_and(|it| it == "beside")),
            share: RwSignal::new(34.0),
        }
    }
}

/// Its children are the canvas of the global model.
#[component]
pub(crate) fn Dock(state: DockState, children: Children) -> impl IntoView {
    let DockState {
        arrangement,
        is_beside,
        share,
    } = state;
    let room = NodeRef::<leptos::html::Div>::new();
    let has_panes = Memo::new(move |_| !arrangement.shown().is_empty());
    let resize =
        move |percent: f64| share.set(percent.round().clamp(SMALLEST_SHARE, LARGEST_SHARE));
    let handle = |event: &PointerEvent| {
        event
            .current_target()
            .map(JsCast::unchecked_into::<Element>)
    };
    let on_drag = move |event: PointerEvent| {
        let is_held = handle(&event).is_some_and(|it| it.has_pointer_capture(event.pointer_id()));
        let Some(room) = room.get_untracked().filter(|_| is_held) else {
            return;
        };
        let room = room.get_bounding_client_rect();
        resize(match is_beside.get_untracked() {
            true => (room.right() - f64::from(event.client_x())) / room.width() * 100.0,
            false => (room.bottom() - f64::from(event.client_y())) / room.height() * 100.0,
        });
    };
    let on_key = move |event: KeyboardEvent| {
        match event.key().as_str() {
            "ArrowUp" | "ArrowLeft" => resize(share.get_untracked() + 5.0),
            "ArrowDown" | "ArrowRight" => resize(share.get_untracked() - 5.0),
            _ => return,
        }
        event.prevent_default();
    };
    let flip = move || {
        is_beside.update(|it| *it = !*it);
        browser::set_preference(
            "dock",
            if is_beside.get_untracked() {
                "beside"
            } else {
                "below"
            },
        );
    };
    view! {
        <div class="view-column">
            <div node_ref=room class="dock-room" class:beside=is_beside>
                <div class="dock-main" data-pane="global">{children()}</div>
                <Show when=move || has_panes.get()>
                    <div
                        class="splitter"
                        role="separator"
                        tabindex="0"
                        aria-label="Size of the derived models"
                        aria-orientation=move || if is_beside.get() { "vertical" } else { "horizontal" }
                        aria-valuenow=move || share.get()
                        on:pointerdown=move |event| _ = handle(&event).map(|it| it.set_pointer_capture(event.pointer_id()))
                        on:pointermove=on_drag
                        on:keydown=on_key
                    />
                    <div class="dock" style:flex-basis=move || format!("{}%", share.get())>
                        <PaneGrid arrangement />
                    </div>
                </Show>
            </div>
            <div class="view-bar below">
                <span class="section-title">"Derived"</span>
                <PaneToggles arrangement />
                <IconButton
                    icon=Signal::derive(move || if is_beside.get() { icons::DOCK_BELOW } else { icons::DOCK_BESIDE })
                    label=Signal::derive(move || if is_beside.get() { "Dock below" } else { "Dock beside" }.to_owned())
                    class="quiet small"
                    on_press=flip
                />
            </div>
        </div>
    }
}
