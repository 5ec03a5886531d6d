//! Notes: a row of them above the shape that they are about, or below a label.

use std::ops::Range;

use unbraid_model::{Element, NodeId};

use super::MARGIN;
use super::builder::Builder;
use super::piece::CLEARANCE;
use super::symbol::BESIDE_FLOW;
use crate::text::REMARK;
use crate::{Diagram, Key, Label, Note, Point, Rect, Shape};

/// Between a note's text and its edge. Other BPMN tools take 7 pixels.
const PADDING: Point = Point::new(9, 7);
/// The height of the line to a note.
const RISE: i32 = 20;
/// Text wraps at the first width, and at the second if it has more than so many bytes.
const WIDTHS: [i32; 2] = [140, 260];
const LONG_TEXT: usize = 140;

/// Where a row of notes goes, from the point that its lines leave.
#[derive(Clone, Copy)]
enum Side {
    Above,
    Below,
}

impl Builder<'_> {
    /// How much room the notes on an element take side by side.
    pub(super) fn width_of_notes(&self, subject: &Element) -> i32 {
        row_width(&self.notes_on(subject, ""))
    }

    /// Adds the notes of a task, gateway or event whose text has its place.
    pub(super) fn annotate(&mut self, shape: &Shape) {
        let row = self.notes_on(&Element::from(&shape.id), "");
        if row.is_empty() {
            return;
        }
        let boxes = shape.labels().map(|it| it.bounds).chain([shape.bounds]);
        if shape.host.is_some() {
            // Its host is above it, and its flow leaves to the left of its text.
            let text = boxes.max_by_key(|it| it.bottom()).unwrap_or(shape.bounds);
            let anchor = Point::new(text.centre().x, text.bottom());
            self.hang(row, shape.key(), anchor, BESIDE_FLOW, Side::Below);
        } else {
            let top = boxes.min_by_key(|it| it.y).unwrap_or(shape.bounds);
            let anchor = Point::new(top.centre().x, top.y);
            let left = anchor.x - row_width(&row) / 2;
            self.hang(row, shape.key(), anchor, left, Side::Above);
        }
    }

    /// Adds the notes of a frame whose upper left corner is the origin, and returns their positions.
    pub(super) fn annotate_frame(&mut self, id: &NodeId) -> Range<usize> {
        let row = self.notes_on(&Element::from(id), "");
        let anchor = Point::new(row_width(&row) / 2, 0);
        self.hang(row, Key::Shape(id.clone()), anchor, 0, Side::Above);
        self.take_notes()
    }

    /// Adds an object's notes below the label of the data reference at a position.
    pub(super) fn annotate_data(&mut self, position: usize) {
        let reference = &self.diagram.data[position];
        let row = self.notes_on(&Element::from(&reference.object), "");
        let label = reference.label.bounds;
        let anchor = Point::new(label.centre().x, label.bottom());
        let (key, left) = (reference.key(), anchor.x - row_width(&row) / 2);
        self.hang(row, key, anchor, left, Side::Below);
    }

    /// The positions of the notes that were added since the last call.
    pub(super) fn take_notes(&mut self) -> Range<usize> {
        let end = self.diagram.notes.len();
        std::mem::replace(&mut self.notes_taken, end)..end
    }

    /// The notes that have nothing to point at, each at the origin.
    pub(super) fn loose_notes(&self, process: &NodeId) -> Vec<Note> {
        let mut notes = self.notes_on(&Element::from(process), "");
        for subject in self.options.notes.keys() {
            if let Element::Data(id) = subject
                && let Some(name) = self.catalogue.name_if_undrawn(id)
            {
                notes.extend(self.notes_on(subject, &[name, ": "].concat()));
            }
        }
        notes
    }

    /// An element's notes, each at the origin, and with `prefix` before its text.
    fn notes_on(&self, subject: &Element, prefix: &str) -> Vec<Note> {
        let texts = self.options.notes.get(subject).into_iter().flatten();
        let note = |(index, text): (usize, &String)| {
            let width = WIDTHS[usize::from(text.len() > LONG_TEXT)];
            let mut label = Label::new(&[prefix, text].concat(), REMARK, width).unwrap_or_default();
            label.bounds.shift(PADDING);
            let corner = Point::new(label.bounds.right(), label.bounds.bottom()) + PADDING;
            Note {
                subject: subject.clone(),
                index,
                association: None,
                bounds: Rect::spanning(Point::default(), corner),
                label,
            }
        };
        texts.enumerate().map(note).collect()
    }

    /// The near edges are level, so that no line crosses a note.
    fn hang(&mut self, row: Vec<Note>, part: Key, anchor: Point, mut left: i32, side: Side) {
        for mut note in row {
            let (edge, top) = match side {
                Side::Above => (anchor.y - RISE, anchor.y - RISE - note.bounds.height),
                Side::Below => (anchor.y + RISE, anchor.y + RISE),
            };
            note.shift(Point::new(left, top));
            left += note.bounds.width + CLEARANCE;
            let line = [anchor, Point::new(note.bounds.centre().x, edge)];
            note.association = Some((part.clone(), line));
            self.diagram.notes.push(note);
        }
    }
}

fn row_width(row: &[Note]) -> i32 {
    let widths = row.iter().map(|note| note.bounds.width + CLEARANCE);
    (widths.sum::<i32>() - CLEARANCE).max(0)
}

/// Puts notes in rows below a finished diagram, where they move nothing else.
pub(super) fn append(notes: Vec<Note>, diagram: &mut Diagram) {
    let mut corner = Point::new(MARGIN, diagram.height);
    for mut note in notes {
        if corner.x > MARGIN && corner.x + note.bounds.width + MARGIN > diagram.width {
            corner = Point::new(MARGIN, diagram.height);
        }
        note.shift(corner);
        corner.x = note.bounds.right() + MARGIN;
        diagram.width = diagram.width.max(corner.x);
        diagram.height = diagram.height.max(note.bounds.bottom() + MARGIN);
        diagram.notes.push(note);
    }
}
