//! Branches that end the process early.
//!
//! A tree has one end. So all that would follow such a branch is nested where the process goes on,
//! and the branch bears a mark by which it is drawn as an end.

use super::shapes::Factory;
use super::visit::{Items, each_item};
use super::{EditError, Edited, Result};
use crate::marks::Mark;
use crate::{
    Block, BlockKind, Branch, DecisionId, Exec, Gateway, Global, Item, NodeId, Outcome, Repeat,
    SequenceId, Task, items_in,
};

impl Item<Task> {
    /// Whether a branch of it, or of a block in it, ends the process early.
    pub fn has_early_end(&self) -> bool {
        let ends = |block: &Block<Task>| block.branches.iter().any(Branch::ends_early);
        items_in(std::slice::from_ref(self)).any(|it| matches!(it, Item::Block(it) if ends(it)))
    }
}

impl Global {
    /// Whether any branch ends the process early.
    pub fn has_early_ends(&self) -> bool {
        self.body.iter().any(Item::has_early_end)
    }

    /// Whether [`Edit::EndBranch`](crate::Edit::EndBranch) applies to a branch, or why not.
    pub fn can_end(&self, block: &NodeId, index: usize) -> Result {
        let Some(Item::Block(own)) = self.item_of(block) else {
            return Err(EditError::missing("block", block));
        };
        (own.branches.get(index)).ok_or_else(|| EditError::missing("branch", index))?;
        let outwards = |id: &NodeId| self.slot_of(id)?.sequence.owner().cloned();
        let mut around = std::iter::successors(Some(block.clone()), outwards);
        if !around.all(|id| self.item_of(&id).is_some_and(is_exclusive)) {
            return Err(EditError::EndInside);
        }
        let mut others = own.branches.iter().enumerate().filter(|it| it.0 != index);
        match others.all(|(_, it)| it.ends_early()) {
            true => Err(EditError::NoBranchGoesOn),
            false => Ok(()),
        }
    }

    /// The items that an ending branch can go on with: those of its only sibling.
    pub fn resumptions(&self, block: &NodeId, index: usize) -> Vec<&Item<Task>> {
        let other = match self.item_of(block) {
            Some(Item::Block(it)) if it.branches.len() == 2 && index < 2 => {
                &it.branches[1 - index].items
            }
            _ => return Vec::new(),
        };
        let follows_decider = |at: usize| other[..at].last().and_then(Item::decider).is_some();
        let items = other.iter().enumerate().filter(|it| !follows_decider(it.0));
        items.map(|it| it.1).collect()
    }

    /// Unmarks the branches that something follows, as it may in a file that another tool changed.
    pub fn drop_false_ends(&mut self) {
        fn sweep(items: &mut [Item<Task>]) {
            match items.split_last_mut() {
                Some((last, earlier)) if is_exclusive(last) => {
                    unmark(earlier);
                    last.sequences_mut().for_each(|inner| sweep(inner));
                }
                _ => unmark(items),
            }
        }
        sweep(&mut self.body);
    }
}

fn is_exclusive(item: &Item<Task>) -> bool {
    matches!(item, Item::Block(block) if block.kind != BlockKind::Parallel)
}

pub(super) fn unmark(items: &mut [Item<Task>]) {
    each_item(items, &mut |item| {
        if let Item::Block(block) = item {
            for branch in &mut block.branches {
                Mark::Ends.take_from(&mut branch.foreign);
            }
        }
    });
}

/// Keeps every early end true, whatever an edit has put after or around it.
pub(super) fn settle(items: &mut Items) -> Result {
    match nest(items)? {
        None => Ok(()),
        Some(_) => Err(EditError::AfterEnd),
    }
}

/// Moves what follows an early end to where the process goes on. Returns the first block that goes
/// on in several places, and leaves what follows that.
fn nest(items: &mut Items) -> Result<Option<NodeId>> {
    let Some(position) = items.iter().position(Item::has_early_end) else {
        return Ok(None);
    };
    let (own, rest) = items.split_at_mut(position + 1);
    let (true, Item::Block(block)) = (is_exclusive(&own[position]), &mut own[position]) else {
        return Err(EditError::EndInside);
    };
    if block.branches.iter().all(Branch::ends_early) {
        Mark::Ends.take_from(&mut block.branches[0].foreign);
    }
    let mut open = (block.branches.iter().enumerate()).filter(|it| !it.1.ends_early());
    let heir = open.next().map(|it| it.0).filter(|_| open.next().is_none());
    if !rest.is_empty() {
        let Some(heir) = heir else {
            // What follows an end inside it comes first.
            let id = block.split.id.clone();
            return Ok(nest_inside(&mut items[position])?.or(Some(id)));
        };
        let rest = items.split_off(position + 1);
        if let Some(branch) = items[position].sequences_mut().nth(heir) {
            branch.extend(rest);
        }
    }
    nest_inside(&mut items[position])
}

fn nest_inside(item: &mut Item<Task>) -> Result<Option<NodeId>> {
    let mut obstacles = item.sequences_mut().map(nest);
    obstacles.find(|it| *it != Ok(None)).unwrap_or(Ok(None))
}

impl Edited {
    pub(super) fn end_branch(&mut self, block: &NodeId, index: usize) -> Result {
        self.model.can_end(block, index)?;
        let own = self.block_mut(block)?;
        Mark::Ends.put_in(&mut own.branches[index].foreign);
        let mut end = (own.split.id.clone(), index);
        while let Some(obstacle) = nest(&mut self.model.body)? {
            end = self.end_after(&obstacle, &end.0, end.1)?;
        }
        Ok(())
    }

    /// Moves an end behind the block `obstacle`, where a new block repeats the decision for it.
    /// Returns the branch that ends now.
    fn end_after(
        &mut self,
        obstacle: &NodeId,
        split: &NodeId,
        index: usize,
    ) -> Result<(NodeId, usize)> {
        let mut factory = Factory::new(&self.model);
        let block = self.block_mut(split)?;
        Mark::Ends.take_from(&mut block.branches[index].foreign);
        let BlockKind::Exclusive(decision) = block.kind.clone() else {
            return Err(EditError::EndInside);
        };
        let decider = self.model.deciders().find(|it| *it.decision == decision);
        let decider = decider.ok_or_else(|| EditError::missing("decision", &decision))?;
        let (actor, label) = (decider.actor.clone(), decider.label.to_owned());
        if obstacle != split {
            self.reset_before(obstacle, split, index, &decision, &mut factory)?;
        }
        let ending = &self.block_mut(split)?.branches[index];
        let name = format!("“{}” at “{label}”", ending.label());
        let when = Vec::from_iter(ending.outcome.clone());

        let id = format!("{decision}_ended");
        let repeated: DecisionId = factory.decisions.fresh(&id);
        let mut task = (factory.task(&crate::romanise::id_for(&id, "ended"), &name, &actor))
            .deciding(repeated.clone());
        if let Some(own) = &mut task.decision {
            own.repeats = Some(Repeat { decision, when });
        }
        let [split, join] = ["split", "join"].map(|role| {
            Gateway::derived(factory.ids.fresh(&format!("{}_{role}", task.id)), &actor)
        });
        let mut branches = [false, true].map(|it| Branch::new(Some(Outcome::of(it)), Vec::new()));
        Mark::Ends.put_in(&mut branches[1].foreign);
        let end = (split.id.clone(), 1);
        let block = Item::Block(Block {
            kind: BlockKind::Exclusive(repeated),
            split,
            branches: branches.into(),
            join,
        });
        let mut slot = self.model.slot_of(obstacle).ok_or(EditError::NoSuchFlow)?;
        slot.index += 1;
        self.put(&slot, vec![Item::Leaf(task), block])?;
        Ok(end)
    }

    /// Lets a decision be `false` on the ways through `obstacle` that do not make it.
    fn reset_before(
        &mut self,
        obstacle: &NodeId,
        split: &NodeId,
        index: usize,
        decision: &DecisionId,
        factory: &mut Factory,
    ) -> Result {
        let decider = self.model.deciders().find(|it| it.decision == decision);
        let decider = decider.filter(|it| it.exec != Exec::OnChain);
        let decider = decider.ok_or(EditError::EndBehindChain)?;
        let name = format!("Reset “{}”", decider.label);
        let reset = (factory.task("reset", &name, decider.actor)).resetting(decision.clone());
        // The user's own rule or form would go on giving `false`.
        let own_task = self.model.item_of(decider.id).and_then(Item::as_leaf);
        let is_fixed = own_task.is_some_and(|task| {
            let repeats = task.decision.iter().any(|it| it.repeats.is_some());
            let is_set = [crate::Setting::Form, crate::Setting::Topic].map(|it| it.of(task));
            repeats || crate::own_code(task).is_some() || is_set != [None; 2]
        });
        let branches = &self.block_mut(split)?.branches;
        if branches[index].outcome == Some(Outcome::of(false)) {
            if is_fixed {
                return Err(EditError::EndOnFalse);
            }
            let yes = (branches.iter()).position(|it| it.outcome == Some(Outcome::of(true)));
            self.set_outcome(split, index, &"no".into())?;
            if let Some(yes) = yes {
                self.set_outcome(split, yes, &"yes".into())?;
            }
        }
        let slot = self.model.run_of(std::slice::from_ref(obstacle))?.before();
        self.put(&slot, vec![Item::Leaf(reset)])
    }

    pub(super) fn resume_branch(
        &mut self,
        block: &NodeId,
        index: usize,
        with: Option<&NodeId>,
    ) -> Result {
        let possible = self.model.resumptions(block, index);
        if let Some(with) = with.filter(|id| possible.iter().all(|it| it.id() != *id)) {
            return Err(EditError::missing("step in the other branch", with));
        }
        let own = self.block_mut(block)?;
        let split = own.split.id.clone();
        let branch = own.branches.get_mut(index);
        let branch = branch.ok_or_else(|| EditError::missing("branch", index))?;
        if !Mark::Ends.take_from(&mut branch.foreign) {
            return Err(EditError::WrongKind);
        }
        let Some(with) = with else {
            return Ok(());
        };
        let other = self.sequence_mut(&SequenceId::Branch(split, 1 - index))?;
        let start = other.iter().position(|it| it.id() == with);
        let rest = other.split_off(start.ok_or(EditError::NoSuchFlow)?);
        let slot = self.model.run_of(std::slice::from_ref(block))?.after();
        self.put(&slot, rest)
    }
}
