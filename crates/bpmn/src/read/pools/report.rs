//! Tells the user what has become of the pools.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use unbraid_model::NodeId;

use super::chart::{Act, Chart};
use super::net::{Kind, Look};
use super::reading::{Reading, marker};
use super::scene::Scene;
use super::solve::Solution;
use super::state::{Cause, Step};
use super::write::{SHARED, Written};
use crate::read::NoteKind::{Assumed, LeftOut, Rewritten};
use crate::read::notes::Notes;
use crate::read::vocabulary::{describe, is_flow_node, label, list, quote};
use crate::read::xml::Element;

pub(super) fn all<'d>(
    scene: Scene<'_, 'd>,
    solution: &Solution,
    written: &Written<'d>,
    reading: &Reading,
    rows: &[[usize; 2]],
    notes: &mut Notes,
) {
    let names: Vec<String> = scene.cast.pools.iter().map(|it| quote(&it.name)).collect();
    if names.len() > 1 {
        let message = format!(
            "The pools {} became one model. Unbraid derives the messages between them.",
            list(&names)
        );
        notes.rewritten("pools", None, message);
    }
    for (vertex, [id, _]) in &written.ids {
        of_vertex(scene, &solution.chart, *vertex, &id.as_str().into(), notes);
    }
    let name = |vertex: usize| {
        let node = &scene.net.nodes[solution.chart.steps(vertex)[0].node()];
        label(node.element)
    };
    for [first, second] in rows {
        let sentence = "Some work that could happen side by side was put into a row";
        notes.tally(
            Rewritten,
            "row",
            sentence,
            format!("{} before {}", name(*first), name(*second)),
        );
    }
    for task in &written.copied {
        let sentence = "Tasks that come at several points of the pools' common runs were copied";
        notes.tally(Rewritten, "copy", sentence, label(*task));
    }
    for pick in BTreeSet::from_iter(solution.overtaken.iter().map(|it| it.0)) {
        let sentence = "Messages were taken to arrive in the order in which they are sent, so the first decides at";
        notes.tally(
            Assumed,
            "message-order",
            sentence,
            label(scene.net.nodes[pick].element),
        );
    }
    of_gone(scene, solution, written, notes);
    of_reading(scene, reading, notes);
    of_surroundings(scene, notes);
}

fn of_vertex(scene: Scene<'_, '_>, chart: &Chart, vertex: usize, id: &NodeId, notes: &mut Notes) {
    let Some(&step) = chart.steps(vertex).first() else {
        return;
    };
    let (at, node) = (step.node(), &scene.net.nodes[step.node()]);
    let (pool, element) = (scene.pool_name(at), node.element);
    let events = |wanted: bool| {
        let events = node
            .guard()
            .into_iter()
            .flat_map(|it| &it.events)
            .filter(|it| it.reminder.is_some() == wanted);
        Vec::from_iter(events.map(|it| label(scene.net.nodes[it.node].element)))
    };
    match (step, node.look, &node.kind) {
        (Step::Ask(_), ..) | (_, Look::Request, _) => {
            let sentence = "Tasks that send a request and take the reply became two, around the other pool's work";
            notes.tally(Rewritten, "request-reply", sentence, label(element));
        }
        (_, Look::Relay, _) => {
            let sentence = "Messages whose pool has no task to hand over from or to stay as tasks, which need nobody";
            notes.tally(Rewritten, "message-task", sentence, label(element));
        }
        (_, Look::Again, _) => {
            let sentence = "The markers of activities with messages became loops, whose rounds run one after another";
            notes.tally(Rewritten, "loop-marker", sentence, label(element));
        }
        (Step::Open(_), ..) => {
            let awaited = scene.awaited_label(at);
            if !events(true).is_empty() {
                let message = format!(
                    "While {pool} waits for {awaited}, {} became a reminder.",
                    list(&events(true))
                );
                notes.rewritten("reminder", Some(id), message);
            }
            if !events(false).is_empty() {
                let others = chart
                    .steps(vertex)
                    .into_iter()
                    .map(|it| scene.pool_name(it.node()))
                    .filter(|it| *it != pool);
                let others = Vec::from_iter(BTreeSet::from_iter(others));
                let mut message = format!(
                    "{pool}’s wait for {awaited} became a frame that {} interrupts.",
                    list(&events(false))
                );
                if !others.is_empty() {
                    message += &format!(" If it does, {} will now be told to stop.", list(&others));
                }
                notes.rewritten("deadline", Some(id), message);
            }
        }
        (Step::Confirm(_), _, Kind::Guard(guard)) if !guard.awaited.is_empty() => {
            let message = format!(
                "{} cannot stop the work that {pool} waits for, since that is already done or still needed afterwards. So \
                 somebody at {pool} now confirms that {} has come, and the time runs against that task.",
                sentence(&list(&[events(false), events(true)].concat())),
                scene.awaited_label(at),
            );
            notes.assumed("confirmed-wait", Some(id), message);
        }
        (Step::Which(_), ..) => {
            let message = format!(
                "More than one way from the {} is open at once, so {pool} now chooses.",
                describe(element)
            );
            notes.assumed("chosen-event", Some(id), message);
        }
        (Step::Choose(_), _, Kind::Choice(ways)) if ways.iter().any(|it| it.len() > 1) => {
            let message = format!(
                "The ways from the {} have messages, so {pool} now chooses which of them run, and no condition is evaluated.",
                describe(element)
            );
            notes.assumed("chosen-ways", Some(id), message);
        }
        _ => {}
    }
}

fn sentence(words: &str) -> String {
    words
        .strip_prefix("the ")
        .map_or_else(|| words.to_owned(), |rest| format!("The {rest}"))
}

/// Reports the user's nodes that the model has not.
fn of_gone<'d>(
    scene: Scene<'_, 'd>,
    solution: &Solution,
    written: &Written<'d>,
    notes: &mut Notes,
) {
    let played = solution.facts.left.iter().map(|it| &scene.net.nodes[*it]);
    let talked: FxHashSet<u32> = played
        .clone()
        .filter(|it| it.look == Look::Message)
        .map(|it| it.element.key())
        .collect();
    let played: FxHashSet<u32> = played.map(|it| it.element.key()).collect();
    for &element in &written.gone {
        let (kind, code, sentence) = match element.tag() {
            _ if talked.contains(&element.key()) => (
                Rewritten,
                "hand-over",
                "Nodes that only send or take a message became Unbraid's own hand-overs",
            ),
            "startEvent" if !played.contains(&element.key()) => (
                LeftOut,
                "other-case",
                "Start events that would begin another case, or none, were left out",
            ),
            tag if tag.ends_with("Gateway") || tag == "endEvent" => (Rewritten, "", ""),
            _ if !played.contains(&element.key()) => (
                LeftOut,
                "unreached",
                "Events that no run reaches were left out",
            ),
            "subProcess" | "transaction" => (
                Rewritten,
                "opened-sub-process",
                "Sub-processes with messages inside gave up their borders",
            ),
            _ => (Rewritten, "", ""),
        };
        if !code.is_empty() {
            notes.tally(kind, code, sentence, label(element));
        }
        if element
            .all("documentation")
            .any(|it| !it.deep_text().trim().is_empty())
        {
            notes.tally(
                LeftOut,
                "markup",
                "Elements that the model does not keep lost the documentation",
                label(element),
            );
        }
    }
}

fn of_reading(scene: Scene<'_, '_>, reading: &Reading, notes: &mut Notes) {
    for shape in &scene.sketch.shapes {
        let element = shape.element;
        let has_condition = |it: &usize| {
            scene.sketch.arrows[*it]
                .element
                .is_some_and(|it| it.child("conditionExpression").is_some())
        };
        let (code, sentence) = match shape.tag() {
            "startEvent" if reading.restarts && !shape.takes.is_empty() => (
                "same-case",
                "Messages to these start events were taken to go on with the same case",
            ),
            "exclusiveGateway"
                if reading
                    .follow
                    .iter()
                    .any(|it| Some(it.as_str()) == element.id()) =>
            {
                (
                    "followed-choice",
                    "These gateways no longer decide, and take the way whose message comes",
                )
            }
            tag if tag.ends_with("Gateway") => continue,
            _ if reading.talks_once && shape.talks() && marker(element).is_some() => (
                "messages-once",
                "Activities with a marker were taken to exchange their messages once, not in each round",
            ),
            _ if reading.is_exclusive
                && shape.outs.len() > 1
                && shape.outs.iter().any(has_condition) =>
            {
                (
                    "conditions-taken-as-exclusive",
                    "Even if several conditions hold, only one flow is taken out of",
                )
            }
            _ => continue,
        };
        notes.tally(Assumed, code, sentence, label(element));
    }
}

/// Reports what the pools had beside their nodes.
fn of_surroundings<'d>(scene: Scene<'_, 'd>, notes: &mut Notes) {
    let cast = scene.cast;
    for (number, pool) in cast.pools.iter().enumerate() {
        let is_lost = |it: Element| {
            let is_read = is_flow_node(it.tag())
                || SHARED.contains(&it.tag())
                || matches!(it.tag(), "laneSet" | "sequenceFlow");
            !is_read && it.children().next().is_some()
        };
        let has_settings = number != scene.net.starter && pool.process.children().any(is_lost);
        if has_settings
            || pool
                .participant
                .is_some_and(|it| it.children().any(|it| it.tag() != "extensionElements"))
        {
            let sentence = "The model has one process, so these pools lost their own settings";
            notes.tally(LeftOut, "markup", sentence, quote(&pool.name));
        }
    }
    let participants: FxHashSet<u32> = cast
        .pools
        .iter()
        .filter_map(|it| it.participant)
        .map(Element::key)
        .collect();
    for flow in super::cast::message_flows(cast.root) {
        let mut ends = ["sourceRef", "targetRef"]
            .into_iter()
            .filter_map(|it| cast.references.follow(flow, it));
        if ends.any(|it| participants.contains(&it.key())) {
            let sentence = "Message flows that end on the border of a pool, and at none of its nodes, were left out";
            notes.tally(LeftOut, "message-flow", sentence, label(flow));
        }
    }
}

/// The pairs of vertices of which the second now waits for the first, although it did not.
/// A task that only stands for a message takes no time, so it is looked through.
pub(super) fn rows(scene: Scene<'_, '_>, solution: &Solution) -> Vec<[usize; 2]> {
    let Solution { chart, facts, .. } = solution;
    let is_relay = |step: &Step| scene.net.nodes[step.node()].look == Look::Relay;
    let depends = |steps: &[Step], cause: Step| {
        let (mut open, mut seen) = (steps.to_vec(), BTreeSet::new());
        while let Some(step) = open.pop() {
            let causes = facts
                .needs
                .get(&step)
                .into_iter()
                .flatten()
                .filter_map(Cause::step);
            open.extend(causes.filter(|it| seen.insert(*it) && is_relay(it)));
        }
        seen.contains(&cause)
    };
    let mut rows = Vec::new();
    for first in chart.bodies.iter().flat_map(|it| chart.members(*it)) {
        let Act::Step(own @ (Step::Do(_) | Step::Finish(_) | Step::Ask(_))) =
            chart.vertices[first].act
        else {
            continue;
        };
        let mut open = Vec::from_iter((!is_relay(&own)).then(|| chart.vertices[first].ways[0].to));
        let mut seen = BTreeSet::new();
        while let Some(second) = open.pop() {
            if !seen.insert(second) || matches!(chart.vertices[second].act, Act::Repeat { .. }) {
                continue;
            }
            let steps = chart.steps(second);
            if steps.iter().all(is_relay) {
                open.extend(chart.vertices[second].ways.iter().map(|it| it.to));
            } else if !depends(&steps, own) {
                rows.push([first, second]);
            }
        }
    }
    rows
}
