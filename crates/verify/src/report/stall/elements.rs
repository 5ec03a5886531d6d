//! The items of the global model: what users call them, and where they stand.

use std::ops::Range;

use rustc_hash::FxHashMap;
use unbraid_model::{BlockKind, Global, Item, NodeId, Run, SequenceId, Task};

use crate::report::StepName;

pub(super) struct Elements<'a>(FxHashMap<&'a NodeId, (&'a Item<Task>, Run)>);

impl<'a> Elements<'a> {
    pub(super) fn of(global: &'a Global) -> Self {
        let inner = global.items().flat_map(Item::named_sequences);
        let sequences = std::iter::once((SequenceId::Root, &global.body[..])).chain(inner);
        let mut elements = FxHashMap::default();
        for (sequence, items) in sequences {
            for (index, item) in items.iter().enumerate() {
                let reminders = item.reminders().iter().map(|it| &it.id);
                for id in reminders.chain([item.id()]) {
                    let (sequence, range) = (sequence.clone(), unit(items, index));
                    elements.insert(id, (item, Run { sequence, range }));
                }
            }
        }
        Self(elements)
    }

    /// As the diagram shows it: events on a task or a loop have no sub-process to point at.
    pub(super) fn name(&self, id: &NodeId) -> StepName {
        match self.0.get(id).map(|it| it.0) {
            Some(Item::Leaf(task)) => StepName::new(id, task.label()),
            Some(Item::Sub(sub)) => StepName::new(sub.host().map_or(id, Item::id), sub.label()),
            Some(Item::Block(block)) if !block.split.name.trim().is_empty() => {
                StepName::new(id, &block.split.name)
            }
            Some(Item::Block(_)) | None => StepName::new(id, id.as_str()),
        }
    }

    /// An item's place, together with the exclusive block or the decider that it cannot part from.
    pub(super) fn run(&self, id: &NodeId) -> Option<&Run> {
        self.0.get(id).map(|it| &it.1)
    }
}

fn unit(items: &[Item<Task>], index: usize) -> Range<usize> {
    let is_exclusive = |index: usize| match items.get(index) {
        Some(Item::Block(block)) => match block.kind {
            BlockKind::Exclusive(_) => true,
            BlockKind::Parallel => false,
        },
        _ => false,
    };
    index.saturating_sub(is_exclusive(index).into())
        ..index + 1 + usize::from(is_exclusive(index + 1))
}
