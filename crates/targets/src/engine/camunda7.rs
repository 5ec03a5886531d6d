//! Camunda 7 and its forks: `camunda:` attributes, external tasks and JUEL.

use unbraid_bpmn::code::{Code, is_camunda7, juel_text};
use unbraid_bpmn::variables::identifier;
use unbraid_bpmn::write::marks::Mark;
use unbraid_bpmn::write::markup::{BPMN, CAMUNDA, PLAIN, child_elements, text_of};
use unbraid_model::{Foreign, Outcome, TaskKind, XmlAttribute, XmlElement, XmlName};

use super::Platform;
use super::camunda7_form::{add_form, literal_text};
use super::form::Form;
use super::translation::{self, IMPLEMENTATIONS, PEOPLE};

const CALLBACKS: &[&str] = &["executionListener", "inputOutput", "taskListener"];
const FORMS: &[&str] = &["formData", "formKey", "formProperty", "formRef"];

/// Days. From 7.20 on, the engine refuses a process or a decision without it.
pub(crate) const HISTORY_TIME_TO_LIVE: &str = "180";

/// The sizes of the engine's database columns.
const LONGEST_NAME: usize = 255;
const LONGEST_DESCRIPTION: usize = 4000;

pub(super) struct Camunda7;

impl Platform for Camunda7 {
    fn name(&self) -> &'static str {
        "Camunda 7"
    }

    fn starter(&self) -> &'static str {
        "`unbraid connect start`"
    }

    fn engine(&self) -> (&'static str, &'static str) {
        ("Camunda Platform", "7.24.0")
    }

    fn process(&self, process: &mut Foreign) {
        set_default(process, "historyTimeToLive", HISTORY_TIME_TO_LIVE);
        // An instance that Tasklist starts would belong to no case.
        set_default(process, "isStartableInTasklist", "false");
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

    fn is_own(&self, name: &XmlName) -> bool {
        is_camunda7(name)
    }

    fn translate(&self, task: &mut Foreign, topic: &str) -> Vec<&'static str> {
        translation::from_camunda8(task, topic, self.is_implemented(task))
    }

    fn is_implemented(&self, task: &Foreign) -> bool {
        has_any(task, IMPLEMENTATIONS) || has_script(task)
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
            TaskKind::Script if !has_script(task) => TaskKind::Service,
            _ => kind,
        }
    }

    fn user_task(&self, name: &mut String, task: &mut Foreign, form: Form) -> Option<Form> {
        let is_evaluated = Mark::Evaluated.is_in(task);
        let text = |it: &str| {
            if is_evaluated {
                it.to_owned()
            } else {
                literal_text(it)
            }
        };
        *name = text(name);
        if !task.documentation.is_empty() {
            let mut description = text(&task.documentation.join("\n\n"));
            shorten(&mut description, LONGEST_DESCRIPTION);
            task.documentation = vec![description];
        }
        if has_any(task, FORMS) || form.fields.is_empty() {
            return None;
        }
        add_form(task, &form);
        Some(form)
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

    fn expression(&self, code: Code<'_>) -> Option<String> {
        match code {
            Code::Juel(own) => Some(own.to_owned()),
            Code::Feel(_) => code.to_juel(),
            Code::Script { .. } | Code::Other(_) => None,
        }
    }

    fn is_own_expression(&self, text: &str) -> bool {
        !text.starts_with('=')
    }

    fn has_local_time(&self) -> bool {
        true
    }

    /// The name of a zone in brackets is Camunda 8's.
    fn date<'a>(&self, text: &'a str) -> &'a str {
        text.split('[').next().unwrap_or(text)
    }

    /// As in Quartz, either the day of the month or that of the week is `?`.
    fn takes_cron(&self, line: &str) -> bool {
        let fields: Vec<&str> = line.split(' ').collect();
        matches!(fields[..], [_, _, _, day, _, weekday, ..] if (day == "?") != (weekday == "?"))
    }

    fn has_conditional_events(&self) -> bool {
        true
    }

    fn literal_name(&self, name: &str) -> String {
        literal_text(name)
    }

    fn runs_scripts(&self) -> bool {
        true
    }

    fn assertion(&self, _test: &str) -> Option<String> {
        None
    }

    fn value_or_null(&self, variable: &str) -> String {
        format!("execution.getVariable({})", juel_text(variable))
    }

    fn is_outcome(&self, variable: &str, outcome: &Outcome) -> String {
        format!("{variable} == {}", juel_text(outcome.as_str()))
    }

    fn when(&self, test: &str, then: &str) -> String {
        format!("({test}) ? {then} : ")
    }

    /// JUEL cannot throw, but it fails on an unknown name, and the incident then shows that name.
    fn outcome(&self, outcome: Option<&Outcome>) -> String {
        outcome.map_or_else(
            || "ub_no_flow_can_be_taken".to_owned(),
            |it| juel_text(it.as_str()),
        )
    }

    fn as_text(&self, variable: &str) -> String {
        if identifier(variable) == variable {
            return format!("{variable}.toString()");
        }
        format!("execution.getVariable({}).toString()", juel_text(variable))
    }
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

fn has_script(task: &Foreign) -> bool {
    let script = BPMN.find(&task.children, "script");
    script.is_some_and(|it| !text_of(it).is_empty()) || has_any(task, &["resource"])
}

pub(super) fn is_among(name: &XmlName, locals: &[&str]) -> bool {
    locals.contains(&name.local.as_str()) && is_camunda7(name)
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
