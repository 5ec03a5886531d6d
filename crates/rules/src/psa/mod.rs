//! PiA to PsA: how each thing is told, and how tasks and data reach the chain.

mod control;
mod data_access;
mod data_transfer;
mod decisions;
mod realise;
mod sign;
mod tracked;

use unbraid_model::{ActorId, AnyStep, Generated, GeneratedKind, NodeId, Origin, Rule, Task};

use crate::{Change, Draft, Place, Planner};

pub(crate) const PLANNERS: [Planner; 11] = [
    decisions::plan,
    control::plan,
    data_transfer::plan,
    tracked::plan,
    sign::plan,
    data_access::use_local_copies,
    data_access::read_on_chain,
    data_access::write_on_chain,
    data_access::read_digests,
    data_access::write_digests,
    data_access::read_without_tracking,
];

/// A generated task without data or a decision.
fn step(
    id: NodeId,
    name: String,
    actor: &ActorId,
    kind: GeneratedKind,
    origin: Origin,
) -> Generated {
    Generated {
        id,
        name,
        actor: actor.clone(),
        kind,
        decision: None,
        reads: Vec::new(),
        writes: Vec::new(),
        origin,
    }
}

fn caused_by(task: &Task, rule: Rule) -> Origin {
    Origin {
        rule,
        cause: task.id.clone(),
        realises: None,
    }
}

fn insert(place: Place, step: Generated) -> Change {
    Change::Insert(place, Box::new(AnyStep::Generated(step)))
}

/// The tasks that the user drew.
fn tasks(draft: &Draft) -> impl Iterator<Item = &Task> {
    draft.leaves().filter_map(|step| match step {
        AnyStep::Task(task) => Some(task),
        _ => None,
    })
}
