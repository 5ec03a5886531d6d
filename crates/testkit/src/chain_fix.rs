//! Hands blocks to the chain until a generated model is valid.
//!
//! Written apart from the model's own check and fix, so that each tests the other.

use unbraid_model::{ActorId, BlockKind, Exec, Global, Item, Task, items_in};

pub(crate) fn hand_blocks_to_chain(model: &mut Global) {
    loop {
        model.derive_event_actors();
        let total = chained_in(&model.body) + owned([&model.start.actor, &model.end.actor]);
        if !hand_over(&mut model.body, total) {
            return;
        }
    }
}

/// Returns whether anything changed. `total` may lag behind; the next round catches up.
fn hand_over(items: &mut [Item<Task>], total: usize) -> bool {
    let mut changed = false;
    for item in items {
        let counts: Vec<usize> = item.sequences().map(chained_in).collect();
        let chained_branches = counts.iter().filter(|count| **count > 0).count();
        let chained_outside = total > counts.iter().sum::<usize>() + chained_itself(item);
        let owners = match item {
            Item::Sub(sub) if chained_branches > 0 => vec![&mut sub.actor],
            Item::Block(block)
                if chained_branches > 1
                    || chained_branches == 1
                        && chained_outside
                        && block.kind != BlockKind::Parallel =>
            {
                vec![&mut block.split.actor, &mut block.join.actor]
            }
            _ => Vec::new(),
        };
        for owner in owners {
            changed |= !owner.is_chain();
            *owner = ActorId::chain();
        }
        for sequence in item.sequences_mut() {
            changed |= hand_over(sequence, total);
        }
    }
    changed
}

fn chained_in(items: &[Item<Task>]) -> usize {
    items_in(items).map(chained_itself).sum()
}

fn chained_itself(item: &Item<Task>) -> usize {
    match item {
        Item::Leaf(task) => usize::from(task.exec != Exec::OffChain),
        Item::Block(block) => owned([&block.split.actor, &block.join.actor]),
        Item::Sub(sub) => owned([&sub.actor]),
    }
}

fn owned<const N: usize>(actors: [&ActorId; N]) -> usize {
    actors.iter().filter(|actor| actor.is_chain()).count()
}
