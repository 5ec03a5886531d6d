//! What one party does alone, and blocks cannot express, is kept as it is.

use std::collections::BTreeSet;

use unbraid_bpmn::{Import, read_graph, write_global};
use unbraid_model::{Edit, TaskKind, apply, graph::NodeKind};

use crate::support::{
    assert_has, definitions, export, file, flows, lanes, noted, open, outline, process, task,
};

const MULTI: &str = "<multiInstanceLoopCharacteristics camunda:collection='items'/>";

/// The ids of the nodes in the private parts of a saved file, once their flows are seen to be whole.
fn kept(saved: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(saved).unwrap();
    let parts = document.descendants().filter(|it| {
        it.attribute((unbraid_bpmn::ns::UNBRAID, "private"))
            .is_some()
    });
    let inside: Vec<_> = parts
        .flat_map(|it| it.descendants().skip(1))
        .filter(|it| it.has_attribute("id"))
        .collect();
    let (flows, nodes): (Vec<_>, Vec<_>) = inside
        .into_iter()
        .partition(|it| it.tag_name().name() == "sequenceFlow");
    let ids: BTreeSet<&str> = nodes.iter().filter_map(|it| it.attribute("id")).collect();
    for end in flows
        .iter()
        .flat_map(|it| [it.attribute("sourceRef"), it.attribute("targetRef")])
    {
        assert!(ids.contains(end.unwrap()), "{saved}");
    }
    ids.into_iter()
        .filter(|it| !it.contains("_private") && !it.ends_with("_in"))
        .map(str::to_owned)
        .collect()
}

fn shop_and_bank(sketch: &str, shop: &str, extra: &str) -> Import {
    open(file(
        sketch,
        &(extra.to_owned() + &lanes(&[("Shop", shop), ("Bank", "Pay")])),
    ))
}

#[test]
fn the_smallest_region_goes_to_its_actor_alone() {
    let sketch = "start > A > g > B > x > D > Pay > end; g > C > x";
    let import = shop_and_bank(sketch, "start A g B C x D", "<complexGateway id='g'/>");
    assert_eq!(outline(&import.model), "A; private; D; Pay");
    assert_has(&noted(&import, "private-part"), &["not looked into"]);
    let files = export(&import);
    assert_eq!(kept(&files["local/shop.bpmn"]), ["B", "C", "g", "x"]);
    assert!(!files["local/bank.bpmn"].contains("complexGateway"));
    let graph = read_graph(files["local/shop.bpmn"].as_bytes()).unwrap();
    assert!(
        graph
            .nodes
            .iter()
            .all(|it| it.id.as_str() != "B" && !matches!(it.kind, NodeKind::Other(_)))
    );
}

#[test]
fn a_copy_has_ids_of_its_own() {
    let import = open(file(
        "start > g > A > x > end; g > x",
        "<complexGateway id='g'/>",
    ));
    let nodes = vec![import.model.body[0].id().clone()];
    let doubled = apply(&import.model, &Edit::Duplicate { nodes })
        .unwrap()
        .model;
    let saved = write_global(&doubled);
    assert_eq!(kept(&saved), ["A", "g", "x"]);
    assert_eq!(saved.matches("<bpmn:complexGateway id=").count(), 2);
    assert_eq!(outline(&open(saved).model), "private; private");
}

#[test]
fn compensation_stays_with_all_its_events() {
    let extra = "<boundaryEvent id='b' attachedToRef='Book'><compensateEventDefinition/></boundaryEvent>\
        <task id='Undo' isForCompensation='true'/><association id='a' sourceRef='b' targetRef='Undo'/>\
        <intermediateThrowEvent id='u'><compensateEventDefinition activityRef='Book'/></intermediateThrowEvent>";
    let sketch = "start > A > Book > x1 > u > x2 > Pay; x1 > x2";
    let import = shop_and_bank(sketch, "start A Book b Undo x1 u x2", extra);
    assert_eq!(outline(&import.model), "A; private; Pay");
    let saved = write_global(&import.model);
    assert_eq!(kept(&saved), ["Book", "Undo", "a", "b", "u", "x1", "x2"]);
    assert_has(&saved, &["attachedToRef=\"Book\"", "activityRef=\"Book\""]);
}

#[test]
fn an_end_that_cuts_its_own_partys_work_short_stays_with_that_work() {
    let import = shop_and_bank("start > Pay > p > A > stop; p > B > end", "p A B", "");
    assert_eq!(outline(&import.model), "Pay; private");
    assert_eq!(
        kept(&write_global(&import.model)),
        ["A", "B", "end", "p", "stop"]
    );
}

#[test]
fn a_multi_instance_task_keeps_its_marker() {
    let import = open(file(
        "start > A",
        &format!("<userTask id='A'>{MULTI}</userTask>"),
    ));
    assert_eq!(task(&import, "A").kind, TaskKind::User);
    assert_has(
        &export(&import)["local/participant.bpmn"],
        &["multiInstanceLoopCharacteristics camunda:collection"],
    );
}

#[test]
fn a_multi_instance_sub_process_is_private_with_its_data_and_diagram() {
    let writer = "<task id='A'><dataOutputAssociation><targetRef>d</targetRef></dataOutputAssociation></task>";
    let sub = format!(
        "<subProcess id='S' name='Each'>{MULTI}{}</subProcess><dataObject id='d'/>",
        flows("start2 > A > B", writer)
    );
    let diagram = "<bpmndi:BPMNDiagram><bpmndi:BPMNPlane><bpmndi:BPMNShape bpmnElement='A'>\
        <dc:Bounds x='123' y='45' width='100' height='80'/></bpmndi:BPMNShape></bpmndi:BPMNPlane></bpmndi:BPMNDiagram>";
    let import = open(definitions(
        &(process("process", "start > S", &sub) + diagram),
    ));
    assert_eq!(task(&import, "S").writes, ["d".into()]);
    let local = &export(&import)["local/participant.bpmn"];
    assert_has(
        local,
        &[
            "ub:private=\"true\"",
            "camunda:collection=\"items\"",
            "x=\"123\" y=\"45\"",
        ],
    );

    let shared = open(file(
        "start > S",
        &(sub + &lanes(&[("Shop", "S A"), ("Bank", "B")])),
    ));
    assert_eq!(outline(&shared.model), "loop{ask; xor{; B | -}; repeat}");
    assert!(
        shared
            .notes
            .iter()
            .any(|it| it.code == "instances-in-turn" && it.changes_behaviour())
    );
}
