//! A user task's form in a Camunda 7 model: its fields for the REST API, and the key of the form
//! that Tasklist shows.

use unbraid_bpmn::write::markup::{CAMUNDA, with_children};
use unbraid_model::{DataType, Foreign, XmlElement};

use super::form::{Field, Form, Input};

pub(super) fn add_form(task: &mut Foreign, form: &Form) {
    let key = form_key(&form.tasklist_file);
    CAMUNDA.set_default(&mut task.attributes, "formKey", &key);
    let fields = form.fields.iter().map(form_field);
    let data = with_children(CAMUNDA.element("formData", &[]), fields);
    task.extensions.push(data);
}

/// Nobody can add a file to the deployment of a running case. If it was left out, the key is null,
/// and Tasklist generates a form from the fields instead of failing.
fn form_key(file: &str) -> String {
    let deployed = "task.processEngineServices.repositoryService\
        .getDeploymentResourceNames(task.processDefinition.deploymentId)";
    format!("${{{deployed}.contains('{file}') ? 'embedded:deployment:{file}' : null}}")
}

fn form_field(field: &Field) -> XmlElement {
    let (kind, options) = match &field.input {
        Input::Value(DataType::String | DataType::Json) => ("string", &[][..]),
        Input::Value(DataType::Boolean) => ("boolean", &[][..]),
        Input::Value(DataType::Integer) => ("long", &[][..]),
        Input::Choice(options) => ("enum", options.as_slice()),
    };
    let label = literal_text(&literal_html(&field.label));
    let mut attributes = vec![("id", &*field.variable), ("label", &label), ("type", kind)];
    let constraint = match (field.editable, kind) {
        (false, _) => Some("readonly"),
        // A box that nobody ticks is an answer too.
        (true, "boolean") => None,
        (true, _) => Some("required"),
    };
    // The engine writes the default of a field that is not submitted, such as an untouched box.
    let ticked = format!("${{execution.getVariable('{}') == true}}", field.variable);
    attributes.extend(constraint.is_none().then_some(("defaultValue", &*ticked)));
    let validation = constraint.map(|name| {
        let constraint = CAMUNDA.element("constraint", &[("name", name)]);
        with_children(CAMUNDA.element("validation", &[]), [constraint])
    });
    let values = options.iter().map(|(outcome, label)| {
        let name = literal_html(label);
        CAMUNDA.element("value", &[("id", outcome.as_str()), ("name", &name)])
    });
    let children = validation.into_iter().chain(values);
    with_children(CAMUNDA.element("formField", &attributes), children)
}

/// The engine pastes labels into the form that it generates, and AngularJS evaluates `{{` there.
fn literal_html(text: &str) -> String {
    const WORD_JOINER: &str = "&#8288;";
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;");
    // Twice, since matches do not overlap and `{{{` has two.
    let parted = format!("{{{WORD_JOINER}{{");
    escaped.replace("{{", &parted).replace("{{", &parted)
}

/// The engine evaluates a user task's name, its documentation and its labels as JUEL.
pub(super) fn literal_text(text: &str) -> String {
    text.replace("${", "\\${").replace("#{", "\\#{")
}
