//! What the method cannot express, and how to model it otherwise.

use unbraid_model::MAX_DEPTH;

use crate::read::Problem;
use crate::read::context::Context;
use crate::read::vocabulary::{
    definition_of, describe, event_definitions, is_flow_node, label, noun, trigger,
};
use crate::read::xml::{Element, is_true};

pub(in crate::read) struct Obstacle {
    pub(in crate::read) problem: Problem,
    /// Whether the flow around it cannot be judged until it is gone.
    pub(in crate::read) diverts_flow: bool,
}

const BOUNDARY: &str = "Let the activity finish, and follow it with an exclusive gateway that \
                        branches on how it went, such as “Done in time?”.";
const EVENT_BASED: &str = "Use an exclusive gateway in the lane of the party whose action decides \
                           which way is taken.";
const COMPLEX: &str = "Spell its rule out with exclusive and parallel gateways.";
const AD_HOC: &str =
    "Use an ordinary sub-process, with its tasks in a sequence or a parallel block.";
const TRANSACTION: &str = "Use an ordinary sub-process, followed by an exclusive gateway with a \
                           branch that undoes its work.";
const EVENT_SUB_PROCESS: &str = "Ask with an exclusive gateway, at the points where the event \
                                 matters, and handle it in a branch.";
const COMPENSATION: &str = "Put the tasks that undo the work in a branch of an exclusive gateway.";
const SIGNAL: &str = "Use a task. Within the process, lead a sequence flow \
                      to whoever must react; Unbraid derives the messages.";
const ESCAPE: &str = "End the sub-process plainly, and follow it with an exclusive gateway that \
                      branches on how it went.";
const MULTI_INSTANCE: &str = "Use a loop that handles one item in each round, or a parallel block \
                              with a branch for each instance.";

pub(in crate::read) fn of_node<'d>(
    cx: &Context<'d>,
    node: Element<'d>,
    triggers: &[&str],
    is_nested: bool,
) -> Option<Obstacle> {
    let has = |trigger: &str| triggers.contains(&trigger);
    let is_multiple = node.child("multiInstanceLoopCharacteristics").is_some()
        || node
            .get("loopType")
            .is_some_and(|it| it.starts_with("Multi"));
    let (code, flaw, hint, diverts_flow) = match node.tag() {
        "boundaryEvent"
            if cx.is_own && interrupts(node) && definition_of(node, &cx.references).is_some() =>
        {
            return None;
        }
        "eventBasedGateway" if cx.is_own => return None,
        "intermediateCatchEvent" if cx.is_own && definition_of(node, &cx.references).is_some() => {
            return None;
        }
        "subProcess" if cx.is_own && is_nested && is_reminder(cx, node) => return None,
        "boundaryEvent" => (
            "boundary-event",
            "can branch off while an activity runs",
            BOUNDARY,
            true,
        ),
        "eventBasedGateway" => (
            "event-based-gateway",
            "lets a race between events decide",
            EVENT_BASED,
            true,
        ),
        "complexGateway" => (
            "complex-gateway",
            "follows a rule of its own",
            COMPLEX,
            true,
        ),
        "adHocSubProcess" => ("ad-hoc", "has no fixed order", AD_HOC, true),
        "transaction" => (
            "transaction",
            "can be cancelled and rolled back",
            TRANSACTION,
            false,
        ),
        _ if node.flag("triggeredByEvent") => (
            "event-sub-process",
            "can start at any time",
            EVENT_SUB_PROCESS,
            true,
        ),
        _ if node.flag("isForCompensation") => (
            "compensation",
            "runs only as compensation",
            COMPENSATION,
            true,
        ),
        "endEvent" if is_nested && has("error") => (
            "error-end",
            "throws an error out of its sub-process",
            ESCAPE,
            false,
        ),
        // Whatever starts a case, and whatever its end tells the world, lies outside the process.
        "startEvent" | "endEvent" => return None,
        _ if has("compensate") || has("cancel") => {
            ("compensation", "undoes earlier work", COMPENSATION, false)
        }
        _ if has("signal") => (
            "signal",
            "uses a signal, which has no one receiver",
            SIGNAL,
            false,
        ),
        _ if is_multiple => ("multi-instance", "is multi-instance", MULTI_INSTANCE, false),
        "intermediateCatchEvent"
        | "intermediateThrowEvent"
        | "exclusiveGateway"
        | "inclusiveGateway"
        | "parallelGateway" => return None,
        tag if tag.ends_with("Event") || tag.ends_with("Gateway") => (
            "unsupported-element",
            "is not supported",
            "Replace it with a task or a gateway.",
            true,
        ),
        _ => return None,
    };
    // The description of one without a name says where it is.
    let host = (cx.references.follow(node, "attachedToRef")).filter(|_| node.is_named());
    let place = host
        .map(|host| format!(" on {}", label(host)))
        .unwrap_or_default();
    let message = format!("The {}{place} {flaw}.", describe(node));
    Some(Obstacle {
        problem: Problem::new(code, message).hint(hint).at(node),
        diverts_flow,
    })
}

fn interrupts(event: Element<'_>) -> bool {
    let flag = event.get("cancelActivity").or(event.get("isInterrupting"));
    flag.is_none_or(is_true)
}

/// Whether a sub-process is started by a timer that does not interrupt.
pub(in crate::read) fn is_reminder<'d>(cx: &Context<'d>, sub: Element<'d>) -> bool {
    let is_timer =
        |start| definition_of(start, &cx.references).is_some_and(|it| trigger(it) == "timer");
    sub.flag("triggeredByEvent")
        && (sub.child("startEvent")).is_some_and(|start| !interrupts(start) && is_timer(start))
}

pub(in crate::read) fn loose_boundary_event(event: Element<'_>, is_attached: bool) -> Problem {
    let (flaw, hint) = match is_attached {
        true => ("has a flow into it", "Lead that flow to its activity."),
        false => (
            "is attached to no activity beside it",
            "Put it on the border of a task or a sub-process, or delete it.",
        ),
    };
    let message = format!("The {} {flaw}.", describe(event));
    Problem::new("boundary-event", message).hint(hint).at(event)
}

pub(in crate::read) fn too_deep() -> Problem {
    let message = format!("Blocks are nested more than the limit of {MAX_DEPTH} deep.");
    Problem::new("too-deep", message).hint("Move the inner ones into a process of their own.")
}

pub(in crate::read) fn no_flow(scope: Element<'_>) -> Problem {
    let message = format!(
        "The {} has nothing that a case begins with.",
        describe(scope)
    );
    let problem = Problem::new("unreachable", message).hint("Add a start event and a task.");
    problem.at(scope)
}

pub(in crate::read) fn no_event<'d>(gateway: Element<'d>, next: Element<'d>) -> Problem {
    let message = format!(
        "The {} leads to the {}, which is nothing that it can wait for.",
        describe(gateway),
        describe(next)
    );
    Problem::new("event-based-gateway", message)
        .hint("Begin each of its ways with a catching event or a receive task.")
        .at(gateway)
        .also([next])
}

/// The obstacles among the nodes of a process that is refused as a whole.
pub(in crate::read) fn among_nodes<'d>(cx: &Context<'d>, process: Element<'d>) -> Vec<Problem> {
    let nodes = process.descendants().filter(|it| is_flow_node(it.tag()));
    let obstacle = |node| {
        let definitions = event_definitions(node, &cx.references);
        let triggers: Vec<&str> = definitions.iter().map(|it| trigger(*it)).collect();
        of_node(cx, node, &triggers, node.parent() != Some(process))
    };
    nodes.filter_map(obstacle).map(|it| it.problem).collect()
}

pub(in crate::read) fn broken_flow<'d>(
    flow: Element<'d>,
    from: Option<Element<'d>>,
    to: Option<Element<'d>>,
) -> Problem {
    let (code, flaw, hint) = match (from.map(label), to.map(label)) {
        (Some(from), Some(to)) => (
            "flow-crosses-border",
            format!("from {from} to {to} crosses the border of a sub-process"),
            "Connect it to the sub-process itself.",
        ),
        (from, to) => (
            "dangling-flow",
            match from {
                Some(from) => format!("from {from} leads to no node of this process"),
                None => format!(
                    "to {} comes from no node of this process",
                    to.unwrap_or_default()
                ),
            },
            "Attach its loose end to a node, or delete it.",
        ),
    };
    let flow_name = if flow.is_named() {
        describe(flow)
    } else {
        noun(flow)
    };
    let problem = Problem::new(code, format!("The {flow_name} {flaw}."));
    problem.hint(hint).at(flow).also(from.into_iter().chain(to))
}

pub(in crate::read) fn broken_link(throw: Element<'_>) -> Problem {
    let message = format!("The link {} leads nowhere.", describe(throw));
    let hint = "Add a catching link event of the same name, or use a sequence flow.";
    Problem::new("dangling-flow", message).hint(hint).at(throw)
}
