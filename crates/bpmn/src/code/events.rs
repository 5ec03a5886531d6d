//! The code of events: times, names and conditions that an engine works out, and their listeners.

use unbraid_model::{
    CatchEvent, Foreign, Item, Leaf, Reminder, Timer, Trigger, XmlElement, XmlNode,
};

use super::{Code, Phases, Uses, is_camunda7};
use crate::write::markup::{BPMN, PLAIN, child_elements};

/// The `condition` in an event's own definition, which may name a script language.
pub fn own_condition(event: Option<&Foreign>) -> Option<&XmlElement> {
    let definition = BPMN.find(&event?.children, "conditionalEventDefinition")?;
    child_elements(definition).find(|it| BPMN.names(&it.name, "condition"))
}

impl<'a> Code<'a> {
    /// The condition of an event with this `text` and content.
    pub fn of_event(text: &'a str, event: Option<&'a Foreign>) -> Self {
        match own_condition(event).map(Self::of_condition) {
            Some(script @ Self::Script { .. }) => script,
            _ => Self::of_text(text),
        }
    }
}

impl Uses {
    /// Of what an event with this content waits for.
    pub(crate) fn of_trigger(trigger: &Trigger, event: Option<&Foreign>) -> Self {
        match trigger {
            Trigger::Timer(timer) => Self::of_timer(timer.as_ref()),
            Trigger::Message(name) | Trigger::Signal(name) => Self::of(Code::of_text(name)),
            Trigger::Condition(text) => {
                let mut uses = Self::of(Code::of_event(text, event));
                (uses.writes, uses.writes_unseen) = Default::default();
                uses
            }
            Trigger::Error(_) => Self::default(),
        }
    }

    fn of_timer(timer: Option<&Timer>) -> Self {
        let timer = timer.filter(|it| it.is_expression());
        timer.map_or_else(Self::default, |it| Self::of(Code::of_text(it.text())))
    }

    /// Of one event of a frame or first event.
    pub(crate) fn of_event(event: &CatchEvent, process: Option<&Foreign>) -> Self {
        let content = event.foreign.as_deref();
        let mut uses = Self::of_trigger(&event.trigger, content);
        uses.then(Phases::of(content, process).whole());
        uses
    }

    /// Of a reminder's time, start and end, without its tasks.
    pub(crate) fn of_reminder<L>(reminder: &Reminder<L>, process: Option<&Foreign>) -> Self {
        let mut uses = Self::of_timer(reminder.timer.as_ref());
        for content in [
            &reminder.start.foreign,
            &reminder.foreign,
            &reminder.end.foreign,
        ] {
            uses.then(Phases::of(content.as_deref(), process).whole());
        }
        uses
    }

    /// What all the events and reminders of an item read, without the reminders' tasks.
    pub(crate) fn of_events<L: Leaf>(item: &Item<L>, process: Option<&Foreign>) -> Self {
        let events = item.events().iter().map(|it| Self::of_event(it, process));
        let reminders = item
            .reminders()
            .iter()
            .map(|it| Self::of_reminder(it, process));
        let mut all = Self::default();
        for mut uses in events.chain(reminders) {
            // None of them runs after another.
            (uses.writes, uses.writes_unseen) = Default::default();
            all.then(uses);
        }
        all
    }
}

/// The code of each BPMN error that a task can throw, or nothing where the file does not show it.
/// `roots` are the process's errors, among others.
pub fn thrown_errors<'a>(task: &'a Foreign, roots: &'a [XmlElement]) -> Vec<Option<&'a str>> {
    let mut codes = Vec::new();
    let mut open = Vec::from_iter(task.extensions.iter().chain(&task.children));
    while let Some(element) = open.pop() {
        if element.name.local == "errorEventDefinition" && is_camunda7(&element.name) {
            let id = PLAIN.value(&element.attributes, "errorRef");
            let mut errors = roots.iter().map(|it| &it.attributes);
            let error = errors.find(|it| id.is_some() && PLAIN.value(it, "id") == id);
            codes.push(error.and_then(|it| PLAIN.value(it, "errorCode")));
        }
        for child in &element.children {
            match child {
                XmlNode::Element(child) => open.push(child),
                XmlNode::Text(script) => {
                    codes.extend(script.split("BpmnError(").skip(1).map(first_literal));
                }
            }
        }
    }
    codes
}

/// The first of these arguments, if it is nothing but a text in quotes.
fn first_literal(arguments: &str) -> Option<&str> {
    let arguments = arguments.trim_start();
    let quote = arguments.chars().next().filter(|it| "'\"".contains(*it))?;
    let (literal, rest) = arguments[1..].split_once(quote)?;
    rest.trim_start().starts_with([',', ')']).then_some(literal)
}
