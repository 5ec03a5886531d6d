//! T1: the chain records the start and the end of a tracked task.

use unbraid_model::{Exec, GeneratedKind, Rule};

use super::{caused_by, insert, step, tasks};
use crate::context::Context;
use crate::{Draft, Place};

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    for task in tasks(draft).filter(|task| task.exec == Exec::Tracked) {
        let (id, label) = (&task.id, context.names.node(&task.id));
        let record = |id, verb: &str, kind| {
            step(
                id,
                format!("{verb} {label}"),
                &task.actor,
                kind,
                caused_by(task, Rule::T1),
            )
        };
        let start = record(
            context.start_of(id),
            "Start",
            GeneratedKind::Start { task: id.clone() },
        );
        let mut end = record(
            context.end_of(id),
            "End",
            GeneratedKind::End { task: id.clone() },
        );
        end.decision = task.decision_id().cloned();
        let why = format!(
            "{label} is tracked: {} does it off-chain, and the chain records when it starts and ends.",
            context.names.actor(&task.actor),
        );
        let changes = vec![
            insert(Place::Before(id.clone()), start),
            insert(Place::After(id.clone()), end),
        ];
        context.plan(Rule::T1, &[id], changes, why);
    }
}
