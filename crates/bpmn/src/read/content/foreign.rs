//! Keeps what other tools attached to an element, and reports what the model has no place for.

use std::sync::Arc;

use unbraid_model::{Foreign, XmlAttribute, XmlElement, XmlName, XmlNode, ub};

use super::{badges, calls, data_types, payments};
use crate::ns;
use crate::read::NoteKind;
use crate::read::context::{Context, valid_id};
use crate::read::notes::Notes;
use crate::read::vocabulary::{is_flow_node, label, quote};
use crate::read::xml::{Element, Name};
use crate::write::marks::Mark;
use crate::write::markup::edit;
use crate::write::schema;

pub(in crate::read) type Content = Option<Arc<Foreign>>;

/// Attributes that the tree expresses, or that say nothing about a model.
const READ_ATTRIBUTES: [&str; 17] = [
    "id",
    "name",
    "sourceRef",
    "targetRef",
    "default",
    "gatewayDirection",
    "isExecutable",
    "dataObjectRef",
    "dataStoreRef",
    "processRef",
    "initiatingParticipantRef",
    "loopType",
    "isImmediate",
    "isUnlimited",
    "attachedToRef",
    "cancelActivity",
    "eventGatewayType",
];

const OWN_ATTRIBUTES: [&str; 16] = [
    ub::ACTOR,
    ub::DECISION,
    ub::DERIVED,
    ub::EXEC,
    ub::FRAME,
    ub::IMPLICIT,
    ub::NAMED,
    ub::NODES,
    ub::OUTCOME,
    ub::PRIVATE,
    ub::REPEATS,
    ub::SPLIT,
    ub::STORAGE,
    ub::TYPE,
    ub::VARIABLE,
    ub::WHEN,
];

/// Children that some other step reads, with all that is attached to them.
const READ_CHILDREN: [&str; 3] = ["standardLoopCharacteristics", "participant", "messageFlow"];

/// Likewise, in a process or sub-process.
const MEMBERS: [&str; 4] = [
    "sequenceFlow",
    "dataObject",
    "dataObjectReference",
    "dataStoreReference",
];

/// Children that some other step reads, but for what is attached to them.
const LINKS: [&str; 13] = [
    "incoming",
    "outgoing",
    "dataInputAssociation",
    "dataOutputAssociation",
    "inputSet",
    "outputSet",
    "association",
    "textAnnotation",
    "laneSet",
    "childLaneSet",
    "flowNodeRef",
    "participantRef",
    "messageFlowRef",
];

/// The content of `element`, as far as a BPMN element called `written_as` can hold it.
pub(in crate::read) fn content<'d>(
    cx: &mut Context<'d>,
    element: Element<'d>,
    written_as: &str,
) -> Content {
    content_where(cx, element, written_as, &|_| true)
}

/// Likewise, of its attributes and of the children that count.
pub(in crate::read) fn content_where<'d>(
    cx: &mut Context<'d>,
    element: Element<'d>,
    written_as: &str,
    counts: &dyn Fn(Element<'d>) -> bool,
) -> Content {
    let mut foreign = Foreign::default();
    let mut lost = Vec::new();
    for (name, value) in element.attributes() {
        let is_kept = match name.namespace {
            "" if READ_ATTRIBUTES.contains(&name.local) || is_default(name.local, value) => {
                let is_reference = name.local == "default" || schema::is_reference(name.local);
                if is_reference && cx.references.get(value).is_none() {
                    report_reference(cx, element, name.local, value);
                }
                continue;
            }
            "" if is_read_elsewhere(cx, element, name.local) => continue,
            ns::UNBRAID if OWN_ATTRIBUTES.contains(&name.local) => continue,
            ns::UNBRAID if payments::is_read(element, written_as, name.local) => continue,
            ns::UNBRAID if Mark::ALL.iter().any(|it| it.attribute() == name.local) => true,
            _ if badges::is_read(element, name, value) => continue,
            // Where it cannot be kept, the data object's type has taken its place.
            "" if data_types::is_read(cx, element, name.local, value)
                && !(written_as == "dataObject" && resolves(cx, value)) =>
            {
                continue;
            }
            "" => schema::allows_attribute(written_as, name.local),
            ns::UNBRAID | ns::BPMN => false,
            _ => true,
        };
        match is_kept {
            true => foreign
                .attributes
                .extend(attribute(cx, element, name, value)),
            false => lost.push(format!("The attribute {}", quote(name.local))),
        }
    }
    let is_scope = matches!(written_as, "process" | "subProcess");
    for child in element.children().filter(|it| counts(*it)) {
        match child.tag() {
            "group" => lost.push(element_name(child)),
            "documentation" => {
                let text = Some(child.deep_text()).filter(|text| !text.trim().is_empty());
                if text.is_some() && is_formatted(child) {
                    lost.push("The formatting of documentation".to_owned());
                }
                foreign.documentation.extend(text);
                report_attached(cx, child);
            }
            "extensionElements" => {
                for extension in child.children().filter(|it| !is_own(*it, written_as)) {
                    match extension.name().namespace {
                        ns::UNBRAID
                            if [ub::EVENT, ub::MESSAGE, ub::EXIT_CONDITION]
                                .contains(&extension.name().local) =>
                        {
                            foreign.extensions.push(copy(cx, extension));
                        }
                        "" | ns::BPMN | ns::UNBRAID => lost.push(element_name(extension)),
                        _ => foreign.extensions.push(copy(cx, extension)),
                    }
                }
            }
            // Saved among the extensions, it would count the next time that the file opens.
            "" if child.name().namespace == ns::UNBRAID => lost.push(element_name(child)),
            "" if !child.name().namespace.is_empty() => foreign.extensions.push(copy(cx, child)),
            tag if READ_CHILDREN.contains(&tag) => {}
            tag if MEMBERS.contains(&tag) || is_flow_node(tag) => match (is_scope, tag) {
                (true, _) => {}
                // A sub-process without content has become a task.
                (false, "startEvent" | "endEvent" | "sequenceFlow") => report_unkept(cx, child),
                (false, _) => lost.push(element_name(child)),
            },
            tag if LINKS.contains(&tag) || is_void(child) => {
                if schema::is_reference(tag) && cx.references.get(child.text()).is_none() {
                    report_reference(cx, element, tag, child.text());
                }
                report_attached(cx, child);
            }
            tag if dangles(cx, child) => report_reference(cx, element, tag, child.text()),
            "timeCycle" | "timeDate" | "timeDuration" if written_as == "timerEventDefinition" => {}
            tag if schema::position(written_as, tag).is_some() => {
                foreign.children.push(copy(cx, child))
            }
            // An event that becomes a task takes care of these itself.
            tag if tag.ends_with("EventDefinition") || tag == "eventDefinitionRef" => {}
            _ => lost.push(element_name(child)),
        }
    }
    for what in lost {
        let sentence = format!("{what} has no place in the model, and was left out of");
        cx.notes
            .tally(NoteKind::LeftOut, "markup", &sentence, label(element));
    }
    (foreign != Foreign::default()).then(|| Arc::new(foreign))
}

fn is_formatted(documentation: Element<'_>) -> bool {
    let format = documentation.get("textFormat").unwrap_or("");
    documentation.children().next().is_some() || !matches!(format, "" | "text/plain")
}

/// Reports the documentation and other tools' content of an element that only links others, and of
/// its parts.
fn report_attached<'d>(cx: &mut Context<'d>, element: Element<'d>) {
    let mut attached = Foreign::default();
    for (name, value) in element.attributes() {
        let marks_badge = name.namespace == ns::UNBRAID && element.ub(ub::BADGE).is_some();
        // An empty condition has a type, and nothing to apply it to.
        if !matches!(name.namespace, "" | ns::XSI)
            && !marks_badge
            && !badges::is_read(element, name, value)
        {
            attached
                .attributes
                .extend(attribute(cx, element, name, value));
        }
    }
    let is_text = matches!(element.tag(), "documentation" | "text");
    for child in element.children().filter(|_| !is_text) {
        match child.tag() {
            "documentation" => attached
                .documentation
                .extend(Some(child.deep_text()).filter(|it| !it.trim().is_empty())),
            "extensionElements" => attached.extensions.extend(child.children().map(shell)),
            "" => attached.extensions.push(shell(child)),
            "lane" => {}
            _ => report_attached(cx, child),
        }
    }
    report_lost(&mut cx.notes, Some(&attached), || label(element));
}

/// An element's name alone, which is all that a report needs.
fn shell(element: Element<'_>) -> XmlElement {
    XmlElement {
        name: owned(element.name()),
        attributes: Vec::new(),
        children: Vec::new(),
    }
}

/// Whether another step reads an attribute of this element, which it would not of any other.
fn is_read_elsewhere<'d>(cx: &Context<'d>, element: Element<'d>, attribute: &str) -> bool {
    match (element.tag(), attribute) {
        ("globalScriptTask", "scriptLanguage") | ("messageFlow", "messageRef") => true,
        (_, "calledChoreographyRef") => calls::called_by(cx, element).is_some(),
        _ => false,
    }
}

fn element_name(element: Element<'_>) -> String {
    match element.tag() {
        "ioSpecification" | "dataInput" | "dataOutput" => {
            "The list of inputs and outputs".to_owned()
        }
        _ => format!("The element {}", quote(element.name().local)),
    }
}

fn is_default(attribute: &str, value: &str) -> bool {
    match attribute {
        "startQuantity" | "completionQuantity" => value == "1",
        "isInterrupting" => value == "true",
        "processType" => value == "None",
        "isForCompensation" | "triggeredByEvent" | "instantiate" | "isCollection" | "isClosed"
        | "parallelMultiple" => value == "false",
        _ => value.is_empty(),
    }
}

/// Whether a child is there only because its tool always writes one.
fn is_void(child: Element<'_>) -> bool {
    match child.tag() {
        "property" => child.get("name").is_none_or(|name| name.starts_with("__")),
        "ioSpecification" => child.children().all(|it| it.tag().ends_with("Set")),
        "conditionExpression" => !says_something(child),
        _ => false,
    }
}

/// Whether a condition has a text, or names a script.
pub(in crate::read) fn says_something(condition: Element<'_>) -> bool {
    let is_elsewhere = condition
        .attributes()
        .any(|(name, _)| name.local == "resource");
    is_elsewhere || !condition.deep_text().trim().is_empty()
}

/// Whether an extension is one of Unbraid's, on an element where that counts.
fn is_own(extension: Element<'_>, written_as: &str) -> bool {
    match written_as {
        "process" => extension.is(ns::UNBRAID, ub::ACTOR),
        "businessRuleTask" => extension.is(ns::UNBRAID, ub::TABLE),
        _ => false,
    }
}

/// Unbraid's own extension elements of one name.
pub(in crate::read) fn own_extensions<'d>(
    element: Element<'d>,
    local: &str,
) -> impl Iterator<Item = Element<'d>> {
    let all = element.all("extensionElements").flat_map(Element::children);
    all.filter(move |it| it.is(ns::UNBRAID, local))
}

/// An element and all that is in it, with BPMN's ids and references made valid.
pub(in crate::read) fn copy<'d>(cx: &mut Context<'d>, element: Element<'d>) -> XmlElement {
    copy_where(cx, element, &|_| true)
}

/// Likewise, with only those elements in it that count.
pub(in crate::read) fn copy_where<'d>(
    cx: &mut Context<'d>,
    element: Element<'d>,
    counts: &dyn Fn(Element<'d>) -> bool,
) -> XmlElement {
    let texts = || std::iter::once(element.text()).chain(element.children().map(Element::tail));
    let is_indented = element.children().next().is_some() && texts().all(|it| it.trim().is_empty());
    let text =
        |text: &str| (!is_indented && !text.is_empty()).then(|| XmlNode::Text(text.to_owned()));
    let mut children: Vec<XmlNode> = match schema::is_reference(element.tag())
        || matches!(element.tag(), "incoming" | "outgoing")
    {
        true => text(&reference(cx, element.text())).into_iter().collect(),
        false => text(element.text()).into_iter().collect(),
    };
    for child in element.children().filter(|it| counts(*it)) {
        match dangles(cx, child) {
            true => report_reference(cx, element, child.tag(), child.text()),
            false => children.push(XmlNode::Element(copy_where(cx, child, counts))),
        }
        children.extend(text(child.tail()));
    }
    let attributes = element.attributes();
    XmlElement {
        name: owned(element.name()),
        attributes: attributes
            .filter_map(|(name, value)| attribute(cx, element, name, value))
            .collect(),
        children,
    }
}

fn attribute<'d>(
    cx: &mut Context<'d>,
    element: Element<'d>,
    name: Name<'d>,
    value: &'d str,
) -> Option<XmlAttribute> {
    let is_bpmn = !element.tag().is_empty();
    let value = match (name.namespace, name.local) {
        ("", "id" | "default") if is_bpmn => valid_id(value.trim()),
        ("", local) if is_bpmn && schema::is_reference(local) => {
            if !resolves(cx, value) {
                report_reference(cx, element, local, value);
                return None;
            }
            reference(cx, value)
        }
        ("", "structureRef" | "implementationRef") if is_bpmn && value.is_empty() => return None,
        (ns::XSI, "type") if is_bpmn => {
            let local = value.rsplit(':').next().unwrap_or(value).trim();
            if !schema::is_type(local) {
                let sentence = format!("The unknown xsi:type {} was left out of", quote(value));
                cx.notes
                    .tally(NoteKind::LeftOut, "markup", &sentence, label(element));
                return None;
            }
            format!("bpmn:{local}")
        }
        _ => value.to_owned(),
    };
    Some(XmlAttribute {
        name: owned(name),
        value,
    })
}

/// Reports that the reference `name` in `holder` leads to nothing that the model keeps.
fn report_reference<'d>(cx: &mut Context<'d>, holder: Element<'d>, name: &str, to: &str) {
    if !to.trim().is_empty() {
        let sentence = "References to what the model does not have were left out";
        let subject = format!("{} to {} in {}", quote(name), quote(to), label(holder));
        cx.notes
            .tally(NoteKind::LeftOut, "markup", sentence, subject);
    }
}

/// Whether a reference names something that the model keeps beside its process.
fn resolves<'d>(cx: &Context<'d>, value: &'d str) -> bool {
    let id = reference(cx, value);
    cx.root_ids.contains(&id) || cx.inner_ids.contains(&id)
}

fn dangles<'d>(cx: &Context<'d>, element: Element<'d>) -> bool {
    schema::is_reference(element.tag()) && !resolves(cx, element.text())
}

fn reference<'d>(cx: &Context<'d>, value: &'d str) -> String {
    valid_id(cx.references.id(value))
}

/// The prefixes of BPMN and of XML Schema are the file's business, and not the user's work.
fn owned(name: Name<'_>) -> XmlName {
    let prefix = match name.namespace {
        ns::BPMN => "bpmn",
        ns::XSI => "xsi",
        _ => name.prefix,
    };
    XmlName {
        namespace: name.namespace.to_owned(),
        prefix: prefix.to_owned(),
        local: name.local.to_owned(),
    }
}

/// Adds a paragraph to an element's documentation.
pub(in crate::read) fn document(content: &mut Content, text: String) {
    edit(content).documentation.push(text);
}

/// Reports the content of an element that has no counterpart in the model.
pub(in crate::read) fn report_unkept<'d>(cx: &mut Context<'d>, element: Element<'d>) {
    let content = content(cx, element, element.tag());
    report_lost(&mut cx.notes, content.as_deref(), || label(element));
}

/// Reports content that goes with the element that had it.
pub(in crate::read) fn report_lost(
    notes: &mut Notes,
    content: Option<&Foreign>,
    owner: impl Fn() -> String,
) {
    let Some(content) = content else {
        return;
    };
    let attributes = content.attributes.iter().map(|it| &it.name);
    let elements = content
        .extensions
        .iter()
        .chain(&content.children)
        .map(|it| &it.name);
    let names = attributes
        .chain(elements)
        .filter(|it| it.namespace != ns::XMLNS);
    let mut kinds: Vec<String> = names
        .map(|name| match name.prefix.as_str() {
            "" | "bpmn" => quote(&name.local),
            prefix => format!("the {} extensions", quote(prefix)),
        })
        .collect();
    kinds.extend(
        content
            .documentation
            .first()
            .map(|_| "the documentation".to_owned()),
    );
    for kind in kinds {
        let sentence = format!("Elements that the model does not keep lost {kind}");
        notes.tally(NoteKind::LeftOut, "markup", &sentence, owner());
    }
}
