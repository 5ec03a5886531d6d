//! The hand-overs into and out of each branch, which X1 and P1 share.

use unbraid_model::{AnyStep, Block, Item, Rule, SequenceId, Sort};

use super::tell::Tell;
use crate::context::Context;
use crate::{DraftItem, Place};

pub(super) fn hand_over(block: &Block<AnyStep>, rule: Rule, context: &mut Context<'_>) {
    let (split, join) = (&block.split, &block.join);
    let (split_name, join_name) = (context.names.node(&split.id), context.names.node(&join.id));
    for (position, branch) in block.branches.iter().enumerate() {
        let sequence = SequenceId::Branch(split.id.clone(), position);
        if let Some(first) = branch.items.iter().find(is_drawn) {
            let next = context.names.node(first.id());
            let tell = Tell {
                rule,
                from: &split.actor,
                to: first.entry_actor(),
                sort: Sort::HandOver,
                place: Place::First(sequence.clone()),
                matched: &[first.id(), &split.id],
            };
            tell.plan(context, |from, to| {
                format!("{split_name} belongs to {from} and {next} to {to}, so {from} hands over at the start of the branch.")
            });
        }
        let last = branch.items.iter().rfind(is_drawn);
        let (last_id, last_actor) = last.map_or((&split.id, &split.actor), |item| {
            (item.exit_id(), item.exit_actor())
        });
        let tell = Tell {
            rule,
            from: last_actor,
            to: &join.actor,
            sort: Sort::HandOver,
            place: Place::Last(sequence),
            matched: &[last_id, &join.id],
        };
        tell.plan(context, |from, to| {
            format!("{join_name} belongs to {to}, so {from} hands over when this branch is done.")
        });
    }
}

/// Communication tasks at either end of a branch are sent by the drawn item next to them.
fn is_drawn(item: &&DraftItem) -> bool {
    !matches!(item, Item::Leaf(AnyStep::Communication(_)))
}
