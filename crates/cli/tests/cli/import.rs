//! `unbraid import`

use crate::support::{Folder, assert_mentions, foreign_choice};

#[test]
fn says_what_it_changed_and_changes_nothing_a_second_time() {
    let folder = Folder::new();
    folder.write("theirs.bpmn", foreign_choice());
    let first = folder.succeed("import theirs.bpmn --out ours.bpmn");
    assert_mentions(&first.stdout, &["In stock?", "Wrote ours.bpmn"]);
    assert_mentions(
        &folder.read("ours.bpmn"),
        &["ub:stage=\"global\"", "Reorder"],
    );

    let second = folder.succeed("import ours.bpmn --out again.bpmn");
    assert_eq!(second.stdout, "Wrote again.bpmn with 0 changes.\n");
    assert_eq!(folder.read("again.bpmn"), folder.read("ours.bpmn"));
}

#[test]
fn replaces_its_input_only_by_force() {
    let folder = Folder::new();
    folder.write("model.bpmn", foreign_choice());
    assert_mentions(
        &folder.fail("import model.bpmn --out ./model.bpmn"),
        &["--force"],
    );
    folder.succeed("import model.bpmn --out ./model.bpmn --force");
    assert_mentions(&folder.read("model.bpmn"), &["ub:stage=\"global\""]);
}

#[test]
fn writes_a_model_with_errors_and_warns() {
    let folder = Folder::with_model("par[p1 p1]{ A[p1 w:d] | B[p2 w:d] }");
    let ran = folder.succeed("import model.bpmn --out copy.bpmn");
    assert_mentions(&ran.stderr, &["has 1 error", "unbraid check copy.bpmn"]);
    assert_eq!(folder.read("copy.bpmn"), folder.read("model.bpmn"));
}

#[test]
fn takes_the_process_that_is_asked_for() {
    let second = r#"<process id="second"><startEvent id="s2"/><task id="t" name="Audit"/>
        <endEvent id="e2"/><sequenceFlow id="f" sourceRef="s2" targetRef="t"/>
        <sequenceFlow id="g" sourceRef="t" targetRef="e2"/></process></definitions>"#;
    let folder = Folder::new();
    folder.write(
        "both.bpmn",
        foreign_choice().replace("</definitions>", second),
    );
    folder.succeed("import both.bpmn --process second --out one.bpmn");
    let written = folder.read("one.bpmn");
    assert!(written.contains("Audit") && !written.contains("Reorder"));
    let refusal = folder.fail("import both.bpmn --process third --out one.bpmn");
    assert_mentions(&refusal, &["third", "--process second"]);
}
