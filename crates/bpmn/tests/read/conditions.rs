//! Conditions and listeners, wherever they stand.

use unbraid_model::{Item, Task};

use crate::support::{assert_has, file, lanes, noted, open, original, outline, refusal, task};

const OR: &str = "<inclusiveGateway id='or1'/><inclusiveGateway id='or2'/>";
const LISTENER: &str =
    "<extensionElements><camunda:executionListener event='start' class='L'/></extensionElements>";

/// The outcomes with which each branch of an inclusive block runs.
fn sets(model: &unbraid_model::Global) -> Vec<String> {
    let repeats = model
        .leaves()
        .filter_map(|it| it.decision.as_ref()?.repeats.as_ref());
    let words = repeats.map(|it| Vec::from_iter(it.when.iter().map(|it| it.as_str())).join(" "));
    words.collect()
}

#[test]
fn an_inclusive_gateway_decides_once_which_branches_run() {
    let import = open(file("start > or1 -a> A > or2 > D; or1 -b> B > or2", OR));
    assert_eq!(
        outline(&import.model),
        "ask; xor{- | - | -}; par{repeat; xor{A | -} | repeat; xor{B | -}}; D"
    );
    assert_eq!(sets(&import.model), ["a a_and_b", "b a_and_b"]);
}

#[test]
fn a_default_runs_only_alone() {
    let or = "<inclusiveGateway id='or1' default='or1-c-C'/>";
    let import = open(file("start > or1 ?a> A; or1 ?b> B; or1 -c> C", or));
    assert_eq!(sets(&import.model), ["a a_and_b", "b a_and_b", "c"]);
}

#[test]
fn a_flow_without_a_condition_out_of_a_task_is_always_taken() {
    let import = open(file("start > A ?late> B; A > C", ""));
    assert_eq!(
        outline(&import.model),
        "A; ask; xor{- | -}; par{repeat; xor{B | -} | C}"
    );
    assert_eq!(sets(&import.model), ["late"]);
}

#[test]
fn inclusive_branches_that_meet_early_stay_beside_the_others() {
    let sketch = "start > or1 -a> A > or2 > D; or1 -b> B > or2; or1 -c> C";
    assert_eq!(
        outline(&open(file(sketch, OR)).model),
        "ask; xor{- | - | - | - | - | - | -}; par{repeat; xor{par{repeat; xor{A | -} | repeat; \
         xor{B | -}}; D | -} | repeat; xor{C | -}}"
    );
}

#[test]
fn an_inclusive_join_closes_any_split_and_no_other_join_an_inclusive_one() {
    for (split, expected) in [("x", "ask; xor{A | B}; C"), ("p", "par{A | B}; C")] {
        let sketch = format!("start > {split} > A > or2 > C; {split} > B > or2");
        assert_eq!(
            outline(&open(file(&sketch, "<inclusiveGateway id='or2'/>")).model),
            expected
        );
        let sketch = format!("start > or1 > A > {split} > C; or1 > B > {split}");
        assert_eq!(
            refusal(file(&sketch, "<inclusiveGateway id='or1'/>")).code,
            "gateway-mismatch"
        );
    }
}

#[test]
fn an_inclusive_join_of_exclusive_ways_that_overlap_is_an_exclusive_one() {
    let sketch = "start > x -a> A > x2 -c> C > end; x -b> join; x2 -d> join > Reject > end";
    let [inclusive, exclusive] = ["inclusive", "exclusive"]
        .map(|kind| open(file(sketch, &format!("<{kind}Gateway id='join'/>"))));
    assert_eq!(outline(&inclusive.model), outline(&exclusive.model));
}

#[test]
fn six_inclusive_ways_open_and_seven_are_refused() {
    let ways = |count: usize| {
        let ways: String = (0..count).map(|it| format!("; or1 > T{it}")).collect();
        file(
            &format!("start > or1{ways}"),
            "<inclusiveGateway id='or1'/>",
        )
    };
    assert!(
        sets(&open(ways(6)).model)
            .iter()
            .all(|it| it.split(' ').count() == 32)
    );
    assert_has(&refusal(ways(7)).message, &["limit of 6"]);
}

#[test]
fn conditional_flows_that_cannot_be_inclusive_warn_unless_they_exclude_each_other() {
    for sketch in [
        "start > A ?a> B > D; A ?b> C > D",
        "start > A ?a> B > A; A ?b> C",
        "start > A ?a> stop; A ?b> C",
    ] {
        let import = open(file(sketch, ""));
        assert_has(
            &noted(&import, "conditions-taken-as-exclusive"),
            &["“A”", "only the first"],
        );
        let apart = open(file(sketch, "").replace("${b}", "${!a}"));
        assert!(
            !apart.notes.iter().any(|it| it.changes_behaviour()),
            "{sketch}"
        );
    }
}

#[test]
fn a_condition_on_a_lone_flow_is_saved_on_a_lone_flow() {
    for (sketch, expected) in [
        ("start > A ?ok> B", "A; B"),
        ("start ?ok> A", "Test the condition; A"),
        (
            "start > x1 > A > x2 ?ok> C; x1 > B > x2",
            "ask; xor{A | B}; Test the condition; C",
        ),
    ] {
        let import = open(file(sketch, ""));
        assert_eq!(outline(&import.model), expected);
        let saved = unbraid_bpmn::write_global(&import.model);
        let saved = roxmltree::Document::parse(&saved).unwrap();
        let condition = saved
            .descendants()
            .find(|it| it.text() == Some("${ok}") && it.has_tag_name("conditionExpression"));
        assert!(
            condition
                .unwrap()
                .parent()
                .unwrap()
                .has_tag_name("sequenceFlow")
        );
    }
}

#[test]
fn a_gateway_in_another_lane_is_not_decided_by_the_rule_task_before_it() {
    let import = open(original("rule-task-takes-other-partys-decision"));
    assert_eq!(task(&import, "r").decision, None);
    assert_eq!(task(&import, "g_decide").actor.as_str(), "bank");
}

#[test]
fn a_rule_whose_yes_leaves_a_loop_does_not_repeat_it() {
    let rule = "<businessRuleTask id='R' name='R' camunda:decisionRef='valid'/>";
    let import = open(file("start > A > R > x -yes> B; x -no> A", rule));
    assert_eq!(outline(&import.model), "loop{A; R; xor{- | -}; repeat}; B");
    assert_eq!(sets(&import.model), ["false"]);
}

#[test]
fn listeners_of_gateways_flows_and_ends_run_in_tasks_of_their_own() {
    let extra = format!(
        "<exclusiveGateway id='x' name='Which'>{LISTENER}</exclusiveGateway>
         <sequenceFlow id='f' sourceRef='x' targetRef='B'>{}</sequenceFlow>
         <endEvent id='end1' name='Done'>{LISTENER}</endEvent>
         <endEvent id='end2' name='Stopped'>{LISTENER}<terminateEventDefinition/></endEvent>",
        LISTENER.replace("start", "take"),
    );
    let import = open(file("start > x > A > end1; B > end2", &extra));
    assert_eq!(
        outline(&import.model),
        "Pass “Which”; ask; xor{Pass the flow; B; Pass “Stopped”; Stopped | A; Done}"
    );
    let saved = unbraid_bpmn::write_global(&import.model);
    assert_eq!(saved.matches(r#"event="start""#).count(), 4);
    assert_eq!(saved.matches("executionListener").count(), 4);
}

#[test]
fn an_end_that_parallel_paths_share_does_its_work_for_each() {
    let end = format!("<endEvent id='end' name='Done'>{LISTENER}</endEvent>");
    let import = open(file("start > p > A > end; p > B > end", &end));
    assert_eq!(outline(&import.model), "par{A; Done | B; Done}");
}

#[test]
fn a_start_form_becomes_the_first_task() {
    let start = "<startEvent id='start' camunda:formKey='order.html'/>";
    let import = open(file("start > A", start));
    let Some(Item::Leaf(Task {
        foreign: Some(form),
        ..
    })) = import.model.body.first()
    else {
        panic!("{}", outline(&import.model));
    };
    assert_eq!(form.attributes[0].value, "order.html");
    assert!(
        import
            .model
            .start
            .foreign
            .as_ref()
            .unwrap()
            .attributes
            .is_empty()
    );
}

#[test]
fn whoever_has_the_processs_end_listener_ends_it() {
    let extra =
        LISTENER.replace("start", "end") + &lanes(&[("Shop", "start A"), ("Bank", "B end")]);
    let import = open(file("start > A > B > end", &extra));
    assert_eq!(import.model.end.actor.as_str(), "shop");
    assert_has(&noted(&import, "process-settings"), &["“Shop” now ends it"]);
}

#[test]
fn where_camunda_7_departs_from_the_model_the_report_says_so() {
    let mapped = "<task id='A' name='A'><extensionElements><camunda:inputOutput>
        <camunda:inputParameter name='a'>1</camunda:inputParameter>
        </camunda:inputOutput></extensionElements></task>";
    let plain = "<task id='A' name='A' camunda:asyncBefore='true'/>";
    let looped =
        "<task id='A' name='A' camunda:asyncBefore='true'><standardLoopCharacteristics/></task>";
    for (sketch, extra, code) in [
        ("start > A ?a> B; A ?b> C", mapped, "condition-order"),
        ("start > A > x > B; x ?a> C", plain, "default-flow"),
        ("start > A", looped, "loop-marker-runs"),
    ] {
        let drawn = file(sketch, extra);
        let import = open(drawn.replace("<process ", "<process isExecutable='true' "));
        assert_has(&noted(&import, code), &["“A”"]);
        assert!(import.notes.iter().any(|it| it.changes_behaviour()));
        assert!(open(drawn).notes.iter().all(|it| it.code != code));
    }
}

#[test]
fn a_flow_without_a_condition_beside_a_default_is_reported() {
    let import = open(file(
        "start > A > B; A > C",
        "<task id='A' name='A' default='A--C'/>",
    ));
    assert_eq!(outline(&import.model), "A; ask; xor{B | C}");
    assert_has(
        &noted(&import, "default-flow"),
        &["“A”", "was always taken"],
    );
}
