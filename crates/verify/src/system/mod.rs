//! All models, the global one too, compiled into one net of numbered nodes, flows, queues and variables.

mod effects;
mod liveness;
mod structure;

use unbraid_model::graph::NodeKind;
use unbraid_model::{ActorId, CheckedModel, DataObject, DecisionId, NodeId, Outcome, Task};

use crate::machine::Fault;
use crate::models::flatten;
use crate::{Models, Problem};
pub(crate) use liveness::Liveness;

pub(crate) type NetIx = usize;
pub(crate) type NodeIx = usize;
pub(crate) type FlowIx = usize;
pub(crate) type QueueIx = usize;
pub(crate) type OutcomeIx = usize;
/// The first variables are the global model's data objects, in its order.
pub(crate) type VarIx = usize;

/// The net of the global model, which watches the others.
pub(crate) const GLOBAL: NetIx = 0;

pub(crate) struct System<'a> {
    pub(crate) global: &'a CheckedModel,
    pub(crate) nets: Vec<Net>,
    pub(crate) nodes: Vec<Node<'a>>,
    /// The node that each flow enters.
    pub(crate) targets: Vec<NodeIx>,
    pub(crate) queues: Vec<Queue>,
    pub(crate) vars: Vec<Var>,
    pub(crate) outcomes: Vec<Outcome>,
    /// A fault that shows before anything moves.
    pub(crate) flaw: Option<Fault>,
}

/// Why models cannot be run at all.
pub(crate) enum Obstacle {
    /// They are wrong.
    Broken(Problem),
    /// They may be right, but use BPMN whose meaning is not modelled here.
    Unsupported(Problem),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Global,
    Chain,
    Participant,
}

pub(crate) struct Net {
    pub(crate) role: Role,
    /// None for the global model.
    pub(crate) owner: Option<ActorId>,
    /// Holds the first token.
    pub(crate) entry: FlowIx,
    /// Whether a token on `entry` means that there is no instance yet.
    pub(crate) dormant: bool,
}

pub(crate) struct Node<'a> {
    pub(crate) id: NodeId,
    pub(crate) name: String,
    pub(crate) kind: NodeKind,
    pub(crate) net: NetIx,
    pub(crate) parent: Option<NodeIx>,
    pub(crate) action: Action,
    /// For a task of the global model, in the global net.
    pub(crate) task: Option<&'a Task>,
    pub(crate) inputs: Vec<FlowIx>,
    /// The queue that it waits on, and takes the oldest entry of.
    pub(crate) takes: Option<QueueIx>,
    /// For a sign task, the node of the on-chain model that moves with it.
    pub(crate) triggers: Option<NodeIx>,
    /// The task of the global net that moves with it.
    pub(crate) performs: Option<NodeIx>,
    /// What a move may choose between: the outcomes of a rule task, or the exits of a free route.
    pub(crate) choices: Vec<OutcomeIx>,
    /// What it does, in order. A sign task has those of its target too.
    pub(crate) ops: Vec<Op>,
    pub(crate) route: Route,
    pub(crate) exits: Vec<Exit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    /// A gateway, event or sub-process: passed as soon as possible.
    Control,
    /// A node that moves only with another: a task of the global net, or an on-chain step to be signed.
    Driven,
    /// A task of the global model, where it runs.
    Task,
    /// A task or a choice that its owner added.
    Private,
    Send,
    Receive,
    Sign,
    ReverseOracle,
    DataHelper,
}

/// How a node picks its exit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    /// It has one.
    Only,
    /// By the outcome in a variable.
    By(VarIx),
    /// By something that the global model knows nothing of.
    Free,
}

pub(crate) struct Exit {
    pub(crate) outcome: Option<OutcomeIx>,
    /// Each gets a token.
    pub(crate) flows: Vec<FlowIx>,
    /// The node that is complete when a token leaves this way.
    pub(crate) completes: Option<NodeIx>,
    pub(crate) pushes: Vec<Push>,
}

/// A message sent, or a completion noted for a reverse oracle.
#[derive(Clone)]
pub(crate) struct Push {
    pub(crate) queue: QueueIx,
    pub(crate) decision: Option<VarIx>,
    pub(crate) data: Vec<VarIx>,
}

/// The messages of one name, or the completions that one reverse oracle has yet to see.
#[derive(Default)]
pub(crate) struct Queue {
    pub(crate) is_message: bool,
    pub(crate) writers: Vec<NodeIx>,
    pub(crate) readers: Vec<NodeIx>,
}

pub(crate) struct Var {
    pub(crate) net: NetIx,
    pub(crate) holds: Holds,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Holds {
    /// A version of a data object, or its hash.
    Data {
        object: VarIx,
        hash: bool,
    },
    Decision(DecisionId),
    /// Set between the recorded start and end of this tracked task.
    Running(NodeIx),
}

#[derive(Clone)]
pub(crate) enum Op {
    /// Something that the models do wrong whenever they get here.
    Fail(Fault),
    /// Stores the outcome that the move chose.
    Decide(VarIx),
    /// Passes an outcome on, which must be known.
    Tell {
        from: VarIx,
        to: VarIx,
    },
    /// Stores the outcome in the entry just taken.
    Learn(VarIx),
    Begin(VarIx),
    MustHaveBegun(VarIx),
    Finish(VarIx),
    /// This copy must hold the version that the global model has.
    MustBeCurrent(VarIx),
    /// The global model's object gets a new version.
    Renew(VarIx),
    Assign {
        to: VarIx,
        from: Source,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// The version that this step has just made.
    New,
    Var(VarIx),
    /// The message just taken.
    Message,
    /// Nothing that the global model knows.
    Junk,
}

impl<'a> System<'a> {
    pub(crate) fn compile(global: &'a CheckedModel, models: &Models) -> Result<Self, Obstacle> {
        let watcher = flatten(global);
        let owned = models.iter().map(|(owner, graph)| (Some(owner), graph));
        let mut builder = structure::Builder::new(global);
        for (owner, graph) in [(None, &watcher)].into_iter().chain(owned) {
            builder.add_net(owner, graph)?;
        }
        effects::attach(builder)
    }

    pub(crate) fn role(&self, node: NodeIx) -> Role {
        self.nets[self.nodes[node].net].role
    }

    /// The global object that a data variable is a copy of.
    pub(crate) fn object_of(&self, var: VarIx) -> Option<VarIx> {
        match self.vars.get(var)?.holds {
            Holds::Data { object, .. } => Some(object),
            _ => None,
        }
    }

    pub(crate) fn object(&self, object: VarIx) -> &'a DataObject {
        &self.global.data[object]
    }

    /// The copy of an object that goes into a message.
    pub(crate) fn packed(&self, push: &Push, object: VarIx) -> Option<VarIx> {
        let mut copies = push.data.iter().copied();
        copies.find(|copy| self.object_of(*copy) == Some(object))
    }

    /// Whether a token on this flow stands for an instance that nothing has started.
    pub(crate) fn is_dormant(&self, flow: FlowIx) -> bool {
        let net = &self.nets[self.nodes[self.targets[flow]].net];
        net.dormant && net.entry == flow
    }

    /// The exit taken, and for a sign task that of its target.
    pub(crate) fn exits_of(&self, node: NodeIx, exit: usize) -> impl Iterator<Item = &Exit> {
        let node = &self.nodes[node];
        let target = node.triggers.map(|target| &self.nodes[target].exits[0]);
        target.into_iter().chain([&node.exits[exit]])
    }

    /// Every queue entry that a node can add, by any exit.
    pub(crate) fn pushes_of(&self, node: NodeIx) -> impl Iterator<Item = &Push> {
        let exits = (0..self.nodes[node].exits.len()).flat_map(move |it| self.exits_of(node, it));
        exits.flat_map(|exit| &exit.pushes)
    }
}

impl Node<'_> {
    pub(crate) fn is_join(&self) -> bool {
        self.kind == NodeKind::Parallel
    }

    /// The sub-process whose body it ends.
    pub(crate) fn closes(&self) -> Option<NodeIx> {
        self.parent.filter(|_| self.kind == NodeKind::End)
    }
}
