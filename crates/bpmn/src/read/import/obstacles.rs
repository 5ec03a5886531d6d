//! What the method cannot express, and how to model it otherwise.

use super::drawing::Drawing;
use super::triggers::definition_of;
use crate::read::Problem;
use crate::read::context::Context;
use crate::read::vocabulary::{
    describe, event_definitions, is_flow_node, label, list, noun, trigger,
};
use crate::read::xml::{Element, is_true};

pub(super) struct Obstacle {
    pub(super) problem: Problem,
    /// Whether the flow around it cannot be judged until it is gone.
    pub(super) diverts_flow: bool,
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

pub(super) fn of_node<'d>(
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
        "boundaryEvent" if cx.is_own && interrupts(node) && definition_of(cx, node).is_some() => {
            return None;
        }
        "eventBasedGateway" if cx.is_own => return None,
        "intermediateCatchEvent" if cx.is_own && definition_of(cx, node).is_some() => return None,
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
pub(super) fn is_reminder<'d>(cx: &Context<'d>, sub: Element<'d>) -> bool {
    let is_timer = |start| definition_of(cx, start).is_some_and(|it| trigger(it) == "timer");
    sub.flag("triggeredByEvent")
        && (sub.child("startEvent")).is_some_and(|start| !interrupts(start) && is_timer(start))
}

pub(super) fn loose_boundary_event(event: Element<'_>, is_attached: bool) -> Problem {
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

pub(super) fn no_flow(scope: Element<'_>) -> Problem {
    let message = format!(
        "The {} has nothing that a case begins with.",
        describe(scope)
    );
    let problem = Problem::new("unreachable", message).hint("Add a start event and a task.");
    problem.at(scope)
}

pub(super) fn no_event<'d>(gateway: Element<'d>, next: Element<'d>) -> Problem {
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

pub(super) fn broken_flow<'d>(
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

pub(super) fn broken_link(throw: Element<'_>) -> Problem {
    let message = format!("The link {} leads nowhere.", describe(throw));
    let hint = "Add a catching link event of the same name, or use a sequence flow.";
    Problem::new("dangling-flow", message).hint(hint).at(throw)
}

/// What is wrong with the starts of a scope, whatever else is.
pub(super) fn of_starts(drawing: &Drawing<'_>, starts: &[usize]) -> Option<Problem> {
    let elements: Vec<Element> = starts.iter().map(|it| drawing.nodes[*it].element).collect();
    let [_, second, ..] = elements[..] else {
        return None;
    };
    // Starts without names often have the same neighbours.
    let placed = |it: &Element| match it.is_named() {
        true => label(*it),
        false => format!("{} in line {}", label(*it), it.span().line),
    };
    let labels: Vec<String> = elements.iter().map(placed).collect();
    let message = format!("There are several start events: {}.", list(&labels));
    let hint = "Use one start event, followed by an exclusive gateway that branches on how the case \
                began. Make unrelated flows processes of their own.";
    let others = elements.iter().copied().filter(|it| *it != second);
    Some(
        Problem::new("several-starts", message)
            .hint(hint)
            .at(second)
            .also(others),
    )
}

/// The nodes of a scope that no case reaches from its `firsts`, or from which none reaches an end.
pub(super) fn of_paths(drawing: &Drawing<'_>, scope: usize, firsts: &[usize]) -> Vec<Problem> {
    let nodes = &drawing.scopes[scope].nodes;
    let problem = |node: usize, code, flaw: &str, hint: &str| {
        let message = format!("The {} {flaw}.", drawing.describe(node));
        Problem::new(code, message)
            .hint(hint)
            .at(drawing.nodes[node].element)
    };
    let is_end = |node: &usize| drawing.nodes[*node].element.tag() == "endEvent";
    let is_last = |node: &usize| drawing.nodes[*node].outgoing.is_empty();
    let mut problems: Vec<Problem> = (nodes.iter().copied())
        .filter(|node| is_end(node) && !is_last(node))
        .map(|node| {
            problem(
                node,
                "flow-after-end",
                "has a flow out of it",
                "Delete that flow, or make the event an intermediate one.",
            )
        })
        .collect();

    let unreached = beyond(nodes, firsts.to_vec(), |node| drawing.successors(node));
    let heads = unreached
        .iter()
        .filter(|it| drawing.nodes[**it].incoming.is_empty());
    let mut heads: Vec<usize> = heads.copied().collect();
    if heads.is_empty() {
        heads.extend(unreached.first());
    }
    for node in heads {
        let hint = "Lead a sequence flow to it from a start event, or delete it.";
        problems.push(problem(
            node,
            "unreachable",
            "cannot be reached from a start",
            hint,
        ));
    }

    let lasts = nodes.iter().copied().filter(is_last).collect();
    let trapped = beyond(nodes, lasts, |node| drawing.predecessors(node));
    let merges = |node: &&usize| drawing.nodes[**node].incoming.len() > 1;
    if let Some(&node) = trapped.iter().find(merges) {
        let hint = "Add an exclusive gateway with a way out of the loop.";
        problems.push(problem(
            node,
            "endless-loop",
            "begins a loop that never ends",
            hint,
        ));
    }
    problems
}

/// Those of `nodes` that cannot be reached from `open` by steps to `next` ones.
fn beyond<I: Iterator<Item = usize>>(
    nodes: &[usize],
    mut open: Vec<usize>,
    next: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut seen: rustc_hash::FxHashSet<usize> = open.iter().copied().collect();
    while let Some(node) = open.pop() {
        open.extend(next(node).filter(|it| seen.insert(*it)));
    }
    nodes
        .iter()
        .copied()
        .filter(|it| !seen.contains(it))
        .collect()
}
