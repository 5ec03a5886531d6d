//! The condition and the listeners of a sequence flow.

use unbraid_model::{Task, ub};

use crate::read::NoteKind;
use crate::read::content::foreign::{Content, content, copy, report_lost};
use crate::read::content::listeners;
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Flow, Kind};
use crate::read::rewrite::Source;
use crate::read::structure::{Gate, Stretch};
use crate::read::vocabulary::{describe, label, loop_marker, name_of};
use crate::read::xml::Element;
use crate::write::markup::{BPMN, edit};

/// Nothing may come between a rule task and its split.
pub(super) fn moves_listeners(cx: &Context<'_>, drawing: &Drawing<'_>, flow: &Flow<'_>) -> bool {
    let source = drawing.nodes[flow.source].element;
    let follows_rule_task = source.ub(ub::DECISION).is_some() && !source.tag().ends_with("Gateway");
    !follows_rule_task && flow.element.is_some_and(|it| listeners::can_move(cx, it))
}

/// A flow's content, without the listeners that move to a task.
pub(super) fn flow_content<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    flow: &Flow<'d>,
) -> Content {
    let mut own = content(cx, flow.element?, "sequenceFlow");
    if moves_listeners(cx, drawing, flow) {
        listeners::remove(&mut own);
    }
    own
}

/// The condition on the only flow out of a node, where engines heed one.
fn guard<'d>(drawing: &Drawing<'d>, node: usize) -> Option<Element<'d>> {
    let node = &drawing.nodes[node];
    let ([only], false) = (&node.outgoing[..], node.splits()) else {
        return None;
    };
    let is_ignored =
        node.kind == Kind::Gateway(Gate::Parallel) || node.element.get("default").is_some();
    drawing.flows[*only].condition().filter(|_| !is_ignored)
}

/// Whether a node becomes just one task, which can keep the condition of the flow out of it.
fn is_task(drawing: &Drawing<'_>, node: usize) -> bool {
    let node = &drawing.nodes[node];
    matches!(node.kind, Kind::Task | Kind::Event) && loop_marker(node.element).is_none()
}

/// Gives the task that a node becomes the condition of the only flow out of it.
pub(super) fn keep_guard<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    node: usize,
    task: &mut Task,
) {
    if let Some(condition) = guard(drawing, node).filter(|_| is_task(drawing, node)) {
        let condition = copy(cx, condition);
        edit(&mut task.foreign).children.push(condition);
    }
}

/// The tasks that do what a flow does: test its condition if no task before it can, and listen.
pub(super) fn along<'d>(cx: &mut Context<'d>, source: &Source<'d>, flow: &Flow<'d>) -> Stretch {
    let (drawing, mut stretch) = (&source.drawing, Stretch::default());
    let Some(element) = flow.element else {
        return stretch;
    };
    let (from, actor) = (
        &drawing.nodes[flow.source],
        source.actors.of_node(flow.source),
    );
    let guard = guard(drawing, flow.source);
    if let Some(condition) = guard.filter(|_| !is_task(drawing, flow.source)) {
        let mut task = listeners::passed(cx.fresh_id(&from.id, "guard"), element, actor);
        "Test the condition".clone_into(&mut task.name);
        let condition = copy(cx, condition);
        edit(&mut task.foreign).children.push(condition);
        let message = format!(
            "The condition of the {} now follows a task of its own, which engines pass.",
            describe(element)
        );
        cx.notes
            .rewritten("lone-condition", Some(&task.id), message);
        stretch.append(Stretch::of_task(task));
    }
    if moves_listeners(cx, drawing, flow) {
        let mut task = listeners::passed(cx.fresh_id(&from.id, "flow"), element, actor);
        listeners::move_to(cx, element, &mut task);
        stretch.append(Stretch::of_task(task));
    }
    if !from.splits() {
        let mut rest = flow_content(cx, drawing, flow);
        if guard.is_some() {
            (edit(&mut rest).children).retain(|it| !BPMN.names(&it.name, "conditionExpression"));
        }
        report_lost(&mut cx.notes, rest.as_deref(), || label(element));
        if !name_of(element).is_empty() {
            let sentence = "Only the flows out of a split have names, so these were left out";
            cx.notes
                .tally(NoteKind::LeftOut, "flow-name", sentence, label(element));
        }
    }
    stretch
}
