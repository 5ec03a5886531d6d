//! The tasks of a model in the orders in which they can run.
//!
//! Parallel branches stand in a row. That changes nothing for a variable that they do not race for,
//! and [`Graph::racing`] finds those that they do. An event's way can follow any task of its frame.
//! A reminder follows the start of its sub-process, and leads nowhere.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use unbraid_model::{ActorId, BlockKind, Branch, Item, Outcome, SubProcess, Task};

use super::steps::Step;

pub(super) struct Graph<'a> {
    nodes: Vec<Node<'a>>,
    branches: Vec<ParallelBranch>,
    pub(super) interruptions: Vec<Interruption>,
    pub(super) reminders: Vec<Reminded>,
}

/// The way of one of a frame's events.
pub(super) struct Interruption {
    /// The frame's nodes, from its start on.
    pub(super) frame: Range<usize>,
    /// The way's nodes, from the event on.
    pub(super) way: Range<usize>,
}

/// A sub-process with reminders.
pub(super) struct Reminded {
    /// The nodes of its body.
    pub(super) body: Range<usize>,
    /// Those of its reminders.
    pub(super) work: Range<usize>,
}

#[derive(Default)]
struct Node<'a> {
    /// None where ways meet.
    step: Option<Step<'a>>,
    next: Vec<usize>,
    previous: Vec<usize>,
    /// The innermost parallel branch that it is in.
    branch: Option<usize>,
}

struct ParallelBranch {
    /// The first branch of its block.
    block: usize,
    outer: Option<usize>,
}

/// Whose tasks a value can come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin<'a> {
    Nobody,
    Only(&'a ActorId),
    Several,
}

impl Origin<'_> {
    pub(super) fn has_other_than(self, actor: &ActorId) -> bool {
        self != Origin::Nobody && self != Origin::Only(actor)
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nobody, known) | (known, Self::Nobody) => known,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

impl<'a> Graph<'a> {
    /// The first task, which stands for the start.
    pub(super) const START: usize = 0;

    pub(super) fn of(items: &'a [Item<Task>], step: impl Fn(&'a Task) -> Step<'a>) -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            branches: Vec::new(),
            interruptions: Vec::new(),
            reminders: Vec::new(),
        };
        graph.sequence(items, None, None, &step);
        graph
    }

    /// Returns the last node.
    fn sequence(
        &mut self,
        items: &'a [Item<Task>],
        mut last: Option<usize>,
        branch: Option<usize>,
        step: &dyn Fn(&'a Task) -> Step<'a>,
    ) -> Option<usize> {
        let mut frame = None;
        for item in items {
            let before = frame.take();
            last = match item {
                Item::Leaf(task) => Some(self.add(Some(step(task)), last, branch)),
                Item::Sub(sub) => {
                    let (body, end) = self.sub_process(sub, last, branch, step);
                    frame = sub.frame.as_ref().map(|_| body);
                    end
                }
                Item::Block(block) => match block.kind {
                    BlockKind::Exclusive(_) => {
                        let ends = block.branches.iter().map(|way| match &before {
                            Some(frame) if is_interrupted(way) => {
                                self.interruption(frame.clone(), &way.items, branch, step)
                            }
                            _ => self.sequence(&way.items, last, branch, step),
                        });
                        let ends: BTreeSet<usize> = ends.flatten().collect();
                        Some(self.add(None, ends, branch))
                    }
                    BlockKind::Parallel => {
                        let block = self.branches.len();
                        item.sequences().fold(last, |last, inner| {
                            let outer = branch;
                            self.branches.push(ParallelBranch { block, outer });
                            self.sequence(inner, last, Some(self.branches.len() - 1), step)
                        })
                    }
                },
            };
        }
        last
    }

    /// Returns the nodes of its body, and the last.
    fn sub_process(
        &mut self,
        sub: &'a SubProcess<Task>,
        last: Option<usize>,
        branch: Option<usize>,
        step: &dyn Fn(&'a Task) -> Step<'a>,
    ) -> (Range<usize>, Option<usize>) {
        let head = self.add(None, last, branch);
        let end = self.sequence(&sub.body, Some(head), branch, step);
        if let (Some(end), Some(_)) = (end, &sub.repeat_on) {
            self.connect(end, head);
        }
        let body = head..self.len();
        for reminder in &sub.reminders {
            self.sequence(&reminder.body, Some(head), branch, step);
        }
        if self.len() > body.end {
            let (body, work) = (body.clone(), body.end..self.len());
            self.reminders.push(Reminded { body, work });
        }
        (body, end)
    }

    fn interruption(
        &mut self,
        frame: Range<usize>,
        way: &'a [Item<Task>],
        branch: Option<usize>,
        step: &dyn Fn(&'a Task) -> Step<'a>,
    ) -> Option<usize> {
        let event = self.add(None, frame.clone(), branch);
        let last = self.sequence(way, Some(event), branch, step);
        let way = event..self.len();
        self.interruptions.push(Interruption { frame, way });
        last
    }

    /// The node at the beginning of an event's way that hands on the values of `actor`.
    pub(super) fn keeper(&self, interruption: &Interruption, actor: &ActorId) -> Option<usize> {
        self.keeper_among(interruption.way.clone().skip(1), actor)
    }

    /// The node just before the frame that gets `actor` the earlier values.
    pub(super) fn keeper_before(
        &self,
        interruption: &Interruption,
        actor: &ActorId,
    ) -> Option<usize> {
        self.keeper_among((0..interruption.frame.start).rev(), actor)
    }

    fn keeper_among(&self, nodes: impl Iterator<Item = usize>, actor: &ActorId) -> Option<usize> {
        let steps = nodes.map_while(|node| Some((node, self.nodes[node].step.as_ref()?)));
        let mut keepers = steps.take_while(|(_, step)| step.is_keeper);
        Some(keepers.find(|(_, step)| step.task.actor == *actor)?.0)
    }

    fn add(
        &mut self,
        step: Option<Step<'a>>,
        previous: impl IntoIterator<Item = usize>,
        branch: Option<usize>,
    ) -> usize {
        let node = self.nodes.len();
        self.nodes.push(Node {
            step,
            branch,
            ..Node::default()
        });
        previous.into_iter().for_each(|it| self.connect(it, node));
        node
    }

    fn connect(&mut self, from: usize, to: usize) {
        self.nodes[from].next.push(to);
        self.nodes[to].previous.push(from);
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = (usize, &Step<'a>)> {
        let nodes = self.nodes.iter().enumerate();
        nodes.filter_map(|(at, node)| Some((at, node.step.as_ref()?)))
    }

    pub(super) fn task(&self, node: usize) -> Option<&'a Task> {
        Some(self.nodes[node].step.as_ref()?.task)
    }

    /// For each node, whose among the `sources` can come before it with no `barrier` between.
    pub(super) fn origins(
        &self,
        sources: impl IntoIterator<Item = usize>,
        is_barrier: impl Fn(usize) -> bool,
    ) -> Vec<Origin<'a>> {
        let mut origins = vec![Origin::Nobody; self.len()];
        let of_source = |node| Some((node, Origin::Only(&self.task(node)?.actor)));
        let mut open: Vec<_> = sources.into_iter().filter_map(of_source).collect();
        while let Some((node, origin)) = open.pop() {
            for &next in &self.nodes[node].next {
                let widened = origins[next].or(origin);
                if std::mem::replace(&mut origins[next], widened) != widened && !is_barrier(next) {
                    open.push((next, widened));
                }
            }
        }
        origins
    }

    /// For each node, whether one of the `targets` can follow it with no `barrier` between.
    pub(super) fn leading_to(
        &self,
        targets: impl IntoIterator<Item = usize>,
        is_barrier: impl Fn(usize) -> bool,
    ) -> Vec<bool> {
        let mut leads = vec![false; self.len()];
        let mut open = Vec::from_iter(targets);
        while let Some(node) = open.pop() {
            for &previous in &self.nodes[node].previous {
                if !std::mem::replace(&mut leads[previous], true) && !is_barrier(previous) {
                    open.push(previous);
                }
            }
        }
        leads
    }

    /// Those of the `nodes` in a parallel block where two branches have some, and one writes.
    pub(super) fn racing(&self, nodes: &[usize], writes: impl Fn(usize) -> bool) -> Vec<usize> {
        let around = |node: usize| {
            std::iter::successors(self.nodes[node].branch, |it| self.branches[*it].outer)
        };
        let mut blocks: BTreeMap<usize, (BTreeSet<usize>, bool)> = BTreeMap::new();
        for &node in nodes {
            for branch in around(node) {
                let (branches, is_written) = blocks.entry(self.branches[branch].block).or_default();
                branches.insert(branch);
                *is_written |= writes(node);
            }
        }
        let races = |branch: usize| {
            let block = blocks.get(&self.branches[branch].block);
            block.is_some_and(|(branches, is_written)| branches.len() > 1 && *is_written)
        };
        nodes
            .iter()
            .copied()
            .filter(|it| around(*it).any(races))
            .collect()
    }
}

fn is_interrupted(way: &Branch<Task>) -> bool {
    !way.outcome.as_ref().is_some_and(Outcome::is_done)
}
