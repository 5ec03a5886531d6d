//! What a plan holds, and its file.

#![allow(clippy::unwrap_used)]

use serde_json::{Value, json};
use unbraid_model::{CheckedModel, DataType, Derived, Global};
use unbraid_plan::{Action, Plan, ReadError, Shape, plans};
use unbraid_testkit::{Profile, generate, parse};

/// Frozen. It has every kind of action. Add a sample for a new version; never change one.
const VERSION_1: &str = include_str!("plan-1.json");

fn derived(model: Global) -> Derived {
    unbraid_rules::transform(&CheckedModel::new(model).unwrap()).derived
}

#[test]
fn version_1_is_read_whole() {
    let plan = Plan::from_json(VERSION_1.as_bytes()).unwrap();
    let json = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(json(&plan.to_json()), json(VERSION_1));
}

#[test]
fn every_plan_survives_its_file() {
    let usual = (0..40).map(|seed| (seed, Profile::default()));
    for (seed, profile) in usual.chain((0..120).map(|seed| (seed, Profile::default().timed()))) {
        let plans = plans(&derived(generate(seed, &profile))).unwrap();
        for plan in &plans {
            assert_eq!(plan.fingerprint(), plans[0].fingerprint());
            let read = Plan::from_json(plan.to_json().as_bytes());
            assert_eq!(read.as_ref(), Ok(plan), "seed {seed}");
        }
    }
}

#[test]
fn a_plan_says_nothing_of_what_two_others_tell_each_other() {
    let derived = derived(parse("A[p1]; B[p2 w:secret]; C[p3 r:secret]"));
    let plan = |actor: &str| Plan::new(&derived, &actor.into()).unwrap();
    assert!(!plan("p1").to_json().contains("secret"));
    assert!(plan("p1").calls(&"p2".into()) && !plan("p1").calls(&"p3".into()));

    let receiver = plan("p3");
    let heard: Vec<_> = receiver.own_steps().filter_map(|it| it.heard()).collect();
    assert_eq!(heard.len(), 1);
    assert_eq!(heard[0].variable, "secret");
    assert_eq!(heard[0].shape, Shape::Data(DataType::String));
    for step in plan("p2").own_steps() {
        let is_send = matches!(step.action, Action::Send { .. });
        assert_eq!(receiver.step(step.id.as_str()).is_some(), is_send);
    }
}

#[test]
fn an_engines_own_variable_travels_as_it_is() {
    let mut model = parse("A[p1 w:d]; B[p2 r:d]");
    model.data[0].implicit = true;
    let plan = Plan::new(&derived(model), &"p2".into()).unwrap();
    let heard = plan.own_steps().find_map(|step| step.heard()).unwrap();
    assert_eq!(heard.shape, Shape::Any);
}

#[test]
fn a_file_saved_on_windows_is_read() {
    let clean = Plan::from_json(VERSION_1.as_bytes());
    let text = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    assert_eq!(Plan::from_json(text.as_bytes()), clean);
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Plan::from_json(&wide), clean);
}

#[test]
fn a_later_version_is_refused() {
    let later = Plan::from_json(br#"{"version": 3, "new": true}"#);
    assert_eq!(later, Err(ReadError::Version(3)));
}

#[test]
fn damage_is_named() {
    for text in ["", "<definitions/>", &VERSION_1[..200]] {
        let refusal = Plan::from_json(text.as_bytes());
        assert!(matches!(refusal, Err(ReadError::Malformed(_))), "{text}");
    }
    let sample: Value = serde_json::from_str(VERSION_1).unwrap();
    for (pointer, value, expected) in [
        ("/actor", json!("p9"), "p9 is not among its parties"),
        ("/trigger", json!("gone"), "lacks the step gone"),
        ("/deployment/0", json!("../key"), "not the name of a file"),
        ("/interface", json!(null), "does not fit its contract"),
        ("/interface/version", json!(2), "contract has version 2"),
        ("/steps/1", sample["steps"][0].clone(), "two steps have"),
        ("/steps/0/action", json!({ "dance": [] }), "unknown variant"),
    ] {
        let mut altered = sample.clone();
        *altered.pointer_mut(pointer).unwrap() = value;
        let refusal = Plan::from_json(altered.to_string().as_bytes()).unwrap_err();
        assert!(refusal.to_string().contains(expected), "{refusal}");
    }
}

#[test]
fn a_plan_with_deposits_has_the_second_version_of_the_interface() {
    let frozen = include_str!("plan-1-deposits.json");
    let plan = Plan::from_json(frozen.as_bytes()).unwrap();
    let json = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(json(&plan.to_json()), json(frozen));
    assert!(plan.interface.unwrap().pays_in_token());

    let mut older = json(frozen);
    older["interface"]["version"] = json!(1);
    assert!(Plan::from_json(older.to_string().as_bytes()).is_err());
}

const FRAME_IN_LOOP: &str = "loop[p1]{ frame[p1 f]{ A[p1 w:d]; B[p2 r:d] };
    xor[p1]{ done: - | late: C[p1] }; R[p1 again] }";

#[test]
fn the_step_after_a_frame_counts_its_runs() {
    let derived = derived(parse(FRAME_IN_LOOP));
    for (actor, is_arbiter) in [("p1", true), ("p2", false)] {
        let plan = Plan::new(&derived, &actor.into()).unwrap();
        let [frame] = plan.frames() else {
            panic!("{actor} has {:?}", plan.frames())
        };
        assert_eq!(frame.cancel.is_none(), is_arbiter);
        assert_eq!(frame.events == ["F_late".into()], is_arbiter);
        let closer = plan.step(frame.closed_by.as_str()).unwrap();
        assert_eq!(matches!(closer.action, Action::Send { .. }), is_arbiter);
        assert!(closer.in_loop && closer.frames.is_empty());

        let inside: Vec<_> = (plan.own_steps().filter(|it| !it.frames.is_empty())).collect();
        assert!(!inside.is_empty());
        for step in inside {
            assert!(!step.in_loop && plan.closers(step).eq([closer]));
        }
    }
}

#[test]
fn only_a_frame_that_concerns_others_needs_version_2() {
    let version = |model: &str| {
        let plan = Plan::new(&derived(parse(model)), &"p1".into()).unwrap();
        serde_json::from_str::<Value>(&plan.to_json()).unwrap()["version"].clone()
    };
    assert_eq!(version(FRAME_IN_LOOP), 2);
    for model in [
        "A[p1]; W[p1 timer]; B[p2]",
        "E[p1 first c]; xor[p1]{ paid@message: A[p2] | late: - }",
        "frame[p1 f]{ A[p1] }; xor[p1]{ done: - | late: - }; B[p2]",
    ] {
        assert_eq!(version(model), 1, "{model}");
    }
}

#[test]
fn version_2_is_read_whole_and_its_frames_must_fit() {
    let frozen = include_str!("plan-2.json");
    let sample: Value = serde_json::from_str(frozen).unwrap();
    let plan = Plan::from_json(frozen.as_bytes()).unwrap();
    assert_eq!(
        serde_json::from_str::<Value>(&plan.to_json()).unwrap(),
        sample
    );

    for (pointer, value, expected) in [
        ("/version", json!(1), "not a plan of version 1"),
        (
            "/frames/0/closedBy",
            json!("gone"),
            "gone does not fit its frames",
        ),
        (
            "/frames/1/closedBy",
            json!("C_sign"),
            "does not fit its frames",
        ),
        ("/steps/0/frames", json!([]), "does not fit its contract"),
        ("/steps/2/frames", json!(["g"]), "does not fit its frames"),
        ("/steps/3/frames", json!(["f"]), "does not fit its frames"),
    ] {
        let mut altered = sample.clone();
        *altered.pointer_mut(pointer).unwrap() = value;
        let refusal = Plan::from_json(altered.to_string().as_bytes()).unwrap_err();
        assert!(refusal.to_string().contains(expected), "{refusal}");
    }
}
