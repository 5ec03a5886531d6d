//! The rows that say how an engine runs a task, and how it comes to a decision.

use unbraid_bpmn::code::{Basis, ConditionOf, Engine, Performer};
use unbraid_model::{Condition, Exec, Global, Setting, Task, TaskKind, own_code};

use super::field::Field;
use crate::features::editor::options;
use crate::features::editor::text::Text;

const PEOPLE: [Setting; 4] = [
    Setting::Assignee,
    Setting::CandidateGroups,
    Setting::CandidateUsers,
    Setting::Form,
];

/// Those of a task that decides nothing.
pub(super) fn of_task(model: &Global, task: &Task) -> Vec<Field> {
    let party = options::actor_name(model, &task.actor);
    let is_on_chain = task.exec == Exec::OnChain;
    let say = str::to_owned;
    let (sentence, usual): (String, &[Setting]) = match (Performer::of(model, task), own_code(task))
    {
        (Performer::Person, _) if is_on_chain => (
            format!("A person at {party} confirms it, and then the contract runs it."),
            &PEOPLE,
        ),
        (Performer::Person, _) => (format!("A person at {party} does it."), &PEOPLE),
        (Performer::Program, Some(code)) => (
            format!("The engine runs {code}. In an engine that cannot, a worker takes its place."),
            &[Setting::Topic, Setting::ResultVariable],
        ),
        (Performer::Program, None) => (
            format!("A program of {party}, called a worker, does it."),
            &[Setting::Topic],
        ),
        (Performer::CalledProcess, _) => (
            say("The engine starts another process, and waits for it."),
            &[Setting::CalledProcess],
        ),
        (Performer::Event, _) => (
            say("The engine waits for a message from outside the model."),
            &[],
        ),
        (Performer::Nobody, _) if task.resets.is_some() => {
            (say("The engine does it by itself."), &[])
        }
        (Performer::Nobody, _) => (
            say(
                "It happens without anybody being asked. To have a person do it, set its type to User task.",
            ),
            &[],
        ),
        (Performer::Contract, _) => (say("The contract does it by itself."), &[]),
        (Performer::Content, _) => (say("The engine runs its steps as they were drawn."), &[]),
    };
    let mut fields = vec![Field::heading("Who does it").note(&sentence)];
    fields.extend(settings(task, usual));
    fields.extend(ConditionOf::task(model, task).iter().map(condition));
    fields
}

/// The heading of a rule task's rows, which says what decides.
pub(super) fn decider(model: &Global, task: &Task) -> Field {
    let party = options::actor_name(model, &task.actor);
    let conditions = ConditionOf::task(model, task);
    let lacking = conditions.iter().filter(|it| it.text().is_empty()).count();
    let words = |basis| match basis {
        Some(Basis::Person) => format!("a person at {party} decides"),
        Some(Basis::Conditions) => "the first condition that holds decides".to_owned(),
        Some(Basis::Table) => "the table decides".to_owned(),
        Some(Basis::EarlierDecision) => {
            "it follows from an earlier decision, and nobody is asked".to_owned()
        }
        Some(Basis::Program) => match own_code(task) {
            Some(code) => format!("the result of {code} decides"),
            None => format!("a program of {party} decides"),
        },
        Some(Basis::Nothing) | None => "the contract needs a table to decide by".to_owned(),
    };
    let [seven, eight] = Engine::ALL.map(|it| Basis::of(model, task, it));
    let mut sentence = match seven == eight {
        true => words(seven) + ".",
        false => format!(
            "On Camunda 7 {}. On Camunda 8 {}.",
            words(seven),
            words(eight)
        ),
    };
    // Each begins with a word of ours.
    sentence[..1].make_ascii_uppercase();
    if seven == Some(Basis::Person) && task.exec != Exec::OnChain && lacking > 1 {
        sentence +=
            " To let the engine decide, give all branches but one a condition, or add a table.";
    }
    Field::heading("Who decides").note(&sentence)
}

/// The conditions of a rule task. The contract evaluates none, and a table goes before them.
pub(super) fn conditions<'a>(model: &'a Global, task: &'a Task) -> Vec<ConditionOf<'a>> {
    let has_table = task.decision.iter().any(|it| it.table.is_some());
    let can_count = task.exec != Exec::OnChain && !has_table;
    let mut conditions = ConditionOf::task(model, task);
    conditions.retain(|it| can_count || !it.text().is_empty());
    conditions
}

pub(super) fn condition(condition: &ConditionOf<'_>) -> Field {
    let label = match &condition.place {
        Condition::Branch(..) => format!("Condition for “{}”", condition.branch),
        Condition::Repeat(_) => "Condition to repeat".to_owned(),
        Condition::Leave(_) => "Condition to leave the loop".to_owned(),
        Condition::After(_) => "Condition to go on".to_owned(),
    };
    let field = Field::text(Text::Condition(condition.place.clone(), label));
    match condition.doubt() {
        Some(doubt) => field.warning(&doubt),
        None => field,
    }
}

/// The settings of a rule task.
pub(super) fn of_rule_task(model: &Global, task: &Task) -> Vec<Field> {
    let bases = Engine::ALL.map(|it| Basis::of(model, task, it));
    let mut usual = Vec::new();
    if bases.contains(&Some(Basis::Person)) {
        usual.extend(PEOPLE);
    }
    let is_open = !matches!(bases[0], Some(Basis::Table | Basis::EarlierDecision));
    usual.extend((is_open && task.exec != Exec::OnChain).then_some(Setting::Topic));
    usual.extend(own_code(task).map(|_| Setting::ResultVariable));
    settings(task, &usual).collect()
}

/// The `usual` ones, and any other that the task has.
fn settings<'a>(task: &'a Task, usual: &'a [Setting]) -> impl Iterator<Item = Field> + 'a {
    let is_shown = move |it: &Setting| {
        let is_usual = usual.contains(it) && it.suits(task.kind);
        (is_usual || it.of(task).is_some()) && task.kind != TaskKind::Private
    };
    Setting::ALL
        .into_iter()
        .filter(is_shown)
        .map(move |setting| {
            let field = Field::text(Text::Setting(task.id.clone(), setting));
            let outcome = task.decision_id().map(|it| it.variable_name());
            match (setting, setting.of(task), outcome) {
                (Setting::CandidateGroups | Setting::CandidateUsers, ..) => field.half(),
                (Setting::Form, Some(_), Some(variable)) => field.note(&format!(
                    "Your own form. Unless conditions decide, it must set {variable}."
                )),
                (Setting::Form, Some(_), None) => {
                    field.note("Your own form, which you deploy. It must set what the task writes.")
                }
                (Setting::Topic, _, Some(variable)) if own_code(task).is_none() => {
                    field.note(&format!("Lets a program decide, by setting {variable}."))
                }
                _ => field,
            }
        })
}
