//! Why an edit is refused.

use crate::{MAX_DEPTH, MAX_NODES};

/// Why an edit is refused. It displays as a sentence for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The edit names an id that the model lacks, or an element of another kind than it needs.
    #[error("The model has no {kind} “{id}”.")]
    Missing {
        /// What was looked for.
        kind: &'static str,
        /// Under which id.
        id: String,
    },
    /// The slot is not in the model.
    #[error("The model has no such flow.")]
    NoSuchFlow,
    /// The slot follows a rule task.
    #[error("Nothing can come between a rule task and what it decides.")]
    AfterRuleTask,
    /// The slot lies within what is being moved.
    #[error("A block cannot move into itself.")]
    IntoItself,
    /// None of the nodes is an item.
    #[error("Select a task or a block first.")]
    NoItems,
    /// The only item is the rule task that ends a loop.
    #[error("A loop ends with its rule task. Select the loop itself, or turn its repetition off.")]
    ClosesLoop,
    /// The items lie in several sequences.
    #[error("Only items that follow each other in one sequence can be wrapped.")]
    NotOneSequence,
    /// The edit takes a block or a plain task, and got the other.
    #[error("That does not apply to this kind of element.")]
    WrongKind,
    /// The edit would remove or rename the outcome `done`.
    #[error(
        "Finished work always goes on by its way “done”. Delete the event to remove the deadline."
    )]
    DoneStays,
    /// A frame, or a sub-process with reminders, would become a loop.
    #[error("A loop has no events or reminders of its own. Put a loop inside this, or around it.")]
    NotPlain,
    /// Unwrapping would leave a reminder without its sub-process.
    #[error("A reminder needs this sub-process. Delete the reminder first.")]
    HasReminder,
    /// A rule task would write a data object.
    #[error("A rule task writes nothing but its decision.")]
    RuleTaskWrites,
    /// An outcome or decision would have no name.
    #[error("This needs at least one character.")]
    Blank,
    /// An outcome or decision would have the name of another.
    #[error("“{0}” is in use already.")]
    Taken(String),
    /// The heir is the actor itself, or the chain.
    #[error("Another participant must take over.")]
    NoHeir,
    /// Something typed is of no use to an engine. The sentence says why.
    #[error("{0}")]
    Invalid(String),
    /// An early end would lie in anything but exclusive blocks.
    #[error(
        "A branch cannot end the process from inside a loop, a sub-process or a parallel block. Put an exclusive block after that, and end one of its branches."
    )]
    EndInside,
    /// All branches of a block would end early.
    #[error("All other branches end the process already. This one leads to its end.")]
    NoBranchGoesOn,
    /// Something would follow an early end, and several branches go on.
    #[error(
        "A branch before this place ends the process. Put the step into one of the branches that go on."
    )]
    AfterEnd,
    /// An early end needs a decision of the contract to be reset.
    #[error(
        "The contract makes this decision on only some paths, so the steps after them cannot depend on it. Move those steps into the branches that need them, and try again."
    )]
    EndBehindChain,
    /// An early end needs `false` to mean that its decision was not made.
    #[error(
        "This decision is made on only some paths, and counts as “false” on the others. Give the branch another outcome, and try again."
    )]
    EndOnFalse,
    /// The model would be too deep or too large.
    #[error("A model can have {MAX_NODES} nodes, in blocks nested {MAX_DEPTH} deep.")]
    PastLimit,
}

impl EditError {
    pub(super) fn missing(kind: &'static str, id: impl ToString) -> Self {
        let id = id.to_string();
        Self::Missing { kind, id }
    }
}
