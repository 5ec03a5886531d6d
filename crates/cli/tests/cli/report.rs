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
