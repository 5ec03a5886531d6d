//! Shows a diagram, with pan, zoom, linked selection and keyboard navigation.

mod backdrop;
mod following;
mod kept_rows;
mod keyboard;
mod linking;
mod minimap;
mod outline;
mod overview;
mod painter;
mod part;
mod picture;
mod pointer;
mod scrollbar;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use leptos::prelude::*;
use leptos::svg;
use rustc_hash::FxHashMap;
use unbraid_diagram::{Diagram, Key, Options, Rect};
use unbraid_page_logic::camera::Camera;
use web_sys::{KeyboardEvent, PointerEvent};

pub(crate) use backdrop::lane_heads;
pub(crate) use part::{Part, hit, parts};
pub(crate) use picture::Picture;

use crate::browser;
use crate::state::{Viewport, use_app};
use backdrop::{Backdrop, LaneHeads};
use kept_rows::KeptRows;
use linking::Lit;
use minimap::Minimap;
use painter::{Painter, Scene};
use pointer::Pointers;
use scrollbar::Scrollbar;

/// A diagram, once there is one.
pub(crate) type DiagramSignal = Signal<Option<Arc<Diagram>>>;

/// CSS classes for parts of a diagram.
pub(crate) type Marks = Vec<(Key, &'static str)>;

/// The open model, laid out to fit a viewport. This alone runs in the page, so that an edit shows
/// in the next frame.
pub(crate) fn global_diagram(viewport: Viewport) -> DiagramSignal {
    let (model, rows) = (use_app().document.model, KeptRows::new(viewport));
    let lay_out = move |before: Option<&Option<Arc<Diagram>>>| {
        let options = Options::for_canvas(viewport.row_width.get()?);
        let mut options = use_app().presentation.applied_to(options);
        options.kept_rows = rows.of(before.and_then(Option::as_deref));
        let width_before = before.and_then(Option::as_ref).map_or(0, |it| it.width);
        Some(Arc::new(kept_rows::lay_out(
            &model.read(),
            options,
            width_before,
        )))
    };
    Memo::new_with_compare(lay_out, |_, _| true).into()
}

/// Fills its parent. Each part in sight is a `g.part` whose `data-key` is its [`Key`].
#[component]
pub(crate) fn Canvas(
    diagram: DiagramSignal,
    viewport: Viewport,
    /// What a screen reader calls it.
    #[prop(into)]
    label: Signal<String>,
    /// Whether the diagram grows under the user's hands, so that its shapes glide and it stays put.
    #[prop(optional)]
    editable: bool,
    #[prop(into, optional)] marks: Signal<Marks>,
    /// Whether it scrolls to the marks: to the first, and to as many more as fit.
    #[prop(optional)]
    follows_marks: bool,
    /// SVG on top, in the coordinates of the diagram. Screen readers skip it.
    #[prop(into, optional)]
    overlay: ViewFn,
    /// HTML on top, placed with [`Viewport::to_canvas`].
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    static CANVASES: AtomicU32 = AtomicU32::new(0);
    let prefix = StoredValue::new(format!(
        "canvas{}-",
        CANVASES.fetch_add(1, Ordering::Relaxed)
    ));
    let app = use_app();
    let selection = app.selection;
    viewport.set_subject((diagram, label));
    let root = NodeRef::<leptos::html::Div>::new();
    let surface = NodeRef::<svg::Svg>::new();
    let layers = [NodeRef::<svg::G>::new(), NodeRef::new()];

    let lit = Memo::new(move |_| {
        let (elements, generated) = (selection.elements.read(), selection.generated.read());
        let ties = app.document.ties.read();
        let lit = diagram
            .get()
            .map(|it| linking::light(&it, &elements, generated.as_ref(), &ties));
        lit.unwrap_or_default()
    });
    let visited = viewport.visited;
    let cursor = Memo::new(move |_| {
        let (lit, visited) = (lit.read(), visited.read());
        let mut latest = lit.iter().filter(|it| it.is_latest).map(|it| &it.key);
        latest
            .clone()
            .find(|key| Some(*key) == visited.as_ref())
            .or(latest.next())
            .cloned()
    });

    Effect::new(move || {
        if let (Some(root), Some(surface)) = (root.get(), surface.get()) {
            viewport.attach(surface.into());
            browser::watch_size(&root, viewport.size);
            if !app.active_viewport().is_shown() {
                app.activate(viewport);
            }
        }
    });
    let followed = if follows_marks {
        marks
    } else {
        Signal::default()
    };
    let has_shifted = following::keep_in_view(diagram, viewport, editable, followed, lit, cursor);
    let classes =
        Memo::new(move |_| classes_of(diagram.get().as_deref(), &lit.read(), &marks.read()));
    let is_painting = keep_painted(
        diagram,
        viewport,
        layers,
        prefix.get_value(),
        classes,
        cursor,
    );

    let go_to = move |part: Part<'_>, extend: Option<fn(_, _)>| {
        visited.set(Some(part.key()));
        match extend.zip(part.element()) {
            Some((extend, element)) => extend(selection, element),
            None => part.select(selection),
        }
    };
    let pointers = StoredValue::new(Pointers::default());
    let on_release = move |event: PointerEvent| {
        let is_click = pointers.write_value().release(&event);
        let Some(diagram) = diagram.get_untracked().filter(|_| is_click) else {
            return;
        };
        let (x, y) = pointer::position(&event);
        let extends = event.shift_key() || event.ctrl_key() || event.meta_key();
        match hit(&diagram, viewport.to_diagram(x, y)) {
            Some(part) => go_to(part, extends.then_some(crate::state::Selection::toggle)),
            None if extends => {}
            None => selection.clear(),
        }
    };
    let on_key = move |event: KeyboardEvent| {
        let is_taken =
            event.default_prevented() || event.alt_key() || event.ctrl_key() || event.meta_key();
        let Some(diagram) = diagram.get_untracked().filter(|_| !is_taken) else {
            return;
        };
        let from = cursor.get_untracked();
        if let Some(part) = keyboard::destination(&diagram, from.as_ref(), &event.key()) {
            event.prevent_default();
            go_to(
                part,
                event.shift_key().then_some(crate::state::Selection::add),
            );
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
            class:editable=editable
            class:shifted=move || has_shifted.get()
            data-painting=move || is_painting.get()
            on:pointerdown=move |event| {
                app.activate(viewport);
                pointers.write_value().press(&event);
            }
            on:pointermove=move |event| pointers.write_value().drag(&event, viewport)
            on:pointerup=on_release
            on:pointercancel=move |event| _ = pointers.write_value().release(&event)
            on:wheel=move |event| pointer::turn_wheel(&event, viewport)
            on:focusin=move |_| app.activate(viewport)
        >
            <svg
                node_ref=surface
                class="ub-diagram canvas-surface"
                role="tree"
                tabindex="0"
                aria-label=move || label.get()
                aria-multiselectable="true"
                aria-activedescendant=move || {
                    cursor.get().map(|key| format!("{}{key}", prefix.read_value()))
                }
                on:keydown=on_key
            >
                <g transform=transform>
                    <Backdrop diagram />
                    <g node_ref=layers[1] aria-hidden="true"></g>
                    <g node_ref=layers[0]></g>
                </g>
            </svg>
            <svg class="ub-diagram canvas-overlay" aria-hidden="true">
                <g transform=transform>{overlay.run()}<LaneHeads diagram viewport /></g>
            </svg>
            <Scrollbar diagram viewport is_upright=true />
            <Scrollbar diagram viewport is_upright=false />
            {viewport.is_pane.get_untracked().then(|| view! { <Minimap diagram viewport lit /> })}
            {children.map(|children| children())}
        </div>
    }
}

fn classes_of(diagram: Option<&Diagram>, lit: &[Lit], marks: &Marks) -> FxHashMap<Key, String> {
    let messages = diagram.map_or(Vec::new(), |it| linking::messages_of(it, lit));
    let lit = lit
        .iter()
        .map(|it| (&it.key, if it.is_selected { "selected" } else { "linked" }))
        .chain(messages.iter().map(|key| (key, "linked")));
    let mut classes = FxHashMap::<Key, String>::default();
    for (key, class) in lit.chain(marks.iter().map(|(key, class)| (key, *class))) {
        classes.entry(key.clone()).or_default().extend([" ", class]);
    }
    classes
}

/// Paints whenever the scene changes. Returns whether parts are still to come.
fn keep_painted(
    diagram: DiagramSignal,
    viewport: Viewport,
    layers: [NodeRef<svg::G>; 2],
    prefix: String,
    classes: Memo<FxHashMap<Key, String>>,
    cursor: Memo<Option<Key>>,
) -> RwSignal<bool> {
    let opened = use_app().document.opened;
    // Somewhat more than is in sight, so that most pans only change a transform.
    let area = Memo::new(move |before: Option<&Rect>| {
        let sight = viewport.sight();
        let wanted = sight.grown(sight.width.min(sight.height) / 4);
        let still_serves = |it: &Rect| it.contains(sight) && it.width < wanted.width / 2 * 3;
        before.copied().filter(still_serves).unwrap_or(wanted)
    });
    let is_painting = RwSignal::new(true);
    let next_frame = Trigger::new();
    Effect::new(move |before: Option<Option<(Painter, u32)>>| {
        next_frame.track();
        let (mut painter, painted) = match before.flatten() {
            Some(before) => before,
            None => (
                Painter::new(
                    layers[0].get()?.into(),
                    layers[1].get()?.into(),
                    prefix.clone(),
                ),
                0,
            ),
        };
        let (diagram, opened) = (diagram.get(), opened.get());
        if diagram.is_none() || painted != opened {
            painter.clear();
        }
        let is_complete = diagram.is_some_and(|diagram| {
            let (classes, cursor) = (classes.read(), cursor.read());
            let scene = Scene {
                diagram: &diagram,
                area: area.get(),
                classes: &classes,
                cursor: cursor.as_ref(),
            };
            let is_complete = painter.paint(&scene).unwrap_or(true);
            if !is_complete {
                request_animation_frame(move || next_frame.notify());
            }
            is_complete
        });
        is_painting.set(!is_complete);
        Some((painter, opened))
    });
    is_painting
}
