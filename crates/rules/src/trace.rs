//! The record of a transformation.

use serde::{Deserialize, Serialize};
use unbraid_model::{AnyStep, DataId, DataObject, Global, Leaf, NodeId, Process, Rule, SequenceId};

use crate::rewrite;

/// Every rule application of one transformation, in the order of the rules.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    applications: Vec<Application>,
}

/// One rule, applied at one place.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Application {
    /// The rule.
    pub rule: Rule,
    /// The nodes that it matched, as they stood before it; the main one first.
    pub matched: Vec<NodeId>,
    /// What it did.
    pub changes: Vec<Change>,
    /// Why, as a sentence in the model's own names.
    pub why: String,
}

/// One change to a model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Change {
    /// Adds a task. Those that one rule adds at one place stand in the order of the trace.
    Insert(Place, Box<AnyStep>),
    /// Removes a task.
    Remove(NodeId),
    /// Adds a participant's copy of a data object.
    Declare(DataObject),
    /// Lets a task read or write one more object.
    Link {
        /// The task.
        node: NodeId,
        /// Whether it reads or writes.
        access: Access,
        /// The object.
        object: DataId,
    },
    /// Lets a task use a copy in place of the object.
    Redirect {
        /// The task.
        node: NodeId,
        /// Whether it reads or writes.
        access: Access,
        /// The object.
        from: DataId,
        /// The copy.
        to: DataId,
    },
}

/// Where a task is added, in terms of the model as it was before the rule first applied.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Place {
    /// Directly before an item.
    Before(NodeId),
    /// Directly after an item.
    After(NodeId),
    /// At the beginning of a sequence.
    First(SequenceId),
    /// At the end of a sequence.
    Last(SequenceId),
}

/// What a task does with a data object.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Access {
    /// Reads it.
    Read,
    /// Writes it.
    Write,
}

impl Trace {
    pub(crate) fn new(applications: Vec<Application>) -> Self {
        Self { applications }
    }

    /// The applications, from the global model to the PsA.
    pub fn applications(&self) -> &[Application] {
        &self.applications
    }

    /// How many applications lead to the PiA.
    pub fn pia_len(&self) -> usize {
        self.applications
            .partition_point(|application| application.rule <= Rule::S1)
    }

    /// The model after the first `steps` applications. `global` is the one that was transformed.
    pub fn replay(&self, global: &Global, steps: usize) -> Process<AnyStep> {
        let mut draft = rewrite::draft_of(global);
        rewrite::carry_out(
            &mut draft,
            &self.applications[..steps.min(self.applications.len())],
        );
        draft
    }

    /// The position of the application that added a task, or that declared a copy.
    pub fn position_of(&self, id: &str) -> Option<usize> {
        let makes = |change: &Change| match change {
            Change::Insert(_, step) => step.view().id().as_str() == id,
            Change::Declare(copy) => copy.id.as_str() == id,
            _ => false,
        };
        self.applications
            .iter()
            .position(|application| application.changes.iter().any(makes))
    }
}

impl Application {
    /// The tasks that it added.
    pub fn added(&self) -> impl Iterator<Item = &NodeId> {
        self.changes.iter().filter_map(|change| match change {
            Change::Insert(_, step) => Some(step.view().id()),
            _ => None,
        })
    }

    /// The tasks that it removed.
    pub fn removed(&self) -> impl Iterator<Item = &NodeId> {
        self.changes.iter().filter_map(|change| match change {
            Change::Remove(node) => Some(node),
            _ => None,
        })
    }

    /// The tasks whose reads or writes it changed, once for each change.
    pub fn changed(&self) -> impl Iterator<Item = &NodeId> {
        self.changes.iter().filter_map(|change| match change {
            Change::Link { node, .. } | Change::Redirect { node, .. } => Some(node),
            _ => None,
        })
    }
}
