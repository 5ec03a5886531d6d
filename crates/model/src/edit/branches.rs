//! The branches of a block, and their outcomes.

use super::visit::each_task;
use super::{EditError, Edited, Result};
use crate::text::{to_name, to_word};
use crate::{Block, BlockKind, Branch, DecisionId, NodeId, Outcome, Task};

fn branch_mut(block: &mut Block<Task>, index: usize) -> Result<&mut Branch<Task>> {
    let branch = block.branches.get_mut(index);
    branch.ok_or_else(|| EditError::missing("branch", index))
}

fn has_outcome(block: &Block<Task>, outcome: &Outcome) -> bool {
    let mut outcomes = block.branches.iter().flat_map(|branch| &branch.outcome);
    outcomes.any(|known| known == outcome)
}

impl Edited {
    pub(super) fn add_branch(&mut self, block: &NodeId) -> Result {
        if let Some(owner) = self.owner_of_ways(block) {
            return self.add_event(&owner, block);
        }
        let block = self.block_mut(block)?;
        let numbered = (block.branches.len() + 1..).map(|number| format!("option_{number}").into());
        let mut unused = numbered.filter(|outcome| !has_outcome(block, outcome));
        let outcome = match block.kind {
            BlockKind::Exclusive(_) => unused.next(),
            BlockKind::Parallel => None,
        };
        block.branches.push(Branch::new(outcome, Vec::new()));
        Ok(())
    }

    pub(super) fn remove_branch(&mut self, node: &NodeId, index: usize) -> Result {
        let block = self.block_mut(node)?;
        branch_mut(block, index)?;
        let removed = block.branches.remove(index);
        let is_last = block.branches.len() < 2;
        if let Some(owner) = self.owner_of_ways(node) {
            let events = self.events_mut(&owner)?;
            let position = events
                .iter()
                .position(|it| Some(&it.outcome) == removed.outcome.as_ref());
            events.remove(position.ok_or(EditError::DoneStays)?);
            if is_last {
                return self.dissolve_ways(&owner);
            }
        } else if is_last {
            return self.unwrap(node);
        }
        let block = self.block_mut(node)?;
        let heir = block.branches.last().and_then(|it| it.outcome.clone());
        let decision = match &block.kind {
            BlockKind::Exclusive(decision) => decision.clone(),
            BlockKind::Parallel => return Ok(()),
        };
        if let (Some(outcome), Some(heir)) = (removed.outcome, heir) {
            self.forget_outcome(&decision, &outcome);
            // Only a table's default can still name it.
            self.replace_outcome(&decision, &outcome, &heir);
        }
        Ok(())
    }

    pub(super) fn move_branch(&mut self, block: &NodeId, from: usize, to: usize) -> Result {
        let block = self.block_mut(block)?;
        branch_mut(block, from.max(to))?;
        let branch = block.branches.remove(from);
        block.branches.insert(to, branch);
        Ok(())
    }

    pub(super) fn rename_branch(&mut self, block: &NodeId, index: usize, name: &str) -> Result {
        branch_mut(self.block_mut(block)?, index)?.name = to_name(name);
        Ok(())
    }

    pub(super) fn set_outcome(&mut self, block: &NodeId, index: usize, new: &Outcome) -> Result {
        let owner = self.owner_of_ways(block);
        let block = self.block_mut(block)?;
        let decision = match &block.kind {
            BlockKind::Exclusive(decision) => decision.clone(),
            BlockKind::Parallel => return Err(EditError::WrongKind),
        };
        let new = Outcome::from(to_word(new.as_str()));
        let old = branch_mut(block, index)?.outcome.take();
        if new.as_str().is_empty() {
            return Err(EditError::Blank);
        }
        if has_outcome(block, &new) {
            return Err(EditError::Taken(new.to_string()));
        }
        branch_mut(block, index)?.outcome = Some(new.clone());
        if let Some(old) = old.filter(|old| *old != new) {
            if let Some(owner) = owner {
                self.rename_outcome_of_event(&owner, &old, &new)?;
            }
            self.replace_outcome(&decision, &old, &new);
        }
        Ok(())
    }

    fn forget_outcome(&mut self, id: &DecisionId, outcome: &Outcome) {
        each_task(&mut self.model.body, &mut |task| {
            let Some(decision) = &mut task.decision else {
                return;
            };
            if let Some(table) = decision.table.as_mut().filter(|_| decision.id == *id) {
                table.rows.retain(|row| row.outcome != *outcome);
            }
            if let Some(repeat) = decision.repeats.as_mut().filter(|it| it.decision == *id) {
                repeat.when.retain(|known| known != outcome);
            }
        });
    }

    fn replace_outcome(&mut self, id: &DecisionId, old: &Outcome, new: &Outcome) {
        let replace = |outcome: &mut Outcome| {
            if outcome == old {
                *outcome = new.clone();
            }
        };
        each_task(&mut self.model.body, &mut |task| {
            let Some(decision) = &mut task.decision else {
                return;
            };
            if let Some(table) = decision.table.as_mut().filter(|_| decision.id == *id) {
                let rows = table.rows.iter_mut().map(|row| &mut row.outcome);
                rows.chain([&mut table.default]).for_each(replace);
            }
            if let Some(repeat) = decision.repeats.as_mut().filter(|it| it.decision == *id) {
                repeat.when.iter_mut().for_each(replace);
            }
        });
    }
}
