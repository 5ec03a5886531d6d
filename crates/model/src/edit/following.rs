//! The actors of gateways that nobody has chosen one for.

use super::locate::Picked;
use super::visit::each_item;
use crate::check::blocks_for_chain;
use crate::{ActorId, Block, BlockKind, Gateway, Global, Item, Task};

/// Gives each such gateway to the chain if that must run its block, and else to the neighbour with
/// whom it needs the fewest messages.
pub(super) fn derive_gateway_actors(model: &mut Global) {
    if !model.has_derived_gateways() {
        return;
    }
    let [start, end] = [&model.start, &model.end].map(|it| (!it.derived).then_some(&it.actor));
    let anybody = (model.actors.first()).map_or_else(ActorId::chain, |it| it.id.clone());
    follow(&mut model.body, start, end, &anybody);
    let demanded = blocks_for_chain(model);
    let demanded = Picked::new(&demanded);
    each_item(&mut model.body, &mut |item| {
        if let Item::Block(block) = item
            && demanded.has(&block.split.id)
        {
            give(&mut block.split, &ActorId::chain());
            give(&mut block.join, &ActorId::chain());
        }
    });
}

impl Global {
    /// Whether any gateway follows its neighbours.
    pub fn has_derived_gateways(&self) -> bool {
        let has_one = |it: &Block<Task>| it.split.derived || it.join.derived;
        (self.items()).any(|item| matches!(item, Item::Block(block) if has_one(block)))
    }
}

fn give(gateway: &mut Gateway, actor: &ActorId) {
    if gateway.derived {
        gateway.actor.clone_from(actor);
    }
}

/// `before` and `after` are the actors around the sequence, where they are known.
fn follow(
    items: &mut [Item<Task>],
    before: Option<&ActorId>,
    after: Option<&ActorId>,
    anybody: &ActorId,
) {
    for index in 0..items.len() {
        let (earlier, [item, later @ ..]) = items.split_at_mut(index) else {
            return;
        };
        let previous = earlier.last().map(Item::exit_actor).or(before);
        let next = first_actor(later).or(after);
        let Item::Block(block) = item else {
            let actor = item.entry_actor().clone();
            for inner in item.sequences_mut() {
                follow(inner, Some(&actor), Some(&actor), anybody);
            }
            continue;
        };
        let has_events = earlier.last().is_some_and(|it| !it.events().is_empty());
        let split = match block.kind {
            BlockKind::Exclusive(_) => previous,
            BlockKind::Parallel => {
                let firsts = (block.branches.iter()).filter_map(|it| first_actor(&it.items));
                most_frequent(previous.into_iter().chain(firsts).collect(), &[previous])
            }
        };
        let split = split.or(previous).or(next).unwrap_or(anybody).clone();
        give(&mut block.split, &split);
        // The ways of events have no split of their own, and part at their join's actor.
        if has_events {
            give(&mut block.join, &split);
            block.split.actor = block.join.actor.clone();
        }
        for branch in &mut block.branches {
            follow(&mut branch.items, Some(&block.split.actor), None, anybody);
        }
        if !has_events {
            let join = joining(block, next).clone();
            give(&mut block.join, &join);
        }
    }
}

fn joining<'a>(block: &'a Block<Task>, next: Option<&'a ActorId>) -> &'a ActorId {
    let split = &block.split.actor;
    let branches = block.branches.iter().filter(|it| !it.ends_early());
    let lasts = branches.map(|it| it.items.last().map_or(split, Item::exit_actor));
    let mut votes: Vec<&ActorId> = lasts.collect();
    // An outsider at an exclusive join would have to be told the decision as well.
    votes.extend(next.filter(|it| block.kind == BlockKind::Parallel || votes.contains(it)));
    most_frequent(votes, &[next, Some(split)]).unwrap_or(split)
}

/// Who acts first, without regard to gateways that have yet to follow.
fn first_actor(items: &[Item<Task>]) -> Option<&ActorId> {
    items.iter().find_map(|item| match item {
        Item::Block(block) if block.split.derived => item.sequences().find_map(first_actor),
        _ => Some(item.entry_actor()),
    })
}

/// Among the participants. A tie goes to the first of the `preferred`, or else to the first vote.
fn most_frequent<'a>(
    votes: Vec<&'a ActorId>,
    preferred: &[Option<&'a ActorId>],
) -> Option<&'a ActorId> {
    let mut counts: Vec<(&ActorId, usize)> =
        preferred.iter().flatten().map(|it| (*it, 0)).collect();
    for vote in votes.into_iter().filter(|it| !it.is_chain()) {
        match counts.iter_mut().find(|it| it.0 == vote) {
            Some((_, count)) => *count += 1,
            None => counts.push((vote, 1)),
        }
    }
    let voted = counts.into_iter().filter(|it| it.1 > 0);
    voted.rev().max_by_key(|it| it.1).map(|it| it.0)
}
