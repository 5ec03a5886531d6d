//! What a catching event waits for.

use unbraid_model::{Foreign, TimeFlaw, Timer, Trigger};

use crate::read::content::foreign::{Content, content, copy, document, report_lost};
use crate::read::context::Context;
use crate::read::drawing::{Kind, Node};
use crate::read::signals::{is_plain, reference_of};
use crate::read::vocabulary::{describe, quote, trigger};
use crate::read::xml::Element;
use crate::write::markup::{BPMN, PLAIN, edit};

/// Takes the definitions out of an event's `foreign` content, and returns its trigger. A definition
/// that says more than the trigger stays, for the engine.
pub(super) fn read<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    definition: Element<'d>,
    foreign: &mut Content,
) -> Trigger {
    forget_definitions(foreign);
    if trigger(definition) == "timer" {
        return Trigger::Timer(time(cx, node, definition, Fires::Once, foreign));
    }
    let root = reference_of(definition).and_then(|it| cx.references.get(it));
    if is_plain(definition) && root.is_none_or(|it| cx.signals.is_absorbable(it)) {
        root.inspect(|it| cx.signals.absorb(*it));
    } else {
        let mut kept = copy(cx, definition);
        if definition.parent() != Some(node.element) {
            kept.attributes.retain(|it| it.name.local != "id");
        }
        edit(foreign).children.push(kept);
    }
    let name = root.map(|it| cx.name(it)).unwrap_or_default();
    match trigger(definition) {
        "message" => Trigger::Message(name),
        "signal" => Trigger::Signal(name),
        "error" => {
            let code = root.and_then(|it| it.get("errorCode"));
            Trigger::Error(code.unwrap_or("").to_owned())
        }
        _ => {
            let text = definition.child("condition").map(Element::deep_text);
            Trigger::Condition(text.unwrap_or_default().trim().to_owned())
        }
    }
}

/// The trigger of a receive task that an event-based gateway waits for, or of an event without one.
pub(super) fn message<'d>(cx: &mut Context<'d>, node: &Node<'d>, foreign: &mut Content) -> Trigger {
    let root = cx.references.follow(node.element, "messageRef");
    let own = edit(foreign);
    // Only a message with settings of its own says more than its name.
    if let Some(id) = PLAIN.value(&own.attributes, "messageRef")
        && root.is_some_and(|it| it.children().next().is_some())
    {
        own.children
            .push(BPMN.element("messageEventDefinition", &[("messageRef", id)]));
    }
    own.attributes.retain(|it| !it.name.namespace.is_empty());
    foreign.take_if(|it| **it == Foreign::default());
    let message = format!(
        "The {} was taken to wait for a message from outside.",
        describe(node.element)
    );
    cx.notes.assumed("awaited-message", Some(&node.id), message);
    Trigger::Message(root.map(|it| cx.name(it)).unwrap_or_default())
}

pub(super) fn forget_definitions(foreign: &mut Content) {
    if foreign.is_some() {
        let is_definition =
            |name: &str| name.ends_with("EventDefinition") || name == "eventDefinitionRef";
        (edit(foreign).children).retain(|it| !is_definition(&it.name.local));
        (edit(foreign).attributes).retain(|it| it.name.local != "isInterrupting");
        foreign.take_if(|it| **it == Foreign::default());
    }
}

/// How often an event can fire while it is awaited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fires {
    Once,
    Repeatedly,
}

/// The time of a timer event, whose `foreign` content takes the definition's documentation.
pub(super) fn time<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    definition: Element<'d>,
    fires: Fires,
    foreign: &mut Content,
) -> Option<Timer> {
    let mut times = definition
        .children()
        .filter(|it| it.tag().starts_with("time"));
    let time = times.find(|it| !it.text().trim().is_empty());
    let stated = time.map(|it| {
        let text = it.text().trim().to_owned();
        match it.tag() {
            "timeDate" => Timer::Date(text),
            "timeCycle" => Timer::Cycle(text),
            _ => Timer::Duration(text),
        }
    });
    let mut rest = content(cx, definition, "timerEventDefinition");
    if rest.is_some() {
        let texts = std::mem::take(&mut edit(&mut rest).documentation);
        texts.into_iter().for_each(|text| document(foreign, text));
        report_lost(&mut cx.notes, rest.as_deref(), || describe(definition));
    }
    let is_valid =
        |it: &Timer| fires.allows(it) && matches!(it.flaw(), None | Some(TimeFlaw::Local));
    match stated {
        Some(timer) if cx.is_own || is_valid(&timer) => Some(timer),
        None if cx.is_own => None,
        loose => guess(cx, node, loose.as_ref().map(Timer::text), fires, foreign),
    }
}

impl Fires {
    fn allows(self, timer: &Timer) -> bool {
        self == Self::Repeatedly || !matches!(timer, Timer::Cycle(_))
    }
}

/// The time that a loose `text`, or else the event's label, plainly gives.
fn guess(
    cx: &mut Context<'_>,
    node: &Node<'_>,
    text: Option<&str>,
    fires: Fires,
    foreign: &mut Content,
) -> Option<Timer> {
    let event = describe(node.element);
    // An event that is passed once fires at the first turn of a cycle.
    let period = text.map(|it| match it.split_once('/') {
        Some((turns, period)) if turns.starts_with('R') && fires == Fires::Once => period,
        _ => it,
    });
    let source = period.unwrap_or(&node.name);
    let timer = Timer::read(source).filter(|it| fires.allows(it));
    match (&timer, text) {
        (Some(timer), _) => {
            let (verb, words) = match timer {
                Timer::Cycle(_) => ("fire", timer.words()),
                _ => ("wait for", timer.words()),
            };
            let source = quote(source);
            let message = format!("The {event} was taken to {verb} {words}, from {source}.");
            cx.notes.assumed("time", Some(&node.id), message);
        }
        (None, Some(text)) => {
            document(foreign, format!("Its time in the original file: {text}"));
            let consequence = match node.kind {
                Kind::Event => "a person must say when the wait is over",
                _ => "no engine fires it",
            };
            let message = format!(
                "The time {} of the {event} is no duration or date. Until it has one, {consequence}.",
                quote(text)
            );
            cx.notes
                .left_out("event-definition", Some(&node.id), message);
        }
        (None, None) => {}
    }
    timer
}
