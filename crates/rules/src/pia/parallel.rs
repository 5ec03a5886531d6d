//! P1: control passes into and out of each parallel branch, and no local model begins with a split.

use unbraid_model::{AnyStep, Block, BlockKind, Item, Rule, Sort};

use super::branches;
use super::participation::{Actors, Earlier, Participation};
use super::tell::Tell;
use crate::context::Context;
use crate::{Draft, DraftItem, Place};

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    let mut earlier = Earlier::default();
    earlier.add([&draft.start.actor]);
    walk(&draft.body, &mut earlier, context);
}

fn walk<'a>(items: &'a [DraftItem], earlier: &mut Earlier<'a>, context: &mut Context<'_>) {
    for item in items {
        earlier.add([item.entry_actor()]);
        if let Item::Block(block) = item {
            match block.kind {
                BlockKind::Exclusive(_) => {}
                BlockKind::Parallel => {
                    branches::hand_over(block, Rule::P1, context);
                    notify(block, earlier, context);
                }
            }
        }
        earlier.side_by_side(item.sequences(), |earlier, inside| {
            walk(inside, earlier, context)
        });
        earlier.add(Participation::new(context).at(item));
    }
}

fn notify<'a>(block: &'a Block<AnyStep>, earlier: &mut Earlier<'a>, context: &mut Context<'_>) {
    // Every branch ends with the join's actor, or with a hand-over to it.
    let mut in_two_branches = Actors::from([&block.join.actor]);
    let mut seen = Actors::new();
    for branch in &block.branches {
        let actors = Participation::new(context).within(&branch.items);
        in_two_branches.extend(actors.into_iter().filter(|actor| !seen.insert(actor)));
    }
    in_two_branches.retain(|actor| !earlier.contains(actor));
    for &newcomer in &in_two_branches {
        let tell = Tell {
            rule: Rule::P1,
            from: &block.split.actor,
            to: newcomer,
            sort: Sort::Notice,
            place: Place::Before(block.split.id.clone()),
            matched: &[&block.split.id],
        };
        tell.plan(context, |owner, newcomer| {
            format!("{newcomer} takes part in several parallel branches and in nothing before them, so {owner} tells it to start.")
        });
    }
    earlier.add(in_two_branches);
}
