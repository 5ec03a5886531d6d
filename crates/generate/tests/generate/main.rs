//! The files hold the models that their seeds stand for.

use std::fs;
use std::process::Command;

#[test]
fn writes_one_file_for_each_seed() {
    let folder = tempfile::tempdir().unwrap();
    let status = Command::new(env!("CARGO_BIN_EXE_unbraid-generate"))
        .args(["--seed", "7", "--count", "2", "--tasks", "20", "--out"])
        .arg(folder.path())
        .status();
    assert!(status.unwrap().success());
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    for seed in [7, 8] {
        let written = fs::read_to_string(folder.path().join(format!("seed-000{seed}.bpmn")));
        assert_eq!(
            written.unwrap(),
            unbraid_bpmn::write_global(&unbraid_testkit::sized(seed, 20))
        );
    }
}
