//! BPMN's elements, and the words for them in messages.

use std::fmt;

pub(super) use unbraid_model::text::list;
use unbraid_model::{MAX_NODES, TaskKind, ub};

use super::Problem;
use super::xml::{Document, Element, Neighbour, References, is_true};
use crate::ns;
use crate::wording::LONGEST_QUOTE;
pub(super) use crate::wording::{one_line, quote};

/// A node that is more flows away than this helps nobody to find another.
const FARTHEST_NEIGHBOUR: usize = 5;

/// The root, if the document is BPMN in a version of the format that this release knows.
pub(super) fn definitions<'d>(document: &'d Document<'d>) -> Result<Element<'d>, Problem> {
    let root = document.root();
    if root.tag() != "definitions" {
        return Err(not_bpmn(root));
    }
    let others = document.namespaces().iter().filter(|it| *it != ns::UNBRAID);
    match others
        .filter_map(|it| it.strip_prefix(ns::UNBRAID_STEM))
        .next()
    {
        None => Ok(root),
        Some(version) => {
            let message = format!(
                "The file has version {} of Unbraid's format, and this release reads version 1.",
                quote(version)
            );
            let problem = Problem::new("newer-format", message).spanning(root.span());
            Err(problem.hint("Open it with a newer release of Unbraid."))
        }
    }
}

fn not_bpmn(root: Element<'_>) -> Problem {
    let name = root.name();
    let namespace = name.namespace.to_lowercase();
    let what = match name.local.to_lowercase().as_str() {
        _ if namespace.contains("/dmn") => "it is a DMN decision model".to_owned(),
        _ if namespace.contains("/cmmn") => "it is a CMMN case model".to_owned(),
        _ if namespace.contains("xpdl") => "it is XPDL".to_owned(),
        "html" => "it is a web page".to_owned(),
        "svg" => "it is an SVG picture".to_owned(),
        "mxfile" | "mxgraphmodel" => "it is a draw.io drawing".to_owned(),
        "definitions" => format!("its “definitions” are not in the namespace {}", ns::BPMN),
        _ => format!("its root element is {}", quote(name.local)),
    };
    Problem::new("not-bpmn", format!("The file is not BPMN 2.0: {what}."))
        .hint("Export the diagram from its tool as BPMN 2.0 XML, and open that file.")
        .spanning(root.span())
}

pub(super) fn is_task(tag: &str) -> bool {
    TaskKind::from_keyword(tag).is_some_and(|it| {
        !matches!(
            it,
            TaskKind::Wait | TaskKind::FirstEvent | TaskKind::Private
        )
    }) || matches!(tag, "choreographyTask" | "callChoreography")
}

pub(super) fn is_sub_process(tag: &str) -> bool {
    matches!(
        tag,
        "subProcess" | "adHocSubProcess" | "transaction" | "subChoreography"
    )
}

pub(super) fn is_flow_node(tag: &str) -> bool {
    is_task(tag) || is_sub_process(tag) || tag.ends_with("Gateway") || tag.ends_with("Event")
}

/// What an event waits for or causes.
pub(super) fn event_definitions<'d>(
    event: Element<'d>,
    references: &References<'d>,
) -> Vec<Element<'d>> {
    let resolved = event.children().filter_map(|child| match child.tag() {
        "eventDefinitionRef" => references.get(child.text()),
        _ => Some(child),
    });
    resolved.filter(|it| !trigger(*it).is_empty()).collect()
}

/// The definition of an event that catches just one thing, if a trigger can stand for that.
pub(super) fn definition_of<'d>(
    event: Element<'d>,
    references: &References<'d>,
) -> Option<Element<'d>> {
    let [only] = event_definitions(event, references)[..] else {
        return None;
    };
    matches!(
        trigger(only),
        "timer" | "message" | "signal" | "conditional" | "error"
    )
    .then_some(only)
}

pub(super) fn loop_marker(activity: Element<'_>) -> Option<Element<'_>> {
    let choreographed = Some(activity).filter(|it| {
        it.get("loopType")
            .is_some_and(|kind| kind == "Standard" || kind.starts_with("Multi"))
    });
    activity
        .child("standardLoopCharacteristics")
        .or(choreographed)
}

pub(super) fn is_multi_instance(activity: Element<'_>) -> bool {
    activity.child("multiInstanceLoopCharacteristics").is_some()
        || activity
            .get("loopType")
            .is_some_and(|it| it.starts_with("Multi"))
}

/// Whether a sub-process is marked as one that is kept as it is.
pub(super) fn is_private(element: Element<'_>) -> bool {
    element.tag() == "subProcess" && element.ub(ub::PRIVATE).is_some_and(is_true)
}

/// Of a boundary event, or of the start of an event sub-process.
pub(super) fn interrupts(event: Element<'_>) -> bool {
    let flag = event.get("cancelActivity").or(event.get("isInterrupting"));
    flag.is_none_or(is_true)
}

/// The definition of an event that waits for or causes one of the `wanted` things.
pub(super) fn definition_among<'d>(
    event: Element<'d>,
    references: &References<'d>,
    wanted: &[&str],
) -> Option<Element<'d>> {
    let mut all = event_definitions(event, references).into_iter();
    all.find(|it| wanted.contains(&trigger(*it)))
}

/// What an end can throw out of its sub-process.
pub(super) const THROWN: [&str; 3] = ["error", "escalation", "cancel"];

pub(super) fn too_many_nodes(process: Element<'_>) -> Option<Problem> {
    let mut nodes = process.descendants().filter(|it| is_flow_node(it.tag()));
    nodes.nth(MAX_NODES).map(|_| {
        let message = format!(
            "The process has more than the limit of {},000 flow nodes.",
            MAX_NODES / 1000
        );
        Problem::new("too-large", message)
            .hint("Divide it into several processes.")
            .at(process)
    })
}

/// `message` for a `messageEventDefinition`, and so on.
pub(super) fn trigger(definition: Element<'_>) -> &str {
    definition
        .tag()
        .strip_suffix("EventDefinition")
        .unwrap_or("")
}

/// The name of an element on one line.
pub(super) fn name_of(element: Element<'_>) -> String {
    one_line(element.get("name").unwrap_or(""))
}

/// An element's name in quotation marks, or else `the task after “Order” (lane “Bank”)`.
pub(super) fn label(element: Element<'_>) -> String {
    known_name(element).unwrap_or_else(|| format!("the {}", describe(element)))
}

/// `exclusive gateway “Approved?”`, or without a name `exclusive gateway after “Order”`.
pub(super) fn describe(element: Element<'_>) -> String {
    let which = known_name(element).unwrap_or_else(|| whereabouts(element));
    format!("{} {which}", noun(element))
}

/// What [`describe`] says, put into words only if a message needs it.
#[derive(Clone)]
pub(super) enum Description<'d> {
    Of(Element<'d>),
    Words(&'static str),
}

impl<'d> From<Element<'d>> for Description<'d> {
    fn from(element: Element<'d>) -> Self {
        Self::Of(element)
    }
}

impl From<&'static str> for Description<'_> {
    fn from(words: &'static str) -> Self {
        Self::Words(words)
    }
}

impl fmt::Display for Description<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Of(element) => f.write_str(&describe(*element)),
            Self::Words(words) => f.write_str(words),
        }
    }
}

/// In quotation marks. The diagram shows no ids, but these elements are known by theirs.
fn known_name(element: Element<'_>) -> Option<String> {
    if element.tag() == "textAnnotation" {
        let text = element.child("text").map(Element::text);
        return text.filter(|it| !it.trim().is_empty()).map(quote);
    }
    let named = Some(element).filter(|it| it.is_named());
    let named = named.or_else(|| {
        element
            .neighbour(Neighbour::Namesake)
            .filter(|it| it.is_named())
    });
    let is_root = element.top() == element && element.parent().is_some();
    let name = named.and_then(|it| it.get("name"));
    name.or(element.id().filter(|_| is_root)).map(quote)
}

/// Where an element without a name is found.
fn whereabouts(element: Element<'_>) -> String {
    let line = || format!("of line {}", element.span().line);
    if matches!(
        element.tag(),
        "sequenceFlow" | "messageFlow" | "association"
    ) {
        return route(element).unwrap_or_else(line);
    }
    if let Some(host) = element.neighbour(Neighbour::Host) {
        let is_boundary = element.tag() == "boundaryEvent";
        let word = if is_boundary { "on" } else { "of" };
        let host =
            known_name(host).unwrap_or_else(|| format!("the {} {}", noun(host), place(host)));
        return format!("{word} {host}");
    }
    match element.parent() {
        _ if is_flow_node(element.tag()) => place(element),
        Some(parent) if is_part(element, parent) => format!("of {}", label(parent)),
        _ => line(),
    }
}

/// Whether an element belongs to its parent, as a condition to its flow, and is not drawn in it.
fn is_part(element: Element<'_>, parent: Element<'_>) -> bool {
    let is_frame = matches!(
        parent.tag(),
        "" | "definitions"
            | "collaboration"
            | "choreography"
            | "process"
            | "laneSet"
            | "childLaneSet"
    );
    !is_frame && !is_sub_process(parent.tag()) || element.tag().ends_with("Characteristics")
}

/// A node by the nearest ones that have names, and by its lane.
fn place(node: Element<'_>) -> String {
    let nearest = |way| {
        let path = std::iter::successors(node.neighbour(way), |it| it.neighbour(way));
        path.take(FARTHEST_NEIGHBOUR).find_map(known_name)
    };
    let mut frames = std::iter::successors(Some(node), |it| it.parent());
    let lane = frames.find_map(|it| it.neighbour(Neighbour::Lane));
    let sub = node.parent().filter(|it| is_sub_process(it.tag()));
    let place = match (nearest(Neighbour::Before), nearest(Neighbour::After)) {
        (Some(before), Some(after)) if before != after => format!("between {before} and {after}"),
        (Some(before), _) => format!("after {before}"),
        (None, Some(after)) => format!("before {after}"),
        (None, None) => match sub.and_then(known_name) {
            Some(sub) => format!("in {sub}"),
            None => format!("of line {}", node.span().line),
        },
    };
    match lane.and_then(known_name) {
        Some(lane) => format!("{place} (lane {lane})"),
        None => place,
    }
}

/// `from “Order” to the exclusive gateway`, if the flow has an end.
fn route(flow: Element<'_>) -> Option<String> {
    let ends = [("from", Neighbour::Before), ("to", Neighbour::After)];
    let ends = ends.map(|(word, way)| Some((word, flow.neighbour(way)?)));
    let mut is_placed = ends
        .iter()
        .flatten()
        .any(|(_, end)| known_name(*end).is_some());
    let parts = ends
        .into_iter()
        .flatten()
        .map(|(word, end)| match known_name(end) {
            Some(name) => format!("{word} {name}"),
            None if std::mem::replace(&mut is_placed, true) => format!("{word} the {}", noun(end)),
            None => format!("{word} the {} {}", noun(end), place(end)),
        });
    Some(Vec::from_iter(parts).join(" ")).filter(|it| !it.is_empty())
}

/// `exclusive gateway`
pub(super) fn noun(element: Element<'_>) -> String {
    let words = match element.name().local {
        "subProcess" => "sub-process",
        "adHocSubProcess" => "ad-hoc sub-process",
        "subChoreography" => "sub-choreography",
        "eventBasedGateway" => "event-based gateway",
        "intermediateCatchEvent" | "intermediateThrowEvent" => "event",
        "sequenceFlow" => "flow",
        "participant" => "pool",
        "definitions" => "file",
        "dataObjectReference" => "data object",
        "dataStoreReference" => "data store",
        other => other,
    };
    let mut noun = String::new();
    for character in words.chars().take(LONGEST_QUOTE) {
        noun.extend(character.is_ascii_uppercase().then_some(' '));
        noun.push(character.to_ascii_lowercase());
    }
    noun
}
