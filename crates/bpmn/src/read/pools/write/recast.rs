//! Turns the copy of one element into an element of another kind.

use unbraid_model::Timer;

use crate::read::xml::{Draft, Element};

/// What only some kinds of node may have.
const SPECIFIC: [&str; 11] = [
    "attachedToRef",
    "cancelActivity",
    "default",
    "eventGatewayType",
    "gatewayDirection",
    "implementation",
    "instantiate",
    "isInterrupting",
    "messageRef",
    "operationRef",
    "parallelMultiple",
];

fn is_definition(draft: &Draft<'_>) -> bool {
    draft.tag().ends_with("EventDefinition") || draft.tag() == "eventDefinitionRef"
}

pub(super) fn to<'d>(mut draft: Draft<'d>, tag: &'d str) -> Draft<'d> {
    SPECIFIC.iter().for_each(|it| draft.remove(it));
    draft.retagged(tag)
}

/// An element that waits for nothing, and throws nothing.
pub(super) fn to_plain<'d>(mut draft: Draft<'d>, tag: &'d str) -> Draft<'d> {
    draft.children.retain(|it| !is_definition(it));
    to(draft, tag)
}

/// An event that waits for what `element`, an event or a receive task, does.
pub(super) fn to_catching<'d>(
    mut draft: Draft<'d>,
    element: Element<'d>,
    tag: &'d str,
) -> Draft<'d> {
    if element.tag() == "receiveTask" {
        let mut definition = Draft::new("messageEventDefinition", element);
        element
            .get("messageRef")
            .inspect(|it| definition.set("messageRef", *it));
        draft.children.push(definition);
    }
    to(draft, tag)
}

/// A start, an end or an event that takes a message, as an event between two flows.
pub(super) fn to_intermediate<'d>(
    mut draft: Draft<'d>,
    element: Element<'d>,
    takes: bool,
) -> Draft<'d> {
    draft
        .children
        .retain(|it| match it.tag().strip_suffix("EventDefinition") {
            Some("message") => !takes,
            Some("terminate" | "error" | "cancel" | "escalation") => element.tag() != "endEvent",
            _ => true,
        });
    let catches = matches!(element.tag(), "startEvent" | "intermediateCatchEvent");
    let tag = match catches && draft.children.iter().any(is_definition) {
        true => "intermediateCatchEvent",
        false => "intermediateThrowEvent",
    };
    to(draft, tag)
}

/// Lets a timer that was set anew in each round fire again and again.
pub(super) fn to_cycle<'d>(event: &mut Draft<'d>, element: Element<'d>) {
    let Some(timer) = event
        .children
        .iter_mut()
        .find(|it| it.tag() == "timerEventDefinition")
    else {
        return;
    };
    let stated = timer
        .children
        .iter()
        .find(|it| it.tag().starts_with("time") && !it.text.trim().is_empty());
    let text = stated.map_or(element.get("name").unwrap_or(""), |it| it.text.trim());
    if let Some(Timer::Duration(period)) = Timer::read(text) {
        let mut cycle = Draft::new("timeCycle", element);
        cycle.text = format!("R/{period}").into();
        timer.children.retain(|it| !it.tag().starts_with("time"));
        timer.children.push(cycle);
    }
}
