//! What every local model needs to look up in the whole.

use rustc_hash::FxHashMap;
use unbraid_model::{Block, DataId, DataObject, DecisionId, Item, NodeId, Psa, Step, Task};

use super::Names;
use super::names::tasks;

/// An index of a PsA.
pub(crate) struct Catalogue<'a> {
    pub(crate) names: Names,
    /// By their own ids, and by those of their originals.
    objects: FxHashMap<&'a DataId, &'a DataObject>,
    tasks: FxHashMap<&'a NodeId, &'a Task>,
    blocks: FxHashMap<&'a DecisionId, &'a Block<Step>>,
}

impl<'a> Catalogue<'a> {
    pub(crate) fn of(psa: &'a Psa) -> Self {
        let copies = psa.data.iter().map(|object| (object.original(), object));
        let objects = psa.data.iter().map(|object| (&object.id, object));
        let blocks = psa.items().filter_map(|item| match item {
            Item::Block(block) => Some((block.decision()?, block)),
            _ => None,
        });
        Self {
            names: Names::new(psa),
            objects: copies.chain(objects).collect(),
            tasks: tasks(psa).map(|task| (&task.id, task)).collect(),
            blocks: blocks.collect(),
        }
    }

    /// The global model's object that `id` names, or names a copy of.
    pub(crate) fn original(&self, id: &DataId) -> Option<&'a DataObject> {
        self.objects.get(self.objects.get(id)?.original()).copied()
    }

    pub(super) fn task(&self, id: &NodeId) -> Option<&'a Task> {
        self.tasks.get(id).copied()
    }

    /// The block that a decision steers. A loop's decision has none.
    pub(super) fn block(&self, decision: &DecisionId) -> Option<&'a Block<Step>> {
        self.blocks.get(decision).copied()
    }

    /// The variable of a decision. Every decision of a checked model has one.
    pub(crate) fn outcome_variable(&self, decision: &DecisionId) -> &str {
        self.names.decision(decision).unwrap_or_default()
    }
}
