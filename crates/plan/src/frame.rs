//! The frames of one local model, and where each step stands among frames and loops.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use unbraid_model::{DecisionId, Item, Leaf, NodeId, Step as Node, SubProcess};
use unbraid_targets::Names;

use crate::Step;

/// A frame whose end the actor hears of, or tells others.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Frame {
    /// Names the frame in every plan.
    pub decision: DecisionId,
    /// What users call it.
    pub name: String,
    /// The step directly after it, which brings or sends the decision. Its rounds are the frame's
    /// runs.
    pub closed_by: NodeId,
    /// The ids of its boundary events, if the actor is the arbiter.
    pub events: Vec<NodeId>,
    /// What interrupts it otherwise.
    pub cancel: Option<Cancel>,
}

/// The boundary event by which a member's connector interrupts a frame.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cancel {
    /// That of its element in the local model.
    pub id: NodeId,
    /// What the engine calls its message.
    pub message: String,
}

/// What is around a step.
#[derive(Debug, Clone, Default)]
pub(crate) struct Surroundings {
    /// Outermost first.
    pub(crate) frames: Vec<DecisionId>,
    /// Whether there is a loop within the innermost frame.
    pub(crate) in_loop: bool,
}

/// Records the surroundings of each leaf.
pub(crate) fn survey<'a>(
    items: &'a [Item<Node>],
    around: &Surroundings,
    found: &mut BTreeMap<&'a NodeId, Surroundings>,
) {
    for item in items {
        let mut inside = around.clone();
        match item {
            Item::Leaf(leaf) => {
                found.insert(leaf.view().id(), inside);
                continue;
            }
            Item::Sub(sub) => match &sub.frame {
                Some(frame) => {
                    inside.frames.push(frame.decision.clone());
                    inside.in_loop = false;
                }
                None => inside.in_loop |= sub.repeat_on.is_some(),
            },
            Item::Block(_) => {}
        }
        item.sequences()
            .for_each(|inner| survey(inner, &inside, found));
    }
}

/// Those of a local model, outer ones first. A frame that concerns nobody but its arbiter is left
/// out: no step follows it, and none inside it reaches anybody.
pub(crate) fn frames_in(
    items: &[Item<Node>],
    steps: &BTreeMap<NodeId, Step>,
    names: &Names,
) -> Vec<Frame> {
    let mut frames = Vec::new();
    for (position, item) in items.iter().enumerate() {
        if let Item::Sub(sub) = item {
            let next = items.get(position + 1).and_then(|it| steps.get(it.id()));
            frames.extend(next.and_then(|next| closed(sub, next, names)));
        }
        for inner in item.sequences() {
            frames.extend(frames_in(inner, steps, names));
        }
    }
    frames
}

fn closed(sub: &SubProcess<Node>, next: &Step, names: &Names) -> Option<Frame> {
    let frame = sub.frame.as_ref()?;
    let variable = names.decision(&frame.decision)?;
    (next.outcome()?.variable == variable).then(|| Frame {
        decision: frame.decision.clone(),
        name: sub.label().to_owned(),
        closed_by: next.id.clone(),
        events: frame.events().iter().map(|it| it.id.clone()).collect(),
        cancel: frame.cancel().map(|cancel| Cancel {
            id: cancel.id.clone(),
            message: names.cancel_message(cancel),
        }),
    })
}
