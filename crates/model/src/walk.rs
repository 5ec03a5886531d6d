//! Ways through the tree, in the order of reading.

use crate::{IdPool, Item, Leaf, Process, SequenceId};

/// Every item of a sequence and of all nested in it, each block before its content.
pub fn items_in<L>(sequence: &[Item<L>]) -> impl Iterator<Item = &Item<L>> {
    let mut open = vec![sequence.iter()];
    std::iter::from_fn(move || {
        loop {
            let Some(item) = open.last_mut()?.next() else {
                open.pop();
                continue;
            };
            open.extend(item.sequences().rev().map(<[_]>::iter));
            return Some(item);
        }
    })
}

/// Every task of a sequence and of all nested in it.
pub fn leaves_in<L>(sequence: &[Item<L>]) -> impl Iterator<Item = &L> {
    items_in(sequence).filter_map(Item::as_leaf)
}

impl<L> Item<L> {
    /// The task, if it is one.
    pub fn as_leaf(&self) -> Option<&L> {
        match self {
            Self::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    /// The sequences directly inside: a block's branches, or a sub-process's body.
    pub fn sequences(&self) -> impl DoubleEndedIterator<Item = &[Item<L>]> {
        let (branches, body) = match self {
            Self::Leaf(_) => (&[][..], None),
            Self::Block(block) => (block.branches.as_slice(), None),
            Self::Sub(sub) => (&[][..], Some(sub.body.as_slice())),
        };
        branches
            .iter()
            .map(|branch| branch.items.as_slice())
            .chain(body)
    }

    /// The sequences directly inside, to change them.
    pub fn sequences_mut(&mut self) -> impl Iterator<Item = &mut Vec<Item<L>>> {
        let (branches, body) = match self {
            Self::Leaf(_) => (&mut [][..], None),
            Self::Block(block) => (block.branches.as_mut_slice(), None),
            Self::Sub(sub) => (&mut [][..], Some(&mut sub.body)),
        };
        branches
            .iter_mut()
            .map(|branch| &mut branch.items)
            .chain(body)
    }
}

impl<L> Process<L> {
    /// Every item, each block before its content.
    pub fn items(&self) -> impl Iterator<Item = &Item<L>> {
        items_in(&self.body)
    }

    /// Every task, the trigger first.
    pub fn leaves(&self) -> impl Iterator<Item = &L> {
        self.trigger.iter().chain(leaves_in(&self.body))
    }

    /// The same structure with each leaf converted, or dropped where `convert` gives nothing.
    pub fn filter_map<M>(&self, mut convert: impl FnMut(&L) -> Option<M>) -> Process<M> {
        let trigger = self.trigger.as_ref().and_then(&mut convert);
        let body = filter_map_items(&self.body, &mut convert);
        Process {
            trigger,
            ..self.with_content(self.data.clone(), body)
        }
    }
}

fn filter_map_items<L, M>(
    items: &[Item<L>],
    convert: &mut dyn FnMut(&L) -> Option<M>,
) -> Vec<Item<M>> {
    let convert_item = |item: &Item<L>| match item {
        Item::Leaf(leaf) => convert(leaf).map(Item::Leaf),
        Item::Sub(sub) => Some(Item::Sub(
            sub.with_body(filter_map_items(&sub.body, convert)),
        )),
        Item::Block(block) => {
            let branches = block.branches.iter();
            let branches = branches.map(|b| b.with_items(filter_map_items(&b.items, convert)));
            Some(Item::Block(block.with_branches(branches.collect())))
        }
    };
    items.iter().filter_map(convert_item).collect()
}

impl<L: Leaf> Process<L> {
    /// The items of one sequence.
    pub fn sequence(&self, id: &SequenceId) -> Option<&[Item<L>]> {
        let (owner, position) = match id {
            SequenceId::Root => return Some(&self.body),
            SequenceId::Body(owner) => (owner, 0),
            SequenceId::Branch(owner, position) => (owner, *position),
        };
        self.items()
            .find(|item| item.id() == owner)?
            .sequences()
            .nth(position)
    }

    /// The ids of the process, its nodes and its data objects.
    pub fn id_pool(&self) -> IdPool {
        let mut pool = IdPool::default();
        let trigger = self.trigger.iter().map(|leaf| leaf.view().id());
        for id in [&self.id, &self.start.id, &self.end.id]
            .into_iter()
            .chain(trigger)
        {
            pool.reserve(id.clone());
        }
        for object in &self.data {
            pool.reserve(object.id.clone());
        }
        for item in self.items() {
            pool.reserve(item.id().clone());
            match item {
                Item::Leaf(_) => {}
                Item::Block(block) => {
                    pool.reserve(block.join.id.clone());
                }
                Item::Sub(sub) => {
                    pool.reserve(sub.start.id.clone());
                    pool.reserve(sub.end.id.clone());
                }
            }
        }
        pool
    }
}
