//! The tasks that the rules add.

use serde::{Deserialize, Serialize};

use crate::{ActorId, DataId, DecisionId, NodeId, Outcome, Rule};

/// Why a generated task exists.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    /// The rule that added it.
    pub rule: Rule,
    /// The node of the global model that called for it.
    pub cause: NodeId,
    /// The communication task of the PiA that it carries out, if any.
    pub realises: Option<NodeId>,
}

/// A task of the PiA: one actor tells another something, by means not yet chosen.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Communication {
    /// Derived from its cause.
    pub id: NodeId,
    /// What it does, in the model's names.
    pub name: String,
    /// The sender.
    pub from: ActorId,
    /// The receiver.
    pub to: ActorId,
    /// What is told.
    pub sort: Sort,
    /// Why it exists.
    pub origin: Origin,
}

/// What a communication task tells. Control stays with the sender, except in a hand-over.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sort {
    /// Control passes to the receiver.
    HandOver,
    /// The receiver may start.
    Notice,
    /// The outcome of a decision.
    Decision(DecisionId),
    /// The value of an off-chain object.
    Data(DataId),
}

impl Sort {
    /// The word used in files.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::HandOver => "handover",
            Self::Notice => "notice",
            Self::Decision(_) => "decision",
            Self::Data(_) => "data",
        }
    }
}

/// A task that the rules add to the PsA.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Generated {
    /// Derived from its cause.
    pub id: NodeId,
    /// What it does, in the model's names.
    pub name: String,
    /// Who performs or triggers it. Never the chain.
    pub actor: ActorId,
    /// What it does.
    pub kind: GeneratedKind,
    /// The decision that it carries, records, returns or reads.
    pub decision: Option<DecisionId>,
    /// What it reads.
    pub reads: Vec<DataId>,
    /// What it writes.
    pub writes: Vec<DataId>,
    /// Why it exists.
    pub origin: Origin,
}

/// What a generated task does.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum GeneratedKind {
    /// Sends a message.
    Send {
        /// Shared with one receive task and nothing else.
        message: NodeId,
        /// The receiver.
        to: ActorId,
    },
    /// Waits for a message.
    Receive {
        /// Shared with one send task and nothing else.
        message: NodeId,
        /// The sender.
        from: ActorId,
    },
    /// Sends the transaction that triggers an on-chain task.
    Sign {
        /// The on-chain task.
        target: NodeId,
    },
    /// Records on the chain that a tracked task starts.
    Start {
        /// The tracked task.
        task: NodeId,
    },
    /// Records on the chain that a tracked task has ended.
    End {
        /// The tracked task.
        task: NodeId,
    },
    /// Tells the chain how far its actor is, or a decision.
    Oracle,
    /// Waits for the chain, or reads from it.
    ReverseOracle {
        /// Without one, it reads at once.
        wait_for: Option<Awaited>,
    },
    /// Fetches the values of digests from their last writers.
    DataHelper,
}

impl GeneratedKind {
    /// The word used in files.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Send { .. } => "send",
            Self::Receive { .. } => "receive",
            Self::Sign { .. } => "sign",
            Self::Start { .. } => "start",
            Self::End { .. } => "end",
            Self::Oracle => "oracle",
            Self::ReverseOracle { .. } => "reverseOracle",
            Self::DataHelper => "dataHelper",
        }
    }

    /// Whether such a task runs in the contract.
    pub fn is_on_chain(&self) -> bool {
        matches!(self, Self::Start { .. } | Self::End { .. } | Self::Oracle)
    }
}

/// The completion that a reverse oracle waits for.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Awaited {
    /// A node of the on-chain model: a task, gateway, sub-process, or the start of it or of a body.
    pub node: NodeId,
    /// For an exclusive split, the outcome that counts.
    pub outcome: Option<Outcome>,
}
