//! Reads the `camunda:formData` that the user made, for an engine that does not know it.

use unbraid_bpmn::write::markup::{PLAIN, child_elements};
use unbraid_model::table::Value;
use unbraid_model::text::has_juel;
use unbraid_model::{DataType, Foreign, Outcome, XmlElement};

use super::camunda7::is_among;
use super::form::{Field, Form, Input, Settings};

/// Puts the task's own fields first, in place of the generated ones for the same variables.
pub(super) fn adopt_fields(form: &mut Form, task_name: &str, task: &Foreign) {
    let (mut fields, mut lost) = (Vec::<Field>::new(), Vec::new());
    for extension in &task.extensions {
        if is_among(&extension.name, &["formProperty"]) {
            let label = value(extension, "name").or(value(extension, "id"));
            lost.push(format!("the field “{}”", label.unwrap_or_default()));
        } else if is_among(&extension.name, &["formData"]) {
            let own = children(extension, "formField");
            fields.extend(own.filter_map(|it| read_field(it, &mut lost)));
        }
    }
    fields.append(&mut form.fields);
    for field in fields {
        if form.fields.iter().all(|it| it.variable != field.variable) {
            form.fields.push(field);
        }
    }
    if !lost.is_empty() {
        form.warning = Some(format!(
            "The form of “{task_name}” was made for Camunda 7. In Camunda 8 it lacks {}.",
            lost.join("; ")
        ));
    }
}

/// Adds to `lost` what a [`Field`] cannot hold.
fn read_field(element: &XmlElement, lost: &mut Vec<String>) -> Option<Field> {
    let variable = value(element, "id")?;
    let label = value(element, "label").unwrap_or(variable);
    // form-js takes a dot for a path into another variable.
    if variable.contains('.') {
        lost.push(format!("the field “{label}”"));
        return None;
    }
    let part = |part: &str| format!("{part} of “{label}”");
    if has_juel(label) {
        lost.push(part("the computed label"));
    }
    let kind = value(element, "type").unwrap_or("string");
    let input = match kind {
        "string" => Input::Value(DataType::String),
        "long" => Input::Value(DataType::Integer),
        "boolean" => Input::Value(DataType::Boolean),
        "enum" => Input::Choice(options(element)),
        _ => {
            lost.push(part(&format!("the type {kind}")) + ", whose value becomes text");
            Input::Value(DataType::String)
        }
    };
    let mut settings = Settings {
        is_date: kind == "date",
        ..Settings::default()
    };
    if let Some(text) = value(element, "defaultValue") {
        settings.default = literal(kind, text);
        if settings.default.is_none() {
            lost.push(part("the default"));
        }
    }
    let mut editable = true;
    for constraint in children(element, "validation").flat_map(|it| children(it, "constraint")) {
        let name = value(constraint, "name").unwrap_or_default();
        let number = value(constraint, "config").and_then(|it| it.trim().parse::<i64>().ok());
        match (name, kind, number) {
            ("required", ..) => settings.required = true,
            ("readonly", ..) => editable = false,
            ("min", "long", Some(_)) => settings.min = number,
            // Camunda 7 refuses the maximum itself.
            ("max", "long", Some(limit)) => settings.max = Some(limit.saturating_sub(1)),
            ("minlength", "string", Some(_)) => settings.min_length = number,
            ("maxlength", "string", Some(_)) => settings.max_length = number,
            _ => lost.push(part(&format!("the constraint {name}"))),
        }
    }
    Some(Field {
        editable,
        own: Some(settings),
        ..Field::new(variable, label, input)
    })
}

fn options(field: &XmlElement) -> Vec<(Outcome, String)> {
    let option = |element| {
        let id = value(element, "id")?;
        Some((id.into(), value(element, "name").unwrap_or(id).to_owned()))
    };
    children(field, "value").filter_map(option).collect()
}

fn literal(kind: &str, text: &str) -> Option<Value> {
    match kind {
        _ if has_juel(text) => None,
        "long" => text.parse().ok().map(Value::Integer),
        "boolean" => Some(Value::Boolean(text.eq_ignore_ascii_case("true"))),
        // Its pattern is a setting of the engine.
        "date" => None,
        _ => Some(Value::String(text.to_owned())),
    }
}

fn value<'a>(element: &'a XmlElement, attribute: &str) -> Option<&'a str> {
    (PLAIN.value(&element.attributes, attribute)).filter(|it| !it.is_empty())
}

fn children<'a>(parent: &'a XmlElement, local: &'a str) -> impl Iterator<Item = &'a XmlElement> {
    child_elements(parent).filter(move |it| is_among(&it.name, &[local]))
}
