//! Frames, first events and reminders: their events, and the decision that those make.

use std::sync::Arc;

use unbraid_bpmn::wording::quote;
use unbraid_bpmn::write::markup::edit;
use unbraid_model::{
    AnyStep, Block, BlockKind, Boundary, Branch, CatchEvent, Gateway, Item, NodeId, Outcome,
    Reminder, SubProcess, Trigger, hidden, ub,
};

use super::lower::{Lowering, helper_for, leaf};
use super::timers;
use super::triggers::{Catch, forget_definition};
use super::warning::describe;

impl Lowering<'_> {
    /// Defines the events of a frame or first event. One that the engine cannot fire waits for a
    /// message instead, so that its way stays, and somebody can still take it.
    pub(super) fn events(&mut self, item: &mut Item<AnyStep>) {
        let Some(host) = item.decider().map(|it| quote(it.label)) else {
            return;
        };
        let mut earlier: Vec<Trigger> = Vec::new();
        for event in events_of(item) {
            let title = format!("event {} of {host}", quote(event.label()));
            self.report_settings(&event.id, &title, event.foreign.as_deref());
            self.platform.fit_name(&mut event.name);
            let mut catch = Catch {
                id: &event.id,
                title: &title,
                trigger: &mut event.trigger,
                content: &mut event.foreign,
            };
            let defined = self.define(&mut catch);
            if let Err(flaw) = defined.and_then(|()| is_distinct(catch.trigger, &earlier)) {
                self.stand_in(&mut catch, &flaw);
            }
            earlier.push(event.trigger.clone());
        }
    }

    fn stand_in(&mut self, event: &mut Catch<'_>, flaw: &str) {
        let message = format!(
            "The {} {flaw}. Its way is taken only if somebody sends the engine the message {}.",
            event.title,
            quote(event.id.as_str())
        );
        self.warnings.add("event-not-run", event.id, message);
        forget_definition(event.content);
        *event.trigger = Trigger::Message(String::new());
        // Every engine can wait for a message.
        _ = self.define(event);
    }

    /// The block in which each way out of a frame or first event notes its outcome. Its join takes
    /// the place of the merge. A member's frame has none, since a later step brings the decision.
    pub(super) fn ways(&mut self, item: &mut Item<AnyStep>) -> Option<Item<AnyStep>> {
        let decider = item.decider().filter(|_| !item.events().is_empty())?;
        let variable = self.catalogue.outcome_variable(decider.decision);
        let merge = item.merge()?.clone();
        let done = matches!(item, Item::Sub(_)).then(|| (decider.id, Outcome::done()));
        let events = item.events().iter().map(|it| (&it.id, it.outcome.clone()));
        let way = |(source, outcome): (&NodeId, Outcome)| {
            let id = self.ids.fresh(&format!("{source}_outcome"));
            let mut step = helper_for(id, ub::helper::OUTCOME, decider.id, decider.actor);
            step.name = format!("Note “{outcome}”");
            self.platform.fit_name(&mut step.name);
            let value = self.platform.outcome(Some(&outcome));
            step.kind = (self.platform).compute(edit(&mut step.foreign), &value, variable);
            Branch::new(Some(outcome), vec![leaf(step)])
        };
        let branches = done.into_iter().chain(events).map(way).collect();
        let block = Block {
            kind: BlockKind::Exclusive(decider.decision.clone()),
            split: Gateway::new(hidden::split_id(&merge, self.ids), decider.actor.clone()),
            branches,
            join: Gateway::new(merge, decider.actor.clone()),
        };
        lead_into_branches(item);
        Some(Item::Block(block))
    }

    /// Leaves out the reminders that the engine cannot begin.
    pub(super) fn reminders(&mut self, sub: &mut SubProcess<AnyStep>) {
        sub.reminders.retain_mut(|reminder| self.reminder(reminder));
    }

    fn reminder(&mut self, reminder: &mut Reminder<AnyStep>) -> bool {
        let (id, title) = (&reminder.id, describe("reminder", reminder.label()));
        match timers::for_engine(reminder.timer.as_ref(), self.platform) {
            Ok(timer) => reminder.timer = Some(timer),
            Err(flaw) => {
                let message = format!("The {title} {flaw}, so it is left out, with its tasks.");
                self.warnings.add("reminder-not-run", id, message);
                return false;
            }
        }
        let (start, end) = (&mut reminder.start, &mut reminder.end);
        for content in [&reminder.foreign, &start.foreign].map(Option::<Arc<_>>::as_deref) {
            self.report_settings(id, &title, content);
        }
        self.end((id, &end.name, &mut end.foreign));
        for name in [&mut reminder.name, &mut start.name, &mut end.name] {
            self.platform.fit_name(name);
        }
        true
    }
}

/// The codes of the errors that a frame catches. An empty one stands for all.
pub(super) fn caught_errors(item: &Item<AnyStep>) -> impl Iterator<Item = String> {
    item.events().iter().filter_map(|it| match &it.trigger {
        Trigger::Error(code) => Some(code.clone()),
        _ => None,
    })
}

/// Engines refuse two events in one place that wait for the same thing.
fn is_distinct(trigger: &Trigger, earlier: &[Trigger]) -> Result<(), String> {
    match trigger {
        Trigger::Message(_) | Trigger::Signal(_) | Trigger::Error(_)
            if earlier.contains(trigger) =>
        {
            let noun = trigger.noun();
            Err(format!("waits for the same {noun} as an earlier one"))
        }
        _ => Ok(()),
    }
}

fn events_of(item: &mut Item<AnyStep>) -> &mut [CatchEvent] {
    match item {
        Item::Leaf(AnyStep::Task(task)) => match &mut task.first_event {
            Some(first) => &mut first.events,
            None => &mut [],
        },
        Item::Sub(sub) => match sub.frame.as_mut().map(|it| &mut it.boundary) {
            Some(Boundary::Events(events)) => events,
            Some(Boundary::Cancel(_)) | None => &mut [],
        },
        Item::Leaf(_) | Item::Block(_) => &mut [],
    }
}

/// Without a merge, events lead straight into the branches of the block that follows.
fn lead_into_branches(item: &mut Item<AnyStep>) {
    match item {
        Item::Leaf(AnyStep::Task(task)) => {
            task.first_event.iter_mut().for_each(|it| it.merge = None)
        }
        Item::Sub(sub) => {
            if let Some(frame) = &mut sub.frame {
                (frame.merge, frame.implicit) = (None, false);
            }
        }
        Item::Leaf(_) | Item::Block(_) => {}
    }
}
