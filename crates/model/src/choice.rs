//! Who makes a decision, and what it chooses between.

use crate::{
    ActorId, BlockKind, Boundary, CatchEvent, DecisionId, Exec, Item, Leaf, LeafRef, NodeId,
    Outcome, Process, Task,
};

/// A rule task, a first event or a frame, as the maker of its decision.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decider<'a> {
    /// The decision.
    pub decision: &'a DecisionId,
    /// The task or the sub-process.
    pub id: &'a NodeId,
    /// What users call that.
    pub label: &'a str,
    /// Who decides.
    pub actor: &'a ActorId,
    /// Where. A frame is on-chain if the chain is its arbiter.
    pub exec: Exec,
}

/// A decision and its outcomes, as the block or loop that follows it has them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Choice<'a> {
    /// The decision.
    pub decision: &'a DecisionId,
    /// Each outcome with its label: in the order of the branches, or `true` and then `false`.
    pub options: Vec<(Outcome, &'a str)>,
}

impl Choice<'_> {
    /// The outcomes without their labels.
    pub fn outcomes(&self) -> Vec<Outcome> {
        self.options.iter().map(|(it, _)| it.clone()).collect()
    }
}

impl<L> Item<L> {
    /// The choice that steers an exclusive block or a loop.
    pub fn choice(&self) -> Option<Choice<'_>> {
        match self {
            Self::Leaf(_) => None,
            Self::Block(block) => match &block.kind {
                BlockKind::Parallel => None,
                BlockKind::Exclusive(decision) => Some(Choice {
                    decision,
                    options: (block.branches.iter())
                        .filter_map(|branch| Some((branch.outcome.clone()?, branch.label())))
                        .collect(),
                }),
            },
            Self::Sub(sub) => Some(Choice {
                decision: sub.repeat_on.as_ref()?,
                options: vec![(Outcome::of(true), "true"), (Outcome::of(false), "false")],
            }),
        }
    }
}

impl<L> Process<L> {
    /// The choice of every exclusive block and loop.
    pub fn choices(&self) -> impl Iterator<Item = Choice<'_>> {
        self.items().filter_map(Item::choice)
    }
}

impl<L: Leaf> Item<L> {
    /// Set if it is a rule task, a first event or a frame.
    pub fn decider(&self) -> Option<Decider<'_>> {
        let (decision, label, exec) = match self {
            Self::Leaf(_) => {
                let task = self.as_task()?;
                (task.decision_id()?, task.label(), task.exec)
            }
            Self::Sub(sub) => {
                let exec = if sub.actor.is_chain() {
                    Exec::OnChain
                } else {
                    Exec::OffChain
                };
                (&sub.frame.as_ref()?.decision, sub.label(), exec)
            }
            Self::Block(_) => return None,
        };
        Some(Decider {
            decision,
            id: self.id(),
            label,
            actor: self.entry_actor(),
            exec,
        })
    }

    /// The events of a first event, or a frame's own. Their outcomes are those of its decision.
    pub fn events(&self) -> &[CatchEvent] {
        match self {
            Self::Sub(sub) => sub.frame.as_ref().map_or(&[], |frame| frame.events()),
            _ => (self.as_task().and_then(|task| task.first_event.as_ref()))
                .map_or(&[], |first| &first.events),
        }
    }

    /// In a derived model, the gateway in which the events of a frame or first event meet.
    pub fn merge(&self) -> Option<&NodeId> {
        match self {
            Self::Sub(sub) => sub.frame.as_ref()?.merge.as_ref(),
            _ => self.as_task()?.first_event.as_ref()?.merge.as_ref(),
        }
    }

    fn as_task(&self) -> Option<&Task> {
        match self.as_leaf()?.view() {
            LeafRef::Task(task) => Some(task),
            LeafRef::Communication(_) | LeafRef::Generated(_) => None,
        }
    }
}

impl Item<Task> {
    /// The [events](Self::events), to change them.
    pub fn events_mut(&mut self) -> Option<&mut Vec<CatchEvent>> {
        match self {
            Self::Leaf(task) => Some(&mut task.first_event.as_mut()?.events),
            Self::Sub(sub) => match &mut sub.frame.as_mut()?.boundary {
                Boundary::Events(events) => Some(events),
                Boundary::Cancel(_) => None,
            },
            Self::Block(_) => None,
        }
    }
}

impl<L: Leaf> Process<L> {
    /// Every rule task, first event and frame.
    pub fn deciders(&self) -> impl Iterator<Item = Decider<'_>> {
        self.items().filter_map(Item::decider)
    }
}
