//! What is written reads back as the same model.

use unbraid_bpmn::{ReadOptions, read, write_global, write_global_compact};
use unbraid_model::Global;
use unbraid_testkit::{Profile, generate, parse, table_trial};

use crate::events::EVERY_TRIGGER;
use crate::support::{AWKWARD, FOR_CAMUNDA_7, FOR_CAMUNDA_8, opened, task_mut};

#[track_caller]
fn assert_round_trip(model: &Global) {
    for xml in [write_global(model), write_global_compact(model)] {
        let import = read(xml.as_bytes(), &ReadOptions::default()).expect("it is readable");
        assert_eq!(&import.model, model, "{xml}");
        assert!(import.notes.is_empty(), "{:?}", import.notes);
    }
}

#[test]
fn generated_models() {
    (0..200).for_each(|seed| assert_round_trip(&generate(seed, &Profile::default())));
}

#[test]
fn generated_models_with_events() {
    (0..100).for_each(|seed| assert_round_trip(&generate(seed, &Profile::default().timed())));
}

#[test]
fn every_kind_of_trigger() {
    assert_round_trip(&parse(EVERY_TRIGGER));
}

#[test]
fn models_with_tables() {
    (0..20).for_each(|seed| assert_round_trip(&table_trial(seed, false).model));
}

#[test]
fn models_with_foreign_content_and_awkward_names() {
    for xml in [AWKWARD, FOR_CAMUNDA_7, FOR_CAMUNDA_8] {
        assert_round_trip(&opened(xml));
    }
}

#[test]
fn unfinished_models() {
    for text in [
        "-",
        "A[p1]; sub[p1]{ - }",
        "A[p1 r:d]; par[p1]{ - | - }",
        "A[chain w:d/onChain]; R[p1 c]",
    ] {
        assert_round_trip(&parse(text));
    }
}

#[test]
fn markup_in_a_name_stays_text() {
    let mut model = parse("A[p1]");
    task_mut(&mut model, "A").name = "\"/><task id='x'/>&amp;\n<!-- ]]>".into();
    assert_round_trip(&model);
}

const PAYING: &str = "(currency tokenCent): I[p1 onChain w:n in:<D&>=n]; J[p2 onChain in:E]; \
    O[chain onChain out:D>p2]; Q[p1 onChain out:E>p1?]";

#[test]
fn models_with_payments() {
    assert_round_trip(&parse(PAYING));
}

#[test]
fn a_payment_that_cannot_be_kept_is_never_dropped_in_silence() {
    let xml = write_global(&parse(PAYING));
    let changed = |from, to| {
        assert!(xml.contains(from));
        read(xml.replace(from, to).as_bytes(), &ReadOptions::default())
    };
    for (from, to, expected) in [
        (r#"ub:payTo="p2""#, "", "unclear"),
        (r#"ub:payIn="E""#, r#"ub:payIn=" ""#, "unclear"),
        (
            r#"ub:payIn="E""#,
            r#"ub:payIn="E" ub:payOut="E""#,
            "unclear",
        ),
        (r#"ub:ifHeld="true""#, r#"ub:ifHeld="yes""#, "unclear"),
        ("tokenCent", "euro", "unknown ub:currency"),
    ] {
        let refusal = changed(from, to).unwrap_err().to_string();
        assert!(refusal.contains(expected), "{refusal}");
    }
    let misplaced = changed("<bpmn:startEvent ", r#"<bpmn:startEvent ub:payIn="F" "#);
    assert!(misplaced.unwrap().notes[0].message.contains("payIn"));
}
