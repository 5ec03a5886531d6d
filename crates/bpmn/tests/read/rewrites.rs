//! Each way of drawing that becomes blocks.

use unbraid_bpmn::{Import, NoteKind};
use unbraid_model::{Item, TaskKind};

use crate::behaviour::{of_file, of_model};
use crate::support::{assert_has, file, flows, noted, open, outline, task};

/// Checks the model's shape, that it behaves as the file, and that the report has the code.
#[track_caller]
fn check_with(sketch: &str, extra: &str, expected: &str, code: &str) -> Import {
    let file = file(sketch, extra);
    let import = open(&file);
    assert_eq!(outline(&import.model), expected);
    assert_eq!(of_file(&file).difference(&of_model(&import.model)), None);
    noted(&import, code);
    import
}

#[track_caller]
fn check(sketch: &str, expected: &str, code: &str) -> Import {
    check_with(sketch, "", expected, code)
}

fn outcomes(sketch: &str) -> Vec<String> {
    let model = open(file(sketch, "")).model;
    let Item::Block(block) = &model.body[1] else {
        panic!("{}", outline(&model))
    };
    block
        .branches
        .iter()
        .map(|it| it.outcome.as_ref().unwrap().to_string())
        .collect()
}

#[test]
fn a_split_gets_a_rule_task_named_by_its_question() {
    let gateway = "<exclusiveGateway id='x' name='In stock?'/>";
    let sketch = "start > x -yes> A > x2 > end; x -no> x2";
    let import = check_with(sketch, gateway, "ask; xor{A | -}", "rule-task");
    assert_eq!(task(&import, "x_decide").name, "In stock?");
    assert!(import.foreign);
}

#[test]
fn a_business_rule_task_before_a_split_decides_it() {
    let rule = "<businessRuleTask id='R' name='R'/>";
    check_with(
        "start > R > x > A > x2 > end; x > x2",
        rule,
        "R; xor{A | -}",
        "rule-task",
    );
}

#[test]
fn outcomes_recall_the_labels() {
    assert_eq!(outcomes("start > x -Nein> A; x -Ja> B"), ["false", "true"]);
    assert_eq!(
        outcomes("start > x -Low> A; x -low> B; x > C"),
        ["low", "low_2", "c"]
    );
}

#[test]
fn several_ends() {
    check(
        "start > x > A > end1; x > B > end2",
        "ask; xor{A | B}",
        "several-ends",
    );
    check(
        "start > p > A > end1; p > B > end2",
        "par{A | B}",
        "several-ends",
    );
    check(
        "start > x > A > stop; x > B > end",
        "ask; xor{A | B}",
        "several-ends",
    );
}

#[test]
fn several_ends_keep_their_messages() {
    let import = check(
        "start > x > A > tell1; x > tell2",
        "ask; xor{A; tell1 | tell2}",
        "event-as-task",
    );
    assert_eq!(task(&import, "tell1").kind, TaskKind::Send);
}

#[test]
fn an_end_throws_nothing_for_paths_that_ended_elsewhere() {
    let failing = "<endEvent id='end' name='Failed'><errorEventDefinition/></endEvent>";
    for (other, name) in [("tell", ""), ("A", "Failed")] {
        let import = open(file(&format!("start > x > end; x > {other}"), failing));
        assert_eq!(
            (&*import.model.end.name, &import.model.end.foreign),
            (name, &None)
        );
        assert_has(
            &noted(&import, "end-result"),
            &["no longer throws its error", "“Failed”"],
        );
    }
}

#[test]
fn an_end_that_splits_at_different_levels_share() {
    let sketch = "start > x1 > END; x1 > A > x2 > END; x2 > B > end2";
    for end in ["end", "stop"] {
        check(
            &sketch.replace("END", end),
            "ask; xor{- | A; ask; xor{- | B}}",
            "several-ends",
        );
    }
    let expected = "ask; xor{tell | A; ask; xor{tell | B}}";
    check(&sketch.replace("END", "tell"), expected, "shared-end");
    check(
        &format!("{}; x3 > tell", sketch.replace("END", "x3")),
        expected,
        "shared-end",
    );
}

#[test]
fn a_missing_start_or_end() {
    check("A > B > end", "A; B", "missing-start");
    check("start > A > B", "A; B", "missing-end");
    check(
        "start > x > A > end; x > B",
        "ask; xor{A | B}",
        "missing-end",
    );
    check("A > p > C; B > p", "par{A | B}; C", "parallel-start");
}

#[test]
fn an_implicit_join() {
    check(
        "start > x > A > C > end; x > B > C",
        "ask; xor{A | B}; C",
        "implicit-join",
    );
}

#[test]
fn implicit_splits() {
    check(
        "start > A > B > p > end; A > C > p",
        "A; par{B | C}",
        "implicit-split",
    );
    let import = check(
        "start > A ?b> B > D; A ?c> C > D",
        "A; ask; xor{B | C}; D",
        "conditions-taken-as-exclusive",
    );
    let note = import.notes.iter().find(|it| it.changes_behaviour());
    assert_eq!(note.unwrap().kind, NoteKind::Assumed);
    let with_default = "<task id='A' name='A' default='A--C'/>";
    check_with(
        "start > A ?b> B > end; A > C > end",
        with_default,
        "A; ask; xor{B | C}",
        "implicit-split",
    );
}

#[test]
fn gateways_that_join_and_split() {
    let sketch = "start > x1 > A > x2 > C > x3 > end; x1 > B > x2 > D > x3";
    check(sketch, "ask; xor{A | B}; ask; xor{C | D}", "mixed-gateway");
    check(
        &sketch.replace('x', "p"),
        "par{A | B}; par{C | D}",
        "mixed-gateway",
    );
}

#[test]
fn a_gateway_that_does_nothing() {
    check("start > x > A > p > end", "A", "idle-gateway");
}

#[test]
fn a_join_that_several_splits_share() {
    let sketch = "start > x1 > A > x3 > E > end; x1 > B > x2 > C > x3; x2 > D > x3";
    check(sketch, "ask; xor{A | B; ask; xor{C | D}}; E", "shared-join");
    check(
        &sketch.replace('x', "p"),
        "par{A | B; par{C | D}}; E",
        "shared-join",
    );
}

#[test]
fn joins_in_the_wrong_order() {
    let sketch = "start > x1 > A > x3 > x4 > E > end; x1 > B > x2 > C > x3; x2 > D > x4";
    check(sketch, "ask; xor{A | B; ask; xor{C | D}}; E", "merged-join");
}

#[test]
fn branches_that_join_at_different_places() {
    let sketch = "start > x1 -a> A > x2 > D > x3 > end; x1 -b> B > x2; x1 -c> C > x3";
    check(
        sketch,
        "ask; xor{A | B | C}; repeat; xor{D | -}",
        "shared-split",
    );
    check(
        &sketch.replace('x', "p"),
        "par{par{A | B}; D | C}",
        "shared-split",
    );
}

#[test]
fn a_loop_left_at_the_bottom() {
    let import = check(
        "start > x1 > A > x2 -done> B > end; x2 ?again> x1",
        "loop{A; ask}; B",
        "loop",
    );
    assert_has(&noted(&import, "loop"), &["“again”"]);
    check("start > A ?done> end; A ?again> A", "loop{A; ask}", "loop");
}

#[test]
fn a_loop_left_at_the_top() {
    check(
        "start > x -more> A > x -done> end",
        "loop{ask; xor{A | -}; repeat}",
        "loop",
    );
}

#[test]
fn a_loop_left_in_the_middle_copies_no_task_and_asks_once() {
    let sketch = "start > Review > x -bad> Revise > Review; x -good> Publish > end";
    check(
        sketch,
        "loop{Review; ask; xor{Revise | -}; repeat}; Publish",
        "loop",
    );
}

#[test]
fn a_loop_whose_gateway_has_several_ways_out_and_back() {
    let sketch = "start > A > x -a> B > A; x -b> A; x -c> C > end1; x -d> end2";
    let import = open(file(sketch, ""));
    assert_eq!(
        of_file(&file(sketch, "")).difference(&of_model(&import.model)),
        None
    );
    assert_eq!(outline(&import.model).matches("ask").count(), 1);
}

#[test]
fn loops_that_share_their_head() {
    check(
        "start > A > x1 > B > x2 > end; x1 -a> A; x2 -b> A",
        "loop{loop{A; ask}; B; ask}",
        "loop",
    );
}

#[test]
fn loop_markers() {
    let marked = |attribute| {
        format!("<task id='A' name='A'><standardLoopCharacteristics {attribute}/></task>")
    };
    let sketch = "start > A > end";
    check_with(sketch, &marked(""), "loop{A; ask}", "loop-marker");
    check_with(
        sketch,
        &marked("testBefore='true'"),
        "loop{ask; xor{A | -}; repeat}",
        "loop-marker",
    );
    let body = flows("start2 > B > C > end2", "");
    let sub = format!("<subProcess id='A'><standardLoopCharacteristics/>{body}</subProcess>");
    check_with(sketch, &sub, "loop{B; C; ask}", "loop-marker");
}

#[test]
fn a_sub_process_is_rewritten_by_itself() {
    let sub = format!(
        "<subProcess id='S'>{}</subProcess>",
        flows("x > A > stop; x > B", "")
    );
    check_with(
        "start > p > S > end; p > C > end",
        &sub,
        "par{sub{ask; xor{A | B}} | C}",
        "missing-start",
    );
}

#[test]
fn an_empty_sub_process_is_a_task() {
    let import = open(file("start > S > end", "<subProcess id='S' name='S'/>"));
    assert_eq!(outline(&import.model), "S");
    noted(&import, "empty-sub-process");
}

#[test]
fn intermediate_events_become_tasks() {
    let events = "
        <intermediateThrowEvent id='A' name='A'><messageEventDefinition/></intermediateThrowEvent>
        <intermediateCatchEvent id='B' name='B'><messageEventDefinition/></intermediateCatchEvent>
        <intermediateCatchEvent id='C' name='C'>
          <conditionalEventDefinition><condition>in stock</condition></conditionalEventDefinition>
        </intermediateCatchEvent>";
    let import = check_with(
        "start > A > B > C > end",
        events,
        "A; B; C",
        "event-as-task",
    );
    let kinds = ["A", "B", "C"].map(|id| task(&import, id).kind);
    assert_eq!(kinds, [TaskKind::Send, TaskKind::Receive, TaskKind::Wait]);
    assert_eq!(
        task(&import, "C").trigger.as_ref().unwrap().words(),
        "in stock"
    );
}

#[test]
fn typed_starts_and_ends_count_as_plain() {
    let starts = ["message", "timer", "conditional", "signal"].map(|it| ("start", it));
    let ends = [
        "message",
        "signal",
        "terminate",
        "error",
        "escalation",
        "compensate",
    ]
    .map(|it| ("end", it));
    for (id, trigger) in starts.into_iter().chain(ends) {
        let event = format!("<{id}Event id='{id}'><{trigger}EventDefinition/></{id}Event>");
        let import = open(file("start > A > end", &event));
        assert_eq!(outline(&import.model), "A");
        assert_has(&noted(&import, "typed-event"), &[trigger]);
    }
}

#[test]
fn link_events_become_a_flow() {
    let links = "
        <intermediateThrowEvent id='out'><linkEventDefinition name='on'/></intermediateThrowEvent>
        <intermediateCatchEvent id='in' name='on'><linkEventDefinition/></intermediateCatchEvent>";
    let import = open(file("start > A > out; in > B > end", links));
    assert_eq!(outline(&import.model), "A; B");
    noted(&import, "link");
}

#[test]
fn a_flow_drawn_twice_counts_once() {
    let import = open(file(
        "start > A > B > end",
        "<sequenceFlow id='f' sourceRef='A' targetRef='B'/>",
    ));
    assert_eq!(outline(&import.model), "A; B");
    noted(&import, "double-flow");
}

#[test]
fn a_flow_attached_to_nothing_is_left_out() {
    noted(&open(file("A", "<sequenceFlow id='f'/>")), "loose-flow");
}
