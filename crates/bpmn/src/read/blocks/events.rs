//! The start and end of a scope, and the events between them that become tasks.

use unbraid_model::{BodyEvent, NodeId, Task, TaskKind, ub};

use super::nodes::node_content;
use crate::read::content::foreign::{Content, content, copy, document, report_lost};
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Kind, Node};
use crate::read::rewrite::Source;
use crate::read::structure::Stretch;
use crate::read::vocabulary::{
    THROWN, definition_among, describe, event_definitions, label, list, one_line, quote, trigger,
};
use crate::read::xml::Element;
use crate::write::marks::Mark;
use crate::write::markup::{UB, edit, with_children};

/// A start or end that stays as it is drawn.
pub(super) fn kept<'d>(cx: &mut Context<'d>, node: &Node<'d>) -> BodyEvent {
    let definitions = event_definitions(node.element, &cx.references);
    let is_awaited = node.element.tag() == "boundaryEvent"
        || node.element.tag() == "startEvent"
            && node
                .element
                .parent()
                .is_some_and(|it| it.flag("triggeredByEvent"));
    if let (Some(definition), false) = (
        definitions.first(),
        cx.is_own || node.is_added || is_awaited,
    ) {
        let message = format!(
            "The {} {} counts as a plain one. The model keeps its definition, and an export warns \
             if the engine will not act on it.",
            trigger(*definition),
            describe(node.element),
        );
        cx.notes.rewritten("typed-event", Some(&node.id), message);
    }
    BodyEvent {
        id: node.id.clone(),
        name: node.name.clone(),
        foreign: node_content(cx, node, node.element.tag()),
    }
}

/// The start or end of a scope that has none.
pub(super) fn added(
    cx: &mut Context<'_>,
    scope: Element<'_>,
    id: &NodeId,
    role: &str,
) -> BodyEvent {
    let event = BodyEvent::new(cx.fresh_id(id, role));
    let message = format!(
        "The {} was given the {role} event that it lacked.",
        describe(scope)
    );
    cx.notes
        .rewritten(&format!("missing-{role}"), Some(&event.id), message);
    event
}

/// One plain end in place of these, for all paths.
pub(super) fn merged<'d>(cx: &mut Context<'d>, drawing: &Drawing<'d>, ends: &[usize]) -> BodyEvent {
    let nodes: Vec<&Node> = ends.iter().map(|end| &drawing.nodes[*end]).collect();
    // The others have become tasks, and keep their ids and content.
    let is_gone = |node: &&&Node| node.kind != Kind::Event;
    let id = nodes
        .iter()
        .filter(is_gone)
        .find(|it| !it.is_milestone)
        .map(|it| it.id.clone());
    let mut end = BodyEvent::new(id.unwrap_or_else(|| cx.fresh_id(&nodes[0].id, "end")));
    let lost = nodes
        .iter()
        .filter(is_gone)
        .filter(|it| !it.is_milestone && !it.name.is_empty());
    let lost: Vec<&str> = lost.map(|it| it.name.as_str()).collect();
    if nodes.iter().all(|it| it.name == nodes[0].name) {
        end.name.clone_from(&nodes[0].name);
    } else if !lost.is_empty() {
        document(
            &mut end.foreign,
            format!("Stands for the ends: {}.", lost.join("; ")),
        );
    }
    for node in nodes.iter().filter(is_gone) {
        let mut own = node_content(cx, node, "endEvent");
        for text in std::mem::take(&mut edit(&mut own).documentation) {
            document(&mut end.foreign, text);
        }
        for definition in event_definitions(node.element, &cx.references) {
            let is_led_out = node.is_milestone && node.scope > 0;
            if trigger(definition) != "terminate" && !is_led_out {
                let message = format!(
                    "The {} no longer throws its {}, so a process that calls this one cannot catch it.",
                    describe(node.element),
                    trigger(definition),
                );
                cx.notes.left_out("end-result", Some(&end.id), message);
            }
        }
        (edit(&mut own).children).retain(|it| !it.name.local.ends_with("EventDefinition"));
        report_lost(&mut cx.notes, own.as_deref(), || label(node.element));
    }
    let labels: Vec<String> = nodes.iter().map(|it| label(it.element)).collect();
    let message = match &labels[..] {
        [only] => {
            format!("Other paths now lead to {only}, so it became a plain end.")
        }
        _ => format!("Of the end events, {} became one.", list(&labels)),
    };
    cx.notes.rewritten("several-ends", Some(&end.id), message);
    end
}

/// The task that shows which end was reached, for an end that also stops its scope.
pub(super) fn milestone<'d>(cx: &Context<'d>, source: &Source<'d>, position: usize) -> Stretch {
    let node = &source.drawing.nodes[position];
    if !node.is_milestone {
        return Stretch::default();
    }
    let name = Some(node.name.as_str())
        .filter(|it| !it.is_empty())
        .unwrap_or("End with an error");
    let mut task = Task::new(
        node.id.clone(),
        name,
        source.actors.of_node(position).clone(),
    );
    Mark::Passed.put_on(&mut task);
    // A split after the sub-process asks for this very task, so there must be no copy of it.
    match node.scope > 0 && definition_among(node.element, &cx.references, &THROWN).is_some() {
        true => Stretch::of_task(task),
        false => Stretch::of_farewell(task),
    }
}

/// Makes `task` send, receive or wait as the event did.
pub(super) fn as_task<'d>(cx: &mut Context<'d>, node: &Node<'d>, task: &mut Task) {
    let definitions = event_definitions(node.element, &cx.references);
    let message = definitions.iter().find(|it| trigger(**it) == "message");
    let waits = node.element.tag() == "intermediateCatchEvent";
    let (kind, stand_in) = match (message, waits) {
        (Some(_), true) => (TaskKind::Receive, "Receive a message"),
        (Some(_), false) => (TaskKind::Send, "Send a message"),
        (None, true) => (TaskKind::Plain, "Wait"),
        (None, false) if node.element.tag() == "endEvent" => (TaskKind::Plain, "End"),
        (None, false) => (TaskKind::Plain, "Milestone"),
    };
    task.kind = kind;
    task.foreign = node_content(cx, node, kind.keyword());
    if task.name.is_empty() {
        task.name = stand_in.to_owned();
    }
    if kind == TaskKind::Plain && !waits {
        Mark::Passed.put_on(task);
    }
    for definition in &definitions {
        if Some(definition) == message {
            adopt(cx, *definition, kind, &mut task.foreign);
        } else if trigger(*definition) == "signal" && !waits {
            let event = with_children(UB.element(ub::EVENT, &[]), [copy(cx, *definition)]);
            edit(&mut task.foreign).extensions.push(event);
        } else {
            record(cx, node, *definition, &mut task.foreign);
        }
    }
    let triggers: String = definitions
        .iter()
        .map(|it| format!("{} ", trigger(*it)))
        .collect();
    let (event, name) = (describe(node.element), quote(&task.name));
    let message = format!("The {triggers}{event} became the task {name}.");
    cx.notes.rewritten("event-as-task", Some(&task.id), message);
}

/// Moves a message definition's reference and implementation to the task.
fn adopt<'d>(cx: &mut Context<'d>, definition: Element<'d>, kind: TaskKind, task: &mut Content) {
    let mut own = content(cx, definition, kind.keyword());
    if own.is_none() {
        return;
    }
    let (own, task) = (edit(&mut own), edit(task));
    own.attributes
        .retain(|new| task.attributes.iter().all(|it| it.name != new.name));
    task.attributes.append(&mut own.attributes);
    task.extensions.append(&mut own.extensions);
    task.documentation.append(&mut own.documentation);
}

/// A task has no place for a timer or a condition but its documentation.
fn record<'d>(cx: &mut Context<'d>, node: &Node<'d>, definition: Element<'d>, task: &mut Content) {
    // A definition that many events share is written out for none of them.
    let details = match definition.parent() == Some(node.element) {
        true => one_line(&definition.deep_text()),
        false => label(definition),
    };
    let kind = trigger(definition);
    document(
        task,
        format!("Stands for this {kind} event. {details}")
            .trim_end()
            .to_owned(),
    );
    let consequence = match node.element.tag() {
        "intermediateCatchEvent" => "A person must now say when it has happened",
        _ => "It is no longer thrown",
    };
    let message = format!(
        "Engines will not run the {kind} {}, which only documentation describes. {consequence}.",
        describe(node.element)
    );
    cx.notes
        .left_out("event-definition", Some(&node.id), message);
}
