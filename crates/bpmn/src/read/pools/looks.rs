//! Which nodes the model shows. One that only sends or takes a message is left to the hand-over
//! that the rules derive, provided that its pool has a node to hand over from or to.

use super::cast::Cast;
use super::net::{Kind, Look, Net};
use super::paths::{reach, reverse_postorder};
use super::shared_data;
use super::sketch::{Shape, Sketch};
use crate::code::is_camunda7_namespace;
use crate::ns;
use crate::read::xml::{Element, Name};

pub(super) fn of<'d>(cast: &Cast<'d>, sketch: &Sketch<'d>, shape: &Shape<'d>) -> Look {
    let (element, tag) = (shape.element, shape.tag());
    let (takes, sends) = (!shape.takes.is_empty(), !shape.sends.is_empty());
    let has_only = |allowed: &[&str]| shape.triggers.iter().all(|it| allowed.contains(it));
    let stands_for_message = match tag {
        _ if tag.ends_with("Gateway") => return Look::Hidden,
        "sendTask" | "receiveTask" => true,
        "endEvent" => !shape.has("signal"),
        _ => tag.ends_with("Event") && has_only(&["message"]),
    };
    let is_catching = matches!(tag, "receiveTask" | "intermediateCatchEvent" | "startEvent");
    if stands_for_message && (takes || sends && !is_catching) {
        let does_more = has_code(element)
            || cast.outside.contains(&element.key())
            || shared_data::writes_its_own(cast, shape);
        return match (does_more, takes) {
            (false, _) => Look::Message,
            (true, true) => Look::Relay,
            (true, false) => Look::Drawn,
        };
    }
    // The flow of a start's message is often drawn to the node after it.
    let is_taken_next = |it: &usize| !sketch.shapes[sketch.arrows[*it].to].takes.is_empty();
    if tag == "startEvent"
        && shape.triggers == ["message"]
        && matches!(&shape.outs[..], [only] if is_taken_next(only))
        && !(sends || has_code(element) || cast.outside.contains(&element.key()))
    {
        return Look::Message;
    }
    let is_idle = match tag {
        "boundaryEvent" => true,
        "endEvent" => !shape.has("message") && !shape.has("signal") && !has_code(element),
        "startEvent" => shape.triggers.is_empty() && !has_code(element),
        _ => shape.has("link"),
    };
    if is_idle { Look::Hidden } else { Look::Drawn }
}

/// Whether an element tells an engine to do something.
pub(super) fn has_code(element: Element<'_>) -> bool {
    let is_engines = |it: Name<'_>| {
        let is_timing = it.local.starts_with("async") || it.local == "exclusive";
        (it.namespace == ns::ZEEBE || is_camunda7_namespace(it.namespace)) && !is_timing
    };
    let mut all = std::iter::once(element).chain(element.descendants());
    all.any(|it| is_engines(it.name()) || it.attributes().any(|it| is_engines(it.0)))
}

/// Chooses who starts a case, and shows the messages that no hand-over would stand for.
pub(super) fn show_relays(net: &mut Net<'_>) {
    choose_starter(net);
    let count = net.nodes.len();
    let successors: Vec<Vec<usize>> = (0..count).map(|it| net.onward(it).collect()).collect();
    let order = reverse_postorder(&successors, &net.beginnings);
    let predecessors = net.predecessors();
    let acts = |net: &Net<'_>, node: usize| {
        let node = &net.nodes[node];
        !node.is_hidden() || matches!(node.kind, Kind::Choice(_) | Kind::Guard(_))
    };

    // Whether a pool may leave a node without having acted since it began or took a message.
    let mut is_idle = vec![false; count];
    for &at in &order {
        let node = &net.nodes[at];
        let has_begun = predecessors[at].is_empty() && node.pool != net.starter;
        let was_idle =
            has_begun || !node.takes.is_empty() || predecessors[at].iter().any(|it| is_idle[*it]);
        if was_idle && node.look == Look::Message && !node.sends.is_empty() {
            net.nodes[at].look = Look::Relay;
        }
        is_idle[at] = was_idle && !acts(net, at);
    }

    // Whether a pool may go on from a node to its next message or its end without acting.
    let mut stays_idle = vec![false; count];
    for &at in order.iter().rev() {
        let node = &net.nodes[at];
        let is_last = node.next.is_empty() && net.scopes[node.scope].parent.is_none();
        let will_idle = is_last
            || match node.kind {
                Kind::Fork => node.successors().all(|it| stays_idle[it]),
                _ => node.successors().any(|it| stays_idle[it]),
            };
        let is_guarded = net.nodes[at]
            .successors()
            .any(|it| matches!(net.nodes[it].kind, Kind::Exit(_)));
        let takes = !node.takes.is_empty();
        if will_idle && takes && node.look == Look::Message && !is_guarded {
            net.nodes[at].look = Look::Relay;
        }
        let is_task = !net.nodes[at].is_hidden() && net.nodes[at].look != Look::Relay;
        stays_idle[at] = if takes && net.nodes[at].sends.is_empty() {
            !is_task
        } else {
            will_idle && !acts(net, at)
        };
    }
}

/// The first pool that can send before it has taken anything.
fn choose_starter(net: &mut Net<'_>) {
    let sends_first = |beginning: &usize| {
        let next = |at: usize| {
            net.nodes[at]
                .successors()
                .filter(|it| net.nodes[*it].takes.is_empty())
        };
        let reached = reach(net.nodes.len(), vec![*beginning], next);
        (net.nodes.iter().zip(reached)).any(|(it, is_reached)| is_reached && !it.sends.is_empty())
    };
    let first = net.beginnings.iter().position(sends_first);
    if net.beginnings.is_empty() {
        return;
    }
    net.beginnings[..=first.unwrap_or(0)].rotate_right(1);
    let beginning = &net.nodes[net.beginnings[0]];
    net.starter = beginning.pool;
    let own: Vec<usize> = (beginning
        .successors()
        .filter(|it| net.nodes[*it].takes.is_empty()))
    .collect();
    if let ([only], Kind::Pick(_)) = (&own[..], &beginning.kind) {
        net.start = Some(net.nodes[*only].element);
        net.nodes[*only].look = Look::Hidden;
    }
}
