//! Waits, first events, frames and reminders, as items of the tree.

use unbraid_model::{
    CatchEvent, Foreign, Frame, Item, Reminder, SubProcess, Task, TaskKind, Trigger, hidden, ub,
};

use super::nodes::Body;
use super::nodes::node_content;
use super::triggers::{self, Fires};
use crate::read::context::Context;
use crate::read::drawing::{Kind, Node, Race};
use crate::read::rewrite::Source;
use crate::read::structure::Stretch;
use crate::read::vocabulary::{definition_of, describe};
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
    let event = |(position, outcome): &(usize, _)| {
        let node = &source.drawing.nodes[*position];
        let mut foreign = node_content(cx, node, node.element.tag());
        let trigger = match definition_of(node.element, &cx.references) {
            Some(definition) => triggers::read(cx, node, definition, &mut foreign),
            None => Trigger::Message(String::new()),
        };
        CatchEvent {
            name: match has_stand_in_name(node, &trigger) {
                true => String::new(),
                false => node.name.clone(),
            },
            foreign,
            ..CatchEvent::new(node.id.clone(), Clone::clone(outcome), trigger)
        }
    };
    race.events.iter().map(event).collect()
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
    let mut frame = Box::new(Frame::new(race.decision.clone(), events(cx, source, race)));
    if let Some(Item::Sub(sub)) = work.last_mut()
        && sub.id == node.id
        && sub.repeat_on.is_none()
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

/// The reminder that an event sub-process stands for, and what it does.
pub(super) fn reminder<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    mut body: Body,
) -> (Reminder<Task>, Stretch) {
    let nodes = &source.drawing.nodes;
    let mut foreign = node_content(cx, &nodes[position], "subProcess");
    if foreign.is_some() {
        PLAIN.remove(&mut edit(&mut foreign).attributes, "triggeredByEvent");
        foreign.take_if(|it| **it == Foreign::default());
    }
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
