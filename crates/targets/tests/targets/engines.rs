//! What the engine targets make of a model without engine attributes.

use unbraid_model::TaskKind;
use unbraid_targets::Names;
use unbraid_targets::Target;
use unbraid_testkit::{parse, table_trial};

use crate::support::{AWKWARD, Element, File, derived, export, opened, task_mut};

const REWORK: &str = "loop[p1]{ R[p1 c]; xor[p1]{ A[p1] | - }; S[p1 again repeats:c=true] }";

fn local(model: &str, target: Target) -> String {
    export(parse(model), target)["local/p1.bpmn"].clone()
}

/// Each form field's id, type and constraint.
fn fields(task: Element<'_>) -> Vec<[&str; 3]> {
    let fields = task.all("formField").into_iter().map(|field| {
        let constraint = field.all("constraint").pop();
        let constraint = constraint.map_or("", |it| it.get("name"));
        [field.get("id"), field.get("type"), constraint]
    });
    fields.collect()
}

#[test]
fn each_participant_has_an_executable_process_of_its_own() {
    let files = export(parse("A[p1]; B[p2]"), Target::Camunda7);
    let file = File::new(&files["local/p2.bpmn"]);
    let process = file.id("process_p2");
    assert_eq!(process.get("isExecutable"), "true");
    assert_eq!(process.get("camunda:historyTimeToLive"), "180");
}

#[test]
fn a_loop_becomes_gateways_with_a_flow_back() {
    let xml = local(REWORK, Target::Camunda7);
    let file = File::new(&xml);
    assert!(file.all("standardLoopCharacteristics").is_empty());
    let (merge, split) = (file.after("L_start").get("id"), file.after("S").get("id"));
    let flows = file.flows_from(split).into_iter();
    let targets: Vec<_> = flows.map(|it| it.get("targetRef")).collect();
    assert_eq!(targets, ["L_end", merge]);
    assert_eq!(
        file.conditions(split),
        ["${again_outcome == 'false'}", "${again_outcome == 'true'}"]
    );
}

#[test]
fn a_repeated_decision_asks_nobody() {
    let xml = local(REWORK, Target::Camunda7);
    assert_eq!(
        File::new(&xml).id("S").get("camunda:expression"),
        "${(c_outcome == 'true') ? 'true' : 'false'}"
    );
    let xml = local(REWORK, Target::Camunda8);
    assert_eq!(
        File::new(&xml).id("S").one("script").get("expression"),
        r#"=if (c_outcome = "true") then "true" else "false""#
    );
}

#[test]
fn a_form_shows_what_its_task_reads_and_asks_for_the_rest() {
    let model = "A[p1 w:a w:b]; B[p1 r:a r:b w:b]; R[p1 c]; xor[p1]{ C[p1] | - }";
    let xml = local(model, Target::Camunda7);
    let file = File::new(&xml);
    assert_eq!(file.id("B").tag(), "userTask");
    let expected = [["a", "string", "readonly"], ["b", "string", "required"]];
    assert_eq!(fields(file.id("B")), expected);
    assert_eq!(fields(file.id("R")), [["c_outcome", "enum", "required"]]);
}

#[test]
fn a_form_precedes_the_sign_task_only_where_a_person_is_needed() {
    let mut model = parse(
        "A[p1 onChain w:d/onChain]; B[p1 onChain r:d]; C[p1 onChain];
        R[p1 onChain c]; xor[p1]{ D[p1] | - }",
    );
    task_mut(&mut model, "C").kind = TaskKind::User;
    let files = export(model, Target::Camunda7);
    let file = File::new(&files["local/p1.bpmn"]);
    let forms = file.of_kind("form");
    let signed = forms.iter().map(|it| file.after(it.get("id")));
    assert!(signed.map(|it| it.get("ub:ref")).eq(["A", "C", "R"]));
    assert_eq!(fields(forms[0]), [["d", "string", "required"]]);
    assert_eq!(fields(forms[2]), [["c_outcome", "enum", "required"]]);
}

#[test]
fn the_form_of_an_on_chain_task_shows_what_a_reverse_oracle_has_read() {
    let model = "A[p2 onChain w:d/onChain]; B[p1 onChain r:d w:e/onChain]; C[p1 onChain r:e]";
    let xml = local(model, Target::Camunda7);
    let file = File::new(&xml);
    let reading = file.id("B_read");
    assert_eq!(reading.get("camunda:topic"), "unbraid-reverse-oracle");
    assert_eq!(file.id("d_local_p1").get("ub:of"), "d");
    let expected = [["d", "string", "readonly"], ["e", "string", "required"]];
    assert_eq!(fields(file.after("B_read")), expected);
    assert!(!xml.contains(r#""C_read""#), "nobody would see it");
}

#[test]
fn generated_tasks_have_topics_and_receives_are_correlated() {
    let model = "A[p1 tracked]; B[p1]; C[p2]; D[p1]";
    let (seven, eight) = (
        local(model, Target::Camunda7),
        local(model, Target::Camunda8),
    );
    let (seven, eight) = (File::new(&seven), File::new(&eight));
    for (kind, topic) in [("sign", "unbraid-sign"), ("send", "unbraid-send")] {
        let (task, job) = (seven.of_kind(kind)[0], eight.of_kind(kind)[0]);
        assert_eq!(task.get("camunda:type"), "external");
        assert_eq!(task.get("camunda:topic"), topic);
        assert_eq!(job.one("taskDefinition").get("type"), topic);
    }
    let message = eight.id(eight.of_kind("receive")[0].get("messageRef"));
    assert_eq!(message.one("subscription").get("correlationKey"), "=caseId");
}

#[test]
fn a_table_is_deployed_with_the_process_that_refers_to_it() {
    let files = export(table_trial(1, false).model, Target::Camunda7);
    let [process, tables] = ["local/p1.bpmn", "local/p1.dmn"].map(|it| File::new(&files[it]));
    let task = process.id("decide");
    assert_eq!(tables.id(task.get("camunda:decisionRef")).tag(), "decision");
    assert_eq!(task.get("camunda:resultVariable"), "route_outcome");
    assert_eq!(task.get("camunda:mapDecisionResult"), "singleEntry");
}

#[test]
fn no_test_of_a_boolean_is_negated() {
    for seed in 0..20 {
        let files = export(table_trial(seed, false).model, Target::Camunda7);
        let tables = &files["local/p1.dmn"];
        assert!(!tables.contains("not(true") && !tables.contains("not(false"));
    }
}

#[test]
fn a_table_in_the_contract_gives_no_dmn() {
    let files = export(table_trial(1, true).model, Target::Camunda7);
    assert!(files.keys().all(|path| !path.ends_with(".dmn")));
}

#[test]
fn variables_are_distinct_and_no_keywords() {
    let names = Names::new(&derived(opened(AWKWARD)).psa);
    let objects = ["unit_price", "unit-price", "if", "_..", "ub_round"];
    assert_eq!(
        objects.map(|id| names.variable(&id.into()).unwrap()),
        ["unit_price", "unit_price_2", "v_if", "v____", "v_ub_round"]
    );
    assert_eq!(names.decision(&"a-b+c".into()), Some("a_b_c_outcome"));
}

#[test]
fn camunda_7_evaluates_no_name() {
    let files = export(opened(AWKWARD), Target::Camunda7);
    let file = File::new(&files["local/clerk.bpmn"]);
    let task = file.id("enter");
    assert_eq!(task.get("name"), r"Pay \${1+1} or \#{2+2} \\${3");
    assert!(task.text("documentation").starts_with(r"Costs \${unknown}"));
    assert_eq!(file.id("v_if").get("label"), r"\${label} \#{label}");
    assert_eq!(
        file.conditions("answer"),
        [r"${not_outcome == 'it\'s'}", r"${not_outcome == '${a}\\'}"]
    );
}

#[test]
fn camunda_7_gets_no_name_longer_than_its_columns() {
    let files = export(opened(AWKWARD), Target::Camunda7);
    let file = File::new(&files["local/a--b.bpmn"]);
    assert_eq!(file.id("Case").get("name").chars().count(), 255);
}

#[test]
fn camunda_8_links_a_form_that_evaluates_no_name() {
    let files = export(opened(AWKWARD), Target::Camunda8);
    let form: serde_json::Value = serde_json::from_str(&files["local/clerk+enter.form"]).unwrap();
    let file = File::new(&files["local/clerk.bpmn"]);
    assert_eq!(
        form["id"],
        file.id("enter").one("formDefinition").get("formId")
    );
    let facts =
        |position: usize| ["key", "type", "label"].map(|it| &form["components"][position][it]);
    assert_eq!(facts(0), ["v_if", "number", "${label} #{label}"]);
    assert_eq!(facts(1), ["unit_price_2", "textarea", r#"="=1+1""#]);
    assert_eq!(facts(2), ["unit_price", "checkbox", r#"="{{1+1}}""#]);
}

#[test]
fn no_form_has_an_implicit_object() {
    let mut model = parse("A[p1 w:a w:b]; B[p1 r:a w:c]; C[p1 w:a]");
    let implicit = model.data.iter_mut().find(|it| it.id.as_str() == "a");
    implicit.unwrap().implicit = true;
    task_mut(&mut model, "C").kind = TaskKind::Manual;
    let files = export(model, Target::Camunda7);
    let file = File::new(&files["local/p1.bpmn"]);
    assert_eq!(fields(file.id("A")), [["b", "string", "required"]]);
    assert_eq!(fields(file.id("B")), [["c", "string", "required"]]);
    assert_eq!(file.id("C").tag(), "manualTask");
}
