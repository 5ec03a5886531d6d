//! What is reported before anything is deployed.

use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::{Edit, apply};
use unbraid_solidity::{Contract, Error, Options, generate};
use unbraid_testkit::parse;

use crate::{contract, contract_of, parts};

fn codes(contract: &Contract) -> Vec<&str> {
    contract.findings.iter().map(|it| &*it.code).collect()
}

/// A loop that ends with a table over `d`, whose one row gives `hit`.
fn looping(body: &str, hit: &str, default: &str) -> Contract {
    let text =
        format!("W[p1 onChain w:d/onChain]; loop[chain]{{ {body}; R[chain onChain again] }}");
    let table = Some(DecisionTable {
        inputs: vec!["d".into()],
        rows: vec![Row {
            tests: vec!["\"go\"".into()],
            outcome: hit.into(),
        }],
        default: default.into(),
    });
    let task = "R".into();
    contract_of(
        apply(&parse(&text), &Edit::SetTable { task, table })
            .unwrap()
            .model,
    )
}

#[test]
fn a_loop_in_which_nothing_can_change_is_an_error() {
    let stuck = looping("A[chain onChain]", "true", "false");
    assert_eq!(codes(&stuck), ["endless-loop"]);
    assert!(stuck.findings[0].is_error());
    assert_eq!(
        codes(&looping("A[chain onChain w:d]", "true", "true")),
        ["endless-loop"]
    );
}

#[test]
fn a_loop_that_only_hooks_can_end_is_a_warning() {
    let counted = looping("A[chain onChain w:d]", "true", "false");
    assert_eq!(codes(&counted), ["unattended-loop"]);
    assert!(!counted.findings[0].is_error());
    let skippable =
        "loop[chain]{ Q[chain onChain c]; xor[chain]{ A[p1] | - }; R[chain onChain again] }";
    assert_eq!(codes(&contract(skippable)), ["unattended-loop"]);
}

#[test]
fn a_loop_that_needs_a_participant_to_repeat_is_fine() {
    let rework = |when: &str| {
        contract(&format!(
            "loop[chain]{{ Q[chain onChain c]; xor[chain]{{ A[p1] | - }}; \
             R[chain onChain again repeats:c={when}] }}"
        ))
    };
    assert_eq!(rework("true").findings, []);
    assert_eq!(codes(&rework("false")), ["unattended-loop"]);
    assert_eq!(looping("A[p1]", "true", "false").findings, []);
    assert_eq!(
        looping("par[chain]{ A[p1] | B[chain onChain] }", "true", "false").findings,
        []
    );
    assert_eq!(looping("A[chain onChain]", "false", "false").findings, []);
}

#[test]
fn a_wait_ends_the_transaction_but_not_the_loop() {
    let waiting = |time: &str, work: &str| {
        let body = format!("V[chain onChain @{time}]; A[chain onChain {work}]");
        looping(&body, "true", "false")
    };
    assert_eq!(waiting("P1D", "w:d").findings, []);
    for due_at_once in ["PT0S", "2030-01-31T12:00:00Z"] {
        assert_eq!(codes(&waiting(due_at_once, "w:d")), ["unattended-loop"]);
    }
    let stuck = waiting("P1D", "");
    assert_eq!(codes(&stuck), ["endless-loop"]);
    assert!(stuck.findings[0].message.contains("wait and repeat"));
}

#[test]
fn a_deadline_ends_a_loop_that_waits_and_no_loop_that_spins() {
    let framed = |step: &str| {
        let text = format!(
            "frame[chain f]{{ loop[chain]{{ {step}; R[chain onChain again] }} }}; \
             xor[chain]{{ done: - | late: - }}"
        );
        let table = Some(DecisionTable {
            inputs: vec!["d".into()],
            rows: Vec::new(),
            default: "true".into(),
        });
        let (model, task) = (
            parse(&format!("W[p1 onChain w:d/onChain]; {text}")),
            "R".into(),
        );
        contract_of(
            apply(&model, &Edit::SetTable { task, table })
                .unwrap()
                .model,
        )
    };
    assert_eq!(framed("V[chain onChain timer]").findings, []);
    assert_eq!(codes(&framed("A[chain onChain]")), ["endless-loop"]);
}

#[test]
fn a_loop_is_judged_by_the_endings_of_its_frame_that_repeat_it() {
    let retry = |work: &str, time: &str, when: &str| {
        contract(&format!(
            "loop[chain]{{ frame[chain f]{{ {work} }}; xor[chain]{{ done: - | late@{time}: - }}; \
             R[chain onChain again repeats:f={when}] }}"
        ))
    };
    assert_eq!(retry("A[p1 onChain]", "P1D", "late").findings, []);
    assert_eq!(retry("A[p1 onChain]", "PT0S", "done").findings, []);
    let past = retry("A[p1 onChain]", "2001-01-01T00:00:00Z", "late");
    assert_eq!(codes(&past), ["unattended-loop"]);
    let spinning = retry("A[chain onChain]", "P1D", "done");
    assert_eq!(codes(&spinning), ["endless-loop"]);
}

#[test]
fn a_timer_of_the_chain_needs_a_time() {
    let (node, text) = ("W".into(), String::new());
    let timeless = apply(
        &parse("W[chain onChain timer]"),
        &Edit::SetTime { node, text },
    );
    let parts = parts(timeless.unwrap().model);
    let refusal = Error::NoTime("W".into());
    assert_eq!(generate(&parts, &Options::default()), Err(refusal));
}

#[test]
fn size_is_held_against_the_limit_of_the_chain() {
    let parts = parts(parse("A[p1 tracked]"));
    let within = |max_size| {
        let mut options = Options::default();
        options.max_size = max_size;
        generate(&parts, &options).unwrap()
    };
    let size = within(usize::MAX).estimated_size;
    assert_eq!(within(2 * size).findings, []);
    assert_eq!(codes(&within(size)), ["contract-nearly-full"]);
    assert_eq!(codes(&within(size - 1)), ["contract-too-large"]);
}

#[test]
fn more_outcomes_than_an_enum_holds_are_refused() {
    let branches = vec!["-"; 257].join(" | ");
    let parts = parts(parse(&format!(
        "R[p1 onChain c]; xor[chain]{{ {branches} }}"
    )));
    let refusal = Error::TooMany("outcomes of “c”".into());
    assert_eq!(generate(&parts, &Options::default()), Err(refusal));
}
