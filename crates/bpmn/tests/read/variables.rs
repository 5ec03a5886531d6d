//! The variables and types that data objects get from another tool's file.

use unbraid_bpmn::{Import, write_global};
use unbraid_model::{CheckedModel, DataType};
use unbraid_targets::Names;

use crate::support::{assert_has, definitions, file, lanes, noted, open, original, process};

/// As the engines get them, which must be the same after saving and opening.
fn variables(import: &Import) -> Vec<String> {
    let [imported, reopened] = [import, &open(write_global(&import.model))].map(|import| {
        let checked = CheckedModel::new(import.model.clone()).unwrap();
        let names = Names::new(&unbraid_rules::transform(&checked).derived.psa);
        let variable = |id| names.variable(id).unwrap().to_owned();
        Vec::from_iter(import.model.data.iter().map(|it| variable(&it.id)))
    });
    assert_eq!(imported, reopened);
    imported
}

fn with_task(object: &str, extensions: &str) -> Import {
    let task =
        format!("<userTask id='A'><extensionElements>{extensions}</extensionElements></userTask>");
    open(file("A", &format!("{object}{task}")))
}

fn named(name: &str, extensions: &str) -> Import {
    with_task(
        &format!("<dataObject id='Data_1' name='{name}'/>"),
        extensions,
    )
}

fn field(attributes: &str) -> String {
    format!("<camunda:formData><camunda:formField {attributes}/></camunda:formData>")
}

fn typed(structure: &str) -> Import {
    let item = format!("<itemDefinition id='item' structureRef='{structure}'/>");
    let object = "<dataObject id='d' name='Sum' itemSubjectRef='item'/>";
    open(definitions(&(item + &process("p", "A", object))))
}

fn types(import: &Import) -> Vec<DataType> {
    import.model.data.iter().map(|it| it.data_type).collect()
}

#[test]
fn a_variable_is_its_objects_name_and_has_its_fields_type() {
    let import = open(original("data-variable-named-by-id"));
    assert_eq!(variables(&import), ["amount"]);
    assert_eq!(types(&import), [DataType::Integer]);
}

#[test]
fn a_name_that_no_code_uses_becomes_plain() {
    for (name, variable) in [
        ("Selected platforms", "Selected_platforms"),
        ("Größe [cm]", "Grosse_cm"),
        ("Счёт", "Schiot"),
        ("2nd offer", "v_2nd_offer"),
        ("task", "v_task"),
        ("?", "Data_1"),
        ("", "Data_1"),
    ] {
        assert_eq!(variables(&named(name, "")), [variable]);
    }
}

#[test]
fn the_spelling_of_forms_and_code_wins() {
    let listener = |code: &str| format!("<camunda:taskListener expression='{code}'/>");
    let feel =
        "<zeebe:ioMapping><zeebe:input source='=order_sum * 2' target='x'/></zeebe:ioMapping>";
    for (name, extensions, variable) in [
        ("Order sum", field("id='orderSum'"), "orderSum"),
        ("Order sum", feel.to_owned(), "order_sum"),
        ("größe", listener("${größe + 1}"), "größe"),
        ("Sum", listener("${Data_1}"), "Data_1"),
        (
            "Order",
            listener("${Order.of(order)}") + &field("id='order'"),
            "order",
        ),
        ("Sum", field("id='total' label='sum'"), "Sum"),
    ] {
        assert_eq!(variables(&named(name, &extensions)), [variable]);
    }
    let import = named("Order sum", &field("id='orderSum'"));
    assert_has(&noted(&import, "variable"), &["“Order sum” is “orderSum”"]);
}

#[test]
fn a_variable_that_cannot_stay_is_reported() {
    let import = named("caseId", &field("id='caseId'"));
    assert_eq!(variables(&import), ["v_caseId"]);
    assert_has(&noted(&import, "variable-renamed"), &["“v_caseId”"]);
}

#[test]
fn a_name_goes_before_another_objects_id() {
    let objects = "<dataObject id='sum'/><dataObject id='d' name='sum'/>";
    assert_eq!(variables(&with_task(objects, "")), ["sum_2", "sum"]);
}

#[test]
fn a_file_that_unbraid_saved_keeps_its_variables_and_types() {
    let saved = write_global(&typed("xsd:int").model)
        .replace(" ub:variable=\"Sum\"", "")
        .replace(" ub:type=\"integer\"", "");
    let import = open(saved);
    assert_eq!(variables(&import), ["d"]);
    assert_eq!(types(&import), [DataType::String]);
}

#[test]
fn types_count_in_each_tools_spelling() {
    use DataType::{Boolean, Integer, Json, String};
    let import = open(original("data-type-ignored"));
    assert_eq!(types(&import), [Integer, Boolean]);
    for (structure, expected) in [
        ("xs:long", Integer),
        ("Integer", Integer),
        ("java:java.lang.Long", Integer),
        ("{http://www.w3.org/2001/XMLSchema}positiveInteger", Integer),
        ("java.lang.Boolean", Boolean),
        ("feel:boolean", Boolean),
        ("feel:string", String),
        ("xsd:token", String),
        ("feel:Any", String),
        ("xsd:json", Json),
    ] {
        let import = typed(structure);
        assert_eq!(types(&import), [expected], "{structure}");
        assert!(import.notes.iter().all(|it| it.code != "data-type"));
    }
}

#[test]
fn a_type_counts_wherever_it_stands() {
    for objects in [
        "<dataObject id='d' itemSubjectRef='xsd:long'/>",
        "<dataObject id='d'/><dataObjectReference dataObjectRef='d' itemSubjectRef='xsd:long'/>",
        "<dataObject id='d' name='N'/><dataObject id='e' name='N' itemSubjectRef='xsd:long'/>",
    ] {
        let import = with_task(objects, "");
        assert_eq!(types(&import), [DataType::Integer], "{objects}");
        assert!(import.notes.iter().all(|it| it.code != "markup"));
    }
    let form = r#"{"components": [{"components": [{"type": "checkbox", "key": "rush"}]}]}"#;
    let import = named(
        "Rush",
        &format!("<zeebe:userTaskForm>{form}</zeebe:userTaskForm>"),
    );
    assert_eq!(types(&import), [DataType::Boolean]);
}

#[test]
fn a_type_that_the_model_lacks_is_reported() {
    for (structure, expected, what) in [
        ("xsd:double", DataType::String, "a decimal number"),
        ("java.math.BigDecimal", DataType::String, "a decimal number"),
        ("feel:date and time", DataType::String, "a date or time"),
        ("xsd:base64Binary", DataType::String, "binary data"),
        ("org.acme.Order", DataType::Json, "a structure"),
        ("org.acme.Text", DataType::Json, "a structure"),
        ("shop:Token", DataType::Json, "a structure"),
        (
            "java.util.List&lt;java.lang.Long>",
            DataType::Json,
            "a structure",
        ),
    ] {
        let import = typed(structure);
        assert_eq!(types(&import), [expected], "{structure}");
        assert_has(&noted(&import, "data-type"), &["“Sum”", what]);
        assert!(import.notes.iter().any(|it| it.changes_behaviour()));
    }
    let many = "<dataObject id='d' itemSubjectRef='xsd:int' isCollection='true'/>";
    assert_eq!(types(&with_task(many, "")), [DataType::Json]);
    let import = named("due", &field("id='due' type='date'"));
    assert_has(&noted(&import, "data-type"), &["“due”", "a date"]);
}

#[test]
fn a_first_value_is_reported() {
    let object = "<dataObject id='d' name='limit'><extensionElements>\
                  <camunda:value>42</camunda:value></extensionElements></dataObject>";
    assert_has(
        &noted(&with_task(object, ""), "data-value"),
        &["“limit”", "“42”"],
    );
}

#[test]
fn namesakes_of_different_types_stay_apart() {
    let objects = "<dataObject id='d' name='N' itemSubjectRef='xsd:long'/>\
                   <dataObject id='e' name='N' itemSubjectRef='xsd:boolean'/>";
    assert_eq!(
        types(&with_task(objects, "")),
        [DataType::Integer, DataType::Boolean]
    );
}

#[test]
fn a_decimal_that_only_code_uses_travels_as_it_is() {
    let nodes = "<dataObject id='d' name='rate' itemSubjectRef='xsd:double'/>
        <serviceTask id='A' camunda:expression='${0.5}' camunda:resultVariable='rate'>
          <dataOutputAssociation><targetRef>d</targetRef></dataOutputAssociation></serviceTask>
        <serviceTask id='B' camunda:expression='${rate * 2}'/>";
    let import = open(file(
        "A > B",
        &(lanes(&[("Shop", "A"), ("Bank", "B")]) + nodes),
    ));
    assert!(import.model.data[0].implicit);
    assert!(import.notes.iter().all(|it| it.code != "data-type"));
}
