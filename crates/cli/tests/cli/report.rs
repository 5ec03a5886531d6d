//! `unbraid report`

use serde_json::{Value, json};

use crate::support::{Folder, assert_mentions};

const MODEL: &str =
    "A[p1 tracked w:d/digest w:e]; R[p1 c]; xor[chain]{ B[p2 tracked r:d r:e] | - }";

#[test]
fn markdown_has_the_table_the_warnings_the_order_and_the_cost() {
    assert_mentions(
        &Folder::with_model(MODEL)
            .succeed("report model.bpmn")
            .stdout,
        &[
            "|  | p1 | p2 | Public chain |",
            "| d (digest) | **value**: makes it in *A* | **value**: fetches it in *Fetch d* | **hash**: stores it in *End “A”* |",
            "p2 is sent e after “A”, and may never need that value.",
            "| B | p2 | tracked | partly enforced: the chain cannot see *R* |",
            "| Transactions | 3 | 5 |",
        ],
    );
}

/// Programs rely on every name here.
#[test]
fn json_keeps_its_shape() {
    let printed = Folder::with_model(MODEL)
        .succeed("report model.bpmn --format json")
        .stdout;
    let report: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(report["version"], 1);
    assert_eq!(
        report["parties"][2],
        json!({"id": "chain", "name": "Public chain"})
    );
    assert_eq!(
        report["subjects"][1],
        json!({"id": "e", "name": "e", "kind": "data", "storage": "offChain", "learners": [
            {"party": "p1", "learns": "value", "how": "makes", "step": {"id": "A", "name": "A"}},
            {"party": "p2", "learns": "value", "how": "receives", "step": report["warnings"][0]["step"]},
            {"party": "chain", "learns": "nothing", "how": null, "step": null},
        ]})
    );
    assert_eq!(
        (
            &report["warnings"][0]["subject"],
            &report["warnings"][0]["party"]
        ),
        (&json!("e"), &json!("p2"))
    );
    assert_eq!(
        report["tasks"][2],
        json!({"id": "B", "name": "B", "actor": "p2", "exec": "tracked", "order": "partly", "afterOffChain": [{"id": "R", "name": "R"}]})
    );
    assert_eq!(
        report["cost"],
        json!({
            "transactions": {"fewest": 3, "most": 5},
            "opensOnChain": true,
            "messages": {"fewest": 1, "most": 1},
            "fetches": {"fewest": 0, "most": 1},
        })
    );
}

const OPEN_ESCROW: &str = "Name[buyer w:address]; Pay[buyer onChain w:n in:D=n]; \
    frame[chain f]{ Ship[carrier tracked r:address] }; xor[chain]{ \
    done: Accept[buyer onChain out:D>carrier] | late: Refund[chain onChain out:D>buyer] }";

#[test]
fn stalls_keep_their_shape() {
    let folder = Folder::with_model(OPEN_ESCROW);
    assert_mentions(
        &folder.succeed("report model.bpmn").stdout,
        &[
            "| buyer | Accept | this step | **locks money**: The case stops, and the contract keeps “D” for ever. |",
            "| F | 14 days | Anyone can make it take effect, unless a hook reverts in “Refund”. |",
        ],
    );
    let printed = folder.succeed("report model.bpmn --format json").stdout;
    let report: Value = serde_json::from_str(&printed).unwrap();
    let step = |id| json!({"id": id, "name": id});
    assert_eq!(
        report["stalls"][1],
        json!({
            "party": "buyer", "kind": "data", "step": report["stalls"][1]["step"], "element": step("Name"),
            "withheld": "“address” from carrier", "receiver": "carrier",
            "stops": false, "holds": [], "leavesWaiting": true,
            "expires": [{"frame": step("F"), "waitsBefore": true, "pays": [{"deposit": "D", "to": ["buyer"], "isGain": true}]}],
        })
    );
    assert_eq!(
        report["deadlines"],
        json!([{"frame": step("F"), "event": "F_late", "arbiter": "chain", "time": "14 days", "hooks": [step("Refund")]}])
    );
    let warning = &report["stallWarnings"][1];
    assert_eq!(
        json!([warning["code"], warning["party"], warning["elements"]]),
        json!(["expiry-gain", "buyer", ["Name", "F"]])
    );
}

#[test]
fn stalls_are_warnings_that_fail_no_command() {
    let folder = Folder::with_model(OPEN_ESCROW);
    for command in [
        "check model.bpmn",
        "transform model.bpmn --out out --strict",
        "contract model.bpmn --out contract --strict",
    ] {
        let codes = ["warning[deposit-locked]", "warning[expiry-gain]"];
        assert_mentions(&folder.succeed(command).stderr, &codes);
    }
    assert_mentions(
        &folder.succeed("check model.bpmn").stdout,
        &["no errors, 2 warnings"],
    );
    let printed = folder.succeed("check model.bpmn --format json").stdout;
    let checked: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(
        json!([checked["valid"], checked["findings"][0]["fixes"][0]]),
        json!([
            true,
            "Allow 14 days for “Accept”, or else pay “D” to carrier"
        ])
    );
}

#[test]
fn no_example_lets_a_silent_party_lock_or_gain_money() {
    for example in unbraid_testkit::examples() {
        let folder = Folder::new();
        folder.write("model.bpmn", std::fs::read(&example).unwrap());
        let checked = folder.succeed("check model.bpmn").stdout;
        assert_eq!(checked.trim(), "model.bpmn: no errors", "{example:?}");
    }
}

#[test]
fn the_buyer_of_an_escrow_with_hooks_is_reported() {
    let mut cases = unbraid_testkit::timed_cases().into_iter();
    let escrow = cases.find(|it| it.ends_with("escrow.bpmn")).unwrap();
    let folder = Folder::new();
    folder.write("model.bpmn", std::fs::read(escrow).unwrap());
    assert_mentions(
        &folder.succeed("report model.bpmn").stdout,
        &["**Warning:** buyer can make “Fulfil” expire by withholding “address” from carrier"],
    );
}
