//! Boundary events and event-based gateways become a decision, and a split that follows it.
//!
//! The events leave the graph, and the flows out of them leave that split instead. From there on,
//! their ways are found as those of any exclusive gateway are.

use unbraid_model::{DecisionId, IdPool, Outcome, ub};

use super::outcomes::outcome;
use super::source::Source;
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Kind, Node, Race};
use crate::read::vocabulary::{definition_of, trigger};

pub(in crate::read) fn rewrite<'d>(cx: &mut Context<'d>, source: &mut Source<'d>) {
    for owner in 0..source.drawing.nodes.len() {
        let drawing = &mut source.drawing;
        let node = &drawing.nodes[owner];
        if drawing.scopes[node.scope].is_blocked {
            continue;
        }
        let events = match node.kind {
            Kind::FirstEvent => {
                let events: Vec<usize> = drawing.successors(owner).collect();
                drawing.nodes[owner].outgoing.clear();
                events
            }
            _ if node.boundary.is_empty() => continue,
            _ => node.boundary.clone(),
        };
        decide(cx, source, owner, &events);
    }
    let Drawing { nodes, scopes, .. } = &mut source.drawing;
    for scope in scopes {
        scope.reminders = (scope.nodes)
            .extract_if(.., |it| matches!(nodes[*it].kind, Kind::Reminder { .. }))
            .collect();
        scope.nodes.retain(|it| nodes[*it].kind != Kind::Catch);
    }
}

/// Lets `owner` decide which of the `events` came first, or that it was done before any.
fn decide<'d>(cx: &mut Context<'d>, source: &mut Source<'d>, owner: usize, events: &[usize]) {
    let nodes = &source.drawing.nodes;
    let is_frame = nodes[owner].kind != Kind::FirstEvent;
    let speaker = if is_frame { events[0] } else { owner };
    let arbiter = (source.actors.stated(speaker)).unwrap_or(source.actors.of_node(owner));
    let decision = match nodes[speaker].element.ub(ub::DECISION) {
        Some(stated) => DecisionId::from(stated),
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
    let outgoing = std::mem::take(&mut source.drawing.nodes[node].outgoing);
    let is_bare = |flow: usize| cx.is_own || source.drawing.flows[flow].condition().is_none();
    if let [only] = outgoing[..]
        && is_bare(only)
    {
        source.drawing.leave_from(only, split);
        return only;
    }
    let id = source.drawing.nodes[node].id.clone();
    let passage = source.add_beside(node, id, Kind::Passage);
    for flow in outgoing {
        source.drawing.leave_from(flow, passage);
    }
    source.drawing.connect(None, split, passage)
}

fn outcome_of<'d>(cx: &mut Context<'d>, event: &Node<'d>, taken: &mut IdPool) -> Outcome {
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
