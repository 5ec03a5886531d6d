//! What stands around the flow: annotations, pools, messages, and the layout.

use rustc_hash::FxHashSet;
use unbraid_model::{XmlElement, XmlNode};

use super::data::associations;
use super::drawing::Drawing;
use super::foreign::{Content, content, copy, document};
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::pick::{Candidate, pools};
use crate::read::shapes::diagrams;
use crate::read::vocabulary::{describe, label, quote};
use crate::read::xml::Element;
use crate::write::markup::{BPMN, PLAIN, edit};
use crate::write::schema;

fn text_of(annotation: Element<'_>) -> Option<String> {
    let text = annotation.child("text")?.deep_text();
    (annotation.tag() == "textAnnotation" && !text.trim().is_empty()).then_some(text)
}

/// Hands each annotation's text to the first node that it points at, or else to the process.
pub(super) fn attach_annotations<'d>(cx: &mut Context<'d>, drawing: &mut Drawing<'d>) {
    let mut seen = FxHashSet::default();
    let mut note = |cx: &mut Context<'d>, annotation: Element<'d>| {
        let text = seen
            .insert(annotation.key())
            .then(|| text_of(annotation))??;
        let sentence = "Text annotations became documentation";
        cx.notes
            .tally(NoteKind::Rewritten, "annotation", sentence, quote(&text));
        Some(text)
    };
    for association in associations(cx.root) {
        let ends = ["sourceRef", "targetRef"].map(|end| cx.references.follow(association, end));
        let node = ends.iter().flatten().find_map(|end| drawing.position(*end));
        let annotation = ends
            .into_iter()
            .flatten()
            .find(|end| end.tag() == "textAnnotation");
        if let (Some(node), Some(annotation)) = (node, annotation) {
            drawing.nodes[node].remarks.extend(note(cx, annotation));
        }
    }
    let holders = drawing
        .scopes
        .iter()
        .map(|it| it.element)
        .chain(cx.root.all("collaboration"));
    let loose: Vec<Element> = holders.flat_map(|it| it.all("textAnnotation")).collect();
    drawing.remarks = loose.into_iter().filter_map(|it| note(cx, it)).collect();
}

/// The process's own content, with the messages, errors and the like that stand beside it.
pub(super) fn of_process<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    process: Candidate<'d>,
) -> Content {
    let mut foreign = content(cx, process.element, "process");
    for holder in process.pool.into_iter().chain(cx.root.all("collaboration")) {
        let mut own = content(cx, holder, holder.tag());
        if own.is_some() {
            let texts = std::mem::take(&mut edit(&mut own).documentation);
            texts
                .into_iter()
                .for_each(|text| document(&mut foreign, text));
            super::report_lost(&mut cx.notes, own.as_deref(), || describe(holder));
        }
    }
    for remark in &drawing.remarks {
        document(&mut foreign, remark.clone());
    }
    for element in cx.root.children() {
        match element.tag() {
            "process" | "choreography" | "collaboration" | "dataStore" => {}
            "" if element.name().local == "BPMNDiagram" => {}
            "interface" => {
                let mut interface = copy(cx, element);
                let messages = complete_operations(cx, &mut interface);
                edit(&mut foreign)
                    .children
                    .extend([interface].into_iter().chain(messages));
            }
            tag if schema::is_root_name(tag) => edit(&mut foreign).children.push(copy(cx, element)),
            _ => {
                let sentence = "Elements beside the process were left out";
                cx.notes.tally(
                    NoteKind::LeftOut,
                    "markup",
                    sentence,
                    quote(element.name().local),
                );
            }
        }
    }
    report_pools(cx, process);
    if !cx.is_own && diagrams(cx.root).next().is_some() {
        let message =
            "The original layout and colours were left out: Unbraid lays diagrams out itself.";
        cx.notes.left_out("layout", None, message.to_owned());
    }
    foreign
}

/// The schema wants a message into each operation, and jBPM gives none. Returns those added.
fn complete_operations(cx: &mut Context<'_>, interface: &mut XmlElement) -> Vec<XmlElement> {
    let is =
        |node: &XmlNode, tag| matches!(node, XmlNode::Element(it) if BPMN.names(&it.name, tag));
    let mut messages = Vec::new();
    for child in interface
        .children
        .iter_mut()
        .filter(|it| is(it, "operation"))
    {
        let XmlNode::Element(operation) = child else {
            continue;
        };
        if operation.children.iter().any(|it| is(it, "inMessageRef")) {
            continue;
        }
        let stem = PLAIN
            .value(&operation.attributes, "id")
            .unwrap_or("operation");
        let id = cx.fresh_id(&stem.into(), "input");
        let sentence = "Operations without a message were given an empty one";
        let name = PLAIN.value(&operation.attributes, "name").unwrap_or(stem);
        cx.notes
            .tally(NoteKind::Rewritten, "markup", sentence, quote(name));
        let mut reference = BPMN.element("inMessageRef", &[]);
        reference.children.push(XmlNode::Text(id.to_string()));
        let is_head = |it: &&XmlNode| is(it, "documentation") || is(it, "extensionElements");
        let position = operation.children.iter().take_while(is_head).count();
        operation
            .children
            .insert(position, XmlNode::Element(reference));
        messages.push(BPMN.element("message", &[("id", id.as_str())]));
    }
    messages
}

fn report_pools<'d>(cx: &mut Context<'d>, process: Candidate<'d>) {
    for pool in pools(cx.root).filter(|it| Some(*it) != process.pool) {
        cx.notes.tally(
            NoteKind::LeftOut,
            "other-pool",
            "Other pools were left out",
            label(pool),
        );
    }
}
