//! Warnings of changed behaviour, and `--strict`.

use crate::support::{Folder, assert_mentions, foreign, foreign_choice};

/// No engine's model keeps the timer.
fn timer_start() -> String {
    let nodes = [
        r#"<startEvent id="s" name="Nightly"><timerEventDefinition/></startEvent>"#,
        r#"<userTask id="a" name="Count"/><endEvent id="e"/>"#,
    ];
    foreign(&nodes, "s>a a>e")
}

/// No engine can wait for this time.
fn lossy() -> String {
    let timed = include_str!("../../../../tests/originals/timer-dropped.bpmn");
    timed.replace("P14D", "some day")
}

#[test]
fn an_engines_warning_points_at_its_element() {
    let folder = Folder::new();
    folder.write("model.bpmn", timer_start());
    let transform = "transform model.bpmn --out out --target camunda7";
    let refusal = folder.fail(&format!("{transform} --strict"));
    assert_mentions(&refusal, &["error[start-trigger]", "nothing was written"]);
    let warned = folder.succeed(transform).stderr;
    assert_mentions(&warned, &["warning[start-trigger]", "model.bpmn:4"]);
    folder.succeed("transform model.bpmn --out out --strict");
}

#[test]
fn every_command_that_writes_warns_of_what_an_import_changes() {
    let folder = Folder::new();
    folder.write("model.bpmn", lossy());
    for command in ["contract", "transform", "import"] {
        let command = format!("{command} model.bpmn --out {command}");
        assert_mentions(
            &folder.fail(&format!("{command} --strict")),
            &["error[event-definition]"],
        );
        assert_mentions(&folder.run(&command).stderr, &["warning[event-definition]"]);
    }
    assert_mentions(
        &folder.succeed("verify model.bpmn").stderr,
        &["warning[event-definition]"],
    );
}

#[test]
fn strict_lets_a_harmless_rewrite_pass() {
    let folder = Folder::new();
    folder.write("model.bpmn", foreign_choice());
    let ran = folder.succeed("transform model.bpmn --out out --target camunda7 --strict");
    assert_mentions(&ran.stderr, &["note: "]);
}

#[test]
fn the_verdict_and_the_report_name_the_conditions_and_code_that_they_do_not_cover() {
    let folder = Folder::new();
    let file = include_str!("../../../export/tests/export/private.bpmn");
    folder.write("model.bpmn", file);
    let gaps = ["The conditions at “Heavy?”", "“Ask”, “Price”"];
    let verdict = folder.succeed("verify model.bpmn").stdout;
    assert_mentions(&verdict, &gaps);
    assert_mentions(&verdict, &["does not look at", "what its file did"]);
    assert_mentions(&folder.succeed("report model.bpmn").stdout, &gaps);
    let json = folder.succeed("verify model.bpmn --format json").stdout;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["notCovered"][0]["kind"], "conditions");
    assert_eq!(json["notCovered"][0]["elements"][0], "split");

    folder.write_model("R[p1 c]; xor[p1]{ A[p2] | - }");
    assert!(
        !folder
            .succeed("verify model.bpmn")
            .stdout
            .contains("Not covered")
    );
}
