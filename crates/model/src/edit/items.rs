//! Adding, moving, removing, wrapping and unwrapping items.

use rustc_hash::FxHashSet;

use super::locate::closes;
use super::shapes::{Factory, neighbour, predecessor};
use super::visit::{Items, each_item};
use super::{EditError, Edited, Result, ends};
use crate::{ActorId, Item, NodeId, Shape, Slot, Task, leaves_in};

impl Edited {
    pub(super) fn insert(&mut self, at: &Slot, shape: Shape) -> Result {
        let actor = neighbour(&self.model, at);
        let items = Factory::new(&self.model).shape(shape, &actor, Vec::new());
        self.add(at, items)
    }

    /// Puts new items on a flow.
    pub(super) fn add(&mut self, at: &Slot, items: Items) -> Result {
        self.model.can_drop(&[], at)?;
        self.created
            .extend(items.iter().map(|item| item.id().into()));
        self.put(at, items)
    }

    pub(super) fn put(&mut self, at: &Slot, items: Items) -> Result {
        let sequence = self.sequence_mut(&at.sequence)?;
        if at.index > sequence.len() {
            return Err(EditError::NoSuchFlow);
        }
        sequence.splice(at.index..at.index, items);
        Ok(())
    }

    pub(super) fn move_items(&mut self, nodes: &[NodeId], to: &Slot) -> Result {
        self.model.can_drop(nodes, to)?;
        let units = self.model.units(nodes)?;
        let ahead = units
            .iter()
            .filter(|(run, _)| run.sequence == to.sequence && run.range.end <= to.index);
        let to = Slot {
            sequence: to.sequence.clone(),
            index: to.index - ahead.map(|(run, _)| run.range.len()).sum::<usize>(),
        };
        let moved = units.iter().flat_map(|(_, unit)| *unit).cloned().collect();
        self.remove_items(nodes)?;
        self.put(&to, moved)
    }

    pub(super) fn delete(&mut self, nodes: &[NodeId]) -> Result {
        let others = self.delete_events(nodes)?;
        match self.remove_items(&others) {
            Err(EditError::NoItems) if others.len() < nodes.len() => Ok(()),
            outcome => outcome,
        }
    }

    fn remove_items(&mut self, nodes: &[NodeId]) -> Result {
        let picked = self.model.picked_items(nodes)?;
        let doomed: FxHashSet<NodeId> = picked.iter().map(|item| item.id().clone()).collect();
        let sweep = |items: &mut Items| items.retain(|item| !doomed.contains(item.id()));
        sweep(&mut self.model.body);
        each_item(&mut self.model.body, &mut |item| {
            item.sequences_mut().for_each(sweep);
        });
        Ok(())
    }

    pub(super) fn wrap(&mut self, nodes: &[NodeId], shape: Shape) -> Result {
        if matches!(shape, Shape::Task | Shape::Wait) {
            return Err(EditError::WrongKind);
        }
        let run = self.model.run_of(nodes)?;
        let mut factory = Factory::new(&self.model);
        let beside = match shape {
            Shape::Frame if self.model.may_hold_money_at(&run) => ActorId::chain(),
            Shape::Frame => predecessor(&self.model, &run.before()),
            _ => neighbour(&self.model, &run.before()),
        };
        let sequence = self.sequence_mut(&run.sequence)?;
        if run.range.end > sequence.len() {
            return Err(EditError::NoSuchFlow);
        }
        let mut content: Items = sequence.drain(run.range.clone()).collect();
        if matches!(shape, Shape::SubProcess | Shape::Frame) {
            // Such a branch now ends the sub-process, which nothing follows.
            ends::unmark(&mut content);
        }
        let mut actors = leaves_in(&content).map(|task| &task.actor);
        let inside = actors.find(|actor| !actor.is_chain()).cloned();
        drop(actors);
        // Whoever had control before the work is the one who waits for it.
        let waits = matches!(shape, Shape::Frame | Shape::FirstEvent);
        let actor = inside.filter(|_| !waits).unwrap_or(beside);
        let items = factory.shape(shape, &actor, content);
        self.add(&run.before(), items)
    }

    pub(super) fn unwrap(&mut self, node: &NodeId) -> Result {
        let nodes = std::slice::from_ref(node);
        let picked = self.model.picked_items(nodes)?;
        let block = picked.last().filter(|item| item.as_leaf().is_none());
        let block = *block.ok_or(EditError::WrongKind)?;
        if picked.iter().any(|item| !item.reminders().is_empty()) {
            return Err(EditError::HasReminder);
        }
        let content = picked.iter().flat_map(|item| item.sequences().flatten());
        let content = content.filter(|item| !closes(Some(block), item));
        let content = content.cloned().collect();
        let at = self.model.run_of(nodes)?.before();
        self.remove_items(nodes)?;
        self.put(&at, content)
    }

    pub(super) fn set_looping(&mut self, node: &NodeId, looping: bool) -> Result {
        let mut factory = Factory::new(&self.model);
        let item = self.model.item_of(node);
        let (sequence, body) = (item.and_then(|item| item.named_sequences().next()))
            .ok_or_else(|| EditError::missing("sub-process", node))?;
        let index = body.len();
        let actor = neighbour(&self.model, &Slot { sequence, index });
        let Item::Sub(sub) = self.item_mut(node)? else {
            return Err(EditError::WrongKind);
        };
        if looping && (sub.frame.is_some() || !sub.reminders.is_empty()) {
            return Err(EditError::NotPlain);
        } else if looping && sub.repeat_on.is_none() {
            factory.close_loop(sub, &actor);
        } else if !looping && let Some(decision) = sub.repeat_on.take() {
            let decides = |task: &Task| task.decision_id() == Some(&decision);
            sub.body.pop_if(|item| item.as_leaf().is_some_and(decides));
        }
        Ok(())
    }
}
