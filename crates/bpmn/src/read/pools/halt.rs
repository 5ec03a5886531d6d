//! Why a play of the pools gives no model.

use super::budget::Spent;
use crate::read::xml::Element;

pub(super) enum Halt<'d> {
    /// After this run, the tokens at these nodes can never get to an end.
    Stuck {
        run: Vec<Passed<'d>>,
        waiting: Vec<usize>,
    },
    /// After this run, two tokens are at one node.
    Collision {
        run: Vec<Passed<'d>>,
        node: usize,
    },
    Race(Race),
    /// No run does this task.
    Unreached(usize),
    /// Ever more copies of this message can wait.
    PileUp(usize),
    /// This guard's window can be no frame. Playing again without it may work.
    NoWindow(usize),
    TooLarge,
}

#[derive(Clone, Copy)]
pub(super) enum Race {
    /// Either of two messages can reach a pick first.
    Messages { pick: usize, messages: [usize; 2] },
    /// A pick has a way that is taken only if its message overtakes another.
    Choice(usize),
    /// Each of two nodes waits for a message that the other sends if it gives up first.
    Waits([usize; 2]),
    /// A guard's events can interrupt an exchange of messages at any point.
    Interruption(usize),
    /// An end can cut short what happens beside it.
    Termination(usize),
}

/// A piece of a run.
#[derive(Clone, Copy)]
pub(super) enum Passed<'d> {
    Node(usize),
    Flow(Element<'d>),
    /// A message is sent.
    Mail(usize),
}

impl From<Spent> for Halt<'_> {
    fn from(_: Spent) -> Self {
        Self::TooLarge
    }
}

impl From<Race> for Halt<'_> {
    fn from(race: Race) -> Self {
        Self::Race(race)
    }
}
