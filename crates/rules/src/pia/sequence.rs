//! S1: control is handed over wherever the next item belongs to somebody else.

use unbraid_model::{ActorId, AnyStep, BlockKind, Item, NodeId, Rule, SequenceId, Sort};

use super::tell::Tell;
use crate::amendment::Amendment;
use crate::context::Context;
use crate::{Draft, DraftItem, Place};

/// A node of the global model, and who has control at it.
#[derive(Clone, Copy)]
struct Control<'a> {
    node: &'a NodeId,
    actor: &'a ActorId,
}

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    let at_events = context.follows(Amendment::A1);
    let start = Control {
        node: &draft.start.id,
        actor: &draft.start.actor,
    };
    let end = Control {
        node: &draft.end.id,
        actor: &draft.end.actor,
    };
    if let Some(last) = walk(&draft.body, at_events.then_some(start), context).filter(|_| at_events)
    {
        hand_over(last, end, Place::Last(SequenceId::Root), context);
    }
}

/// Returns who has control at the end. With no `control`, the first item has it already.
fn walk<'a>(
    items: &'a [DraftItem],
    mut control: Option<Control<'a>>,
    context: &mut Context<'_>,
) -> Option<Control<'a>> {
    for item in items {
        let node = match item {
            // A notice stands directly before its cause, and its sender needs control by then.
            Item::Leaf(AnyStep::Communication(told)) if told.sort == Sort::Notice => {
                &told.origin.cause
            }
            // Other hand-overs stand at the ends of branches, and the rest leaves control alone.
            Item::Leaf(AnyStep::Communication(_)) => continue,
            _ => item.id(),
        };
        let next = Control {
            node,
            actor: item.entry_actor(),
        };
        let reached_by_decision = match item {
            Item::Block(block) => match block.kind {
                BlockKind::Exclusive(_) => true,
                BlockKind::Parallel => false,
            },
            Item::Leaf(_) | Item::Sub(_) => false,
        };
        if let Some(previous) = control.filter(|_| !reached_by_decision) {
            hand_over(previous, next, Place::Before(item.id().clone()), context);
        }
        walk_inside(item, context);
        control = Some(match item {
            Item::Block(block) => Control {
                node: &block.join.id,
                actor: &block.join.actor,
            },
            _ => next,
        });
    }
    control
}

fn walk_inside(item: &DraftItem, context: &mut Context<'_>) {
    for inside in item.sequences() {
        let last = walk(inside, None, context);
        // The decision does this for a loop.
        if let (Item::Sub(sub), Some(last)) = (item, last)
            && sub.repeat_on.is_none()
            && context.follows(Amendment::A1)
        {
            let end = Control {
                node: &sub.end.id,
                actor: &sub.actor,
            };
            hand_over(
                last,
                end,
                Place::Last(SequenceId::Body(sub.id.clone())),
                context,
            );
        }
    }
}

fn hand_over(previous: Control<'_>, next: Control<'_>, place: Place, context: &mut Context<'_>) {
    if previous.actor == next.actor {
        return;
    }
    let (before, after) = (
        context.names.node(previous.node),
        context.names.node(next.node),
    );
    let tell = Tell {
        rule: Rule::S1,
        from: previous.actor,
        to: next.actor,
        sort: Sort::HandOver,
        place,
        matched: &[next.node, previous.node],
    };
    tell.plan(context, |from, to| {
        format!(
            "{before} belongs to {from} and {after} to {to}, so {from} hands over between them."
        )
    });
}
