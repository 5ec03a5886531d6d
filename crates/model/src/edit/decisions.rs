//! Where a task runs, and how a rule task decides.

use super::locate::Picked;
use super::visit::{each_item, each_task};
use super::{EditError, Edited, Result};
use crate::table::DecisionTable;
use crate::text::{clean, to_word};
use crate::{Access, BlockKind, Decision, DecisionId, Exec, Item, NodeId, Repeat, Task};

/// Visits every mention of a decision.
pub(super) fn each_decision(items: &mut [Item<Task>], visit: &mut dyn FnMut(&mut DecisionId)) {
    each_item(items, &mut |item| match item {
        Item::Leaf(task) => {
            task.resets.iter_mut().for_each(&mut *visit);
            if let Some(decision) = &mut task.decision {
                visit(&mut decision.id);
                if let Some(repeat) = &mut decision.repeats {
                    visit(&mut repeat.decision);
                }
            }
        }
        Item::Block(block) => {
            if let BlockKind::Exclusive(decision) = &mut block.kind {
                visit(decision);
            }
        }
        Item::Sub(sub) => {
            let framed = sub.frame.iter_mut().map(|frame| &mut frame.decision);
            sub.repeat_on.iter_mut().chain(framed).for_each(&mut *visit);
        }
    });
}

impl Edited {
    pub(super) fn set_exec(&mut self, tasks: &[NodeId], exec: Exec) -> Result {
        let picked = Picked::new(tasks);
        let mut outcome = Err(EditError::NoItems);
        each_task(&mut self.model.body, &mut |task| {
            if picked.has(&task.id) {
                task.exec = exec;
                outcome = Ok(());
            }
        });
        outcome
    }

    pub(super) fn rename_decision(&mut self, task: &NodeId, name: &str) -> Result {
        let decider = self.model.item_of(task).and_then(Item::decider);
        let old = decider
            .ok_or_else(|| EditError::missing("rule task", task))?
            .decision
            .clone();
        let new = DecisionId::from(to_word(name));
        if new.as_str().is_empty() {
            return Err(EditError::Blank);
        }
        if new != old && self.model.deciders().any(|it| *it.decision == new) {
            return Err(EditError::Taken(new.to_string()));
        }
        each_decision(&mut self.model.body, &mut |decision| {
            if *decision == old {
                *decision = new.clone();
            }
        });
        Ok(())
    }

    pub(super) fn set_repeat(&mut self, task: &NodeId, repeat: Option<&Repeat>) -> Result {
        let decision = self.decision_mut(task)?;
        // In a file, a task that repeats its own decision stands for one that resets it.
        if repeat.is_some_and(|it| it.decision == decision.id) {
            return Err(EditError::missing("earlier decision", &decision.id));
        }
        decision.repeats = repeat.cloned();
        decision.table.take_if(|_| repeat.is_some());
        Ok(())
    }

    pub(super) fn set_table(&mut self, task: &NodeId, table: Option<&DecisionTable>) -> Result {
        for input in table.iter().flat_map(|table| &table.inputs) {
            self.set_access(task, input, Access::Read, true)?;
        }
        let decision = self.decision_mut(task)?;
        decision.repeats.take_if(|_| table.is_some());
        decision.table = table.cloned().map(Box::new);
        for row in decision.table.iter_mut().flat_map(|table| &mut table.rows) {
            row.tests.iter_mut().for_each(|test| *test = clean(test));
        }
        Ok(())
    }

    fn decision_mut(&mut self, task: &NodeId) -> Result<&mut Decision> {
        let found = self.task_mut(task)?;
        // Events decide a first event, and neither a table nor an earlier decision can.
        let decision = found
            .decision
            .as_mut()
            .filter(|_| found.first_event.is_none());
        decision.ok_or_else(|| EditError::missing("rule task", task))
    }
}
