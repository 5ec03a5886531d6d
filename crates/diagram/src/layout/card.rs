//! Tasks of every sort: boxes that grow until their text fits.

use unbraid_model::{Exec, GeneratedKind, LeafRef, Payment, TaskKind};

use super::builder::{Builder, bracketed};
use super::piece::Piece;
use super::symbol::EVENT_SIZE;
use crate::notation::{self, BAND_PADDING, CORNER_PADDING, FOLD_MARKER_SIZE, PLATE_PADDING};
use crate::text::{SMALL, size_of};
use crate::{Badge, Icon, Label, Rect, Shape, ShapeKind};

/// Between the text and the sides.
const PADDING: i32 = 6;
/// Text that needs more makes the box taller instead.
const MAX_WIDTH: i32 = 260;
const WIDTH_STEP: i32 = 12;
/// Above and below the plate of a task that pays.
const PLATE_GAP: i32 = 2;
/// What boundary events leave of the lower edge, for the associations.
const BESIDE_EVENTS: i32 = 64;

/// The least size of a sort of box, and how many lines of name that holds.
struct Size {
    width: i32,
    height: i32,
    lines: i32,
}

const TASK: Size = Size {
    width: 124,
    height: 84,
    lines: 3,
};
const GENERATED: Size = Size {
    width: 92,
    height: 64,
    lines: 2,
};
/// Three lines in the middle stay clear of an icon in the corner.
const ROOMY: Size = Size {
    width: 120,
    height: 92,
    lines: 2,
};
const COMMUNICATION: Size = Size {
    width: 92,
    height: 68,
    lines: 2,
};

impl Builder<'_> {
    /// The right end of the lower edge stays free for `border` pixels of events.
    pub(super) fn leaf(&mut self, leaf: LeafRef<'_>, border: i32) -> Piece {
        let (kind, mut size) = match leaf {
            LeafRef::Task(task) if task.kind == TaskKind::Wait => return self.wait(task),
            LeafRef::Task(task) if task.first_event.is_some() => return self.first_event(task),
            LeafRef::Task(_) => (ShapeKind::Task, TASK),
            LeafRef::Generated(_) => (ShapeKind::Generated, GENERATED),
            LeafRef::Communication(_) => (ShapeKind::Communication, COMMUNICATION),
        };
        if self.options.roomy_tasks {
            size = ROOMY;
        }
        let mut shape = self.leaf_shape(leaf, kind);
        if let LeafRef::Task(task) = leaf {
            let decision = task.decision_id();
            shape.decision = decision.and_then(|id| Label::new(id.as_str(), SMALL, MAX_WIDTH / 2));
            let payment = task.payment.as_ref();
            shape.payment = payment.and_then(|it| Label::unwrapped(&self.payment_in_words(it)));
        }
        size.width = size.width.max(border + BESIDE_EVENTS);
        let kept_free = if border > 0 { EVENT_SIZE / 2 - 2 } else { 0 };
        size_box(&mut shape, leaf.label(), &size, kept_free);
        let data = self.hang_data(leaf, &shape, border);
        self.add(shape, data)
    }

    /// Sizes and adds a folded box. The events on its `border` leave its marker free.
    pub(super) fn folded_box(&mut self, mut shape: Shape, name: &str, border: i32) -> Piece {
        let width = TASK.width.max(2 * border + FOLD_MARKER_SIZE);
        size_box(
            &mut shape,
            name,
            &Size { width, ..TASK },
            EVENT_SIZE / 2 - 2,
        );
        self.add(shape, self.diagram.data.len())
    }

    fn payment_in_words(&self, payment: &Payment) -> String {
        match payment {
            Payment::In { deposit, .. } => format!("pays in {deposit}"),
            Payment::Out {
                deposit,
                to,
                if_held,
            } => {
                let proviso = if *if_held { " if held" } else { "" };
                format!("pays {deposit} to {}{proviso}", self.party(to).name)
            }
        }
    }

    /// All of a leaf's shape but its size and text.
    pub(super) fn leaf_shape(&self, leaf: LeafRef<'_>, kind: ShapeKind) -> Shape {
        let mut shape = self.shape(leaf.id(), kind, Some(leaf.actor()));
        shape.origin = leaf.origin().cloned();
        shape.badge = match leaf.exec() {
            Exec::OffChain => None,
            Exec::Tracked => Some(Badge::Dashed),
            Exec::OnChain => Some(Badge::Solid),
        };
        match leaf {
            LeafRef::Task(task) if task.kind == TaskKind::Plain => {}
            LeafRef::Task(task) => shape.icon = Some(Icon::Task(task.kind)),
            LeafRef::Generated(generated) => shape.icon = Some(icon_of(&generated.kind)),
            LeafRef::Communication(told) => shape.receiver = Some(self.party(&told.to)),
        }
        shape
    }
}

fn icon_of(kind: &GeneratedKind) -> Icon {
    match kind {
        GeneratedKind::Send { .. } => Icon::Task(TaskKind::Send),
        GeneratedKind::Receive { .. } => Icon::Task(TaskKind::Receive),
        GeneratedKind::Sign { .. } => Icon::Sign,
        GeneratedKind::Start { .. } => Icon::Start,
        GeneratedKind::End { .. } => Icon::End,
        GeneratedKind::Oracle => Icon::Oracle,
        GeneratedKind::ReverseOracle { .. } => Icon::ReverseOracle,
        GeneratedKind::DataHelper => Icon::DataHelper,
    }
}

/// No text comes within `kept_free` of the lower edge.
fn size_box(shape: &mut Shape, name: &str, size: &Size, kept_free: i32) {
    let actor_font = notation::actor_font(shape.kind);
    shape.actor_label = bracketed(&shape.actor, actor_font, MAX_WIDTH - 2 * PADDING);
    shape.receiver_label = bracketed(&shape.receiver, actor_font, MAX_WIDTH - 2 * PADDING);
    let width = fit_name(shape, name, size);
    let (header, footer) = header_and_footer(shape);
    let footer = footer + kept_free;
    let name_height = size_of(&shape.label).height;
    let plate = shape.payment.as_mut().map_or(0, |payment| {
        payment.wrap(SMALL, width - 2 * (PADDING + PLATE_PADDING.x));
        payment.bounds.height + 2 * (PLATE_PADDING.y + PLATE_GAP)
    });
    let height = size.height.max(header + name_height + plate + footer + 1) & !1;
    shape.bounds = Rect::new(0, 0, width, height);

    if let Some(name) = &mut shape.label {
        let below = plate + footer;
        name.hang_from(width / 2, (header + height - below - name_height) / 2);
    }
    if let Some(payment) = &mut shape.payment {
        let top = height - footer - plate + PLATE_GAP + PLATE_PADDING.y;
        payment.hang_from(width / 2, top);
    }
    if let Some(decision) = &mut shape.decision {
        notation::put_in_corner(decision, width);
    }
    match (&mut shape.actor_label, &mut shape.receiver_label) {
        (Some(sender), Some(receiver)) => {
            sender.hang_from(width / 2, BAND_PADDING);
            receiver.hang_from(width / 2, height - BAND_PADDING - receiver.bounds.height);
        }
        (Some(actor), None) => actor.hang_from(width / 2, height - footer + 1),
        (None, _) => {}
    }
}

/// Wraps the name in the narrowest box that suits all text, and returns that box's width.
fn fit_name(shape: &mut Shape, name: &str, size: &Size) -> i32 {
    let actors = size_of(&shape.actor_label)
        .width
        .max(size_of(&shape.receiver_label).width);
    let top_row =
        notation::marks_width(shape) + size_of(&shape.decision).width + 2 * CORNER_PADDING.x;
    let mut width = size.width.max(actors + 2 * PADDING).max(top_row);
    let font = notation::name_font(shape.kind);
    shape.label = Label::unwrapped(name);
    if let Some(name) = &mut shape.label {
        loop {
            let words_are_whole = name.wrap(font, width - 2 * PADDING);
            let lines = size.lines + (width - size.width) / (5 * WIDTH_STEP);
            let lines = lines.max(name.text.lines().count() as i32);
            if width >= MAX_WIDTH || (words_are_whole && name.line_count() <= lines) {
                break;
            }
            width += WIDTH_STEP;
        }
    }
    width
}

/// The heights taken above and below the name.
fn header_and_footer(shape: &Shape) -> (i32, i32) {
    let actor = size_of(&shape.actor_label).height;
    match shape.kind {
        ShapeKind::Communication => {
            let band = |text: i32| text + 2 * BAND_PADDING + 3;
            (band(actor), band(size_of(&shape.receiver_label).height))
        }
        _ => {
            let corner = size_of(&shape.decision).height + 2 * CORNER_PADDING.y;
            (notation::MARKS_BOTTOM.max(corner), actor + 5)
        }
    }
}
