//! BPMN's elements, and the words for them in messages.

use unbraid_model::TaskKind;

use super::Problem;
use super::xml::{Document, Element, References};
use crate::ns;

const LONGEST_QUOTE: usize = 80;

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
    TaskKind::from_keyword(tag).is_some() || matches!(tag, "choreographyTask" | "callChoreography")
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

/// `message` for a `messageEventDefinition`, and so on.
pub(super) fn trigger(definition: Element<'_>) -> &str {
    definition
        .tag()
        .strip_suffix("EventDefinition")
        .unwrap_or("")
}

/// `text` on one line, with single spaces.
pub(super) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The name of an element on one line.
pub(super) fn name_of(element: Element<'_>) -> String {
    one_line(element.get("name").unwrap_or(""))
}

/// The beginning of `text`, on one line and in quotation marks.
pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("“{}…”", one_line(&text[..end])),
        None => format!("“{}”", one_line(text)),
    }
}

/// An element's name in quotation marks, or else its id.
pub(super) fn label(element: Element<'_>) -> String {
    let name = element.get("name").filter(|name| !name.trim().is_empty());
    match name.or(element.id()) {
        Some(text) => quote(text),
        None => format!("of line {}", element.span().line),
    }
}

/// `exclusive gateway “Approved?”`
pub(super) fn describe(element: Element<'_>) -> String {
    format!("{} {}", noun(element), label(element))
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

/// `a, b and c`
pub(super) fn list(items: &[String]) -> String {
    match items {
        [all @ .., last] if !all.is_empty() => format!("{} and {last}", all.join(", ")),
        _ => items.concat(),
    }
}
