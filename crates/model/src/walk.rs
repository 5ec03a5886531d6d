//! Ways through the tree, in the order of reading.

use crate::{IdPool, Item, Leaf, NodeId, Process, Reminder, SequenceId};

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

/// Visits every item to change it, each block before its content.
pub fn each_item<L>(items: &mut [Item<L>], visit: &mut dyn FnMut(&mut Item<L>)) {
    for item in items {
        visit(item);
        item.sequences_mut()
            .for_each(|inner| each_item(inner, visit));
    }
}

impl<L> Item<L> {
    /// The reminders of a sub-process.
    pub fn reminders(&self) -> &[Reminder<L>] {
        match self {
            Self::Sub(sub) => &sub.reminders,
            _ => &[],
        }
    }

    /// The task, if it is one.
    pub fn as_leaf(&self) -> Option<&L> {
        match self {
            Self::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    /// The sequences directly inside: a block's branches, or a sub-process's body and then those of
    /// its reminders.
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
            .chain(self.reminders().iter().map(|it| it.body.as_slice()))
    }

    /// The sequences directly inside, to change them.
    pub fn sequences_mut(&mut self) -> impl Iterator<Item = &mut Vec<Item<L>>> {
        let (branches, body, reminders) = match self {
            Self::Leaf(_) => (&mut [][..], None, &mut [][..]),
            Self::Block(block) => (block.branches.as_mut_slice(), None, &mut [][..]),
            Self::Sub(sub) => (
                &mut [][..],
                Some(&mut sub.body),
                sub.reminders.as_mut_slice(),
            ),
        };
        branches
            .iter_mut()
            .map(|branch| &mut branch.items)
            .chain(body)
            .chain(reminders.iter_mut().map(|it| &mut it.body))
    }
}

impl<L: Leaf> Item<L> {
    /// The [sequences](Self::sequences) directly inside, with their ids.
    pub fn named_sequences(&self) -> impl Iterator<Item = (SequenceId, &[Self])> {
        self.sequences().enumerate().map(move |(position, items)| {
            let id = match (self, position.checked_sub(1)) {
                (Self::Block(_), _) => SequenceId::Branch(self.id().clone(), position),
                (_, Some(reminder)) => SequenceId::Body(self.reminders()[reminder].id.clone()),
                (_, None) => SequenceId::Body(self.id().clone()),
            };
            (id, items)
        })
    }

    /// Its own id and those of its gateways, events and reminders, without what is in its sequences.
    pub fn node_ids(&self) -> impl Iterator<Item = &NodeId> {
        let own = match self {
            Self::Leaf(_) => [None; 3],
            Self::Block(block) => [Some(&block.join.id), None, None],
            Self::Sub(sub) => {
                let cancel = sub.frame.as_ref().and_then(|frame| frame.cancel());
                [
                    Some(&sub.start.id),
                    Some(&sub.end.id),
                    cancel.map(|it| &it.id),
                ]
            }
        };
        let reminders = self.reminders().iter();
        std::iter::once(self.id())
            .chain(own.into_iter().flatten())
            .chain(self.events().iter().map(|event| &event.id))
            .chain(self.merge())
            .chain(reminders.flat_map(|it| [&it.id, &it.start.id, &it.end.id]))
    }

    /// Where a sequence stands among its [sequences](Self::sequences), if it is one of them.
    pub(crate) fn position_of(&self, sequence: &SequenceId) -> Option<usize> {
        match sequence {
            SequenceId::Root => None,
            SequenceId::Branch(owner, position) => (owner == self.id()).then_some(*position),
            SequenceId::Body(owner) if owner == self.id() => Some(0),
            SequenceId::Body(owner) => {
                Some(1 + self.reminders().iter().position(|it| it.id == *owner)?)
            }
        }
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
        Item::Sub(sub) => {
            let body = filter_map_items(&sub.body, convert);
            let reminders = sub.reminders.iter();
            let reminders = reminders.map(|it| it.with_body(filter_map_items(&it.body, convert)));
            Some(Item::Sub(sub.with_content(body, reminders.collect())))
        }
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
        if *id == SequenceId::Root {
            return Some(&self.body);
        }
        self.items()
            .find_map(|item| item.sequences().nth(item.position_of(id)?))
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
        for id in self.items().flat_map(Item::node_ids) {
            pool.reserve(id.clone());
        }
        pool
    }
}
