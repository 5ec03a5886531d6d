//! C1 to C5: hand-overs and notices go by way of the chain while it knows where control is.

use unbraid_model::{
    ActorId, AnyStep, Block, BlockKind, Branch, Communication, Exec, GeneratedKind, Item, Leaf,
    NodeId, Rule, Sort,
};

use super::realise::{Point, Realise};
use crate::amendment::Amendment;
use crate::context::Context;
use crate::{Draft, DraftItem, Place};

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    walk(
        &draft.body,
        point_at(&draft.start.id, &draft.start.actor, context),
        context,
    );
}

fn point_at(node: &NodeId, owner: &ActorId, context: &Context<'_>) -> Option<Point> {
    owner.is_chain().then(|| Point::at(node, context))
}

/// A nested sequence never inherits the point: a reverse oracle and its point must run equally often.
fn walk(items: &[DraftItem], mut point: Option<Point>, context: &mut Context<'_>) {
    for (position, item) in items.iter().enumerate() {
        point = match item {
            Item::Leaf(AnyStep::Task(task)) => Point::after(task, context),
            Item::Leaf(AnyStep::Generated(step)) if step.kind == GeneratedKind::Oracle => {
                Some(Point::new(&step.id, context.names.node(&step.origin.cause)))
            }
            Item::Leaf(AnyStep::Communication(told))
                if matches!(told.sort, Sort::HandOver | Sort::Notice) =>
            {
                let known = realise(told, point, items.get(position + 1), context);
                known.filter(|_| told.sort == Sort::Notice || told.to.is_chain())
            }
            Item::Leaf(_) => point,
            Item::Block(block) => {
                for branch in &block.branches {
                    walk(&branch.items, branch_point(block, branch, context), context);
                }
                point_at(&block.join.id, &block.join.actor, context)
            }
            Item::Sub(sub) => {
                let opener = sub.body.first().map_or(&sub.actor, Item::entry_actor);
                walk(&sub.body, point_at(&sub.start.id, opener, context), context);
                point_at(&sub.id, &sub.actor, context)
            }
        };
    }
}

fn branch_point(
    block: &Block<AnyStep>,
    branch: &Branch<AnyStep>,
    context: &Context<'_>,
) -> Option<Point> {
    let mut point = point_at(&block.split.id, &block.split.actor, context)?;
    let decision = match &block.kind {
        BlockKind::Exclusive(decision) => decision,
        BlockKind::Parallel => return Some(point),
    };
    if let Some(outcome) = &branch.outcome
        && context.follows(Amendment::A9)
    {
        point.awaited.outcome = Some(outcome.clone());
        point.label = format!("“{outcome}” as {}", context.names.outcome(decision));
        point.is_chain_node = false;
    }
    Some(point)
}

/// Returns the point as it stands once the communication has taken place.
fn realise(
    told: &Communication,
    point: Option<Point>,
    next: Option<&DraftItem>,
    context: &mut Context<'_>,
) -> Option<Point> {
    let (sender, receiver) = (
        context.names.actor(&told.from),
        context.names.actor(&told.to),
    );
    let by = |rule| Realise { told, rule };
    match &point {
        Some(seen) if told.to.is_chain() => {
            let why = format!(
                "the chain has seen {}, so {sender} need not tell it.",
                seen.label
            );
            by(Rule::C1).by_nothing(why, context);
        }
        None if told.to.is_chain() => {
            let why = format!(
                "the chain cannot see that {sender} has got this far, so {sender} reports its progress in a transaction."
            );
            return Some(by(Rule::C2).by_oracle(Place::Before(told.id.clone()), why, context));
        }
        Some(seen) if told.from.is_chain() => {
            if told.sort == Sort::HandOver || context.follows(Amendment::A8) {
                let why = format!(
                    "the chain cannot send messages, so {receiver} watches it for {}.",
                    seen.label
                );
                by(Rule::C3).by_waiting_for(seen, why, context);
            }
        }
        Some(seen) => {
            let why = format!(
                "the chain records {}, so {receiver} watches the chain and need not trust {sender}.",
                seen.label
            );
            by(Rule::C5).by_waiting_for(seen, why, context);
        }
        None => {
            let off_chain_next = next
                .and_then(Item::as_leaf)
                .is_none_or(|leaf| leaf.view().exec() == Exec::OffChain);
            if off_chain_next || context.follows(Amendment::A7) {
                let why = format!(
                    "the chain cannot see that {sender} has got this far, so {sender} tells {receiver} in a message."
                );
                by(Rule::C4).by_message(why, context);
            }
        }
    }
    point
}
