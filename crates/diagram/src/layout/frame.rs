//! Sub-processes: a body in a frame, with a title above it, and reminders and a loop's marker below.

use std::ops::Range;

use unbraid_model::{ActorId, BodyEvent, DecisionId, NodeId, SequenceId};

use super::builder::{Builder, bracketed};
use super::piece::{Content, Footprint, Piece};
use super::sequence::Sequence;
use super::symbol::EVENT_SIZE;
use crate::notation::{self, ICON_SIZE, LOOP_MARKER_RISE, MARK_GAP};
use crate::text::SMALL;
use crate::{Diagram, Label, Point, Rect, ShapeKind};

/// Between the frame and its body.
const PADDING: i32 = 16;
/// From the frame's upper left corner to its title.
const TITLE_ORIGIN: Point = Point::new(12, 8);
/// Each of name, actor and decision wraps at this width.
const TEXT_WIDTH: i32 = 260;
/// From the middle of the loop marker to the decision beside it.
const DECISION_OFFSET: i32 = ICON_SIZE / 2 + MARK_GAP;

pub(super) struct Frame {
    pub(super) body: Sequence,
    /// One below the other, under the body.
    pub(super) reminders: Vec<Piece>,
    pub(super) trim: Trim,
}

/// A frame's own shape and notes, and the room that their text takes.
pub(super) struct Trim {
    pub(super) shape: usize,
    notes: Range<usize>,
    pub(super) min_width: i32,
    pub(super) header: i32,
    pub(super) footer: i32,
    /// Above the frame.
    pub(super) notes_height: i32,
}

impl Trim {
    /// Gives the frame its outline, and moves its text and notes there.
    pub(super) fn place(self, outline: Rect, diagram: &mut Diagram) {
        let shape = &mut diagram.shapes[self.shape];
        shape.bounds = Rect::new(0, 0, outline.width, outline.height);
        if let Some(decision) = &mut shape.decision {
            decision.bounds.x = outline.width / 2 + DECISION_OFFSET;
            decision.bounds.y = outline.height - decision_rise(decision);
        }
        shape.shift(outline.origin());
        for note in &mut diagram.notes[self.notes] {
            note.shift(outline.origin());
        }
    }
}

/// A frame whose items are still being read.
pub(super) struct OpenFrame {
    shape: usize,
    /// The id of the gateway that closes a loop drawn with gateways.
    loop_split: Option<NodeId>,
    pub(super) pieces: Vec<Piece>,
}

impl Frame {
    pub(super) fn open(
        builder: &mut Builder<'_>,
        id: &NodeId,
        name: &str,
        actor: &ActorId,
        repeat_on: Option<&DecisionId>,
        start: &BodyEvent,
    ) -> OpenFrame {
        let options = builder.options;
        let gateways = options.loop_gateways.get(id).filter(|_| !options.lanes);
        let marked = repeat_on.filter(|_| gateways.is_none());
        let kind = marked.map_or(ShapeKind::SubProcess, |_| ShapeKind::Loop);
        let mut frame = OpenFrame::new(builder, kind, id, name, actor);
        builder.diagram.shapes[frame.shape].decision =
            marked.and_then(|id| Label::new(id.as_str(), SMALL, TEXT_WIDTH));
        let pieces = &mut frame.pieces;
        pieces.push(builder.unowned(ShapeKind::Start, &start.id, &start.name));
        if let Some(gateways) = gateways {
            pieces.push(builder.unowned(ShapeKind::ExclusiveJoin, &gateways.merge, ""));
        }
        frame.loop_split = gateways.map(|gateways| gateways.split.clone());
        frame
    }

    /// Its start event is the caller's to add.
    pub(super) fn open_reminder(
        builder: &mut Builder<'_>,
        id: &NodeId,
        name: &str,
        actor: &ActorId,
    ) -> OpenFrame {
        OpenFrame::new(builder, ShapeKind::Reminder, id, name, actor)
    }

    /// Wraps the body so that the frame is no wider than `room`.
    pub(super) fn arrange(&mut self, room: i32) -> Footprint {
        self.body.fit(room - self.body.footprint.left - 2 * PADDING);
        let body = self.body.footprint;
        let mut whole = Footprint {
            width: self
                .trim
                .min_width
                .max(body.left + body.reach() + 2 * PADDING),
            above: body.above + self.trim.header + self.trim.notes_height,
            below: body.below + self.trim.footer,
            ..Footprint::default()
        };
        for reminder in &mut self.reminders {
            reminder.fit(room - 2 * PADDING);
            let Footprint {
                width,
                above,
                below,
                ..
            } = reminder.footprint;
            whole.width = whole.width.max(width + 2 * PADDING);
            whole.below += PADDING + above + below;
        }
        whole
    }

    pub(super) fn place(self, entry: Point, outer: Footprint, diagram: &mut Diagram) {
        let above = outer.above - self.trim.notes_height;
        let outline = Rect::new(entry.x, entry.y - above, outer.width, above + outer.below);
        self.trim.place(outline, diagram);
        let body = self.body.footprint;
        let inset = (outer.width + body.left - body.reach()) / 2;
        self.body.place(entry + Point::new(inset, 0), diagram);
        let mut y = body.below;
        for reminder in self.reminders {
            let Footprint {
                width,
                above,
                below,
                ..
            } = reminder.footprint;
            let axis = y + PADDING + above;
            reminder.place(entry + Point::new((outer.width - width) / 2, axis), diagram);
            y = axis + below;
        }
    }
}

impl OpenFrame {
    fn new(
        builder: &mut Builder<'_>,
        kind: ShapeKind,
        id: &NodeId,
        name: &str,
        actor: &ActorId,
    ) -> Self {
        let mut shape = builder.shape(id, kind, Some(actor));
        shape.label = Label::new(name, notation::name_font(kind), TEXT_WIDTH);
        shape.actor_label = bracketed(&shape.actor, notation::actor_font(kind), TEXT_WIDTH);
        let position = builder.diagram.shapes.len();
        builder.diagram.shapes.push(shape);
        builder.parent = Some(id.clone());
        Self {
            shape: position,
            loop_split: None,
            pieces: Vec::new(),
        }
    }

    /// Ends the body. Reminders may follow.
    pub(super) fn end(&mut self, builder: &mut Builder<'_>, end: &BodyEvent) {
        if let Some(split) = &self.loop_split {
            self.pieces
                .push(builder.unowned(ShapeKind::ExclusiveSplit, split, ""));
        }
        self.pieces
            .push(builder.unowned(ShapeKind::End, &end.id, &end.name));
    }

    /// The right end of the lower edge stays free for `border` pixels of events.
    pub(super) fn close(
        self,
        builder: &mut Builder<'_>,
        reminders: Vec<Piece>,
        border: i32,
    ) -> Piece {
        let fixed = 1 + usize::from(self.loop_split.is_some());
        let shape = &builder.diagram.shapes[self.shape];
        let id = shape.id.clone();
        builder.parent = shape.parent.clone();
        let notes = builder.annotate_frame(&id);
        let mut frame = Box::new(Frame {
            body: Sequence::new(SequenceId::Body(id), self.pieces, fixed),
            reminders,
            trim: set_title(&mut builder.diagram, self.shape, notes, border),
        });
        Piece {
            footprint: frame.arrange(i32::MAX),
            first: self.shape,
            last: self.shape,
            items: 1,
            is_generated: false,
            begins_row: None,
            content: Content::Frame(frame),
        }
    }
}

/// Puts the name and the actor side by side in the upper left corner, and measures the trim.
fn set_title(diagram: &mut Diagram, position: usize, notes: Range<usize>, border: i32) -> Trim {
    let row = diagram.notes[notes.clone()].iter().map(|it| it.bounds);
    let row = row.fold(Rect::default(), Rect::union);
    let shape = &mut diagram.shapes[position];
    let mut corner = TITLE_ORIGIN;
    let mut header = 0;
    for label in [&mut shape.label, &mut shape.actor_label]
        .into_iter()
        .flatten()
    {
        label.bounds.shift(corner);
        header = header.max(label.bounds.bottom());
        // The actor's smaller type sits lower, on the name's baseline.
        corner = Point::new(label.bounds.right() + MARK_GAP, corner.y + 2);
    }
    let lower_edge = match &shape.decision {
        Some(decision) => 2 * (DECISION_OFFSET + decision.bounds.width + PADDING.max(border)),
        None => border + 2 * PADDING,
    };
    let least_footer = if border > 0 {
        (EVENT_SIZE + PADDING) / 2
    } else {
        PADDING
    };
    Trim {
        shape: position,
        notes,
        notes_height: row.height,
        min_width: lower_edge.max(corner.x + TITLE_ORIGIN.x).max(row.width),
        header: header + PADDING / 2,
        footer: shape
            .decision
            .as_ref()
            .map_or(least_footer, |label| decision_rise(label) + PADDING / 2),
    }
}

/// From the frame's lower edge to the top of the decision, whose last line is level with the marker.
fn decision_rise(decision: &Label) -> i32 {
    LOOP_MARKER_RISE - (ICON_SIZE + SMALL.line_height) / 2 + decision.bounds.height
}
