//! A form as a `.form` file, in the JSON of form-js.

use serde::Serialize;
use unbraid_model::{DataType, NodeId};

use super::camunda8::{ENGINE, quoted};
use super::form::{Field, Form, FormFile, Input};

/// The version that Camunda 8.6 reads.
const SCHEMA_VERSION: u8 = 16;

// Structs, since the order of a `serde_json::Map` depends on features that other crates choose.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Schema<'a> {
    #[serde(rename = "$comment")]
    comment: &'a str,
    id: &'a str,
    r#type: &'static str,
    schema_version: u8,
    execution_platform: &'static str,
    execution_platform_version: &'static str,
    components: Vec<Component<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Component<'a> {
    id: String,
    key: &'a str,
    label: String,
    r#type: &'static str,
    /// Unlike a read-only field, a disabled one is not written back.
    disabled: bool,
    validate: Validation,
    #[serde(skip_serializing_if = "Option::is_none")]
    decimal_digits: Option<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    values: Vec<Choice<'a>>,
}

#[derive(Serialize)]
struct Validation {
    required: bool,
}

#[derive(Serialize)]
struct Choice<'a> {
    label: String,
    value: &'a str,
}

impl FormFile for Form {
    fn task(&self) -> &NodeId {
        &self.task
    }

    fn text(&self, comment: &str) -> String {
        let schema = Schema {
            comment,
            id: &self.id,
            r#type: "default",
            schema_version: SCHEMA_VERSION,
            execution_platform: ENGINE.0,
            execution_platform_version: ENGINE.1,
            components: self.fields.iter().map(component).collect(),
        };
        // Nothing in a schema can fail to serialise.
        serde_json::to_string_pretty(&schema).unwrap_or_default() + "\n"
    }
}

fn component(field: &Field) -> Component<'_> {
    let (kind, options) = match &field.input {
        Input::Value(DataType::String) => ("textfield", &[][..]),
        Input::Value(DataType::Json) => ("textarea", &[][..]),
        Input::Value(DataType::Boolean) => ("checkbox", &[][..]),
        Input::Value(DataType::Integer) => ("number", &[][..]),
        Input::Choice(options) => ("radio", options.as_slice()),
    };
    let values = options.iter().map(|(outcome, label)| Choice {
        label: literal_text(label),
        value: outcome.as_str(),
    });
    Component {
        id: format!("field_{}", field.variable),
        key: &field.variable,
        label: literal_text(&field.label),
        r#type: kind,
        disabled: !field.editable,
        validate: Validation {
            // A required checkbox would have to be ticked.
            required: field.editable && kind != "checkbox",
        },
        decimal_digits: (kind == "number").then_some(0),
        values: values.collect(),
    }
}

/// Forms evaluate a label that begins with `=` or holds `{{`.
fn literal_text(text: &str) -> String {
    match text.starts_with('=') || text.contains("{{") {
        true => format!("={}", quoted(text)),
        false => text.to_owned(),
    }
}
