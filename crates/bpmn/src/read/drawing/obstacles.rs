//! What the method cannot express, and how to model it otherwise.

use rustc_hash::FxHashSet;
use unbraid_model::MAX_DEPTH;

use crate::read::Problem;
use crate::read::context::Context;
use crate::read::vocabulary::{
    definition_among, definition_of, describe, interrupts, is_flow_node, label, noun, trigger,
};
use crate::read::xml::Element;

/// A code, what is wrong, and what to do about it.
#[derive(Clone, Copy)]
pub(in crate::read) struct Obstacle(&'static str, &'static str, &'static str);

pub(in crate::read) const BESIDE: Obstacle = Obstacle(
    "boundary-event",
    "starts work beside its activity, and is no reminder",
    "Let it interrupt the activity. Or make it a reminder: a timer whose way is all in the activity's lane, writes no data, and has an end of its own.",
);
pub(in crate::read) const UNKNOWN_TRIGGER: Obstacle = Obstacle(
    "boundary-event",
    "waits for what no frame can",
    "Give it one timer, message, signal, condition or error.",
);
pub(in crate::read) const ESCAPE: Obstacle = Obstacle(
    "error-end",
    "throws out of its sub-process, where no single decision leads to that",
    "End the sub-process plainly, and follow it with an exclusive gateway that branches on how it went.",
);
pub(in crate::read) const MULTI_INSTANCE: Obstacle = Obstacle(
    "multi-instance",
    "is multi-instance",
    "Use a loop that handles one item in each round, or a parallel block with a branch for each instance.",
);
const COMPLEX: Obstacle = Obstacle(
    "complex-gateway",
    "follows a rule of its own",
    "Spell its rule out with exclusive and parallel gateways.",
);
const AD_HOC: Obstacle = Obstacle(
    "ad-hoc",
    "has no fixed order",
    "Use an ordinary sub-process, with its tasks in a sequence or a parallel block.",
);
const TRANSACTION: Obstacle = Obstacle(
    "transaction",
    "can be cancelled and rolled back",
    "Use an ordinary sub-process, followed by an exclusive gateway with a branch that undoes its work.",
);
const EVENT_SUB_PROCESS: Obstacle = Obstacle(
    "event-sub-process",
    "can start at any time",
    "Start it with a timer, or let its message, signal or condition interrupt.",
);
const COMPENSATION: Obstacle = Obstacle(
    "compensation",
    "undoes earlier work",
    "Put the tasks that undo the work in a branch of an exclusive gateway.",
);
const SIGNAL: Obstacle = Obstacle(
    "signal",
    "throws a signal that the process itself catches",
    "Lead a sequence flow to whoever must react; Unbraid derives the messages.",
);
const UNSUPPORTED: Obstacle = Obstacle(
    "unsupported-element",
    "is not supported",
    "Replace it with a task or a gateway.",
);

impl Obstacle {
    pub(in crate::read) fn at<'d>(self, cx: &Context<'d>, node: Element<'d>) -> Problem {
        let Self(code, flaw, hint) = self;
        // The description of one without a name says where it is.
        let host = (cx.references.follow(node, "attachedToRef")).filter(|_| node.is_named());
        let place = host
            .map(|host| format!(" on {}", label(host)))
            .unwrap_or_default();
        let message = format!("The {}{place} {flaw}.", describe(node));
        Problem::new(code, message).hint(hint).at(node)
    }
}

/// What the rest of a process means for one of its nodes.
pub(super) struct Whole {
    caught_signals: FxHashSet<Option<u32>>,
    compensates: bool,
    throws_errors: bool,
}

impl Whole {
    pub(super) fn of<'d>(cx: &Context<'d>, process: Element<'d>) -> Self {
        let events = || {
            process
                .descendants()
                .filter(|it| it.tag().ends_with("Event"))
        };
        let catches = |it: &Element<'d>| match it.tag() {
            "startEvent" => it.parent().is_some_and(|it| it.flag("triggeredByEvent")),
            tag => matches!(tag, "boundaryEvent" | "intermediateCatchEvent"),
        };
        let has = |event, wanted| definition_among(event, &cx.references, &[wanted]).is_some();
        Self {
            caught_signals: events()
                .filter(catches)
                .filter_map(|it| signal_of(cx, it))
                .collect(),
            compensates: events().any(|it| has(it, "compensate")),
            throws_errors: events().any(|it| it.tag() == "endEvent" && has(it, "error")),
        }
    }
}

/// Set for a signal event: the key of its signal, if it names one.
pub(in crate::read) fn signal_of<'d>(cx: &Context<'d>, event: Element<'d>) -> Option<Option<u32>> {
    let definition = definition_among(event, &cx.references, &["signal"])?;
    Some(
        cx.references
            .follow(definition, "signalRef")
            .map(Element::key),
    )
}

pub(in crate::read) fn is_compensation<'d>(cx: &Context<'d>, node: Element<'d>) -> bool {
    node.flag("isForCompensation")
        || definition_among(node, &cx.references, &["compensate"]).is_some()
}

pub(super) fn of_node<'d>(cx: &Context<'d>, whole: &Whole, node: Element<'d>) -> Option<Problem> {
    let awaited = |event| definition_of(event, &cx.references).map(trigger);
    let is_caught = || signal_of(cx, node).is_some_and(|it| whole.caught_signals.contains(&it));
    let obstacle = match node.tag() {
        "complexGateway" => COMPLEX,
        "adHocSubProcess" => AD_HOC,
        "transaction" if whole.compensates => TRANSACTION,
        _ if node.flag("triggeredByEvent") => {
            let mut starts = node.all("startEvent");
            let start = starts
                .next()
                .filter(|_| starts.next().is_none() && node.tag() == "subProcess");
            match start.and_then(|it| Some((awaited(it)?, interrupts(it)))) {
                Some(("error", _)) if whole.throws_errors => EVENT_SUB_PROCESS,
                Some(("timer", _) | (_, true)) => return None,
                _ => EVENT_SUB_PROCESS,
            }
        }
        // The editor can add an event for an end's signal, and what it saves must open again.
        "endEvent" if !cx.is_own && is_caught() => SIGNAL,
        "intermediateThrowEvent" if is_caught() => SIGNAL,
        // Whatever starts a case, and whatever its end tells the world, lies outside the process.
        "startEvent" | "endEvent" => return None,
        _ if is_compensation(cx, node) => COMPENSATION,
        "boundaryEvent" if !interrupts(node) && awaited(node) != Some("timer") => BESIDE,
        "boundaryEvent"
        | "intermediateCatchEvent"
        | "intermediateThrowEvent"
        | "eventBasedGateway"
        | "exclusiveGateway"
        | "inclusiveGateway"
        | "parallelGateway"
            if node.get("eventGatewayType") != Some("Parallel") =>
        {
            return None;
        }
        tag if tag.ends_with("Event") || tag.ends_with("Gateway") => UNSUPPORTED,
        _ => return None,
    };
    Some(obstacle.at(cx, node))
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
    let whole = Whole::of(cx, process);
    nodes.filter_map(|it| of_node(cx, &whole, it)).collect()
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
