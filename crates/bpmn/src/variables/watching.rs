//! Finds the conditional events whose variables another party changes while they wait. An engine
//! sees only its own variables, and a data object reaches it only for a task that reads it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, BlockKind, DataId, Foreign, Global, Item, NodeId, Task, Trigger, leaves_in,
};

use super::variable_of;
use crate::code::Uses;
use crate::wording::quote;

/// An event, its actor, and what it misses.
type Missed<'a> = (&'a NodeId, &'a ActorId, String);

pub(super) fn missed_changes(model: &Global) -> Vec<Missed<'_>> {
    let mut pass = Pass {
        model,
        variables: (model.data.iter().map(|it| (&it.id, variable_of(it)))).collect(),
        meanwhile: Vec::new(),
        missed: Vec::new(),
    };
    pass.sequence(&model.body);
    pass.missed
}

struct Pass<'a> {
    model: &'a Global,
    variables: FxHashMap<&'a DataId, &'a str>,
    /// The work that can go on beside the current item.
    meanwhile: Vec<&'a [Item<Task>]>,
    missed: Vec<Missed<'a>>,
}

impl<'a> Pass<'a> {
    fn sequence(&mut self, items: &'a [Item<Task>]) {
        for item in items {
            let outer = self.meanwhile.len();
            let actor = item.entry_actor();
            if let Item::Leaf(task) = item
                && let Some(trigger) = &task.trigger
            {
                self.check(
                    (&task.id, task.label(), actor),
                    trigger,
                    task.foreign.as_deref(),
                );
            }
            self.meanwhile.extend(item.sequences());
            for event in item.events() {
                let content = event.foreign.as_deref();
                self.check((&event.id, event.label(), actor), &event.trigger, content);
            }
            let is_parallel = matches!(item, Item::Block(it) if it.kind == BlockKind::Parallel);
            for (position, inner) in item.sequences().enumerate() {
                self.meanwhile.truncate(outer);
                let others = item.sequences().enumerate().take_while(|_| is_parallel);
                (self.meanwhile).extend(others.filter(|it| it.0 != position).map(|it| it.1));
                self.sequence(inner);
            }
            self.meanwhile.truncate(outer);
        }
    }

    fn check(
        &mut self,
        (id, label, actor): (&'a NodeId, &str, &'a ActorId),
        trigger: &Trigger,
        content: Option<&Foreign>,
    ) {
        if !matches!(trigger, Trigger::Condition(_)) {
            return;
        }
        let tasks = self.meanwhile.iter().flat_map(|it| leaves_in(it));
        let others = tasks.filter(|it| it.actor != *actor);
        let changing: BTreeSet<String> = others.flat_map(|it| self.written_by(it)).collect();
        let watched = Uses::of_trigger(trigger, content).reads.into_keys();
        for variable in watched.filter(|it| changing.contains(it)) {
            let message = format!(
                "The condition of {} uses the variable {}, which another party changes while it \
                 waits. It does not see that change before a task of its own party reads the variable.",
                quote(label),
                quote(&variable)
            );
            self.missed.push((id, actor, message));
        }
    }

    fn written_by(&self, task: &Task) -> Vec<String> {
        let uses = Uses::of_task(task, self.model.foreign.as_deref(), &FxHashMap::default());
        let drawn = task.writes.iter().filter_map(|id| self.variables.get(id));
        let drawn = drawn.map(|it| (*it).to_owned());
        drawn.chain(uses.writes.into_keys()).collect()
    }
}
