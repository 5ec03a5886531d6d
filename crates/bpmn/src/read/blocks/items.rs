//! What one activity becomes in the tree.

use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::{
    Access, Decision, DecisionId, Exec, Item, Outcome, Repeat, SubProcess, Task, TaskKind, ub,
};

use super::nodes::{Body, node_content};
use super::{choreography, events, flows, private, timed};
use crate::ns;
use crate::read::NoteKind;
use crate::read::content::foreign::{copy, own_extensions};
use crate::read::content::{badges, global_tasks, listeners, payments};
use crate::read::context::Context;
use crate::read::drawing::obstacles::MULTI_INSTANCE;
use crate::read::drawing::{Kind, Node};
use crate::read::rewrite::Source;
use crate::read::structure::{Gate, Stretch, forms};
use crate::read::vocabulary::{
    definition_of, describe, is_multi_instance, is_sub_process, label, loop_marker, quote, trigger,
};
use crate::read::xml::Element;
use crate::write::markup::edit;

/// A task or event. `decides` is the decision of a split that has adopted it as its rule task.
pub(super) fn task<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    decides: Option<DecisionId>,
) -> Stretch {
    let node = &source.drawing.nodes[position];
    let element = node.element;
    let actor = source.actors.of_node(position);
    let mut task = Task::new(node.id.clone(), node.name.clone(), actor.clone());
    let exec = cx.keyword(element, ub::EXEC, Exec::ALL, Exec::keyword);
    task.exec = exec
        .or_else(|| badges::exec(cx, element))
        .unwrap_or_default();
    task.reads = source.data.accessed(position, Access::Read).to_vec();
    task.writes = source.data.accessed(position, Access::Write).to_vec();
    task.payment = payments::of_task(cx, |id| source.actors.with_id(id), element);
    if let Kind::Private { part } = node.kind {
        task.kind = TaskKind::Private;
        task.foreign = private::content(cx, &source.drawing, node, &source.drawing.parts[part]);
        let mut work = Stretch::of_task(task);
        if let Some(end) = private::termination(cx, &source.drawing.parts[part]) {
            work.append(Stretch::terminating(end));
        }
        return with_marker(cx, source, position, work);
    }
    if let (Kind::FirstEvent, Some(race)) = (node.kind, &node.race) {
        return Stretch::of_task(timed::first_event(cx, source, node, race, task));
    }
    if node.kind == Kind::Event {
        let awaited = definition_of(element, &cx.references)
            .filter(|it| cx.is_own || matches!(trigger(*it), "timer" | "signal" | "conditional"));
        match awaited.filter(|_| element.tag() == "intermediateCatchEvent") {
            Some(definition) => timed::make_wait(cx, node, definition, &mut task),
            None => events::as_task(cx, node, &mut task),
        }
        source.origin.mark(cx, element, &mut task);
        flows::keep_guard(cx, &source.drawing, position, &mut task);
        return match element.tag() {
            "endEvent" => Stretch::of_farewell(task),
            _ => Stretch::of_task(task),
        };
    }
    let mut decision = element
        .ub(ub::DECISION)
        .filter(|_| !is_sub_process(element.tag()));
    task.resets = decision.take_if(|_| resets(element)).map(DecisionId::from);
    task.decision = decision
        .map(DecisionId::from)
        .or(decides)
        .map(|id| Decision {
            id,
            repeats: repeat(element),
            table: own_extensions(element, ub::TABLE).next().map(table),
        });
    task.kind = match task.decision {
        Some(_) => TaskKind::BusinessRule,
        None if task.resets.is_some() => TaskKind::BusinessRule,
        None if is_sub_process(element.tag()) => TaskKind::Plain,
        None => TaskKind::from_keyword(element.tag()).unwrap_or_default(),
    };
    task.foreign = node_content(cx, node, task.kind.keyword());
    if is_sub_process(element.tag()) {
        let sentence = "Sub-processes without content became tasks";
        cx.notes.tally(
            NoteKind::Rewritten,
            "empty-sub-process",
            sentence,
            label(element),
        );
    }
    global_tasks::resolve(cx, element, &mut task);
    source.origin.mark(cx, element, &mut task);
    flows::keep_guard(cx, &source.drawing, position, &mut task);
    let work = choreography::work(cx, source, position, task);
    with_marker(cx, source, position, work)
}

/// The `work` of a task, in a loop if the task has a marker.
fn with_marker<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    work: Stretch,
) -> Stretch {
    let (node, actor) = (
        &source.drawing.nodes[position],
        source.actors.of_node(position),
    );
    let Some(marker) = loop_marker(node.element).filter(|_| !node.is_added) else {
        return work;
    };
    let mut frame = forms::frame(cx, &node.id, actor.clone());
    keep_marker(cx, marker, &mut frame);
    repeated(cx, source, node, marker, frame, work)
}

/// Whether a rule task repeats its own decision, with no outcome that would make it true.
fn resets(task: Element<'_>) -> bool {
    task.ub(ub::REPEATS) == task.ub(ub::DECISION) && task.ub(ub::WHEN).is_none_or(str::is_empty)
}

fn repeat(task: Element<'_>) -> Option<Repeat> {
    let when = task.ub(ub::WHEN).unwrap_or("").split_whitespace();
    Some(Repeat {
        decision: task.ub(ub::REPEATS)?.into(),
        when: when.map(Outcome::from).collect(),
    })
}

fn table(table: Element<'_>) -> Box<DecisionTable> {
    fn all<'d>(parent: Element<'d>, local: &str) -> impl Iterator<Item = Element<'d>> {
        parent
            .children()
            .filter(move |it| it.is(ns::UNBRAID, local))
    }
    let row = |row: Element| Row {
        tests: all(row, ub::TEST)
            .map(|test| test.text().to_owned())
            .collect(),
        outcome: row.get("outcome").unwrap_or("").into(),
    };
    Box::new(DecisionTable {
        inputs: all(table, ub::INPUT)
            .map(|it| it.get("data").unwrap_or("").into())
            .collect(),
        rows: all(table, ub::ROW).map(row).collect(),
        default: table.get("default").unwrap_or("").into(),
    })
}

/// The task that runs the listeners of a gateway, a link or an end, if it has any.
pub(super) fn listening<'d>(cx: &mut Context<'d>, source: &Source<'d>, position: usize) -> Stretch {
    let node = &source.drawing.nodes[position];
    if !node.moves_listeners {
        return Stretch::default();
    }
    let id = cx.fresh_id(&node.id, "listeners");
    let mut task = listeners::passed(id, node.element, source.actors.of_node(position));
    listeners::move_to(cx, node.element, &mut task);
    let is_concurrent = matches!(node.kind, Kind::Gateway(Gate::Parallel | Gate::Inclusive));
    if is_concurrent && (node.incoming.len() > 1 || listeners::run_at_end(node.element)) {
        let message = format!(
            "The listeners of the {} now run once, and no longer for each of its branches.",
            describe(node.element)
        );
        cx.notes
            .assumed("gateway-listener", Some(&task.id), message);
    }
    match node.kind {
        Kind::End { .. } => Stretch::of_farewell(task),
        _ => Stretch::of_task(task),
    }
}

pub(super) fn sub_process<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    body: Body,
) -> Stretch {
    let node = &source.drawing.nodes[position];
    let mut frame = SubProcess {
        id: node.id.clone(),
        name: node.name.clone(),
        actor: source.actors.of_node(position).clone(),
        repeat_on: node.element.ub(ub::DECISION).map(DecisionId::from),
        start: body.start,
        body: Vec::new(),
        end: body.end,
        frame: None,
        reminders: Vec::new(),
        foreign: node_content(cx, node, "subProcess"),
    };
    let mut inside = body.stretch.contained();
    for (reminder, work) in body.reminders {
        frame.reminders.push(inside.beside(reminder, work));
    }
    let instances = node.element.child("multiInstanceLoopCharacteristics");
    if let (Some(_), Kind::Sub { scope }) = (instances, node.kind) {
        if source.is_all_of(scope, &frame.actor) {
            cx.refuse_unless_private(MULTI_INSTANCE.at(cx, node.element), &[node.element]);
        }
        edit(&mut frame.foreign)
            .children
            .retain(|it| !crate::code::is_multi_instance(it));
        frame.foreign.take_if(|it| **it == Default::default());
    }
    let Some(marker) = loop_marker(node.element).or(instances) else {
        if frame.repeat_on.take().is_some() {
            let message = format!(
                "The {} has no loop marker, so it runs once.",
                describe(node.element)
            );
            cx.notes.assumed("loop-marker", Some(&node.id), message);
        }
        return Stretch::of_sub(frame, inside);
    };
    keep_marker(cx, marker, &mut frame);
    match frame.repeat_on {
        Some(_) if !marker.flag("testBefore") => Stretch::of_sub(frame, inside),
        _ => repeated(cx, source, node, marker, frame, inside),
    }
}

/// Keeps a loop's condition and maximum. When it is tested, the tree says.
fn keep_marker<'d>(cx: &mut Context<'d>, marker: Element<'d>, frame: &mut SubProcess<Task>) {
    if marker.tag() != "standardLoopCharacteristics" {
        return;
    }
    let mut kept = copy(cx, marker);
    kept.attributes
        .retain(|it| !matches!(it.name.local.as_str(), "id" | "testBefore"));
    if !kept.attributes.is_empty() || marker.children().next().is_some() {
        edit(&mut frame.foreign).children.push(kept);
    }
}

/// The loop that a marker stands for.
fn repeated<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    node: &Node<'d>,
    marker: Element<'d>,
    mut frame: SubProcess<Task>,
    mut body: Stretch,
) -> Stretch {
    // There may be no instance at all.
    let tests_first = marker.flag("testBefore") || is_multi_instance(node.element);
    let is_sub = matches!(node.kind, Kind::Sub { .. });
    let last = body.last_mut().filter(|_| is_sub && !tests_first);
    let (decider, looped) = match last {
        Some(Item::Leaf(last))
            if last.kind == TaskKind::BusinessRule
                && last.writes.is_empty()
                && (cx.is_own || last.decision.is_some() || last.actor == frame.actor) =>
        {
            let decision = last.decision_id().cloned();
            let decision = decision.unwrap_or_else(|| cx.fresh_decision(&last.name));
            if last.decision.is_none() {
                *last = last.clone().deciding(decision.clone());
            }
            frame.repeat_on = Some(decision);
            (last.label().to_owned(), Stretch::of_sub(frame, body))
        }
        _ => {
            let question = match (tests_first, node.name.as_str()) {
                (true, "") => "Run it?".to_owned(),
                (false, "") => "Repeat?".to_owned(),
                (true, name) => format!("Run “{name}”?"),
                (false, name) => format!("Repeat “{name}”?"),
            };
            let task = Task::new(
                cx.fresh_id(&node.id, "decide"),
                &question,
                frame.actor.clone(),
            );
            let task = task.deciding(cx.fresh_decision("again"));
            let looped = match tests_first {
                true => forms::testing_first(cx, frame, task, body),
                false => forms::testing_last(frame, body, task),
            };
            (question, looped)
        }
    };
    let (activity, decider) = (describe(node.element), quote(&decider));
    if is_multi_instance(node.element) {
        let message = format!(
            "The multi-instance {activity} is the work of several parties, so it became a loop. Its \
             instances run in turn, and a person says at {decider} whether there is another."
        );
        cx.notes
            .assumed("instances-in-turn", Some(&node.id), message);
        return looped;
    }
    let message =
        format!("The loop marker of the {activity} became a loop that {decider} decides.");
    cx.notes.rewritten("loop-marker", Some(&node.id), message);
    if source.origin.is_camunda7 {
        let message = format!(
            "Camunda 7 ignores the loop marker of the {activity}, and runs it once. It now repeats, \
             as BPMN says."
        );
        cx.notes
            .assumed("loop-marker-runs", Some(&node.id), message);
    }
    looped
}
