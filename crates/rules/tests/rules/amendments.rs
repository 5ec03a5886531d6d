//! Each amendment on the smallest model that needs it.

use unbraid_rules::testing::{Amendment, transform_without};
use unbraid_testkit::parse;

use crate::{assert_parts, checked, transformed};

#[track_caller]
fn assert_amended(amendment: Amendment, model: &str, expected: &[&str]) {
    assert_parts(model, expected);
    let unamended = transform_without(&checked(parse(model)), amendment);
    assert_ne!(unamended.derived.parts, transformed(model).derived.parts);
}

#[test]
fn a1_control_is_handed_over_after_the_start_and_before_the_end() {
    assert_amended(
        Amendment::A1,
        "(start p1, end p1): T1[p2]",
        &[
            "p1: send to p2; receive from p2",
            "p2: receive from p1; T1; send to p1",
        ],
    );
}

#[test]
fn a2_one_branch_and_outside_makes_an_actor_dependent() {
    assert_amended(
        Amendment::A2,
        "(start p2, end p1): T1[p2]; R[p1 c]; xor[p1]{ T2[p2] | - }",
        &[
            "p1: receive from p2; R; send(c) to p2; xor{ send to p2; receive from p2 | - }",
            "p2: T1; send to p1; receive(c) from p1; xor{ receive from p1; T2; send to p1 | - }",
        ],
    );
}

#[test]
fn a3_the_owners_of_split_and_join_are_dependent() {
    assert_amended(
        Amendment::A3,
        "(start p1, end p2): R[p1 c]; xor[p2]{ T1[p3] | - }",
        &[
            "p1: R; send(c) to p2",
            "p2: receive(c) from p1; xor{ send to p3; receive from p3 | - }",
            "p3: receive from p2; T1; send to p2",
        ],
    );
}

#[test]
fn a4_receiving_counts_as_taking_part() {
    assert_amended(
        Amendment::A4,
        "(start p1, end p1): loop[p1]{ R1[p1 c]; xor[p1]{ T1[p2] | - }; R2[p1 again] }",
        &[
            "p1: send to p2; loop{ R1; send(c) to p2; xor{ send to p2; receive from p2 | - }; R2; send(again) to p2 }",
            "p2: receive from p1; loop{ receive(c) from p1; xor{ receive from p1; T1; send to p1 | - }; receive(again) from p1 }",
        ],
    );
}

#[test]
fn a5_the_first_actor_of_a_body_is_told_when_to_begin() {
    assert_amended(
        Amendment::A5,
        "(start p2, end p1): T1[p2]; T2[p1]; loop[p1]{ T3[p2]; R[p1 again] }",
        &[
            "p1: receive from p2; T2; send to p2; loop{ receive from p2; R; send(again) to p2 }",
            "p2: T1; send to p1; receive from p1; loop{ T3; send to p1; receive(again) from p1 }",
        ],
    );
}

#[test]
fn a6_receivers_of_data_hear_of_decisions() {
    assert_amended(
        Amendment::A6,
        "(start p1, end p1): T1[p1 w:d]; R[p1 c]; xor[p1]{ T2[p2 r:d] | - }",
        &[
            "p1: T1; send(d) to p2; R; send(c) to p2; xor{ send to p2; receive from p2 | - }",
            "p2: receive(d) from p1; receive(c) from p1; xor{ receive from p1; T2; send to p1 | - }",
        ],
    );
}

#[test]
fn a7_a_message_may_lead_to_an_on_chain_task() {
    assert_amended(
        Amendment::A7,
        "(start p1, end p2): T1[p1]; T2[p2 onChain]",
        &[
            "chain: T2",
            "p1: T1; send to p2",
            "p2: receive from p1; sign T2",
        ],
    );
}

#[test]
fn a8_a_notice_from_the_chain_becomes_a_reverse_oracle() {
    assert_amended(
        Amendment::A8,
        "(start p1, end chain): T1[p1]; loop[chain]{ T2[p1 tracked]; R[p2 again] }",
        &[
            "chain: oracle:p1; loop{ start:T2; end:T2; oracle(again):p2 }",
            "p1: T1; sign oracle:p1; loop{ sign start:T2; T2; sign end:T2; wait(again) for oracle(again):p2 }",
            "p2: wait for oracle:p1; loop{ wait for end:T2; R; sign oracle(again):p2 }",
        ],
    );
}

#[test]
fn a9_waiting_for_an_exclusive_split_names_the_outcome() {
    assert_amended(
        Amendment::A9,
        "(start p1, end chain): R[p1 tracked c]; xor[chain]{ T1[p2] | T2[p1 tracked] }",
        &[
            "chain: start:R; end:R; xor{ oracle:p2 | start:T2; end:T2 }",
            "p1: sign start:R; R; sign end:R; xor{ - | wait for X=false; sign start:T2; T2; sign end:T2 }",
            "p2: wait for X=true; T1; sign oracle:p2",
        ],
    );
}

#[test]
fn a10_signing_an_on_chain_rule_task_returns_the_outcome() {
    assert_amended(
        Amendment::A10,
        "(start chain, end chain): loop[chain]{ T1[p1]; R[p2 onChain again] }",
        &[
            "chain: loop{ R }",
            "p1: wait for start; loop{ T1; send to p2; wait(again) for R }",
            "p2: wait for start; loop{ receive from p1; sign R }",
        ],
    );
}

#[test]
fn a1_also_holds_before_the_end_of_a_plain_sub_process() {
    assert_amended(
        Amendment::A1,
        "A[p1]; sub[p1]{ B[p1]; C[p2] }; D[p1]",
        &[
            "p1: A; send to p2; sub{ B; send to p2; receive from p2 }; D",
            "p2: receive from p1; sub{ receive from p1; C; send to p1 }",
        ],
    );
}
