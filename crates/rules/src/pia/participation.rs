//! Who takes part where: by owning a node, or by sending or receiving.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{ActorId, AnyStep, Item, items_in};

use crate::DraftItem;
use crate::amendment::Amendment;
use crate::context::Context;

pub(super) type Actors<'a> = BTreeSet<&'a ActorId>;

#[derive(Clone, Copy)]
pub(super) struct Participation {
    receiving_counts: bool,
}

impl Participation {
    pub(super) fn new(context: &Context<'_>) -> Self {
        Self {
            receiving_counts: context.follows(Amendment::A4),
        }
    }

    /// Those who take part in the item itself, leaving aside what is nested in it.
    pub(super) fn at(self, item: &DraftItem) -> impl Iterator<Item = &ActorId> {
        let second = match item {
            Item::Leaf(AnyStep::Communication(told)) if self.receiving_counts => Some(&told.to),
            Item::Block(block) => Some(&block.join.actor),
            _ => None,
        };
        std::iter::once(item.entry_actor()).chain(second)
    }

    pub(super) fn within(self, items: &[DraftItem]) -> Actors<'_> {
        let mut actors = Actors::new();
        actors.extend(items_in(items).flat_map(|item| self.at(item)));
        actors
    }

    /// How often each actor takes part in a sequence.
    pub(super) fn counts(self, items: &[DraftItem]) -> BTreeMap<&ActorId, usize> {
        let mut counts = BTreeMap::new();
        for actor in items_in(items).flat_map(|item| self.at(item)) {
            *counts.entry(actor).or_default() += 1;
        }
        counts
    }
}

/// Those who have taken part in a predecessor of the current place in a walk.
#[derive(Default)]
pub(super) struct Earlier<'a> {
    actors: Actors<'a>,
    /// The same actors in the order of their arrival, so that a branch's can be taken back.
    arrivals: Vec<&'a ActorId>,
}

impl<'a> Earlier<'a> {
    pub(super) fn contains(&self, actor: &ActorId) -> bool {
        self.actors.contains(actor)
    }

    pub(super) fn add(&mut self, actors: impl IntoIterator<Item = &'a ActorId>) {
        for actor in actors {
            if self.actors.insert(actor) {
                self.arrivals.push(actor);
            }
        }
    }

    /// Walks branches such that none is earlier than its siblings, and all are earlier than what follows.
    pub(super) fn side_by_side<Branch>(
        &mut self,
        branches: impl Iterator<Item = Branch>,
        mut walk: impl FnMut(&mut Self, Branch),
    ) {
        let before = self.arrivals.len();
        let mut newcomers = Vec::new();
        for branch in branches {
            walk(self, branch);
            for actor in self.arrivals.drain(before..) {
                self.actors.remove(actor);
                newcomers.push(actor);
            }
        }
        self.add(newcomers);
    }
}
