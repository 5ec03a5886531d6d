//! Sample values for a party's tasks, with which `answer.sh` plays a trial case.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};
use unbraid_model::{
    ActorId, DataType, DecisionId, Derived, Exec, GeneratedKind, Item, Outcome, Psa, Step, Task,
};
use unbraid_targets::Names;

/// For each element of the actor's engine that may wait for somebody, the variables to set.
pub(crate) fn write(derived: &Derived, actor: &ActorId, is_optional: bool) -> String {
    let psa = &derived.psa;
    let names = Names::new(psa);
    let types: BTreeMap<_, _> = psa.data.iter().map(|it| (&it.id, it.data_type)).collect();
    let outcomes = outcomes(psa);
    let variables = |task: &Task| {
        let written = (task.writes.iter())
            .filter_map(|id| Some((names.variable(id)?.to_owned(), sample(*types.get(id)?))));
        let decided = task.decision_id().and_then(|id| {
            let value = json!({ "type": "String", "value": outcomes.get(id)?.first()? });
            Some((names.decision(id)?.to_owned(), value))
        });
        Value::Object(written.chain(decided).collect())
    };
    let own: BTreeMap<_, _> = (tasks(psa).filter(|task| task.actor == *actor))
        .map(|task| (&task.id, task))
        .collect();
    let answer = |step: &Step| {
        let (element, task) = match step {
            Step::Task(task) if task.exec != Exec::OnChain => (&task.id, &task.id),
            Step::Generated(sign) => match &sign.kind {
                GeneratedKind::Sign { target } => (names.form(&sign.id)?, target),
                _ => return None,
            },
            Step::Task(_) => return None,
        };
        let task = own.get(task).filter(|task| !is_computed(task))?;
        Some((element.to_string(), variables(task)))
    };
    let answers: Map<_, _> = psa.leaves().filter_map(answer).collect();
    let file = json!({ "version": 1, "optional": is_optional, "tasks": answers });
    format!("{file:#}\n")
}

fn tasks(psa: &Psa) -> impl Iterator<Item = &Task> {
    psa.leaves().filter_map(|step| match step {
        Step::Task(task) => Some(task),
        Step::Generated(_) => None,
    })
}

/// Whether the engine decides it by itself. An implementation of the user's may wait all the same.
fn is_computed(task: &Task) -> bool {
    let decision = task.decision.as_ref().filter(|_| task.foreign.is_none());
    decision.is_some_and(|it| it.table.is_some() || it.repeats.is_some())
}

fn sample(data_type: DataType) -> Value {
    match data_type {
        DataType::String => json!({ "type": "String", "value": "sample" }),
        DataType::Json => json!({ "type": "String", "value": "{}" }),
        DataType::Integer => json!({ "type": "Long", "value": 1 }),
        DataType::Boolean => json!({ "type": "Boolean", "value": true }),
    }
}

/// The outcomes of each decision that make no loop go round again, as far as there are any.
fn outcomes(psa: &Psa) -> BTreeMap<&DecisionId, Vec<Outcome>> {
    let mut outcomes: BTreeMap<_, _> = (psa.choices())
        .map(|choice| (choice.decision, choice.outcomes()))
        .collect();
    for item in psa.items() {
        if let Item::Sub(sub) = item
            && let Some(decision) = &sub.repeat_on
        {
            outcomes.insert(decision, vec![Outcome::of(false)]);
        }
    }
    // Backwards, since a decision can repeat one that repeats a third.
    let decisions: Vec<_> = tasks(psa).filter_map(|it| it.decision.as_ref()).collect();
    for decision in decisions.into_iter().rev() {
        let (Some(repeat), Some(wanted)) = (&decision.repeats, outcomes.get(&decision.id)) else {
            continue;
        };
        let wanted = wanted.clone();
        let fits = |it: &Outcome| wanted.contains(&Outcome::of(repeat.when.contains(it)));
        if let Some(earlier) = outcomes.get_mut(&repeat.decision)
            && earlier.iter().any(fits)
        {
            earlier.retain(fits);
        }
    }
    outcomes
}
