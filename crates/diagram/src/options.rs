//! What a caller can choose about a layout.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{ActorId, Element, NodeId};

use crate::Rows;

/// What a caller can choose about a layout.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Sequences wrap into rows to keep the diagram this narrow. Blocks that nest too deeply for
    /// it make the diagram wider.
    pub width: i32,
    /// Whether the ways of a deadline may go below its work, where they do not fit beside it.
    pub stacks_ways: bool,
    /// The rows to keep, even if the diagram gets wider than `width`.
    pub kept_rows: Rows,
    /// The loops to draw with gateways and a flow back, by the id of their sub-process. Other
    /// loops get a loop marker.
    pub loop_gateways: BTreeMap<NodeId, LoopGateways>,
    /// Whether all tasks are large enough for other BPMN tools, which centre larger type in them.
    pub roomy_tasks: bool,
    /// The tasks to give the size and label of an event.
    pub events: BTreeSet<NodeId>,
    /// Whose projection this is. Its start and end then name nobody else: they are where this
    /// party's share begins and ends, though they keep the global model's actors.
    pub owner: Option<ActorId>,
    /// Whether a branch that ends the process early stops at an end event. In a file it must reach
    /// its join, and in a derived model steps may follow it.
    pub early_ends: bool,
    /// Whether each actor's nodes lie in a lane. Nothing wraps then, and no loop has gateways.
    pub lanes: bool,
    /// The sub-processes, blocks and first events to draw as one box. A block goes by its split.
    pub folded: BTreeSet<NodeId>,
    /// The texts to draw beside elements. Those of the process stand below the diagram.
    pub notes: BTreeMap<Element, Vec<String>>,
}

impl Options {
    /// The defaults, with rows of another width.
    pub fn with_width(width: i32) -> Self {
        Self {
            width,
            stacks_ways: false,
            kept_rows: Rows::default(),
            loop_gateways: BTreeMap::new(),
            roomy_tasks: false,
            events: BTreeSet::new(),
            owner: None,
            early_ends: false,
            lanes: false,
            folded: BTreeSet::new(),
            notes: BTreeMap::new(),
        }
    }

    /// For a canvas, where scrolling sideways is worse than a longer diagram.
    pub fn for_canvas(width: i32) -> Self {
        Self {
            stacks_ways: true,
            ..Self::with_width(width)
        }
    }

    /// The same options, for the projection of one participant or of the chain.
    pub fn owned_by(self, owner: ActorId) -> Self {
        Self {
            owner: Some(owner),
            ..self
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::with_width(1600)
    }
}

/// The ids of the two gateways that a loop gets inside its frame.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LoopGateways {
    /// Stands before the body, where the flow back arrives.
    pub merge: NodeId,
    /// Stands after the body, and chooses between another round and the end.
    pub split: NodeId,
}
