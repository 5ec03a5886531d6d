//! Mutable ways into the tree.

use super::{EditError, Edited, Result};
pub(super) use crate::each_item;
use crate::{Block, Item, NodeId, SequenceId, Task};

pub(super) type Items = Vec<Item<Task>>;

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
            Ok(Item::Leaf(task)) if task.id == *node => Ok(task),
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
        let Some(owner) = id.owner() else {
            return Ok(&mut self.model.body);
        };
        let item = self.item_mut(owner)?;
        let sequence = item
            .position_of(id)
            .and_then(|it| item.sequences_mut().nth(it));
        sequence.ok_or(EditError::NoSuchFlow)
    }
}
