//! What the rules make is verified, by the proof alone.

use unbraid_testkit::{Profile, generate, sized, sized_with_frames};
use unbraid_verify::{Options, Verdict, verify};

use crate::support::{Subject, model_count};

#[test]
fn two_thousand_generated_models_verify() {
    for seed in 0..2000 {
        Subject::of(generate(seed, &Profile::default())).assert_proved();
    }
}

#[test]
fn generated_timed_models_verify() {
    for seed in 0..model_count(500) as u64 {
        Subject::of(generate(seed, &Profile::default().timed())).assert_proved();
    }
}

#[test]
fn thirty_frames_add_a_few_states_each() {
    assert!(Subject::of(sized_with_frames(1, 1000, 30)).assert_proved() < 1400);
}

#[test]
fn a_model_of_a_thousand_tasks_verifies() {
    assert!(Subject::of(sized(1, 1000)).assert_proved() < 1100);
}

/// One state before each task, and the final one, however many runs there are.
#[track_caller]
fn assert_linear(text: &str) {
    let subject = Subject::parse(text);
    let states = subject.assert_proved();
    let tasks = subject.global.leaves().count();
    assert!(states <= tasks + 2, "{states} states for {tasks} tasks");
}

fn joined(count: usize, separator: &str, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect::<Vec<_>>().join(separator)
}

#[test]
fn twenty_parallel_branches_do_not_multiply() {
    let branch = |n| {
        format!(
            "R{n}[chain onChain c{n}]; xor[chain]{{ A{n}[p{} tracked r:d] | B{n}[p{}] }}",
            n % 5,
            n % 3
        )
    };
    assert_linear(&format!(
        "T[p1 tracked w:d/digest]; par[chain]{{ {} }}",
        joined(20, " | ", branch)
    ));
}

#[test]
fn fifty_decisions_do_not_multiply_even_with_data_and_an_actor_each() {
    let decision =
        |n| format!("W{n}[p1 w:d{n}]; R{n}[p1 c{n}]; xor[p1]{{ A{n}[only{n}] | B{n}[p2 w:d{n}] }}");
    let reads = joined(50, " ", |n| format!("r:d{n}"));
    assert_linear(&format!("{}; Z[p3 {reads}]", joined(50, "; ", decision)));
}

#[test]
fn the_chain_may_go_round_a_loop_by_itself_any_number_of_times() {
    assert_linear(
        "loop[chain]{ R1[chain onChain c]; xor[chain]{ T[p1] | - }; R2[chain onChain again] }",
    );
}

#[test]
fn parallel_branches_may_fill_one_copy_with_one_value() {
    assert_linear(
        "A[p1 tracked w:d/onChain w:e/digest]; par[chain]{ B[p2 r:d] | C[p2 tracked r:d r:e] | D[p2 tracked r:e] }",
    );
}

#[test]
fn a_budget_that_is_too_small_gives_no_verdict() {
    let subject = Subject::of(sized(1, 100));
    let mut options = Options::default();
    options.budget = 20_000;
    let verdict = verify(&subject.global, &subject.models, &options);
    assert!(
        matches!(&verdict, Verdict::NoVerdict(why) if why.code == "budget"),
        "{verdict:?}"
    );
}
