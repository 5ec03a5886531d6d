//! Renaming in place.

use leptos::html;
use leptos::prelude::*;
use unbraid_diagram::{Diagram, Key, Point, Rect, ShapeKind};
use unbraid_model::{Element, NodeId, SequenceId, Slot};
use web_sys::KeyboardEvent;

use super::drawing::selection_bounds;
use super::state::use_editor;
use super::text::Text;
use crate::browser;
use crate::state::use_app;

/// The size of the box for a label that stands outside its shape.
const LABEL: Point = Point::new(150, 30);

#[derive(Clone, PartialEq)]
pub(super) struct Renaming {
    text: Text,
    /// Tells one box from the next.
    serial: u32,
}

impl Renaming {
    pub(super) fn start(text: Text) {
        let editor = use_editor();
        *editor.renamings.write_value() += 1;
        editor.renaming.set(Some(Self {
            text,
            serial: editor.renamings.get_value(),
        }));
    }

    /// Where its box lies in the diagram. Actors, and objects out of sight, have theirs in the palette.
    fn bounds(&self) -> Option<Rect> {
        let diagram = use_editor().diagram.get()?;
        let shape = |id: &NodeId| diagram.shapes.iter().find(|shape| shape.id == *id);
        match &self.text {
            Text::Name(Element::Actor(_)) | Text::Documentation(_) => None,
            Text::Note(element, index) => Some(note_box(&diagram, element, *index)),
            Text::Name(Element::Data(_)) => {
                let reference = selection_bounds()?;
                Some(around(Point::new(
                    reference.centre().x,
                    reference.bottom() - 4,
                )))
            }
            Text::Name(Element::Node(id)) | Text::Awaited(id, _) => {
                shape(id).map(|shape| match (shape.kind, &shape.label) {
                    (ShapeKind::Task | ShapeKind::Folded, _) => shape.bounds,
                    (kind, _) if kind.is_frame() => {
                        Rect::new(shape.bounds.x + 4, shape.bounds.y + 3, 220, LABEL.y)
                    }
                    (_, Some(label)) => around(label.bounds.centre()),
                    (_, None) => around(Point::new(
                        shape.bounds.centre().x,
                        shape.bounds.bottom() + LABEL.y / 2,
                    )),
                })
            }
            Text::Decision(task) => Some(around(shape(task)?.decision.as_ref()?.bounds.centre())),
            Text::Deposit(_)
            | Text::Id(_)
            | Text::Setting(..)
            | Text::Condition(..)
            | Text::Variable(_) => None,
            Text::BranchName(split, position) | Text::Outcome(split, position) => {
                branch_label(&diagram, split, *position)
            }
        }
    }
}

fn around(centre: Point) -> Rect {
    Rect::new(
        (centre.x - LABEL.x / 2).max(2),
        centre.y - LABEL.y / 2,
        LABEL.x,
        LABEL.y,
    )
}

/// Over a note, or else where it is about to appear.
fn note_box(diagram: &Diagram, element: &Element, index: usize) -> Rect {
    let key = Key::Note(element.clone(), index);
    if let Some(note) = diagram.notes.iter().find(|it| it.key() == key) {
        return note.bounds.union(around(note.bounds.centre()));
    }
    let earlier = diagram.notes.iter().filter(|it| it.subject == *element);
    let taken = selection_bounds().map(|own| earlier.map(|it| it.bounds).fold(own, Rect::union));
    around(match (taken, element) {
        (Some(it), Element::Data(_)) => Point::new(it.centre().x, it.bottom() + LABEL.y),
        (Some(it), _) => Point::new(it.x + it.width.min(LABEL.x) / 2, it.y - LABEL.y * 2 / 3),
        (None, _) => Point::new(LABEL.x / 2 + LABEL.y, diagram.height),
    })
}

/// The camera stays with the note's shape, which may leave a longer note out of sight.
fn reveal_note(key: &Key) {
    let diagram = use_editor().diagram.get_untracked().unwrap_or_default();
    if let Some(note) = diagram.notes.iter().find(|it| it.key() == *key) {
        use_app().editing.reveal(note.bounds);
    }
}

fn branch_label(diagram: &Diagram, split: &NodeId, position: usize) -> Option<Rect> {
    let slot = Slot {
        sequence: SequenceId::Branch(split.clone(), position),
        index: 0,
    };
    let flow = diagram.gaps().find(|flow| flow.slot == slot)?;
    Some(around(
        flow.label
            .as_ref()
            .map_or(flow.handle, |label| label.bounds.centre()),
    ))
}

#[component]
pub(super) fn CanvasNameBox() -> impl IntoView {
    let viewport = use_app().editing;
    name_boxes(Callback::new(move |renaming: Renaming| {
        let bounds = renaming.bounds()?;
        untrack(|| viewport.reveal(bounds));
        Some(Signal::derive(move || {
            // Text stays legible at any zoom.
            let (zoom, (x, y)) = (
                viewport.camera.get().zoom.max(0.9),
                viewport.to_canvas(bounds.centre()),
            );
            let (width, height) = (
                f64::from(bounds.width) * zoom,
                f64::from(bounds.height) * zoom,
            );
            let (left, top) = ((x - width / 2.0).max(0.0), y - height / 2.0);
            format!(
                "left:{left}px;top:{top}px;width:{width}px;min-height:{height}px;font-size:{}px",
                13.0 * zoom
            )
        }))
    }))
}

/// Covers a row of the palette while its actor or object is renamed there.
pub(super) fn listed_name_box(element: Signal<Option<Element>>) -> AnyView {
    name_boxes(Callback::new(move |renaming: Renaming| {
        let is_mine = element.get().map(Text::Name).as_ref() == Some(&renaming.text);
        (is_mine && renaming.bounds().is_none()).then(|| Signal::stored("inset:0".to_owned()))
    }))
}

/// `style` places the box, or says that it belongs elsewhere. It is asked once, as renaming starts.
fn name_boxes(style: Callback<Renaming, Option<Signal<String>>>) -> AnyView {
    let renaming = use_editor().renaming;
    let show = move |renaming: Renaming| {
        untrack(|| style.run(renaming.clone())).map(|style| name_box(renaming, style))
    };
    view! { <For each=move || renaming.get() key=|renaming| renaming.serial children=show /> }
        .into_any()
}

fn name_box(Renaming { text, serial }: Renaming, style: Signal<String>) -> AnyView {
    let (app, editor) = (use_app(), use_editor());
    let is_note = matches!(text, Text::Note(..));
    let input = NodeRef::<html::Textarea>::new();
    let (label, value) = (
        text.label(),
        text.value(&app.document.model.read_untracked()),
    );
    let placeholder = text.placeholder(&app.document.model.read_untracked());
    Effect::new(move || {
        if let Some(input) = input.get() {
            input.set_value(&value);
            browser::focus(&input);
            input.select();
        }
    });
    // Removing the box blurs it, so this runs a second time.
    let finish = move |typed: Option<String>| {
        let mine = editor.renaming.try_maybe_update(|renaming| {
            let mine = renaming.take_if(|it| it.serial == serial);
            (mine.is_some(), mine)
        });
        if let Some((renaming, typed)) = mine.flatten().zip(typed) {
            renaming.text.set(typed);
            if let Text::Note(element, index) = renaming.text {
                browser::after_paint(move || reveal_note(&Key::Note(element, index)));
            }
        }
    };
    let on_key = move |event: KeyboardEvent| {
        match event.key().as_str() {
            "Enter" | "Tab" if !event.shift_key() => finish(Some(event_target_value(&event))),
            "Escape" => finish(None),
            _ => return,
        }
        event.prevent_default();
        app.editing.focus();
    };
    view! {
        <div class="name-box" class:for-note=is_note data-no-pan="" style=style>
            <textarea
                node_ref=input
                rows="1"
                dir="auto"
                enterkeyhint="done"
                aria-label=label
                placeholder=placeholder
                on:keydown=on_key
                on:blur=move |event| finish(Some(event_target_value(&event)))
            />
        </div>
    }
    .into_any()
}
