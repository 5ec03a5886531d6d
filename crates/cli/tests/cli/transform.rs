//! `unbraid transform`, and what it does to the folder that it writes to.

use std::fs;

use unbraid_bpmn::ReadOptions;
use unbraid_export::Export;
use unbraid_model::CheckedModel;
use unbraid_targets::Target;

use crate::support::{Folder, assert_mentions, foreign_choice};

const TRANSFORM: &str = "transform model.bpmn --out out";

#[test]
fn writes_a_file_for_each_model_and_lists_them() {
    let folder = Folder::with_model("A[p1]; B[p2 tracked]");
    let ran = folder.succeed(TRANSFORM);
    assert_eq!(
        folder.file_names("out"),
        [
            "chain.bpmn",
            "local/p1.bpmn",
            "local/p2.bpmn",
            "pia.bpmn",
            "psa.bpmn"
        ]
    );
    assert_eq!(ran.stdout.matches("Wrote out").count(), 5);
}

#[test]
fn writes_the_bytes_that_the_library_gives_for_every_example_and_target() {
    for example in unbraid_testkit::examples() {
        let bytes = fs::read(&example).unwrap();
        let import = unbraid_bpmn::read(&bytes, &ReadOptions::default()).unwrap();
        let derived = unbraid_rules::transform(&CheckedModel::new(import.model).unwrap()).derived;
        // One folder for all targets, so that each must also clear away the one before.
        let folder = Folder::new();
        folder.write("model.bpmn", bytes);
        for &target in Target::ALL.iter().chain(&[Target::Bpmn]) {
            folder.succeed(&format!("{TRANSFORM} --target {}", target.keyword()));
            let expected = Export::new(&derived, target, &[])
                .files()
                .into_iter()
                .collect();
            assert!(
                folder.files("out") == expected,
                "{example:?} for {target:?}"
            );
        }
    }
}

#[test]
fn adds_the_collaboration_on_request_and_changes_nothing_else() {
    let folder = Folder::with_model("A[p1]; B[p2 tracked]");
    folder.succeed(TRANSFORM);
    let without = folder.files("out");
    folder.succeed(&format!("{TRANSFORM} --collaboration"));
    let mut with = folder.files("out");
    assert!(with.remove("collaboration.bpmn").is_some() && with == without);
    folder.succeed("verify model.bpmn --against out");

    assert_mentions(&folder.succeed(TRANSFORM).stdout, &["Removed out"]);
    assert!(folder.files("out") == without);
}

#[test]
fn imports_another_tools_file_on_the_way() {
    let folder = Folder::new();
    folder.write("model.bpmn", foreign_choice());
    assert_mentions(&folder.succeed(TRANSFORM).stderr, &["note: "]);
    assert_mentions(
        &folder.read("out/psa.bpmn"),
        &["businessRuleTask", "Reorder"],
    );
}

#[test]
fn removes_its_own_stale_files_and_nobody_elses() {
    let folder = Folder::with_model("A[p1]; B[p2 tracked]; C[p3]");
    folder.succeed(TRANSFORM);
    folder.write("out/local/p2-backup.bpmn", folder.read("out/local/p2.bpmn"));
    folder.write("out/local/p3.bpmn", foreign_choice());
    folder.write("out/notes.txt", "mine");

    folder.write_model("A[p1]");
    let ran = folder.succeed(TRANSFORM);
    assert_eq!(
        folder.file_names("out"),
        [
            "local/p1.bpmn",
            "local/p2-backup.bpmn",
            "local/p3.bpmn",
            "notes.txt",
            "pia.bpmn",
            "psa.bpmn"
        ]
    );
    assert_eq!(ran.stdout.matches("Removed out").count(), 2);
}

#[test]
fn finds_stale_files_however_the_folder_is_spelled() {
    for out in [".", "./out/", "out/../other"] {
        let folder = Folder::with_model("A[p1]; B[p2]");
        folder.write("out/notes.txt", "mine");
        folder.succeed(&format!("transform model.bpmn --out {out}"));
        folder.write_model("A[p1]");
        folder.succeed(&format!("transform model.bpmn --out {out}"));
        assert_eq!(folder.file_names(&format!("{out}/local")), ["p1.bpmn"]);
    }
}

#[test]
fn a_model_with_errors_creates_no_folder() {
    let folder = Folder::with_model("A[p1 r:d]");
    assert_mentions(&folder.fail(TRANSFORM), &["uninitialised-read"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn one_file_that_cannot_be_written_leaves_all_as_they_were() {
    let folder = Folder::with_model("A[p1]; B[p2]");
    folder.succeed(TRANSFORM);
    folder.write("out/chain.bpmn/in-the-way", "");
    folder.write_model("A[p1]; C[p3 tracked]");
    assert_mentions(&folder.fail(TRANSFORM), &["cannot write", "chain.bpmn"]);
}

#[test]
fn a_file_in_place_of_the_folder_is_left_alone() {
    let folder = Folder::with_model("A[p1]");
    folder.write("out", "mine");
    assert_mentions(&folder.fail(TRANSFORM), &["cannot write out"]);
}

#[test]
fn never_replaces_its_input() {
    let folder = Folder::with_model("A[p1]");
    folder.write("psa.bpmn", folder.read("model.bpmn"));
    assert_mentions(
        &folder.fail("transform psa.bpmn --out ."),
        &["replace the input"],
    );
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link() {
    let folder = Folder::with_model("A[p1]");
    folder.write("deployed.bpmn", "old");
    fs::create_dir(folder.path("out")).unwrap();
    std::os::unix::fs::symlink("../deployed.bpmn", folder.path("out/psa.bpmn")).unwrap();
    folder.succeed(TRANSFORM);
    assert!(folder.path("out/psa.bpmn").is_symlink());
    assert_mentions(&folder.read("deployed.bpmn"), &["ub:stage=\"psa\""]);
}
