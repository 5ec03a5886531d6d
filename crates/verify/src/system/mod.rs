//! All models, the global one too, compiled into one net of numbered nodes, flows, queues and variables.

mod effects;
mod events;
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
pub(crate) type FrameIx = usize;
/// The first variables are the global model's data objects, in its order.
pub(crate) type VarIx = usize;

/// The net of the global model, which watches the others.
pub(crate) const GLOBAL: NetIx = 0;

#[derive(Clone)]
pub(crate) struct System<'a> {
    pub(crate) global: &'a CheckedModel,
    pub(crate) nets: Vec<Net>,
    pub(crate) nodes: Vec<Node<'a>>,
    /// The node that each flow enters.
    pub(crate) targets: Vec<NodeIx>,
    pub(crate) queues: Vec<Queue>,
    pub(crate) vars: Vec<Var>,
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) frames: Vec<Frame>,
    /// A fault that shows before anything moves.
    pub(crate) flaw: Option<Fault>,
}

/// One frame of the global model.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) decision: DecisionId,
    /// The sub-processes that stand for it, one in each net at most. The global net's comes first.
    pub(crate) shares: Vec<NodeIx>,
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

#[derive(Clone)]
pub(crate) struct Net {
    pub(crate) role: Role,
    /// None for the global model.
    pub(crate) owner: Option<ActorId>,
    /// Holds the first token.
    pub(crate) entry: FlowIx,
    /// Whether a token on `entry` means that there is no instance yet.
    pub(crate) dormant: bool,
}

#[derive(Clone)]
pub(crate) struct Node<'a> {
    pub(crate) id: NodeId,
    pub(crate) name: String,
    pub(crate) kind: NodeKind,
    pub(crate) net: NetIx,
    pub(crate) parent: Option<NodeIx>,
    pub(crate) action: Action,
    /// For a task of the global model, in the global net.
    pub(crate) task: Option<&'a Task>,
    /// For a node of the global net that moves with another, the actor who is to move it.
    pub(crate) actor: Option<&'a ActorId>,
    /// Set on a sub-process that is its net's share of a frame.
    pub(crate) frame: Option<FrameIx>,
    /// The innermost such share that it lies in.
    pub(crate) within: Option<NodeIx>,
    /// The share that it ends or interrupts.
    pub(crate) leaves: Option<NodeIx>,
    pub(crate) inputs: Vec<FlowIx>,
    /// A boundary event or a reminder has a token while it can fire. Whatever ends their
    /// sub-process needs those tokens, and takes them.
    pub(crate) disarms: Vec<FlowIx>,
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
    /// A node that moves only with another: a task or event of the global net, or an on-chain step to be signed.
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
    /// An event on the arbiter's frame.
    Interrupt,
    /// The event on a member's frame. It looks at what waits for this step.
    Cancel(NodeIx),
    /// A reminder begins.
    Remind,
    /// The actor of a frame, or of a sub-process with reminders, sees it end. Until then its events can fire.
    Close,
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

#[derive(Clone)]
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
#[derive(Clone, Default)]
pub(crate) struct Queue {
    pub(crate) is_message: bool,
    /// Only in the proof: it says beforehand how a frame will end, and causes nothing.
    pub(crate) is_forecast: bool,
    pub(crate) writers: Vec<NodeIx>,
    pub(crate) readers: Vec<NodeIx>,
}

#[derive(Clone)]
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
    /// Only in the proof: how the run of this frame will end.
    Forecast(FrameIx),
}

#[derive(Clone)]
pub(crate) enum Op {
    /// Something that the models do wrong whenever they get here.
    Fail(Fault),
    /// Stores the outcome that the move chose.
    Decide(VarIx),
    /// Stores how a frame has ended.
    Set(VarIx, OutcomeIx),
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
    /// An interrupted frame writes this object, which falls back to the chain's record, or to nothing.
    Revert {
        object: VarIx,
        record: Option<VarIx>,
    },
    /// Only in the proof: an interrupted frame may have fetched this copy again.
    MayRefill(VarIx),
    /// Only in the proof: both variables hold the same outcome.
    MustAgree([VarIx; 2]),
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
        let mut builder = effects::attach(builder)?;
        events::attach(&mut builder)?;
        Ok(builder.system)
    }

    /// The sub-processes around a node, the innermost first.
    pub(crate) fn around(&self, node: NodeIx) -> impl Iterator<Item = NodeIx> {
        std::iter::successors(self.nodes[node].parent, |it| self.nodes[*it].parent)
    }

    /// The shares of frames around a node, the innermost first.
    pub(crate) fn shares_around(&self, node: NodeIx) -> impl Iterator<Item = NodeIx> {
        std::iter::successors(self.nodes[node].within, |it| self.nodes[*it].within)
    }

    /// The events on a share's border, and the reminders in a sub-process.
    pub(crate) fn events_of(&self, sub: NodeIx) -> impl Iterator<Item = NodeIx> {
        let armed = self.nodes[sub].exits[0].flows.iter().skip(1);
        armed.map(|flow| self.targets[*flow])
    }

    /// The global model's task that a step does, if that is a wait or a first event.
    pub(crate) fn awaited_by(&self, node: NodeIx) -> Option<&'a Task> {
        let task = self.nodes[self.nodes[node].performs?].task?;
        (task.trigger.is_some() || task.first_event.is_some()).then_some(task)
    }

    /// Whether the chain takes this step by itself, in the transaction that enables it.
    pub(crate) fn is_urgent(&self, node: NodeIx) -> bool {
        self.role(node) == Role::Chain
            && !self.nodes[node].is_event()
            && self.awaited_by(node).is_none()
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
    /// A node that passes a token on and does nothing else, once it has flows.
    pub(crate) fn new(id: NodeId, name: String, kind: NodeKind, net: NetIx) -> Self {
        Self {
            id,
            name,
            kind,
            net,
            parent: None,
            action: Action::Control,
            task: None,
            actor: None,
            frame: None,
            within: None,
            leaves: None,
            inputs: Vec::new(),
            disarms: Vec::new(),
            takes: None,
            triggers: None,
            performs: None,
            choices: Vec::new(),
            ops: Vec::new(),
            route: Route::Only,
            exits: Vec::new(),
        }
    }

    /// Whether it is a boundary event or a reminder, which may fire and need not.
    pub(crate) fn is_event(&self) -> bool {
        matches!(self.kind, NodeKind::Boundary(_) | NodeKind::Reminder)
    }

    pub(crate) fn is_join(&self) -> bool {
        self.kind == NodeKind::Parallel
    }

    /// The sub-process whose body it ends.
    pub(crate) fn closes(&self) -> Option<NodeIx> {
        self.parent.filter(|_| self.kind == NodeKind::End)
    }
}

impl Exit {
    pub(crate) fn new(flows: Vec<FlowIx>, completes: Option<NodeIx>) -> Self {
        Self {
            outcome: None,
            flows,
            completes,
            pushes: Vec::new(),
        }
    }
}
