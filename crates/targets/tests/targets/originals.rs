//! An export does what another tool's file did, or warns. The engines suite runs these files too.

use unbraid_bpmn::write_global;
use unbraid_model::{Edit, Exec, apply};
use unbraid_targets::{Target, export_warnings};

use crate::support::{File, derived, export, opened};

const C7: Target = Target::Camunda7;
const C8: Target = Target::Camunda8;

#[allow(clippy::disallowed_methods)] // The samples are files.
fn original(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/originals");
    std::fs::read_to_string(format!("{folder}/{name}.bpmn")).expect("the file exists")
}

/// By way of a saved file, which must keep all that an export needs.
fn local(xml: &str, actor: &str, target: Target) -> String {
    let saved = write_global(&opened(xml));
    export(opened(&saved), target)[&format!("local/{actor}.bpmn")].clone()
}

fn warnings(xml: &str, target: Target) -> Vec<String> {
    let all = export_warnings(&derived(opened(xml)), target).into_iter();
    all.map(|it| format!("{} {}: {}", it.code, it.element, it.message))
        .collect()
}

#[track_caller]
fn assert_warns(xml: &str, target: Target, beginning: &str, part: &str) {
    let all = warnings(xml, target);
    assert!(
        all.iter()
            .any(|it| it.starts_with(beginning) && it.contains(part)),
        "{all:#?}"
    );
}

#[test]
fn files_that_keep_their_behaviour_get_no_warning() {
    for name in [
        "condition-variable-on-other-engine",
        "conditional-flows-made-exclusive",
        "guard-condition-dropped",
        "loop-conditions-become-question",
        "loop-decision-inverted",
        "milestone-becomes-user-task",
        "process-listener-copied-to-all",
        "rule-task-takes-other-partys-decision",
        "script-condition-becomes-question",
        "signal-end-dropped",
    ] {
        assert_eq!(warnings(&original(name), C7), [""; 0], "{name}");
    }
}

#[test]
fn a_loop_repeats_until_its_exit_condition_holds() {
    let xml = local(&original("loop-decision-inverted"), "shop", C7);
    let expression = File::new(&xml)
        .after("r")
        .get("camunda:expression")
        .to_owned();
    assert_eq!(expression, "${(valid) ? 'false' : 'true'}");
}

#[test]
fn a_loop_marker_decides_by_its_condition_and_warns_of_its_maximum() {
    for attributes in ["", "testBefore='true'", "loopMaximum='3'"] {
        let marker = format!(
            "name='Pack'><standardLoopCharacteristics {attributes}><loopCondition>${{left > 0}}\
             </loopCondition></standardLoopCharacteristics></userTask>"
        );
        let model = original("milestone-becomes-user-task").replace(r#"name="Pack"/>"#, &marker);
        let xml = local(&model, "shop", C7);
        let expression = File::new(&xml)
            .id("a_decide")
            .get("camunda:expression")
            .to_owned();
        assert_eq!(expression, "${(left > 0) ? 'true' : 'false'}");
        let is_counted = warnings(&model, C7)
            .iter()
            .any(|it| it.starts_with("loop-count"));
        assert_eq!(is_counted, attributes.contains("loopMaximum"));
    }
}

#[test]
fn a_script_decides_at_a_gateway_of_its_own() {
    let xml = local(&original("script-condition-becomes-question"), "shop", C7);
    let shop = File::new(&xml);
    let gateway = shop.after("g_decide");
    let flow = shop.flows_from(gateway.get("id"))[0];
    assert_eq!(flow.one("conditionExpression").get("language"), "groovy");
    assert_eq!(
        shop.id(flow.get("targetRef")).get("camunda:expression"),
        "${'large'}"
    );
    assert_eq!(
        (shop.id("g_decide").tag(), gateway.get("ub:decision")),
        ("task", "")
    );
}

#[test]
fn a_script_in_a_file_of_its_own_decides_too() {
    let model = original("script-condition-becomes-question").replace(
        r#""groovy">amount &gt; 500"#,
        r#""groovy" camunda:resource="large.groovy">"#,
    );
    assert!(local(&model, "shop", C7).contains(r#"camunda:resource="large.groovy""#));
    assert_warns(
        &model,
        C8,
        "condition-not-run g_decide",
        "cannot run a script",
    );
}

#[test]
fn camunda_8_gets_plain_comparisons_and_the_assignee() {
    let model = original("juel-condition-becomes-question-c8");
    let xml = local(&model, "shop", C8);
    let shop = File::new(&xml);
    assert_eq!(
        shop.id("g_decide").one("script").get("expression"),
        r#"=if (amount > 500) then "large" else "small""#
    );
    assert_eq!(
        shop.id("a").one("assignmentDefinition").get("assignee"),
        "clerk"
    );
    assert_warns(&model, C8, "setting-not-run b", "“script”");
    let model = model.replace("${amount &gt; 500}", "${empty amount}");
    assert_warns(
        &model,
        C8,
        "condition-not-run g_decide",
        "A person is asked at “Large?”",
    );
}

#[test]
fn the_condition_of_a_lone_flow_stops_the_case() {
    let model = original("guard-condition-dropped");
    assert_eq!(
        File::new(&local(&model, "shop", C7)).conditions("a"),
        ["${amount < 500}"]
    );
    let xml = local(&model, "shop", C8);
    let shop = File::new(&xml);
    assert!(
        shop.after("a")
            .one("script")
            .get("expression")
            .starts_with("=assert(true, amount < 500,")
    );
    let prose = model.replace("${amount &lt; 500}", "if small");
    assert_warns(&prose, C7, "condition-not-run a", "whether or not");
    assert_eq!(File::new(&local(&prose, "shop", C7)).conditions("a"), [""]);
}

#[test]
fn each_inclusive_condition_is_evaluated_once() {
    let xml = local(&original("conditional-flows-made-exclusive"), "shop", C7);
    assert_eq!(
        File::new(&xml)
            .id("a_split_decide")
            .get("camunda:expression"),
        "${(amount > 500) ? ((amount > 100) ? ('over_500_and_over_100') : 'over_500') : \
         (amount > 100) ? ('over_100') : ub_no_flow_can_be_taken}"
    );
}

#[test]
fn a_person_gets_a_tick_box_for_each_inclusive_branch() {
    let model = original("conditional-flows-made-exclusive")
        .replace("${", "")
        .replace('}', "");
    let xml = local(&model, "shop", C7);
    let shop = File::new(&xml);
    let fields = shop.id("a_split_decide").all("formField");
    let described = fields.iter().map(|it| (it.get("label"), it.get("type")));
    assert_eq!(
        Vec::from_iter(described),
        [("over 500", "boolean"), ("over 100", "boolean")]
    );
    let outcome = shop.after("a_split_decide").get("camunda:expression");
    assert!(fields.iter().all(|it| outcome.contains(it.get("id"))));
}

#[test]
fn only_the_starter_has_the_processs_own_settings() {
    let model = original("process-listener-copied-to-all");
    let [shop, bank] = ["shop", "bank"].map(|it| local(&model, it, C7));
    for private in ["AssignOrderNumber", "shop-sales", "shopMargin"] {
        assert!(
            shop.contains(private) && !bank.contains(private),
            "{private}"
        );
    }
    assert!(bank.contains(r#"camunda:versionTag="2""#));
}

#[test]
fn what_an_end_does_happens_in_its_branch() {
    let xml = local(&original("signal-end-dropped"), "bank", C7);
    let bank = File::new(&xml);
    assert_eq!(bank.after("b").all("executionListener").len(), 1);
    let event = bank.after(bank.after("c").get("id"));
    assert_eq!(event.tag(), "intermediateThrowEvent");
    let signal = event.one("signalEventDefinition").get("signalRef");
    assert_eq!(bank.id(signal).get("name"), "block-customer");
}

#[test]
fn several_starts_are_told_apart_by_a_variable() {
    let xml = original("several-starts");
    for (target, test) in [
        (
            C7,
            "execution.getVariable('how_does_it_begin_outcome') == 'monthly' or ",
        ),
        (C8, r#"how_does_it_begin_outcome = "monthly" or "#),
    ] {
        assert_warns(&xml, target, "start-trigger", "`by_phone` for “By phone”");
        let shop = local(&xml, "shop", target).replace("&quot;", "\"");
        assert!(shop.contains(test), "{shop}");
    }
}

#[test]
fn a_start_or_end_that_an_engine_does_not_act_on_warns() {
    let timed = original("timer-start-said-kept");
    assert_warns(&timed, C7, "start-trigger s", "`unbraid connect start`");
    for (definition, part) in [
        ("error", "does not throw its error"),
        ("message", "sends no message"),
    ] {
        let end = format!(r#"<endEvent id="e"><{definition}EventDefinition/></endEvent>"#);
        assert_warns(
            &timed.replace(r#"<endEvent id="e"/>"#, &end),
            C7,
            "end-result e",
            part,
        );
    }
}

#[test]
fn an_engine_passes_a_milestone() {
    for target in [C7, C8] {
        let xml = local(&original("milestone-becomes-user-task"), "shop", target);
        assert_eq!(File::new(&xml).id("t").tag(), "task");
    }
}

#[test]
fn only_a_file_for_camunda_7_has_expressions_in_its_names() {
    let model = original("guard-condition-dropped").replace("Pay out", "Pay ${amount}");
    assert_eq!(
        File::new(&local(&model, "bank", C7)).id("b").get("name"),
        "Pay ${amount}"
    );
    let sketch = model.replace(r#"isExecutable="true""#, "");
    assert_eq!(
        File::new(&local(&sketch, "bank", C7)).id("b").get("name"),
        r"Pay \${amount}"
    );
}

#[test]
fn edits_that_part_code_from_what_it_needs_warn() {
    let model = opened(&original("loop-conditions-become-question"));
    let (node, actor, exec) = (|it: &str| it.into(), "bank".into(), Exec::OnChain);
    let moved = Edit::SetActor {
        nodes: vec![node("a")],
        actor,
    };
    let chained = Edit::SetExec {
        tasks: vec![node("g_decide")],
        exec,
    };
    for (edit, beginning, part) in [
        (moved, "variable-not-passed g_decide", "“inStock”"),
        (chained, "code-on-chain g_decide", "conditions"),
    ] {
        let edited = apply(&model, &edit).expect("the edit is possible").model;
        let edited = apply(&edited, &Edit::HandBlocksToChain).map_or(edited, |it| it.model);
        assert_warns(&write_global(&edited), C7, beginning, part);
    }
}

#[test]
fn a_loop_that_was_saved_without_its_exit_condition_warns() {
    let saved = include_str!("loop_without_exit_condition.bpmn");
    assert_warns(
        saved,
        C7,
        "condition-not-run r",
        "Import the original file again",
    );
}

#[test]
fn an_engine_keeps_a_waits_time_or_a_person_is_asked() {
    let model = original("timer-dropped");
    let actor = opened(&model)
        .leaves()
        .find(|it| it.timer().is_some())
        .expect("it waits")
        .actor
        .to_string();
    for target in [C7, C8] {
        assert_eq!(
            File::new(&local(&model, &actor, target))
                .id("t")
                .text("timeDuration"),
            "P14D"
        );
        assert_eq!(warnings(&model, target), [""; 0]);
    }
    for (time, target, part) in [("", C7, "has no time"), ("${term}", C8, "cannot work out")] {
        let model = model.replace("P14D", time);
        assert_warns(&model, target, "wait-not-run t", part);
        assert_eq!(
            File::new(&local(&model, &actor, target)).id("t").tag(),
            "userTask"
        );
    }
}

#[test]
fn a_script_that_throws_an_error_warns() {
    let script = "throw new org.camunda.bpm.engine.delegate.BpmnError('no')";
    let model = original("juel-condition-becomes-question-c8").replace("println 1", script);
    assert_warns(&model, C7, "error-not-caught b", "“Check”");
}

#[test]
fn a_reset_sets_its_decision_to_what_the_form_can_show() {
    let yes_or_no = original("loop-with-two-exits-refused");
    let other_words = yes_or_no
        .replace("\"yes\"", "\"some\"")
        .replace("\"no\"", "\"none\"");
    for (file, expression) in [(yes_or_no, "${'false'}"), (other_words, "${null}")] {
        let xml = local(&file, "shop", C7);
        let document = roxmltree::Document::parse(&xml).expect("it is XML");
        let mut resets = document
            .descendants()
            .filter(|it| it.attribute("id") == Some("g_reset"));
        let reset = resets.next().expect("there is a reset");
        let setting = |name| reset.attribute((unbraid_bpmn::ns::CAMUNDA, name));
        assert_eq!(setting("expression"), Some(expression));
        assert_eq!(setting("resultVariable"), Some("tries_left_outcome"));
    }
}

#[test]
fn a_multi_instance_task_that_no_engine_can_count_runs_once_and_warns() {
    let marked = |attributes: &str| {
        let marker =
            format!("name='Pack'><multiInstanceLoopCharacteristics {attributes}/></userTask>");
        original("milestone-becomes-user-task").replace(r#"name="Pack"/>"#, &marker)
    };
    let counted = marked(&format!(
        "xmlns:c='{}' c:collection='boxes'",
        unbraid_bpmn::ns::CAMUNDA
    ));
    let keeps = |xml: &str, target| {
        export(opened(xml), target)
            .iter()
            .any(|(path, file)| path.starts_with("local/") && file.contains("multiInstance"))
    };
    assert!(keeps(&counted, C7));
    for (xml, target) in [(&marked(""), C7), (&counted, C8)] {
        assert!(!keeps(xml, target));
        assert_warns(xml, target, "multi-instance-once", "“Pack”");
    }
}
