//! Timer events.

use unbraid_bpmn::Import;
use unbraid_model::{TaskKind, Timer};

use crate::support::{assert_has, file, lanes, noted, open, original, outline, task};

fn timer(name: &str, time: &str) -> String {
    format!(
        "<intermediateCatchEvent id='W' name='{name}'><timerEventDefinition>{time}\
         </timerEventDefinition></intermediateCatchEvent>"
    )
}

fn time(import: &Import, id: &str) -> Option<String> {
    assert_eq!(task(import, id).kind, TaskKind::Wait);
    task(import, id).timer().map(Timer::words)
}

#[test]
fn a_timer_is_a_wait() {
    let import = open(original("timer-dropped"));
    assert_eq!(time(&import, "t").unwrap(), "14 days");
    assert!(!import.notes.iter().any(|it| it.changes_behaviour()));
}

#[test]
fn a_loose_time_or_a_plain_label_counts_and_is_reported() {
    for (name, definition) in [
        ("3 days", ""),
        ("Pause", "<timeDate>3 days</timeDate>"),
        ("Pause", "<timeCycle>R5/P3D</timeCycle>"),
    ] {
        let import = open(file("start > W", &timer(name, definition)));
        assert_eq!(time(&import, "W").unwrap(), "3 days");
        assert_has(&noted(&import, "time"), &["wait for 3 days"]);
    }
}

#[test]
fn a_time_that_is_not_plain_is_left_open() {
    assert_eq!(
        time(&open(file("start > W", &timer("3 days before", ""))), "W"),
        None
    );
    let import = open(file(
        "start > W",
        &timer("3 days", "<timeCycle>0 0 9 ? * MON</timeCycle>"),
    ));
    assert_eq!(time(&import, "W"), None);
    assert_has(&noted(&import, "event-definition"), &["MON", "a person"]);
}

#[test]
fn a_time_from_another_party_reaches_whoever_waits() {
    let elements = [
        lanes(&[("Shop", "start A"), ("Bank", "W")]),
        "<serviceTask id='A' name='A' camunda:expression='${now()}' camunda:resultVariable='due'/>"
            .into(),
        timer("Due", "<timeDate>${due}</timeDate>"),
    ];
    let import = open(file("start > A > W", &elements.concat()));
    assert_eq!(outline(&import.model), "A; Prepare the wait; Due");
    assert_eq!(task(&import, "W_before").reads, task(&import, "A").writes);
    assert_eq!(task(&import, "A").writes.len(), 1);
}
