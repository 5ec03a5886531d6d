//! The forms of waits, first events, events and reminders, and the rows of a frame.

use unbraid_model::{Global, Item, NodeId, Reminder, Task};

use super::Form;
use super::field::{Field, Look};
use super::nodes::{decision_name, deeds, owner, select};
use crate::features::editor::choice::Choice;
use crate::features::editor::command::Command;
use crate::features::editor::events::{self, Sort, Way};
use crate::features::editor::glyphs::{self, Glyph};
use crate::features::editor::picked::Picked;
use crate::features::editor::popup::Popup;
use crate::features::editor::text::Text;
use crate::features::editor::{actions, options};

pub(super) fn wait(picked: &Picked, task: &Task, mut fields: Vec<Field>) -> Form {
    fields.extend(trigger(&picked.model, &task.id));
    let note = match task.actor.is_chain() {
        true => "The contract accepts no later step until the time is over.",
        false => "",
    };
    fields.extend(owner(picked, "Actor", &task.id).map(|it| it.note(note)));
    fields.push(select("Type", options::types(picked), Popup::Type));
    Form::new("Wait", fields)
}

pub(super) fn first_event(picked: &Picked, item: &Item<Task>, mut fields: Vec<Field>) -> Form {
    fields.extend(owner(picked, "Actor", item.id()));
    fields.push(links(item).note("The first to happen picks its branch."));
    fields.extend(another_event(picked));
    fields.extend(item.decider().map(|it| decision_name(it.id, it.decision)));
    Form::new("First event", fields)
}

pub(super) fn event(picked: &Picked, way: &Way<'_>, mut fields: Vec<Field>) -> Form {
    let node = &way.event.id;
    fields.extend(trigger(&picked.model, node));
    fields.extend(match way.is_on_frame() {
        true => arbiter(picked, way.owner),
        false => owner(picked, "Actor", node),
    });
    let outcome = Text::Outcome(way.block.split.id.clone(), way.position);
    fields.push(Field::new("Outcome", Look::default(), Vec::new()).with_text(outcome));
    fields.extend(
        way.owner
            .decider()
            .map(|it| decision_name(it.id, it.decision)),
    );
    fields.extend(another_event(picked));
    let title = match (way.is_on_frame(), Sort::of(&way.event.trigger)) {
        (true, Sort::Time) => "Deadline",
        (true, _) => "Boundary event",
        (false, _) => "Event",
    };
    Form::new(title, fields)
}

pub(super) fn reminder(picked: &Picked, reminder: &Reminder<Task>, mut fields: Vec<Field>) -> Form {
    if picked.node() == Some(&reminder.end.id) {
        return Form::new("End of a reminder", fields);
    }
    let time = Field::text(Text::Awaited(reminder.start.id.clone(), Sort::Time));
    fields.push(time.note(
        "Such as “every 3 days” or “every week, 4 times”, while the sub-process lasts. “2 days” reminds once.",
    ));
    fields.extend(deeds(picked, &[&actions::DELETE]));
    Form::new("Reminder", fields)
}

pub(super) fn arbiter(picked: &Picked, frame: &Item<Task>) -> Option<Field> {
    let note = match frame.entry_actor().is_chain() {
        true => "The contract keeps the time, so nobody has to be trusted.",
        false => "Says whether the work was done in time, and the others take its word.",
    };
    Some(owner(picked, "Arbiter", frame.id())?.note(note))
}

/// The events and reminders of a task, loop or sub-process, and the buttons that add more.
pub(super) fn of_work(picked: &Picked, item: &Item<Task>) -> impl Iterator<Item = Field> {
    let reminder = |it: &Reminder<Task>| {
        let time = it.timer.as_ref().map(|it| it.words());
        let label = time.filter(|_| it.name.is_empty());
        let select = Command::Select(vec![(&it.id).into()]);
        Choice::new(label.as_deref().unwrap_or(it.label()), select).icon(glyphs::REMINDER)
    };
    let reminders = item.reminders().iter().map(reminder).collect();
    let fields = [
        events::frame_on(&picked.model, item.id()).map(links),
        Field::new("Reminders", Look::Links, reminders).if_any(),
        deeds(picked, &[&actions::DEADLINE, &actions::REMINDER]),
    ];
    fields.into_iter().flatten()
}

fn links(owner: &Item<Task>) -> Field {
    let choices = owner.events().iter().map(|event| {
        let label = match event.trigger.words().as_str() {
            "" => event.label().to_owned(),
            words => format!("{}: {words}", event.label()),
        };
        Choice::new(&label, Command::Select(vec![(&event.id).into()]))
            .glyph(Glyph::Sign((&event.trigger).into()))
    });
    Field::new("Events", Look::Links, choices.collect())
}

fn another_event(picked: &Picked) -> Option<Field> {
    let choice = actions::ADD_BRANCH.offered(picked)?;
    let choice = choice.labelled("Add another event");
    Some(Field::new("", Look::Buttons, vec![choice]))
}

fn trigger(model: &Global, node: &NodeId) -> Vec<Field> {
    let Some(text @ Text::Awaited(_, sort)) = &events::awaited(model, node) else {
        return Vec::new();
    };
    let on_chain = (model.item_of(node)).is_some_and(|it| it.entry_actor().is_chain());
    let note = match sort {
        Sort::Time if on_chain => "Such as 14 days or 36 hours. The chain knows no months.",
        Sort::Time => "A duration such as 14 days, or a date such as 2030-01-31 12:00+01:00.",
        Sort::Message => "A message from outside the model, such as a bank's.",
        Sort::Signal => "A signal that is broadcast in the actor's engine.",
        Sort::Condition => "An expression for the actor's engine, such as ${stock > 0}.",
        Sort::Error => "Thrown by one of the arbiter's own tasks. Leave it empty for any error.",
    };
    let sorts = Some(events::triggers(model, node)).filter(|it| it.len() > 1);
    let sorts = sorts.map(|it| Field::new("Waits for", Look::Toggles, it));
    let text = Field::text(text.clone()).note(note);
    sorts.into_iter().chain([text]).collect()
}
