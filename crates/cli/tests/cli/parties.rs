//! What `unbraid transform` does to the parties' folders, in which users work.

use crate::support::Folder;

const TRANSFORM: &str = "transform model.bpmn --out out --target camunda7";

#[test]
fn never_replaces_or_removes_what_a_user_has_written() {
    let folder = Folder::with_model("A[p1]; B[p2 tracked]; C[p3]");
    folder.write("out/README.md", "mine");
    folder.write("out/parties/p2/contract/Hooks.sol", "mine");
    folder.succeed(TRANSFORM);
    let later = [
        "parties/p1/connector.toml",
        "parties/p1/contract/Hooks.sol",
        "parties/p3/contract/Hooks.sol",
        "parties/p3/key.txt",
        "parties/p3/p3.bpmn",
    ];
    for path in later {
        folder.write(&format!("out/{path}"), "mine");
    }

    folder.write_model("A[p1 tracked]; B[p2]");
    assert_eq!(
        folder.succeed(TRANSFORM).stdout.matches("Kept out").count(),
        4
    );
    folder.succeed(TRANSFORM);
    folder.succeed("transform model.bpmn --out out");
    for path in later
        .iter()
        .chain(&["README.md", "parties/p2/contract/Hooks.sol"])
    {
        assert_eq!(folder.read(&format!("out/{path}")), "mine", "{path}");
    }
    assert_eq!(folder.file_names("out/parties").len(), 6);
}

#[test]
fn what_nobody_has_touched_follows_the_model() {
    let folder = Folder::with_model("A[p1]; B[p2 tracked]; C[p3]");
    folder.succeed(TRANSFORM);
    folder.write_model("A[p1]; B[chain onChain w:d/onChain]; C[p4]");
    assert!(!folder.succeed(TRANSFORM).stdout.contains("Kept"));
    folder.succeed("transform model.bpmn --out fresh --target camunda7");
    assert!(folder.files("out") == folder.files("fresh"));
    assert!(!folder.path("out/parties/p3").exists());
}

#[test]
fn every_party_gets_the_files_of_the_contract_command() {
    let folder = Folder::with_model("A[p1]; B[p2 tracked]");
    folder.succeed(TRANSFORM);
    folder.succeed("contract model.bpmn --out contract");
    for actor in ["p1", "p2"] {
        assert!(folder.files(&format!("out/parties/{actor}/contract")) == folder.files("contract"));
    }
}

#[cfg(feature = "connect")]
mod settings {
    use super::*;
    use crate::support::assert_mentions;

    const FILE: &str = "out/parties/p1/connector.toml";
    const SET: &str = "connect -c out/parties/p1/connector.toml set";

    fn exported() -> Folder {
        let folder = Folder::with_model("A[p1]; B[p.2 tracked]");
        folder.succeed(TRANSFORM);
        folder
    }

    #[test]
    fn change_their_own_lines_and_no_others() {
        let folder = exported();
        let before = folder.read(FILE).replace('\n', "\r\n");
        folder.write(FILE, format!("\u{feff}{before}"));
        let address = format!("0x{}", "12".repeat(20));
        folder.succeed(&format!(
            "{SET} chain.confirmations=1 peers.\"p.2\".address={address} listen.behind_tls_proxy=true"
        ));
        let expected = before
            .replace("confirmations = 12", "confirmations = 1")
            .replace("address = \"\"", &format!("address = \"{address}\""))
            .replace("# certificate", "behind_tls_proxy = true\r\n# certificate");
        assert_eq!(folder.read(FILE), expected);
    }

    #[test]
    fn a_mistake_changes_nothing_and_repeats_no_value() {
        let folder = exported();
        for (setting, expected) in [
            ("engine.ulr=hunter2", "unknown field `ulr`"),
            ("engine.url=hunter2", "http://"),
            ("hunter2", "NAME=VALUE"),
            ("chain.contract=", "has no value"),
            ("engine=hunter2", "is a table"),
            ("actor.x=hunter2", "is no table"),
        ] {
            let refusal = folder.fail(&format!("{SET} chain.confirmations=1 {setting}"));
            assert_mentions(&refusal, &[expected]);
            assert!(
                !refusal.contains("hunter2") && !refusal.contains(".unbraid"),
                "{refusal}"
            );
        }
    }
}
