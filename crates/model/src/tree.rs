//! The block structure that all stages share.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::marks::Mark;
use crate::{
    Actor, ActorId, Currency, DataObject, DecisionId, Foreign, Frame, Leaf, LeafRef, NodeId,
    Outcome, Reminder, TaskKind,
};

/// A block-structured process whose tasks are of type `L`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Process<L> {
    /// The id of the global model's process, at every stage.
    pub id: NodeId,
    /// What users call it.
    pub name: String,
    /// All participants of the global model, at every stage.
    pub actors: Vec<Actor>,
    /// The data objects.
    pub data: Vec<DataObject>,
    /// What its deposits are paid in.
    #[serde(default)]
    pub currency: Option<Currency>,
    /// The start event.
    pub start: Event,
    /// In a local model, the receive or reverse oracle that takes the place of the start event.
    pub trigger: Option<L>,
    /// What happens between start and end.
    pub body: Vec<Item<L>>,
    /// The end event.
    pub end: Event,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

/// The start or end of a process.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// Its id.
    pub id: NodeId,
    /// What users call it; often empty.
    pub name: String,
    /// Who starts or ends the process.
    pub actor: ActorId,
    /// Whether the actor was not chosen, and follows the first or last item.
    pub derived: bool,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

/// A member of a sequence.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Item<L> {
    /// A task.
    Leaf(L),
    /// An exclusive or parallel block.
    Block(Block<L>),
    /// A sub-process, which may be a loop or a frame.
    Sub(SubProcess<L>),
}

/// A split, its branches and its join. The split's id names the block.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Block<L> {
    /// Whether one branch runs, or all.
    pub kind: BlockKind,
    /// The opening gateway.
    pub split: Gateway,
    /// Two or more.
    pub branches: Vec<Branch<L>>,
    /// The closing gateway.
    pub join: Gateway,
}

/// Whether one branch of a block runs, or all.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum BlockKind {
    /// One, chosen by this decision. In the global model its rule task or frame stands directly
    /// before.
    Exclusive(DecisionId),
    /// All.
    Parallel,
}

/// A split or a join.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gateway {
    /// Its id.
    pub id: NodeId,
    /// What users call it; often empty.
    pub name: String,
    /// Who coordinates it.
    pub actor: ActorId,
    /// Whether the actor was not chosen, so that each edit lets it follow the neighbours.
    #[serde(default)]
    pub derived: bool,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

/// One way from a split to its join.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Branch<L> {
    /// The outcome that leads here. Set in exclusive blocks, and only there.
    pub outcome: Option<Outcome>,
    /// The label of the flow out of the split; often empty.
    pub name: String,
    /// May be empty.
    pub items: Vec<Item<L>>,
    /// What another tool attached to the flow out of the split, such as its condition.
    pub foreign: Option<Arc<Foreign>>,
}

/// A sequence with a start and an end of its own.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SubProcess<L> {
    /// Its id.
    pub id: NodeId,
    /// What users call it.
    pub name: String,
    /// Who coordinates it, and owns the end of its body.
    pub actor: ActorId,
    /// Set on a loop: the decision whose `true` repeats it. In the global model its rule task
    /// ends the body.
    pub repeat_on: Option<DecisionId>,
    /// Belongs to the actor of the first item.
    pub start: BodyEvent,
    /// What happens inside.
    pub body: Vec<Item<L>>,
    /// Belongs to the sub-process's actor.
    pub end: BodyEvent,
    /// Set if an event may cut it short. Never on a loop.
    #[serde(default)]
    pub frame: Option<Box<Frame>>,
    /// What its actor does now and then while it lasts.
    #[serde(default = "Vec::new")]
    pub reminders: Vec<Reminder<L>>,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

/// The start or end of a sub-process's body.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct BodyEvent {
    /// Its id.
    pub id: NodeId,
    /// What users call it; often empty.
    pub name: String,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

/// Names one sequence of a process.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum SequenceId {
    /// The process's own.
    Root,
    /// The body of a sub-process or a reminder.
    Body(NodeId),
    /// A block's branch, by the split's id and the branch's position.
    Branch(NodeId, usize),
}

/// A gap between the items of a sequence. Each sequence flow is one.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Slot {
    /// The sequence.
    pub sequence: SequenceId,
    /// How many items come before the gap.
    pub index: usize,
}

pub(crate) fn name_or<'a>(name: &'a str, fallback: &'a str) -> &'a str {
    if name.trim().is_empty() {
        fallback
    } else {
        name
    }
}

impl Event {
    /// An unnamed event whose actor follows the first or last item.
    pub fn derived(id: impl Into<NodeId>, actor: impl Into<ActorId>) -> Self {
        Self {
            id: id.into(),
            name: String::new(),
            actor: actor.into(),
            derived: true,
            foreign: None,
        }
    }
}

impl Gateway {
    /// An unnamed gateway.
    pub fn new(id: impl Into<NodeId>, actor: impl Into<ActorId>) -> Self {
        Self {
            id: id.into(),
            name: String::new(),
            actor: actor.into(),
            derived: false,
            foreign: None,
        }
    }

    /// An unnamed gateway whose actor follows its neighbours.
    pub(crate) fn derived(id: NodeId, actor: &ActorId) -> Self {
        Self {
            derived: true,
            ..Self::new(id, actor.clone())
        }
    }
}

impl BodyEvent {
    /// An unnamed event.
    pub fn new(id: impl Into<NodeId>) -> Self {
        Self {
            id: id.into(),
            name: String::new(),
            foreign: None,
        }
    }
}

impl<L> Branch<L> {
    /// An unnamed branch.
    pub fn new(outcome: Option<Outcome>, items: Vec<Item<L>>) -> Self {
        Self {
            outcome,
            name: String::new(),
            items,
            foreign: None,
        }
    }

    /// The name, or the outcome if there is none.
    pub fn label(&self) -> &str {
        name_or(
            &self.name,
            self.outcome.as_ref().map_or("", Outcome::as_str),
        )
    }

    /// Whether it is shown as an early end. In the global model only joins and the end follow it.
    pub fn ends_early(&self) -> bool {
        (self.foreign.as_deref()).is_some_and(|it| Mark::Ends.is_in(it))
    }

    /// The same branch around other items.
    pub fn with_items<M>(&self, items: Vec<Item<M>>) -> Branch<M> {
        Branch {
            outcome: self.outcome.clone(),
            name: self.name.clone(),
            items,
            foreign: self.foreign.clone(),
        }
    }
}

impl<L> Block<L> {
    /// The same gateways around other branches.
    pub fn with_branches<M>(&self, branches: Vec<Branch<M>>) -> Block<M> {
        Block {
            kind: self.kind.clone(),
            split: self.split.clone(),
            branches,
            join: self.join.clone(),
        }
    }
}

impl<L> SubProcess<L> {
    /// An unnamed sub-process that runs once, from its own id and those of its start and end.
    pub fn new([id, start, end]: [NodeId; 3], actor: ActorId, body: Vec<Item<L>>) -> Self {
        Self {
            id,
            name: String::new(),
            actor,
            repeat_on: None,
            start: BodyEvent::new(start),
            body,
            end: BodyEvent::new(end),
            frame: None,
            reminders: Vec::new(),
            foreign: None,
        }
    }

    /// The same sub-process around other content.
    pub fn with_content<M>(
        &self,
        body: Vec<Item<M>>,
        reminders: Vec<Reminder<M>>,
    ) -> SubProcess<M> {
        SubProcess {
            id: self.id.clone(),
            name: self.name.clone(),
            actor: self.actor.clone(),
            repeat_on: self.repeat_on.clone(),
            start: self.start.clone(),
            body,
            end: self.end.clone(),
            frame: self.frame.clone(),
            reminders,
            foreign: self.foreign.clone(),
        }
    }
}

impl<L: Leaf> SubProcess<L> {
    /// The name, or the id if there is none. An implicit frame goes by what is in it.
    pub fn label(&self) -> &str {
        match self.host() {
            Some(Item::Leaf(task)) => task.view().label(),
            Some(Item::Sub(repeated)) => repeated.label(),
            _ => name_or(&self.name, self.id.as_str()),
        }
    }

    /// The task or loop that carries the events of an implicit frame. Only the global model shows
    /// them there.
    pub fn host(&self) -> Option<&Item<L>> {
        let frame = self.frame.as_ref()?;
        match &self.body[..] {
            [only] if frame.implicit && frame.merge.is_none() => Some(only),
            _ => None,
        }
    }

    /// Whether nothing would be lost if its events were drawn on its only item.
    pub fn may_be_implicit(&self) -> bool {
        let is_activity = match &self.body[..] {
            [Item::Leaf(leaf)] => matches!(leaf.view(),
                LeafRef::Task(task) if task.decision.is_none() && task.resets.is_none() && task.kind != TaskKind::Wait),
            [Item::Sub(sub)] => sub.repeat_on.is_some(),
            _ => false,
        };
        let names = [&self.name, &self.start.name, &self.end.name];
        let attached = [&self.foreign, &self.start.foreign, &self.end.foreign];
        is_activity
            && self.reminders.is_empty()
            && names.iter().all(|it| it.is_empty())
            && attached.iter().all(|it| it.is_none())
    }
}

impl<L: Leaf> Item<L> {
    /// Its id; for a block, the split's.
    pub fn id(&self) -> &NodeId {
        match self {
            Self::Leaf(leaf) => leaf.view().id(),
            Self::Block(block) => &block.split.id,
            Self::Sub(sub) => &sub.id,
        }
    }

    /// The id of the node that control leaves it by; for a block, the join's.
    pub fn exit_id(&self) -> &NodeId {
        match self {
            Self::Block(block) => &block.join.id,
            _ => self.id(),
        }
    }

    /// Who must have control for it to begin.
    pub fn entry_actor(&self) -> &ActorId {
        match self {
            Self::Leaf(leaf) => leaf.view().actor(),
            Self::Block(block) => &block.split.actor,
            Self::Sub(sub) => &sub.actor,
        }
    }

    /// Who owns its last node.
    pub fn exit_actor(&self) -> &ActorId {
        match self {
            Self::Block(block) => &block.join.actor,
            _ => self.entry_actor(),
        }
    }
}

impl<L> Process<L> {
    /// An empty process with one participant, who starts and ends it.
    pub fn new(id: impl Into<NodeId>, name: impl Into<String>, actor: Actor) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            start: Event::derived("start", actor.id.clone()),
            end: Event::derived("end", actor.id.clone()),
            actors: vec![actor],
            data: Vec::new(),
            currency: None,
            trigger: None,
            body: Vec::new(),
            foreign: None,
        }
    }

    /// The name, or the id if there is none.
    pub fn label(&self) -> &str {
        name_or(&self.name, self.id.as_str())
    }

    /// What users call an actor.
    pub fn actor_name<'a>(&'a self, id: &'a ActorId) -> &'a str {
        let declared = self.actors.iter().find(|actor| actor.id == *id);
        name_or(declared.map_or("", |actor| &actor.name), id.as_str())
    }

    /// The same process around other content, without a trigger.
    pub fn with_content<M>(&self, data: Vec<DataObject>, body: Vec<Item<M>>) -> Process<M> {
        Process {
            id: self.id.clone(),
            name: self.name.clone(),
            actors: self.actors.clone(),
            data,
            currency: self.currency,
            start: self.start.clone(),
            trigger: None,
            body,
            end: self.end.clone(),
            foreign: self.foreign.clone(),
        }
    }
}

impl<L: Leaf> Process<L> {
    /// Lets a start or end whose actor was not chosen follow the first or last item.
    pub fn derive_event_actors(&mut self) {
        if let (true, Some(first)) = (self.start.derived, self.body.first()) {
            self.start.actor = first.entry_actor().clone();
        }
        if let (true, Some(last)) = (self.end.derived, self.body.last()) {
            self.end.actor = last.exit_actor().clone();
        }
    }
}
