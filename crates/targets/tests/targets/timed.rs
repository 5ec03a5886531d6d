//! Waits, first events, frames and reminders in the engines' models.

use unbraid_model::Global;
use unbraid_targets::{Target, export_warnings};
use unbraid_testkit::{Profile, generate, parse};

use crate::support::{Element, File, TRIGGERS, derived, export, opened};

const C7: Target = Target::Camunda7;
const C8: Target = Target::Camunda8;

const DEADLINE: &str = "frame[p1 f]{ A[p2] }; xor[p1]{ done: B[p1] | late@P3D: C[p1] }";

fn local(model: Global, actor: &str, target: Target) -> String {
    export(model, target)[&format!("local/{actor}.bpmn")].clone()
}

/// The code and the element of each.
fn warnings(model: Global, target: Target) -> Vec<String> {
    let all = export_warnings(&derived(model), target).into_iter();
    all.map(|it| format!("{} {}", it.code, it.element))
        .collect()
}

/// The name or code of the message, signal or error that an event waits for.
fn awaited<'a>(file: &'a File<'_>, event: &str, kind: &str) -> &'a str {
    let definition = file.id(event).one(&format!("{kind}EventDefinition"));
    let root = file.id(definition.get(&format!("{kind}Ref")));
    root.get(if kind == "error" { "errorCode" } else { "name" })
}

/// The variable that a step sets, and the expression for its value.
fn computed(step: Element<'_>) -> [&str; 2] {
    match step.all("script")[..] {
        [script] => ["resultVariable", "expression"].map(|it| script.get(it)),
        _ => ["camunda:resultVariable", "camunda:expression"].map(|it| step.get(it)),
    }
}

#[test]
fn the_arbiter_notes_how_a_frame_ended_before_it_tells_the_members() {
    for (target, done, late) in [
        (C7, "${'done'}", "${'late'}"),
        (C8, r#"="done""#, r#"="late""#),
    ] {
        let xml = local(parse(DEADLINE), "p1", target);
        let file = File::new(&xml);
        assert_eq!(file.id("F_late").text("timeDuration"), "P3D");
        for (source, value) in [("F", done), ("F_late", late)] {
            let note = file.after(source);
            assert_eq!(computed(note), ["f_outcome", value]);
            let send = file.after(file.after(note.get("id")).get("id"));
            assert_eq!(
                [send.get("ub:kind"), send.get("ub:decision")],
                ["send", "f"]
            );
        }
    }
}

#[test]
fn a_member_has_a_cancel_event_with_a_message_of_its_own() {
    for target in [C7, C8] {
        let xml = local(parse(DEADLINE), "p2", target);
        let file = File::new(&xml);
        let cancel = file.of_kind("cancel")[0];
        let name = awaited(&file, cancel.get("id"), "message");
        assert_eq!(name, "process.F_cancel_p2_message");
        let merge = file.after(cancel.get("id"));
        assert_eq!(file.after(merge.get("id")).get("id"), cancel.get("ub:ref"));
        assert!(!xml.contains("P3D") && file.of_kind("outcome").is_empty());
        let keys = file.id("F_cancel_p2_message").all("subscription");
        assert_eq!(keys.len(), usize::from(target == C8));
    }
}

#[test]
fn each_event_of_a_first_event_notes_its_outcome() {
    let model = "E[p1 first c]; xor[p1]{ paid@message=Paid: A[p2] | late: - }";
    let xml = local(parse(model), "p1", C7);
    let file = File::new(&xml);
    assert_eq!(file.id("E").tag(), "eventBasedGateway");
    assert_eq!(awaited(&file, "E_paid", "message"), "Paid");
    assert_eq!(computed(file.after("E_paid")), ["c_outcome", "${'paid'}"]);
    assert_eq!(computed(file.after("E_late")), ["c_outcome", "${'late'}"]);
}

#[test]
fn triggers_reach_camunda_7_as_they_are() {
    let xml = local(opened(TRIGGERS), "shop", C7);
    let file = File::new(&xml);
    assert_eq!(file.id("juel").text("timeDate"), "${due}");
    assert_eq!(file.id("empty").text("condition"), "${stock == 0}");
    assert_eq!(
        awaited(&file, "withdrawn", "message"),
        "= withdrawn, for any reason"
    );
    assert_eq!(awaited(&file, "halted", "signal"), "Halt & wait");
    assert_eq!(file.all("signal").len(), 1, "the engine refuses namesakes");
    assert_eq!(awaited(&file, "refused", "error"), "REFUSED");
    assert_eq!(
        file.id("failed")
            .one("errorEventDefinition")
            .get("errorRef"),
        ""
    );
    assert_eq!(file.id("quartz0").text("timeCycle"), "0 0 9 ? * MON");
    assert_eq!(file.id("month").text("timeDuration"), "P1M14D");
}

#[test]
fn an_event_that_the_engine_cannot_fire_waits_for_a_message_and_is_warned_of() {
    for (target, events) in [
        (C7, &["feel", "untimed", "twice"][..]),
        (C8, &["juel", "untimed", "empty", "twice"]),
    ] {
        let mut found = warnings(opened(TRIGGERS), target);
        found.retain(|it| !it.starts_with("event-name"));
        assert!(
            found
                .iter()
                .cloned()
                .eq(events.iter().map(|it| format!("event-not-run {it}"))),
            "{found:?}"
        );
        let xml = local(opened(TRIGGERS), "shop", target);
        let file = File::new(&xml);
        for event in events {
            assert_eq!(awaited(&file, event, "message"), *event);
        }
    }
    assert_eq!(warnings(opened(TRIGGERS), Target::Bpmn), [""; 0]);
}

#[test]
fn a_name_stays_text_for_camunda_8() {
    let xml = local(opened(TRIGGERS), "shop", C8);
    let name = r#"="= withdrawn, for any reason""#;
    assert_eq!(awaited(&File::new(&xml), "withdrawn", "message"), name);
}

#[test]
fn no_message_from_outside_has_the_name_of_one_between_the_parties() {
    let model = || parse("W[p2 @message=process.B_handover_p2_message]; A[p1]; B[p2]");
    let xml = local(model(), "p2", C7);
    let file = File::new(&xml);
    let own = file
        .id(file.of_kind("receive")[0].get("messageRef"))
        .get("name");
    assert_eq!(awaited(&file, "W", "message"), format!("outside.{own}"));
    assert_eq!(warnings(model(), C7), ["event-name W"]);
}

#[test]
fn a_reminder_without_a_time_is_left_out_with_a_warning() {
    let model = || opened(&TRIGGERS.replace("<timeCycle>0 0 9 ? * MON</timeCycle>", ""));
    assert!(warnings(model(), C7).contains(&"reminder-not-run quartz".to_owned()));
    let xml = local(model(), "shop", C7);
    assert!(!xml.contains("quartz") && xml.contains("often1"));
}

#[test]
fn an_error_event_catches_nothing_from_another_partys_engine() {
    let worker = TRIGGERS.replace(r#"<userTask id="confirm""#, r#"<serviceTask id="confirm""#);
    let mut found = warnings(opened(&worker), C7);
    found.retain(|it| it.starts_with("event-not-reached"));
    assert_eq!(
        found,
        ["event-not-reached refused", "event-not-reached failed"]
    );
}

#[test]
fn a_signal_reaches_only_the_engine_of_its_thrower() {
    let ending = |actor| {
        let end = format!(
            r#"<endEvent id="end" ub:actor="{actor}"><signalEventDefinition signalRef="halt"/></endEvent>"#
        );
        let model = opened(&TRIGGERS.replace(r#"<endEvent id="end" ub:actor="shop"/>"#, &end));
        warnings(model, C7).contains(&"event-not-reached halted".to_owned())
    };
    assert!(ending("bank") && !ending("shop"));
}

#[test]
fn generated_timed_models_give_no_warning() {
    for seed in 0..30 {
        let target = [C7, C8][seed as usize % 2];
        assert_eq!(
            warnings(generate(seed, &Profile::default().timed()), target),
            [""; 0],
            "seed {seed}"
        );
    }
}
