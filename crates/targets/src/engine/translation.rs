//! Carries a task's plain settings from one engine to the other.
//!
//! Each function returns the names of the settings that it has taken care of.

use unbraid_bpmn::code::{Code, camunda7_value, is_camunda7};
use unbraid_bpmn::write::markup::{BPMN, CAMUNDA, PLAIN, ZEEBE, text_of};
use unbraid_model::text::has_juel;
use unbraid_model::{Foreign, XmlElement};

/// Camunda 7's ways to implement a task.
pub(super) const IMPLEMENTATIONS: &[&str] = &[
    "class",
    "connector",
    "decisionRef",
    "delegateExpression",
    "expression",
    "resource",
    "type",
];
/// What goes with an implementation in Camunda 7.
const DETAILS: [&str; 5] = [
    "decisionRefBinding",
    "mapDecisionResult",
    "resultVariable",
    "script",
    "topic",
];
/// What names a form outside the file in Camunda 7.
const FORM_REFERENCES: [&str; 4] = ["formKey", "formRef", "formRefBinding", "formRefVersion"];
/// Camunda 8's ways to implement a task.
const JOBS: [&str; 3] = ["calledDecision", "script", "taskDefinition"];
/// Both engines have these, under these names.
pub(super) const PEOPLE: &[&str] = &["assignee", "candidateGroups", "candidateUsers"];

pub(super) fn from_camunda7(
    task: &mut Foreign,
    topic: &str,
    is_implemented: bool,
) -> Vec<&'static str> {
    let get = |name: &str| camunda7_value(&task.attributes, name);
    // Camunda 7 parts candidates by commas, and Camunda 8 wants an expression to give a list.
    let person = |name: &&'static str| Some((*name, in_feel(get(name)?, *name == "assignee")?));
    let people: Vec<(&str, String)> = PEOPLE.iter().filter_map(person).collect();
    let mut carried: Vec<&str> = people.iter().map(|it| it.0).collect();
    if ZEEBE.find(&task.extensions, "formDefinition").is_none() {
        // The generated form takes their fields, and warns of what it cannot.
        carried.extend(["formData", "formProperty"]);
    } else {
        carried.extend(FORM_REFERENCES);
    }
    for (name, value) in &people {
        complete(&mut task.extensions, "assignmentDefinition", name, value);
    }
    let called = PLAIN.value(&task.attributes, "calledElement");
    if let Some(process) = called
        .filter(|it| has_juel(it))
        .and_then(|it| in_feel(it, true))
    {
        for (name, value) in [
            ("processId", &*process),
            ("propagateAllChildVariables", "true"),
        ] {
            complete(&mut task.extensions, "calledElement", name, value);
        }
    }

    let script = BPMN
        .find(&task.children, "script")
        .map(text_of)
        .filter(|it| !it.is_empty());
    let language = PLAIN
        .value(&task.attributes, "scriptFormat")
        .unwrap_or("juel");
    let code = script.map(|it| Code::Script {
        language,
        source: Some(it),
    });
    let value = code
        .or(get("expression").map(Code::of_text))
        .and_then(Code::to_feel);
    let own_topic = get("topic").filter(|_| get("type") == Some("external"));
    let own_topic = own_topic.and_then(|it| in_feel(it, true));
    if let (Some(topic), Some(_)) = (&own_topic, ZEEBE.find(&task.extensions, "taskDefinition")) {
        complete(&mut task.extensions, "taskDefinition", "type", topic);
    }
    let counterpart = match (own_topic, value, get("resultVariable")) {
        _ if is_implemented => None,
        (Some(topic), ..) => Some(ZEEBE.element("taskDefinition", &[("type", &topic)])),
        (_, Some(value), Some(variable)) => {
            let expression = format!("={}", value);
            Some(ZEEBE.element(
                "script",
                &[("expression", &expression), ("resultVariable", variable)],
            ))
        }
        _ => None,
    };
    let is_connector = task
        .extensions
        .iter()
        .any(|it| is_camunda7(&it.name) && it.name.local == "connector");
    if is_implemented || counterpart.is_some() {
        carried.extend(IMPLEMENTATIONS.iter().chain(&DETAILS));
    } else if is_connector || script.is_some() || IMPLEMENTATIONS.iter().any(|it| get(it).is_some())
    {
        complete(&mut task.extensions, "taskDefinition", "type", topic);
    }
    task.extensions.extend(counterpart);
    carried
}

/// Gives one of Camunda 8's elements an attribute that it lacks, and adds the element if need be.
fn complete(extensions: &mut Vec<XmlElement>, element: &str, attribute: &str, value: &str) {
    match (extensions.iter_mut()).find(|it| ZEEBE.names(&it.name, element)) {
        Some(own) => PLAIN.set_default(&mut own.attributes, attribute, value),
        None => extensions.push(ZEEBE.element(element, &[(attribute, value)])),
    }
}

pub(super) fn from_camunda8(
    task: &mut Foreign,
    topic: &str,
    is_implemented: bool,
) -> Vec<&'static str> {
    let get = |element: &str, name: &str| {
        let value = PLAIN.value(&ZEEBE.find(&task.extensions, element)?.attributes, name);
        value.filter(|it| !it.is_empty())
    };
    let mut carried = Vec::new();
    if (FORM_REFERENCES.iter()).any(|it| camunda7_value(&task.attributes, it).is_some()) {
        carried.push("formDefinition");
    }
    let people = PEOPLE
        .iter()
        .filter_map(|name| Some((*name, get("assignmentDefinition", name)?)));
    let people: Vec<(&str, Option<String>)> =
        people.map(|(name, it)| (name, in_juel(it))).collect();
    if people.iter().all(|it| it.1.is_some()) {
        carried.push("assignmentDefinition");
    }
    let mut added: Vec<(&str, String)> = people
        .into_iter()
        .filter_map(|(name, it)| Some((name, it?)))
        .collect();

    let external = |topic: String| [("type", "external".to_owned()), ("topic", topic)];
    let value = get("script", "expression")
        .and_then(in_juel)
        .zip(get("script", "resultVariable"));
    match (get("taskDefinition", "type").and_then(in_juel), value) {
        _ if is_implemented => carried.extend(JOBS),
        (Some(own), _) => {
            added.extend(external(own));
            carried.push("taskDefinition");
        }
        (_, Some((value, variable))) => {
            added.extend([
                ("expression", value),
                ("resultVariable", variable.to_owned()),
            ]);
            carried.push("script");
        }
        _ if JOBS
            .iter()
            .any(|it| ZEEBE.find(&task.extensions, it).is_some()) =>
        {
            added.extend(external(topic.to_owned()));
        }
        _ => {}
    }
    let called = get("calledElement", "processId").and_then(in_juel);
    called.inspect(|it| PLAIN.set_default(&mut task.attributes, "calledElement", it));
    for (name, value) in added {
        CAMUNDA.set_default(&mut task.attributes, name, &value);
    }
    carried
}

/// One of Camunda 7's attributes as Camunda 8 writes it.
fn in_feel(value: &str, may_be_expression: bool) -> Option<String> {
    match Code::of_text(value) {
        code @ Code::Juel(_) if may_be_expression => Some(format!("={}", code.to_feel()?)),
        Code::Other(text) if !has_juel(text) => Some(text.to_owned()),
        _ => None,
    }
}

/// One of Camunda 8's attributes as Camunda 7 writes it.
fn in_juel(value: &str) -> Option<String> {
    match Code::of_text(value) {
        code @ Code::Feel(_) => Some(format!("${{{}}}", code.to_juel()?)),
        Code::Other(text) if !has_juel(text) => Some(text.to_owned()),
        _ => None,
    }
}
