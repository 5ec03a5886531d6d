//! E1, L1, X1, P1 and S1: where each fires, and where it must not.

use unbraid_model::{Item, PiaStep, Rule};
use unbraid_testkit::print;

use crate::transformed;

/// Compares the PiA, leaving out the communication tasks of all other rules.
#[track_caller]
fn assert_adds(rule: Rule, model: &str, expected: &str) {
    let only_this_rule = transformed(model)
        .derived
        .pia
        .filter_map(|step| match step {
            PiaStep::Communication(told) if told.origin.rule != rule => None,
            _ => Some(step.clone()),
        });
    let printed = print(&only_this_rule);
    let (_, body) = printed.split_once("): ").expect("the events come first");
    assert_eq!(body, expected);
}

#[test]
fn e1_sends_once_to_each_other_reader() {
    assert_adds(
        Rule::E1,
        "A[p1 w:d]; B[p2 r:d]; C[p2 tracked r:d]; D[p3 r:d]; E[p1 r:d]",
        "A[p1 w:d]; p1->p2(d); p1->p3(d); B[p2 r:d]; C[p2 tracked r:d]; D[p3 r:d]; E[p1 r:d]",
    );
}

#[test]
fn e1_does_not_send_what_is_certainly_overwritten() {
    assert_adds(
        Rule::E1,
        "A[p1 w:d]; B[p2 w:d]; C[p3 r:d]",
        "A[p1 w:d]; B[p2 w:d]; p2->p3(d); C[p3 r:d]",
    );
    assert_adds(
        Rule::E1,
        "A[p1 w:d]; par[p1]{ B[p3 w:d] | - }; C[p3 r:d]",
        "A[p1 w:d]; par[p1]{ B[p3 w:d] | - }; C[p3 r:d]",
    );
    assert_adds(
        Rule::E1,
        "A[p1 w:d]; R[p1 c]; xor[p1]{ B[p3 w:d] | C[p3 w:d] }; D[p3 r:d]",
        "A[p1 w:d]; R[p1 c]; xor[p1]{ B[p3 w:d] | C[p3 w:d] }; D[p3 r:d]",
    );
}

#[test]
fn e1_sends_what_is_only_perhaps_overwritten() {
    assert_adds(
        Rule::E1,
        "A[p1 w:d]; R[p1 c]; xor[p1]{ B[p2 w:d] | - }; C[p3 r:d]",
        "A[p1 w:d]; p1->p3(d); R[p1 c]; xor[p1]{ B[p2 w:d]; p2->p3(d) | - }; C[p3 r:d]",
    );
}

#[test]
fn e1_looks_round_a_loop() {
    assert_adds(
        Rule::E1,
        "A[p2 w:d]; loop[p1]{ B[p2 r:d]; C[p1 w:d]; R[p1 c] }",
        "A[p2 w:d]; loop[p1]{ B[p2 r:d]; C[p1 w:d]; p1->p2(d); R[p1 c] }",
    );
    assert_adds(
        Rule::E1,
        "A[p2 w:d]; sub[p1]{ B[p2 r:d]; C[p1 w:d] }",
        "A[p2 w:d]; sub[p1]{ B[p2 r:d]; C[p1 w:d] }",
    );
}

#[test]
fn e1_leaves_on_chain_data_and_digests_alone() {
    let model = "A[p1 tracked w:d/onChain w:e/digest]; B[p2 tracked r:d/onChain r:e/digest]";
    assert_adds(Rule::E1, model, model);
}

#[test]
fn l1_notifies_newcomers_and_tells_the_loops_actor_first() {
    assert_adds(
        Rule::L1,
        "A[p1]; B[p4]; loop[p4]{ C[p4]; D[p1]; E[p2]; R[p3 c] }",
        "A[p1]; B[p4]; p4->p2(notice); p4->p3(notice); loop[p4]{ C[p4]; D[p1]; E[p2]; R[p3 c]; p3->p4(c); p3->p1(c); p3->p2(c) }",
    );
}

#[test]
fn l1_spares_the_first_actor_who_owns_the_item_before() {
    assert_adds(
        Rule::L1,
        "A[p2 w:d]; sub[p1]{ B[p2]; C[p1 r:d] }",
        "A[p2 w:d]; sub[p1]{ B[p2]; C[p1 r:d] }",
    );
    assert_adds(
        Rule::L1,
        "par[p1 p2]{ - | - }; sub[p1]{ B[p2] }",
        "par[p1 p2]{ - | - }; sub[p1]{ B[p2] }",
    );
}

#[test]
fn l1_does_not_count_a_sibling_branch_as_earlier() {
    assert_adds(
        Rule::L1,
        "par[p1]{ A[p2] | sub[p1]{ B[p1]; C[p2] } }; sub[p1]{ D[p1]; E[p2] }",
        "par[p1]{ A[p2] | p1->p2(notice); sub[p1]{ B[p1]; C[p2] } }; sub[p1]{ D[p1]; E[p2] }",
    );
}

#[test]
fn l1_counts_the_notices_of_an_outer_sub_process() {
    assert_adds(
        Rule::L1,
        "sub[p1]{ sub[p1]{ A[p1]; B[p2] } }",
        "p1->p2(notice); sub[p1]{ sub[p1]{ A[p1]; B[p2] } }",
    );
}

#[test]
fn x1_tells_the_dependents_and_hands_over_in_every_branch() {
    assert_adds(
        Rule::X1,
        "R[p1 c]; xor[p2 p3]{ A[p4] | B[p4]; C[p5] | - }",
        "R[p1 c]; p1->p2(c); p1->p3(c); p1->p4(c); xor[p2 p3]{ p2->p4; A[p4]; p4->p3 | p2->p4; B[p4]; C[p5]; p5->p3 | p2->p3 }",
    );
}

#[test]
fn x1_counts_the_end_as_outside() {
    assert_adds(
        Rule::X1,
        "(end p2): R[p1 c]; xor[p1]{ A[p1]; B[p2]; C[p1] | - }",
        "R[p1 c]; p1->p2(c); xor[p1]{ A[p1]; B[p2]; C[p1] | - }",
    );
}

#[test]
fn p1_notifies_only_newcomers_in_two_branches() {
    assert_adds(
        Rule::P1,
        "A[p4]; par[p1]{ B[p2]; C[p3]; D[p4] | E[p2]; F[p4] }",
        "A[p4]; p1->p2(notice); par[p1]{ p1->p2; B[p2]; C[p3]; D[p4]; p4->p1 | p1->p2; E[p2]; F[p4]; p4->p1 }",
    );
}

#[test]
fn p1_counts_its_own_hand_overs_to_the_join() {
    assert_adds(
        Rule::P1,
        "par[p1 p2]{ A[p1] | - }",
        "p1->p2(notice); par[p1 p2]{ A[p1]; p1->p2 | p1->p2 }",
    );
}

#[test]
fn p1_counts_the_notices_of_an_outer_block() {
    assert_adds(
        Rule::P1,
        "par[p1]{ par[p1 p2]{ - | - } | A[p2] }",
        "p1->p2(notice); par[p1]{ par[p1 p2]{ p1->p2 | p1->p2 }; p2->p1 | p1->p2; A[p2]; p2->p1 }",
    );
}

#[test]
fn s1_hands_over_only_where_the_actor_changes() {
    assert_adds(
        Rule::S1,
        "A[p1]; B[p1]; C[p2]; par[p1 p3]{ - | - }; D[p3]",
        "A[p1]; B[p1]; p1->p2; C[p2]; p2->p1; par[p1 p3]{ - | - }; D[p3]",
    );
}

#[test]
fn s1_leaves_an_exclusive_split_and_a_loops_end_to_the_decision() {
    let model = "loop[p1]{ R[p1 c]; xor[p2]{ - | - }; Q[p2 again] }";
    assert_adds(Rule::S1, model, model);
}

#[test]
fn s1_hands_over_after_data_transfers_and_before_notices() {
    let pia = transformed("A[p1 w:d]; sub[p2]{ B[p2 r:d]; C[p3] }")
        .derived
        .pia;
    let sorts: Vec<&str> = pia
        .body
        .iter()
        .filter_map(|item| match item {
            Item::Leaf(PiaStep::Communication(told)) => Some(told.sort.keyword()),
            _ => None,
        })
        .collect();
    assert_eq!(sorts, ["data", "handover", "notice"]);
}
