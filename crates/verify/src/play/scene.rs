//! What a run looks like at one moment, as plain data for a page to draw.

use serde::{Deserialize, Serialize};
use unbraid_model::table::Value;
use unbraid_model::{ActorId, DataId, DataType, DepositId, NodeId, Outcome};

use crate::Problem;

/// One step of a run.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Move {
    /// Whose model the step is in.
    pub owner: ActorId,
    /// The step.
    pub node: NodeId,
    /// What it decides. May be left out where a table or an earlier decision settles that.
    pub outcome: Option<Outcome>,
    /// What it writes. Other objects get their first sample.
    pub values: Vec<(DataId, Value)>,
}

/// A step that can be taken now.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Offer {
    /// Whose model the step is in.
    pub owner: ActorId,
    /// The step.
    pub node: NodeId,
    /// The task of the global model that it does, if any.
    pub task: Option<NodeId>,
    /// The name of that task, or else of the step.
    pub label: String,
    /// Whether it happens without a person: a generated step, or the chain's with nothing to choose.
    pub automatic: bool,
    /// Whether it is an event on a frame or a reminder, which may fire and need not.
    pub optional: bool,
    /// What it waits for, if it is such an event or a wait: `Timer, due in 3 days`.
    pub cue: Option<String>,
    /// Whether its frame has been interrupted, which its owner has yet to hear.
    pub is_void: bool,
    /// The outcomes that it can have. Only one if `ruling` is set.
    pub choices: Vec<Choice>,
    /// Why the outcome is settled, as a sentence.
    pub ruling: Option<String>,
    /// What it writes.
    pub fields: Vec<Field>,
}

impl Offer {
    /// Takes the offer, with the choice at this position if it has any.
    pub fn accept(&self, choice: usize) -> Move {
        Move {
            owner: self.owner.clone(),
            node: self.node.clone(),
            outcome: self.choices.get(choice).map(|it| it.outcome.clone()),
            values: Vec::new(),
        }
    }
}

/// One outcome of a decision.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// As files have it.
    pub outcome: Outcome,
    /// As users know it.
    pub label: String,
    /// What it waits for, if it is one of the events of a first event.
    pub cue: Option<String>,
}

/// A data object that a task writes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    /// The object of the global model.
    pub object: DataId,
    /// Its name.
    pub label: String,
    /// What it holds.
    pub data_type: DataType,
    /// Values worth trying, such as those on either side of a table's bounds. Never empty.
    pub samples: Vec<Value>,
}

/// A run at one moment.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scene {
    /// The global model first, then the others.
    pub instances: Vec<Instance>,
    /// Empty once the run has ended or gone wrong.
    pub offers: Vec<Offer>,
    /// One event for each move so far.
    pub history: Vec<Event>,
    /// What has gone wrong, if anything.
    pub problem: Option<Problem>,
    /// How much time has passed since the case was opened, in words, if any has.
    pub elapsed: Option<String>,
    /// The timer that fires next if nobody does anything.
    pub next_timer: Option<NextTimer>,
    /// Each pay-in so far, the earliest first.
    pub deposits: Vec<Deposit>,
}

/// What letting time pass leads to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NextTimer {
    /// How long it takes, in words. None if the timer is due now.
    pub after: Option<String>,
    /// What then happens.
    pub label: String,
    /// The move that lets it happen.
    pub made: Move,
}

/// Money that has been paid in.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Deposit {
    /// Its name.
    pub name: DepositId,
    /// How much, in the model's currency.
    pub amount: i64,
    /// Who paid it in.
    pub payer: ActorId,
    /// Who has been credited with it. None while the contract holds it.
    pub receiver: Option<ActorId>,
}

/// How far one model is, and what its owner holds.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Instance {
    /// None for the global model.
    pub owner: Option<ActorId>,
    /// Whether it has begun, or ended.
    pub progress: Progress,
    /// The nodes that a token waits before.
    pub tokens: Vec<NodeId>,
    /// Those of them that lie in a frame which has been interrupted, unknown to the owner.
    pub void: Vec<NodeId>,
    /// Its boundary events and reminders that can fire, other than cancel events.
    pub armed: Vec<NodeId>,
    /// The nodes that have had their turn.
    pub passed: Vec<NodeId>,
    /// Its data, then its decisions.
    pub holdings: Vec<Holding>,
}

/// How far a model is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Progress {
    /// No message or event has started it.
    NotStarted,
    /// It has tokens.
    Running,
    /// It has reached its end.
    Ended,
}

/// A value or an outcome that somebody has.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Holding {
    /// The name of the object or the decision.
    pub label: String,
    /// None if it has only the hash.
    pub value: Option<String>,
    /// Whether it is a decision.
    pub is_decision: bool,
    /// Whether the object has been written since, or an interruption has made the value void.
    pub outdated: bool,
}

/// What one move did.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// What sort of move it was.
    pub kind: EventKind,
    /// Who made it.
    pub actor: ActorId,
    /// The other ends of a message, a transaction or a request.
    pub peers: Vec<ActorId>,
    /// The step, in the actor's model.
    pub node: NodeId,
    /// The task of the global model that it did, if any.
    pub task: Option<NodeId>,
    /// A few words for a diagram.
    pub label: String,
    /// The outcome and the values that it made or carried, such as `Price = 100`.
    pub details: Vec<String>,
    /// For a message: whether it still waits for its receiver.
    pub in_flight: bool,
    /// Whether it counts for nothing: it came after an interruption, or is a message that one overtook.
    pub is_void: bool,
    /// The whole of it as a sentence.
    pub sentence: String,
}

impl Event {
    /// Whether it takes a transaction. A timer of the chain does too, which anyone may send.
    pub fn is_transaction(&self) -> bool {
        let is_timer = matches!(self.kind, EventKind::Catch | EventKind::Interrupt);
        self.kind == EventKind::Transaction || (is_timer && self.actor.is_chain())
    }

    /// Whether it sends a message.
    pub fn is_message(&self) -> bool {
        self.kind == EventKind::Send
    }
}

/// The sorts of move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum EventKind {
    /// A task on an engine, or one that the chain runs by itself.
    Task,
    /// A message leaves.
    Send,
    /// A message is taken.
    Receive,
    /// A participant signs a step of the on-chain model.
    Transaction,
    /// A participant sees a step of the chain, or reads its data.
    Observe,
    /// A participant gets the values of digests from their writers.
    Fetch,
    /// A wait ends, the first of some events comes, or a reminder begins.
    Catch,
    /// An event interrupts a frame, in its arbiter's model.
    Interrupt,
    /// A member hears of that, and leaves the frame.
    Cancel,
}
