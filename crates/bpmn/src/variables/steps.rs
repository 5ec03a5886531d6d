//! What each task does with variables.

use unbraid_model::{Exec, Global, Task, TaskKind};

use super::Carriers;
use crate::code::{Conditions, Phases, Uses};
use crate::write::marks::Mark;

pub(super) struct Step<'a> {
    pub(super) task: &'a Task,
    pub(super) uses: Uses,
    /// Whether whoever completes it can set any variable.
    pub(super) is_open: bool,
    /// Whether it stands before a frame or on the way of its event, to keep its party's values.
    pub(super) is_keeper: bool,
}

pub(super) fn of<'a>(model: &'a Global, carriers: &Carriers) -> impl Fn(&'a Task) -> Step<'a> {
    let (process, conditions) = (model.foreign.as_deref(), Conditions::index(model));
    move |task| {
        let uses = match (task.exec, carriers.uses.get(&task.id)) {
            // The contract runs none of the user's code.
            (Exec::OnChain, _) => Uses::default(),
            (_, Some(uses)) => uses.clone(),
            (_, None) => Uses::of_task(task, process, &conditions),
        };
        let waits_for_anything = task.exec != Exec::OnChain
            && matches!(task.kind, TaskKind::User | TaskKind::Receive)
            && !Mark::Passed.is_on(task)
            && !Phases::of(task.foreign.as_deref(), process).has_fields;
        let only_decides = task
            .decision_id()
            .is_some_and(|it| !conditions.contains_key(it));
        Step {
            task,
            is_open: (uses.writes_unseen || waits_for_anything || carriers.open.contains(&task.id))
                && !only_decides,
            is_keeper: carriers.keepers.contains(&task.id),
            uses,
        }
    }
}
