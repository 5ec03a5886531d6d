//! Where an export does not do what its model says.

use serde::{Deserialize, Serialize};
use unbraid_bpmn::wording::quote;
use unbraid_model::{ActorId, NodeId};

/// One place where an engine will not do what the global model says.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExportWarning {
    /// Never changes; `docs/engines.md` lists them.
    pub code: String,
    /// The node of the global model, or its process.
    pub element: NodeId,
    /// Whose model it concerns.
    pub actor: ActorId,
    /// Names the element and the consequence.
    pub message: String,
}

impl ExportWarning {
    pub(super) fn new(code: &str, element: &NodeId, actor: &ActorId, message: String) -> Self {
        Self {
            code: code.to_owned(),
            element: element.clone(),
            actor: actor.clone(),
            message,
        }
    }
}

/// `start event “Monthly”`, or without a name `start event`.
pub(super) fn describe(noun: &str, name: &str) -> String {
    match name.trim() {
        "" => noun.to_owned(),
        name => format!("{noun} {}", quote(name)),
    }
}

/// The warnings of one actor's model.
pub(crate) struct Warnings {
    actor: ActorId,
    found: Vec<ExportWarning>,
}

impl Warnings {
    pub(crate) fn of(actor: &ActorId) -> Self {
        Self {
            actor: actor.clone(),
            found: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, code: &str, element: &NodeId, message: String) {
        self.found
            .push(ExportWarning::new(code, element, &self.actor, message));
    }

    pub(crate) fn finish(self) -> Vec<ExportWarning> {
        self.found
    }
}
