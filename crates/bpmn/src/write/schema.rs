//! What BPMN's schema allows on the elements that carry other tools' content.
//!
//! A task's kind can change after an import, and engine targets change it too. What the new
//! element cannot hold would make the file invalid.

use unbraid_model::XmlElement;

use crate::ns;

/// Where a child stands among those that the writer adds itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    /// Before `incoming` and `outgoing`.
    BeforeFlows,
    /// After the data associations.
    AfterData,
}

/// The place and rank of a BPMN child in the element `parent`, if it may be there.
pub(crate) fn position(parent: &str, child: &str) -> Option<(Place, u8)> {
    let rank = match (parent, child) {
        (_, "auditing") => return Some((Place::BeforeFlows, 0)),
        (_, "monitoring") => return Some((Place::BeforeFlows, 1)),
        ("process", "categoryValueRef") => return None,
        (_, "categoryValueRef") => return Some((Place::BeforeFlows, 2)),
        (_, "resourceRole" | "performer" | "humanPerformer" | "potentialOwner")
            if is_activity(parent) || parent == "process" =>
        {
            0
        }
        ("startEvent" | "endEvent" | "intermediateThrowEvent", _)
            if child.ends_with("EventDefinition") =>
        {
            0
        }
        ("startEvent" | "endEvent", "eventDefinitionRef")
        | ("sequenceFlow", "conditionExpression")
        | ("dataObject", "dataState") => 1,
        ("userTask", "rendering") | ("scriptTask", "script") => 2,
        (_, "multiInstanceLoopCharacteristics") if is_activity(parent) => 1,
        // The content of a private part.
        ("subProcess", "laneSet") => 2,
        ("subProcess", _) if is_flow_element(child) => 3,
        ("subProcess", "association" | "group" | "textAnnotation") => 4,
        _ => return None,
    };
    Some((Place::AfterData, rank))
}

/// Whether `element` may have this attribute without a namespace, beside those of the model.
pub(crate) fn allows_attribute(element: &str, attribute: &str) -> bool {
    match attribute {
        "isForCompensation" | "startQuantity" | "completionQuantity" => is_activity(element),
        "implementation" => matches!(
            element,
            "userTask" | "serviceTask" | "sendTask" | "receiveTask" | "businessRuleTask"
        ),
        "operationRef" => matches!(element, "serviceTask" | "sendTask" | "receiveTask"),
        "messageRef" => matches!(element, "sendTask" | "receiveTask"),
        "instantiate" => element == "receiveTask",
        "scriptFormat" => element == "scriptTask",
        "calledElement" => element == "callActivity",
        "triggeredByEvent" => element == "subProcess",
        "isInterrupting" | "parallelMultiple" => element == "startEvent",
        "isImmediate" => element == "sequenceFlow",
        "itemSubjectRef" | "isCollection" => element == "dataObject",
        _ => false,
    }
}

/// Whether a BPMN attribute or element of this name holds the id of something outside the process.
pub(crate) fn is_reference(name: &str) -> bool {
    name.ends_with("Ref") && !matches!(name, "structureRef" | "implementationRef")
}

/// Whether `xsi:type` can name this on a BPMN element. Others' types are in no schema at hand.
pub(crate) fn is_type(name: &str) -> bool {
    matches!(name, "tFormalExpression" | "tExpression")
}

/// Whether an element stands beside the process, and not in it.
pub(super) fn is_root(element: &XmlElement) -> bool {
    element.name.namespace == ns::BPMN && is_root_name(&element.name.local)
}

pub(crate) fn is_root_name(name: &str) -> bool {
    name.ends_with("EventDefinition")
        || name.starts_with("global")
        || matches!(
            name,
            "category"
                | "correlationProperty"
                | "dataStore"
                | "endPoint"
                | "error"
                | "escalation"
                | "interface"
                | "itemDefinition"
                | "message"
                | "partnerEntity"
                | "partnerRole"
                | "resource"
                | "signal"
        )
}

/// Whether an element is drawn in a process or sub-process, and no property of that.
pub(crate) fn is_content_of_scope(element: &str) -> bool {
    is_flow_element(element)
        || matches!(
            element,
            "laneSet" | "association" | "group" | "textAnnotation"
        )
}

pub(crate) fn is_flow_element(element: &str) -> bool {
    is_activity(element)
        || element.ends_with("Event")
        || element.ends_with("Gateway")
        || matches!(
            element,
            "adHocSubProcess"
                | "transaction"
                | "sequenceFlow"
                | "dataObject"
                | "dataObjectReference"
                | "dataStoreReference"
        )
}

fn is_activity(element: &str) -> bool {
    element.ends_with("Task") || matches!(element, "task" | "callActivity" | "subProcess")
}
