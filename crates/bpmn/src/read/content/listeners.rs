//! Gives the listeners of gateways, flows and ends a task of their own, which engines pass.
//!
//! Such an element may be gone from the model, or be in several parties' models. A task is in one.

use unbraid_model::{ActorId, Foreign, NodeId, Task, XmlElement, ub};

use super::foreign::{Content, copy};
use crate::code::{is_camunda7_namespace, is_listener};
use crate::ns;
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::vocabulary::{label, name_of, noun};
use crate::read::xml::Element;
use crate::write::marks::Mark;
use crate::write::markup::{PLAIN, edit};

fn extensions<'d>(element: Element<'d>) -> impl Iterator<Item = Element<'d>> {
    let all = element.all("extensionElements").flat_map(Element::children);
    all.filter(|it| it.name().namespace == ns::ZEEBE || is_camunda7_namespace(it.name().namespace))
}

fn listeners<'d>(element: Element<'d>) -> impl Iterator<Item = Element<'d>> {
    extensions(element).filter(|it| it.name().local.starts_with("executionListener"))
}

/// Whether an element has listeners, and nothing in the file depends on its place.
pub(in crate::read) fn can_move(cx: &Context<'_>, element: Element<'_>) -> bool {
    !cx.is_own && element.ub(ub::DECISION).is_none() && listeners(element).next().is_some()
}

/// Whether an element has listeners or mappings.
pub(in crate::read) fn has_code(element: Element<'_>) -> bool {
    let mut mappings = extensions(element).map(|it| it.name().local);
    listeners(element).next().is_some()
        || mappings.any(|it| matches!(it, "inputOutput" | "ioMapping"))
}

/// An element's extensions for either engine.
pub(in crate::read) fn code_of<'d>(cx: &mut Context<'d>, element: Element<'d>) -> Foreign {
    Foreign {
        extensions: extensions(element).map(|it| copy(cx, it)).collect(),
        ..Foreign::default()
    }
}

pub(in crate::read) fn run_at_end(element: Element<'_>) -> bool {
    let mut all = listeners(element).flat_map(|it| std::iter::once(it).chain(it.children()));
    all.any(|it| it.get("event").or(it.get("eventType")) == Some("end"))
}

/// Takes the listeners out of an element's content.
pub(in crate::read) fn remove(content: &mut Content) {
    if content.is_some() {
        edit(content).extensions.retain(|it| !is_listener(it));
        content.take_if(|it| **it == Foreign::default());
    }
}

/// A task that engines pass, on behalf of `element`.
pub(in crate::read) fn passed(id: NodeId, element: Element<'_>, actor: &ActorId) -> Task {
    let name = match name_of(element).as_str() {
        "" => format!("Pass the {}", noun(element)),
        name => format!("Pass “{name}”"),
    };
    let mut task = Task::new(id, name, actor.clone());
    Mark::Passed.put_on(&mut task);
    task
}

/// Adds the listeners of `element` to a task that stands for it.
pub(in crate::read) fn move_to<'d>(cx: &mut Context<'d>, element: Element<'d>, task: &mut Task) {
    for listener in listeners(element) {
        let mut listener = copy(cx, listener);
        if element.tag() == "sequenceFlow" {
            run_on(&mut listener, "start");
        }
        edit(&mut task.foreign).extensions.push(listener);
    }
    let sentence = "Listeners of gateways, flows and ends moved to tasks that engines pass";
    cx.notes
        .tally(NoteKind::Rewritten, "listener", sentence, label(element));
}

/// Sets the event of one of Camunda 7's listeners.
pub(in crate::read) fn run_on(listener: &mut XmlElement, event: &str) {
    if listener.name.namespace != ns::ZEEBE {
        PLAIN.remove(&mut listener.attributes, "event");
        PLAIN.set_default(&mut listener.attributes, "event", event);
    }
}
