//! The stages of the method, told apart by the leaves that each may hold.

use serde::{Deserialize, Serialize};

use crate::data::keywords;
use crate::{
    ActorId, Communication, DataId, DecisionId, Exec, Generated, NodeId, Origin, Process, Sort,
    Task,
};

/// What users draw.
pub type Global = Process<Task>;
/// The platform-independent augmentation: the global model and who tells whom what.
pub type Pia = Process<PiaStep>;
/// The platform-specific augmentation: all communication is by message or by chain.
pub type Psa = Process<Step>;

/// All that the rules derive from a global model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Derived {
    /// The platform-independent augmentation.
    pub pia: Pia,
    /// The platform-specific augmentation.
    pub psa: Psa,
    /// The projections of the PsA.
    pub parts: Parts,
}

impl Derived {
    /// The model that all this was derived from. The PiA only adds to that.
    pub fn global(&self) -> Global {
        let mut global = self.pia.filter_map(|step| match step {
            PiaStep::Task(task) => Some(task.clone()),
            PiaStep::Communication(_) => None,
        });
        global.remove_merges();
        global
    }
}

/// The models that run together in place of the global one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parts {
    /// One per participant who takes part, in the order of declaration.
    pub locals: Vec<Local>,
    /// The on-chain model, if anything is on the chain.
    pub chain: Option<Process<Step>>,
}

/// What one participant's engine runs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Local {
    /// Whose it is.
    pub actor: ActorId,
    /// Its share of the PsA.
    pub process: Process<Step>,
}

/// Which of the models a file or a pane holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Stage {
    /// The global model.
    Global,
    /// The platform-independent augmentation.
    Pia,
    /// The platform-specific augmentation.
    Psa,
    /// A participant's model.
    Local,
    /// The on-chain model.
    Chain,
}
keywords!(Stage { Global => "global", Pia => "pia", Psa => "psa", Local => "local", Chain => "chain" });

/// A leaf of the PiA.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum PiaStep {
    /// A task of the global model.
    Task(Task),
    /// One actor tells another.
    Communication(Communication),
}

/// A leaf of the PsA and of its projections.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    /// A task of the global model.
    Task(Task),
    /// A task that a rule added.
    Generated(Generated),
}

/// A leaf of a model that is part of the way from one stage to the next.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum AnyStep {
    /// A task of the global model.
    Task(Task),
    /// One actor tells another.
    Communication(Communication),
    /// A task that a rule added.
    Generated(Generated),
}

/// A leaf of any stage, borrowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LeafRef<'a> {
    /// A task of the global model.
    Task(&'a Task),
    /// One actor tells another.
    Communication(&'a Communication),
    /// A task that a rule added.
    Generated(&'a Generated),
}

/// What the leaves of all stages have in common.
pub trait Leaf {
    /// Which sort of leaf this is.
    fn view(&self) -> LeafRef<'_>;
}

impl<'a> LeafRef<'a> {
    /// Its id.
    pub fn id(self) -> &'a NodeId {
        match self {
            Self::Task(task) => &task.id,
            Self::Communication(communication) => &communication.id,
            Self::Generated(generated) => &generated.id,
        }
    }

    /// Its name, or its id if it has none.
    pub fn label(self) -> &'a str {
        match self {
            Self::Task(task) => task.label(),
            Self::Communication(communication) => &communication.name,
            Self::Generated(generated) => &generated.name,
        }
    }

    /// Its actor; for a communication task, the sender.
    pub fn actor(self) -> &'a ActorId {
        match self {
            Self::Task(task) => &task.actor,
            Self::Communication(communication) => &communication.from,
            Self::Generated(generated) => &generated.actor,
        }
    }

    /// Where it runs.
    pub fn exec(self) -> Exec {
        match self {
            Self::Task(task) => task.exec,
            Self::Generated(generated) if generated.kind.is_on_chain() => Exec::OnChain,
            Self::Communication(_) | Self::Generated(_) => Exec::OffChain,
        }
    }

    /// The data objects that it reads.
    pub fn reads(self) -> &'a [DataId] {
        match self {
            Self::Task(task) => &task.reads,
            Self::Generated(generated) => &generated.reads,
            Self::Communication(communication) => match &communication.sort {
                Sort::Data(object) => std::slice::from_ref(object),
                _ => &[],
            },
        }
    }

    /// The data objects that it writes.
    pub fn writes(self) -> &'a [DataId] {
        match self {
            Self::Task(task) => &task.writes,
            Self::Generated(generated) => &generated.writes,
            Self::Communication(_) => &[],
        }
    }

    /// The decision that it makes or passes on.
    pub fn decision(self) -> Option<&'a DecisionId> {
        match self {
            Self::Task(task) => task.decision_id(),
            Self::Generated(generated) => generated.decision.as_ref(),
            Self::Communication(communication) => match &communication.sort {
                Sort::Decision(decision) => Some(decision),
                _ => None,
            },
        }
    }

    /// Why it exists, unless a user drew it.
    pub fn origin(self) -> Option<&'a Origin> {
        match self {
            Self::Task(_) => None,
            Self::Communication(communication) => Some(&communication.origin),
            Self::Generated(generated) => Some(&generated.origin),
        }
    }
}

impl Leaf for Task {
    fn view(&self) -> LeafRef<'_> {
        LeafRef::Task(self)
    }
}

impl Leaf for PiaStep {
    fn view(&self) -> LeafRef<'_> {
        match self {
            Self::Task(task) => LeafRef::Task(task),
            Self::Communication(communication) => LeafRef::Communication(communication),
        }
    }
}

impl Leaf for Step {
    fn view(&self) -> LeafRef<'_> {
        match self {
            Self::Task(task) => LeafRef::Task(task),
            Self::Generated(generated) => LeafRef::Generated(generated),
        }
    }
}

impl Leaf for AnyStep {
    fn view(&self) -> LeafRef<'_> {
        match self {
            Self::Task(task) => LeafRef::Task(task),
            Self::Communication(communication) => LeafRef::Communication(communication),
            Self::Generated(generated) => LeafRef::Generated(generated),
        }
    }
}

impl From<LeafRef<'_>> for AnyStep {
    fn from(leaf: LeafRef<'_>) -> Self {
        match leaf {
            LeafRef::Task(task) => Self::Task(task.clone()),
            LeafRef::Communication(communication) => Self::Communication(communication.clone()),
            LeafRef::Generated(generated) => Self::Generated(generated.clone()),
        }
    }
}
