//! Times and triggers, the events of frames and first events, and reminders.

use std::sync::Arc;

use super::locate::unit_at;
use super::settings::drop_unsuited;
use super::shapes::{Factory, neighbour};
use super::visit::{Items, each_item};
use super::{EditError, Edited, Result};
use crate::text::{clean, to_name};
use crate::{
    ActorId, Branch, CatchEvent, DepositId, Element, Foreign, Item, NodeId, Outcome, Reminder,
    Shape, Slot, SubProcess, Task, TaskKind, Timer, Trigger,
};

/// Another tool's definition of an event describes the trigger that it had.
fn forget_definition(foreign: &mut Option<Arc<Foreign>>) {
    if let Some(content) = foreign {
        let children = &mut Arc::make_mut(content).children;
        children.retain(|it| !it.name.local.ends_with("EventDefinition"));
    }
    foreign.take_if(|it| **it == Foreign::default());
}

/// An expression does not show whether it gives a duration, a date or a cycle.
fn retyped(old: Option<&Timer>, text: &str) -> Option<Timer> {
    let text = to_name(text);
    match (Timer::typed(&text), old) {
        (Some(new), Some(Timer::Date(_))) if new.is_expression() => Some(Timer::Date(text)),
        (Some(new), Some(Timer::Cycle(_))) if new.is_expression() => Some(Timer::Cycle(text)),
        (new, _) => new,
    }
}

/// Keeps true what the global file cannot say otherwise: a split that it does not show has the
/// actor of its join, and only a task or a loop can carry events in place of a sub-process.
pub(super) fn align(items: &mut [Item<Task>]) {
    for index in 0..items.len() {
        let has_events = !items[index].events().is_empty() && unit_at(items, index).len() == 2;
        if has_events && let Item::Block(block) = &mut items[index + 1] {
            block.split.actor = block.join.actor.clone();
        }
        if let Item::Sub(sub) = &mut items[index] {
            let may_be_implicit = sub.may_be_implicit();
            sub.frame
                .iter_mut()
                .for_each(|it| it.implicit &= may_be_implicit);
        }
        items[index].sequences_mut().for_each(|inner| align(inner));
    }
}

impl Edited {
    pub(super) fn set_time(&mut self, node: &NodeId, text: &str) -> Result {
        if let Some(reminder) = self.reminder_mut(node) {
            reminder.timer = retyped(reminder.timer.as_ref(), text);
            return Ok(());
        }
        match self.trigger_mut(node)?.0 {
            Trigger::Timer(timer) => *timer = retyped(timer.as_ref(), text),
            _ => return Err(EditError::WrongKind),
        }
        Ok(())
    }

    pub(super) fn set_trigger(&mut self, node: &NodeId, trigger: &Trigger) -> Result {
        let mut new = trigger.clone();
        match &mut new {
            Trigger::Timer(_) => {}
            Trigger::Condition(text) => *text = clean(text).trim().to_owned(),
            Trigger::Message(text) | Trigger::Signal(text) | Trigger::Error(text) => {
                *text = to_name(text);
            }
        }
        let (old, foreign) = self.trigger_mut(node)?;
        if *old != new {
            forget_definition(foreign);
            *old = new;
        }
        Ok(())
    }

    pub(super) fn set_kind(&mut self, task: &NodeId, kind: TaskKind) -> Result {
        let task = self.task_mut(task)?;
        let is_fixed = |kind| matches!(kind, TaskKind::FirstEvent | TaskKind::Private);
        if task.decision.is_some() || task.resets.is_some() || is_fixed(task.kind) || is_fixed(kind)
        {
            return Err(EditError::WrongKind);
        }
        if std::mem::replace(&mut task.kind, kind) != kind {
            drop_unsuited(task);
        }
        if kind == TaskKind::Wait {
            // A task called "Wait 14 days" has said its time already.
            let said = Trigger::Timer(Timer::read(&task.name));
            task.trigger.get_or_insert(said);
        } else if task.trigger.take().is_some() {
            forget_definition(&mut task.foreign);
        }
        Ok(())
    }

    fn trigger_mut(&mut self, node: &NodeId) -> Result<(&mut Trigger, &mut Option<Arc<Foreign>>)> {
        let item = self.item_mut(node)?;
        let found = match item.events().iter().position(|it| it.id == *node) {
            Some(position) => (item.events_mut().map(|events| &mut events[position]))
                .map(|event| (&mut event.trigger, &mut event.foreign)),
            None => match item {
                Item::Leaf(task) => task.trigger.as_mut().map(|it| (it, &mut task.foreign)),
                _ => None,
            },
        };
        found.ok_or(EditError::WrongKind)
    }

    /// The reminder with this id, or with this start or end.
    pub(super) fn reminder_mut(&mut self, node: &NodeId) -> Option<&mut Reminder<Task>> {
        let Ok(Item::Sub(sub)) = self.item_mut(node) else {
            return None;
        };
        let mut reminders = sub.reminders.iter_mut();
        reminders.find(|it| [&it.id, &it.start.id, &it.end.id].contains(&node))
    }

    /// The frame or first event whose ways are the branches of this block.
    pub(super) fn owner_of_ways(&self, block: &NodeId) -> Option<NodeId> {
        let slot = self.model.slot_of(block)?;
        let items = self.model.sequence(&slot.sequence)?;
        let before = slot.index.checked_sub(1)?;
        let is_owner = !items[before].events().is_empty() && unit_at(items, before).len() == 2;
        is_owner.then(|| items[before].id().clone())
    }

    pub(super) fn events_mut(&mut self, owner: &NodeId) -> Result<&mut Vec<CatchEvent>> {
        self.item_mut(owner)?
            .events_mut()
            .ok_or(EditError::WrongKind)
    }

    /// Adds a timer, and an empty way for it.
    pub(super) fn add_event(&mut self, owner: &NodeId, block: &NodeId) -> Result {
        let mut factory = Factory::new(&self.model);
        let branches = &mut self.block_mut(block)?.branches;
        let mut outcomes = crate::IdPool::default();
        for outcome in branches.iter().filter_map(|it| it.outcome.clone()) {
            outcomes.reserve(outcome);
        }
        let event = factory.timer_event(owner, outcomes.fresh("late"));
        branches.push(Branch::new(Some(event.outcome.clone()), Vec::new()));
        self.created.push((&event.id).into());
        self.events_mut(owner).map(|events| events.push(event))
    }

    /// Deletes the events and reminders among `nodes`, and returns the other nodes.
    pub(super) fn delete_events(&mut self, nodes: &[NodeId]) -> Result<Vec<NodeId>> {
        let (mut others, mut ways) = (Vec::new(), Vec::new());
        for node in nodes {
            if let Some(id) = self.reminder_mut(node).map(|it| it.id.clone()) {
                each_item(&mut self.model.body, &mut |item| {
                    if let Item::Sub(sub) = item {
                        sub.reminders.retain(|it| it.id != id);
                    }
                });
            } else if self.way_of(node).is_some() {
                ways.push(node);
            } else {
                others.push(node.clone());
            }
        }
        // A selection of a whole frame has its events too. They go with it.
        if !others.is_empty() {
            return Ok(others);
        }
        for event in ways {
            if let Some((block, index)) = self.way_of(event) {
                self.remove_branch(&block, index)?;
            }
        }
        Ok(others)
    }

    /// The block and the branch that an event leads to.
    fn way_of(&self, event: &NodeId) -> Option<(NodeId, usize)> {
        let slot = self.model.slot_of(event)?;
        let [owner, Item::Block(block), ..] = &self.model.sequence(&slot.sequence)?[slot.index..]
        else {
            return None;
        };
        let outcome = &owner.events().iter().find(|it| it.id == *event)?.outcome;
        let index = (block.branches.iter()).position(|it| it.outcome.as_ref() == Some(outcome))?;
        Some((block.split.id.clone(), index))
    }

    /// With one way left there is nothing to decide: a frame is plain work again, and a first event
    /// is a wait.
    pub(super) fn dissolve_ways(&mut self, owner: &NodeId) -> Result {
        let Slot { sequence, index } = self.model.slot_of(owner).ok_or(EditError::NoSuchFlow)?;
        let items = self.sequence_mut(&sequence)?;
        let unit = unit_at(items, index);
        let rest = items.drain(unit).flat_map(|item| match item {
            Item::Block(block) => block.branches.into_iter().flat_map(|it| it.items).collect(),
            Item::Sub(sub) if sub.host().is_some() => sub.body,
            Item::Sub(sub) => vec![Item::Sub(SubProcess { frame: None, ..sub })],
            Item::Leaf(task) => Vec::from_iter(last_event_as_wait(task).map(Item::Leaf)),
        });
        let rest: Items = rest.collect();
        items.splice(index..index, rest);
        Ok(())
    }

    pub(super) fn add_reminder(&mut self, nodes: &[NodeId]) -> Result {
        let plain = match self.model.picked_items(nodes)?[..] {
            [Item::Sub(sub), ..] if sub.repeat_on.is_none() && nodes.len() == 1 => {
                Some(sub.id.clone())
            }
            _ => None,
        };
        let id = match plain {
            Some(id) => id,
            None => {
                // Whoever had control before the work is the one who waits for it.
                let waiting = neighbour(&self.model, &self.model.run_of(nodes)?.before());
                let id = self.wrap_and_name(nodes, Shape::SubProcess)?;
                self.set_actor(std::slice::from_ref(&id), &waiting)?;
                id
            }
        };
        let mut factory = Factory::new(&self.model);
        let Item::Sub(sub) = self.item_mut(&id)? else {
            return Err(EditError::WrongKind);
        };
        let reminder = factory.reminder(&sub.actor);
        let created = Element::from(&reminder.id);
        sub.reminders.push(reminder);
        self.created.push(created);
        Ok(())
    }

    pub(super) fn add_deadline(
        &mut self,
        nodes: &[NodeId],
        time: &str,
        refunds: &[(DepositId, ActorId)],
    ) -> Result {
        let frame = self.wrap_and_name(nodes, Shape::Frame)?;
        let event = self.events_mut(&frame)?.first().map(|it| it.id.clone());
        let event = event.ok_or(EditError::WrongKind)?;
        let (block, index) = self.way_of(&event).ok_or(EditError::NoSuchFlow)?;
        self.set_time(&event, time)?;
        self.set_actor(&[frame], &ActorId::chain())?;
        for (position, (deposit, to)) in refunds.iter().enumerate() {
            let sequence = crate::SequenceId::Branch(block.clone(), index);
            self.insert_refund(
                &Slot {
                    sequence,
                    index: position,
                },
                deposit,
                to,
            )?;
        }
        self.created = vec![(&event).into()];
        Ok(())
    }

    /// Wraps, and returns the id of the first item that this makes.
    fn wrap_and_name(&mut self, nodes: &[NodeId], shape: Shape) -> Result<NodeId> {
        let before = self.created.len();
        self.wrap(nodes, shape)?;
        match self.created.drain(before..).next() {
            Some(Element::Node(id)) => Ok(id),
            _ => Err(EditError::NoItems),
        }
    }

    pub(super) fn rename_outcome_of_event(
        &mut self,
        owner: &NodeId,
        old: &Outcome,
        new: &Outcome,
    ) -> Result {
        let event = self
            .events_mut(owner)?
            .iter_mut()
            .find(|it| it.outcome == *old);
        event.ok_or(EditError::DoneStays)?.outcome = new.clone();
        Ok(())
    }
}

fn last_event_as_wait(gateway: Task) -> Option<Task> {
    let event = gateway.first_event?.events.pop()?;
    Some(Task {
        kind: TaskKind::Wait,
        trigger: Some(event.trigger),
        foreign: event.foreign,
        ..Task::new(event.id, event.name, gateway.actor)
    })
}
