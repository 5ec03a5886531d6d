//! `unbraid check`, as text and as JSON.

use serde_json::{Value, json};

use crate::support::{Folder, assert_mentions, foreign_choice};

fn json_of(folder: &Folder, status: i32) -> Value {
    let ran = folder.run("check model.bpmn --format json");
    assert_eq!(ran.status, status, "{ran:?}");
    serde_json::from_str(&ran.stdout).unwrap()
}

fn line_of(folder: &Folder, id: &str) -> usize {
    let attribute = format!(" id=\"{id}\"");
    let text = folder.read("model.bpmn");
    1 + text
        .lines()
        .position(|line| line.contains(&attribute))
        .unwrap()
}

#[test]
fn a_valid_model_gets_one_line() {
    let ran = Folder::with_model("A[p1]; B[p2]").succeed("check model.bpmn");
    assert_eq!(ran.stdout, "model.bpmn: no errors\n");
}

#[test]
fn a_finding_quotes_its_elements_and_offers_its_fixes() {
    let folder = Folder::with_model("par[p1 p1]{ A[p1 w:d] | B[p2 w:d] }");
    let [a, b] = ["A", "B"].map(|id| format!("model.bpmn:{}:", line_of(&folder, id)));
    assert_mentions(
        &folder.fail("check model.bpmn"),
        &[
            "error[race]",
            &a,
            &b,
            "id=\"A\"",
            "id=\"B\"",
            "= fix:",
            "model.bpmn has 1 error",
        ],
    );
}

#[test]
fn a_flood_of_findings_is_cut_short_as_text_only() {
    let tasks: Vec<String> = (0..60).map(|n| format!("T{n}[p1 r:d{n}]")).collect();
    let folder = Folder::with_model(&tasks.join("; "));
    let text = folder.fail("check model.bpmn");
    assert_eq!(text.matches("error[uninitialised-read]").count(), 50);
    assert_mentions(&text, &["has 60 errors"]);
    let findings = json_of(&folder, 1)["findings"].as_array().unwrap().clone();
    assert_eq!(
        findings
            .iter()
            .filter(|it| it["severity"] == "error")
            .count(),
        60
    );
}

#[test]
fn a_file_of_one_long_line_is_quoted_briefly() {
    let folder = Folder::with_model("A[p1]; B[p1 r:d]; C[p1]");
    folder.write("model.bpmn", folder.read("model.bpmn").replace('\n', ""));
    let text = folder.fail("check model.bpmn");
    assert_mentions(&text, &["model.bpmn:1:", "id=\"B\""]);
    assert!(
        text.lines().all(|line| line.chars().count() < 200),
        "{text}"
    );
}

#[test]
fn names_cannot_steer_the_terminal() {
    let folder = Folder::with_model("A[p1 r:d]");
    let text = folder
        .read("model.bpmn")
        .replace("name=\"A\"", "name=\"Pay\u{9b}2J\u{202e}\"");
    folder.write("model.bpmn", text);
    let text = folder.fail("check model.bpmn");
    assert_mentions(&text, &["Pay"]);
    assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{text:?}");
}

#[test]
fn json_of_a_valid_model() {
    assert_eq!(
        json_of(&Folder::with_model("A[p1]"), 0),
        json!({"version": 1, "file": "model.bpmn", "valid": true, "findings": [], "changes": []})
    );
}

#[test]
fn json_places_each_finding() {
    let folder = Folder::with_model("A[p1 r:d]");
    let document = json_of(&folder, 1);
    assert_eq!(document["valid"], false);
    let finding = &document["findings"][0];
    assert_eq!(finding["severity"], "error");
    assert_eq!(finding["code"], "uninitialised-read");
    assert_eq!(finding["places"][0]["element"], "A");
    assert_eq!(finding["places"][0]["line"], line_of(&folder, "A"));
    assert!(finding["message"].is_string() && finding["fixes"][0].is_string());
}

#[test]
fn json_reports_refusals_and_changes_too() {
    let folder = Folder::new();
    assert_eq!(json_of(&folder, 1)["findings"][0]["code"], "unreadable");
    folder.write("model.bpmn", "not XML");
    assert_eq!(json_of(&folder, 1)["findings"][0]["severity"], "error");
    folder.write("model.bpmn", foreign_choice());
    assert!(json_of(&folder, 0)["changes"][0]["message"].is_string());
}
