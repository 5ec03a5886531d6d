//! What the process itself does as a case starts and ends, and who does it.

use unbraid_model::{Global, Item, Task, TaskKind, XmlElement, XmlName};

use crate::code::{is_camunda7, is_listener};
use crate::ns;
use crate::read::content::listeners;
use crate::read::context::Context;
use crate::read::vocabulary::quote;
use crate::read::xml::Element;
use crate::write::markup::{PLAIN, edit};
use crate::write::ownership::is_starters;

/// A connector starts each case, so nobody would ever see a form on the start event.
pub(super) fn give_start_form_a_task(cx: &mut Context<'_>, model: &mut Global) {
    let is_form = |name: &XmlName| {
        name.local.starts_with("form") && (is_camunda7(name) || name.namespace == ns::ZEEBE)
    };
    let start = &mut model.start;
    let Some(own) = start.foreign.as_deref() else {
        return;
    };
    let attributes = own.attributes.iter().map(|it| &it.name);
    if !attributes
        .chain(own.extensions.iter().map(|it| &it.name))
        .any(is_form)
    {
        return;
    }
    let name = if start.name.is_empty() {
        "Fill in the start form"
    } else {
        &start.name
    };
    let mut task = Task::new(cx.fresh_id(&start.id, "form"), name, start.actor.clone());
    task.kind = TaskKind::User;
    let (own, moved) = (edit(&mut start.foreign), edit(&mut task.foreign));
    moved.attributes = own
        .attributes
        .extract_if(.., |it| is_form(&it.name))
        .collect();
    // The code of the start and of the process counts on the form's values.
    moved.extensions = (own.extensions)
        .extract_if(.., |it| {
            is_form(&it.name) || is_listener(it) || it.name.local == "ioMapping"
        })
        .collect();
    if model.foreign.is_some() {
        let is_early = |it: &mut XmlElement| {
            is_listener(it) && PLAIN.value(&it.attributes, "event") == Some("start")
        };
        let early = edit(&mut model.foreign).extensions.extract_if(.., is_early);
        moved.extensions.splice(..0, early);
    }
    for listener in moved.extensions.iter_mut().filter(|it| is_listener(it)) {
        listeners::run_on(listener, "end");
    }
    let message = format!(
        "The start event's form became a first task, {}, since a case begins before anybody can fill it in.",
        quote(&task.name)
    );
    cx.notes.rewritten("start-form", Some(&task.id), message);
    model.body.insert(0, Item::Leaf(task));
}

/// Only the model of the start's actor has the process's own listeners and settings.
pub(super) fn report_owner(cx: &mut Context<'_>, model: &mut Global, process: Element<'_>) {
    let Some(own) = model.foreign.as_deref().filter(|_| model.actors.len() > 1) else {
        return;
    };
    let attributes = own.attributes.iter().map(|it| &it.name);
    let mut names = attributes.chain(own.extensions.iter().map(|it| &it.name));
    if !names.any(is_starters) {
        return;
    }
    let owner = quote(model.actor_name(&model.start.actor));
    let mut message = format!(
        "The process's own listeners, starter groups and properties go only into the model of \
         {owner}, who starts it."
    );
    if listeners::run_at_end(process) && model.end.actor != model.start.actor {
        (model.end.actor, model.end.derived) = (model.start.actor.clone(), false);
        message += &format!(" So that its end listeners run last, {owner} now ends it too.");
    }
    cx.notes
        .assumed("process-settings", Some(&model.start.id), message);
}
