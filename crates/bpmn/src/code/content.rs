//! What the forms, mappings, listeners and implementation of an element do with variables.

use std::collections::BTreeSet;

use serde_json::Value as Json;
use unbraid_model::{Foreign, XmlAttribute, XmlElement};

use super::{Code, Read, Uses, Write};
use crate::ns;
use crate::write::markup::{
    BPMN, PLAIN, RESULT_VARIABLES, camunda7_value, child_elements, is_camunda7, text_of,
};
use crate::write::schema::is_flow_element;

/// Whether an extension element is one of Camunda 7's execution listeners, or holds Camunda 8's.
pub(crate) fn is_listener(extension: &XmlElement) -> bool {
    let name = &extension.name;
    match name.local.as_str() {
        "executionListener" => is_camunda7(name),
        "executionListeners" => name.namespace == ns::ZEEBE,
        _ => false,
    }
}

/// The code of one element, by when it runs.
#[derive(Debug, Default)]
pub struct Phases {
    /// The sources of its input mappings.
    pub(crate) inputs: Uses,
    /// The variables that those make, which exist only inside it.
    pub(crate) locals: BTreeSet<String>,
    pub(crate) on_start: Uses,
    pub(crate) work: Uses,
    pub(crate) on_end: Uses,
    /// The sources of its output mappings.
    pub(crate) outputs: Uses,
    /// The variables that those set outside it.
    pub(crate) results: BTreeSet<String>,
    /// Whether it has a form whose fields the file shows.
    pub(crate) has_fields: bool,
    /// Whether all that its work sets stays inside, as it does beside Camunda 8's output mappings.
    is_local: bool,
}

impl Phases {
    /// `process` holds the forms, messages and signals that it may refer to.
    pub fn of(content: Option<&Foreign>, process: Option<&Foreign>) -> Self {
        let mut phases = Self::default();
        let Some(content) = content else {
            return phases;
        };
        phases.attributes(content);
        for extension in &content.extensions {
            match extension.name.namespace.as_str() {
                ns::ZEEBE => phases.camunda8(extension, process),
                ns::UNBRAID => phases.work.then(anywhere_in(extension)),
                _ if is_camunda7(&extension.name) => phases.camunda7(extension),
                _ => {}
            }
        }
        for child in &content.children {
            // A condition counts with its trigger, which knows its language.
            let is_code = child.name.local.ends_with("EventDefinition")
                && child.name.local != "conditionalEventDefinition"
                || child.name.local.ends_with("erformer")
                || child.name.local == "potentialOwner";
            if is_code {
                phases.work.then(anywhere_in(child));
            }
        }
        for marker in content.children.iter().filter(|it| is_multi_instance(it)) {
            phases.instances(marker);
        }
        for inner in content
            .children
            .iter()
            .filter(|it| is_flow_element(&it.name.local))
        {
            phases.work.then(of_private(inner, process));
        }
        for root in referred_by(content, process) {
            phases.on_start.then(of_root(root));
        }
        for name in RESULT_VARIABLES {
            let result = camunda7_value(&content.attributes, name);
            phases.work.write(result.unwrap_or(""), Write::Always);
        }
        phases
    }

    /// All of it, as seen from outside.
    pub fn whole(self) -> Uses {
        let mut inside = self.on_start;
        inside.then(self.work);
        for mut phase in [self.on_end, self.outputs] {
            if inside.writes_unseen {
                // What nothing in the file sets is most likely the result of the work.
                (phase.reads.values_mut()).for_each(|it| *it = Read::IfSet);
            }
            inside.then(phase);
        }
        if self.is_local {
            (inside.writes, inside.writes_unseen) = Default::default();
        }
        let mut uses = self.inputs;
        // What the inputs make stays inside.
        uses.makes_collection = false;
        uses.then(inside.without(&self.locals));
        (self.results.iter()).for_each(|name| uses.write(name, Write::Always));
        uses
    }

    /// The collection of a multi-instance activity is read before it, and each element is local.
    fn instances(&mut self, marker: &XmlElement) {
        self.inputs.then(anywhere_in(marker));
        let collection = camunda7_value(&marker.attributes, "collection");
        let name = collection.filter(|it| !it.contains('{'));
        self.inputs.read(name.unwrap_or(""), Read::Needed);
        let element = camunda7_value(&marker.attributes, "elementVariable");
        self.locals.extend(element.map(str::to_owned));
        for settings in child_elements(marker).flat_map(child_elements) {
            let get = |name| PLAIN.value(&settings.attributes, name);
            if let Some(collection) = get("inputCollection").and_then(|it| it.strip_prefix('=')) {
                self.inputs.then(Uses::of(Code::Feel(collection)));
            }
            self.locals.extend(get("inputElement").map(str::to_owned));
            self.results
                .extend(get("outputCollection").map(str::to_owned));
        }
    }

    fn attributes(&mut self, content: &Foreign) {
        for XmlAttribute { name, value } in &content.attributes {
            if is_camunda7(name) || PLAIN.names(name, "calledElement") {
                self.work.then(of_setting(&name.local, value));
            }
        }
        if let Some(script) = BPMN.find(&content.children, "script") {
            let language = PLAIN.value(&content.attributes, "scriptFormat");
            self.work.then(of_script(language, Some(text_of(script))));
        }
    }

    fn camunda7(&mut self, extension: &XmlElement) {
        let get = |name| PLAIN.value(&extension.attributes, name).unwrap_or("");
        match extension.name.local.as_str() {
            "executionListener" | "taskListener" => {
                let mut uses = anywhere_in(extension);
                match get("event") {
                    "start" | "take" | "create" => return self.on_start.then(uses),
                    "end" | "complete" => {}
                    _ => (uses.writes.values_mut()).for_each(|it| *it = Write::Sometimes),
                }
                self.on_end.then(uses);
            }
            "inputOutput" => child_elements(extension).for_each(|it| self.parameter(it)),
            "connector" => {
                // Its parameters are a scope of their own, with the response in it.
                let mut call = Self::default();
                let parameters = child_elements(extension).flat_map(child_elements);
                parameters.for_each(|it| call.parameter(it));
                (call.locals).extend(["response", "statusCode", "headers"].map(str::to_owned));
                self.work.then(call.whole());
            }
            "formData" => {
                self.has_fields = true;
                let fields = || child_elements(extension);
                fields().for_each(|it| self.show(it));
                fields().for_each(|it| self.enter(it));
            }
            "formProperty" => {
                self.has_fields = true;
                self.show(extension);
                self.enter(extension);
            }
            "in" => self.work.then(anywhere_in(extension)),
            "out" if get("variables") == "all" => self.on_end.writes_unseen = true,
            "out" if get("local") != "true" => self.on_end.write(get("target"), Write::Always),
            "out" | "properties" => {}
            _ => self.work.then(anywhere_in(extension)),
        }
    }

    fn parameter(&mut self, parameter: &XmlElement) {
        let name = PLAIN
            .value(&parameter.attributes, "name")
            .map(str::to_owned);
        if parameter.name.local == "inputParameter" {
            self.inputs.then(anywhere_in(parameter));
            self.locals.extend(name);
        } else {
            self.outputs.then(anywhere_in(parameter));
            self.results.extend(name);
        }
    }

    fn show(&mut self, field: &XmlElement) {
        let has_default = PLAIN.value(&field.attributes, "defaultValue").is_some();
        let how = match is_read_only(field) && !has_default {
            true => Read::Needed,
            false => Read::IfSet,
        };
        self.work.read(variable_of(field), how);
        self.work.then(anywhere_in(field));
    }

    fn enter(&mut self, field: &XmlElement) {
        // The engine stores a read-only field's default too.
        match (
            is_read_only(field),
            PLAIN.value(&field.attributes, "defaultValue"),
        ) {
            (true, None) => {}
            (true, Some(_)) => self.work.write(variable_of(field), Write::Sometimes),
            (false, _) => self.work.write(variable_of(field), Write::Always),
        }
    }

    fn camunda8(&mut self, extension: &XmlElement, process: Option<&Foreign>) {
        let get = |name| PLAIN.value(&extension.attributes, name);
        match extension.name.local.as_str() {
            "ioMapping" => return child_elements(extension).for_each(|it| self.mapping(it)),
            "executionListeners" | "taskListeners" => {
                for listener in child_elements(extension) {
                    match PLAIN.value(&listener.attributes, "eventType") {
                        Some("end" | "completing") => self.on_end.run_unseen_code(),
                        _ => self.on_start.run_unseen_code(),
                    }
                }
                return;
            }
            "userTaskForm" | "properties" => return,
            "taskDefinition" => self.work.run_unseen_code(),
            "calledDecision" => self.work.reads_unseen = true,
            "calledElement" => {
                self.work.reads_unseen |= get("propagateAllParentVariables") != Some("false");
                self.work.writes_unseen |= get("propagateAllChildVariables") != Some("false");
            }
            "formDefinition" => match embedded_form(get("formKey"), process) {
                Some(form) => {
                    self.has_fields = true;
                    self.components(&form);
                }
                None => self.work.run_unseen_code(),
            },
            _ => {}
        }
        for attribute in &extension.attributes {
            self.work.then(of_feel(&attribute.value));
        }
        (self.work).write(get("resultVariable").unwrap_or(""), Write::Always);
    }

    fn mapping(&mut self, mapping: &XmlElement) {
        let get = |name| PLAIN.value(&mapping.attributes, name).unwrap_or("");
        let (source, target) = (of_feel(get("source")), get("target"));
        let root = root_of(target);
        if mapping.name.local == "input" {
            self.inputs.then(source.without(&self.locals));
            self.locals.insert(root.to_owned());
            return;
        }
        self.outputs.then(source);
        if root != target {
            // A part of a value is merged into the rest.
            self.inputs.read(root, Read::IfSet);
        }
        self.results.insert(root.to_owned());
        self.is_local = true;
    }

    /// The fields of one of Camunda's JSON forms.
    fn components(&mut self, form: &Json) {
        for field in form["components"].as_array().into_iter().flatten() {
            let key = root_of(
                field["key"]
                    .as_str()
                    .or(field["path"].as_str())
                    .unwrap_or(""),
            );
            self.work.read(key, Read::IfSet);
            for text in [
                &field["text"],
                &field["label"],
                &field["conditional"]["hide"],
            ] {
                let text = text.as_str().unwrap_or("");
                let inserts = text
                    .split("{{")
                    .skip(1)
                    .filter_map(|it| it.split("}}").next());
                let all = inserts
                    .map(|it| Uses::of(Code::Feel(it)))
                    .chain([of_feel(text)]);
                for name in all.flat_map(|it| it.reads.into_keys()) {
                    self.work.read(&name, Read::IfSet);
                }
            }
            if field["disabled"] != true {
                self.work.write(key, Write::Always);
            }
            if key.is_empty() {
                self.components(field);
            }
        }
    }
}

/// The messages and signals beside the `process` that an element sends or waits for.
fn referred_by<'a>(content: &Foreign, process: Option<&'a Foreign>) -> Vec<&'a XmlElement> {
    let definitions = content
        .extensions
        .iter()
        .flat_map(child_elements)
        .chain(&content.children);
    let attributes = definitions
        .flat_map(|it| &it.attributes)
        .chain(&content.attributes);
    let references =
        attributes.filter(|it| matches!(it.name.local.as_str(), "messageRef" | "signalRef"));
    let root = |reference: &XmlAttribute| {
        let mut roots = process?.children.iter();
        roots.find(|it| PLAIN.value(&it.attributes, "id") == Some(&reference.value))
    };
    references.filter_map(root).collect()
}

/// Of a message's or signal's name, and of its correlation key.
fn of_root(root: &XmlElement) -> Uses {
    let inside = child_elements(root).flat_map(child_elements).chain([root]);
    let mut uses = Uses::default();
    for XmlAttribute { value, .. } in inside.flat_map(|it| &it.attributes) {
        uses.then(Uses::of(Code::of_text(value)));
    }
    uses
}

fn root_of(path: &str) -> &str {
    path.split('.').next().unwrap_or(path).trim()
}

fn embedded_form(key: Option<&str>, process: Option<&Foreign>) -> Option<Json> {
    let id = key?.strip_prefix("camunda-forms:bpmn:")?;
    let mut extensions = process?.extensions.iter();
    let form = extensions.find(|it| PLAIN.value(&it.attributes, "id") == Some(id))?;
    serde_json::from_str(text_of(form)).ok()
}

fn variable_of(field: &XmlElement) -> &str {
    let get = |name| PLAIN.value(&field.attributes, name);
    get("variable").or(get("id")).unwrap_or("")
}

fn is_read_only(field: &XmlElement) -> bool {
    let mut constraints = child_elements(field).flat_map(child_elements);
    PLAIN.value(&field.attributes, "writable") == Some("false")
        || constraints.any(|it| PLAIN.value(&it.attributes, "name") == Some("readonly"))
}

fn of_feel(text: &str) -> Uses {
    match Code::of_text(text) {
        feel @ Code::Feel(_) => Uses::of(feel),
        _ => Uses::default(),
    }
}

fn of_script(language: Option<&str>, source: Option<&str>) -> Uses {
    match language.unwrap_or("juel") {
        "freemarker" | "velocity" => Uses::of_template(source.unwrap_or("")),
        language => Uses::of(Code::Script { language, source }),
    }
}

/// Of one of Camunda 7's attributes.
fn of_setting(name: &str, value: &str) -> Uses {
    let mut uses = Uses::default();
    match (name, value) {
        (_, "") => {}
        ("class" | "delegateExpression" | "resource" | "formKey" | "formRef", _)
        | ("variableMappingClass" | "variableMappingDelegateExpression", _)
        | ("type", "external") => uses.run_unseen_code(),
        ("decisionRef", _) | ("variables", "all") => uses.reads_unseen = true,
        ("errorCodeVariable" | "errorMessageVariable", _) => uses.write(value, Write::Always),
        ("source", _) => uses.read(value, Read::Needed),
        // Handing the case's id on to a called process is as good as handing on the old key.
        ("businessKey", _) => {}
        _ => uses = Uses::of_template(value),
    }
    uses
}

/// Whether a child of an activity makes it run once for each of several things.
pub fn is_multi_instance(child: &XmlElement) -> bool {
    BPMN.names(&child.name, "multiInstanceLoopCharacteristics")
}

/// Of a node or flow in a private part, which need not run, and in no known order.
fn of_private(element: &XmlElement, process: Option<&Foreign>) -> Uses {
    let is_extensions = |it: &&XmlElement| it.name.local == "extensionElements";
    let (extensions, children): (Vec<_>, Vec<_>) = child_elements(element).partition(is_extensions);
    let content = Foreign {
        attributes: element.attributes.clone(),
        extensions: extensions
            .into_iter()
            .flat_map(child_elements)
            .cloned()
            .collect(),
        children: children.into_iter().cloned().collect(),
        ..Foreign::default()
    };
    let mut uses = Phases::of(Some(&content), process).whole();
    if let Some(condition) = BPMN.find(&content.children, "conditionExpression") {
        uses.then(Uses::of(Code::of_condition(condition)));
    }
    (uses.writes.values_mut()).for_each(|it| *it = Write::Sometimes);
    uses
}

/// Of all the settings, texts and scripts in one of Camunda 7's elements.
fn anywhere_in(element: &XmlElement) -> Uses {
    let get = |name| PLAIN.value(&element.attributes, name);
    if element.name.local == "script" {
        let source = Some(text_of(element)).filter(|_| get("resource").is_none());
        return of_script(get("scriptFormat"), source);
    }
    let mut uses = Uses::of_template(text_of(element));
    uses.throws_error = element.name.local == "errorEventDefinition" && is_camunda7(&element.name);
    child_elements(element).for_each(|child| uses.then(anywhere_in(child)));
    for attribute in &element.attributes {
        uses.then(of_setting(&attribute.name.local, &attribute.value));
    }
    uses
}
