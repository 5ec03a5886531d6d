//! D1a to GD3: what each rule adds, removes and relinks.

use unbraid_model::{Leaf, Rule};
use unbraid_testkit::print_parts;

use crate::transformed;

/// Compares the projections, and how often the rule was applied.
#[track_caller]
fn assert_applies(rule: Rule, times: usize, model: &str, expected: &[&str]) {
    let result = transformed(model);
    assert_eq!(print_parts(&result.derived.parts), expected.join("\n"));
    let applications = result.trace.applications().iter();
    assert_eq!(
        applications
            .filter(|application| application.rule == rule)
            .count(),
        times
    );
}

/// Compares the steps of the PsA that use data, from `first` on.
#[track_caller]
fn assert_links(model: &str, first: &str, expected: &[&str]) {
    let psa = transformed(model).derived.psa;
    let steps = psa
        .leaves()
        .map(Leaf::view)
        .skip_while(|step| step.id().as_str() != first);
    let links: Vec<String> = steps
        .filter_map(|step| {
            let reads = step.reads().iter().map(|object| format!(" r:{object}"));
            let writes = step.writes().iter().map(|object| format!(" w:{object}"));
            let links: String = reads.chain(writes).collect();
            (!links.is_empty()).then(|| format!("{}{links}", step.id()))
        })
        .collect();
    assert_eq!(links, expected);
}

#[test]
fn d1a_reads_a_recorded_decision_from_the_chain() {
    assert_applies(
        Rule::D1a,
        2,
        "(end chain): R[p1 onChain c]; xor[chain]{ A[p2 onChain] | B[p2 onChain] }",
        &[
            "chain: R; xor{ A | B }",
            "p1: sign R",
            "p2: wait(c) for R; xor{ wait for X=true; sign A | wait for X=false; sign B }",
        ],
    );
}

#[test]
fn d1b_records_a_decision_before_anybody_waits_for_it() {
    assert_applies(
        Rule::D1b,
        2,
        "R[p1 c]; xor[a chain]{ - | - }",
        &[
            "a: wait(c) for oracle(c):p1; xor{ sign oracle:a | sign oracle:a }",
            "chain: oracle(c):p1; xor{ oracle:a | oracle:a }",
            "p1: R; sign oracle(c):p1",
        ],
    );
}

#[test]
fn d2_sends_a_decision_that_the_chain_does_not_need() {
    assert_applies(
        Rule::D2,
        1,
        "A[p1 onChain]; R[p1 c]; xor[p2]{ - | - }",
        &[
            "chain: A",
            "p1: sign A; R; send(c) to p2",
            "p2: receive(c) from p1; xor{ - | - }",
        ],
    );
}

#[test]
fn c1_tells_the_chain_nothing_that_it_knows() {
    assert_applies(
        Rule::C1,
        1,
        "A[p1 onChain]; B[chain onChain]",
        &["chain: A; B", "p1: sign A"],
    );
}

#[test]
fn c2_tells_the_chain_by_oracle() {
    assert_applies(
        Rule::C2,
        1,
        "A[p1]; B[chain onChain]",
        &["chain: oracle:p1; B", "p1: A; sign oracle:p1"],
    );
}

#[test]
fn c3_waits_for_the_chain() {
    assert_applies(
        Rule::C3,
        1,
        "A[chain onChain]; B[p1]",
        &["chain: A", "p1: wait for A; B"],
    );
}

#[test]
fn c3_waits_for_the_start_of_a_body_that_the_chain_opens() {
    assert_applies(
        Rule::C3,
        2,
        "sub[chain]{ sub[chain]{ A[p1] } }",
        &[
            "chain: sub{ sub{ oracle:p1 } }",
            "p1: wait for start; sub{ wait for S_start; sub{ A; sign oracle:p1 } }",
        ],
    );
}

#[test]
fn c4_sends_a_message_once_the_chain_has_lost_sight() {
    assert_applies(
        Rule::C4,
        1,
        "A[p1 onChain]; B[p1]; C[p2]",
        &[
            "chain: A",
            "p1: sign A; B; send to p2",
            "p2: receive from p1; C",
        ],
    );
}

#[test]
fn c4_serves_a_branch_of_a_participant_whatever_came_before() {
    assert_applies(
        Rule::C4,
        2,
        "R[p1 onChain c]; xor[p1]{ A[p2] | - }",
        &[
            "chain: R",
            "p1: sign R; xor{ send to p2; receive from p2 | - }",
            "p2: receive from p1; A; send to p1",
        ],
    );
}

#[test]
fn c5_and_e2_leave_the_point_alone_while_data_goes_by_message() {
    let model = "A[p1 tracked w:d]; B[p2 r:d]";
    let parts = [
        "chain: start:A; end:A",
        "p1: sign start:A; A; sign end:A; send(d) to p2",
        "p2: receive(d) from p1; wait for end:A; B",
    ];
    assert_applies(Rule::C5, 1, model, &parts);
    assert_applies(Rule::E2, 1, model, &parts);
}

#[test]
fn t1_and_t2_record_and_sign_a_tracked_task() {
    let parts = ["chain: start:A; end:A", "p1: sign start:A; A; sign end:A"];
    assert_applies(Rule::T1, 1, "A[p1 tracked]", &parts);
    assert_applies(Rule::T2, 2, "A[p1 tracked]", &parts);
}

#[test]
fn t2_signs_nothing_for_the_chain() {
    assert_applies(Rule::T2, 0, "A[chain onChain]", &["chain: A"]);
}

#[test]
fn lc_gives_each_actor_a_copy_of_its_own() {
    assert_links(
        "A[p1 w:d]; B[p2 r:d w:d]",
        "A",
        &[
            "A w:d_local_p1",
            "A_d_p2_send r:d_local_p1",
            "A_d_p2_receive w:d_local_p2",
            "B r:d_local_p2 w:d_local_p2",
        ],
    );
}

#[test]
fn gd1a_reads_on_chain_data_at_the_start() {
    assert_links(
        "A[p1 onChain w:d/onChain]; B[p2 tracked r:d]",
        "A",
        &[
            "A w:d",
            "B_start_sign w:d_local_p2",
            "B_start r:d",
            "B r:d_local_p2",
        ],
    );
}

#[test]
fn gd1b_writes_on_chain_data_at_the_end() {
    assert_links(
        "A[p1 tracked w:d/onChain]",
        "A",
        &["A w:d_local_p1", "A_end_sign r:d_local_p1", "A_end w:d"],
    );
}

#[test]
fn gd2a_fetches_all_digests_with_one_helper() {
    assert_links(
        "A[p1 tracked w:d/digest w:e/digest]; B[p2 tracked r:d r:e]",
        "B_start_sign",
        &[
            "B_start_sign w:d_hash_p2 w:e_hash_p2",
            "B_start r:d r:e",
            "B_fetch r:d_hash_p2 r:e_hash_p2 w:d_local_p2 w:e_local_p2",
            "B r:d_local_p2 r:e_local_p2",
        ],
    );
}

#[test]
fn gd2b_writes_a_digest_at_the_end() {
    assert_links(
        "A[p1 tracked w:d/digest]",
        "A",
        &["A w:d_local_p1", "A_end_sign r:d_local_p1", "A_end w:d"],
    );
}

#[test]
fn gd3_reads_on_chain_data_before_an_off_chain_task() {
    assert_links(
        "A[p1 onChain w:d/onChain]; B[p2 r:d]",
        "A",
        &["A w:d", "B_read r:d w:d_local_p2", "B r:d_local_p2"],
    );
}
