//! A database of each schema version must go on working. Add samples; never change one.
//!
//! `database-v1.sqlite` is that of `p1` in `database-v1.bpmn`. Its connector was killed with two
//! messages undelivered in one case, and the transaction that opens a second case unmined.

use tempfile::TempDir;
use unbraid_bpmn::ReadOptions;
use unbraid_model::CheckedModel;
use unbraid_plan::Plan;

use super::*;
use crate::ledger::ethereum::Transaction;
use crate::run;
use crate::value::Value;

fn version_1() -> (TempDir, Store, [Case; 2]) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("p1.sqlite");
    std::fs::write(&path, include_bytes!("../../samples/database-v1.sqlite")).unwrap();
    let store = Store::open(&path).unwrap();
    let cases = store.cases().unwrap().try_into().unwrap();
    (folder, store, cases)
}

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

#[test]
fn version_1_still_fits_its_model() {
    let (_folder, store, _) = version_1();
    let file = include_bytes!("../../samples/database-v1.bpmn");
    let model = unbraid_bpmn::read(file, &ReadOptions::default())
        .unwrap()
        .model;
    let derived = unbraid_rules::transform(&CheckedModel::new(model).unwrap()).derived;
    let plan = Plan::new(&derived, &"p1".into()).unwrap();
    assert_eq!(store.binding("model"), Ok(Some(plan.fingerprint())));
    let address = store.binding(run::ADDRESS).unwrap().unwrap();
    let parties = store.binding(run::PARTIES).unwrap().unwrap();
    assert!(parties.starts_with(&format!("p1={} p2=0x", address.to_lowercase())));
}

#[test]
fn version_1_keeps_its_unfinished_work() {
    let (_folder, store, [first, second]) = version_1();
    assert_eq!(first.reference.as_deref(), Some("first"));
    assert!(first.was_opened() && first.instance.is_some());
    let outgoing = store.outgoing(&"p2".into()).unwrap();
    let values: Vec<_> = outgoing.into_iter().map(|message| message.value).collect();
    assert_eq!(values, [Some(text("undelivered")), None]);
    assert!(store.obstacle(first.id, "C_f_p2_send").unwrap().is_some());

    let opening = store.unsettled_transaction(&Turn::first(second.id, &"start".into()));
    let opening: Transaction = opening.unwrap().unwrap();
    assert_eq!(
        (opening.chain_id, opening.nonce, opening.gas),
        (31337, 4, 162_166)
    );
    assert_eq!(
        opening.call.data[4..20],
        store.salt(second.id).unwrap().unwrap().0
    );
    assert_eq!(store.requested_cases(), Ok(vec![second]));
}

#[test]
fn version_1_keeps_what_has_happened() {
    let (_folder, store, [Case { id, .. }, _]) = version_1();
    assert_eq!(store.position().unwrap().unwrap().block, 6);
    assert_eq!(store.count_completions(Span::whole(id), 4), Ok(1));
    assert_eq!(store.incoming(), Ok(vec![]));
    let received = Turn::first(id, &"B_e_p1_receive".into());
    assert_eq!(
        store.receive(&received, Some(&text("an answer"))),
        Ok(Arrival::Repeated)
    );

    let hash = "22dcdfe69d1f6e6a196dd1d85520cc83f4fcd0bb72140db4dc7c5114edd354cc"
        .parse()
        .unwrap();
    let digest = store.digest(id, hash).unwrap().unwrap();
    assert_eq!((digest.hash(), digest.value), (hash, text("a secret")));
    let nonce = "9744a7ddcf8122c54eddcf7247dbd687adf2b5ba5b8b8fe7b302146fdea134df"
        .parse()
        .unwrap();
    assert_eq!(store.use_nonce(nonce, 0, 0), Ok(false));
}
