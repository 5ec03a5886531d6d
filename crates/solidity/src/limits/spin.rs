//! Loops that can go round without a participant.
//!
//! All rounds of such a loop happen in one transaction. If they do not end it runs out of gas,
//! and the step before the loop can never be taken.

use rustc_hash::FxHashMap;
use unbraid_model::table::DecisionTable;
use unbraid_model::{
    BlockKind, Decision, Finding, Item, Leaf, NodeId, Outcome, Repeat, Step, SubProcess, leaves_in,
};

use crate::plan::{Plan, Planned};

pub(super) fn check(plan: &Plan) -> Vec<Finding> {
    let steps = plan.steps.iter().map(|step| (step.node.id, step)).collect();
    let subs = plan.chain.items().filter_map(|item| match item {
        Item::Sub(sub) if sub.repeat_on.is_some() => Some(sub),
        _ => None,
    });
    subs.filter_map(|sub| check_loop(sub, &steps)).collect()
}

fn check_loop(sub: &SubProcess<Step>, steps: &FxHashMap<&NodeId, &Planned>) -> Option<Finding> {
    let Some(Item::Leaf(Step::Task(closing))) = sub.body.last() else {
        return None;
    };
    let decision = closing.decision.as_ref()?;
    if !may_give(decision, true) || !needs_nobody(&sub.body, decision.repeats.as_ref()) {
        return None;
    }
    let never_changes = leaves_in(&sub.body).all(|leaf| {
        let step = steps.get(leaf.view().id());
        step.is_some_and(|step| step.node.is_automatic() && !step.hook_is_required())
    });
    let (name, rule) = (sub.label(), closing.label());
    let finding = if never_changes || !may_give(decision, false) {
        let message = format!(
            "The chain alone could spin the loop “{name}” forever: no round changes what “{rule}” decides."
        );
        Finding::error("endless-loop", &sub.id, message)
            .hint("Give the loop a step of a participant, or a task that writes what the decision depends on.")
    } else {
        let message = format!(
            "The chain alone could spin the loop “{name}” forever, unless its data or hooks make “{rule}” end it."
        );
        Finding::warning("unattended-loop", &sub.id, message)
            .hint("All rounds without a participant run in one transaction. If that runs out of gas, the case is stuck.")
    };
    Some(finding.also(&closing.id))
}

fn may_give(decision: &Decision, again: bool) -> bool {
    let wanted = Outcome::of(again);
    let gives = |table: &DecisionTable| {
        table.default == wanted || table.rows.iter().any(|row| row.outcome == wanted)
    };
    match (&decision.table, &decision.repeats) {
        (Some(table), _) => gives(table),
        (None, Some(repeat)) => !again || !repeat.when.is_empty(),
        (None, None) => true,
    }
}

/// Whether some way through has no step of a participant, and makes `repeat` come out `true`.
fn needs_nobody(items: &[Item<Step>], repeat: Option<&Repeat>) -> bool {
    items.iter().all(|item| match item {
        Item::Leaf(step) => step.view().actor().is_chain(),
        Item::Block(block) => match &block.kind {
            BlockKind::Exclusive(decision) => {
                let repeated = repeat.filter(|it| it.decision == *decision);
                block.branches.iter().any(|branch| {
                    let outcome = branch.outcome.as_ref();
                    repeated
                        .is_none_or(|it| outcome.is_some_and(|outcome| it.when.contains(outcome)))
                        && needs_nobody(&branch.items, repeat)
                })
            }
            BlockKind::Parallel => item.sequences().all(|inside| needs_nobody(inside, repeat)),
        },
        Item::Sub(sub) => needs_nobody(&sub.body, repeat),
    })
}
