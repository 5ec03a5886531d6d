//! The on-chain model as a list of nodes in the order of reading.
//!
//! The contract relies on four things that this order gives. Every flow leads forward, except
//! the one that repeats a loop. What lies inside a parallel block lies between its split and its
//! join. What lies inside a frame lies between its start and the frame's own node. A decision is
//! made by the node directly before the one that follows it.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{
    Block, BlockKind, ChainTime, DecisionId, Frame, Gateway, Generated, GeneratedKind, Item, Leaf,
    NodeId, Outcome, Parts, Process, Step, SubProcess, Task, TaskKind, Timer,
};

use crate::{Error, Time};

/// A node of the on-chain model, at its place in the list.
pub struct Node<'a> {
    /// Its id. The start of a wait has that of the wait.
    pub id: &'a NodeId,
    /// What users call it.
    pub label: String,
    /// What happens there.
    pub role: Role<'a>,
    /// The positions of the nodes that follow: one, one per branch, or none at the end.
    pub next: Vec<usize>,
    /// The node whose event marks each of its completions. Tasks, frames and waits have their own;
    /// other nodes have one only if somebody waits for them.
    pub announcer: Option<usize>,
    /// The positions of the frames around it, outermost first.
    pub frames: Vec<usize>,
}

/// What happens at a node.
pub enum Role<'a> {
    /// The start of the process.
    Start,
    /// A task, or the start or end of a tracked one, or an oracle.
    Leaf(&'a Step),
    /// Does nothing but tell those who wait for it.
    Milestone,
    /// A parallel split.
    Fork,
    /// A parallel join.
    Join {
        /// The position of its split.
        fork: usize,
    },
    /// An exclusive split or the end of a loop's body, with the outcome for each way on.
    Choice {
        /// The decision that it follows.
        decision: &'a DecisionId,
        /// In the order of `next`.
        outcomes: Vec<Outcome>,
        /// Whether its second way repeats a loop.
        ends_loop: bool,
    },
    /// Starts the timer of the frame at that position.
    FrameStart {
        /// The position of the frame.
        frame: usize,
    },
    /// The end of the body of the frame that comes next.
    FrameEnd,
    /// Comes after its body, and is marked while its timer runs.
    Frame {
        /// The position of its start.
        start: usize,
        /// When its timer is due.
        time: Time,
        /// The decision that says how a run has ended.
        decision: &'a DecisionId,
        /// What its timer decides.
        late: &'a Outcome,
        /// Whether it can run more than once.
        in_loop: bool,
    },
    /// Starts the timer of the wait that comes next.
    WaitStart,
    /// Is marked while its timer runs.
    Wait {
        /// When its timer is due.
        time: Time,
    },
    /// The end of the process.
    End,
}

impl Role<'_> {
    fn has_own_event(&self) -> bool {
        matches!(self, Self::Leaf(_) | Self::Frame { .. } | Self::Wait { .. })
    }
}

impl<'a> Node<'a> {
    pub(crate) fn leaf(&self) -> Option<&'a Step> {
        match self.role {
            Role::Leaf(step) => Some(step),
            _ => None,
        }
    }

    /// The decision that it makes, records or follows.
    pub fn decision(&self) -> Option<&'a DecisionId> {
        match self.role {
            Role::Leaf(step) => step.view().decision(),
            Role::Choice { decision, .. } | Role::Frame { decision, .. } => Some(decision),
            _ => None,
        }
    }

    /// Set on a frame and a wait.
    pub fn time(&self) -> Option<Time> {
        match self.role {
            Role::Frame { time, .. } | Role::Wait { time } => Some(time),
            _ => None,
        }
    }

    /// Whether it happens without a function of its own.
    pub fn is_automatic(&self) -> bool {
        self.leaf()
            .is_none_or(|step| step.view().actor().is_chain())
    }
}

pub(crate) fn nodes<'a>(
    parts: &'a Parts,
    chain: &'a Process<Step>,
) -> Result<Vec<Node<'a>>, Error> {
    let steps = parts.locals.iter().flat_map(|local| local.process.leaves());
    let awaited = steps.filter_map(|step| match step {
        Step::Generated(generated) => match &generated.kind {
            GeneratedKind::ReverseOracle { wait_for } => Some(&wait_for.as_ref()?.node),
            _ => None,
        },
        Step::Task(_) => None,
    });
    let mut builder = Builder {
        awaited: awaited.collect(),
        hosts: hosts(parts, chain),
        nodes: Vec::new(),
        loops_around: 0,
    };
    let loose = builder.add(&chain.start.id, "Start".into(), Role::Start, Vec::new());
    let loose = builder.sequence(&chain.body, loose)?;
    // Whoever fires timers must learn from the events which cases need no more watching.
    if builder.nodes.iter().any(|node| node.time().is_some()) {
        builder.awaited.insert(&chain.end.id);
    }
    builder.add(&chain.end.id, "End".into(), Role::End, loose);
    share_events(&mut builder.nodes);
    Ok(builder.nodes)
}

/// For each frame that users have drawn as events on a task or a loop, the name of that. The task
/// may be in a participant's model only.
fn hosts<'a>(parts: &'a Parts, chain: &'a Process<Step>) -> FxHashMap<&'a NodeId, &'a str> {
    let models = parts.locals.iter().map(|it| &it.process).chain([chain]);
    let host = |item: &'a Item<Step>| match item {
        Item::Leaf(Step::Task(task)) => Some(task.label()),
        Item::Sub(repeated) => Some(repeated.label()),
        Item::Leaf(Step::Generated(_)) | Item::Block(_) => None,
    };
    let hosts = models
        .flat_map(Process::items)
        .filter_map(|item| match item {
            Item::Sub(sub) if sub.frame.as_ref()?.implicit => {
                Some((&sub.id, sub.body.iter().find_map(host)?))
            }
            _ => None,
        });
    hosts.collect()
}

/// A gateway that only one task leads to completes whenever that task does, in the same
/// transaction. An event of its own would cost 1,400 gas and say nothing new. No event is shared
/// across a frame's border, since events are counted within its runs.
fn share_events(nodes: &mut [Node]) {
    let mut incoming = vec![0; nodes.len()];
    for target in nodes.iter().flat_map(|node| &node.next) {
        incoming[*target] += 1;
    }
    for position in 1..nodes.len() {
        let (before, node) = (&nodes[position - 1], &nodes[position]);
        let follows_task = before.role.has_own_event() && before.next == [position];
        let may_share = !node.role.has_own_event() && node.frames == before.frames;
        if follows_task && incoming[position] == 1 && may_share {
            nodes[position].announcer = node.announcer.map(|_| position - 1);
        }
    }
}

/// Flows that still lack their target, each as a node and the position among its ways on.
type Loose = Vec<(usize, usize)>;

struct Builder<'a> {
    awaited: FxHashSet<&'a NodeId>,
    hosts: FxHashMap<&'a NodeId, &'a str>,
    nodes: Vec<Node<'a>>,
    loops_around: usize,
}

impl<'a> Builder<'a> {
    /// Adds a node as the target of `incoming`, and returns the flow out of it.
    fn add(&mut self, id: &'a NodeId, label: String, role: Role<'a>, incoming: Loose) -> Loose {
        let position = self.nodes.len();
        for (source, way) in incoming {
            self.connect(source, way, position);
        }
        let is_announced = role.has_own_event() || self.awaited.contains(id);
        self.nodes.push(Node {
            id,
            label,
            role,
            next: Vec::new(),
            announcer: is_announced.then_some(position),
            frames: Vec::new(),
        });
        vec![(position, 0)]
    }

    fn connect(&mut self, source: usize, way: usize, target: usize) {
        let next = &mut self.nodes[source].next;
        next.resize(next.len().max(way + 1), 0);
        next[way] = target;
    }

    fn milestone(&mut self, id: &'a NodeId, label: String, incoming: Loose) -> Loose {
        match self.awaited.contains(id) {
            true => self.add(id, label, Role::Milestone, incoming),
            false => incoming,
        }
    }

    fn sequence(&mut self, items: &'a [Item<Step>], incoming: Loose) -> Result<Loose, Error> {
        items.iter().try_fold(incoming, |loose, item| match item {
            Item::Leaf(Step::Task(task)) if task.kind == TaskKind::Wait => self.wait(task, loose),
            Item::Leaf(step) => {
                let label = leaf_label(step);
                Ok(self.add(step.view().id(), label, Role::Leaf(step), loose))
            }
            Item::Block(block) => self.block(block, loose),
            Item::Sub(sub) => match &sub.frame {
                Some(frame) => self.frame(sub, frame, loose),
                None => self.sub_process(sub, loose),
            },
        })
    }

    fn wait(&mut self, wait: &'a Task, incoming: Loose) -> Result<Loose, Error> {
        if !wait.actor.is_chain() {
            return Err(Error::Inconsistent(wait.id.clone()));
        }
        let (start, name) = (self.nodes.len(), wait.label());
        let time = time_of(wait.timer(), &wait.id, name)?;
        let loose = self.add(&wait.id, format!("Begin {name}"), Role::WaitStart, incoming);
        // Those who wait for this id mean the end of the wait.
        self.nodes[start].announcer = None;
        Ok(self.add(&wait.id, name.into(), Role::Wait { time }, loose))
    }

    fn frame(
        &mut self,
        sub: &'a SubProcess<Step>,
        frame: &'a Frame,
        incoming: Loose,
    ) -> Result<Loose, Error> {
        // The checks leave the chain no step in a participant's frame, and one timer on its own.
        let (true, [event]) = (sub.actor.is_chain(), frame.events()) else {
            return Err(Error::Inconsistent(sub.id.clone()));
        };
        let start = self.nodes.len();
        let name = self.hosts.get(&sub.id).copied().unwrap_or(sub.label());
        let role = Role::Frame {
            start,
            time: time_of(event.trigger.timer(), &sub.id, name)?,
            decision: &frame.decision,
            late: &event.outcome,
            in_loop: self.loops_around > 0,
        };
        let label = format!("Enter {name}");
        let loose = self.add(&sub.start.id, label, Role::Milestone, incoming);
        let loose = self.sequence(&sub.body, loose)?;
        let loose = self.add(&sub.end.id, format!("Finish {name}"), Role::FrameEnd, loose);
        let position = self.nodes.len();
        self.nodes[start].role = Role::FrameStart { frame: position };
        for inside in &mut self.nodes[start..] {
            inside.frames.insert(0, position);
        }
        Ok(self.add(&sub.id, name.into(), role, loose))
    }

    fn block(&mut self, block: &'a Block<Step>, incoming: Loose) -> Result<Loose, Error> {
        let (split, name) = (self.nodes.len(), name_of(&block.split));
        let role = match &block.kind {
            BlockKind::Exclusive(decision) => {
                self.expect_decided(decision, &incoming, &block.split.id)?;
                let outcomes = block.branches.iter().map(|branch| branch.outcome.clone());
                let outcomes: Option<_> = outcomes.collect();
                Role::Choice {
                    decision,
                    outcomes: outcomes
                        .ok_or_else(|| Error::Inconsistent(block.split.id.clone()))?,
                    ends_loop: false,
                }
            }
            BlockKind::Parallel => Role::Fork,
        };
        self.add(&block.split.id, format!("Split {name}"), role, incoming);
        let mut ends = Vec::new();
        for (way, branch) in block.branches.iter().enumerate() {
            ends.extend(self.sequence(&branch.items, vec![(split, way)])?);
        }
        let (join, label) = (&block.join.id, format!("Join {name}"));
        Ok(match block.kind {
            BlockKind::Exclusive(_) => self.milestone(join, label, ends),
            BlockKind::Parallel => self.add(join, label, Role::Join { fork: split }, ends),
        })
    }

    fn sub_process(&mut self, sub: &'a SubProcess<Step>, incoming: Loose) -> Result<Loose, Error> {
        let (first, name) = (self.nodes.len(), sub.label());
        let loose = self.milestone(&sub.start.id, format!("Enter {name}"), incoming);
        let loops = usize::from(sub.repeat_on.is_some());
        self.loops_around += loops;
        let mut loose = self.sequence(&sub.body, loose)?;
        self.loops_around -= loops;
        if let Some(decision) = &sub.repeat_on {
            self.expect_decided(decision, &loose, &sub.id)?;
            let role = Role::Choice {
                decision,
                outcomes: [false, true].map(Outcome::of).into(),
                ends_loop: true,
            };
            loose = self.add(&sub.end.id, format!("Repeat {name}"), role, loose);
            self.connect(self.nodes.len() - 1, 1, first);
        }
        Ok(self.milestone(&sub.id, format!("Leave {name}"), loose))
    }

    /// The contract keeps an outcome no longer than from one node to the next.
    fn expect_decided(&self, id: &DecisionId, incoming: &Loose, at: &NodeId) -> Result<(), Error> {
        let last = self.nodes.len() - 1;
        let maker = Some(&self.nodes[last]).filter(|it| it.role.has_own_event());
        let decided = maker.and_then(Node::decision);
        match *incoming == [(last, 0)] && decided == Some(id) {
            true => Ok(()),
            false => Err(Error::Inconsistent(at.clone())),
        }
    }
}

fn time_of(timer: Option<&Timer>, id: &NodeId, name: &str) -> Result<Time, Error> {
    match timer.ok_or_else(|| Error::NoTime(name.into()))?.on_chain() {
        Some(ChainTime::After(seconds)) => Ok(Time::After(seconds)),
        Some(ChainTime::At(seconds)) => Ok(Time::At(seconds)),
        None => Err(Error::Inconsistent(id.clone())),
    }
}

fn name_of(gateway: &Gateway) -> &str {
    match gateway.name.trim() {
        "" => gateway.id.as_str(),
        name => name,
    }
}

/// An oracle's function is named after its decision, and so outlasts a rewording of the question.
fn leaf_label(step: &Step) -> String {
    match step {
        Step::Generated(Generated {
            kind: GeneratedKind::Oracle,
            decision: Some(decision),
            ..
        }) => format!("Record {decision}"),
        _ => step.view().label().to_owned(),
    }
}
