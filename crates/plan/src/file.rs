//! The plan as JSON. The file follows the serde attributes of [`Plan`], so a change to those must
//! keep the samples in `tests/plan` readable.

use serde::Deserialize;
use unbraid_model::NodeId;
use unbraid_solidity::Interface;

use crate::{Action, Frame, Plan, Step};

/// Why a file gives no plan.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// Another release wrote it.
    #[error("it is a plan of version {0}, and this Unbraid reads up to version {known}", known = Plan::VERSION)]
    Version(u32),
    /// It is something else, or cut off.
    #[error("it is not a plan: {0}")]
    Malformed(String),
    /// Its parts do not fit together.
    #[error("the plan has been altered: {0}; export it again")]
    Inconsistent(String),
}

impl Plan {
    /// The latest version of the file.
    pub const VERSION: u32 = 2;

    /// The earliest version that can hold it. A reader of the first would count no runs, and
    /// fire no timer.
    pub(crate) fn needed_version(&self) -> u32 {
        let is_timed = !self.frames.is_empty()
            || self.steps.iter().any(|step| !step.frames.is_empty())
            || self.interface.as_ref().is_some_and(Interface::has_timers);
        if is_timed { 2 } else { 1 }
    }

    /// The text of the file.
    pub fn to_json(&self) -> String {
        // Plain structs with text for keys always serialise.
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// The plan in a file.
    pub fn from_json(bytes: &[u8]) -> Result<Self, ReadError> {
        #[derive(Deserialize)]
        #[serde(expecting = "an object with a version")]
        struct Versioned {
            version: u32,
        }
        let text = unbraid_bpmn::decode(bytes)
            .map_err(|_| ReadError::Malformed("it is not text".into()))?
            .text;
        let malformed = |error: serde_json::Error| ReadError::Malformed(error.to_string());
        let Versioned { version } = serde_json::from_str(&text).map_err(malformed)?;
        if !(1..=Self::VERSION).contains(&version) {
            return Err(ReadError::Version(version));
        }
        let mut plan: Self = serde_json::from_str(&text).map_err(malformed)?;
        plan.steps.sort_by(|one, other| one.id.cmp(&other.id));
        match plan.inconsistency() {
            Some(problem) => Err(ReadError::Inconsistent(problem)),
            None => Ok(plan),
        }
    }

    fn inconsistency(&self) -> Option<String> {
        let starter = Some(&self.starter).filter(|it| !it.is_chain());
        let peers = self.steps.iter().filter_map(|step| match &step.action {
            Action::Send { to: peer, .. } | Action::Receive { from: peer, .. } => Some(peer),
            _ => None,
        });
        let mut actors = (self.steps.iter().map(|step| &step.actor))
            .chain([&self.actor])
            .chain(starter)
            .chain(&self.calls)
            .chain(peers);
        if let Some(actor) = actors.find(|actor| self.parties().all(|it| it != *actor)) {
            return Some(format!("{actor} is not among its parties"));
        }
        if let Some(pair) = self.steps.windows(2).find(|it| it[0].id == it[1].id) {
            return Some(format!("two steps have the id {}", pair[0].id));
        }
        let receives = self.steps.iter().filter_map(|step| match &step.action {
            Action::Send { to, receive, .. } if *to == self.actor => Some(receive),
            _ => None,
        });
        let is_own = |id: &str| self.step(id).is_some_and(|it| it.actor == self.actor);
        if let Some(id) = (receives.chain(&self.trigger)).find(|id| !is_own(id.as_str())) {
            return Some(format!("it lacks the step {id}"));
        }
        if let Some(name) = self.deployment.iter().find(|name| !is_file_name(name)) {
            return Some(format!("{name:?} is not the name of a file beside it"));
        }
        let interface = self.interface.as_ref();
        if let Some(other) = interface.filter(|it| it.version != it.needed_version()) {
            return Some(format!("its contract has version {}", other.version));
        }
        if let Some(misfit) = self.steps.iter().find(|step| !fits(step, interface)) {
            return Some(format!("the step {} does not fit its contract", misfit.id));
        }
        if self.version != self.needed_version() {
            return Some(format!("it is not a plan of version {}", self.version));
        }
        self.misplaced()
            .map(|id| format!("the step {id} does not fit its frames"))
    }

    /// A step whose runs could not be counted.
    pub(crate) fn misplaced(&self) -> Option<&NodeId> {
        let closer = |frame: &Frame| {
            let step = self.step(frame.closed_by.as_str());
            step.filter(|it| it.actor == self.actor && it.outcome().is_some())
        };
        if let Some(frame) = self.frames.iter().find(|frame| closer(frame).is_none()) {
            return Some(&frame.closed_by);
        }
        let is_nested = |step: &Step| {
            step.frames.iter().enumerate().all(|(depth, decision)| {
                let closer = self.frame(decision).and_then(closer);
                closer.is_some_and(|it| it.frames == step.frames[..depth])
            })
        };
        let is_placed = |step: &Step| match &step.action {
            _ if step.actor == self.actor => is_nested(step),
            Action::Send { receive, .. } => {
                (self.step(receive.as_str())).is_some_and(|it| it.frames == step.frames)
            }
            _ => true,
        };
        let misplaced = self.steps.iter().find(|step| !is_placed(step));
        misplaced.map(|step| &step.id)
    }
}

fn is_file_name(name: &str) -> bool {
    !matches!(name, "" | "." | "..") && !name.contains(['/', '\\', ':'])
}

fn fits(step: &Step, interface: Option<&Interface>) -> bool {
    let numbered = |number: &u32| {
        let steps = &interface?.steps;
        let target = steps.get(*number as usize)?;
        let decision = |frame: &u32| Some(&steps.get(*frame as usize)?.decision.as_ref()?.id);
        let frames = target.frames.iter().map(decision);
        frames.eq(step.frames.iter().map(Some)).then_some(target)
    };
    match &step.action {
        Action::Send { .. } | Action::Receive { .. } => true,
        Action::Read(_) => interface.is_some(),
        Action::Await { number, .. } | Action::Fetch { start: number, .. } => {
            numbered(number).is_some()
        }
        Action::Sign(signing) => numbered(&signing.number)
            .and_then(|target| target.call.as_ref())
            .is_some_and(|call| {
                let expected = call.arguments.iter().map(|argument| &argument.value);
                expected.eq(signing.arguments.iter().map(|(carried, _)| carried))
            }),
    }
}
