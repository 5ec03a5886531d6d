//! Blocks that overlap, loops with several exits, several starts and ends, and loose flows.

use unbraid_model::{Edit, apply, check};

use crate::support::{
    assert_has, definitions, file, lanes, noted, open, original, outline, process, refusal, task,
};

#[test]
fn an_early_end_is_a_repeated_decision_and_no_copy() {
    let sketch =
        "start > x1 -firm> Check > x2 -yes> Open > end1; x1 -person> Open; x2 -no> Refuse > end2";
    let import = open(file(
        sketch,
        &lanes(&[("Desk", "x1 Open"), ("Legal", "Check x2 Refuse")]),
    ));
    assert_eq!(
        outline(&import.model),
        "reset; ask; xor{Check; ask; xor{- | Refuse} | -}; repeat; xor{- | Open}"
    );
    let reset = import.model.leaves().next().unwrap();
    assert_eq!(reset.actor.as_str(), "legal");
    assert_eq!(
        reset.resets.as_ref(),
        task(&import, "x2_decide").decision_id()
    );
    assert_has(&noted(&import, "overlap"), &["“no”"]);

    let nodes = vec![reset.id.clone()];
    let codes = |edit| {
        Vec::from_iter(
            check(&apply(&import.model, &edit).unwrap().model)
                .into_iter()
                .map(|it| it.code),
        )
    };
    assert_eq!(
        codes(Edit::Delete {
            nodes: nodes.clone()
        }),
        ["uninitialised-decision"]
    );
    assert_eq!(
        codes(Edit::SetActor {
            nodes,
            actor: "desk".into()
        }),
        ["invalid-reset"]
    );
}

#[test]
fn what_follows_the_exits_of_a_loop_comes_after_it() {
    let import = open(original("loop-with-two-exits-refused"));
    assert_eq!(
        outline(&import.model),
        "loop{Try payment; reset; ask; xor{- | ask; xor{- | -}}; repeat}; repeat; xor{Ship | Cancel}"
    );
    assert_has(&noted(&import, "loop-exits"), &["“Paid?”"]);
}

#[test]
fn parallel_blocks_that_overlap_are_put_into_a_row() {
    let import = open(file(
        "start > p1 > A > p3 > D > p4 > end; p1 > B > p2 > p3; p2 > C > p4",
        "",
    ));
    assert_eq!(outline(&import.model), "par{A | B}; par{D | C}");
    assert_has(&noted(&import, "row"), &["“C” can now begin only after"]);
    assert_eq!(import.provenance.rows, [["A", "C"]]);
}

#[test]
fn a_terminate_end_that_all_branches_reach_cuts_none_short() {
    let sketch = "start > p1 > A > p3 > D > p4 > stop; p1 > B > p2 > p3; p2 > C > p4";
    let import = open(file(sketch, ""));
    assert_eq!(outline(&import.model), "par{A | B}; par{D | C}");
}

#[test]
fn a_branch_that_ends_by_itself_is_awaited_where_it_must_be() {
    let import = open(file(
        "start > x -a> p > A > C > end; p > Mail > end2; x -b> C",
        "",
    ));
    assert_eq!(outline(&import.model), "ask; xor{par{A | Mail} | -}; C");
    assert_has(&noted(&import, "row"), &["“Mail”"]);
    assert_eq!(import.provenance.rows, [["Mail", "C"]]);
}

#[test]
fn several_starts_are_one_decision() {
    let starts = "<startEvent id='s1' name='By phone'><messageEventDefinition/></startEvent><startEvent id='s2' name='Online'/>";
    let import = open(file("s1 > Note > Ship > end; s2 > Ship", starts));
    assert_eq!(outline(&import.model), "ask; xor{Note | -}; Ship");
    let outcomes = import.model.choices().next().unwrap().outcomes();
    assert_eq!(outcomes, ["by_phone".into(), "online".into()]);
    assert_has(
        &noted(&import, "several-starts"),
        &["no longer open a case"],
    );
    assert!(import.notes.iter().any(|it| it.changes_behaviour()));
}

#[test]
fn ends_keep_their_names() {
    let ends = "<endEvent id='e1' name='Paid'/><endEvent id='e2' name='Lost'><terminateEventDefinition/></endEvent>";
    let import = open(file("start > x -a> A > e1; x -b> e2", ends));
    assert_eq!(outline(&import.model), "ask; xor{A; Paid | Lost}");
    let import = open(file(
        "start > x -a> A > e1; x -b> e2",
        &ends.replace("Lost", "Paid"),
    ));
    assert_eq!(
        (&*outline(&import.model), &*import.model.end.name),
        ("ask; xor{A | -}", "Paid")
    );
}

#[test]
fn an_event_that_nothing_leads_to_is_left_out() {
    let import = open(file("start > A > end; x > end2", ""));
    assert_eq!(outline(&import.model), "A");
    assert_has(&noted(&import, "stray-node"), &["exclusive gateway"]);
}

#[test]
fn a_free_end_is_attached_to_the_shape_that_it_touches() {
    let drawn = |x: u32| {
        let diagram = format!(
            "<bpmndi:BPMNDiagram><bpmndi:BPMNPlane>\
             <bpmndi:BPMNShape bpmnElement='A'><dc:Bounds x='0' y='0' width='100' height='80'/></bpmndi:BPMNShape>\
             <bpmndi:BPMNShape bpmnElement='B'><dc:Bounds x='200' y='0' width='100' height='80'/></bpmndi:BPMNShape>\
             <bpmndi:BPMNEdge bpmnElement='f'><dc:waypoint x='100' y='40'/><dc:waypoint x='{x}' y='40'/></bpmndi:BPMNEdge>\
             </bpmndi:BPMNPlane></bpmndi:BPMNDiagram>"
        );
        definitions(
            &(process(
                "process",
                "start > A; B > end",
                "<sequenceFlow id='f' sourceRef='A'/>",
            ) + &diagram),
        )
    };
    let import = open(drawn(192));
    assert_eq!(outline(&import.model), "A; B");
    assert_has(&noted(&import, "attached-flow"), &["“A”", "“B”"]);
    assert_eq!(refusal(drawn(150)).code, "dangling-flow");
}
