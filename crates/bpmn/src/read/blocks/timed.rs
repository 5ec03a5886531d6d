//! Waits, first events, frames and reminders, as items of the tree.

use unbraid_model::{
    Access, ActorId, BlockKind, Branch, CatchEvent, Foreign, Frame, Gateway, IdPool, Item, NodeId,
    Outcome, Reminder, SubProcess, Task, TaskKind, Trigger, hidden, ub,
};

use super::nodes::{Body, node_content};
use super::triggers::{self, Fires};
use crate::read::NoteKind;
use crate::read::content::foreign::Content;
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Kind, Node, Race};
use crate::read::rewrite::Source;
use crate::read::rewrite::races::outcome_of;
use crate::read::structure::{Stretch, forms};
use crate::read::vocabulary::{definition_of, describe, is_multi_instance, label, loop_marker};
use crate::read::xml::Element;
use crate::write::markup::{PLAIN, edit};

pub(super) fn make_wait<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    definition: Element<'d>,
    task: &mut Task,
) {
    task.kind = TaskKind::Wait;
    task.foreign = node_content(cx, node, task.kind.keyword());
    let trigger = triggers::read(cx, node, definition, &mut task.foreign);
    if has_stand_in_name(node, &trigger) {
        task.name.clear();
    }
    task.trigger = Some(trigger);
    let has_data = !task.reads.is_empty() || !task.writes.is_empty();
    if has_data && !cx.is_own {
        (task.reads, task.writes) = Default::default();
        let message = format!(
            "The data of the {} was left out, since a wait uses none.",
            describe(node.element)
        );
        cx.notes
            .left_out("data-association", Some(&task.id), message);
    }
}

/// `task` as the gateway at which the first event of a race decides.
pub(super) fn first_event<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    node: &Node<'d>,
    race: &Race,
    task: Task,
) -> Task {
    Task {
        foreign: node_content(cx, node, TaskKind::FirstEvent.keyword()),
        ..task.first_of(race.decision.clone(), events(cx, source, race))
    }
}

fn events<'d>(cx: &mut Context<'d>, source: &Source<'d>, race: &Race) -> Vec<CatchEvent> {
    let event = |(position, outcome): &(usize, Outcome)| {
        let node = &source.drawing.nodes[*position];
        let uses = [Access::Read, Access::Write].map(|it| source.data.accessed(*position, it));
        if uses.iter().any(|it| !it.is_empty()) {
            let sentence =
                "Events that only wait use no data, so data associations were left out of";
            cx.notes.tally(
                NoteKind::LeftOut,
                "data-association",
                sentence,
                label(node.element),
            );
        }
        let foreign = node_content(cx, node, node.element.tag());
        catch(cx, node, outcome.clone(), foreign)
    };
    race.events.iter().map(event).collect()
}

fn catch<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    outcome: Outcome,
    mut foreign: Content,
) -> CatchEvent {
    let trigger = match definition_of(node.element, &cx.references) {
        Some(definition) => triggers::read(cx, node, definition, &mut foreign),
        None => triggers::message(cx, node, &mut foreign),
    };
    CatchEvent {
        name: match has_stand_in_name(node, &trigger) {
            true => String::new(),
            false => node.name.clone(),
        },
        foreign,
        ..CatchEvent::new(node.id.clone(), outcome, trigger)
    }
}

/// The `work` of an activity, as a frame if the activity has boundary events.
pub(super) fn framed<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    mut work: Stretch,
) -> Stretch {
    let node = &source.drawing.nodes[position];
    let Some(race) = node.race.as_ref().filter(|_| node.kind != Kind::FirstEvent) else {
        return work;
    };
    if !cx.is_own {
        let message = format!(
            "The {} became a frame. Whoever works in it is told to stop when one of its events comes first.",
            describe(node.element)
        );
        cx.notes.rewritten("frame", Some(&node.id), message);
    }
    let mut frame = Box::new(Frame::new(race.decision.clone(), events(cx, source, race)));
    if let Some(Item::Sub(sub)) = work.last_mut()
        && sub.id == node.id
        && sub.repeat_on.is_none()
        && sub.actor == race.arbiter
    {
        sub.frame = Some(frame);
        return work;
    }
    let first = source.drawing.nodes[race.events[0].0].element;
    let stated = first.ub(ub::FRAME).unwrap_or("").split_whitespace();
    let ids = cx.hidden_ids(&node.id, stated, |pool| hidden::frame_ids(&node.id, pool));
    let mut work = Stretch::of_sub(SubProcess::new(ids, race.arbiter.clone(), Vec::new()), work);
    if let Some(Item::Sub(sub)) = work.last_mut() {
        frame.implicit = sub.may_be_implicit();
        sub.frame = Some(frame);
    }
    work
}

/// The `work` of an activity, with the reminders that were drawn on its border.
pub(super) fn reminded<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    host: usize,
    mut work: Stretch,
    bodies: &mut [Option<Body>],
) -> Stretch {
    for &node in &source.drawing.nodes[host].reminders {
        if let Kind::Reminder { scope } = source.drawing.nodes[node].kind
            && let Some(body) = bodies[scope].take()
        {
            work = beside(cx, source, node, body, work);
        }
    }
    work
}

/// A sub-process around `work`, for the sake of a reminder.
fn beside<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    node: usize,
    body: Body,
    mut work: Stretch,
) -> Stretch {
    let (reminder, its_work) = reminder(cx, source, node, body);
    let mut sub = around(cx, &reminder.id, source.actors.of_node(node));
    sub.reminders.push(work.beside(reminder, its_work));
    Stretch::of_sub(sub, work)
}

fn around(cx: &mut Context<'_>, cause: &NodeId, actor: &ActorId) -> SubProcess<Task> {
    let ids = ["scope", "scope_start", "scope_end"].map(|role| cx.fresh_id(cause, role));
    SubProcess::new(ids, actor.clone(), Vec::new())
}

/// Adds the event sub-processes of a scope to its `body`.
pub(super) fn attend<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    scope: usize,
    body: &mut Body,
    bodies: &mut [Option<Body>],
) {
    let Drawing { nodes, scopes, .. } = &source.drawing;
    let owner = scopes[scope]
        .owner
        .filter(|it| matches!(nodes[*it].kind, Kind::Sub { .. }));
    let is_plain = |it: usize| {
        loop_marker(nodes[it].element).is_none() && !is_multi_instance(nodes[it].element)
    };
    let has_handler = scopes[scope]
        .attendants
        .iter()
        .any(|it| matches!(nodes[*it].kind, Kind::Handler { .. }));
    let mut handlers = Vec::new();
    for &node in &scopes[scope].attendants {
        let (Kind::Reminder { scope } | Kind::Handler { scope }) = nodes[node].kind else {
            continue;
        };
        let Some(inner) = bodies[scope].take() else {
            continue;
        };
        let actor = source.actors.of_node(node);
        let fits = |it: usize| {
            cx.is_own || is_plain(it) && !has_handler && source.actors.of_node(it) == actor
        };
        if nodes[node].kind == (Kind::Handler { scope }) {
            handlers.push((node, inner));
        } else if owner.is_some_and(fits) {
            body.reminders.push(reminder(cx, source, node, inner));
        } else {
            let sentence =
                "A sub-process now holds all the work that goes on beside these reminders";
            cx.notes.tally(
                NoteKind::Rewritten,
                "reminder",
                sentence,
                label(nodes[node].element),
            );
            body.stretch = beside(cx, source, node, inner, std::mem::take(&mut body.stretch));
        }
    }
    if !handlers.is_empty() {
        body.stretch = interruptible(cx, source, handlers, std::mem::take(&mut body.stretch));
    }
}

/// A frame around `work`, with a way for each event sub-process that interrupts it.
fn interruptible<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    handlers: Vec<(usize, Body)>,
    work: Stretch,
) -> Stretch {
    let nodes = &source.drawing.nodes;
    let (first, arbiter) = (&nodes[handlers[0].0], source.actors.of_node(handlers[0].0));
    let (mut sub, decision) = (around(cx, &first.id, arbiter), cx.fresh_decision("ending"));
    let (mut events, mut taken) = (Vec::new(), IdPool::default());
    taken.reserve(Outcome::done());
    let mut ways = vec![(
        Branch::new(Some(Outcome::done()), Vec::new()),
        Stretch::default(),
    )];
    for (position, body) in handlers {
        let (node, Some(start)) = (&nodes[position], body.start_node) else {
            continue;
        };
        let outcome = outcome_of(cx, &nodes[start], &mut taken);
        events.push(catch(
            cx,
            &nodes[start],
            outcome.clone(),
            body.start.foreign,
        ));
        let ids = [
            node.id.clone(),
            cx.fresh_id(&node.id, "start"),
            body.end.id.clone(),
        ];
        let way = SubProcess {
            name: node.name.clone(),
            end: body.end,
            foreign: event_sub_process_content(cx, node),
            ..SubProcess::new(ids, source.actors.of_node(position).clone(), Vec::new())
        };
        ways.push((
            Branch::new(Some(outcome), Vec::new()),
            Stretch::of_sub(way, body.stretch.contained()),
        ));
        let message = format!(
            "The event {} became a way of a frame around all that it interrupts.",
            describe(node.element)
        );
        cx.notes.rewritten("frame", Some(&node.id), message);
    }
    sub.frame = Some(Box::new(Frame::new(decision.clone(), events)));
    let join = Gateway::new(cx.fresh_id(&first.id, "ways_join"), arbiter.clone());
    let [split] = cx.hidden_ids(&first.id, None, |pool| [hidden::split_id(&join.id, pool)]);
    let mut stretch = Stretch::of_sub(sub, work.contained());
    let split = Gateway::new(split, arbiter.clone());
    stretch.append(forms::block(
        cx,
        BlockKind::Exclusive(decision),
        split,
        ways,
        Some(join),
    ));
    stretch
}

fn event_sub_process_content<'d>(cx: &mut Context<'d>, node: &Node<'d>) -> Content {
    let mut foreign = node_content(cx, node, "subProcess");
    PLAIN.remove(&mut edit(&mut foreign).attributes, "triggeredByEvent");
    foreign.filter(|it| **it != Foreign::default())
}

/// The reminder that an event sub-process stands for, and what it does.
fn reminder<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    mut body: Body,
) -> (Reminder<Task>, Stretch) {
    let nodes = &source.drawing.nodes;
    let foreign = event_sub_process_content(cx, &nodes[position]);
    triggers::forget_definitions(&mut body.start.foreign);
    let timer = body.start_node.and_then(|start| {
        let (start, content) = (&nodes[start], &mut body.start.foreign);
        let definition = definition_of(start.element, &cx.references)?;
        triggers::time(cx, start, definition, Fires::Repeatedly, content)
    });
    let trigger = Trigger::Timer(timer.clone());
    if (body.start_node).is_some_and(|start| has_stand_in_name(&nodes[start], &trigger)) {
        body.start.name.clear();
    }
    let reminder = Reminder {
        id: nodes[position].id.clone(),
        name: nodes[position].name.clone(),
        timer,
        start: body.start,
        body: Vec::new(),
        end: body.end,
        foreign,
    };
    (reminder, body.stretch.contained())
}

/// Whether an event's name only says what it waits for, and was written for other modellers to show.
fn has_stand_in_name(node: &Node<'_>, trigger: &Trigger) -> bool {
    node.element.ub(ub::NAMED) == Some("false")
        && node.element.get("name") == Some(&trigger.words())
}
