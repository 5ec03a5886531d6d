//! Times as people type them, and what the checks say of a wait.

use unbraid_model::{ChainTime, Edit, Global, TaskKind, TimeFlaw, Timer, apply, apply_all, check};
use unbraid_testkit::parse;

fn read(text: &str) -> Option<String> {
    Timer::read(text).map(|it| it.text().to_owned())
}

#[test]
fn times_are_read_as_people_say_them() {
    for (text, iso) in [
        ("14 days", "P14D"),
        ("Wait for two weeks", "P14D"),
        ("2h30min", "PT2H30M"),
        ("1 year, 2 months and an hour", "P1Y2MT1H"),
        ("3 Tage warten", "P3D"),
        ("après un an", "P1Y"),
        ("0 seconds", "PT0S"),
        ("Every 2 days", "R/P2D"),
        ("every week, 3 times", "R3/P7D"),
        ("jeden Tag", "R/P1D"),
        ("0 0 9 ? * MON", "0 0 9 ? * MON"),
        ("p1w2dt3m", "P9DT3M"),
        ("2028-02-29 12:00 UTC", "2028-02-29T12:00:00Z"),
        ("2030-01-31T12:00:00.5-05:00", "2030-01-31T12:00:00.5-05:00"),
        ("2030-01-31", "2030-01-31T00:00:00"),
    ] {
        assert_eq!(read(text).as_deref(), Some(iso), "{text}");
        assert_eq!(
            read(&Timer::read(text).unwrap().words()).as_deref(),
            Some(iso)
        );
    }
}

#[test]
fn what_may_mean_something_else_is_not_read() {
    for text in [
        "",
        "days",
        "14",
        "every other day",
        "every 0 days",
        "3 days before",
        "5 working days",
        "1.5 hours",
        "2-3 days",
        "-1 day",
        "P",
        "PT",
        "P1H",
        "P1D2Y",
        "P99999999999D",
        "999999999 weeks",
        "2030-02-30",
        "2030-01-31 24:00",
        "2030-01-31 12:00+99:00",
        "二〇三〇年一月",
    ] {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn an_expression_is_left_to_the_engine() {
    for text in ["${due}", "P${days}D", "=duration(term)"] {
        assert_eq!(Timer::typed(text).unwrap().flaw(), None);
    }
    assert_eq!(
        Timer::typed("soon").unwrap().flaw(),
        Some(TimeFlaw::Unreadable)
    );
}

#[test]
fn only_a_sign_makes_a_time_negative() {
    let flaw = |text| Timer::typed(text).unwrap().flaw();
    for text in ["-3 days", "-P3D", "PT-5M"] {
        assert_eq!(flaw(text), Some(TimeFlaw::Negative), "{text}");
    }
    for text in ["3-5 days", "14-day", "-3-5 days"] {
        assert_eq!(flaw(text), Some(TimeFlaw::Unreadable), "{text}");
    }
}

fn waiting(notation: &str, time: &str) -> Global {
    let (task, kind, text) = ("W".into(), TaskKind::Wait, time.to_owned());
    let edits = [
        Edit::SetKind { task, kind },
        Edit::SetTime {
            node: "W".into(),
            text,
        },
    ];
    apply_all(&parse(notation), &edits).unwrap().model
}

#[test]
fn each_flaw_of_a_wait_has_a_fix_that_leaves_no_error() {
    for (notation, time, code) in [
        ("W[p1]", "", "no-time"),
        ("A[p1]; W[chain onChain]", "", "no-time"),
        ("W[p1]", "soon", "invalid-time"),
        ("W[p1]", "-3 days", "invalid-time"),
        ("W[p1]", "2030-01-31 12:00", "local-time"),
        ("W[p1 tracked]", "1 day", "wait-on-chain"),
        ("W[p1]", "every day", "invalid-time"),
        ("A[p1]; W[chain onChain]", "1 month", "chain-time"),
        ("A[p1]; W[chain onChain]", "${term}", "chain-time"),
        ("A[p1]; W[chain onChain]", "2030-01-31 12:00", "chain-time"),
        ("A[p1]; W[chain onChain]", "1969-12-31 12:00Z", "chain-time"),
        ("A[p1]; W[chain onChain]", "2030-01-31 12:00Z", "chain-date"),
        ("W[p1 w:d]", "1 day", "wait-data"),
    ] {
        let model = waiting(notation, time);
        let findings = check(&model);
        let finding = findings.iter().find(|it| it.code == code).unwrap();
        assert!(finding.message.contains("“W”"), "{finding}");
        let after = check(&apply_all(&model, &finding.fixes[0].edits).unwrap().model);
        assert!(
            after.iter().all(|it| !it.is_error() && it.code != code),
            "{after:?}"
        );
    }
    assert_eq!(check(&waiting("W[p1]", "14 days")), []);
}

#[test]
fn a_task_that_becomes_a_wait_takes_the_time_in_its_name_and_no_other_task_has_one() {
    let timer = |model: &Global| model.leaves().next().unwrap().timer().cloned();
    let turned = |model: &Global, kind| {
        apply(
            model,
            &Edit::SetKind {
                task: "W".into(),
                kind,
            },
        )
        .unwrap()
        .model
    };
    let rename = Edit::Rename {
        element: (&unbraid_model::NodeId::from("W")).into(),
        name: "Wait 3 days".into(),
    };
    let wait = turned(
        &apply(&parse("W[p1]"), &rename).unwrap().model,
        TaskKind::Wait,
    );
    assert_eq!(timer(&wait), Some(Timer::Duration("P3D".into())));
    assert_eq!(timer(&turned(&wait, TaskKind::User)), None);
}

#[test]
fn the_chain_counts_seconds() {
    for (text, time) in [
        ("14 days", Some(ChainTime::After(1_209_600))),
        ("P1DT2H3M4S", Some(ChainTime::After(93_784))),
        ("1970-01-01T00:00:00Z", Some(ChainTime::At(0))),
        (
            "2028-02-29T12:00:00.9+01:30",
            Some(ChainTime::At(1_835_433_000)),
        ),
        (
            "2100-03-01T00:00:00-05:00",
            Some(ChainTime::At(4_107_560_400)),
        ),
        ("1 month", None),
        ("every day", None),
    ] {
        assert_eq!(Timer::read(text).unwrap().on_chain(), time, "{text}");
    }
}
