//! How the items of a sequence appear in pictures and files.

use unbraid_model::{Block, BlockKind, Item, Leaf, NodeId, Outcome};

/// An item; or, in the global model, a frame or first event together with the block after it.
/// There the events lead straight to their branches, and the split is not shown.
#[derive(Debug)]
#[non_exhaustive]
pub struct Figure<'a, L> {
    /// The item.
    pub item: &'a Item<L>,
    /// The block whose branches are the ways of the item's events.
    pub ways: Option<&'a Block<L>>,
}

/// The figures of a sequence.
pub fn figures<L: Leaf>(mut items: &[Item<L>]) -> impl Iterator<Item = Figure<'_, L>> {
    std::iter::from_fn(move || {
        let (item, rest) = items.split_first()?;
        let ways = match rest.first() {
            Some(Item::Block(block)) if leads_into(item, block) => Some(block),
            _ => None,
        };
        items = &rest[usize::from(ways.is_some())..];
        Some(Figure { item, ways })
    })
}

/// Whether the block has one branch for each way of the item, and no other.
fn leads_into<L: Leaf>(item: &Item<L>, block: &Block<L>) -> bool {
    let (BlockKind::Exclusive(decision), false) = (&block.kind, item.events().is_empty()) else {
        return false;
    };
    if item.merge().is_some() || item.decider().is_none_or(|it| it.decision != decision) {
        return false;
    }
    let done = matches!(item, Item::Sub(_)).then(Outcome::done);
    let mut outcomes = item.events().iter().map(|it| &it.outcome).chain(&done);
    let has_branch = |it| (block.branches.iter()).any(|branch| branch.outcome.as_ref() == Some(it));
    outcomes.clone().count() == block.branches.len() && outcomes.all(has_branch)
}

impl<'a, L: Leaf> Figure<'a, L> {
    /// What flows lead into: the item, or the task or loop of a frame that is not shown.
    pub fn shown(&self) -> &'a Item<L> {
        match self.item {
            Item::Sub(sub) if sub.may_be_implicit() => sub.host().unwrap_or(self.item),
            item => item,
        }
    }

    /// The gateway in which the ways of a frame or first event meet.
    pub fn meeting(&self) -> Option<&'a NodeId> {
        let join = self.ways.map(|block| &block.join.id);
        join.or(self.item.merge())
    }
}
