//! X1: everyone who depends on an exclusive block hears its decision.

use std::collections::BTreeMap;

use unbraid_model::{ActorId, AnyStep, Block, BlockKind, Item, Rule, Sort};

use super::branches;
use super::participation::Participation;
use super::tell::Tell;
use crate::amendment::Amendment;
use crate::context::Context;
use crate::{Draft, DraftItem, Place};

type Counts<'a> = BTreeMap<&'a ActorId, usize>;

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    let mut everywhere = Participation::new(context).counts(&draft.body);
    for actor in [&draft.start.actor, &draft.end.actor] {
        *everywhere.entry(actor).or_default() += 1;
    }
    walk(&draft.body, &everywhere, context);
}

fn walk(items: &[DraftItem], everywhere: &Counts<'_>, context: &mut Context<'_>) {
    for (position, item) in items.iter().enumerate() {
        let is_drawn = |it: &DraftItem| !matches!(it, Item::Leaf(AnyStep::Communication(_)));
        if let Item::Block(block) = item
            && let Some(decider) = items[..position].iter().rposition(is_drawn)
        {
            apply(
                &items[decider],
                &items[decider + 1..position],
                block,
                everywhere,
                context,
            );
        }
        for inside in item.sequences() {
            walk(inside, everywhere, context);
        }
    }
}

/// `told` is what L1 has put after a frame: the decision, for its members.
fn apply(
    rule_task: &DraftItem,
    told: &[DraftItem],
    block: &Block<AnyStep>,
    everywhere: &Counts<'_>,
    context: &mut Context<'_>,
) {
    let decision = match &block.kind {
        BlockKind::Exclusive(decision) => decision,
        BlockKind::Parallel => return,
    };
    let dependents = dependents(block, everywhere, context);
    let question = context.names.node(rule_task.id());
    let knows = |actor: &ActorId| {
        (told.iter())
            .any(|it| matches!(it, Item::Leaf(AnyStep::Communication(it)) if it.to == *actor))
    };
    let last = told.last().unwrap_or(rule_task).id();
    for (actor, reason) in dependents.iter().filter(|(actor, _)| !knows(actor)) {
        let tell = Tell {
            rule: Rule::X1,
            from: rule_task.entry_actor(),
            to: actor,
            sort: Sort::Decision(decision.clone()),
            place: Place::After(last.clone()),
            matched: &[rule_task.id(), &block.split.id],
        };
        tell.plan(context, |decider, dependent| match rule_task {
            Item::Sub(_) => format!("{dependent} {reason}, so it must hear from {decider} whether {question} was done or cut short."),
            _ if rule_task.events().is_empty() => format!("{dependent} {reason}, so it must hear how {decider} decides {question}."),
            _ => format!("{dependent} {reason}, so it must hear from {decider} which event comes first at {question}."),
        });
    }
    branches::hand_over(block, Rule::X1, context);
    context.dependents.insert(
        block.split.id.clone(),
        dependents.into_keys().cloned().collect(),
    );
}

/// Those who must know the outcome, each with the reason.
fn dependents<'a>(
    block: &'a Block<AnyStep>,
    everywhere: &Counts<'_>,
    context: &Context<'_>,
) -> BTreeMap<&'a ActorId, &'static str> {
    let mut dependents = BTreeMap::new();
    let mut inside = Counts::new();
    for branch in &block.branches {
        for (actor, count) in Participation::new(context).counts(&branch.items) {
            if inside.insert(actor, count).is_some() {
                dependents.insert(actor, "takes part in more than one branch");
            } else if everywhere.get(actor) > Some(&count) && context.follows(Amendment::A2) {
                dependents.insert(actor, "takes part in one branch and outside the block");
            }
        }
    }
    if context.follows(Amendment::A3) {
        dependents.insert(&block.join.actor, "joins the branches");
        dependents.insert(&block.split.actor, "opens the chosen branch");
    }
    dependents
}
