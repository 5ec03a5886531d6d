//! A form as a `.form` file, in the JSON of form-js.

use serde::Serialize;
use unbraid_model::DataType;
use unbraid_model::table::Value;

use super::camunda8::{ENGINE, quoted};
use super::form::{Field, Form, Input, Settings};

/// The version that Camunda 8.6 reads.
const SCHEMA_VERSION: u8 = 16;

/// Beyond this, JavaScript rounds what a person has typed.
const LARGEST_EXACT: i64 = (1 << 53) - 1;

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
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    readonly: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    default_value: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decimal_digits: Option<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    values: Vec<Choice<'a>>,
    #[serde(flatten)]
    date: Option<Date>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Date {
    subtype: &'static str,
    date_label: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Validation {
    required: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    min: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_length: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_length: Option<i64>,
}

#[derive(Serialize)]
struct Choice<'a> {
    label: String,
    value: &'a str,
}

impl Form {
    /// The file's text, with a comment at its top.
    pub(crate) fn text(&self, comment: &str) -> String {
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
    let generated = Settings {
        // A required checkbox would have to be ticked.
        required: !matches!(field.input, Input::Value(DataType::Boolean)),
        ..Settings::default()
    };
    let settings = field.own.as_ref().unwrap_or(&generated);
    let (kind, options) = match (&field.input, field.own.is_some()) {
        _ if settings.is_date => ("datetime", &[][..]),
        (Input::Value(DataType::String), true) => ("textfield", &[][..]),
        (Input::Value(DataType::String | DataType::Json), _) => ("textarea", &[][..]),
        (Input::Value(DataType::Boolean), _) => ("checkbox", &[][..]),
        (Input::Value(DataType::Integer), _) => ("number", &[][..]),
        (Input::Choice(options), true) => ("select", options.as_slice()),
        (Input::Choice(options), false) => ("radio", options.as_slice()),
    };
    let values = options.iter().map(|(outcome, label)| Choice {
        label: literal_text(label),
        value: outcome.as_str(),
    });
    let takes_number = kind == "number" && field.editable;
    // Camunda 7 writes the default of a read-only field too.
    let readonly = !field.editable && settings.default.is_some();
    Component {
        id: format!("field_{}", field.variable),
        key: &field.variable,
        label: literal_text(&field.label),
        r#type: kind,
        disabled: !field.editable && !readonly,
        validate: Validation {
            required: field.editable && settings.required,
            min: takes_number.then(|| settings.min.unwrap_or(i64::MIN).max(-LARGEST_EXACT)),
            max: takes_number.then(|| settings.max.unwrap_or(i64::MAX).min(LARGEST_EXACT)),
            min_length: settings.min_length,
            max_length: settings.max_length,
        },
        readonly,
        default_value: settings.default.as_ref().map(|value| match value {
            Value::String(text) => text.as_str().into(),
            Value::Boolean(flag) => (*flag).into(),
            Value::Integer(number) => (*number).into(),
        }),
        decimal_digits: (kind == "number").then_some(0),
        values: values.collect(),
        date: settings.is_date.then(|| Date {
            subtype: "date",
            date_label: literal_text(&field.label),
        }),
    }
}

/// Forms evaluate a label that begins with `=` or holds `{{`.
fn literal_text(text: &str) -> String {
    match text.starts_with('=') || text.contains("{{") {
        true => format!("={}", quoted(text)),
        false => text.to_owned(),
    }
}
