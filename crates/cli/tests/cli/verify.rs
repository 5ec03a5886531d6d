//! `unbraid verify`

use serde_json::{Value, json};

use crate::support::{Folder, assert_mentions};

const AGAINST: &str = "verify model.bpmn --against out";

fn transformed(notation: &str) -> Folder {
    let folder = Folder::with_model(notation);
    folder.succeed("transform model.bpmn --out out");
    folder
}

#[track_caller]
fn edit(folder: &Folder, file: &str, old: &str, new: &str) {
    let text = folder.read(file);
    assert!(text.contains(old), "no `{old}` in:\n{text}");
    folder.write(file, text.replace(old, new));
}

#[test]
fn every_example_and_case_verifies_in_memory_and_from_its_files() {
    for model in unbraid_testkit::examples()
        .into_iter()
        .chain(unbraid_testkit::cases())
        .chain(unbraid_testkit::timed_cases())
    {
        let folder = Folder::new();
        folder.write("model.bpmn", std::fs::read(model).unwrap());
        folder.succeed("transform model.bpmn --out out");
        for command in ["verify model.bpmn", AGAINST] {
            assert_mentions(&folder.succeed(command).stdout, &["model.bpmn: verified"]);
        }
    }
}

#[test]
fn a_local_model_redrawn_with_a_private_task_and_a_plain_start_still_fits() {
    let folder = transformed("A[p1]; B[p2]");
    let sender = folder.read("out/local/p1.bpmn");
    let message = sender
        .split("messageRef=\"")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    let nodes = [
        r#"<startEvent id="s"/><endEvent id="e"/><userTask id="mine" name="Ask the boss"/>"#,
        &format!(
            r#"<receiveTask xmlns:ub="urn:unbraid:bpmn:1" id="r" ub:kind="receive" messageRef="{message}"/>"#
        ),
        r#"<task id="B"/>"#,
    ];
    folder.write(
        "out/local/p2.bpmn",
        crate::support::foreign(&nodes, "s>r r>mine mine>B B>e"),
    );
    folder.succeed(AGAINST);

    folder.write(
        "out/local/p2.bpmn",
        crate::support::foreign(&nodes, "s>B B>mine mine>r r>e"),
    );
    assert_mentions(
        &folder.fail(AGAINST),
        &["Nothing starts p2", "p2.bpmn, element B"],
    );
}

#[test]
fn events_of_every_trigger_are_read_from_files_and_a_changed_one_is_noticed() {
    let notation = "W[p1 @signal]; E[p1 first c]; xor[p1]{ a@signal: - | b@condition=x: - }; \
        frame[p1 f]{ A[p1]; B[p2] | remind@R/P1D: C[p1] }; xor[p1]{ done: - | failed@error: - | stop@signal: - }";
    let folder = transformed(notation);
    assert_mentions(
        &folder.succeed(AGAINST).stdout,
        &["verified", "what else is awaited, at “W”, “E”, “F” and"],
    );
    let member = folder.read("out/local/p2.bpmn");
    let (old, new) = ("ub:ref=\"F_", "ub:ref=\"G_");
    edit(&folder, "out/local/p2.bpmn", old, new);
    assert_mentions(
        &folder.fail(AGAINST),
        &["on the sub-process F refers to no step"],
    );

    let lenient = member.replace("attachedToRef=", "cancelActivity=\"false\" attachedToRef=");
    folder.write("out/local/p2.bpmn", lenient);
    let ran = folder.run(AGAINST);
    assert_eq!(ran.status, 3);
    assert_mentions(&ran.stderr, &["non-interrupting"]);
}

#[test]
fn a_flipped_outcome_gives_a_run_as_text_and_as_json() {
    let folder = transformed("R[p1 c]; xor[p1]{ A[p1] | B[p1] }");
    for (old, new) in [
        ("\"true\"", "\"was\""),
        ("\"false\"", "\"true\""),
        ("\"was\"", "\"false\""),
    ] {
        edit(
            &folder,
            "out/local/p1.bpmn",
            &format!("outcome={old}"),
            &format!("outcome={new}"),
        );
    }
    assert_mentions(
        &folder.fail(AGAINST),
        &[
            "counterexample: The global model allows “A” now, but p1 is still at “B”.",
            "1. p1 does “R”: true",
        ],
    );
    let ran = folder.run("verify model.bpmn --against out --format json");
    let document: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(
        (ran.status, &document["verdict"]),
        (1, &json!("counterexample"))
    );
    assert_eq!(document["problem"]["code"], "held-up");
    assert_eq!(
        document["run"],
        json!([{"owner": "p1", "node": "R", "outcome": "true", "text": "p1 does “R”: true"}])
    );
}

#[test]
fn running_out_of_budget_is_status_three() {
    let ran = Folder::with_model("A[p1]; B[p2]").run("verify model.bpmn --budget 0");
    assert_eq!((ran.status, ran.stdout.as_str()), (3, ""));
    assert_mentions(&ran.stderr, &["no verdict", "--budget"]);
}

#[test]
fn a_folder_that_is_missing_empty_or_damaged_is_refused_with_the_cause() {
    let folder = transformed("A[p1]; B[p2]");
    assert_mentions(
        &folder.fail("verify model.bpmn --against nowhere"),
        &["cannot read nowhere"],
    );
    assert_mentions(
        &folder.fail("verify model.bpmn --against out/local"),
        &["has no local/"],
    );
    folder.write("out/local/notes.bpmn", "anything");
    assert_mentions(
        &folder.succeed(AGAINST).stderr,
        &["notes.bpmn is named after no participant"],
    );
    folder.write("out/local/p2.bpmn", "<definitions");
    assert_mentions(&folder.fail(AGAINST), &["cannot read", "p2.bpmn"]);
    std::fs::remove_file(folder.path("out/local/p2.bpmn")).unwrap();
    assert_mentions(&folder.fail(AGAINST), &["there is no model for p2"]);
}

#[test]
fn the_steps_that_only_engines_need_do_not_hinder_a_verdict() {
    for model in [
        include_str!("../../../../tests/originals/guard-condition-dropped.bpmn"),
        include_str!("../../../../tests/originals/script-condition-becomes-question.bpmn"),
        include_str!("../../../../tests/originals/several-starts.bpmn"),
        include_str!("../../../../tests/originals/signal-end-dropped.bpmn"),
    ] {
        let folder = Folder::new();
        folder.write("model.bpmn", model);
        for target in ["bpmn", "camunda7", "camunda8"] {
            folder.succeed(&format!(
                "transform model.bpmn --out {target} --target {target}"
            ));
            folder.succeed(&format!("verify model.bpmn --against {target}"));
        }
    }
}
