//! A process as a file has it: nodes and flows, with no claim that they form blocks.
//!
//! Participants may edit their generated models in any tool, so verification takes this form.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{DataId, NodeId, Outcome};

/// The attributes of an element in Unbraid's namespace, by their names without the prefix.
pub type Attributes = BTreeMap<String, String>;

/// One process, its sub-processes flattened into it. References may dangle.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Graph {
    /// Every flow node, in the order of the file.
    pub nodes: Vec<Node>,
    /// Every sequence flow.
    pub flows: Vec<Flow>,
    /// Every data object.
    pub objects: Vec<Object>,
}

/// A flow node.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Node {
    /// Its id.
    pub id: NodeId,
    /// What users call it; may be empty.
    pub name: String,
    /// Its BPMN element.
    pub kind: NodeKind,
    /// The sub-process that it lies directly in.
    pub parent: Option<NodeId>,
    /// Such as `kind`, `actor`, `decision`, `ref`, `waitFor` and `outcome`.
    pub attributes: Attributes,
    /// The `messageRef` of the node, or of its message event definition.
    pub message: Option<NodeId>,
    /// The data objects that it reads, references resolved.
    pub reads: Vec<DataId>,
    /// The data objects that it writes, references resolved.
    pub writes: Vec<DataId>,
}

/// The BPMN element of a flow node, as far as it matters to the flow of control.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum NodeKind {
    /// A task of any type, a call activity, or an intermediate event.
    Task,
    /// A start event.
    Start,
    /// An end event that ends only its own path.
    End,
    /// An exclusive gateway.
    Exclusive,
    /// A parallel gateway.
    Parallel,
    /// An embedded sub-process that runs once.
    SubProcess,
    /// An embedded sub-process with standard loop characteristics.
    Loop,
    /// Anything that moves tokens in another way, as a sentence would name it: `inclusive gateway`.
    Other(String),
    /// An event-based gateway.
    EventBased,
    /// An event that interrupts this node.
    Boundary(NodeId),
    /// An event sub-process that does not interrupt.
    Reminder,
}

/// A sequence flow.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flow {
    /// The node that it leaves.
    pub source: NodeId,
    /// The node that it enters.
    pub target: NodeId,
    /// Its `outcome` attribute.
    pub outcome: Option<Outcome>,
    /// Whether it has a condition expression.
    pub conditional: bool,
}

/// A data object.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Object {
    /// Its id.
    pub id: DataId,
    /// Such as `of` and `copy`.
    pub attributes: Attributes,
}

impl Node {
    /// One of its attributes in Unbraid's namespace.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(String::as_str)
    }
}
