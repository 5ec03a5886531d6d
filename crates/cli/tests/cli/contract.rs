//! `unbraid contract`. What the sources do is tested in `tests/contract`, on a real chain.

use crate::support::{Folder, assert_mentions};

const COMMAND: &str = "contract model.bpmn --out out";

#[test]
fn regenerating_replaces_the_process_and_keeps_the_hooks() {
    let folder = Folder::with_model("A[p1 onChain]");
    folder.succeed(COMMAND);
    assert_eq!(
        folder.file_names("out"),
        ["Hooks.sol", "Process.sol", "interface.json"]
    );

    folder.write("out/Hooks.sol", "mine");
    folder.write_model("A[p1 onChain]; Later[p2 onChain]");
    for command in [COMMAND, &format!("{COMMAND} --blank-hooks")] {
        assert_mentions(&folder.succeed(command).stdout, &["Kept", "Hooks.sol"]);
        assert_eq!(folder.read("out/Hooks.sol"), "mine");
    }
    assert_mentions(&folder.read("out/Process.sol"), &["function later("]);
}

#[test]
fn chaincode_replaces_its_own_readme_and_program_and_no_others() {
    let command = format!("{COMMAND} --ledger fabric");
    for name in ["README.md", "main.go"] {
        let (folder, path) = (Folder::with_model("A[p1 onChain]"), format!("out/{name}"));
        folder.succeed(&command);
        folder.succeed(&command);
        folder.write(&path, "mine");
        assert_mentions(&folder.fail(&command), &[name, "choose another folder"]);
        assert_eq!(folder.read(&path), "mine");
    }
}

#[test]
fn names_the_hooks_that_are_still_to_be_written() {
    let folder = Folder::with_model("A[chain onChain w:d/onChain]");
    assert_mentions(&folder.succeed(COMMAND).stderr, &["write the hook _onA"]);
    assert_mentions(&folder.read("out/Hooks.sol"), &["\nabstract contract"]);

    let trial = folder.succeed("contract model.bpmn --out trial --blank-hooks");
    assert!(!trial.stderr.contains("write the hook"), "{trial:?}");
    assert_mentions(&folder.read("trial/Hooks.sol"), &["\ncontract"]);
}

#[test]
fn writes_nothing_where_no_contract_can_be_deployed() {
    let too_small = format!("{COMMAND} --max-size 1000");
    for (notation, command, reason) in [
        ("A[p1]; B[p2]", COMMAND, "needs no contract"),
        ("A[p1 onChain]", &too_small, "contract-too-large"),
        ("A[p1 onChain r:d/onChain]", COMMAND, "error"),
    ] {
        assert_mentions(&Folder::with_model(notation).fail(command), &[reason]);
    }
}
