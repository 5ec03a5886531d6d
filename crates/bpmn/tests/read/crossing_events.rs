//! Variables that cross between parties at events, frames and reminders. The engines suite runs the
//! same files.

use unbraid_bpmn::Import;
use unbraid_model::CheckedModel;
use unbraid_targets::{Target, export_warnings};

use crate::crossing::passed;
use crate::support::{assert_has, noted, open};

#[allow(clippy::disallowed_methods)] // The samples are files.
fn shape(name: &str, edits: &[(&str, &str)]) -> Import {
    let folder = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../tests/engines/comparison/shapes"
    );
    let mut xml = std::fs::read_to_string(format!("{folder}/{name}.bpmn")).unwrap();
    for (before, after) in edits {
        assert!(xml.contains(before), "no {before}");
        xml = xml.replacen(before, after, 1);
    }
    open(xml)
}

fn changes(import: &Import) -> Vec<&str> {
    let notes = import.notes.iter().filter(|it| it.changes_behaviour());
    notes.map(|it| it.code.as_str()).collect()
}

fn not_passed(import: &Import) -> Vec<String> {
    let derived =
        unbraid_rules::transform(&CheckedModel::new(import.model.clone()).unwrap()).derived;
    let warnings = export_warnings(&derived, Target::Camunda7).into_iter();
    let warnings = warnings.filter(|it| it.code == "variable-not-passed");
    warnings.map(|it| it.message).collect()
}

#[test]
fn a_time_and_a_listener_of_an_event_use_variables() {
    let import = shape("boundary-timer", &[]);
    assert_eq!(
        passed(&import),
        [
            "amount: Task a, Task b, Go on after “Too late” > Prepare “Task b”, Task b, Task z",
            "fee: Leave “Too late” > Task c",
            "term: Task a > Prepare “Task b”"
        ]
    );
    assert_eq!(changes(&import), [""; 0]);
}

#[test]
fn the_only_party_that_sets_a_variable_in_a_frame_hands_it_on_after_an_interruption() {
    let import = shape("events-on-sub-process", &[]);
    assert_eq!(
        passed(&import),
        [
            "closed: Leave “Quote”, Leave “Too late”, Leave “Withdrawn” > Task z",
            "quote: Task a, Task b, Go on after “Too late”, Go on after “Withdrawn” > Prepare “Quote”, Task b, Task c, Task d, Task z"
        ]
    );
    assert_eq!(changes(&import), [""; 0]);
}

#[test]
fn nobody_knows_the_latest_value_if_two_parties_set_it_in_a_frame() {
    let second = r#"<userTask id="b2" name="Task b2"><extensionElements><camunda:formData>
        <camunda:formField id="quote" type="long"/></camunda:formData></extensionElements></userTask>"#;
    let edits = [
        (r#"<userTask id="b2" name="Task b2"/>"#, second),
        ("<flowNodeRef>b2</flowNodeRef>", ""),
        (
            "<flowNodeRef>c<",
            "<flowNodeRef>b2</flowNodeRef><flowNodeRef>c<",
        ),
    ];
    let import = shape("events-on-sub-process", &edits);
    assert_has(
        &noted(&import, "variable-interrupted"),
        &["“quote”", "“Carrier” knows"],
    );
    assert_eq!(changes(&import), ["variable-interrupted"]);
}

#[test]
fn a_message_from_outside_may_bring_a_variable() {
    assert_eq!(
        passed(&shape("event-gateway", &[])),
        [
            "fee: Leave “Too late” > Task c",
            "sum: Leave “Paid” > Task b",
            "term: Task a > Prepare the wait"
        ]
    );
}

#[test]
fn the_task_that_the_report_asks_to_write_a_messages_variable_is_in_the_model() {
    let edits = [
        ("<flowNodeRef>s</flowNodeRef>", ""),
        (
            "<flowNodeRef>a<",
            "<flowNodeRef>s</flowNodeRef><flowNodeRef>a<",
        ),
    ];
    let import = shape("event-gateway", &edits);
    assert_has(
        &noted(&import, "variable-source"),
        &["“sum”", "“Leave “Paid””"],
    );
    assert!(import.model.leaves().any(|it| it.name == "Leave “Paid”"));
}

#[test]
fn an_error_event_sets_the_variable_for_its_code() {
    assert_eq!(
        passed(&shape("error-of-worker", &[])),
        ["cause: Leave “Refused” > Task c"]
    );
}

#[test]
fn a_condition_gets_its_variables_before_it_waits() {
    let import = shape("conditional-wait", &[]);
    assert_eq!(passed(&import), ["cleared: Task a > Prepare the wait"]);
}

#[test]
fn a_condition_misses_what_another_party_sets_while_it_waits() {
    let message = r#"<messageEventDefinition messageRef="m"/>"#;
    let condition = "<conditionalEventDefinition><condition>${quote > 9}</condition></conditionalEventDefinition>";
    let import = shape("events-on-sub-process", &[(message, condition)]);
    assert_has(
        &not_passed(&import).concat(),
        &["The condition of “Withdrawn”", "“quote”"],
    );
}

#[test]
fn a_reminder_gets_a_value_from_before_its_sub_process() {
    let import = shape("reminder", &[]);
    assert_eq!(passed(&import), ["amount: Task a > Task c"]);
    assert_eq!(changes(&import), [""; 0]);
}

#[test]
fn a_reminder_misses_a_value_that_changes_meanwhile() {
    let setting = r#"<serviceTask id="b" name="Task b" camunda:expression="${1}" camunda:resultVariable="amount"/>"#;
    let import = shape(
        "reminder",
        &[(r#"<userTask id="b" name="Task b"/>"#, setting)],
    );
    assert_has(
        &noted(&import, "variable-reminder"),
        &["“amount”", "“Task c”"],
    );
    assert_eq!(not_passed(&import).len(), 1);
}

#[test]
fn what_a_reminders_listener_sets_reaches_no_other_party() {
    let listening = r#"<endEvent id="re"><extensionElements><camunda:executionListener event="start"
        expression="${execution.setVariable('urged', true)}"/></extensionElements></endEvent>"#;
    let reading = r#"<serviceTask id="b" name="Task b" camunda:expression="${log.write(urged)}"/>"#;
    let edits = [
        (r#"<endEvent id="re"/>"#, listening),
        (r#"<userTask id="b" name="Task b"/>"#, reading),
    ];
    assert_has(
        &noted(&shape("reminder", &edits), "variable-reminder"),
        &["“urged”"],
    );
}
