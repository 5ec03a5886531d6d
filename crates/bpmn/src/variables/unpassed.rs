//! The values that users' code needs from another party, and that no data object carries.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{Access, ActorId, DataId, Global, NodeId, Task};

use super::{Carriers, Crossing, Inputs, analyse, variable_of, watching};
use crate::wording::quote;

/// One place that misses a value, or whose value the others miss.
pub struct Unpassed {
    /// The node of the global model, or its process.
    pub element: NodeId,
    /// Whose it is.
    pub actor: ActorId,
    /// Names the element, the variable and the consequence.
    pub message: String,
}

impl Unpassed {
    fn new(element: &NodeId, actor: &ActorId, message: String) -> Self {
        Self {
            element: element.clone(),
            actor: actor.clone(),
            message,
        }
    }
}

/// All such places of a model.
pub fn unpassed(model: &Global) -> Vec<Unpassed> {
    let missed = watching::missed_changes(model).into_iter();
    let missed = missed.map(|(id, actor, message)| Unpassed::new(id, actor, message));
    of_tasks(model.clone()).into_iter().chain(missed).collect()
}

fn of_tasks(mut model: Global) -> Vec<Unpassed> {
    let known = model.id_pool();
    let carriers = Carriers::add_to(&mut model);
    let objects: FxHashMap<&str, &DataId> = model
        .data
        .iter()
        .map(|it| (variable_of(it), &it.id))
        .collect();
    let uses = model.leaves().flat_map(|task| {
        let reads = task.reads.iter().map(|it| (Access::Read, it, &task.actor));
        reads.chain(
            task.writes
                .iter()
                .map(|it| (Access::Write, it, &task.actor)),
        )
    });
    let uses: FxHashSet<(Access, &DataId, &ActorId)> = uses.collect();
    let about = |task: &Task, message: String| {
        let element = match known.contains(task.id.as_str()) {
            true => &task.id,
            false => &model.id,
        };
        Unpassed::new(element, &task.actor, message)
    };
    let warnings = |crossing: &Crossing<'_>| {
        let object = objects.get(crossing.variable.as_str());
        // Where the file does not show who sets a variable, any task of the party may be the one.
        let has = |access, task: &Task| {
            object.is_some_and(|it| uses.contains(&(access, *it, &task.actor)))
        };
        let is_written = crossing.writers.iter().all(|it| has(Access::Write, it));
        let mut told = BTreeSet::new();
        let is_foreign = |task: &Task| crossing.writers.iter().any(|it| it.actor != task.actor);
        let readers = crossing
            .readers
            .iter()
            .filter(|it| is_foreign(it) && !(is_written && has(Access::Read, it)));
        let warning = |reader: &&Task| {
            let message = format!(
                "{} uses the variable {}, and does not get the value that another party gives it. \
                 Let a data object of that name be written where it is set, and read here.",
                quote(reader.label()),
                quote(&crossing.variable),
            );
            about(reader, message)
        };
        let firsts = readers.filter(|it| told.insert(&it.actor));
        let reminding = (crossing.reminding.iter())
            .map(|task| about(task, crossing.in_reminder(&quote(task.label()))));
        firsts.map(warning).chain(reminding).collect::<Vec<_>>()
    };
    let crossings = analyse(&model, &carriers, Inputs::Asked)
        .unwrap_or_default()
        .crossings;
    crossings.iter().flat_map(warnings).collect()
}
