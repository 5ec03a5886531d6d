//! What each party's folder holds, and what it must not.

#![allow(clippy::unwrap_used)]

use std::collections::BTreeMap;

use serde_json::{Value, json};
use unbraid_bpmn::{ReadOptions, read};
use unbraid_export::{Export, Inventory, Ledger, is_editable};
use unbraid_model::{CheckedModel, Derived, Global};
use unbraid_plan::Plan;
use unbraid_targets::{Target, generated_files, is_generated};
use unbraid_testkit::{Profile, generate, parse};

type Files = BTreeMap<String, String>;

/// Everything that only one actor may see has that actor's id and `_only` in it.
const PRIVATE: &str = include_str!("private.bpmn");

const ENGINES: [Target; 2] = [Target::Camunda7, Target::Camunda8];

fn derived(model: Global) -> Derived {
    unbraid_rules::transform(&CheckedModel::new(model).unwrap()).derived
}

fn texts(export: &Export<'_>) -> Files {
    let text = |(path, bytes)| (path, String::from_utf8(bytes).unwrap());
    export.files().into_iter().map(text).collect()
}

fn export(model: Global, target: Target) -> Files {
    texts(&Export::new(&derived(model), target, &[]))
}

fn export_file(xml: &str, target: Target) -> Files {
    let import = read(xml.as_bytes(), &ReadOptions::default()).unwrap();
    texts(&Export::new(&derived(import.model), target, &import.notes))
}

fn folder<'a>(files: &'a Files, actor: &str) -> BTreeMap<&'a str, &'a str> {
    let prefix = format!("parties/{actor}/");
    let own = files.iter();
    own.filter_map(|(path, text)| Some((path.strip_prefix(&prefix)?, text.as_str())))
        .collect()
}

#[test]
fn a_party_has_all_that_its_connector_needs() {
    let files = export(parse("A[p1]; B[p2 tracked]"), Target::Camunda7);
    let own = folder(&files, "p2");
    let expected = [
        "README.md",
        "connector.toml",
        "contract/Hooks.sol",
        "contract/Process.sol",
        "contract/interface.json",
        "p2.bpmn",
        "plan.json",
        "trial/answer.sh",
        "trial/answers.json",
    ];
    assert_eq!(own.keys().copied().collect::<Vec<_>>(), expected);
    assert!(own["connector.toml"].contains("\nplan = \"plan.json\"\n"));
    assert!(files["connector/p2.toml"].contains("\nmodel = \"model.bpmn\"\n"));
    assert!(is_generated(
        "connector/p2.toml",
        files["connector/p2.toml"].as_bytes()
    ));
}

#[test]
fn for_fabric_a_party_gets_chaincode_and_the_same_plan() {
    let model =
        "C[chain onChain w:d/onChain]; A[p1 tracked]; W[chain onChain timer]; B[p2 tracked]";
    let derived = derived(parse(model));
    for target in ENGINES {
        let files = texts(&Export::on_ledger(&derived, target, Ledger::Fabric, &[]));
        let for_ethereum = texts(&Export::new(&derived, target, &[]));
        let own = folder(&files, "p2");
        assert_eq!(own["plan.json"], for_ethereum["parties/p2/plan.json"]);
        assert!(own["chaincode/README.md"].contains("peer lifecycle chaincode install"));
        for readme in [own["README.md"], &files["README.md"]] {
            assert!(readme.contains("agree on a third organisation"));
            let ethereums = [
                "Ethereum",
                "anvil",
                " ether",
                ".sol",
                "chain.",
                "deploy-contract",
            ];
            assert_eq!(ethereums.iter().find(|it| readme.contains(*it)), None);
        }
        if target == Target::Camunda7 {
            let settings = own["connector.toml"];
            assert!(settings.contains("\n[fabric]\n") && !settings.contains("[chain]"));
            assert!(settings.contains("[peers.p1]\naddress = \"\"\nmsp = \"\"\n"));
            assert!(own["trial/chaincode/process/hooks.go"].contains("\nfunc (Hooks) OnC"));
        }
    }
    let is_editable = |path| is_editable(&format!("parties/p2/{path}"));
    assert!(is_editable("chaincode/process/hooks.go") && is_editable("trial/chaincode/go.mod"));
    assert!(!is_editable("chaincode/engine/hooks.go") && !is_editable("chaincode/README.md"));
}

#[test]
fn a_plan_names_the_files_that_its_party_deploys() {
    for (seed, target) in (0..6).zip(ENGINES.into_iter().cycle()) {
        let derived = derived(generate(seed, &Profile::default()));
        let files = texts(&Export::new(&derived, target, &[]));
        for local in &derived.parts.locals {
            let own = folder(&files, local.actor.as_str());
            let plan = Plan::from_json(own["plan.json"].as_bytes()).unwrap();
            assert_eq!(plan.actor, local.actor);
            let deployed = plan.deployment.iter();
            let deployed = deployed.map(|it| (format!("local/{it}"), own[it.as_str()].into()));
            let expected = unbraid_targets::local_files(&derived, &local.actor, target);
            assert!(deployed.eq(expected), "seed {seed}");
        }
    }
}

#[test]
fn plain_bpmn_is_the_models_alone() {
    let derived = derived(parse("A[p1]; B[p2 tracked]"));
    let files = Export::new(&derived, Target::Bpmn, &[]).files();
    assert!(files == generated_files(&derived, Target::Bpmn));
}

#[test]
fn the_connectors_folder_has_the_global_model() {
    for seed in 0..10 {
        let model = generate(seed, &Profile::default());
        let files = export(model.clone(), Target::Camunda7);
        let import = read(
            files["connector/model.bpmn"].as_bytes(),
            &ReadOptions::default(),
        );
        assert_eq!(import.unwrap().model, model);
    }
}

#[test]
fn no_party_gets_what_is_private_to_another() {
    let actors = ["buyer", "seller", "carrier"];
    for target in ENGINES {
        let files = export_file(PRIVATE, target);
        for (owner, reader) in actors
            .iter()
            .flat_map(|a| actors.iter().map(move |b| (a, b)))
        {
            let mark = format!("{owner}_only");
            let own = folder(&files, reader).into_iter();
            let marked: Vec<_> = own
                .filter(|it| it.1.contains(&mark))
                .map(|it| it.0)
                .collect();
            assert_eq!(
                !marked.is_empty(),
                owner == reader,
                "{mark} for {reader}: {marked:?}"
            );
        }
    }
}

#[test]
fn an_actor_whose_id_begins_with_anothers_keeps_its_files() {
    let files = export(parse("A[a]; B[a.b]"), Target::Camunda7);
    assert!(folder(&files, "a").keys().all(|it| !it.starts_with("a.b.")));
    let readme = &files["parties/a/README.md"];
    assert!(readme.contains(r#"'peers."a.b".address'="$(cat a.b.address)""#));
}

#[test]
fn a_warning_is_in_the_readme_of_its_party() {
    let files = export_file(PRIVATE, Target::Camunda7);
    let is_warned = |path: &str| files[path].contains("(`start-trigger`)");
    assert!(is_warned("README.md") && is_warned("parties/buyer/README.md"));
    assert!(!is_warned("parties/seller/README.md"));
}

#[test]
fn camunda_8_is_told_that_it_has_no_connector() {
    let files = export(parse("A[p1]; B[p2 tracked]"), Target::Camunda8);
    for path in ["README.md", "parties/p1/README.md"] {
        assert!(files[path].contains("does not drive Camunda 8"));
        assert!(!files[path].contains("unbraid connect"));
    }
    assert!(files.keys().all(|path| !path.ends_with(".toml")));
    assert!(files.contains_key("parties/p1/contract/Process.sol"));
}

#[test]
fn names_stay_text_in_a_readme() {
    let mut model = parse("A[p1]; B[p2]");
    model.name = "<b>\n```sh\nrm x\n```".into();
    model.actors[1].name = "$(rm x) | [y](z)".into();
    for (path, text) in export(model, Target::Camunda7) {
        if path.ends_with(".md") {
            assert!(!text.contains("<b>") && !text.contains("[y]"), "{path}");
            let mut commands = text.split("```").skip(1).step_by(2);
            assert!(commands.all(|it| !it.contains("rm x")), "{path}");
        }
    }
}

#[test]
fn the_sample_answers_leave_every_loop() {
    let model = "loop[p1]{ R[p1 c]; xor[p1]{ A[p2 w:d] | - }; Q[p1 again repeats:c=true] }";
    let files = export(parse(model), Target::Camunda7);
    let answers = |actor| -> Value {
        serde_json::from_str(folder(&files, actor)["trial/answers.json"]).unwrap()
    };
    let leave = json!({ "R": { "c_outcome": { "type": "String", "value": "false" } } });
    assert_eq!(answers("p1")["tasks"], leave);
    assert_eq!(answers("p2")["tasks"]["A"]["d"]["value"], "sample");
}

#[test]
fn an_inventory_of_version_1_is_read() {
    let file = "Unbraid's list of exported files, version 1: CRC-32, size, path.\r\n\
        352441c2 3\tparties/p1/plan.json\r\n\
        352441c2 3\tparties/../model.bpmn\r\n\
        352441c2 3\t/etc/hosts\r\n";
    let inventory = Inventory::read(file.as_bytes()).unwrap();
    assert_eq!(
        inventory.paths().collect::<Vec<_>>(),
        ["parties/p1/plan.json"]
    );
    assert!(inventory.has("parties/p1/plan.json", b"abc"));
    assert!(!inventory.has("parties/p1/plan.json", b"abd"));
    assert!(Inventory::read(b"my own notes").is_none());
}

#[test]
fn a_readme_says_what_its_party_pays_and_is_paid() {
    let steps = "I[p1 onChain w:n in:D=n]; A[p2]; B[p3]; O[chain onChain out:D>p2]";
    let coin = export(parse(steps), Target::Camunda7);
    let readme = |files, actor| folder(files, actor)["README.md"];
    assert!(readme(&coin, "p1").contains("In “I”, you pay in “D”"));
    assert!(readme(&coin, "p1").contains("chain.max_payment='1 gwei'"));
    assert!(readme(&coin, "p2").contains("“O” pays “D” out to you."));
    assert!(!readme(&coin, "p2").contains("chain.max_payment="));
    assert!(!readme(&coin, "p3").contains("Your money"));

    let token = export(
        parse(&format!("(currency token): {steps}")),
        Target::Camunda7,
    );
    assert!(readme(&token, "p3").contains("chain.token=\"$TOKEN\""));
    assert!(folder(&token, "p3")["connector.toml"].contains("\ntoken = \"\"\n"));
}

#[test]
fn a_readme_tells_its_party_of_its_own_times_and_of_the_chains() {
    let steps =
        "frame[p1 f]{ A[p2] }; xor[p1]{ done: - | late@P3D: - }; W[p1 @message=Paid]; B[p3];
        frame[chain g]{ C[p2 tracked] }; xor[chain]{ done: - | expired@P9D: - }";
    for target in ENGINES {
        let files = export(parse(steps), target);
        let [arbiter, member, other] = ["p1", "p2", "p3"].map(|it| folder(&files, it)["README.md"]);
        assert!(
            arbiter.contains("Your engine interrupts “F” after 3 days."),
            "{arbiter}"
        );
        assert!(arbiter.contains("“W” is over on the message “Paid”."));
        assert!(
            member.contains("p1 can interrupt the work around “A”."),
            "{member}"
        );
        assert!(!member.contains("3 days") && !other.contains("can interrupt"));
        for readme in [arbiter, member, other] {
            assert!(readme.contains("The chain's deadline “expired” falls after 9 days."));
        }
        assert_eq!(member.contains("cancel event"), target == Target::Camunda8);
    }
    let untimed = export(parse("A[p1]; B[p2 tracked]"), Target::Camunda7);
    assert!(
        untimed
            .values()
            .all(|it| !it.contains("Deadlines") && !it.contains(".timers"))
    );
}

#[test]
fn a_trial_ends_waits_and_first_events_and_interrupts_no_frame() {
    let steps = "W[p1 timer]; E[p1 first c]; xor[p1]{ ready@condition: - | late: - };
        frame[p1 f]{ A[p1] }; xor[p1]{ done: - | gone@message: - | slow: - }";
    let files = export(parse(steps), Target::Camunda7);
    let own = folder(&files, "p1");
    let answers: Value = serde_json::from_str(own["trial/answers.json"]).unwrap();
    assert_eq!(answers["timers"], json!(["E_late", "W"]));
    assert_eq!(answers["tasks"], json!({ "A": {}, "E_late": {}, "W": {} }));
    assert!(own["trial/answer.sh"].contains(".timers"));
}
