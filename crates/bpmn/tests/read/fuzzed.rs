//! What the fuzzer has found. [`open`] also saves each model and opens it again.

use unbraid_bpmn::{ns, write_global};
use unbraid_testkit::parse;

use crate::support::{assert_has, definitions, file, noted, open, process};

#[test]
fn an_actor_outside_the_extensions_is_left_out_and_does_not_come_back() {
    let stray = format!("<actor xmlns='{}' id='stray' name='Stray'/>", ns::UNBRAID);
    let import = open(file("start > A > end", &stray));
    assert_has(&noted(&import, "markup"), &["“actor”"]);
    assert_eq!(import.model.actors.len(), 1);
}

#[test]
fn a_reference_to_the_wrong_kind_of_element_is_reported_and_not_kept() {
    let import = open(file(
        "start > A > end",
        "<receiveTask id='A' name='A' messageRef='end'><categoryValueRef>none</categoryValueRef></receiveTask>",
    ));
    assert_has(
        &noted(&import, "markup"),
        &["“messageRef”", "“categoryValueRef”"],
    );
    assert_eq!(import.model.leaves().next().unwrap().foreign, None);
}

#[test]
fn a_task_that_has_the_id_of_its_message_gets_another() {
    let task = "<receiveTask id='A' name='A' messageRef='A'/>";
    let process = process("process", "start > A > end", task);
    let import = open(definitions(&format!(
        "{process}<message id='A' name='Paid'/>"
    )));
    let saved = write_global(&import.model);
    assert_has(
        &saved,
        &[r#"message id="A""#, r#"id="A_2""#, r#"messageRef="A""#],
    );
}

#[test]
fn an_outcome_with_a_space_becomes_one_word() {
    let saved = write_global(&parse("R[p1 c]; xor[p1]{ A[p1] | - }"));
    let import = open(saved.replace(r#"ub:outcome="true""#, r#"ub:outcome="of course""#));
    assert_has(&noted(&import, "outcome"), &["“of_course”"]);
}

#[test]
fn a_condition_of_an_unknown_type_is_kept_as_a_plain_one() {
    let typed = format!(
        "<conditionExpression xmlns:xsi='{}' xsi:type='odd'>",
        ns::XSI
    );
    let sketch = "start > x; x ?yes> A > end; x -no> end";
    let model = open(file(sketch, "").replace("<conditionExpression>", &typed)).model;
    let saved = write_global(&model);
    assert_has(&saved, &["<bpmn:conditionExpression>${yes}"]);
    assert_eq!(open(saved).model, model);
}

#[test]
fn of_two_flows_with_one_id_only_the_first_is_the_default() {
    let gateway = "<exclusiveGateway id='x' default='x-a-A'/>";
    let drawn = file("start > x; x -a> A > end; x -b> B > end", gateway);
    let model = open(drawn.replace("x-b-B", "x-a-A")).model;
    assert_eq!(open(write_global(&model)).model, model);
}
