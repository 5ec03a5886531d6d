//! The flow nodes of a diagram.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use unbraid_model::{Actor, ActorId, NodeId, Origin, TaskKind, Trigger};

use crate::{Key, Label, Point, Rect};

/// A task, gateway, event or sub-process, in the coordinates of the diagram.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// The node that it draws.
    pub id: NodeId,
    /// In a pool, the id that the node has in its model.
    pub copy_of: Option<NodeId>,
    /// How it is drawn.
    pub kind: ShapeKind,
    /// Its outline. The labels of gateways and events lie outside.
    pub bounds: Rect,
    /// The sub-process whose frame it is in.
    pub parent: Option<NodeId>,
    /// The task or sub-process whose border a boundary event is on.
    pub host: Option<NodeId>,
    /// For a cancel event or the gateway in which events meet, which the global model lacks: their
    /// frame or first event.
    pub part_of: Option<NodeId>,
    /// Whose it is; for a communication task, the sender. The events of a body have none.
    pub actor: Option<Party>,
    /// The receiver of a communication task.
    pub receiver: Option<Party>,
    /// How far the chain is involved.
    pub badge: Option<Badge>,
    /// What sort of task it is, or what an event waits for.
    pub icon: Option<Icon>,
    /// Its name, unless that is empty.
    pub label: Option<Label>,
    /// The actor's name in square brackets.
    pub actor_label: Option<Label>,
    /// The receiver's name in square brackets.
    pub receiver_label: Option<Label>,
    /// The decision that a rule task makes, or that repeats a loop. On a folded box, how many
    /// steps it hides.
    pub decision: Option<Label>,
    /// What a task pays in or out.
    pub payment: Option<Label>,
    /// Whether a flow out of it stops at an early end.
    pub leads_to_end: bool,
    /// Why it exists, unless a user drew it.
    pub origin: Option<Origin>,
}

impl Shape {
    /// Without size, text or owner.
    pub(crate) fn new(id: NodeId, kind: ShapeKind) -> Self {
        Self {
            id,
            copy_of: None,
            kind,
            bounds: Rect::default(),
            parent: None,
            host: None,
            part_of: None,
            actor: None,
            receiver: None,
            badge: None,
            icon: None,
            label: None,
            actor_label: None,
            receiver_label: None,
            decision: None,
            payment: None,
            leads_to_end: false,
            origin: None,
        }
    }

    /// Names it from one layout to the next.
    pub fn key(&self) -> Key {
        Key::Shape(self.id.clone())
    }

    /// The id by which its model knows it.
    pub fn node(&self) -> &NodeId {
        self.copy_of.as_ref().unwrap_or(&self.id)
    }

    /// All its text.
    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        [
            &self.label,
            &self.actor_label,
            &self.receiver_label,
            &self.decision,
            &self.payment,
        ]
        .into_iter()
        .flatten()
    }

    pub(crate) fn shift(&mut self, offset: Point) {
        self.bounds.shift(offset);
        let labels = [
            &mut self.label,
            &mut self.actor_label,
            &mut self.receiver_label,
            &mut self.decision,
            &mut self.payment,
        ];
        for label in labels.into_iter().flatten() {
            label.bounds.shift(offset);
        }
    }

    /// Its outline together with its labels.
    pub fn extent(&self) -> Rect {
        self.labels()
            .fold(self.bounds, |extent, label| extent.union(label.bounds))
    }
}

/// How a node is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ShapeKind {
    /// The start of the process or of a body.
    Start,
    /// A local model's trigger, which takes the place of the start event.
    MessageStart,
    /// The end of the process or of a body.
    End,
    /// The frame around one model of a collaboration.
    Pool,
    /// A pool that shows only its name.
    FoldedPool,
    /// A task of the global model.
    Task,
    /// A task that is a catch event.
    Wait,
    /// The event-based gateway of a first event.
    FirstEvent,
    /// One of the events after that gateway.
    Catch,
    /// An event that interrupts the work whose border it is on.
    Boundary,
    /// The boundary event by which a member hears of an interruption.
    Cancel,
    /// The event sub-process of a reminder.
    Reminder,
    /// The timer that starts a reminder, and interrupts nothing.
    ReminderStart,
    /// A task that a rule added to the PsA.
    Generated,
    /// A communication task, with a band each for sender and receiver.
    Communication,
    /// Opens an exclusive block.
    ExclusiveSplit,
    /// Closes an exclusive block.
    ExclusiveJoin,
    /// Opens a parallel block.
    ParallelSplit,
    /// Closes a parallel block.
    ParallelJoin,
    /// The frame of a sub-process without a loop marker.
    SubProcess,
    /// The frame of a sub-process with a loop marker.
    Loop,
    /// A sub-process, a block or a first event, with all that is in it, as one box.
    Folded,
}

impl ShapeKind {
    /// Whether other shapes lie inside it.
    pub fn is_frame(self) -> bool {
        self.is_pool() || matches!(self, Self::SubProcess | Self::Loop | Self::Reminder)
    }

    /// Whether it is a pool, open or folded.
    pub fn is_pool(self) -> bool {
        matches!(self, Self::Pool | Self::FoldedPool)
    }

    /// Whether it is a split, a join or an event-based gateway.
    pub fn is_gateway(self) -> bool {
        matches!(
            self,
            Self::ExclusiveSplit
                | Self::ExclusiveJoin
                | Self::ParallelSplit
                | Self::ParallelJoin
                | Self::FirstEvent
        )
    }

    /// Whether it is drawn as a circle.
    pub fn is_event(self) -> bool {
        let is_start = matches!(self, Self::Start | Self::MessageStart | Self::ReminderStart);
        is_start || self == Self::End || self.is_intermediate()
    }

    /// Whether it is an event that happens on the way, and so has two rings.
    pub(crate) fn is_intermediate(self) -> bool {
        matches!(
            self,
            Self::Wait | Self::Catch | Self::Boundary | Self::Cancel
        )
    }
}

/// A participant or the chain, as a diagram shows it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Party {
    /// The actor.
    pub id: ActorId,
    /// What users call it.
    pub name: Arc<str>,
    /// Its place in the palette, or [`Party::CHAIN_COLOUR`].
    pub colour: u8,
}

impl Party {
    /// The chain's colour, which follows those of the participants.
    pub const CHAIN_COLOUR: u8 = Actor::COLOURS;
}

/// The chain badge of a task or data object.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Badge {
    /// An on-chain task or object.
    Solid,
    /// A tracked task or a digest.
    Dashed,
}

/// The small picture that tells what a task does, or what an event waits for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Icon {
    /// A kind of BPMN task. Generated sends and receives have these too.
    Task(TaskKind),
    /// Sends the transaction that triggers an on-chain task.
    Sign,
    /// Records that a tracked task starts.
    Start,
    /// Records that a tracked task has ended.
    End,
    /// Tells the chain.
    Oracle,
    /// Waits for the chain, or reads from it.
    ReverseOracle,
    /// Fetches the values of digests.
    DataHelper,
    /// A time.
    Timer,
    /// A message.
    Message,
    /// A signal.
    Signal,
    /// A condition that comes true.
    Condition,
    /// An error.
    Error,
}

impl From<&Trigger> for Icon {
    fn from(trigger: &Trigger) -> Self {
        match trigger {
            Trigger::Timer(_) => Self::Timer,
            Trigger::Message(_) => Self::Message,
            Trigger::Signal(_) => Self::Signal,
            Trigger::Condition(_) => Self::Condition,
            Trigger::Error(_) => Self::Error,
        }
    }
}
