//! What waits, first events, frames and reminders wait for. These are our addition to the method.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::tree::name_or;
use crate::{BodyEvent, DecisionId, Foreign, Item, NodeId, Outcome, Timer};

/// What makes an event happen. All but a timer come from outside the model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Trigger {
    /// A time, which other tools' files often leave out.
    Timer(Option<Timer>),
    /// A message of this name, which may be empty.
    Message(String),
    /// A signal of this name, which may be empty.
    Signal(String),
    /// This expression comes true.
    Condition(String),
    /// A task of the frame's arbiter fails with this code, or with any if it is empty.
    Error(String),
}

/// One of the events of a first event or a frame.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CatchEvent {
    /// Its id.
    pub id: NodeId,
    /// What users call it; often empty.
    pub name: String,
    /// What it decides, and so which branch of the following block is its way.
    pub outcome: Outcome,
    /// What it waits for.
    pub trigger: Trigger,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

/// Makes a rule task an event-based gateway: the first of its events decides.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FirstEvent {
    /// One for each branch of the exclusive block after it.
    pub events: Vec<CatchEvent>,
    /// The exclusive gateway in which the events meet. Only the global model has none.
    pub merge: Option<NodeId>,
}

/// Makes a plain sub-process work that an event may cut short. The sub-process's actor is the
/// arbiter, and an exclusive block on the decision follows it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    /// How it ended: `done`, or an event's outcome. Names the frame in every model.
    pub decision: DecisionId,
    /// What may interrupt it.
    pub boundary: Boundary,
    /// The exclusive gateway in which its normal way and its events meet. Only the global model
    /// has none.
    pub merge: Option<NodeId>,
    /// Whether the global model shows the events on the one task or loop inside, and no
    /// sub-process around that.
    pub implicit: bool,
}

/// The events on a frame's border.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Boundary {
    /// Its own.
    Events(Vec<CatchEvent>),
    /// What takes their place in the model of a member who is not the arbiter.
    Cancel(CancelEvent),
}

/// Fires when the arbiter's decision has come, and is not `done`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CancelEvent {
    /// Its id.
    pub id: NodeId,
    /// The message that the member's own connector delivers to it.
    pub message: NodeId,
    /// The receive or reverse oracle after the frame that brings the decision.
    pub step: NodeId,
}

/// What the actor of a plain sub-process does now and then while that lasts: an event sub-process
/// with a timer that does not interrupt.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reminder<L> {
    /// Its id, which also names its [body](crate::SequenceId::Body).
    pub id: NodeId,
    /// What users call it.
    pub name: String,
    /// When it begins.
    pub timer: Option<Timer>,
    /// The timer's event.
    pub start: BodyEvent,
    /// Off-chain work of the sub-process's actor.
    pub body: Vec<Item<L>>,
    /// Where that ends.
    pub end: BodyEvent,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

impl Trigger {
    /// The time, if it is a timer that has one.
    pub fn timer(&self) -> Option<&Timer> {
        match self {
            Self::Timer(timer) => timer.as_ref(),
            _ => None,
        }
    }

    /// `timer`, `message`, `signal`, `condition` or `error`.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Timer(_) => "timer",
            Self::Message(_) => "message",
            Self::Signal(_) => "signal",
            Self::Condition(_) => "condition",
            Self::Error(_) => "error",
        }
    }

    /// Its time as people say it, or else its name, expression or code. May be empty.
    pub fn words(&self) -> String {
        match self {
            Self::Timer(timer) => timer.as_ref().map(Timer::words).unwrap_or_default(),
            Self::Message(text)
            | Self::Signal(text)
            | Self::Condition(text)
            | Self::Error(text) => text.clone(),
        }
    }
}

impl CatchEvent {
    /// An unnamed event.
    pub fn new(id: impl Into<NodeId>, outcome: impl Into<Outcome>, trigger: Trigger) -> Self {
        Self {
            id: id.into(),
            name: String::new(),
            outcome: outcome.into(),
            trigger,
            foreign: None,
        }
    }

    /// The name, or the outcome if there is none.
    pub fn label(&self) -> &str {
        name_or(&self.name, self.outcome.as_str())
    }
}

impl Frame {
    /// A frame of the global model, shown as a sub-process.
    pub fn new(decision: impl Into<DecisionId>, events: Vec<CatchEvent>) -> Self {
        Self {
            decision: decision.into(),
            boundary: Boundary::Events(events),
            merge: None,
            implicit: false,
        }
    }

    /// Its own events. A member's frame has none.
    pub fn events(&self) -> &[CatchEvent] {
        match &self.boundary {
            Boundary::Events(events) => events,
            Boundary::Cancel(_) => &[],
        }
    }

    /// The event that interrupts a member's frame.
    pub fn cancel(&self) -> Option<&CancelEvent> {
        match &self.boundary {
            Boundary::Events(_) => None,
            Boundary::Cancel(cancel) => Some(cancel),
        }
    }
}

impl<L> Reminder<L> {
    /// The name, or the id if there is none.
    pub fn label(&self) -> &str {
        name_or(&self.name, self.id.as_str())
    }

    /// The same reminder around another body.
    pub fn with_body<M>(&self, body: Vec<Item<M>>) -> Reminder<M> {
        Reminder {
            id: self.id.clone(),
            name: self.name.clone(),
            timer: self.timer.clone(),
            start: self.start.clone(),
            body,
            end: self.end.clone(),
            foreign: self.foreign.clone(),
        }
    }
}
