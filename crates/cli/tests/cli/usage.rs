//! Help, version, completions and wrong usage.

use std::process::Stdio;

use crate::support::{Folder, assert_mentions};

#[test]
fn every_command_has_help_with_examples() {
    let folder = Folder::new();
    let help = folder.succeed("--help").stdout;
    assert_mentions(&help, &["Examples:", "Exit status:"]);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let mut commands: Vec<&str> = listed
        .map_while(|line| line.split_whitespace().next())
        .collect();
    commands.retain(|command| *command != "help");
    assert!(commands.contains(&"transform"), "{help}");
    for command in commands {
        let help = folder.succeed(&format!("{command} --help")).stdout;
        assert_mentions(&help, &["Examples:", &format!("  unbraid {command} ")]);
    }
}

#[test]
fn prints_its_version() {
    let version = Folder::new().succeed("--version").stdout;
    assert_eq!(version, format!("unbraid {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn completions_know_commands_and_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = Folder::new()
            .succeed(&format!("completions {shell}"))
            .stdout;
        assert_mentions(&script, &["transform", "target"]);
    }
}

#[test]
fn wrong_usage_is_status_2() {
    let folder = Folder::with_model("A[p1]");
    for (arguments, reason) in [
        ("", "Usage:"),
        ("transfrom model.bpmn", "transform"),
        ("transform model.bpmn", "--out"),
        ("transform model.bpmn --out=", "--out"),
        (
            "transform model.bpmn --out out --target camunda9",
            "camunda8",
        ),
        ("check model.bpmn --format xml", "json"),
    ] {
        let ran = folder.run(arguments);
        assert_eq!(ran.status, 2, "unbraid {arguments}");
        assert_mentions(&ran.stderr, &[reason]);
    }
}

#[test]
fn a_reader_that_has_left_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::new();
    let mut command = folder.command("completions bash");
    let output = command
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}
