//! Diagrams tell actors apart by name, so no two should look alike.

use rustc_hash::FxHashMap;

use super::Subject;
use crate::{ActorId, Edit, Finding};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let mut bearers = FxHashMap::<&str, &ActorId>::default();
    for actor in &subject.model.actors {
        let name = subject.actor_name(&actor.id);
        let warning = |message| Finding::warning("ambiguous-actor", &actor.id, message);
        if name.eq_ignore_ascii_case(ActorId::CHAIN) && !actor.id.is_chain() {
            let message =
                format!("The participant “{name}” looks like the blockchain, and is not.");
            findings.push(warning(message).hint("Rename it, or give its tasks to the chain."));
        } else if let Some(first) = bearers.get(name).copied().filter(|it| **it != actor.id) {
            let merge = Edit::RemoveActor {
                actor: actor.id.clone(),
                heir: first.clone(),
            };
            let finding = warning(format!("Two participants are called “{name}”."));
            findings.push(finding.also(first).fix("Merge them", merge));
        } else {
            bearers.insert(name, &actor.id);
        }
    }
}
