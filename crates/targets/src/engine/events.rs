//! What starts and waits wait for, and what ends throw, as far as one party's engine can do it.

use std::sync::Arc;

use unbraid_bpmn::code::camunda7_value;
use unbraid_bpmn::write::markup::{UB, child_elements, edit};
use unbraid_model::{Foreign, NodeId, Task, Trigger, XmlElement, ub};

use super::lower::{Lowering, helper};
use super::triggers::{Catch, forget_definition};
use super::warning::describe;

/// A start or end: its id, its name and its content.
pub(super) type Event<'a> = (&'a NodeId, &'a str, &'a mut Option<Arc<Foreign>>);

impl Lowering<'_> {
    /// A connector starts an instance, so that its case exists first.
    pub(super) fn start(&mut self, (id, name, content): Event<'_>, is_outermost: bool) {
        let (start, starter) = (describe("start event", name), self.platform.starter());
        self.report_settings(id, &start, content.as_deref());
        for trigger in remove_definitions(content, |_, _| false) {
            let message = match is_outermost {
                true => format!(
                    "The {trigger} of the {start} does not start a case, since a case must exist \
                     before its instance. When it occurs, let your own scheduler or program use {starter}."
                ),
                false => format!("The {start} does not wait for its {trigger}."),
            };
            self.warnings.add("start-trigger", id, message);
        }
        let Some(own) = content.as_deref().filter(|_| is_outermost) else {
            return;
        };
        let initiator = camunda7_value(&own.attributes, "initiator");
        if self.platform.is_for_people(own) || initiator.is_some() {
            let missing = match initiator {
                Some(variable) => {
                    format!("does not set “{variable}” to the person who starts a case")
                }
                None => "does not show its form".to_owned(),
            };
            let message = format!("The {start} {missing}. Give the values to {starter}.");
            self.warnings.add("start-values", id, message);
        }
    }

    /// An end may send a message or a signal. Other results would cut short what partners count on.
    pub(super) fn end(&mut self, (id, name, content): Event<'_>) {
        let end = describe("end event", name);
        self.report_settings(id, &end, content.as_deref());
        let platform = self.platform;
        let removed = remove_definitions(content, |event, definition| match trigger(definition) {
            "message" => platform.can_throw(event, definition),
            other => other == "signal",
        });
        // Nothing runs beside an end, so there is nothing to terminate.
        for trigger in removed.iter().filter(|it| *it != "terminate") {
            let message = match trigger.as_str() {
                "message" => format!(
                    "The {end} sends no message, since it has no implementation for {}.",
                    platform.name()
                ),
                _ => format!("The {end} ends plainly, and does not throw its {trigger}."),
            };
            self.warnings.add("end-result", id, message);
        }
        self.isolate_code(content);
    }

    /// A wait that the engine cannot keep becomes a task for a person.
    pub(super) fn wait(&mut self, task: &mut Task) {
        let title = describe("wait", &task.name);
        let mut catch = Catch {
            id: &task.id,
            title: &title,
            trigger: task.trigger.get_or_insert(Trigger::Timer(None)),
            content: &mut task.foreign,
        };
        let Err(flaw) = self.define(&mut catch) else {
            return;
        };
        let message = format!("The {title} {flaw}, so a person must say when it is over.");
        self.warnings.add("wait-not-run", &task.id, message);
        forget_definition(&mut task.foreign);
        task.trigger = None;
        task.name = format!("Wait: {}", task.label());
        self.user_task(task, None);
    }

    /// The event to follow a task that stands for one.
    pub(super) fn throw(&mut self, task: &Task) -> Option<Task> {
        let definitions = UB.find(&task.foreign.as_deref()?.extensions, ub::EVENT)?;
        let mut event = helper(
            self.ids.fresh(&format!("{}_event", task.id)),
            ub::helper::EVENT,
            task,
        );
        event.name = task.label().to_owned();
        edit(&mut event.foreign).children = child_elements(definitions).cloned().collect();
        self.throw_events.insert(event.id.clone());
        Some(event)
    }
}

/// `message` for a `messageEventDefinition`, and so on.
fn trigger(definition: &XmlElement) -> &str {
    match definition.name.local.as_str() {
        "eventDefinitionRef" => "event",
        "conditionalEventDefinition" => "condition",
        name => name.strip_suffix("EventDefinition").unwrap_or(""),
    }
}

/// Returns the triggers of those that are gone.
fn remove_definitions(
    event: &mut Option<Arc<Foreign>>,
    keep: impl Fn(&Foreign, &XmlElement) -> bool,
) -> Vec<String> {
    let Some(before) = event.clone() else {
        return Vec::new();
    };
    let goes = |child: &mut XmlElement| !trigger(child).is_empty() && !keep(&before, child);
    let removed = edit(event).children.extract_if(.., goes);
    removed.map(|it| trigger(&it).to_owned()).collect()
}
