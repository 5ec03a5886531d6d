//! Boundary events and event-based gateways become a decision, and a split that follows it.
//!
//! The events leave the graph, and the flows out of them leave that split instead. From there on,
//! their ways are found as those of any exclusive gateway are.

use unbraid_model::{DecisionId, IdPool, Outcome, ub};

use super::outcomes::outcome;
use super::source::Source;
use crate::read::NoteKind;
use crate::read::content::foreign::report_unkept;
use crate::read::context::Context;
use crate::read::drawing::obstacles::UNKNOWN_TRIGGER;
use crate::read::drawing::{Drawing, Flow, Kind, Node, Race};
use crate::read::vocabulary::{definition_among, definition_of, event_definitions, label, trigger};
use crate::read::xml::Element;

pub(in crate::read) fn rewrite<'d>(cx: &mut Context<'d>, source: &mut Source<'d>) {
    for owner in 0..source.drawing.nodes.len() {
        let drawing = &mut source.drawing;
        let node = &drawing.nodes[owner];
        if drawing.scopes[node.scope].is_blocked {
            continue;
        }
        let events = match node.kind {
            Kind::FirstEvent => {
                let flows = std::mem::take(&mut drawing.nodes[owner].outgoing);
                flows
                    .into_iter()
                    .map(|it| event_at(cx, source, it))
                    .collect()
            }
            _ if node.boundary.is_empty() => continue,
            _ => node.boundary.clone(),
        };
        let nodes = &source.drawing.nodes;
        let is_unknown = |it: &Element<'d>| {
            definition_of(*it, &cx.references).is_none()
                && !event_definitions(*it, &cx.references).is_empty()
        };
        match events.iter().map(|it| nodes[*it].element).find(is_unknown) {
            Some(event) => {
                cx.refuse_unless_private(UNKNOWN_TRIGGER.at(cx, event), &[event]);
                source.drawing.scopes[nodes[owner].scope].is_blocked = true;
            }
            None => decide(cx, source, owner, &events),
        }
    }
    let Drawing { nodes, scopes, .. } = &mut source.drawing;
    for scope in scopes {
        scope.attendants = (scope.nodes)
            .extract_if(.., |it| {
                matches!(
                    nodes[*it].kind,
                    Kind::Reminder { .. } | Kind::Handler { .. }
                )
            })
            .collect();
        scope.nodes.retain(|it| nodes[*it].kind != Kind::Catch);
    }
}

/// The event that a flow out of an event-based gateway leads to; a copy, if other flows do too.
fn event_at<'d>(cx: &mut Context<'d>, source: &mut Source<'d>, flow: usize) -> usize {
    let Flow {
        element, target, ..
    } = source.drawing.flows[flow];
    if let Some(element) = element {
        report_unkept(cx, element);
        if element.is_named() {
            let sentence = "The events of an event-based gateway name its ways, so the names of its flows were left out";
            cx.notes
                .tally(NoteKind::LeftOut, "flow-name", sentence, label(element));
        }
    }
    if source.drawing.nodes[target].incoming.len() == 1 {
        return target;
    }
    let after = source.passage_after(target);
    let id = cx.fresh_id(&source.drawing.nodes[target].id, "copy");
    let copy = source.add_beside(target, id, Kind::Catch);
    let drawing = &mut source.drawing;
    drawing.nodes[target].incoming.retain(|it| *it != flow);
    (drawing.nodes[copy].name, drawing.nodes[copy].is_added) =
        (drawing.nodes[target].name.clone(), false);
    drawing.connect(None, target, after);
    drawing.connect(None, copy, after);
    let sentence = "Events that an event-based gateway shares with another way were copied";
    cx.notes.tally(
        NoteKind::Rewritten,
        "shared-event",
        sentence,
        label(drawing.nodes[target].element),
    );
    copy
}

/// Lets `owner` decide which of the `events` came first, or that it was done before any.
fn decide<'d>(cx: &mut Context<'d>, source: &mut Source<'d>, owner: usize, events: &[usize]) {
    let nodes = &source.drawing.nodes;
    let is_frame = nodes[owner].kind != Kind::FirstEvent;
    let speaker = if is_frame { events[0] } else { owner };
    // An engine sees only the errors of its own tasks, in whatever lane the event is drawn.
    let is_error =
        |it: &usize| definition_among(nodes[*it].element, &cx.references, &["error"]).is_some();
    let stated = source
        .actors
        .stated(speaker)
        .filter(|_| cx.is_own || !events.iter().any(is_error));
    let arbiter = stated.unwrap_or(source.actors.of_node(owner));
    let decision = match nodes[speaker].element.ub(ub::DECISION) {
        Some(stated) => DecisionId::from(stated),
        None if nodes[owner].name.is_empty() => {
            cx.fresh_decision(if is_frame { "ending" } else { "first" })
        }
        None => cx.fresh_decision(&nodes[owner].name),
    };
    let mut taken = IdPool::default();
    if is_frame {
        taken.reserve(Outcome::done());
    }
    let named = |&event: &usize| (event, outcome_of(cx, &nodes[event], &mut taken));
    let race = Race {
        decision,
        arbiter: arbiter.clone(),
        events: events.iter().map(named).collect(),
    };

    let id = nodes[owner].id.clone();
    let split = source.add_beside(owner, id, Kind::Ways { owner });
    let done = is_frame.then(|| (owner, Outcome::done()));
    for (node, outcome) in done.into_iter().chain(race.events.iter().cloned()) {
        let flow = way_from(cx, source, node, split);
        source.drawing.flows[flow].outcome = Some(outcome);
    }
    let drawing = &mut source.drawing;
    // Branches stand in the order in which the file lists their flows.
    drawing.nodes[split].outgoing.sort_unstable();
    drawing.connect(None, owner, split);
    for event in events {
        drawing.nodes[*event].kind = Kind::Catch;
    }
    drawing.nodes[owner].race = Some(race);
}

/// Lets what follows `node` follow `split`, and returns the one flow that leads there.
fn way_from<'d>(cx: &mut Context<'d>, source: &mut Source<'d>, node: usize, split: usize) -> usize {
    let drawing = &mut source.drawing;
    if let [only] = drawing.nodes[node].outgoing[..]
        && (cx.is_own || drawing.flows[only].condition().is_none())
    {
        drawing.nodes[node].outgoing.clear();
        drawing.leave_from(only, split);
        return only;
    }
    let passage = source.passage_after(node);
    source.drawing.connect(None, split, passage)
}

pub(in crate::read) fn outcome_of<'d>(
    cx: &mut Context<'d>,
    event: &Node<'d>,
    taken: &mut IdPool,
) -> Outcome {
    if let Some(stated) = event.element.ub(ub::OUTCOME) {
        let stated = outcome(cx, stated);
        taken.reserve(stated.clone());
        return stated;
    }
    let word = match definition_of(event.element, &cx.references).map(trigger) {
        Some("timer") => return taken.fresh("late"),
        Some("conditional") => "condition",
        Some("error") => "failed",
        Some("signal") => "signal",
        _ => "message",
    };
    taken.fresh(&cx.short_id(&event.name, word))
}
