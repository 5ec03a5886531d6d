//! Says in the user's names why the pools give no model.

use rustc_hash::FxHashSet;

use super::budget::MOST_STATES;
use super::halt::{Halt, Passed, Race};
use super::net::{Kind, Look};
use super::scene::Scene;
use crate::read::Problem;
use crate::read::telling::{self, MOST_TOLD};
use crate::read::vocabulary::{describe, label, list, quote};
use crate::read::xml::Element;

pub(super) fn of<'d>(scene: &Scene<'_, 'd>, halt: &Halt<'d>) -> Problem {
    let element = |node: usize| scene.net.nodes[node].element;
    match halt {
        Halt::Stuck { run, waiting } => with_run(stuck(scene, run, waiting), scene, run),
        Halt::Collision { run, node } => {
            let message = format!(
                "Parallel branches meet without waiting for each other, so {} would happen twice.{}",
                label(element(*node)),
                told(scene, run)
            );
            let problem = Problem::new("gateway-mismatch", message)
                .hint("Join them with a parallel gateway.");
            with_run(problem.at(element(*node)), scene, run)
        }
        Halt::Race(it) => race(scene, *it),
        Halt::NoWindow(guard) => race(scene, Race::Interruption(*guard)),
        Halt::Unreached(task) => {
            let message = format!(
                "No run of the pools reaches the {}.",
                describe(element(*task))
            );
            let hint = "Lead a sequence flow to it from a start event, send the message that it needs, or delete it.";
            Problem::new("unreachable", message)
                .hint(hint)
                .at(element(*task))
        }
        Halt::PileUp(message) => {
            let flow = scene.cast.messages[*message].flow;
            let message = format!(
                "The {} can be sent any number of times before one is taken.",
                describe(flow)
            );
            let hint = "Let the sender wait for an answer before it sends again.";
            Problem::new("pools-race", message).hint(hint).at(flow)
        }
        Halt::TooLarge => too_large(scene.cast.root),
    }
}

pub(super) fn too_large(root: Element<'_>) -> Problem {
    let message = format!(
        "The pools can combine in more ways than Unbraid plays through: the limit is {},000 states, and fewer in a very large diagram.",
        MOST_STATES / 1000
    );
    Problem::new("too-large", message)
        .hint(
            "Let the ways of each choice meet again before the next, or divide the collaboration.",
        )
        .at(root.child("collaboration").unwrap_or(root))
}

fn stuck<'d>(scene: &Scene<'_, 'd>, run: &[Passed<'d>], waiting: &[usize]) -> Problem {
    let net = scene.net;
    let (gates, others): (Vec<usize>, Vec<usize>) = waiting
        .iter()
        .partition(|it| matches!(net.nodes[**it].kind, Kind::Gate));
    let others: Vec<usize> = others
        .into_iter()
        .filter(|it| !matches!(net.nodes[*it].kind, Kind::Leave(_)))
        .collect();
    let is_own_fault = |gate: &&usize| {
        others
            .iter()
            .all(|it| net.nodes[*it].pool != net.nodes[**gate].pool)
    };
    if let Some(gate) = gates.iter().find(is_own_fault) {
        let join = net.nodes[*gate].element;
        let message = format!(
            "The {} waits for all its flows, for ever, since only some of them are taken.{}",
            describe(join),
            told(scene, run)
        );
        let hint =
            "Join the ways of an exclusive or event-based gateway with an exclusive gateway.";
        return Problem::new("gateway-mismatch", message)
            .hint(hint)
            .at(join);
    }
    let sent: FxHashSet<usize> = (run.iter())
        .filter_map(|it| match it {
            Passed::Mail(message) => Some(*message),
            _ => None,
        })
        .collect();
    let wait = |&node: &usize| {
        let (pool, place) = (scene.pool_name(node), label(net.nodes[node].element));
        let mut missing = scene.awaited(node);
        if missing.iter().any(|it| !sent.contains(it)) {
            missing.retain(|it| !sent.contains(it));
        }
        let mut senders: Vec<String> = missing
            .iter()
            .flat_map(|it| &net.mail[*it].sources)
            .map(|it| scene.pool_name(*it))
            .collect();
        senders.sort();
        senders.dedup();
        match senders.is_empty() {
            true => format!("{pool} can never leave the loop at {place}"),
            false => format!(
                "{pool} waits for ever at {place} for a message from {}",
                list(&senders)
            ),
        }
    };
    let waits: Vec<String> = others.iter().take(MOST_TOLD).map(wait).collect();
    let message = format!(
        "The pools can get stuck: {}.{}",
        list(&waits),
        told(scene, run)
    );
    let problem = Problem::new("pools-deadlock", message)
        .hint("Send a message on that way too and wait for either at an event-based gateway, or give the wait a timer.");
    let mut elements = others.iter().map(|it| net.nodes[*it].element);
    match elements.next() {
        Some(first) => problem.at(first).also(elements),
        None => problem,
    }
}

/// A sentence that tells a run, after a space.
fn told<'d>(scene: &Scene<'_, 'd>, run: &[Passed<'d>]) -> String {
    let net = scene.net;
    let mut deeds: Vec<telling::Deed> = Vec::new();
    for (position, passed) in run.iter().enumerate() {
        let (Passed::Node(at), next) = (*passed, run.get(position + 1)) else {
            continue;
        };
        let node = &net.nodes[at];
        let is_fired = node.is_hidden()
            && node.element.child("timerEventDefinition").is_some()
            && node.element.tag() != "startEvent";
        let deed = match (&node.kind, node.look, next) {
            (Kind::Choice(_), _, Some(Passed::Flow(flow))) => {
                telling::choice(node.element, &[*flow])
            }
            (Kind::Work, Look::Drawn | Look::Request, _) => format!("does {}", label(node.element)),
            (_, Look::Message | Look::Relay, Some(Passed::Mail(message))) => {
                format!("sends {}", scene.message_label(*message))
            }
            _ if is_fired => format!("waits until {} fires", label(node.element)),
            _ => continue,
        };
        if deeds.last().is_none_or(|it| it.1 != deed) {
            deeds.push((scene.pool_name(at), deed));
        }
    }
    telling::shortest_run(&deeds)
}

fn with_run<'d>(mut problem: Problem, scene: &Scene<'_, 'd>, run: &[Passed<'d>]) -> Problem {
    let elements = run.iter().flat_map(|it| match *it {
        Passed::Node(node) => match scene.net.nodes[node].look {
            Look::Region(region) => scene.way_through(region),
            _ => vec![scene.net.nodes[node].element],
        },
        Passed::Flow(flow) => vec![flow],
        Passed::Mail(message) => vec![scene.cast.messages[message].flow],
    });
    let mut last_node = None;
    // One element may have several nodes in a row, with its messages between them.
    let is_news = |it: &Element<'d>| match it.tag() {
        "process" => false,
        "messageFlow" => true,
        _ => last_node.replace(*it) != Some(*it),
    };
    problem.run = elements
        .filter(is_news)
        .filter_map(Element::id)
        .map(str::to_owned)
        .collect();
    problem
}

fn race(scene: &Scene<'_, '_>, race: Race) -> Problem {
    let element = |node: usize| scene.net.nodes[node].element;
    let (node, message, hint) = match race {
        Race::Messages { pick, messages } => {
            let [first, second] = messages.map(|it| {
                let sender = scene.net.mail[it]
                    .sources
                    .first()
                    .map(|it| scene.pool_name(*it));
                format!(
                    "{} from {}",
                    scene.message_label(it),
                    sender.unwrap_or_default()
                )
            });
            let message = format!(
                "Both {first} and {second} can be sent, and the first to reach the {} counts.",
                describe(element(pick))
            );
            (
                pick,
                message,
                "Let one party decide which is sent, or wait for both in a parallel block.",
            )
        }
        Race::Choice(pick) => {
            let message = format!(
                "One way from the {} is taken only if its message overtakes an earlier one.",
                describe(element(pick))
            );
            (
                pick,
                message,
                "Let the sender send just one of the messages, or wait for them one after the other.",
            )
        }
        Race::Waits(nodes) => {
            let [first, second] =
                nodes.map(|it| format!("{} at {}", scene.pool_name(it), label(element(it))));
            let message = format!(
                "{first} and {second} wait for each other, and whoever gives up first decides."
            );
            (nodes[0], message, "Keep the timer of only one of them.")
        }
        Race::Interruption(guard) => {
            let message = format!(
                "An event can interrupt the {} before or after its messages, and the other pools cannot tell which.",
                describe(element(guard))
            );
            (
                guard,
                message,
                "Send the message in a task of its own, and put the event on the wait for the answer.",
            )
        }
        Race::Termination(end) => {
            let message = format!(
                "The {} cuts short the branches that run beside it.",
                describe(element(end))
            );
            let hint =
                "Let all parallel branches reach their join, and decide after it whether to stop.";
            return Problem::new("terminate-in-parallel", message)
                .hint(hint)
                .at(element(end));
        }
    };
    Problem::new("pools-race", message)
        .hint(hint)
        .at(element(node))
}

/// `Hotel follows Guest’s choice`
pub(super) fn following(scene: &Scene<'_, '_>, gateway: usize, taker: usize) -> String {
    let sender = scene
        .net
        .senders(taker)
        .next()
        .map(|it| scene.pool_name(it));
    let element = scene.net.nodes[gateway].element;
    let place = element
        .get("name")
        .filter(|_| element.is_named())
        .map(|it| format!(" at {}", quote(it)));
    format!(
        "{} follows {}’s choice{}",
        scene.pool_name(gateway),
        sender.unwrap_or_default(),
        place.unwrap_or_default()
    )
}
