//! Who can stall: what comes of it if one party omits one step, and does all the rest.
//!
//! The `study` tries each omission by a `walk` over an `outline` of the PsA. The `warnings` are
//! those of its results that concern money, and a `fix` adds a deadline.

mod digests;
mod elements;
mod fix;
mod outline;
mod study;
mod walk;
mod warnings;
mod words;

use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, Finding, Global, Item, Leaf, NodeId, Process, Psa};

use super::StepName;
use study::Study;
pub use words::{Consequence, Weight};

/// How many warnings get fixes. Each fix is tried out on a copy of the model.
const MOST_FIXED: usize = 20;

/// One step that a party can omit, and what may then happen.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Stall {
    /// Who falls silent.
    pub party: ActorId,
    /// What it omits.
    pub kind: StallKind,
    /// The step of the PsA that does not happen.
    pub step: StepName,
    /// The element of the global model that this step belongs to.
    pub element: StepName,
    /// Completes "It withholds …".
    pub withheld: String,
    /// Who waits for the message or the digest's value.
    pub receiver: Option<ActorId>,
    /// Whether the case can stop for good.
    pub stops: bool,
    /// The deposits that can then stay in the contract.
    pub holds: Vec<String>,
    /// The frames that can expire because of it.
    pub expires: Vec<Expiry>,
    /// Whether the case can reach its end while the receiver still waits.
    pub leaves_waiting: bool,
}

/// What a party omits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum StallKind {
    /// A task, a wait or a first event of its own, or a transaction that records one.
    Task,
    /// Telling the chain a decision, or how far it is.
    Oracle,
    /// A hand-over, a notice or a decision for another participant.
    Message,
    /// An off-chain value for another participant.
    Data,
    /// The value behind a digest that it wrote last.
    Digest,
    /// Ending a frame whose arbiter it is.
    Frame,
}

/// A frame that a stall cuts short.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Expiry {
    /// The sub-process, or the task or loop that carries the events.
    pub frame: StepName,
    /// Each deposit that may be held then.
    pub pays: Vec<PayOut>,
    /// Whether the receiver waits before the frame, and so goes on waiting.
    pub waits_before: bool,
}

/// Where a deposit goes after an expiry.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PayOut {
    /// Its name.
    pub deposit: String,
    /// Everyone who may get it.
    pub to: Vec<ActorId>,
    /// Whether the silent party is surer to get it than if the frame is done.
    pub is_gain: bool,
}

/// A frame with a timer.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Deadline {
    /// The sub-process, or the task or loop that carries the timer.
    pub frame: StepName,
    /// The timer's event.
    pub event: NodeId,
    /// Whose clock counts.
    pub arbiter: ActorId,
    /// As people say it.
    pub time: String,
    /// The chain's tasks that can run in the expiry's transaction. If one's hook reverts, all does.
    pub hooks: Vec<StepName>,
}

/// A stall that locks money, or that pays.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StallWarning {
    /// Names the kind of warning, and never changes.
    pub code: String,
    /// Who can do it.
    pub party: ActorId,
    /// The elements of the global model that it concerns, the one to blame first.
    pub elements: Vec<NodeId>,
    /// A sentence in the model's own names.
    pub message: String,
    /// What to do about it.
    pub hint: String,
}

impl Expiry {
    /// The deposits that the silent party gains by it.
    pub fn gains(&self) -> impl Iterator<Item = &str> {
        let gains = self.pays.iter().filter(|it| it.is_gain);
        gains.map(|it| it.deposit.as_str())
    }
}

/// Whether a model can have [`stall_warnings`] at all. It spares the others their transformation.
pub fn has_stakes<L: Leaf>(model: &Process<L>) -> bool {
    let is_chain_frame =
        |item: &Item<L>| matches!(item, Item::Sub(it) if it.frame.is_some() && it.actor.is_chain());
    model.payments().next().is_some() || model.items().any(is_chain_frame)
}

/// The warnings of the report on who can stall.
pub fn stall_warnings(global: &Global, psa: &Psa) -> Vec<StallWarning> {
    of(global, psa).2
}

/// The same as findings, with their fixes.
pub fn stall_findings(global: &Global, psa: &Psa) -> Vec<Finding> {
    let study = Study::new(global, psa);
    let found = study.stalls();
    let all = warnings::of(global, &study.elements, &found).into_iter();
    let finding = |(position, (warning, lock)): (usize, (StallWarning, Option<fix::Lock>))| {
        let (first, others) = warning.elements.split_first()?;
        let mut finding = Finding::warning(&warning.code, first, warning.message);
        if let Some(lock) = lock.filter(|_| position < MOST_FIXED) {
            finding.fixes = fix::of(global, &study.elements, &lock);
        }
        Some((others.iter().fold(finding, Finding::also)).hint(warning.hint))
    };
    all.enumerate().filter_map(finding).collect()
}

pub(super) fn of(global: &Global, psa: &Psa) -> (Vec<Stall>, Vec<Deadline>, Vec<StallWarning>) {
    let study = Study::new(global, psa);
    let found = study.stalls();
    let warnings = warnings::of(global, &study.elements, &found).into_iter();
    let warnings = warnings.map(|it| it.0).collect();
    let stalls = found.into_iter().map(|it| it.stall).collect();
    (stalls, study.deadlines(), warnings)
}
