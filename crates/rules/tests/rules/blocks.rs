//! Whole models and their projections.

use unbraid_model::{GeneratedKind, Step};

use crate::{assert_parts, transformed};

#[test]
fn an_exclusive_block_on_the_chain() {
    assert_parts(
        "(start p1, end chain): BR[p1 tracked c]; xor[chain]{ N1[p1]; N2[p2 tracked] | N3[p2] }",
        &[
            "chain: start:BR; end:BR; xor{ start:N2; end:N2 | oracle:p2 }",
            "p1: sign start:BR; BR; sign end:BR; xor{ wait for X=true; N1; send to p2 | - }",
            "p2: wait(c) for end:BR; xor{ receive from p1; sign start:N2; N2; sign end:N2 | wait for X=false; N3; sign oracle:p2 }",
        ],
    );
}

#[test]
fn a_parallel_block_on_the_chain() {
    assert_parts(
        "(start p1, end chain): T1[p1 tracked]; par[chain]{ T2[p2 onChain] | T3[p1 tracked]; T4[p2] }",
        &[
            "chain: start:T1; end:T1; par{ T2 | start:T3; end:T3; oracle:p2 }",
            "p1: sign start:T1; T1; sign end:T1; wait for P; sign start:T3; T3; sign end:T3",
            "p2: wait for end:T1; par{ wait for P; sign T2 | wait for end:T3; T4; sign oracle:p2 }",
        ],
    );
}

#[test]
fn a_loop_on_the_chain() {
    assert_parts(
        "(start p1, end chain): T1[p1]; loop[chain]{ T2[p1]; BR[p2 lc] }",
        &[
            "chain: oracle:p1; loop{ oracle(lc):p2 }",
            "p1: T1; sign oracle:p1; loop{ T2; send to p2; wait(lc) for oracle(lc):p2 }",
            "p2: wait for oracle:p1; loop{ receive from p1; BR; sign oracle(lc):p2 }",
        ],
    );
}

#[test]
fn every_kind_of_data_access() {
    assert_parts(
        "(start p1, end p1): T1[p1 tracked w:public/onChain w:secret/digest w:private]; T2[p2 tracked r:public r:secret r:private w:secret]; T3[p3 r:public r:private]; T4[p1 onChain r:public w:public]",
        &[
            "chain: start:T1; end:T1; start:T2; end:T2; T4",
            "p1: sign start:T1; T1; sign end:T1; send(private) to p2; send(private) to p3; receive from p3; sign T4",
            "p2: receive(private) from p1; wait for end:T1; sign start:T2; fetch(secret); T2; sign end:T2",
            "p3: receive(private) from p1; wait for end:T2; read(public); T3; send to p1",
        ],
    );
}

#[test]
fn a_supply_chain() {
    assert_parts(
        "(start buyer, end manufacturer): T1[buyer onChain]; T2[manufacturer onChain]; par[chain]{ T3[middleman onChain] | T4[middleman onChain] }; T5[carrier onChain]; T6[supplier onChain]; T7[supplier onChain]; T8[carrier onChain]; T9[manufacturer onChain]; T10[manufacturer onChain]",
        &[
            "buyer: sign T1",
            "carrier: wait for P_join; sign T5; wait for T7; sign T8",
            "chain: T1; T2; par{ T3 | T4 }; T5; T6; T7; T8; T9; T10",
            "manufacturer: wait for T1; sign T2; wait for T8; sign T9; sign T10",
            "middleman: wait for T2; par{ wait for P; sign T3 | wait for P; sign T4 }",
            "supplier: wait for T5; sign T6; sign T7",
        ],
    );
}

#[test]
fn procurement() {
    assert_parts(
        "(start buyer, end chain): Specify[buyer tracked w:specification/digest]; loop[chain]{ Quote[supplier tracked r:specification w:price/onChain]; Judge[buyer r:price renegotiate] }; Commit[buyer onChain r:price w:deposit/onChain]; Address[buyer w:address]; par[chain]{ Produce[supplier tracked r:specification w:certificate/digest]; Ship[carrier r:address] | Insure[insurer tracked r:price] }; Inspect[buyer tracked r:certificate accepted]; xor[chain]{ Release[chain onChain r:deposit] | Assess[insurer tracked r:certificate]; Refund[chain onChain r:deposit] }",
        &[
            "buyer: sign start:Specify; Specify; sign end:Specify; loop{ wait for end:Quote; read(price); Judge; sign oracle(renegotiate):buyer }; wait for L; sign Commit; Address; send(address) to carrier; sign oracle:buyer; wait for P_join; sign start:Inspect; fetch(certificate); Inspect; sign end:Inspect",
            "carrier: receive(address) from buyer; wait for end:Produce; Ship; sign oracle:carrier",
            "chain: start:Specify; end:Specify; loop{ start:Quote; end:Quote; oracle(renegotiate):buyer }; Commit; oracle:buyer; par{ start:Produce; end:Produce; oracle:carrier | start:Insure; end:Insure }; start:Inspect; end:Inspect; xor{ Release | start:Assess; end:Assess; Refund }",
            "insurer: wait for P; sign start:Insure; Insure; sign end:Insure; wait(accepted) for end:Inspect; xor{ - | wait for X=false; sign start:Assess; fetch(certificate); Assess; sign end:Assess }",
            "supplier: wait for end:Specify; loop{ sign start:Quote; fetch(specification); Quote; sign end:Quote; wait(renegotiate) for oracle(renegotiate):buyer }; wait for P; sign start:Produce; fetch(specification); Produce; sign end:Produce",
        ],
    );
}

#[test]
fn an_exclusive_block_keeps_every_outcome() {
    assert_parts(
        "R[p1 c]; xor[p1]{ A[p2] | - | B[p2] }",
        &[
            "p1: R; send(c) to p2; xor{ send to p2; receive from p2 | - | send to p2; receive from p2 }",
            "p2: receive(c) from p1; xor{ receive from p1; A; send to p1 | - | receive from p1; B; send to p1 }",
        ],
    );
}

#[test]
fn a_parallel_block_keeps_only_the_branches_with_steps() {
    assert_parts(
        "par[p1]{ A[p2] | B[p1] | C[p2] }",
        &[
            "p1: send to p2; par{ send to p2; receive from p2 | B | send to p2; receive from p2 }",
            "p2: receive from p1; par{ receive from p1; A; send to p1 | receive from p1; C; send to p1 }",
        ],
    );
}

#[test]
fn the_chain_keeps_a_parallel_block_that_it_splits() {
    assert_parts(
        "(start chain, end p1): par[chain p1]{ A[p1] | B[p1] }",
        &[
            "chain: par{ - | - }",
            "p1: wait for start; par{ wait for P; A | wait for P; B }",
        ],
    );
}

#[test]
fn a_block_of_a_participant_dissolves_on_the_chain() {
    assert_parts(
        "R[p1 c]; xor[p1]{ A[p1 onChain] | - }",
        &["chain: A", "p1: R; xor{ sign A | - }"],
    );
}

#[test]
fn the_chain_gets_a_model_even_for_just_the_start() {
    assert_parts(
        "(start chain): A[p1]",
        &["chain: -", "p1: wait for start; A"],
    );
}

#[test]
fn an_actor_who_takes_no_part_gets_no_model() {
    let mut model = unbraid_testkit::parse("A[p1]");
    model
        .actors
        .push(unbraid_model::Actor::new("idle", "Idle", 1));
    let parts = unbraid_rules::transform(&crate::checked(model))
        .derived
        .parts;
    assert_eq!(unbraid_testkit::print_parts(&parts), "p1: A");
}

#[test]
fn only_the_actor_of_the_start_begins_by_itself() {
    let locals = transformed("A[p1]; B[p2]").derived.parts.locals;
    assert_eq!(locals[0].process.trigger, None);
    assert!(
        matches!(&locals[1].process.trigger, Some(Step::Generated(step)) if matches!(step.kind, GeneratedKind::Receive { .. }))
    );
}

#[test]
fn data_objects_go_where_they_are_used() {
    let parts = transformed("A[p1 tracked w:d/digest w:e]; B[p2 tracked r:d]")
        .derived
        .parts;
    let ids = |process: &unbraid_model::Process<Step>| {
        process
            .data
            .iter()
            .map(|object| object.id.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(ids(&parts.locals[0].process), ["e_local_p1", "d_local_p1"]);
    assert_eq!(ids(&parts.locals[1].process), ["d_local_p2", "d_hash_p2"]);
    assert_eq!(ids(&parts.chain.unwrap()), ["d"]);
}
