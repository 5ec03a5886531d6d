//! Warns of what no participant's model can do: run code for the chain, or use a variable or catch
//! an event that nobody sends it.

use rustc_hash::FxHashMap;
use unbraid_bpmn::code::{Conditions, condition_on};
use unbraid_bpmn::variables::unpassed;
use unbraid_bpmn::wording::quote;
use unbraid_bpmn::write::markup::{BPMN, UB};
use unbraid_model::{ActorId, DecisionId, Exec, Foreign, Global, Item, NodeId, Task, ub};

use super::settings::settings;
use super::warning::describe;
use super::{ExportWarning, reach};

pub(crate) fn gaps(model: &Global) -> Vec<ExportWarning> {
    let index = Conditions::index(model);
    let mut warnings = code_on_chain(model, &index);
    warnings.extend(lost_loop_conditions(model, &index));
    warnings.extend(
        unpassed(model).into_iter().map(|it| {
            ExportWarning::new("variable-not-passed", &it.element, &it.actor, it.message)
        }),
    );
    warnings.extend(reach::of(model));
    warnings
}

fn code_on_chain(
    model: &Global,
    conditions: &FxHashMap<&DecisionId, Conditions<'_>>,
) -> Vec<ExportWarning> {
    let has_conditions = |task: &Task| {
        let open = task.decision.as_ref().filter(|it| it.table.is_none());
        open.and_then(|it| conditions.get(&it.id))
            .is_some_and(|it| !it.all().is_empty())
    };
    let mut warnings = Vec::new();
    let mut check = |id: &NodeId, actor: &ActorId, element: String, is_lost: bool| {
        if is_lost {
            let message = format!(
                "The {element} is in the contract, which runs none of its conditions, scripts, \
                 listeners or mappings."
            );
            warnings.push(ExportWarning::new("code-on-chain", id, actor, message));
        }
    };
    let (start, end) = (&model.start, &model.end);
    for (event, noun, content) in [
        (start, "start event", &model.foreign),
        (start, "start event", &start.foreign),
        (end, "end event", &end.foreign),
    ] {
        let is_lost = event.actor.is_chain() && has_code(content.as_deref());
        check(
            &event.id,
            &event.actor,
            describe(noun, &event.name),
            is_lost,
        );
    }
    for item in model.items() {
        let (noun, name, contents, is_on_chain) = match item {
            Item::Leaf(task) if task.exec == Exec::OnChain => {
                let is_lost = has_conditions(task) || has_code_beyond_form(task);
                check(
                    &task.id,
                    &task.actor,
                    describe("task", task.label()),
                    is_lost,
                );
                continue;
            }
            Item::Leaf(_) => continue,
            Item::Block(block) => {
                let contents = vec![&block.split.foreign, &block.join.foreign];
                (
                    "gateway",
                    &block.split.name,
                    contents,
                    block.split.actor.is_chain(),
                )
            }
            Item::Sub(sub) => {
                let mut contents = vec![&sub.foreign, &sub.start.foreign, &sub.end.foreign];
                contents.extend(item.events().iter().map(|it| &it.foreign));
                ("sub-process", &sub.name, contents, sub.actor.is_chain())
            }
        };
        let is_lost = is_on_chain && contents.iter().any(|it| has_code(it.as_deref()));
        check(item.id(), item.entry_actor(), describe(noun, name), is_lost);
    }
    warnings
}

fn has_code(content: Option<&Foreign>) -> bool {
    content.is_some_and(|it| {
        let mut children = it.children.iter().map(|it| it.name.local.as_str());
        settings(it).next().is_some() || children.any(|it| it.ends_with("EventDefinition"))
    })
}

/// The user task before an on-chain task's transaction takes over its form, with all that is on it.
fn has_code_beyond_form(task: &Task) -> bool {
    let Some(content) = task.foreign.as_deref() else {
        return false;
    };
    let is_for_people = |name: &str| {
        ["form", "assign", "candidate", "userTask"]
            .iter()
            .any(|it| name.starts_with(it))
    };
    let has_form = !task.actor.is_chain() && settings(content).any(|it| is_for_people(&it.local));
    (has_code(Some(content)) && !has_form)
        || condition_on(Some(content)).is_some()
        || BPMN.find(&content.children, "script").is_some()
        || UB.find(&content.extensions, ub::EVENT).is_some()
}

/// In files of release 0.1, the condition that leaves an imported loop is only documentation.
fn lost_loop_conditions(
    model: &Global,
    conditions: &FxHashMap<&DecisionId, Conditions<'_>>,
) -> Vec<ExportWarning> {
    let is_lost = |task: &&Task| {
        let mut texts = task.foreign.iter().flat_map(|it| &it.documentation);
        let had_one = texts.any(|it| {
            it.starts_with("false leaves the loop: ")
                && it.contains("if ")
                && it.contains(['$', '#', '=', '<', '>'])
                && !it.contains("by default")
        });
        had_one
            && task
                .decision
                .as_ref()
                .is_some_and(|it| it.table.is_none() && !conditions.contains_key(&it.id))
    };
    let warning = |task: &Task| {
        let message = format!(
            "The condition that leaves the loop after {} is only documentation, so the loop may \
             repeat when it should end. Import the original file again.",
            quote(task.label())
        );
        ExportWarning::new("condition-not-run", &task.id, &task.actor, message)
    };
    model.leaves().filter(is_lost).map(warning).collect()
}
