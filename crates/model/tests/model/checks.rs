//! The four checks of the method.

use unbraid_model::{CheckedModel, Edit, Exec, Finding, Item, apply, apply_all, check};
use unbraid_testkit::{Profile, generate, parse};

use crate::support::{findings, text};

#[track_caller]
fn finds(model: &str, expected: &[&str]) {
    assert_eq!(findings(&parse(model)), expected, "in {model}");
}

/// Each fix of the first finding must leave a model without findings.
#[track_caller]
fn fixes(model: &str, message: &str, expected: &[&str]) {
    let model = parse(model);
    let finding = check(&model).remove(0);
    assert_eq!(finding.message, message);
    let fixed = finding.fixes.iter().map(|fix| {
        let fixed = apply_all(&model, &fix.edits).unwrap().model;
        assert_eq!(check(&fixed), [], "after “{}”", fix.label);
        text(&fixed)
    });
    assert_eq!(fixed.collect::<Vec<_>>(), expected);
}

#[test]
fn a_read_needs_a_writer_on_every_path() {
    let unwritten = ["uninitialised-read B"];
    finds("A[p1 w:d]; B[p1 r:d]", &[]);
    finds("B[p1 r:d]; A[p1 w:d]", &unwritten);
    finds("B[p1 r:d w:d]", &unwritten);
    finds("R[p1 c]; xor[p1]{ A[p1 w:d] | - }; B[p1 r:d]", &unwritten);
    finds("R[p1 c]; xor[p1]{ A[p1 w:d] | B[p1 r:d] }", &unwritten);
    finds("R[p1 c]; xor[p1]{ A[p1 w:d] | C[p1 w:d] }; B[p1 r:d]", &[]);
    finds(
        "R[p1 c]; xor[p1]{ A[p1 w:d]; D[p1 w:d] | C[p1 w:d] | - }; B[p1 r:d]",
        &unwritten,
    );
    finds(
        "A[p1 w:d]; R[p1 c]; xor[p1]{ C[p1 w:d] | - }; B[p1 r:d]",
        &[],
    );
    finds("par[p1]{ A[p1 w:d] | C[p1] }; B[p1 r:d]", &[]);
}

#[test]
fn a_loop_runs_at_least_once_and_its_first_round_counts() {
    finds("loop[p1]{ A[p1 w:d]; R[p1 c] }; B[p1 r:d]", &[]);
    finds(
        "loop[p1]{ B[p1 r:d]; A[p1 w:d]; R[p1 c] }",
        &["uninitialised-read B"],
    );
}

#[test]
fn an_unwritten_object_is_provided_or_no_longer_read() {
    fixes(
        "B[p2 r:d/onChain]",
        "“B” reads “d”, which no task writes.",
        &[
            "provide[p2 tracked w:d/onChain]; B[p2 r:d/onChain]",
            "B[p2]",
        ],
    );
}

#[test]
fn a_repeated_decision_is_made_before_on_every_path() {
    finds(
        "loop[p1]{ R[p1 c]; xor[p1]{ A[p1] | - }; Q[p1 e repeats:c=true] }",
        &[],
    );
    fixes(
        "loop[p1]{ R[p1 b]; xor[p1]{ S[p1 c]; xor[p1]{ - | - } | - }; Q[p1 e repeats:c=true] }",
        "“Q” repeats the decision of “S”, which may not have run before it.",
        &["loop[p1]{ R[p1 b]; xor[p1]{ S[p1 c]; xor[p1]{ - | - } | - }; Q[p1 e] }"],
    );
}

#[test]
fn a_repeated_decision_keeps_its_actor() {
    fixes(
        "loop[p1]{ R[p1 c]; xor[p1]{ - | - }; Q[p2 e repeats:c=true] }",
        "“Q” repeats the decision of “R”, which belongs to p1.",
        &["loop[p1]{ R[p1 c]; xor[p1]{ - | - }; Q[p1 e repeats:c=true] }"],
    );
}

#[test]
fn the_contract_repeats_only_its_own_decisions() {
    fixes(
        "loop[chain]{ R[p1 tracked c]; xor[p1]{ - | - }; Q[p1 onChain e repeats:c=true] }",
        "“Q” repeats the decision of “R”, but only the repetition is on-chain.",
        &["loop[chain]{ R[p1 onChain c]; xor[p1]{ - | - }; Q[p1 onChain e repeats:c=true] }"],
    );
}

#[test]
fn parallel_branches_share_only_what_none_of_them_writes() {
    finds("W[p1 w:d]; par[p1]{ A[p1 r:d] | B[p1 r:d] }", &[]);
    finds("par[p1]{ A[p1 w:d]; B[p1 r:d] | - }", &[]);
    finds("R[p1 c]; xor[p1]{ A[p1 w:d] | B[p1 w:d] }", &[]);
    finds(
        "par[p1]{ A[p1 w:d] | - | B[p1 w:d] | C[p1 w:d] }",
        &["race B"],
    );
    finds(
        "W[p1 w:d]; par[p1]{ A[p1 r:d] | C[p1 r:d]; B[p1 w:d] }",
        &["race A"],
    );
    finds(
        "par[p1]{ sub[p1]{ par[p1]{ A[p1 w:d] | - } } | B[p1 w:d] }",
        &["race B"],
    );
}

#[test]
fn a_race_ends_when_the_branches_run_in_turn() {
    fixes(
        "W[p1 w:d]; par[p1]{ A[p1 w:d] | B[p1 r:d] }",
        "“B” reads “d” while “A” writes it in a parallel branch.",
        &[
            "W[p1 w:d]; A[p1 w:d]; B[p1 r:d]",
            "W[p1 w:d]; par[p1]{ A[p1 w:d] | B[p1] }",
        ],
    );
}

#[test]
fn access_follows_the_table() {
    let denied = [
        "onChain r:d/offChain",
        "onChain r:d/digest",
        "onChain w:d/offChain",
        "onChain w:d/digest",
        "offChain r:d/digest",
        "offChain w:d/digest",
        "offChain w:d/onChain",
    ];
    for exec in ["offChain", "tracked", "onChain"] {
        for storage in ["offChain", "digest", "onChain"] {
            for access in ["r", "w"] {
                let case = format!("{exec} {access}:d/{storage}");
                let expected = denied.contains(&case.as_str()).then_some("data-access A");
                let model = format!("W[p1 tracked w:d/{storage}]; A[p1 {case}]");
                finds(&model, expected.as_slice());
            }
        }
    }
}

#[test]
fn denied_access_is_mended_at_the_task_or_at_the_object() {
    fixes(
        "A[p1 w:d/digest]",
        "The off-chain task “A” writes “d”, which is a digest.",
        &["A[p1 tracked w:d/digest]", "A[p1 w:d]"],
    );
    fixes(
        "A[chain onChain w:d]",
        "The on-chain task “A” writes “d”, which is off-chain.",
        &["A[chain onChain w:d/onChain]"],
    );
}

#[test]
fn the_chain_has_only_on_chain_tasks() {
    let message = "“A” belongs to the chain, but is not on-chain.";
    fixes("A[chain tracked]", message, &["A[chain onChain]"]);
}

#[test]
fn an_exclusive_block_that_the_contract_needs_belongs_to_the_chain() {
    let found = ["chain-control X"];
    finds("R[p1 c]; xor[p1]{ A[p1 tracked] | B[p1] }", &[]);
    finds("R[p1 tracked c]; xor[p1]{ A[p1] | B[p1] }", &[]);
    finds(
        "R[p1 c]; xor[p1]{ A[p1 tracked] | - | B[p1 onChain] }",
        &found,
    );
    finds("R[p1 tracked c]; xor[p1]{ A[p1 tracked] | - }", &found);
    finds(
        "(start chain): R[p1 c]; xor[p1]{ A[p1 tracked] | - }",
        &found,
    );
    finds("(end chain): R[p1 c]; xor[p1]{ A[p1 tracked] | - }", &found);
    finds(
        "R[p1 tracked c]; xor[chain p1]{ A[p1 tracked] | - }",
        &found,
    );
    finds("R[p1 tracked c]; xor[chain]{ A[p1 tracked] | - }", &[]);
}

#[test]
fn so_do_parallel_blocks_and_sub_processes() {
    finds("C[p1 tracked]; par[p1]{ A[p1 tracked] | B[p1] }", &[]);
    finds(
        "par[p1]{ A[p1 tracked] | sub[chain]{ B[p1] } }",
        &["chain-control P"],
    );
    finds("sub[p1]{ A[p1 tracked] }", &["chain-control S"]);
    finds("A[p1 tracked]; sub[p1]{ B[p1] }", &[]);
}

#[test]
fn handing_over_one_block_can_call_for_the_next() {
    let model = "sub[p1]{ R[p1 c]; xor[p1]{ A[p1 tracked] | - } }";
    finds(model, &["chain-control S"]);
    fixes(
        model,
        "The sub-process “S” must belong to the chain, which has steps inside it.",
        &["sub[chain]{ R[p1 c]; xor[chain]{ A[p1 tracked] | - } }"],
    );
}

#[test]
fn generated_models_pass() {
    for seed in 0..500 {
        assert_eq!(check(&generate(seed, &Profile::default())), [], "{seed}");
    }
}

#[test]
fn one_fix_equals_handing_over_what_is_reported_until_nothing_is() {
    let is_control = |finding: &Finding| finding.code == "chain-control";
    let off_chain = Profile {
        chain: false,
        ..Profile::default()
    };
    let mut cascades = 0;
    for seed in 0..1500 {
        let model = generate(seed, &off_chain);
        let mut random = fastrand::Rng::with_seed(seed);
        let ids = model
            .items()
            .filter_map(Item::as_leaf)
            .map(|it| it.id.clone());
        let mut tasks: Vec<_> = ids.collect();
        random.shuffle(&mut tasks);
        tasks.truncate(random.usize(1..3));
        let exec = Exec::Tracked;
        let mut model = apply(&model, &Edit::SetExec { tasks, exec }).unwrap().model;
        let at_once = apply(&model, &Edit::HandBlocksToChain).unwrap().model;
        let reported = check(&model).into_iter().filter(is_control).count();
        let mut rounds = 0;
        while let Some(finding) = check(&model).into_iter().find(is_control) {
            let nodes = finding.elements.iter().map(|it| it.id().into()).collect();
            let actor = "chain".into();
            model = apply(&model, &Edit::SetActor { nodes, actor })
                .unwrap()
                .model;
            rounds += 1;
        }
        assert_eq!(at_once, model, "{seed}");
        cascades += usize::from(rounds > reported);
    }
    assert!(cascades > 0);
}

#[test]
fn a_checked_model_has_no_errors_and_fresh_event_actors() {
    assert!(CheckedModel::new(parse("A[p1 r:d]")).is_err());
    let mut model = parse("A[p1]; B[p2]");
    model.body.reverse();
    let checked = CheckedModel::new(model).unwrap();
    assert_eq!(checked.start.actor.as_str(), "p2");
    assert_eq!(checked.end.actor.as_str(), "p1");
}

#[test]
fn actors_that_look_alike_get_a_warning() {
    let mut model = parse("A[p1]; B[p2]");
    model.actors[1].name = "Chain".into();
    assert_eq!(findings(&model), ["ambiguous-actor p2"]);
    model.actors[0].name = "Bank".into();
    model.actors[1].name = "Bank".into();
    assert_eq!(findings(&model), ["ambiguous-actor p2"]);
    let merged = apply_all(&model, &check(&model)[0].fixes[0].edits).unwrap();
    assert_eq!(text(&merged.model), "A[p1]; B[p1]");
    assert!(CheckedModel::new(model).is_ok());
}
