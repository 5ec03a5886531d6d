//! What an engine needs to run a task, as Camunda 7's attributes and Camunda 8's elements hold it.
//!
//! A value is written for each engine that the task has it for, and else for Camunda 7. An export
//! translates it for the other engine.

use serde::{Deserialize, Serialize};

use crate::markup::{
    BPMN, CAMUNDA, PLAIN, RESULT_VARIABLES, ZEEBE, camunda7_value, child_elements, is_camunda7,
    text_of,
};
use crate::text::has_juel;
use crate::{Foreign, Task, TaskKind, XmlElement, ns};

const ASSIGNMENT: &str = "assignmentDefinition";
const FORM: &str = "formDefinition";
const JOB: &str = "taskDefinition";
const CALLED: &str = "calledElement";
const RESULT: &str = "resultVariable";
/// BPMN's own way to name an assignee. Camunda 7 refuses a task that has both.
const PERFORMER: &str = "humanPerformer";
const FORM_REFERENCES: [&str; 3] = ["formId", "externalReference", "formKey"];
const WITH_RESULT: [&str; 2] = ["calledDecision", "script"];

/// One setting of a task.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Setting {
    /// The user who does it.
    Assignee,
    /// The groups whose members may take it, parted by commas.
    CandidateGroups,
    /// The users who may take it, parted by commas.
    CandidateUsers,
    /// The id of a deployed form, or a form key or address.
    Form,
    /// The topic of an external task, and the type of a job.
    Topic,
    /// The id of the process that a call activity starts.
    CalledProcess,
    /// The variable for the result of a script, an expression or a DMN decision.
    ResultVariable,
}

impl Setting {
    /// Every setting.
    pub const ALL: [Self; 7] = [
        Self::Assignee,
        Self::CandidateGroups,
        Self::CandidateUsers,
        Self::Form,
        Self::Topic,
        Self::CalledProcess,
        Self::ResultVariable,
    ];

    /// What a task has set, for Camunda 7 or else for Camunda 8.
    pub fn of(self, task: &Task) -> Option<&str> {
        let content = task.foreign.as_deref()?;
        self.for_camunda7(content)
            .or_else(|| self.for_camunda8(content))
    }

    /// Whether a task of this kind can make use of it.
    pub fn suits(self, kind: TaskKind) -> bool {
        use TaskKind::*;
        match self {
            Self::Assignee | Self::CandidateGroups | Self::CandidateUsers | Self::Form => {
                matches!(kind, Plain | User | Manual | BusinessRule)
            }
            Self::Topic | Self::ResultVariable => {
                matches!(kind, Plain | Service | Script | Send | BusinessRule)
            }
            Self::CalledProcess => kind == Call,
        }
    }

    /// Camunda 7's attribute.
    fn attribute(self) -> &'static str {
        match self {
            Self::Assignee => "assignee",
            Self::CandidateGroups => "candidateGroups",
            Self::CandidateUsers => "candidateUsers",
            Self::Form => "formRef",
            Self::Topic => "topic",
            Self::CalledProcess => CALLED,
            Self::ResultVariable => RESULT,
        }
    }

    /// Camunda 8's element, and the attribute on that.
    fn place(self, content: &Foreign) -> (&'static str, &'static str) {
        match self {
            Self::Assignee | Self::CandidateGroups | Self::CandidateUsers => {
                (ASSIGNMENT, self.attribute())
            }
            Self::Form => {
                let mut references = FORM_REFERENCES.into_iter();
                let used = references.find(|it| zeebe_value(content, FORM, it).is_some());
                (FORM, used.unwrap_or(FORM_REFERENCES[0]))
            }
            Self::Topic => (JOB, "type"),
            Self::CalledProcess => (CALLED, "processId"),
            Self::ResultVariable => {
                let [decision, script] = WITH_RESULT;
                let has_script = ZEEBE.find(&content.extensions, script).is_some();
                (if has_script { script } else { decision }, RESULT)
            }
        }
    }

    fn for_camunda7(self, content: &Foreign) -> Option<&str> {
        let get = |name| camunda7_value(&content.attributes, name);
        match self {
            Self::Assignee => get(self.attribute()).or_else(|| performer(content)),
            Self::CandidateGroups | Self::CandidateUsers => get(self.attribute()),
            Self::Form => get(self.attribute()).or_else(|| get("formKey")),
            Self::Topic => get(self.attribute()).filter(|_| get("type") == Some("external")),
            Self::CalledProcess => {
                (PLAIN.value(&content.attributes, CALLED)).filter(|it| !it.is_empty())
            }
            Self::ResultVariable => RESULT_VARIABLES.into_iter().find_map(get),
        }
    }

    fn for_camunda8(self, content: &Foreign) -> Option<&str> {
        let (element, attribute) = self.place(content);
        zeebe_value(content, element, attribute)
    }

    /// Sets it, or removes it if `value` is empty. An expression stands only where its engine reads it.
    pub(crate) fn write(self, content: &mut Foreign, value: &str) {
        let is_feel = value.starts_with('=');
        let is_juel = !is_feel && has_juel(value);
        let has_7 = self.for_camunda7(content).is_some();
        let has_8 = ZEEBE
            .find(&content.extensions, self.place(content).0)
            .is_some();
        let is_8s_task = (content.extensions.iter()).any(|it| it.name.namespace == ns::ZEEBE)
            && !(content.attributes.iter()).any(|it| is_camunda7(&it.name));
        let (to_7, to_8) = match self {
            // No export translates a form, and these keys name Camunda 7's own kinds.
            Self::Form => {
                let is_key =
                    ["embedded:", "app:", "camunda-forms:"].map(|it| value.starts_with(it));
                let had_key = zeebe_value(content, FORM, "formKey").is_some();
                let is_key = is_key.contains(&true);
                (
                    !(is_feel || is_key && had_key),
                    !is_juel && (!is_key || had_key),
                )
            }
            _ if is_feel || is_juel => (is_juel, is_feel),
            // Camunda 7 goes on running its class or script, and Camunda 8 has a worker do that.
            Self::Topic if !has_7 && camunda7_code(content).is_some() => (false, true),
            Self::Topic if !has_8 && camunda8_code(content).is_some() => (true, false),
            Self::ResultVariable => (has_7 || !has_8 || camunda7_code(content).is_some(), has_8),
            _ if has_7 || has_8 => (has_7, has_8),
            _ => (!is_8s_task, is_8s_task),
        };
        self.write_for_camunda7(content, if to_7 { value } else { "" });
        self.write_for_camunda8(content, if to_8 { value } else { "" });
    }

    fn write_for_camunda7(self, content: &mut Foreign, value: &str) {
        let is_external = camunda7_value(&content.attributes, "type") == Some("external");
        let mut name = self.attribute();
        match self {
            Self::Assignee if performer(content).is_some() => {
                (content.children).retain(|it| !BPMN.names(&it.name, PERFORMER));
            }
            Self::Assignee | Self::CandidateGroups | Self::CandidateUsers => {}
            Self::Form if value.is_empty() || is_address(value) => {
                for name in [name, "formRefBinding", "formRefVersion"] {
                    set_camunda7(content, name, "");
                }
                name = "formKey";
            }
            Self::Form => {
                set_camunda7(content, "formKey", "");
                // The engine refuses a reference without one.
                if camunda7_value(&content.attributes, "formRefBinding").is_none() {
                    set_camunda7(content, "formRefBinding", "latest");
                }
            }
            Self::Topic if !value.is_empty() => set_camunda7(content, "type", "external"),
            Self::Topic if is_external => set_camunda7(content, "type", ""),
            Self::Topic => {}
            Self::CalledProcess if value.is_empty() => {
                return PLAIN.remove(&mut content.attributes, name);
            }
            Self::CalledProcess => return PLAIN.set(&mut content.attributes, name, value),
            Self::ResultVariable => set_camunda7(content, RESULT_VARIABLES[1], ""),
        }
        set_camunda7(content, name, value);
    }

    fn write_for_camunda8(self, content: &mut Foreign, value: &str) {
        let (element, old) = self.place(content);
        let new = match (self, old) {
            (Self::Form, "formKey") if is_address(value) => old,
            (Self::Form, "externalReference") if value.starts_with('=') => old,
            (Self::Form, _) if is_address(value) => "externalReference",
            (Self::Form, _) => "formId",
            _ => old,
        };
        let all = [("propagateAllChildVariables", "true")];
        let blank = ZEEBE.element(element, if element == CALLED { &all } else { &[] });
        let extensions = &mut content.extensions;
        let known = (extensions.iter()).position(|it| ZEEBE.names(&it.name, element));
        if value.is_empty() {
            let Some(position) = known else { return };
            PLAIN.remove(&mut extensions[position].attributes, old);
            let rest = &extensions[position].attributes;
            // The rest of a form's definition says which version of it to use.
            if self == Self::Form || rest.is_empty() || *rest == blank.attributes {
                extensions.remove(position);
            }
            return;
        }
        let position = known.unwrap_or_else(|| {
            extensions.push(blank);
            extensions.len() - 1
        });
        if new != old {
            extensions[position].attributes.clear();
        }
        PLAIN.set(&mut extensions[position].attributes, new, value);
        let needs_kind = self == Self::Form && (known.is_none() || new == "externalReference");
        if needs_kind && ZEEBE.find(extensions, "userTask").is_none() {
            extensions.push(ZEEBE.element("userTask", &[]));
        }
    }
}

/// What the user's own code for a task is, in words, if it has any but a worker's.
pub fn own_code(task: &Task) -> Option<String> {
    let content = task.foreign.as_deref()?;
    camunda7_code(content).or_else(|| camunda8_code(content))
}

fn camunda7_code(content: &Foreign) -> Option<String> {
    let get = |name| camunda7_value(&content.attributes, name);
    let named = [
        ("class", "Java class"),
        ("delegateExpression", "delegate"),
        ("expression", "expression"),
        ("decisionRef", "DMN decision"),
        ("resource", "script"),
    ];
    let mut extensions = content.extensions.iter().map(|it| &it.name);
    let has_connector = extensions.any(|it| is_camunda7(it) && it.local == "connector")
        || get("type").is_some_and(|it| it != "external");
    let script = BPMN.find(&content.children, "script").map(text_of);
    (named.into_iter())
        .find_map(|(name, noun)| Some(format!("the {noun} “{}”", get(name)?)))
        .or_else(|| {
            script
                .filter(|it| !it.is_empty())
                .map(|_| "its script".to_owned())
        })
        .or_else(|| has_connector.then(|| "its connector".to_owned()))
}

fn camunda8_code(content: &Foreign) -> Option<String> {
    let named = [("decisionId", "DMN decision"), ("expression", "expression")];
    let mut places = WITH_RESULT.into_iter().zip(named);
    places.find_map(|(element, (name, noun))| {
        Some(format!(
            "the {noun} “{}”",
            zeebe_value(content, element, name)?
        ))
    })
}

/// Whether a form is named by a key or URL, and not by its id.
fn is_address(form: &str) -> bool {
    !form.starts_with('=') && form.contains([':', '/'])
}

fn performer(content: &Foreign) -> Option<&str> {
    let first = |it| child_elements(it).next();
    let expression: &XmlElement = first(first(BPMN.find(&content.children, PERFORMER)?)?)?;
    Some(text_of(expression)).filter(|it| !it.is_empty())
}

fn zeebe_value<'a>(content: &'a Foreign, element: &str, attribute: &str) -> Option<&'a str> {
    let element = ZEEBE.find(&content.extensions, element)?;
    (PLAIN.value(&element.attributes, attribute)).filter(|it| !it.is_empty())
}

/// Keeps the namespace that the file uses for the attribute. An empty value removes it.
fn set_camunda7(content: &mut Foreign, local: &str, value: &str) {
    let attributes = &mut content.attributes;
    let known = (attributes.iter()).position(|it| is_camunda7(&it.name) && it.name.local == local);
    match (known, value) {
        (None, "") => {}
        (None, _) => attributes.push(CAMUNDA.attribute(local, value)),
        (Some(position), "") => _ = attributes.remove(position),
        (Some(position), _) => value.clone_into(&mut attributes[position].value),
    }
}
