//! Camunda 8: `zeebe:` extension elements, jobs and FEEL.

use unbraid_model::table::Value;
use unbraid_model::{Foreign, Outcome, TaskKind, XmlElement, XmlNode};

use super::Platform;
use super::form::{Form, FormFile};
use super::names::{CASE_VARIABLE, identifier};
use crate::ns;
use crate::write::markup::{BPMN, PLAIN, Vocabulary, child_elements};

const ZEEBE: Vocabulary = Vocabulary::new("zeebe", ns::ZEEBE);

/// The first version with all that is used here: user tasks that are not jobs, and binding to the
/// deployment.
pub(super) const ENGINE: (&str, &str) = ("Camunda Cloud", "8.6.0");

/// A running case keeps the forms and tables that were deployed with its process.
const SAME_DEPLOYMENT: (&str, &str) = ("bindingType", "deployment");

pub(super) struct Camunda8;

impl Platform for Camunda8 {
    fn engine(&self) -> (&'static str, &'static str) {
        ENGINE
    }

    fn subscribe(&self, message: &mut XmlElement) {
        let is_holder = |it: &XmlElement| BPMN.names(&it.name, "extensionElements");
        if !child_elements(message).any(is_holder) {
            let holder = BPMN.element("extensionElements", &[]);
            message.children.push(XmlNode::Element(holder));
        }
        for child in &mut message.children {
            if let XmlNode::Element(holder) = child
                && is_holder(holder)
                && !child_elements(holder).any(|it| ZEEBE.names(&it.name, "subscription"))
            {
                let key = self.wrap(CASE_VARIABLE);
                let subscription = ZEEBE.element("subscription", &[("correlationKey", &key)]);
                holder.children.push(XmlNode::Element(subscription));
            }
        }
    }

    fn is_implemented(&self, task: &Foreign) -> bool {
        has_any(task, &["taskDefinition", "calledDecision", "script"])
    }

    fn is_for_people(&self, task: &Foreign) -> bool {
        has_any(
            task,
            &["userTask", "formDefinition", "assignmentDefinition"],
        )
    }

    fn can_throw(&self, event: &Foreign, _definition: &XmlElement) -> bool {
        self.is_implemented(event)
    }

    fn worker(&self, kind: TaskKind, task: &mut Foreign, topic: &str) -> TaskKind {
        if has_any(task, &["script"]) {
            return TaskKind::Script;
        }
        if !has_any(task, &["calledDecision"]) {
            set_default(task, "taskDefinition", &[("type", topic)]);
        }
        kind
    }

    fn user_task(
        &self,
        _name: &mut String,
        task: &mut Foreign,
        form: Form,
    ) -> Option<Box<dyn FormFile>> {
        if has_any(task, &["formDefinition"]) {
            return None;
        }
        set_default(task, "userTask", &[]);
        let link = [("formId", form.id.as_str()), SAME_DEPLOYMENT];
        set_default(task, "formDefinition", &link);
        Some(Box::new(form))
    }

    fn call(&self, task: &mut Foreign, process: &str) {
        let named = PLAIN.value(&task.attributes, "calledElement");
        let process = named.filter(|it| !it.is_empty()).unwrap_or(process);
        let process = process.to_owned();
        let attributes = [
            ("processId", process.as_str()),
            ("propagateAllChildVariables", "true"),
        ];
        set_default(task, "calledElement", &attributes);
    }

    fn consult_table(&self, task: &mut Foreign, decision: &str, variable: &str) {
        let attributes = [
            ("decisionId", decision),
            ("resultVariable", variable),
            SAME_DEPLOYMENT,
        ];
        set_default(task, "calledDecision", &attributes);
    }

    fn compute(&self, task: &mut Foreign, expression: &str, variable: &str) -> TaskKind {
        let expression = self.wrap(expression);
        let attributes = [("expression", &*expression), ("resultVariable", variable)];
        set_default(task, "script", &attributes);
        TaskKind::Script
    }

    fn result_variable(&self, task: &mut Foreign, default: &str) -> Option<String> {
        let mut extensions = task.extensions.iter_mut();
        let call = extensions.find(|it| {
            ZEEBE.names(&it.name, "calledDecision") || ZEEBE.names(&it.name, "script")
        })?;
        PLAIN.set_default(&mut call.attributes, "resultVariable", default);
        let variable = PLAIN.value(&call.attributes, "resultVariable");
        variable.map(str::to_owned)
    }

    fn wrap(&self, expression: &str) -> String {
        format!("={expression}")
    }

    fn unwrap<'a>(&self, text: &'a str) -> Option<&'a str> {
        Some(text.strip_prefix('=')?.trim()).filter(|inside| !inside.is_empty())
    }

    fn is_outcome(&self, variable: &str, outcome: &Outcome) -> String {
        format!("{variable} = {}", quoted(outcome.as_str()))
    }

    fn first_of(&self, cases: &[(String, &Outcome)], otherwise: Option<&Outcome>) -> String {
        // The line break ends a comment that a user's condition may close with.
        let cases = cases.iter().map(|(test, outcome)| {
            let end = if test.contains("//") { "\n" } else { "" };
            format!("if ({test}{end}) then {} else ", quoted(outcome.as_str()))
        });
        let last = otherwise.map_or_else(|| "null".to_owned(), |it| quoted(it.as_str()));
        cases.chain([last]).collect()
    }

    fn as_text(&self, variable: &str) -> String {
        if identifier(variable) == variable {
            return format!("string({variable})");
        }
        // No name can hold a backtick, and here it would end the name.
        format!("string(`{}`)", variable.replace('`', ""))
    }
}

/// Text as a FEEL literal.
pub(crate) fn quoted(text: &str) -> String {
    Value::String(text.to_owned()).to_string()
}

fn has_any(foreign: &Foreign, locals: &[&str]) -> bool {
    let mut locals = locals.iter();
    locals.any(|local| ZEEBE.find(&foreign.extensions, local).is_some())
}

/// Adds an extension element. The user's own only gets the first attribute, which it cannot do
/// without, if it lacks that.
fn set_default(foreign: &mut Foreign, local: &str, attributes: &[(&str, &str)]) {
    let mut extensions = foreign.extensions.iter_mut();
    match extensions.find(|it| ZEEBE.names(&it.name, local)) {
        None => foreign.extensions.push(ZEEBE.element(local, attributes)),
        Some(own) => {
            if let Some((name, value)) = attributes.first() {
                PLAIN.set_default(&mut own.attributes, name, value);
            }
        }
    }
}
