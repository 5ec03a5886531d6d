//! The tasks that users draw.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::data::keywords;
use crate::table::DecisionTable;
use crate::{
    ActorId, CatchEvent, DataId, DecisionId, FirstEvent, Foreign, NodeId, Outcome, Payment, Timer,
    Trigger,
};

/// A task of the global model. With a [`Decision`] it is a rule task.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Task {
    /// The same in every generated model.
    pub id: NodeId,
    /// What users call it.
    pub name: String,
    /// Who performs or triggers it.
    pub actor: ActorId,
    /// Where it runs.
    pub exec: Exec,
    /// Its BPMN element. `BusinessRule` for a rule task, unless that is a first event.
    pub kind: TaskKind,
    /// What it reads. In a PsA, a task that runs off-chain reads its actor's copies.
    pub reads: Vec<DataId>,
    /// What it writes, likewise. A rule task writes nothing but its decision.
    pub writes: Vec<DataId>,
    /// What it decides.
    pub decision: Option<Decision>,
    /// The decision that it sets to `false`, so that a rule task can repeat that one even where it
    /// was not made. Such a task runs by itself, and decides nothing.
    #[serde(default)]
    pub resets: Option<DecisionId>,
    /// What ends a wait. Every wait has one, and no other kind of task.
    #[serde(default)]
    pub trigger: Option<Trigger>,
    /// The events that make its decision. Set for the kind `FirstEvent`, and for no other.
    #[serde(default)]
    pub first_event: Option<Box<FirstEvent>>,
    /// What it pays in or out.
    #[serde(default)]
    pub payment: Option<Payment>,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

impl Task {
    /// A plain off-chain task without data.
    pub fn new(id: impl Into<NodeId>, name: impl Into<String>, actor: impl Into<ActorId>) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            actor: actor.into(),
            exec: Exec::default(),
            kind: TaskKind::default(),
            reads: Vec::new(),
            writes: Vec::new(),
            decision: None,
            resets: None,
            trigger: None,
            first_event: None,
            payment: None,
            foreign: None,
        }
    }

    /// This task as the rule task of a decision that a person makes.
    pub fn deciding(mut self, decision: impl Into<DecisionId>) -> Self {
        self.kind = TaskKind::BusinessRule;
        self.decision = Some(Decision {
            id: decision.into(),
            repeats: None,
            table: None,
        });
        self
    }

    /// This task as one that [resets](Self::resets) a decision.
    pub fn resetting(mut self, decision: impl Into<DecisionId>) -> Self {
        (self.kind, self.resets) = (TaskKind::BusinessRule, Some(decision.into()));
        self
    }

    /// This task as a wait.
    pub fn waiting_for(mut self, trigger: Trigger) -> Self {
        (self.kind, self.trigger) = (TaskKind::Wait, Some(trigger));
        self
    }

    /// This task as the gateway at which the first of some events makes a decision.
    pub fn first_of(self, decision: impl Into<DecisionId>, events: Vec<CatchEvent>) -> Self {
        Self {
            kind: TaskKind::FirstEvent,
            first_event: Some(Box::new(FirstEvent {
                events,
                merge: None,
            })),
            ..self.deciding(decision)
        }
    }

    /// When it ends, if it is a wait for a time.
    pub fn timer(&self) -> Option<&Timer> {
        self.trigger.as_ref()?.timer()
    }

    /// The name, or the id if there is none.
    pub fn label(&self) -> &str {
        crate::tree::name_or(&self.name, self.id.as_str())
    }

    /// The decision that this task makes, if it is a rule task.
    pub fn decision_id(&self) -> Option<&DecisionId> {
        self.decision.as_ref().map(|decision| &decision.id)
    }
}

/// What a rule task decides, for the exclusive block after it or the loop that it closes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    /// Unique in the model.
    pub id: DecisionId,
    /// Set if the outcome follows from an earlier decision, so that nobody is asked twice.
    pub repeats: Option<Repeat>,
    /// Set if a table decides.
    pub table: Option<Box<DecisionTable>>,
}

/// How a decision follows from an earlier one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repeat {
    /// The earlier decision.
    pub decision: DecisionId,
    /// Its outcomes that make this one `true`. Any other makes it `false`.
    pub when: Vec<Outcome>,
}

/// Where a task runs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Exec {
    /// On its actor's engine, unseen by the chain.
    #[default]
    OffChain,
    /// On its actor's engine; the chain records its start and end.
    Tracked,
    /// In the contract.
    OnChain,
}
keywords!(Exec { OffChain => "offChain", Tracked => "tracked", OnChain => "onChain" });

/// The BPMN element of a task. The method treats them all alike.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TaskKind {
    /// `task`
    #[default]
    Plain,
    /// `userTask`
    User,
    /// `manualTask`
    Manual,
    /// `serviceTask`
    Service,
    /// `scriptTask`
    Script,
    /// `sendTask`
    Send,
    /// `receiveTask`
    Receive,
    /// `businessRuleTask`
    BusinessRule,
    /// `callActivity`
    Call,
    /// `intermediateCatchEvent`: its actor waits, for a time or for something from outside.
    Wait,
    /// `eventBasedGateway`: its actor waits for several things, and the first decides.
    FirstEvent,
    /// `subProcess`: what its actor does alone, kept in the foreign content as it was drawn.
    Private,
}
keywords!(TaskKind {
    Plain => "task",
    User => "userTask",
    Manual => "manualTask",
    Service => "serviceTask",
    Script => "scriptTask",
    Send => "sendTask",
    Receive => "receiveTask",
    BusinessRule => "businessRuleTask",
    Call => "callActivity",
    Wait => "intermediateCatchEvent",
    FirstEvent => "eventBasedGateway",
    Private => "subProcess",
});
