//! How generated tasks and copies appear in the files.

use unbraid_targets::Target;
use unbraid_testkit::parse;

use crate::support::{File, export};

#[test]
fn every_file_names_its_stage() {
    let files = export(parse("A[p1 tracked]"), Target::Bpmn);
    let stage = |xml: &String| {
        File::new(xml).all("definitions")[0]
            .get("ub:stage")
            .to_owned()
    };
    let stages: Vec<_> = files.values().map(stage).collect();
    assert_eq!(stages, ["chain", "local", "pia", "psa"]);
}

#[test]
fn a_communication_task_names_its_receiver_and_sort() {
    let files = export(parse("A[p1 w:d]; B[p2 r:d]"), Target::Bpmn);
    let pia = File::new(&files["pia.bpmn"]);
    let [data, hand_over] = pia.of_kind("communication")[..] else {
        panic!("expected two communication tasks");
    };
    let facts = ["ub:actor", "ub:to", "ub:sort", "ub:rule"];
    assert_eq!(facts.map(|it| data.get(it)), ["p1", "p2", "data", "E1"]);
    assert_eq!(pia.id(&data.text("sourceRef")).get("dataObjectRef"), "d");
    assert_eq!(hand_over.get("ub:sort"), "handover");
}

#[test]
fn the_first_receive_is_a_start_event_with_the_message_of_its_send() {
    let files = export(parse("A[p1]; B[p2]"), Target::Bpmn);
    let [sender, receiver] = ["local/p1.bpmn", "local/p2.bpmn"].map(|it| File::new(&files[it]));
    let (send, start) = (sender.of_kind("send")[0], receiver.of_kind("receive")[0]);
    assert_eq!((send.tag(), start.tag()), ("sendTask", "startEvent"));
    assert_eq!(receiver.all("startEvent").len(), 1);
    let message = start.one("messageEventDefinition").get("messageRef");
    assert_eq!(send.get("messageRef"), message);
    assert_eq!(receiver.id(message).tag(), "message");
}

#[test]
fn a_reverse_oracle_that_starts_an_instance_has_a_message_of_its_own() {
    let files = export(parse("A[p1 onChain]; B[p2]"), Target::Bpmn);
    let local = File::new(&files["local/p2.bpmn"]);
    let start = local.of_kind("reverseOracle")[0];
    assert_eq!((start.tag(), start.get("ub:waitFor")), ("startEvent", "A"));
    let message = start.one("messageEventDefinition").get("messageRef");
    assert_eq!(local.id(message).tag(), "message");
}

#[test]
fn a_tracked_task_is_signed_locally_and_recorded_on_the_chain() {
    let model = parse("A[p1 tracked w:d/digest]; B[p2 tracked r:d]");
    let files = export(model, Target::Bpmn);
    let [chain, local] = ["chain.bpmn", "local/p2.bpmn"].map(|it| File::new(&files[it]));
    for (sign, kind) in local.of_kind("sign").into_iter().zip(["start", "end"]) {
        let record = chain.id(sign.get("ub:ref"));
        let facts = ["ub:kind", "ub:ref", "ub:exec"].map(|it| record.get(it));
        assert_eq!(facts, [kind, "B", "onChain"]);
    }
    let objects = local.all("dataObject").into_iter();
    let mut copies: Vec<_> = (objects.map(|it| (it.get("ub:of"), it.get("ub:copy")))).collect();
    copies.sort();
    assert_eq!(copies, [("d", "hash"), ("d", "local")]);
}

#[test]
fn the_id_of_a_drawing_steps_over_a_task_that_has_it() {
    let files = export(parse("A[p1]; A_di[p1]"), Target::Bpmn);
    let local = File::new(&files["local/p1.bpmn"]);
    assert_eq!(local.id("A_di").tag(), "task");
    assert_eq!(local.id("A_di_2").get("bpmnElement"), "A");
}
