//! What stands around the flow: pools, messages, and the layout.

use rustc_hash::FxHashSet;
use unbraid_model::{XmlElement, XmlNode, ub};

use crate::ns;
use crate::read::NoteKind;
use crate::read::content::foreign::{Content, content, copy, document};
use crate::read::context::Context;
use crate::read::drawing::Drawing;
use crate::read::pick::{Candidate, pools};
use crate::read::rewrite::data::associations;
use crate::read::rewrite::exchange;
use crate::read::shapes::diagrams;
use crate::read::vocabulary::{describe, is_flow_node, label, name_of, quote};
use crate::read::xml::Element;
use crate::write::markup::{BPMN, PLAIN, edit};
use crate::write::schema;

/// The process's own content, with the messages, errors and the like that stand beside it.
pub(super) fn of_process<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    process: Candidate<'d>,
) -> Content {
    let mut foreign = content(cx, process.element, "process");
    for holder in process.pool.into_iter().chain(cx.root.all("collaboration")) {
        let mut own = content(cx, holder, holder.tag());
        if Some(holder) != process.pool {
            report_title(cx, holder, process);
        }
        if own.is_some() {
            let texts = std::mem::take(&mut edit(&mut own).documentation);
            texts
                .into_iter()
                .for_each(|text| document(&mut foreign, text));
            crate::read::content::foreign::report_lost(&mut cx.notes, own.as_deref(), || {
                format!("the {}", describe(holder))
            });
        }
    }
    for remark in &drawing.remarks {
        document(&mut foreign, remark.clone());
    }
    for element in cx.root.children() {
        match element.tag() {
            "process" | "choreography" | "collaboration" | "dataStore" => {}
            "" if element.name().local == "BPMNDiagram" => {}
            _ if cx.global_tasks.contains_key(&element.key()) => {}
            _ if cx.signals.is_absorbed(element) => {}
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
    report_definitions(cx, process);
    report_pools(cx, process);
    report_associations(cx, drawing);
    report_stores(cx);
    exchange::report_flows(cx, drawing);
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

/// The model has one name, and the file may give another to its collaboration or to itself.
fn report_title<'d>(cx: &mut Context<'d>, holder: Element<'d>, process: Candidate<'d>) {
    if holder.is_named() && name_of(holder) != name_of(process.namesake()) {
        let sentence = "Names of the diagram beside that of its process were left out";
        cx.notes
            .tally(NoteKind::LeftOut, "markup", sentence, label(holder));
    }
}

/// Reports what the root says beyond who wrote the file, and beyond BPMN's defaults.
fn report_definitions<'d>(cx: &mut Context<'d>, process: Candidate<'d>) {
    report_title(cx, cx.root, process);
    for (name, value) in cx.root.attributes() {
        let is_void = match (name.namespace, name.local) {
            ("", "id" | "name" | "targetNamespace" | "exporter" | "exporterVersion") => true,
            ("", "expressionLanguage") => value.ends_with("/XPath"),
            ("", "typeLanguage") => value.ends_with("/XMLSchema"),
            (ns::XSI | ns::XMLNS, _) | (ns::UNBRAID, ub::STAGE) => true,
            (_, local) => local.starts_with("executionPlatform") || value.is_empty(),
        };
        if !is_void {
            let sentence = "Attributes of the whole file were left out";
            let attribute = format!("{} ({})", quote(name.local), quote(value));
            cx.notes
                .tally(NoteKind::LeftOut, "markup", sentence, attribute);
        }
    }
}

/// Reports the associations that neither annotate nor join data to the flow.
fn report_associations<'d>(cx: &mut Context<'d>, drawing: &Drawing<'d>) {
    let process = drawing.scopes[0].element;
    let is_near = |it: &Element| it.top() == process || it.top().tag() == "collaboration";
    for association in associations(cx.root).filter(|it| is_near(it) && !drawing.is_enclosed(*it)) {
        let ends = ["sourceRef", "targetRef"].map(|end| cx.references.follow(association, end));
        let has = |is: &dyn Fn(&str) -> bool| ends.iter().flatten().any(|it| is(it.tag()));
        let is_read = has(&|it| it == "textAnnotation") && ends.iter().all(Option::is_some)
            || has(&|it| it.starts_with("data"))
                && has(&|it| is_flow_node(it) || it == "sequenceFlow");
        if !is_read {
            let sentence = "Associations of neither an annotation nor a task's data were left out";
            cx.notes.tally(
                NoteKind::LeftOut,
                "association",
                sentence,
                label(association),
            );
        }
    }
}

fn report_stores(cx: &mut Context<'_>) {
    let referred = cx.root.descendants().filter_map(|it| match it.tag() {
        "dataStoreReference" => cx.references.follow(it, "dataStoreRef"),
        "sourceRef" | "targetRef" => cx.references.get(it.text()),
        _ => None,
    });
    let mut stores = cx.root.all("dataStore").peekable();
    if stores.peek().is_none() {
        return;
    }
    let used: FxHashSet<u32> = referred.map(Element::key).collect();
    for store in stores.filter(|it| !used.contains(&it.key())) {
        let sentence = "Data stores that no process uses were left out";
        cx.notes
            .tally(NoteKind::LeftOut, "data-store", sentence, label(store));
    }
}
