//! Every command refuses a bad file with status 1, names the cause, and leaves its output alone.

use std::fs::File;

use unbraid_bpmn::MAX_FILE_BYTES;

use crate::support::{Folder, assert_mentions, foreign, foreign_choice};

#[track_caller]
fn assert_refused(contents: impl AsRef<[u8]>, expected: &[&str]) {
    let folder = Folder::with_model("A[p1]; B[p2 tracked]");
    folder.succeed("transform model.bpmn --out out");
    folder.write("bad.bpmn", contents);
    for command in [
        "check bad.bpmn",
        "transform bad.bpmn --out out",
        "import bad.bpmn --out model.bpmn",
    ] {
        assert_mentions(&folder.fail(command), expected);
    }
}

#[test]
fn empty() {
    assert_refused("", &["bad.bpmn", "empty"]);
}

#[test]
fn cut_off() {
    let whole = foreign_choice();
    assert_refused(
        &whole[..whole.find("Reorder").unwrap()],
        &["cut off", "bad.bpmn:6:"],
    );
}

#[test]
fn not_xml() {
    assert_refused("{\"tasks\": []}", &["not XML"]);
    assert_refused(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xfe", &["not XML"]);
}

#[test]
fn not_bpmn() {
    assert_refused(
        "<svg xmlns=\"http://www.w3.org/2000/svg\"/>",
        &["not BPMN", "svg"],
    );
}

#[test]
fn unsupported_element() {
    let nodes = [
        r#"<startEvent id="s"/><task id="a"/><task id="b"/><endEvent id="e"/>"#,
        r#"<complexGateway id="x" name="Two of three"/>"#,
        // Within one party's work, the gateway would be kept in a private part.
        r#"<laneSet><lane id="shop" name="Shop"><flowNodeRef>a</flowNodeRef></lane>"#,
        r#"<lane id="bank" name="Bank"><flowNodeRef>b</flowNodeRef></lane></laneSet>"#,
    ];
    assert_refused(
        foreign(&nodes, "s>x x>a x>b a>e b>e"),
        &["Two of three", "bad.bpmn:5:"],
    );
}

#[test]
fn not_block_structured() {
    let nodes = [
        r#"<startEvent id="s"/><task id="a"/><task id="b"/><endEvent id="e"/>"#,
        r#"<exclusiveGateway id="x" name="Choose"/><parallelGateway id="j" name="Wait"/>"#,
    ];
    assert_refused(
        foreign(&nodes, "s>x x>a x>b a>j b>j j>e"),
        &["Wait", "bad.bpmn:5:"],
    );
}

#[test]
fn a_later_format_version() {
    let later = Folder::with_model("A[p1]").read("model.bpmn");
    assert_refused(
        later.replace("urn:unbraid:bpmn:1", "urn:unbraid:bpmn:2"),
        &["version"],
    );
}

#[test]
fn a_generated_file_in_place_of_the_global_model() {
    let folder = Folder::with_model("A[p1]; B[p2]");
    folder.succeed("transform model.bpmn --out out");
    assert_refused(folder.read("out/psa.bpmn"), &["global model"]);
}

#[test]
fn a_missing_file_or_a_folder() {
    let folder = Folder::new();
    assert_mentions(
        &folder.fail("check missing.bpmn"),
        &["cannot read missing.bpmn"],
    );
    assert_mentions(&folder.fail("check ."), &["cannot read ."]);
}

#[test]
fn a_file_past_the_size_limit() {
    let folder = Folder::new();
    let file = File::create(folder.path("huge.bpmn")).unwrap();
    file.set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
    let ran = folder.run("check huge.bpmn");
    assert_eq!(ran.status, 1);
    assert_mentions(&ran.stderr, &["huge.bpmn is larger than the limit"]);
}
