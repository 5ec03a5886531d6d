//! Camunda 8: `zeebe:` extension elements, jobs and FEEL.

use unbraid_bpmn::code::Code;
use unbraid_bpmn::ns;
use unbraid_bpmn::variables::{CASE_VARIABLE, identifier};
use unbraid_bpmn::write::markup::{BPMN, PLAIN, ZEEBE, child_elements};
use unbraid_model::table::Value;
use unbraid_model::{Foreign, Outcome, TaskKind, XmlElement, XmlName, XmlNode};

use super::form::Form;
use super::form_data::adopt_fields;
use super::{Platform, translation};

/// The first version with all that is used here: user tasks that are not jobs, and binding to the
/// deployment.
pub(super) const ENGINE: (&str, &str) = ("Camunda Cloud", "8.6.0");

/// A running case keeps the forms and tables that were deployed with its process.
const SAME_DEPLOYMENT: (&str, &str) = ("bindingType", "deployment");

pub(super) struct Camunda8;

impl Platform for Camunda8 {
    fn name(&self) -> &'static str {
        "Camunda 8"
    }

    fn starter(&self) -> &'static str {
        "the request that creates an instance with its `caseId`"
    }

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

    fn is_own(&self, name: &XmlName) -> bool {
        name.namespace == ns::ZEEBE
    }

    fn translate(&self, task: &mut Foreign, topic: &str) -> Vec<&'static str> {
        translation::from_camunda7(task, topic, self.is_implemented(task))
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

    fn user_task(&self, name: &mut String, task: &mut Foreign, mut form: Form) -> Option<Form> {
        if has_any(task, &["formDefinition"]) {
            return None;
        }
        adopt_fields(&mut form, name, task);
        set_default(task, "userTask", &[]);
        let link = [("formId", form.id.as_str()), SAME_DEPLOYMENT];
        set_default(task, "formDefinition", &link);
        Some(form)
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

    fn expression(&self, code: Code<'_>) -> Option<String> {
        match code.as_expression() {
            // The line break ends a comment that the user's expression may close with.
            Code::Feel(own) if own.contains("//") => Some(format!("{own}\n")),
            Code::Feel(own) => Some(own.to_owned()),
            other => other.to_feel(),
        }
    }

    fn is_own_expression(&self, text: &str) -> bool {
        text.starts_with('=')
    }

    fn has_local_time(&self) -> bool {
        false
    }

    /// As in Spring, there is no field for the year.
    fn takes_cron(&self, line: &str) -> bool {
        line.split(' ').count() == 6
    }

    fn has_conditional_events(&self) -> bool {
        false
    }

    fn takes_error_code(&self, code: &str) -> bool {
        !code.starts_with('=')
    }

    fn literal_name(&self, name: &str) -> String {
        match name.starts_with('=') {
            true => self.wrap(&quoted(name)),
            false => name.to_owned(),
        }
    }

    fn runs_scripts(&self) -> bool {
        false
    }

    fn assertion(&self, test: &str) -> Option<String> {
        Some(format!(
            "assert(true, {test}, \"The condition of the only flow does not hold.\")"
        ))
    }

    fn is_outcome(&self, variable: &str, outcome: &Outcome) -> String {
        format!("{variable} = {}", quoted(outcome.as_str()))
    }

    fn when(&self, test: &str, then: &str) -> String {
        format!("if ({test}) then {then} else ")
    }

    fn outcome(&self, outcome: Option<&Outcome>) -> String {
        outcome.map_or_else(|| "null".to_owned(), |it| quoted(it.as_str()))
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
