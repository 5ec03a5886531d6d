//! The tasks that a choreography task becomes: the request, the reply, and their receipt.

use rustc_hash::FxHashSet;
use unbraid_model::{ActorId, Task, TaskKind};

use crate::read::NoteKind;
use crate::read::content::foreign::document;
use crate::read::context::Context;
use crate::read::drawing::Kind;
use crate::read::rewrite::Source;
use crate::read::rewrite::exchange::{Exchange, MOST_NODES_SEARCHED, Message};
use crate::read::structure::Stretch;
use crate::read::vocabulary::{label, list, loop_marker, quote};

/// The work of a node: `task`, and for a choreography task what the others do in it.
pub(super) fn work<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    mut task: Task,
) -> Stretch {
    let element = source.drawing.nodes[position].element;
    let Some(exchange) = Exchange::of(cx, element) else {
        return Stretch::of_task(task);
    };
    describe(&exchange, &mut task);
    let sentence =
        "Choreography tasks became tasks of their initiators, with their messages as documentation";
    cx.notes.tally(
        NoteKind::Rewritten,
        "choreography",
        sentence,
        label(element),
    );

    let actor = |participant| source.actors.of_participant(participant);
    let mut others: Vec<Task> = Vec::new();
    let mut last = exchange.requests().last();
    for reply in exchange.replies() {
        let Some(replier) = actor(reply.sender) else {
            continue;
        };
        let name = format!("Reply{}", subject(Some(reply), &task, " with", " to"));
        let mut step = Task::new(cx.fresh_id(&task.id, "reply"), name, replier.clone());
        document(&mut step.foreign, reply.account());
        let sentence = "Replies became tasks of those who send them";
        cx.notes
            .tally(NoteKind::Rewritten, "reply", sentence, quote(&step.name));
        others.push(step);
        last = Some(reply);
    }

    // Whoever acts next gets the hand-over that the rules derive, and that is the message.
    let next = match loop_marker(element) {
        Some(_) => Some(source.actors.of_node(position)),
        None => next_actor(source, position),
    };
    let mut reached: FxHashSet<ActorId> = others.iter().map(|it| it.actor.clone()).collect();
    reached.extend(next.cloned());
    let initiator = exchange.initiator.filter(|_| !others.is_empty());
    for receiver in exchange.others.iter().copied().chain(initiator) {
        let is_sender = |it: &&ActorId| others.is_empty() && **it == task.actor;
        let receiver = actor(receiver).filter(|it| !is_sender(it) && reached.insert((*it).clone()));
        let Some(receiver) = receiver else {
            continue;
        };
        let opening = match last.is_some_and(|it| Some(it.sender) != exchange.initiator) {
            true => " the reply to",
            false => "",
        };
        let name = format!("Receive{}", subject(last, &task, "", opening));
        let mut step = Task::new(cx.fresh_id(&task.id, "receipt"), name, receiver.clone());
        // Engines pass a manual task, and nobody has to tick off a message.
        step.kind = TaskKind::Manual;
        let sentence =
            "Receivers who do not act next were given a task, so that the message reaches them";
        cx.notes
            .tally(NoteKind::Rewritten, "receipt", sentence, quote(&step.name));
        others.push(step);
    }
    let mut work = Stretch::of_task(task);
    (others.into_iter()).for_each(|step| work.append(Stretch::of_task(step)));
    work
}

/// The end of a task's name: the message's name if it has one, and otherwise its task's.
fn subject(message: Option<&Message>, task: &Task, before_own: &str, before_task: &str) -> String {
    match (message.and_then(|it| it.name), task.name.as_str()) {
        (Some(name), _) => format!("{before_own} {}", quote(name)),
        (None, "") => String::new(),
        (None, name) => format!("{before_task} {}", quote(name)),
    }
}

fn describe(exchange: &Exchange<'_>, task: &mut Task) {
    let others: Vec<String> = exchange.others.iter().copied().map(label).collect();
    if !others.is_empty() {
        document(&mut task.foreign, format!("With {}.", list(&others)));
    }
    for message in exchange.requests() {
        document(&mut task.foreign, message.account());
    }
}

/// Who acts directly after a node, on every way.
fn next_actor<'a>(source: &'a Source<'_>, position: usize) -> Option<&'a ActorId> {
    let drawing = &source.drawing;
    let only_successor = |node: &usize| match drawing.nodes[*node].outgoing.len() {
        1 => drawing.successors(*node).next(),
        _ => None,
    };
    let is_join = |node: &usize| {
        let node = &drawing.nodes[*node];
        matches!(node.kind, Kind::Gateway(_)) && node.outgoing.len() == 1
    };
    let path = std::iter::successors(only_successor(&position), only_successor);
    let next = path.take(MOST_NODES_SEARCHED).find(|it| !is_join(it))?;
    let acts = !matches!(drawing.nodes[next].kind, Kind::End { .. } | Kind::Link);
    acts.then(|| source.actors.of_node(next))
}
