//! The canvas on which the global model is drawn.

use leptos::prelude::*;
use rustc_hash::FxHashSet;
use unbraid_diagram::{Key, Point, Rect};
use unbraid_model::{Element, Item, items_in};
use web_sys::{DomRect, MouseEvent, PointerEvent};

use super::command::Command;
use super::gestures::{self, Dragged, Position};
use super::name_box::CanvasNameBox;
use super::overlay::{self, Overlay};
use super::pad::Pad;
use super::popup::{Anchor, Popup};
use super::state::use_editor;
use super::{actions, glyphs};
use crate::browser;
use crate::canvas::{Canvas, DiagramSignal, Marks, Part, hit, parts};
use crate::panes::ZoomControls;
use crate::state::use_app;
use crate::widgets::Icon;

const SURFACE: &str = ".canvas-surface";

#[component]
pub(crate) fn Drawing(
    /// Marks besides the editor's own. Tracked.
    more_marks: fn() -> Marks,
    /// Gives SVG to put below the editor's own overlay.
    signs: fn(DiagramSignal) -> AnyView,
) -> impl IntoView {
    let (app, editor) = (use_app(), use_editor());
    let (viewport, diagram) = (app.editing, editor.diagram);
    let faults = Memo::new(move |_| overlay::faults());
    let marks = Signal::derive(move || {
        let faults = faults.read();
        faults
            .iter()
            .map(|fault| (fault.key.clone(), fault.class))
            .chain(more_marks())
            .chain(lifted())
            .collect::<Marks>()
    });
    let is_blank = move || app.document.model.read().body.is_empty();
    view! {
        <div
            class="drawing"
            class:on-flow=move || editor.hovered_flow.read().is_some()
            class:lassoing=editor.is_lasso_armed
            class:panning=editor.is_space_held
            class:dragging=move || editor.dragged.read().is_some()
            on:pointerdown=on_press
            on:pointermove=move |event| hover(point_of(&event).filter(|_| event.buttons() == 0))
            on:pointerleave=move |_| hover(None)
            on:dblclick=on_double_click
            on:contextmenu=on_context_menu
        >
            <Canvas diagram viewport label="Global model" editable=true marks overlay=move || view! { {signs(diagram)}<Overlay faults /> }>
                <div class="first-steps" hidden=move || !is_blank()>
                    <h2>"Draw the process that all parties share"</h2>
                    <p>"Press the plus on the flow, drag a shape from the left, or press "<kbd>"A"</kbd>"."</p>
                    <p>"Shapes connect and place themselves."</p>
                </div>
                <LanesSwitch />
                <ZoomControls viewport />
                <Pad />
                <CanvasNameBox />
            </Canvas>
        </div>
    }
}

#[component]
fn LanesSwitch() -> impl IntoView {
    let has_lanes = use_app().presentation.has_lanes;
    view! {
        <div class="zoom lanes-switch">
            <button
                type="button"
                class="button quiet small"
                title=actions::LANES.tooltip()
                aria-pressed=move || has_lanes.get().to_string()
                on:click=|_| Command::Action(&actions::LANES).run(None)
            >
                <Icon icon=glyphs::LANES />
                "Lanes"
            </button>
        </div>
    }
}

/// Where the canvas is in the window, while it is shown.
pub(super) fn canvas_bounds() -> Option<DomRect> {
    Some(
        document()
            .query_selector(".drawing")
            .ok()??
            .get_bounding_client_rect(),
    )
}

pub(super) fn to_window(point: Point) -> Option<Position> {
    let (canvas, (x, y)) = (canvas_bounds()?, use_app().editing.to_canvas(point));
    Some((canvas.left() + x, canvas.top() + y))
}

/// Around the selected shapes, or around one reference to the selected object. Tracked.
pub(super) fn selection_bounds() -> Option<Rect> {
    let app = use_app();
    let (diagram, elements) = (use_editor().diagram.get()?, app.selection.elements.read());
    if let [Element::Data(object)] = elements.as_slice() {
        let sight = app.editing.sight();
        let mut references = diagram
            .data
            .iter()
            .filter(|it| it.object == *object && sight.intersects(it.bounds));
        let visited = app.editing.visited.get();
        let chosen = references
            .clone()
            .find(|it| Some(it.key()) == visited)
            .or(references.next())?;
        return Some(chosen.bounds.union(chosen.label.bounds));
    }
    let ids: FxHashSet<_> = elements
        .iter()
        .filter(|it| matches!(it, Element::Node(_)))
        .map(Element::id)
        .collect();
    let selected = diagram
        .shapes
        .iter()
        .filter(|shape| ids.contains(shape.id.as_str()));
    selected.map(|shape| shape.extent()).reduce(Rect::union)
}

/// The shapes that are being moved.
fn lifted() -> Marks {
    let Some(Dragged::Items(nodes)) = use_editor().dragged.get() else {
        return Vec::new();
    };
    let model = use_app().document.model.get();
    let mut ids = FxHashSet::default();
    for item in model.picked_items(&nodes).unwrap_or_default() {
        ids.extend(items_in(std::slice::from_ref(item)).flat_map(Item::node_ids));
    }
    let diagram = use_editor().diagram.get().unwrap_or_default();
    let is_lifted =
        |key: &Key| matches!(key, Key::Shape(id) | Key::Data(id, _) if ids.contains(id));
    parts(&diagram)
        .map(Part::key)
        .filter(is_lifted)
        .map(|key| (key, "lifted"))
        .collect()
}

/// Where in the diagram something happened, unless it was on a control that floats above it.
fn point_of(event: &MouseEvent) -> Option<Point> {
    let (x, y) = gestures::position(event);
    browser::happened_in(event, SURFACE).then(|| use_app().editing.to_diagram(x, y))
}

fn on_press(event: PointerEvent) {
    let editor = use_editor();
    let (Some(point), Some(diagram)) = (point_of(&event), editor.diagram.get_untracked()) else {
        return;
    };
    let (dragged, tap) =
        if editor.is_space_held.get_untracked() || event.ctrl_key() || event.meta_key() {
            (None, None)
        } else if event.shift_key() || editor.is_lasso_armed.get_untracked() {
            (Some(Dragged::Lasso(point)), None)
        } else {
            untrack(|| gestures::grab(&diagram, point))
        };
    gestures::press(&event, dragged, tap);
}

fn hover(point: Option<Point>) {
    let editor = use_editor();
    untrack(|| {
        let flow = point.and_then(|point| {
            Some(gestures::flow_under(editor.diagram.get().as_ref()?, point)?.key())
        });
        if *editor.hovered_flow.read() != flow {
            editor.hovered_flow.set(flow);
        }
    });
}

fn on_double_click(event: MouseEvent) {
    let editor = use_editor();
    let diagram = editor.diagram.get_untracked().unwrap_or_default();
    if let Some(text) = point_of(&event).and_then(|point| gestures::text_under(&diagram, point)) {
        editor.popup.set(None);
        Command::Rename(text).run(None);
    }
}

fn on_context_menu(event: MouseEvent) {
    let (selection, editor) = (use_app().selection, use_editor());
    let Some(point) = point_of(&event) else {
        return;
    };
    event.prevent_default();
    gestures::abandon();
    untrack(|| {
        let is_from_keyboard =
            event.button() != 2 && !event.ctrl_key() && !editor.is_touched.get_value();
        if is_from_keyboard {
            return Popup::Actions.open(None);
        }
        let anchor = Some(Anchor::at(gestures::position(&event)));
        let diagram = editor.diagram.get().unwrap_or_default();
        if let Some(flow) = gestures::flow_under(&diagram, point) {
            return Popup::Insert(flow.slot.clone().into()).open(anchor);
        }
        let element = hit(&diagram, point).and_then(Part::element);
        if !element
            .as_ref()
            .is_some_and(|it| selection.elements.read().contains(it))
        {
            selection.set(element.into_iter().collect());
        }
        Popup::Actions.open(anchor);
    });
}
