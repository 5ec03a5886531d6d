//! A move as a line of the history.

use unbraid_model::ActorId;

use super::ledger::Moved;
use super::offers::Guide;
use super::{Event, EventKind};
use crate::machine::{Firing, State, Step};
use crate::system::{Action, Holds, NetIx, NodeIx, Op, Role, System};
use crate::wording::sentence;

fn owner(system: &System<'_>, net: NetIx) -> ActorId {
    system.nets[net]
        .owner
        .clone()
        .unwrap_or_else(ActorId::chain)
}

/// What can be said of a step without running it.
pub(super) fn describe(system: &System<'_>, guide: &Guide, step: Step) -> Event {
    let node = &system.nodes[step.node];
    let owners = |nodes: &[NodeIx]| {
        Vec::from_iter(nodes.first().map(|it| owner(system, system.nodes[*it].net)))
    };
    let (kind, peers) = match node.action {
        Action::Send => {
            let queue = system.pushes_of(step.node).next();
            (
                EventKind::Send,
                queue.map_or(Vec::new(), |it| owners(&system.queues[it.queue].readers)),
            )
        }
        Action::Receive => (
            EventKind::Receive,
            node.takes
                .map_or(Vec::new(), |it| owners(&system.queues[it].writers)),
        ),
        Action::Sign => (EventKind::Transaction, vec![ActorId::chain()]),
        Action::ReverseOracle => (EventKind::Observe, vec![ActorId::chain()]),
        Action::DataHelper => (EventKind::Fetch, Vec::new()),
        Action::Interrupt => (EventKind::Interrupt, Vec::new()),
        Action::Cancel(_) => (EventKind::Cancel, Vec::new()),
        Action::Remind => (EventKind::Catch, Vec::new()),
        Action::Task if system.awaited_by(step.node).is_some() => (EventKind::Catch, Vec::new()),
        Action::Task | Action::Private | Action::Control | Action::Driven | Action::Close => {
            (EventKind::Task, Vec::new())
        }
    };
    let choice = guide
        .choice(system, step.node, step.choice)
        .map(|choice| choice.label);
    let who = system.owner_name(node.net);
    let subject = node.performs.or(node.triggers).unwrap_or(step.node);
    let frame = node.leaves.map(|it| system.quoted(system.original(it)));
    let frame = frame.unwrap_or_default();
    let mut text = match (kind, node.performs) {
        (EventKind::Task, _) if node.action == Action::Close => {
            format!("{who} reaches {}", system.quoted(subject))
        }
        (EventKind::Catch, _) if node.action == Action::Remind => {
            format!("{who} begins {}", system.quoted(subject))
        }
        (EventKind::Catch, _) => format!("{who} has waited at {}", system.quoted(subject)),
        (EventKind::Interrupt, _) => {
            format!("{who} interrupts {frame}: {}", system.label(subject))
        }
        (EventKind::Cancel, _) => format!("{who} hears of the interruption, and leaves {frame}"),
        (EventKind::Task, _) if system.role(step.node) == Role::Chain => {
            format!("{who} runs {}", system.quoted(subject))
        }
        (EventKind::Task, _) => format!("{who} does {}", system.quoted(subject)),
        (EventKind::Transaction, Some(_)) => format!("{who} signs {}", system.quoted(subject)),
        _ => format!("{who}: {}", system.label(step.node)),
    };
    if let Some(choice) = &choice {
        text = format!("{text}: {choice}");
    }
    Event {
        kind,
        actor: owner(system, node.net),
        peers,
        node: node.id.clone(),
        task: (node.performs.and_then(|it| system.nodes[it].task)).map(|task| task.id.clone()),
        label: match node.triggers {
            Some(_) => system.label(subject),
            None => system.caption(step.node),
        },
        details: Vec::from_iter(choice),
        in_flight: false,
        is_void: false,
        sentence: sentence(text),
    }
}

/// Adds what the step, now that it has happened, carried.
pub(super) fn complete(
    event: &mut Event,
    system: &System<'_>,
    guide: &Guide,
    (firing, after): (&Firing, &State),
    moved: &Moved,
) {
    event.in_flight = event.kind == EventKind::Send;
    event.is_void = firing.is_late;
    let node = &system.nodes[firing.step.node];
    let stored = node.ops.iter().filter_map(|op| match op {
        Op::Learn(var) | Op::Tell { to: var, .. } if node.choices.is_empty() => Some(*var),
        _ => None,
    });
    let sent = node.exits[firing.exit]
        .pushes
        .iter()
        .filter(|_| event.kind == EventKind::Send);
    for var in stored.chain(sent.filter_map(|push| push.decision)) {
        if let (Holds::Decision(decision), Some(outcome)) =
            (&system.vars[var].holds, after.outcome(var))
        {
            let outcome = guide.label(decision, &system.outcomes[outcome]);
            event.details.push(format!("{decision} = {outcome}"));
        }
    }
    for (var, version) in &moved.values {
        let name = system.subject(*var);
        event.details.push(match system.vars[*var].holds {
            Holds::Data { hash: true, .. } => format!("hash of {name}"),
            _ => format!("{name} = {}", version.value),
        });
        let writer = owner(system, version.writer);
        if event.kind == EventKind::Fetch && writer != event.actor && !event.peers.contains(&writer)
        {
            event.peers.push(writer);
        }
    }
}
