//! D1a, D1b and D2: a decision travels by way of the chain if the chain has or needs it.

use unbraid_model::{AnyStep, Communication, Item, Rule, Sort};

use super::realise::{Point, Realise};
use crate::context::Context;
use crate::{Draft, DraftItem, Place};

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    walk(&draft.body, context);
}

fn walk(items: &[DraftItem], context: &mut Context<'_>) {
    for (position, item) in items.iter().enumerate() {
        if item.decider().is_some() {
            let told: Vec<_> = items[position + 1..]
                .iter()
                .map_while(as_decision)
                .collect();
            if !told.is_empty() {
                distribute(item, &told, context);
            }
        }
        item.sequences().for_each(|inside| walk(inside, context));
    }
}

fn as_decision(item: &DraftItem) -> Option<&Communication> {
    match item {
        Item::Leaf(AnyStep::Communication(told)) if matches!(told.sort, Sort::Decision(_)) => {
            Some(told)
        }
        _ => None,
    }
}

fn distribute(rule_task: &DraftItem, all: &[&Communication], context: &mut Context<'_>) {
    let question = context.names.node(rule_task.id());
    let decider = context.names.actor(rule_task.entry_actor());
    let to_chain = all.iter().find(|told| told.to.is_chain());
    let seen = match rule_task {
        Item::Leaf(AnyStep::Task(task)) => Point::after(task, context),
        frame => frame
            .entry_actor()
            .is_chain()
            .then(|| Point::at(frame.id(), context)),
    };
    let (rule, record) = match (seen, to_chain) {
        (Some(point), _) => {
            if let Some(told) = to_chain {
                let why = format!(
                    "the chain records the outcome of {question} anyway, so nobody needs to tell it."
                );
                Realise {
                    told,
                    rule: Rule::D1a,
                }
                .by_nothing(why, context);
            }
            (Rule::D1a, Some(point))
        }
        (None, Some(told)) => {
            let why = format!(
                "{decider} decides {question} off-chain and the chain needs the outcome, so {decider} records it there in a transaction."
            );
            let place = Place::After(rule_task.id().clone());
            (
                Rule::D1b,
                Some(
                    Realise {
                        told,
                        rule: Rule::D1b,
                    }
                    .by_oracle(place, why, context),
                ),
            )
        }
        (None, None) => (Rule::D2, None),
    };
    for told in all.iter().filter(|told| !told.to.is_chain()) {
        let receiver = context.names.actor(&told.to);
        let realise = Realise { told, rule };
        match &record {
            Some(point) => {
                let why = format!(
                    "the outcome of {question} is on the chain, so {receiver} reads it there."
                );
                realise.by_waiting_for(point, why, context);
            }
            None => {
                let why = format!(
                    "the chain does not need the outcome of {question}, so {decider} sends it to {receiver} in a message."
                );
                realise.by_message(why, context);
            }
        }
    }
}
