//! What the generated tasks ask of one participant's connector.
//!
//! An export derives the plan from the model once (`derive`) and stores it (`file`), so cases that
//! are running do not depend on the rules of a later release. `docs/plan.md` defines the file.

mod derive;
mod file;
mod frame;
mod step;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sha3::{Digest, Keccak256};
use unbraid_model::{ActorId, DecisionId, NodeId};
use unbraid_solidity::Interface;

pub use derive::{DeriveError, plans};
pub use file::ReadError;
pub use frame::{Cancel, Frame};
pub use step::{Action, Object, Shape, Signing, Slot, Step};

/// The model, as one actor's connector sees it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Plan {
    version: u32,
    /// A remark for whoever opens the file.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub comment: String,
    /// The id of the global process.
    pub process: NodeId,
    fingerprint: String,
    /// Whose plan it is.
    pub actor: ActorId,
    /// Of the actor's local model, in its engine.
    pub process_key: String,
    /// The names of the files beside the plan that the actor deploys to its engine. An export
    /// fills it in.
    pub deployment: Vec<String>,
    parties: Vec<Party>,
    start: NodeId,
    starter: ActorId,
    /// The step whose arrival starts an instance. None for the actor of the start.
    pub trigger: Option<NodeId>,
    calls: Vec<ActorId>,
    /// Ordered by id: the actor's own, and those in which a peer may turn to it.
    steps: Vec<Step>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    frames: Vec<Frame>,
    /// The contract's, unless nothing is on the chain.
    pub interface: Option<Interface>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Party {
    id: ActorId,
    name: String,
}

impl Plan {
    /// One of the actor's own steps, a peer's send to it, or a peer's fetching of digests.
    pub fn step(&self, id: &str) -> Option<&Step> {
        let position = self.steps.binary_search_by(|step| step.id.as_str().cmp(id));
        self.steps.get(position.ok()?)
    }

    /// The generated tasks of the actor's local model.
    pub fn own_steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().filter(|step| step.actor == self.actor)
    }

    /// The frames of the actor's local model that concern anybody else.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The one of those that makes this decision.
    pub fn frame(&self, decision: &DecisionId) -> Option<&Frame> {
        self.frames.iter().find(|it| it.decision == *decision)
    }

    /// The frame whose decision a step brings or sends, directly after it.
    pub fn frame_closed_by(&self, step: &NodeId) -> Option<&Frame> {
        self.frames.iter().find(|it| it.closed_by == *step)
    }

    /// The step that closes each frame around one of the actor's own steps, outermost first.
    pub fn closers<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = &'a Step> {
        (step.frames.iter()).filter_map(|it| self.step(self.frame(it)?.closed_by.as_str()))
    }

    /// Whether the [counter](Step::counter) of one of the actor's own steps is kept.
    pub fn counts(&self, step: &Step) -> bool {
        let receives = matches!(step.action, Action::Receive { .. });
        step.in_loop || receives || self.frame_closed_by(&step.id).is_some()
    }

    /// All who take part, in the contract's order.
    pub fn parties(&self) -> impl Iterator<Item = &ActorId> {
        self.parties.iter().map(|party| &party.id)
    }

    /// What users call a party or the chain.
    pub fn name<'a>(&'a self, actor: &'a ActorId) -> &'a str {
        let party = self.parties.iter().find(|party| party.id == *actor);
        party.map_or(actor.as_str(), |party| &party.name)
    }

    /// The actor of the start, who may be the chain.
    pub fn starter(&self) -> &ActorId {
        &self.starter
    }

    /// What the opening of a case and the start of its first instance are recorded under.
    pub fn start(&self) -> &NodeId {
        &self.start
    }

    /// Whether the actor sends this peer messages, or may have to fetch a digest from it.
    pub fn calls(&self, peer: &ActorId) -> bool {
        self.calls.contains(peer)
    }

    /// The variables that the actor's external tasks read.
    pub fn inputs(&self) -> Vec<String> {
        let mut names = BTreeSet::new();
        for step in self.own_steps() {
            names.extend(
                (step.in_loop || self.frame_closed_by(&step.id).is_some()).then(|| step.counter()),
            );
            match &step.action {
                Action::Send { cargo, .. } => {
                    names.extend(cargo.iter().map(|slot| slot.variable.clone()))
                }
                Action::Sign(signing) => names.extend(
                    signing
                        .arguments
                        .iter()
                        .map(|(_, slot)| slot.variable.clone()),
                ),
                _ => {}
            }
        }
        names.into_iter().collect()
    }

    /// The same for all parties. It changes with what connectors tell each other, and not with names.
    pub fn fingerprint(&self) -> String {
        self.fingerprint.clone()
    }
}

/// Keccak-256, as 64 hexadecimal digits.
fn keccak(text: &str) -> String {
    format!("{:x}", Keccak256::digest(text))
}
