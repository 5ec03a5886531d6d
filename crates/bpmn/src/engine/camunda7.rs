//! Camunda 7 and its forks: `camunda:` attributes, external tasks and JUEL.

use unbraid_model::{DataType, Foreign, Outcome, TaskKind, XmlAttribute, XmlElement, XmlName};

use super::Platform;
use super::form::{Field, Form, FormFile, Input};
use super::names::identifier;
use crate::ns;
use crate::write::markup::{BPMN, PLAIN, Vocabulary, child_elements, text_of, with_children};

const CAMUNDA: Vocabulary = Vocabulary::new("camunda", ns::CAMUNDA);

/// The engines also read their extensions under the names of their ancestor and of a fork.
const OWN_NAMESPACES: [&str; 3] = [
    ns::CAMUNDA,
    "http://activiti.org/bpmn",
    "http://operaton.org/schema/1.0/bpmn",
];

const IMPLEMENTATIONS: &[&str] = &[
    "class",
    "connector",
    "decisionRef",
    "delegateExpression",
    "expression",
    "resource",
    "type",
];
const CALLBACKS: &[&str] = &["executionListener", "inputOutput", "taskListener"];
const FORMS: &[&str] = &["formData", "formKey", "formProperty", "formRef"];
const PEOPLE: &[&str] = &["assignee", "candidateGroups", "candidateUsers"];

/// Days. From 7.20 on, the engine refuses a process or a decision without it.
pub(crate) const HISTORY_TIME_TO_LIVE: &str = "180";

/// The sizes of the engine's database columns.
const LONGEST_NAME: usize = 255;
const LONGEST_DESCRIPTION: usize = 4000;

pub(super) struct Camunda7;

impl Platform for Camunda7 {
    fn engine(&self) -> (&'static str, &'static str) {
        ("Camunda Platform", "7.24.0")
    }

    fn process(&self, process: &mut Foreign) {
        set_default(process, "historyTimeToLive", HISTORY_TIME_TO_LIVE);
        // An instance that Tasklist starts would belong to no case.
        set_default(process, "isStartableInTasklist", "false");
    }

    /// Branches that arrive together would otherwise fail each other's completion.
    fn parallel_join(&self, join: &mut Foreign) {
        set_default(join, "asyncBefore", "true");
    }

    fn isolate(&self, task: &mut Foreign) {
        set_default(task, "asyncBefore", "true");
    }

    fn runs_code(&self, task: &Foreign) -> bool {
        let is_external = own_value(&task.attributes, "type") == Some("external");
        (self.is_implemented(task) && !is_external) || has_any(task, CALLBACKS)
    }

    fn fit_name(&self, name: &mut String) {
        shorten(name, LONGEST_NAME);
    }

    fn is_implemented(&self, task: &Foreign) -> bool {
        let script = BPMN.find(&task.children, "script");
        has_any(task, IMPLEMENTATIONS) || script.is_some_and(|it| !text_of(it).is_empty())
    }

    fn is_for_people(&self, task: &Foreign) -> bool {
        has_any(task, FORMS) || has_any(task, PEOPLE)
    }

    fn can_throw(&self, _event: &Foreign, definition: &XmlElement) -> bool {
        let extensions = child_elements(definition).flat_map(child_elements);
        let names = definition.attributes.iter().map(|it| &it.name);
        let mut names = names.chain(extensions.map(|it| &it.name));
        names.any(|name| is_among(name, IMPLEMENTATIONS))
    }

    fn worker(&self, kind: TaskKind, task: &mut Foreign, topic: &str) -> TaskKind {
        let implemented = self.is_implemented(task);
        if !implemented {
            set_default(task, "type", "external");
        }
        if own_value(&task.attributes, "type") == Some("external") {
            set_default(task, "topic", topic);
        }
        match kind {
            TaskKind::Script if !implemented => TaskKind::Service,
            _ => kind,
        }
    }

    fn user_task(
        &self,
        name: &mut String,
        task: &mut Foreign,
        form: Form,
    ) -> Option<Box<dyn FormFile>> {
        *name = literal_text(name);
        if !task.documentation.is_empty() {
            let mut description = literal_text(&task.documentation.join("\n\n"));
            shorten(&mut description, LONGEST_DESCRIPTION);
            task.documentation = vec![description];
        }
        if !has_any(task, FORMS) && !form.fields.is_empty() {
            let fields = form.fields.iter().map(form_field);
            let data = with_children(CAMUNDA.element("formData", &[]), fields);
            task.extensions.push(data);
        }
        None
    }

    fn call(&self, task: &mut Foreign, process: &str) {
        if !has_any(task, &["caseRef"]) {
            PLAIN.set_default(&mut task.attributes, "calledElement", process);
        }
    }

    fn consult_table(&self, task: &mut Foreign, decision: &str, variable: &str) {
        set_default(task, "decisionRef", decision);
        set_default(task, "decisionRefBinding", "deployment");
        self.result_variable(task, variable);
    }

    fn compute(&self, task: &mut Foreign, expression: &str, variable: &str) -> TaskKind {
        set_default(task, "expression", &self.wrap(expression));
        set_default(task, "resultVariable", variable);
        TaskKind::BusinessRule
    }

    fn result_variable(&self, task: &mut Foreign, default: &str) -> Option<String> {
        if !has_any(task, &["resultVariable"]) && has_any(task, &["decisionRef"]) {
            set_default(task, "mapDecisionResult", "singleEntry");
        }
        if has_any(task, &["decisionRef", "expression"]) {
            set_default(task, "resultVariable", default);
        }
        own_value(&task.attributes, "resultVariable").map(str::to_owned)
    }

    fn wrap(&self, expression: &str) -> String {
        format!("${{{expression}}}")
    }

    fn unwrap<'a>(&self, text: &'a str) -> Option<&'a str> {
        let inside = text.strip_prefix(['$', '#'])?.strip_prefix('{')?;
        let inside = inside.strip_suffix('}')?.trim();
        (!inside.is_empty() && !inside.contains("${") && !inside.contains("#{")).then_some(inside)
    }

    fn is_outcome(&self, variable: &str, outcome: &Outcome) -> String {
        format!("{variable} == {}", quoted(outcome.as_str()))
    }

    fn first_of(&self, cases: &[(String, &Outcome)], otherwise: Option<&Outcome>) -> String {
        let cases = cases.iter();
        let cases =
            cases.map(|(test, outcome)| format!("({test}) ? {} : ", quoted(outcome.as_str())));
        let last = otherwise.map_or_else(|| "null".to_owned(), |it| quoted(it.as_str()));
        cases.chain([last]).collect()
    }

    fn as_text(&self, variable: &str) -> String {
        if identifier(variable) == variable {
            return format!("{variable}.toString()");
        }
        format!("execution.getVariable({}).toString()", quoted(variable))
    }
}

fn form_field(field: &Field) -> XmlElement {
    let (kind, options) = match &field.input {
        Input::Value(DataType::String | DataType::Json) => ("string", &[][..]),
        Input::Value(DataType::Boolean) => ("boolean", &[][..]),
        Input::Value(DataType::Integer) => ("long", &[][..]),
        Input::Choice(options) => ("enum", options.as_slice()),
    };
    let label = literal_text(&field.label);
    let mut attributes = vec![("id", &*field.variable), ("label", &label), ("type", kind)];
    let constraint = match (field.editable, kind) {
        (false, _) => Some("readonly"),
        // A box that nobody ticks is an answer too.
        (true, "boolean") => None,
        (true, _) => Some("required"),
    };
    attributes.extend(constraint.is_none().then_some(("defaultValue", "false")));
    let validation = constraint.map(|name| {
        let constraint = CAMUNDA.element("constraint", &[("name", name)]);
        with_children(CAMUNDA.element("validation", &[]), [constraint])
    });
    let values = options.iter().map(|(outcome, label)| {
        CAMUNDA.element("value", &[("id", outcome.as_str()), ("name", label)])
    });
    let children = validation.into_iter().chain(values);
    with_children(CAMUNDA.element("formField", &attributes), children)
}

/// The engine evaluates a user task's name, its documentation and its labels as JUEL.
fn literal_text(text: &str) -> String {
    text.replace("${", "\\${").replace("#{", "\\#{")
}

fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('\'', "\\'");
    format!("'{escaped}'")
}

/// Counts as Java does.
fn shorten(text: &mut String, longest: usize) {
    if text.encode_utf16().count() <= longest {
        return;
    }
    let mut length = 0;
    text.retain(|character| {
        length += character.len_utf16();
        length < longest
    });
    text.push('…');
}

fn is_among(name: &XmlName, locals: &[&str]) -> bool {
    locals.contains(&name.local.as_str()) && OWN_NAMESPACES.contains(&name.namespace.as_str())
}

/// Whether one of these attributes or extension elements is there.
fn has_any(foreign: &Foreign, locals: &[&str]) -> bool {
    let attributes = foreign.attributes.iter().filter(|it| !it.value.is_empty());
    let extensions = foreign.extensions.iter().map(|it| &it.name);
    let mut names = attributes.map(|it| &it.name).chain(extensions);
    names.any(|name| is_among(name, locals))
}

fn own_value<'a>(attributes: &'a [XmlAttribute], local: &str) -> Option<&'a str> {
    let found = attributes.iter().find(|it| is_among(&it.name, &[local]));
    found.map(|it| it.value.as_str())
}

fn set_default(foreign: &mut Foreign, local: &str, value: &str) {
    if !has_any(foreign, &[local]) {
        CAMUNDA.set_default(&mut foreign.attributes, local, value);
    }
}
