//! Boundary events, event sub-processes, event-based gateways and ends that throw.

use unbraid_bpmn::Import;
use unbraid_model::{Element, Item, Trigger, check};

use crate::support::{
    assert_has, attempt, file, flows, lanes, noted, open, outline, refusal, task,
};

const TIMER: &str = "<timerEventDefinition/>";
const MESSAGE: &str = "<messageEventDefinition/>";
const ERROR: &str = "<errorEventDefinition/>";

fn event(tag: &str, id: &str, name: &str, attributes: &str, definition: &str) -> String {
    format!("<{tag} id='{id}' name='{name}' {attributes}>{definition}</{tag}>")
}

fn on(host: &str, id: &str, name: &str, definition: &str) -> String {
    event(
        "boundaryEvent",
        id,
        name,
        &format!("attachedToRef='{host}'"),
        definition,
    )
}

fn catch(id: &str, name: &str, definition: &str) -> String {
    event("intermediateCatchEvent", id, name, "", definition)
}

fn sub(id: &str, attributes: &str, sketch: &str, extra: &str) -> String {
    event("subProcess", id, id, attributes, &flows(sketch, extra))
}

/// `late: timer 3 days`, for each event of a frame or a first event.
fn awaited(import: &Import) -> Vec<String> {
    let events = import.model.items().flat_map(Item::events);
    let words = events.map(|it| {
        format!(
            "{}: {} {}",
            it.outcome,
            it.trigger.noun(),
            it.trigger.words()
        )
    });
    words.map(|it| it.trim().to_owned()).collect()
}

#[test]
fn interrupting_events_make_a_frame() {
    let extra = on("A", "t", "3 Tage", TIMER) + &on("A", "m", "Withdrawn", MESSAGE);
    let import = open(file("start > A > B > end; t > C > B; m > end2", &extra));
    assert_eq!(
        outline(&import.model),
        "frame{A}; xor{- | C | -}; repeat; xor{B | -}"
    );
    assert_eq!(
        awaited(&import),
        ["late: timer 3 days", "withdrawn: message"]
    );
    assert_has(&noted(&import, "frame"), &["“A”"]);
}

#[test]
fn the_way_of_an_event_may_lead_back() {
    let import = open(file(
        "start > A > end; t > Remind > A",
        &on("A", "t", "1 week", TIMER),
    ));
    assert_eq!(
        outline(&import.model),
        "loop{frame{A}; xor{- | Remind}; repeat}"
    );
}

#[test]
fn a_timer_without_a_time_opens_with_a_warning() {
    let import = open(file(
        "start > A > end; t > end",
        &on("A", "t", "Too late", TIMER),
    ));
    let codes: Vec<_> = check(&import.model).into_iter().map(|it| it.code).collect();
    assert_eq!(codes, ["no-time"]);
}

#[test]
fn a_bad_time_in_a_saved_model_gets_a_finding_that_names_it_and_a_fix() {
    let saved = |arbiter| {
        let model = unbraid_testkit::parse(&format!(
            "frame[{arbiter} d]{{ A[p1 onChain] }}; xor[{arbiter}]{{ done: - | late@P3D: - }}"
        ));
        unbraid_bpmn::write_global(&model)
    };
    for (time, code) in [
        ("P1M", "chain-time"),
        ("-P3D", "invalid-time"),
        ("soon", "invalid-time"),
    ] {
        let model = attempt(saved("chain").replace("P3D", time)).unwrap().model;
        let finding = check(&model)
            .into_iter()
            .find(|it| it.code == code)
            .unwrap();
        assert!(
            finding.elements == [Element::Node("F_late".into())] && !finding.fixes.is_empty(),
            "{finding:?}"
        );
    }
    let findings = check(&attempt(saved("p2")).unwrap().model);
    assert!(
        findings
            .iter()
            .any(|it| it.code == "chain-control" && !it.fixes.is_empty()),
        "{findings:?}"
    );
}

#[test]
fn a_timer_that_does_not_interrupt_is_a_reminder_where_it_fits() {
    let timer = event(
        "boundaryEvent",
        "t",
        "every 2 days",
        "attachedToRef='A' cancelActivity='false'",
        TIMER,
    );
    let sketch = "start > A > B > end; t > Nag > end2";
    let import = open(file(sketch, &timer));
    assert_eq!(outline(&import.model), "sub{A | Nag}; B");
    let reminder = &import.model.body[0].reminders()[0];
    assert_eq!(reminder.timer.as_ref().unwrap().text(), "R/P2D");

    let problem = refusal(file(
        sketch,
        &(timer + &lanes(&[("Shop", "A t B"), ("Bank", "Nag")])),
    ));
    assert_has(&problem.message, &["“every 2 days” on “A”", "no reminder"]);
}

#[test]
fn an_event_sub_process_is_a_reminder_or_the_way_of_a_frame() {
    let beside = |interrupts| {
        let start = event(
            "startEvent",
            "s",
            "5 days",
            &format!("isInterrupting='{interrupts}'"),
            TIMER,
        );
        sub("E", "triggeredByEvent='true'", "s > Nag > end3", &start)
    };
    let nested = |interrupts| sub("S", "", "start2 > A > end2", &beside(interrupts));
    for (sketch, extra, expected) in [
        ("start > S > B", nested(false), "sub{A | Nag}; B"),
        ("start > A > end", beside(false), "sub{A | Nag}"),
        (
            "start > S > B",
            nested(true),
            "sub{frame{A}; xor{- | sub{Nag}}}; B",
        ),
        (
            "start > A > end",
            beside(true),
            "frame{A}; xor{- | sub{Nag}}",
        ),
    ] {
        assert_eq!(outline(&open(file(sketch, &extra)).model), expected);
    }
}

#[test]
fn an_event_based_gateway_is_a_first_event() {
    let extra = "<eventBasedGateway id='g'/><receiveTask id='r' name='Reply'/>".to_owned()
        + &catch("t", "2 weeks", TIMER);
    let import = open(file("start > Ask > g > r > Use > end; g > t > Ask", &extra));
    assert_eq!(
        outline(&import.model),
        "loop{Ask; first; xor{- | -}; repeat}; Use"
    );
    assert_eq!(awaited(&import), ["reply: message", "late: timer 14 days"]);
}

#[test]
fn two_gateways_may_wait_for_one_event() {
    let gateways = "<eventBasedGateway id='g1'/><eventBasedGateway id='g2'/>".to_owned();
    let extra = gateways
        + &catch("m", "Reply", MESSAGE)
        + &catch("t1", "1 day", TIMER)
        + &catch("t2", "2 days", TIMER);
    let import = open(file(
        "start > g1 > m > Use > end; g1 > t1 > g2 > m; g2 > t2 > Drop",
        &extra,
    ));
    assert_eq!(
        awaited(&import)
            .iter()
            .filter(|it| *it == "reply: message")
            .count(),
        2
    );
    assert_eq!(
        import.model.leaves().filter(|it| it.name == "Use").count(),
        1
    );
}

#[test]
fn a_gateway_before_a_task_cannot_wait_and_says_so() {
    let extra = "<eventBasedGateway id='g'/>".to_owned() + &catch("t", "1 day", TIMER);
    let import = open(file("start > g > A; g > t", &extra));
    assert_eq!(outline(&import.model), "ask; xor{A | 1 day}");
    assert!(
        import
            .notes
            .iter()
            .any(|it| it.code == "race-as-choice" && it.changes_behaviour())
    );
}

#[test]
fn a_signal_or_a_condition_from_outside_is_a_wait() {
    let condition =
        "<conditionalEventDefinition><condition>${ready}</condition></conditionalEventDefinition>";
    let import = open(file(
        "start > s > c",
        &(catch("s", "Go", "<signalEventDefinition/>") + &catch("c", "Ready", condition)),
    ));
    assert_eq!(
        task(&import, "s").trigger,
        Some(Trigger::Signal(String::new()))
    );
    assert_eq!(
        task(&import, "c").trigger,
        Some(Trigger::Condition("${ready}".into()))
    );
}

#[test]
fn an_error_end_is_a_repeated_decision_and_no_frame() {
    let inner = sub(
        "S",
        "",
        "start2 > x -ok> A > end2; x -bad> e",
        &event("endEvent", "e", "Failed", "", ERROR),
    );
    let import = open(file(
        "start > S > B > end; b > C > end",
        &(inner.clone() + &on("S", "b", "", ERROR)),
    ));
    assert_eq!(
        outline(&import.model),
        "sub{ask; xor{A | Failed}}; repeat; xor{C | B}"
    );
    let repeat = import
        .model
        .leaves()
        .find_map(|it| it.decision.as_ref()?.repeats.clone());
    assert_eq!(repeat.unwrap().when, ["bad".into()]);

    let outer = sub("O", "", "start3 > S > D > end3", &inner) + &on("O", "b", "", ERROR);
    assert_eq!(
        outline(&open(file("start > O > B > end; b > C > end", &outer)).model),
        "sub{sub{ask; xor{A | Failed}}; repeat; xor{End with an error | D}}; repeat; xor{C | B}"
    );
}

#[test]
fn an_error_of_a_task_is_a_frame() {
    let import = open(file(
        "start > A > end; b > C > end",
        &on("A", "b", "", ERROR),
    ));
    assert_eq!(awaited(&import), ["failed: error"]);
}

#[test]
fn a_frame_stays_with_its_ways_when_blocks_around_it_move() {
    let deadline = on("A", "t", "1 day", TIMER);
    for sketch in [
        "start > x1 -a> x2 -c> J > K > end; x1 -b> J; x2 -d> A > B > K; t > C",
        "start > x1 -a> p > A > J > end; p > Mail; x1 -b> J; t > C",
    ] {
        assert_has(
            &outline(&open(file(sketch, &deadline)).model),
            &["frame{A}; xor{"],
        );
    }
}

#[test]
fn an_error_end_in_a_frame_counts_only_if_the_frame_is_done() {
    let inner = sub(
        "S",
        "",
        "start2 > x -ok> A > end2; x -bad> e",
        &event("endEvent", "e", "Failed", "", ERROR),
    );
    let extra = inner + &on("S", "b", "", ERROR) + &on("S", "t", "1 day", TIMER);
    let import = open(file("start > S > B > end; b > C; t > D > B", &extra));
    assert_eq!(
        outline(&import.model),
        "reset; frame{ask; xor{A | Failed}}; xor{D | repeat; xor{C | -}}; repeat; xor{- | B}"
    );
}

#[test]
fn an_error_end_in_a_sub_process_that_its_deadline_begins_again() {
    let bad = event("endEvent", "bad", "bad", "", ERROR);
    let extra = [
        sub("S", "", "start2 > A > x -yes> end2; x -no> bad", &bad),
        on("S", "failed", "", ERROR),
        on("S", "late", "1 day", TIMER),
    ];
    let sketch = "start > S > B > end; failed > C > end; late > Remind > S";
    let import = open(file(sketch, &extra.concat()));
    assert_has(
        &outline(&import.model),
        &["loop{reset; ", "repeat; xor{C | B}"],
    );
}
