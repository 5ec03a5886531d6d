//! The on-chain model as a list of nodes in the order of reading.
//!
//! The contract relies on three things that this order gives. Every flow leads forward, except
//! the one that repeats a loop. What lies inside a parallel block lies between its split and its
//! join. A decision is made by the node directly before the one that follows it.

use rustc_hash::FxHashSet;
use unbraid_model::{
    Block, BlockKind, DecisionId, Gateway, GeneratedKind, Item, Leaf, NodeId, Outcome, Parts,
    Process, Step, SubProcess,
};

use crate::Error;

pub(crate) struct Node<'a> {
    pub(crate) id: &'a NodeId,
    pub(crate) label: String,
    pub(crate) role: Role<'a>,
    /// The positions of the nodes that follow: one, one per branch, or none at the end.
    pub(crate) next: Vec<usize>,
    /// The node whose event marks each of its completions. Tasks have their own; other nodes have
    /// one only if a reverse oracle waits for them.
    pub(crate) announcer: Option<usize>,
}

pub(crate) enum Role<'a> {
    Start,
    Leaf(&'a Step),
    /// Does nothing but tell those who wait for it.
    Milestone,
    Fork,
    Join {
        fork: usize,
    },
    /// An exclusive split or the end of a loop's body, with the outcome for each way on.
    Choice {
        decision: &'a DecisionId,
        outcomes: Vec<Outcome>,
        ends_loop: bool,
    },
    End,
}

impl<'a> Node<'a> {
    pub(crate) fn leaf(&self) -> Option<&'a Step> {
        match self.role {
            Role::Leaf(step) => Some(step),
            _ => None,
        }
    }

    /// The decision that it makes, records or follows.
    pub(crate) fn decision(&self) -> Option<&'a DecisionId> {
        match self.role {
            Role::Leaf(step) => step.view().decision(),
            Role::Choice { decision, .. } => Some(decision),
            _ => None,
        }
    }

    /// Whether it happens without a call of its own.
    pub(crate) fn is_automatic(&self) -> bool {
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
        nodes: Vec::new(),
    };
    let loose = builder.add(&chain.start.id, "Start".into(), Role::Start, Vec::new());
    let loose = builder.sequence(&chain.body, loose)?;
    builder.add(&chain.end.id, "End".into(), Role::End, loose);
    share_events(&mut builder.nodes);
    Ok(builder.nodes)
}

/// A gateway that only one task leads to completes whenever that task does, in the same
/// transaction. An event of its own would cost 1,400 gas and say nothing new.
fn share_events(nodes: &mut [Node]) {
    let mut incoming = vec![0; nodes.len()];
    for target in nodes.iter().flat_map(|node| &node.next) {
        incoming[*target] += 1;
    }
    for position in 1..nodes.len() {
        let (before, node) = (&nodes[position - 1], &nodes[position]);
        let follows_task = before.leaf().is_some() && before.next == [position];
        if follows_task && incoming[position] == 1 && node.leaf().is_none() {
            nodes[position].announcer = node.announcer.map(|_| position - 1);
        }
    }
}

/// Flows that still lack their target, each as a node and the position among its ways on.
type Loose = Vec<(usize, usize)>;

struct Builder<'a> {
    awaited: FxHashSet<&'a NodeId>,
    nodes: Vec<Node<'a>>,
}

impl<'a> Builder<'a> {
    /// Adds a node as the target of `incoming`, and returns the flow out of it.
    fn add(&mut self, id: &'a NodeId, label: String, role: Role<'a>, incoming: Loose) -> Loose {
        let position = self.nodes.len();
        for (source, way) in incoming {
            self.connect(source, way, position);
        }
        let is_announced = matches!(role, Role::Leaf(_)) || self.awaited.contains(id);
        self.nodes.push(Node {
            id,
            label,
            role,
            next: Vec::new(),
            announcer: is_announced.then_some(position),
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
            Item::Leaf(step) => {
                let label = step.view().label().to_owned();
                Ok(self.add(step.view().id(), label, Role::Leaf(step), loose))
            }
            Item::Block(block) => self.block(block, loose),
            Item::Sub(sub) => self.sub_process(sub, loose),
        })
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
        let mut loose = self.sequence(&sub.body, loose)?;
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
        let decided = self.nodes[last].leaf().and_then(|it| it.view().decision());
        match *incoming == [(last, 0)] && decided == Some(id) {
            true => Ok(()),
            false => Err(Error::Inconsistent(at.clone())),
        }
    }
}

fn name_of(gateway: &Gateway) -> &str {
    match gateway.name.trim() {
        "" => gateway.id.as_str(),
        name => name,
    }
}
