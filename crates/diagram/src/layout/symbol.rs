//! Events and gateways: shapes of BPMN's usual fixed sizes, with their text outside.

use unbraid_model::{BlockKind, Event, Gateway, LeafRef, NodeId, Task, Timer};

use super::builder::{Builder, bracketed};
use super::piece::Piece;
use crate::text::{OUTER_LABEL_WIDTH, size_of};
use crate::{Label, Rect, Shape, ShapeKind, notation};

const EVENT_SIZE: i32 = 36;
pub(super) const GATEWAY_SIZE: i32 = 50;
/// Between the shape and its text.
const TEXT_GAP: i32 = 4;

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

    /// Its label has its time, unless its name says the same.
    pub(super) fn wait(&mut self, task: &Task) -> Piece {
        let timer = task
            .timer()
            .filter(|it| Timer::read(&task.name).as_ref() != Some(it));
        let label = match (timer, task.name.trim()) {
            (None, name) => name.to_owned(),
            (Some(timer), "") => timer.words(),
            (Some(timer), name) => format!("{name}\n{}", timer.words()),
        };
        self.leaf_event(LeafRef::Task(task), ShapeKind::Wait, &label)
    }

    fn leaf_event(&mut self, leaf: LeafRef<'_>, kind: ShapeKind, label: &str) -> Piece {
        let mut shape = self.leaf_shape(leaf, kind);
        let has_data = !(leaf.reads().is_empty() && leaf.writes().is_empty());
        size_symbol(&mut shape, label, has_data);
        let data = self.hang_data(leaf, &shape);
        self.add(shape, data)
    }

    fn gateway(&mut self, kind: ShapeKind, gateway: &Gateway) -> Piece {
        self.symbol(
            self.shape(&gateway.id, kind, Some(&gateway.actor)),
            &gateway.name,
        )
    }

    fn symbol(&mut self, mut shape: Shape, name: &str) -> Piece {
        let has_flows_below = shape.kind.is_gateway();
        size_symbol(&mut shape, name, has_flows_below);
        self.add(shape, self.diagram.data.len())
    }
}

fn size_symbol(shape: &mut Shape, name: &str, text_above: bool) {
    let size = if shape.kind.is_gateway() {
        GATEWAY_SIZE
    } else {
        EVENT_SIZE
    };
    shape.bounds = Rect::new(0, 0, size, size);
    shape.label = Label::new(name, notation::name_font(shape.kind), OUTER_LABEL_WIDTH);
    shape.actor_label = bracketed(
        &shape.actor,
        notation::actor_font(shape.kind),
        OUTER_LABEL_WIDTH,
    );
    let height = size_of(&shape.label).height + size_of(&shape.actor_label).height;
    let mut y = if text_above {
        -TEXT_GAP - height
    } else {
        size + TEXT_GAP
    };
    for label in [&mut shape.label, &mut shape.actor_label]
        .into_iter()
        .flatten()
    {
        label.hang_from(size / 2, y);
        y += label.bounds.height;
    }
}
