//! Waits, first events, frames and reminders.

use unbraid_model::{GeneratedKind, Item, Leaf, Step};
use unbraid_testkit::{Profile, generate, parse, print};

use crate::{assert_parts, checked, transformed};

#[test]
fn a_wait_is_a_task_of_its_actor() {
    assert_parts(
        "(start p1, end p2): T1[p1]; W1[p2 timer]; T2[p1 tracked]; W2[chain timer onChain]; T3[p2 onChain]",
        &[
            "chain: start:T2; end:T2; W2; T3",
            "p1: T1; send to p2; receive from p2; sign start:T2; T2; sign end:T2",
            "p2: receive from p1; W1; send to p1; wait for W2; sign T3",
        ],
    );
}

#[test]
fn a_first_event_is_the_rule_task_of_its_block() {
    assert_parts(
        "(start p1, end p1): T1[p1]; E[p1 first c]; xor[p1]{ paid: T2[p2] | late: T3[p3] }",
        &[
            "p1: T1; E; xor{ send to p2; receive from p2 | send to p3; receive from p3 }",
            "p2: receive from p1; T2; send to p1",
            "p3: receive from p1; T3; send to p1",
        ],
    );
}

#[test]
fn who_receives_data_in_a_frame_is_a_member() {
    assert_parts(
        "(start p1, end p1): frame[p1 f]{ T1[p1 w:d] }; xor[p1]{ done: T2[p2 r:d] | late: T3[p1] }",
        &[
            "p1: send to p2; arbiter(f){ T1; send(d) to p2 }; send(f) to p2; xor{ send to p2; receive from p2 | T3 }",
            "p2: receive from p1; member(f){ receive(d) from p1 }; receive(f) from p1; xor{ receive from p1; T2; send to p1 | - }",
        ],
    );
}

#[test]
fn the_arbiter_tells_every_member_how_the_frame_ended() {
    assert_parts(
        "(start p1, end p1): T1[p1]; frame[p1 f]{ T2[p2]; T3[p3] }; xor[p1]{ done: T4[p1] | late: T5[p1] }",
        &[
            "p1: T1; send to p2; send to p3; arbiter(f){ receive from p3 }; send(f) to p2; send(f) to p3; xor{ T4 | T5 }",
            "p2: receive from p1; member(f){ T2; send to p3 }; receive(f) from p1",
            "p3: receive from p1; member(f){ receive from p2; T3; send to p1 }; receive(f) from p1",
        ],
    );
}

#[test]
fn a_participants_decision_reaches_the_chain_by_an_oracle() {
    assert_parts(
        "(start p1, end chain): T1[p1 tracked]; frame[p1 f]{ T2[p2] }; xor[chain]{ done: T3[p1 tracked] | late: - }",
        &[
            "chain: start:T1; end:T1; oracle(f):p1; xor{ start:T3; end:T3 | - }",
            "p1: sign start:T1; T1; sign end:T1; arbiter(f){ receive from p2 }; sign oracle(f):p1; xor{ wait for F_ways=done; sign start:T3; T3; sign end:T3 | - }",
            "p2: wait for end:T1; member(f){ T2; send to p1 }; wait(f) for oracle(f):p1",
        ],
    );
}

#[test]
fn members_read_the_chains_decision_there() {
    assert_parts(
        "(start p1, end chain): T1[p1 onChain]; frame[chain f]{ T2[p2 tracked] }; xor[chain]{ done: T3[chain onChain] | late: T4[chain onChain] }",
        &[
            "chain: T1; arbiter(f){ start:T2; end:T2 }; xor{ T3 | T4 }",
            "p1: sign T1",
            "p2: wait for T1; member(f){ sign start:T2; T2; sign end:T2 }; wait(f) for F",
        ],
    );
}

#[test]
fn a_frame_in_a_loop_is_decided_in_each_round() {
    assert_parts(
        "(start chain, end chain): loop[chain]{ frame[chain f]{ T1[p2]; T2[p3 onChain] }; xor[chain]{ done: - | late: T3[p1] }; R[p1 tracked again] }",
        &[
            "chain: loop{ arbiter(f){ T2 }; xor{ - | oracle:p1 }; start:R; end:R }",
            "p1: wait for start; loop{ wait(f) for F; xor{ - | wait for F_ways=late; T3; sign oracle:p1 }; wait for F_ways_join; sign start:R; R; sign end:R }",
            "p2: wait for start; loop{ wait for L_start; member(f){ T1; send to p3 }; wait(f) for F; wait(again) for end:R }",
            "p3: wait for start; loop{ member(f){ receive from p2; sign T2 }; wait(f) for F; wait(again) for end:R }",
        ],
    );
}

#[test]
fn each_of_two_nested_frames_has_its_own_arbiter() {
    assert_parts(
        "(start p1, end chain): T1[p1 tracked]; frame[chain f]{ frame[p2 g]{ T2[p3] }; xor[p2]{ done: - | late: T3[p2] }; T4[p2 tracked] }; xor[chain]{ done: - | late: T5[p1 tracked] }",
        &[
            "chain: start:T1; end:T1; arbiter(f){ start:T4; end:T4 }; xor{ - | start:T5; end:T5 }",
            "p1: sign start:T1; T1; sign end:T1; wait(f) for F; xor{ - | wait for F_ways=late; sign start:T5; T5; sign end:T5 }",
            "p2: wait for end:T1; member(f){ send to p3; arbiter(g){ receive from p3 }; send(g) to p3; xor{ - | T3 }; sign start:T4; T4; sign end:T4 }; wait(f) for F",
            "p3: wait for end:T1; member(f){ receive from p2; member(g){ T2; send to p2 }; receive(g) from p2 }; wait(f) for F",
        ],
    );
}

#[test]
fn a_reminder_stays_with_its_actor_who_gets_its_data_beforehand() {
    assert_parts(
        "A[p2 w:d]; sub[p1]{ B[p2] | remind@R/P3D: C[p1 r:d] }",
        &[
            "p1: receive(d) from p2; receive from p2; sub{ receive from p2 | remind@R/P3D: C }",
            "p2: A; send(d) to p1; send to p1; sub{ B; send to p1 }",
        ],
    );
}

#[test]
fn each_cancel_event_names_the_step_that_brings_its_decision() {
    let mut cancels = 0;
    for seed in 0..300 {
        let model = checked(generate(seed, &Profile::default().timed()));
        assert_eq!(print(&parse(&print(&model))), print(&model));
        for local in unbraid_rules::transform(&model).derived.parts.locals {
            for item in local.process.items() {
                let Item::Sub(sub) = item else { continue };
                let Some(frame) = &sub.frame else { continue };
                assert_eq!(frame.cancel().is_none(), sub.actor == local.actor, "{seed}");
                let Some(cancel) = frame.cancel() else {
                    continue;
                };
                let step = local
                    .process
                    .leaves()
                    .find(|it| *it.view().id() == cancel.step);
                let Some(Step::Generated(step)) = step else {
                    panic!("{seed}: no step {}", cancel.step)
                };
                assert_eq!(step.decision.as_ref(), Some(&frame.decision), "{seed}");
                assert!(matches!(
                    step.kind,
                    GeneratedKind::Receive { .. } | GeneratedKind::ReverseOracle { .. }
                ));
                cancels += 1;
            }
        }
    }
    assert!(cancels > 500, "only {cancels}");
}

#[test]
fn the_stepper_says_why_a_member_hears_of_the_frame() {
    let result = transformed("A[p1]; frame[p1 f implicit]{ B[p2] }; xor[p1]{ done: - | late: - }");
    assert_eq!(
        result.trace.applications()[1].why,
        "p2 takes part in “B”, so it must hear from p1 whether that was done or cut short."
    );
}
