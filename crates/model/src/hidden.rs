//! The nodes around events that a global file does not show. Their ids derive from what it does
//! show, so that a model gives the same steps before and after it is saved.

use crate::walk::each_item;
use crate::{Global, IdPool, Item, NodeId, Task};

/// The id for the split of the block after a frame or a first event.
pub fn split_id(join: &NodeId, pool: &mut IdPool) -> NodeId {
    match join.as_str().strip_suffix("_join") {
        Some(stem) if !stem.is_empty() => pool.fresh(stem),
        _ => pool.fresh(&format!("{join}_split")),
    }
}

/// The ids for the frame around a task or loop with boundary events, and for its start and end.
pub fn frame_ids(host: &NodeId, pool: &mut IdPool) -> [NodeId; 3] {
    ["frame", "frame_start", "frame_end"].map(|role| pool.fresh(&format!("{host}_{role}")))
}

fn merge_mut(item: &mut Item<Task>) -> Option<&mut Option<NodeId>> {
    match item {
        Item::Leaf(task) => task.first_event.as_mut().map(|first| &mut first.merge),
        Item::Sub(sub) => sub.frame.as_mut().map(|frame| &mut frame.merge),
        Item::Block(_) => None,
    }
}

impl Global {
    /// Lets the events of each frame and first event meet in a gateway, as all derived models do.
    pub fn add_merges(&mut self) {
        let mut pool = self.id_pool();
        each_item(&mut self.body, &mut |item| {
            let id = item.id().clone();
            if let Some(merge) = merge_mut(item) {
                merge.get_or_insert_with(|| pool.fresh(&format!("{id}_merge")));
            }
        });
    }

    pub(crate) fn remove_merges(&mut self) {
        each_item(&mut self.body, &mut |item| {
            merge_mut(item).map(Option::take);
        });
    }
}
