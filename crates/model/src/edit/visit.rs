//! Mutable ways into the tree.

use super::{EditError, Edited, Result};
use crate::{Block, Item, NodeId, SequenceId, Task};

pub(super) type Items = Vec<Item<Task>>;

/// Visits every item, each block before its content.
pub(super) fn each_item(items: &mut [Item<Task>], visit: &mut dyn FnMut(&mut Item<Task>)) {
    for item in items {
        visit(item);
        item.sequences_mut()
            .for_each(|inner| each_item(inner, visit));
    }
}

pub(super) fn each_task(items: &mut [Item<Task>], visit: &mut dyn FnMut(&mut Task)) {
    each_item(items, &mut |item| {
        if let Item::Leaf(task) = item {
            visit(task);
        }
    });
}

fn find<'a>(items: &'a mut [Item<Task>], node: &NodeId) -> Option<&'a mut Item<Task>> {
    items.iter_mut().find_map(|item| {
        if item.has_node(node) {
            return Some(item);
        }
        item.sequences_mut().find_map(|inner| find(inner, node))
    })
}

impl Edited {
    pub(super) fn item_mut(&mut self, node: &NodeId) -> Result<&mut Item<Task>> {
        find(&mut self.model.body, node).ok_or_else(|| EditError::missing("element", node))
    }

    pub(super) fn task_mut(&mut self, node: &NodeId) -> Result<&mut Task> {
        match self.item_mut(node) {
            Ok(Item::Leaf(task)) => Ok(task),
            _ => Err(EditError::missing("task", node)),
        }
    }

    pub(super) fn block_mut(&mut self, node: &NodeId) -> Result<&mut Block<Task>> {
        match self.item_mut(node) {
            Ok(Item::Block(block)) => Ok(block),
            _ => Err(EditError::missing("block", node)),
        }
    }

    pub(super) fn sequence_mut(&mut self, id: &SequenceId) -> Result<&mut Items> {
        let (owner, position) = match id {
            SequenceId::Root => return Ok(&mut self.model.body),
            SequenceId::Body(owner) => (owner, 0),
            SequenceId::Branch(owner, position) => (owner, *position),
        };
        let sequence = self.item_mut(owner)?.sequences_mut().nth(position);
        sequence.ok_or(EditError::NoSuchFlow)
    }
}
