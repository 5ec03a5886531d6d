//! What every local model needs to look up in the whole.

use rustc_hash::FxHashMap;
use unbraid_bpmn::code::Conditions;
use unbraid_model::{
    ActorId, Choice, DataId, DataObject, DecisionId, Exec, NodeId, Outcome, Psa, Task,
};

use super::names::{is_open_decision, tasks};
use super::{FormReadings, Names};

/// An index of a PsA.
pub(crate) struct Catalogue<'a> {
    pub(crate) names: Names,
    /// Whose instance gets the variables that a case is opened with.
    pub(super) starter: &'a ActorId,
    pub(super) readings: FormReadings<'a>,
    /// By their own ids, and by those of their originals.
    objects: FxHashMap<&'a DataId, &'a DataObject>,
    tasks: FxHashMap<&'a NodeId, &'a Task>,
    choices: FxHashMap<&'a DecisionId, Choice<'a>>,
    /// Of the decisions that a participant's engine makes, and no table.
    conditions: FxHashMap<&'a DecisionId, Conditions<'a>>,
}

impl<'a> Catalogue<'a> {
    pub(crate) fn of(psa: &'a Psa) -> Self {
        let copies = psa.data.iter().map(|object| (object.original(), object));
        let objects = psa.data.iter().map(|object| (&object.id, object));
        let mut conditions = Conditions::index(psa);
        let elsewhere = tasks(psa).filter(|it| it.exec == Exec::OnChain || !is_open_decision(it));
        for decision in elsewhere.filter_map(Task::decision_id) {
            conditions.remove(decision);
        }
        let names = Names::new(psa);
        Self {
            readings: FormReadings::new(psa, &names),
            names,
            starter: &psa.start.actor,
            objects: copies.chain(objects).collect(),
            tasks: tasks(psa).map(|task| (&task.id, task)).collect(),
            choices: psa.choices().map(|it| (it.decision, it)).collect(),
            conditions,
        }
    }

    /// The global model's object that `id` names, or names a copy of.
    pub(crate) fn original(&self, id: &DataId) -> Option<&'a DataObject> {
        self.objects.get(self.objects.get(id)?.original()).copied()
    }

    pub(super) fn task(&self, id: &NodeId) -> Option<&'a Task> {
        self.tasks.get(id).copied()
    }

    /// Each outcome of a decision, with its label.
    pub(super) fn options(&self, decision: &DecisionId) -> &[(Outcome, &'a str)] {
        self.choices.get(decision).map_or(&[], |it| &it.options)
    }

    pub(super) fn conditions(&self, decision: &DecisionId) -> Option<&Conditions<'a>> {
        self.conditions.get(decision)
    }

    /// For each branch of an inclusive block, the variable that says whether it runs, and its label.
    pub(super) fn ticks(&self, decision: &DecisionId) -> Vec<(String, &'a str)> {
        let Some(Conditions::Each(ways)) = self.conditions(decision) else {
            return Vec::new();
        };
        let outcome = self.outcome_variable(decision);
        let numbered = (1..).zip(ways);
        numbered
            .map(|(number, way)| (format!("{outcome}_way_{number}"), way.label))
            .collect()
    }

    /// The variable of a decision. Every decision of a checked model has one.
    pub(crate) fn outcome_variable(&self, decision: &DecisionId) -> &str {
        self.names.decision(decision).unwrap_or_default()
    }
}
