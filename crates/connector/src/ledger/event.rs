//! What the contract announces.

use unbraid_onchain::Interface;

use crate::crypto::Salt;
use crate::store::{CaseId, Completion, Credit, Position};

/// Whole blocks that are confirmed.
pub(crate) struct Page {
    /// The last of them.
    pub(crate) position: Position,
    /// Of that block, in seconds since 1970.
    pub(crate) time: u64,
    /// Whether no later block was confirmed when the page was read.
    pub(crate) is_newest: bool,
    /// In order, and of anybody's cases.
    pub(crate) events: Vec<Event>,
}

pub(crate) struct Event {
    pub(crate) case: CaseId,
    pub(crate) block: u64,
    /// Rises within the block.
    pub(crate) index: u64,
    pub(crate) kind: EventKind,
}

pub(crate) enum EventKind {
    Opened(Salt),
    Completed(Completion),
    /// Only of the member's own credit.
    Credit(Credit),
}

impl Completion {
    /// From the position of the outcome. None if the step has no such outcome.
    pub(crate) fn decided(interface: &Interface, step: u32, position: usize) -> Option<Self> {
        let decision = interface.steps.get(step as usize)?.decision.as_ref()?;
        let outcome = Some(decision.outcomes.get(position)?.clone());
        Some(Self { step, outcome })
    }
}
