//! All the code that runs with one task.

use rustc_hash::FxHashMap;
use unbraid_model::{DecisionId, Foreign, Task, XmlElement};

use super::{Code, Conditions, Phases, Uses, condition_on};
use crate::write::marks::Mark;

impl Uses {
    /// Of the task's own content, of the flow out of it, and of the conditions that it evaluates.
    pub(crate) fn of_task(
        task: &Task,
        process: Option<&Foreign>,
        conditions: &FxHashMap<&DecisionId, Conditions<'_>>,
    ) -> Self {
        let content = task.foreign.as_deref();
        let mut phases = Phases::of(content, process);
        if Mark::Evaluated.is_on(task) {
            let texts = content.into_iter().flat_map(|it| &it.documentation);
            for text in texts.chain([&task.name]) {
                phases.on_start.then(Self::of_template(text));
            }
        }
        if let Some(trigger) = &task.trigger {
            phases.on_start.then(Self::of_trigger(trigger, content));
        }
        if let Some(condition) = condition_on(content) {
            phases.work.then(Self::of_condition(condition));
        }
        let mut uses = phases.whole();
        let decided = task.decision.as_ref().filter(|it| it.table.is_none());
        let decided = decided.and_then(|it| conditions.get(&it.id));
        let decided = decided.map(Conditions::all).unwrap_or_default();
        decided
            .into_iter()
            .for_each(|it| uses.then(Self::of_condition(it)));
        uses
    }

    fn of_condition(condition: &XmlElement) -> Self {
        let mut uses = Self::of(Code::of_condition(condition));
        // Not every condition is evaluated, and none is meant to set anything.
        (uses.writes, uses.writes_unseen) = Default::default();
        uses
    }
}
