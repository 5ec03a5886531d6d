//! The ways in which the parts can differ from the whole.

use crate::system::{NodeIx, OutcomeIx, QueueIx, VarIx};

/// `node` is where it shows; `task` is always a node of the global net.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    /// A task starts while the global model is still at `due`.
    TooEarly {
        node: NodeIx,
        due: Option<NodeIx>,
    },
    /// The global model allows a task that nobody can start, with every other step done.
    HeldUp {
        task: NodeIx,
        waiting: Option<NodeIx>,
        /// Whether `waiting` lies in a void run.
        is_late: bool,
    },
    Deadlock {
        task: NodeIx,
        waiting: Option<NodeIx>,
    },
    NeverEnds {
        node: NodeIx,
    },
    /// Gateways pass a token round for ever.
    Spins {
        node: NodeIx,
    },
    /// Steps go on, and none of them leads to the end.
    Livelock,
    Unread {
        queue: QueueIx,
    },
    Rejected {
        node: NodeIx,
        target: NodeIx,
    },
    NotItsStep {
        node: NodeIx,
    },
    NeverStarted {
        node: NodeIx,
    },
    WaitsForNothing {
        node: NodeIx,
    },
    Misplaced {
        node: NodeIx,
        task: NodeIx,
    },
    Untold {
        node: NodeIx,
        decision: VarIx,
    },
    NoBranch {
        node: NodeIx,
        outcome: OutcomeIx,
    },
    Stale {
        node: NodeIx,
        copy: VarIx,
    },
    Unlinked {
        node: NodeIx,
        object: VarIx,
    },
    WrongCopy {
        node: NodeIx,
        object: VarIx,
    },
    Leak {
        node: NodeIx,
        object: VarIx,
    },
    BypassesChain {
        node: NodeIx,
        object: VarIx,
    },
    StartUnrecorded {
        node: NodeIx,
    },
    EndUnrecorded {
        task: NodeIx,
    },
    TracksNothing {
        node: NodeIx,
    },
    /// Not a fault of the models: BPMN would wait for the other tokens, and the machine cannot.
    SeveralEnds {
        node: NodeIx,
    },
}
