//! Events and gateways: shapes of BPMN's usual fixed sizes, with their text outside.

use unbraid_model::{
    ActorId, BlockKind, BodyEvent, Event, Gateway, LeafRef, NodeId, Task, Timer, Trigger,
};

use super::builder::{Builder, bracketed};
use super::piece::Piece;
use crate::text::{OUTER_LABEL_WIDTH, size_of};
use crate::{Icon, Label, Rect, Shape, ShapeKind, notation};

pub(super) const EVENT_SIZE: i32 = 36;
pub(super) const GATEWAY_SIZE: i32 = 50;
/// Between the shape and its text.
const TEXT_GAP: i32 = 4;
/// From a boundary event's left edge to its text, past the flow that leaves it.
pub(super) const BESIDE_FLOW: i32 = EVENT_SIZE / 2 + 2 * TEXT_GAP;

impl Builder<'_> {
    pub(super) fn event(&mut self, kind: ShapeKind, event: &Event) -> Piece {
        let owner = self.options.owner.as_ref();
        let actor = Some(&event.actor).filter(|&actor| owner.is_none_or(|owner| owner == actor));
        self.symbol(self.shape(&event.id, kind, actor), &event.name)
    }

    pub(super) fn split(&mut self, block: &BlockKind, gateway: &Gateway) -> Piece {
        match block {
            BlockKind::Exclusive(_) => self.gateway(ShapeKind::ExclusiveSplit, gateway),
            BlockKind::Parallel => self.gateway(ShapeKind::ParallelSplit, gateway),
        }
    }

    pub(super) fn join(&mut self, block: &BlockKind, gateway: &Gateway) -> Piece {
        match block {
            BlockKind::Exclusive(_) => self.gateway(ShapeKind::ExclusiveJoin, gateway),
            BlockKind::Parallel => self.gateway(ShapeKind::ParallelJoin, gateway),
        }
    }

    /// An event or gateway that has no actor of its own.
    pub(super) fn unowned(&mut self, kind: ShapeKind, id: &NodeId, name: &str) -> Piece {
        self.symbol(self.shape(id, kind, None), name)
    }

    pub(super) fn trigger(&mut self, leaf: LeafRef<'_>) -> Piece {
        self.leaf_event(leaf, ShapeKind::MessageStart, leaf.label())
    }

    /// The gateway in which the events of a derived model meet.
    pub(super) fn merge(&mut self, id: &NodeId, owner: &NodeId, actor: &ActorId) -> Piece {
        let mut shape = self.shape(id, ShapeKind::ExclusiveJoin, Some(actor));
        shape.part_of = Some(owner.clone());
        self.symbol(shape, "")
    }

    pub(super) fn wait(&mut self, task: &Task) -> Piece {
        let trigger = task.trigger.as_ref().unwrap_or(&Trigger::Timer(None));
        let label = caption(&task.name, trigger);
        let piece = self.leaf_event(LeafRef::Task(task), ShapeKind::Wait, &label);
        self.diagram.shapes[piece.first].icon = Some(trigger.into());
        piece
    }

    pub(super) fn first_event(&mut self, task: &Task) -> Piece {
        let shape = self.shape(&task.id, ShapeKind::FirstEvent, Some(&task.actor));
        self.symbol(shape, &task.name)
    }

    pub(super) fn reminder_start(
        &mut self,
        start: &BodyEvent,
        timer: Option<&Timer>,
        actor: &ActorId,
    ) -> Piece {
        let mut shape = self.shape(&start.id, ShapeKind::ReminderStart, Some(actor));
        shape.icon = Some(Icon::Timer);
        self.symbol(
            shape,
            &caption(&start.name, &Trigger::Timer(timer.cloned())),
        )
    }

    fn leaf_event(&mut self, leaf: LeafRef<'_>, kind: ShapeKind, label: &str) -> Piece {
        let mut shape = self.leaf_shape(leaf, kind);
        let has_data = !(leaf.reads().is_empty() && leaf.writes().is_empty());
        size_symbol(&mut shape, label, has_data, self.options.lanes);
        let data = self.hang_data(leaf, &shape, 0);
        self.add(shape, data)
    }

    fn gateway(&mut self, kind: ShapeKind, gateway: &Gateway) -> Piece {
        self.symbol(
            self.shape(&gateway.id, kind, Some(&gateway.actor)),
            &gateway.name,
        )
    }

    pub(super) fn symbol(&mut self, mut shape: Shape, name: &str) -> Piece {
        let has_flows_below = shape.kind.is_gateway();
        size_symbol(&mut shape, name, has_flows_below, self.options.lanes);
        if self.options.lanes && has_flows_below {
            clear_upper_tip(&mut shape);
        }
        self.add(shape, self.diagram.data.len())
    }
}

/// An event's name and what it waits for, unless the name says the same.
pub(super) fn caption(name: &str, trigger: &Trigger) -> String {
    let (name, words) = (name.trim(), trigger.words());
    let is_said = trigger
        .timer()
        .is_some_and(|it| Timer::read(name).as_ref() == Some(it));
    if is_said || name == words {
        return name.to_owned();
    }
    [name, "\n", &words].concat()
}

fn size_symbol(shape: &mut Shape, name: &str, text_above: bool, is_in_lane: bool) {
    let text = set_text(shape, name, is_in_lane);
    let size = shape.bounds.width;
    let y = if text_above {
        -TEXT_GAP - text.height
    } else {
        size + TEXT_GAP
    };
    hang_text(shape, size / 2, y);
}

/// In lanes flows also run upwards, so a gateway's name moves to the side that they do not take.
fn clear_upper_tip(gateway: &mut Shape) {
    let is_join = matches!(
        gateway.kind,
        ShapeKind::ExclusiveJoin | ShapeKind::ParallelJoin
    );
    if let Some(label) = &mut gateway.label {
        let offset = label.bounds.width / 2 + 2 * TEXT_GAP;
        label.bounds.x += if is_join { offset } else { -offset };
        label.bounds.y += TEXT_GAP;
    }
}

/// The text of a boundary event stands beside the flow that leaves it downwards.
pub(super) fn size_boundary(shape: &mut Shape, name: &str) {
    let text = set_text(shape, name, false);
    hang_text(shape, BESIDE_FLOW + text.width / 2, EVENT_SIZE + TEXT_GAP);
}

/// Gives a shape its size and its text, and returns the size of that.
fn set_text(shape: &mut Shape, name: &str, is_in_lane: bool) -> Rect {
    let size = if shape.kind.is_gateway() {
        GATEWAY_SIZE
    } else {
        EVENT_SIZE
    };
    shape.bounds = Rect::new(0, 0, size, size);
    shape.label = Label::new(name, notation::name_font(shape.kind), OUTER_LABEL_WIDTH);
    // Its lane, the gateway before it, or the reminder around it names the actor already.
    if !is_in_lane && !matches!(shape.kind, ShapeKind::Catch | ShapeKind::ReminderStart) {
        let font = notation::actor_font(shape.kind);
        shape.actor_label = bracketed(&shape.actor, font, OUTER_LABEL_WIDTH);
    }
    let (name, actor) = (size_of(&shape.label), size_of(&shape.actor_label));
    Rect::new(
        0,
        0,
        name.width.max(actor.width),
        name.height + actor.height,
    )
}

fn hang_text(shape: &mut Shape, x: i32, mut y: i32) {
    for label in [&mut shape.label, &mut shape.actor_label]
        .into_iter()
        .flatten()
    {
        label.hang_from(x, y);
        y += label.bounds.height;
    }
}
