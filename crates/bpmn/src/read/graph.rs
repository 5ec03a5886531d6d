//! Reads a process as it stands, for verifying models that may have been edited.

use unbraid_model::graph::{Attributes, Flow, Graph, Node, NodeKind, Object};
use unbraid_model::{DataId, NodeId, ub};

use super::vocabulary::{
    definitions, event_definitions, is_flow_node, is_multi_instance, is_private, is_sub_process,
    is_task, loop_marker, noun, too_many_nodes, trigger,
};
use super::xml::{Element, References, parse};
use super::{Problem, ReadError, decode};
use crate::ns;

/// The nodes and flows of a generated file, without rewriting or judging them.
///
/// Of several processes, the first with Unbraid's attributes counts.
pub fn read_graph(bytes: &[u8]) -> Result<Graph, ReadError> {
    let decoded = decode(bytes)?;
    let document = parse(&decoded.text)?;
    let root = definitions(&document)?;
    let references = References::new(root);
    let with_node = |wanted: &dyn Fn(Element) -> bool| {
        let mut processes = root.all("process");
        processes.find(|it| it.children().any(|it| is_flow_node(it.tag()) && wanted(it)))
    };
    let process = with_node(&|node| !attributes(node).is_empty())
        .or_else(|| with_node(&|_| true))
        .ok_or_else(|| Problem::new("no-process", "The file holds no process."))?;
    if let Some(problem) = too_many_nodes(process) {
        return Err(problem.into());
    }
    let mut graph = Graph::default();
    let mut elements = process.descendants();
    while let Some(element) = elements.next() {
        // A private part counts as one task, whatever is in it.
        if is_private(element) {
            element.descendants().for_each(|_| _ = elements.next());
        }
        let end = |attribute| references.id(element.get(attribute).unwrap_or("")).into();
        match element.tag() {
            "sequenceFlow" => graph.flows.push(Flow {
                source: end("sourceRef"),
                target: end("targetRef"),
                outcome: element.ub(ub::OUTCOME).map(Into::into),
                conditional: element.child("conditionExpression").is_some(),
            }),
            "dataObject" => graph.objects.push(Object {
                id: element.id().unwrap_or("").into(),
                attributes: attributes(element),
            }),
            tag if is_flow_node(tag) => graph.nodes.push(node(element, &references)),
            _ => {}
        }
    }
    Ok(graph)
}

fn attributes(element: Element<'_>) -> Attributes {
    let own = element
        .attributes()
        .filter(|(name, _)| name.namespace == ns::UNBRAID);
    own.map(|(name, value)| (name.local.to_owned(), value.trim().to_owned()))
        .collect()
}

fn node<'d>(element: Element<'d>, references: &References<'d>) -> Node {
    let definitions = event_definitions(element, references);
    let mut carriers = std::iter::once(&element).chain(&definitions);
    let message = carriers.find_map(|it| it.get("messageRef"));
    let objects = |association, end| -> Vec<DataId> {
        let ends = element.all(association).flat_map(|it| it.all(end));
        let targets = ends.filter_map(|end| references.get(end.text()));
        let objects = targets.map(|it| references.follow(it, "dataObjectRef").unwrap_or(it));
        let ids = objects
            .filter(|it| it.tag() == "dataObject")
            .filter_map(Element::id);
        ids.map(DataId::from).collect()
    };
    let parent = element.parent().filter(|it| is_sub_process(it.tag()));
    Node {
        id: element.id().unwrap_or("").into(),
        name: element.get("name").unwrap_or("").to_owned(),
        kind: kind(element, &definitions, references),
        parent: parent.and_then(Element::id).map(NodeId::from),
        attributes: attributes(element),
        message: message.map(|reference| references.id(reference).into()),
        reads: objects("dataInputAssociation", "sourceRef"),
        writes: objects("dataOutputAssociation", "targetRef"),
    }
}

fn kind<'d>(
    element: Element<'d>,
    definitions: &[Element<'d>],
    references: &References<'d>,
) -> NodeKind {
    let other = |adjective: &str| NodeKind::Other(format!("{adjective} {}", noun(element)));
    let mut triggers = definitions.iter().map(|it| trigger(*it));
    let diverting = triggers.find(|it| !matches!(*it, "message" | "timer" | "conditional"));
    // A signal that the global model throws is for other processes.
    let is_ours = [Some(element), element.parent()]
        .into_iter()
        .flatten()
        .any(|it| it.ub(ub::ACTOR).is_some());
    match (element.tag(), diverting, loop_marker(element)) {
        ("startEvent", ..) => NodeKind::Start,
        (.., None) if is_private(element) => NodeKind::Task,
        // At the end of the process there is nothing left for these to cut short.
        ("endEvent", Some(_), _) if element.ub(ub::ACTOR).is_some() => NodeKind::End,
        ("endEvent" | "intermediateThrowEvent", Some("signal"), _) if is_ours => {
            match element.tag() {
                "endEvent" => NodeKind::End,
                _ => NodeKind::Task,
            }
        }
        ("intermediateCatchEvent", Some("signal"), _) => NodeKind::Task,
        ("boundaryEvent", ..) if is_unset(element, "cancelActivity") => other("non-interrupting"),
        ("boundaryEvent", None | Some("signal" | "error"), _) => {
            let host = element.get("attachedToRef").unwrap_or("");
            NodeKind::Boundary(references.id(host).into())
        }
        (_, Some(trigger), _) => other(trigger),
        // All instances of a task together are that task.
        (tag, ..) if is_multi_instance(element) && !is_task(tag) => other("multi-instance"),
        ("subProcess", ..) if element.flag("triggeredByEvent") => {
            let mut starts = element.all("startEvent");
            match starts.all(|it| is_unset(it, "isInterrupting")) {
                true => NodeKind::Reminder,
                false => other("interrupting event"),
            }
        }
        ("subProcess", _, Some(marker)) if marker.flag("testBefore") => other("test-before"),
        ("subProcess", _, Some(_)) => NodeKind::Loop,
        ("subProcess", _, None) => NodeKind::SubProcess,
        (_, _, Some(_)) => other("looping"),
        ("endEvent", ..) => NodeKind::End,
        ("exclusiveGateway", ..) => NodeKind::Exclusive,
        ("parallelGateway", ..) => NodeKind::Parallel,
        ("eventBasedGateway", ..) => NodeKind::EventBased,
        (tag, ..) if is_task(tag) || tag.starts_with("intermediate") => NodeKind::Task,
        _ => NodeKind::Other(noun(element)),
    }
}

/// Whether a flag that is true by default has been turned off.
fn is_unset(element: Element<'_>, flag: &str) -> bool {
    element.get(flag).is_some() && !element.flag(flag)
}
