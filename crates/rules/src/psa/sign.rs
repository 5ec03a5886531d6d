//! T2: a participant triggers each of its on-chain tasks by signing a transaction.

use unbraid_model::{AnyStep, Exec, Generated, GeneratedKind, Leaf, Origin, Rule};

use super::{caused_by, insert, step};
use crate::amendment::Amendment;
use crate::context::Context;
use crate::names::Names;
use crate::{Draft, Place};

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    for target in draft.leaves() {
        let (id, actor) = (target.view().id(), target.view().actor());
        if target.view().exec() != Exec::OnChain || actor.is_chain() {
            continue;
        }
        let names = &context.names;
        let ((name, subject), origin, returned) = match target {
            AnyStep::Task(task) => {
                let label = names.node(id);
                (
                    (format!("Sign the transaction for {label}"), label),
                    caused_by(task, Rule::T2),
                    task.decision_id(),
                )
            }
            AnyStep::Generated(record) => (
                words_for(record, names),
                Origin {
                    rule: Rule::T2,
                    ..record.origin.clone()
                },
                None,
            ),
            AnyStep::Communication(_) => continue,
        };
        let kind = GeneratedKind::Sign { target: id.clone() };
        let mut sign = step(context.sign_of(id), name, actor, kind, origin);
        // The contract has the last word on an on-chain decision, and its actor must hear it.
        sign.decision = returned
            .filter(|_| context.follows(Amendment::A10))
            .cloned();
        let why = format!(
            "A contract acts only when it is called, so {} signs a transaction for {subject}{}.",
            context.names.actor(actor),
            if sign.decision.is_some() {
                ", and gets the outcome back"
            } else {
                ""
            },
        );
        context.plan(
            Rule::T2,
            &[id],
            vec![insert(Place::Before(id.clone()), sign)],
            why,
        );
    }
}

/// The name of the task that signs a generated step, and how a sentence refers to that step.
fn words_for(record: &Generated, names: &Names<'_>) -> (String, String) {
    match (&record.kind, &record.decision) {
        (GeneratedKind::Start { task }, _) => {
            let task = names.node(task);
            (
                format!("Tell the chain that {task} starts"),
                format!("the start of {task}"),
            )
        }
        (GeneratedKind::End { task }, _) => {
            let task = names.node(task);
            (
                format!("Tell the chain that {task} is done"),
                format!("the end of {task}"),
            )
        }
        (_, Some(decision)) => {
            let outcome = names.outcome(decision);
            (format!("Tell the chain {outcome}"), outcome)
        }
        (_, None) => (
            "Report progress to the chain".into(),
            "its progress report".into(),
        ),
    }
}
