//! What a decision chooses between.

use crate::{BlockKind, DecisionId, Item, Outcome, Process};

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
