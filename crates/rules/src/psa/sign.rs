//! T2: a participant triggers each of its on-chain tasks by signing a transaction.

use unbraid_model::{AnyStep, Exec, GeneratedKind, Leaf, Origin, Rule};

use super::{caused_by, insert, step};
use crate::amendment::Amendment;
use crate::context::Context;
use crate::{Draft, Place};

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    for target in draft.leaves() {
        let (id, actor) = (target.view().id(), target.view().actor());
        if target.view().exec() != Exec::OnChain || actor.is_chain() {
            continue;
        }
        let (subject, origin, returned) = match target {
            AnyStep::Task(task) => (
                context.names.node(id),
                caused_by(task, Rule::T2),
                task.decision_id(),
            ),
            AnyStep::Generated(record) => {
                let subject = match (&record.kind, &record.decision) {
                    (GeneratedKind::Start { task }, _) => {
                        format!("the start of {}", context.names.node(task))
                    }
                    (GeneratedKind::End { task }, _) => {
                        format!("the end of {}", context.names.node(task))
                    }
                    (_, Some(decision)) => format!("the record of {decision}"),
                    (_, None) => "the progress report".into(),
                };
                (
                    subject,
                    Origin {
                        rule: Rule::T2,
                        ..record.origin.clone()
                    },
                    None,
                )
            }
            AnyStep::Communication(_) => continue,
        };
        let kind = GeneratedKind::Sign { target: id.clone() };
        let mut sign = step(
            context.sign_of(id),
            format!("Sign {subject}"),
            actor,
            kind,
            origin,
        );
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
