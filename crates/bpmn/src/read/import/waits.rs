//! A timer event becomes a wait.

use unbraid_model::{Task, TaskKind, TimeFlaw, Timer, Trigger};

use super::drawing::Node;
use super::foreign::{content, document, report_lost};
use crate::read::context::Context;
use crate::read::vocabulary::{describe, event_definitions, quote, trigger};
use crate::read::xml::Element;
use crate::write::markup::edit;

/// The definition of an event that waits for a timer and nothing else.
pub(super) fn timer_of<'d>(cx: &Context<'d>, event: Element<'d>) -> Option<Element<'d>> {
    match event_definitions(event, &cx.references)[..] {
        [only] if trigger(only) == "timer" && event.tag() == "intermediateCatchEvent" => Some(only),
        _ => None,
    }
}

pub(super) fn make_wait<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    definition: Element<'d>,
    task: &mut Task,
) {
    task.kind = TaskKind::Wait;
    let mut times = definition
        .children()
        .filter(|it| it.tag().starts_with("time"));
    let time = times.find(|it| !it.text().trim().is_empty());
    let stated = time.map(|it| match it.tag() {
        "timeDate" => Timer::Date(it.text().trim().to_owned()),
        _ => Timer::Duration(it.text().trim().to_owned()),
    });
    let mut rest = content(cx, definition, "timerEventDefinition");
    if rest.is_some() {
        let texts = std::mem::take(&mut edit(&mut rest).documentation);
        texts
            .into_iter()
            .for_each(|text| document(&mut task.foreign, text));
        report_lost(&mut cx.notes, rest.as_deref(), || describe(definition));
    }
    let is_cycle = time.is_some_and(|it| it.tag() == "timeCycle");
    let is_valid = |it: &Timer| !is_cycle && matches!(it.flaw(), None | Some(TimeFlaw::Local));
    let timer = match stated {
        Some(timer) if cx.is_own || is_valid(&timer) => Some(timer),
        None if cx.is_own => None,
        loose => guess(cx, node, loose.as_ref().map(Timer::text), task),
    };
    task.trigger = Some(Trigger::Timer(timer));
    let has_data = !task.reads.is_empty() || !task.writes.is_empty();
    if has_data && !cx.is_own {
        (task.reads, task.writes) = Default::default();
        let message = format!(
            "The data of the {} was left out, since a wait uses none.",
            describe(node.element)
        );
        cx.notes
            .left_out("data-association", Some(&task.id), message);
    }
}

/// The time that a loose `text`, or else the event's label, plainly gives.
fn guess(
    cx: &mut Context<'_>,
    node: &Node<'_>,
    text: Option<&str>,
    task: &mut Task,
) -> Option<Timer> {
    let event = describe(node.element);
    // An event that is passed once fires at the first turn of a cycle.
    let period = text.map(|it| match it.split_once('/') {
        Some((turns, period)) if turns.starts_with('R') => period,
        _ => it,
    });
    let source = period.unwrap_or(&node.name);
    let timer = Timer::read(source).filter(|it| !matches!(it, Timer::Cycle(_)));
    match (&timer, text) {
        (Some(timer), _) => {
            let message = format!(
                "The {event} was taken to wait for {}, from {}.",
                timer.words(),
                quote(source)
            );
            cx.notes.assumed("time", Some(&task.id), message);
        }
        (None, Some(text)) => {
            document(
                &mut task.foreign,
                format!("Its time in the original file: {text}"),
            );
            let message = format!(
                "The time {} of the {event} is no duration or date. Until it has one, a person must say when the wait is over.",
                quote(text)
            );
            cx.notes
                .left_out("event-definition", Some(&task.id), message);
        }
        (None, None) => {}
    }
    timer
}
