//! Which of the variables in users' own forms and code cross from one party to another.
//!
//! On one engine all tasks share the variables of their case. Once each party has an engine of its
//! own, a variable reaches another party only as a data object. The import makes those objects, and
//! an export warns of any that are missing.

mod carriers;
mod crossing;
mod graph;
mod steps;
mod unpassed;
mod watching;

use std::collections::{BTreeMap, BTreeSet};

pub use unbraid_model::variable_names::{CASE_VARIABLE, can_be_implicit, identifier, is_variable};
use unbraid_model::{DataObject, Global, Task};

pub(crate) use self::carriers::Carriers;
use self::crossing::{Access, Accesses};
pub(crate) use self::crossing::{Crossing, Inputs};
use self::graph::Graph;
pub use self::unpassed::{Unpassed, unpassed};

/// Each variable takes a few passes over the tasks.
const MOST_VARIABLES_TIMES_TASKS: usize = 20_000_000;

/// What splitting a model means for its variables.
#[derive(Default)]
pub(crate) struct Analysis<'a> {
    /// One for each variable, in the order of their names.
    pub(crate) crossings: Vec<Crossing<'a>>,
    /// The tasks whose code the file does not show, and which follow such code of another party.
    pub(crate) after_unseen_code: Vec<&'a Task>,
}

/// What engines call an object.
pub(crate) fn variable_of(object: &DataObject) -> &str {
    object.variable.as_deref().unwrap_or(object.id.as_str())
}

/// Nothing if the model is past the limit. It must have its `carriers`.
pub(crate) fn analyse<'a>(
    model: &'a Global,
    carriers: &Carriers,
    inputs: Inputs,
) -> Option<Analysis<'a>> {
    let graph = Graph::of(&model.body, steps::of(model, carriers));
    let mut variables: BTreeMap<&str, Accesses> = BTreeMap::new();
    for (node, step) in graph.steps() {
        let names: BTreeSet<&String> = (step.uses.reads.keys())
            .chain(step.uses.writes.keys())
            .collect();
        for name in names {
            let access = Access {
                read: step.uses.reads.get(name).copied(),
                write: step.uses.writes.get(name).copied(),
                ..Access::default()
            };
            variables.entry(name).or_default().insert(node, access);
        }
    }
    if variables.len().saturating_mul(graph.len()) > MOST_VARIABLES_TIMES_TASKS {
        return None;
    }
    let objects: BTreeMap<&str, &DataObject> =
        model.data.iter().map(|it| (variable_of(it), it)).collect();
    let follow = |(name, accesses): (&str, _)| {
        crossing::follow(&graph, name, accesses, objects.get(name).copied(), inputs)
    };
    Some(Analysis {
        crossings: variables.into_iter().map(follow).collect(),
        after_unseen_code: after_unseen_code(&graph),
    })
}

fn after_unseen_code<'a>(graph: &Graph<'a>) -> Vec<&'a Task> {
    let writers = graph.steps().filter(|(_, it)| it.uses.writes_unseen);
    let origins = graph.origins(writers.map(|it| it.0), |_| false);
    let readers = graph.steps().filter(|(node, step)| {
        step.uses.reads_unseen && origins[*node].has_other_than(&step.task.actor)
    });
    readers.map(|(_, step)| step.task).collect()
}
