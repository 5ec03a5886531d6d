//! Sample values for a party's tasks, with which `answer.sh` plays a trial case.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};
use unbraid_model::{
    ActorId, CatchEvent, DataType, DecisionId, Derived, Exec, GeneratedKind, Item, Outcome, Psa,
    Step, Task, TaskKind, Trigger,
};
use unbraid_targets::Names;

/// The script. It ends waits only in the export of a model that has any.
pub(crate) fn script(psa: &Psa) -> String {
    const BEFORE: &str = "      answer 'task?' user_task\n";
    let script = include_str!("answer.sh");
    match has_waits(psa) {
        true => script.replacen(
            BEFORE,
            &[include_str!("answer_events.sh"), BEFORE].concat(),
            1,
        ),
        false => script.to_owned(),
    }
}

/// Whether a participant has a wait or a first event.
pub(crate) fn has_waits(psa: &Psa) -> bool {
    let waits = |task: &Task| matches!(task.kind, TaskKind::Wait | TaskKind::FirstEvent);
    tasks(psa).any(|task| waits(task) && !task.actor.is_chain())
}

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
        Some(match first_event(task, &outcomes) {
            Some(event) => (event.id.to_string(), json!({})),
            None => (element.to_string(), variables(task)),
        })
    };
    let answers: Map<_, _> = psa.leaves().filter_map(answer).collect();
    let timers = own.values().filter_map(|task| {
        let (id, trigger) = match first_event(task, &outcomes) {
            Some(event) => (&event.id, &event.trigger),
            None => (&task.id, task.trigger.as_ref()?),
        };
        trigger.timer().and(Some(id))
    });
    let timers: Vec<_> = timers.collect();
    let mut file = json!({ "version": 1, "optional": is_optional, "tasks": answers });
    if !timers.is_empty() {
        file["timers"] = json!(timers);
    }
    format!("{file:#}\n")
}

/// The event that is to come first, if `task` waits for several. No script makes a condition true.
fn first_event<'a>(
    task: &'a Task,
    outcomes: &BTreeMap<&DecisionId, Vec<Outcome>>,
) -> Option<&'a CatchEvent> {
    let wanted = outcomes.get(task.decision_id()?)?;
    let events = task.first_event.as_ref()?.events.iter();
    let events = events.filter(|it| wanted.contains(&it.outcome));
    events.min_by_key(|it| matches!(it.trigger, Trigger::Condition(_)))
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
