//! One actor's forms as an embedded form of Camunda 7's Tasklist.
//!
//! The form that Camunda generates has one line for each text, and the forms of form-js cannot
//! handle Bytes. So this file brings a script, which builds the form of the task at hand.

use serde::Serialize;

use super::form::{Field, Form, Input};

const SCRIPT: &str = include_str!("tasklist.js");
const STYLE: &str = include_str!("tasklist.css");

#[derive(Serialize)]
struct TaskEntry<'a> {
    task: &'a str,
    fields: Vec<FieldEntry<'a>>,
}

/// The script's `Field`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct FieldEntry<'a> {
    variable: &'a str,
    label: &'a str,
    r#type: &'static str,
    editable: bool,
    on_chain: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    question: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    options: Vec<(&'a str, &'a str)>,
}

/// The file's text, with a comment at its top.
pub(crate) fn tasklist_forms(forms: &[Form], comment: &str) -> String {
    let entries = forms.iter().map(|form| TaskEntry {
        task: form.task.as_str(),
        fields: form.fields.iter().map(field_entry).collect(),
    });
    // Nothing in an entry can fail to serialise.
    let json = serde_json::to_string_pretty(&entries.collect::<Vec<_>>()).unwrap_or_default();
    // No name may end the script.
    let json = json.replace('<', r"\u003c");
    format!(
        r#"<!-- {comment} -->
<form name="unbraidForm" class="ub-form">
<style>
{STYLE}</style>
<script cam-script type="text/form-script">
{SCRIPT}
showForm(camForm, $scope, {json});
</script>
</form>
"#
    )
}

fn field_entry(field: &Field) -> FieldEntry<'_> {
    let (kind, options) = match &field.input {
        Input::Value(data_type) => (data_type.keyword(), &[][..]),
        Input::Choice(options) => ("choice", options.as_slice()),
    };
    let options = options.iter();
    FieldEntry {
        variable: &field.variable,
        label: &field.label,
        r#type: kind,
        editable: field.editable,
        on_chain: field.on_chain,
        question: field.question.as_deref(),
        options: (options.map(|(outcome, label)| (outcome.as_str(), label.as_str()))).collect(),
    }
}
