//! Branches that end the process early.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_bpmn::write_global;
use unbraid_model::{
    BlockKind, DecisionId, Edit, EditError, Global, Item, Outcome, Shape, Task, apply, check,
};
use unbraid_testkit::parse;

use crate::support::{after, findings, nodes, opened, root, text};

const TWO_WAYS: &str = "R[p1 c]; xor[p1]{ A[p2] | B[p1] }; C[p2]; D[p1]";

fn end(block: &str, index: usize) -> Edit {
    let block = block.into();
    Edit::EndBranch { block, index }
}

#[derive(Clone, Default)]
struct Run {
    /// The tasks that people see, with the position of each branch that they choose.
    trace: String,
    outcomes: BTreeMap<DecisionId, Outcome>,
    /// Whether the last decision was left open, for its block to try every branch.
    is_open: bool,
    has_ended: bool,
}

/// Every run through exclusive blocks. It stops after the branch `stop`, and heeds no mark.
fn play(items: &[Item<Task>], mut runs: Vec<Run>, stop: Option<(&str, usize)>) -> Vec<Run> {
    for item in items {
        let step = |mut run: Run| {
            match item {
                _ if run.has_ended => {}
                Item::Leaf(task) => perform(task, &mut run),
                Item::Sub(sub) => (run.trace, run.is_open) = (run.trace + sub.id.as_str(), true),
                Item::Block(block) => {
                    let BlockKind::Exclusive(decision) = &block.kind else {
                        panic!("only exclusive blocks are played");
                    };
                    let ways = block
                        .branches
                        .iter()
                        .enumerate()
                        .flat_map(|(position, way)| {
                            let (mut run, outcome) = (run.clone(), way.outcome.clone().unwrap());
                            if run.is_open {
                                run.trace += &position.to_string();
                                run.outcomes.insert(decision.clone(), outcome.clone());
                            }
                            let taken =
                                Vec::from_iter((run.outcomes[decision] == outcome).then_some(run));
                            let mut runs = play(&way.items, taken, stop);
                            for run in &mut runs {
                                run.has_ended |= stop == Some((block.split.id.as_str(), position));
                            }
                            runs
                        });
                    return ways.collect();
                }
            }
            vec![run]
        };
        runs = runs.into_iter().flat_map(step).collect();
    }
    runs
}

fn perform(task: &Task, run: &mut Run) {
    let repeat = task.decision.as_ref().and_then(|it| it.repeats.as_ref());
    run.is_open = repeat.is_none();
    if let Some(decision) = &task.resets {
        run.outcomes.insert(decision.clone(), Outcome::of(false));
    } else if let Some(repeat) = repeat {
        let outcome = Outcome::of(repeat.when.contains(&run.outcomes[&repeat.decision]));
        run.outcomes
            .insert(task.decision_id().unwrap().clone(), outcome);
    } else {
        run.trace += task.id.as_str();
    }
}

fn traces(model: &Global, stop: Option<(&str, usize)>) -> BTreeSet<String> {
    let runs = play(&model.body, vec![Run::default()], stop);
    runs.into_iter().map(|it| it.trace).collect()
}

#[test]
fn any_branch_ends_and_all_other_runs_stay_as_they_were() {
    for text in [
        TWO_WAYS,
        "R[p1 c]; xor[p1]{ A[p2] | B[p1] | - }; C[p2]",
        "R[p1 c]; xor[p1]{ Q[p2 d]; xor[p2]{ A[p2] | - }; B[p1] | E[p3] }; C[p2]",
        "R[p1 c]; xor[p1]{ Q[p2 d]; xor[p2]{ A[p2] | - | G[p3] }; B[p1] | - }; C[p2]",
        "R[p1 c]; xor[p1]{ frame[p2 f]{ A[p1] }; xor[p2]{ done: - | late: B[p2] } | - }; C[p3]",
    ] {
        let model = parse(text);
        let blocks = model.items().filter(|it| matches!(it, Item::Block(_)));
        for block in blocks {
            for index in 0..block.sequences().count() {
                let split = block.id().as_str();
                let ended = after(&model, &[end(split, index)]);
                assert_eq!(check(&ended), [], "{text} at {split} {index}");
                assert!(ended.has_early_ends());
                let expected = traces(&model, Some((split, index)));
                assert_ne!(expected, traces(&model, None));
                assert_eq!(traces(&ended, None), expected, "{text} at {split} {index}");
            }
        }
    }
}

#[test]
fn the_rest_moves_into_the_other_branch_and_back() {
    let ended = after(&parse(TWO_WAYS), &[end("X", 1)]);
    assert_eq!(
        text(&ended),
        "R[p1 c]; xor[p1]{ A[p2]; C[p2]; D[p1] | B[p1] }"
    );
    let resume = |with: &str| Edit::ResumeBranch {
        block: "X".into(),
        index: 1,
        with: Some(with.into()),
    };
    assert_eq!(after(&ended, &[resume("C")]), parse(TWO_WAYS));
    assert!(apply(&ended, &resume("B")).is_err());
}

#[test]
fn what_is_added_at_the_end_goes_where_the_process_goes_on() {
    let append = Edit::Insert {
        at: root(2),
        shape: Shape::Task,
    };
    let model = parse("R[p1 c]; xor[p1]{ A[p1] | - }");
    let appended = after(&model, &[end("X", 0), append.clone()]);
    assert_eq!(text(&appended), "R[p1 c]; xor[p1]{ A[p1] | task[p1] }");
    let three = after(&parse("R[p1 c]; xor[p1]{ - | - | - }"), &[end("X", 0)]);
    assert_eq!(apply(&three, &append), Err(EditError::AfterEnd));
}

#[test]
fn an_end_that_would_not_be_one_is_refused() {
    let block = "R[p1 c]; xor[p1]{ - | - }";
    for around in ["sub[p1]{ # }", "par[p1]{ # | - }", "loop[p1]{ #; Q[p1 d] }"] {
        let model = parse(&around.replace('#', block));
        assert_eq!(apply(&model, &end("X", 0)), Err(EditError::EndInside));
    }
    let ended = after(&parse(block), &[end("X", 0)]);
    assert_eq!(apply(&ended, &end("X", 1)), Err(EditError::NoBranchGoesOn));
    let (nodes, shape) = (nodes("R"), Shape::Loop);
    assert_eq!(
        apply(&ended, &Edit::Wrap { nodes, shape }),
        Err(EditError::EndInside)
    );
    let on_chain = parse("Q[p1 d]; xor[chain]{ R[p1 onChain c]; xor[chain]{ - | - } | - }; A[p1]");
    let inner = on_chain
        .items()
        .filter(|it| matches!(it, Item::Block(_)))
        .nth(1);
    let edit = end(inner.unwrap().id().as_str(), 0);
    assert_eq!(apply(&on_chain, &edit), Err(EditError::EndBehindChain));
}

#[test]
fn a_file_cannot_show_an_end_that_something_follows() {
    let file = write_global(&parse(TWO_WAYS));
    let marked = file.replace(
        r#"ub:outcome="false""#,
        r#"ub:outcome="false" ub:ends="true""#,
    );
    assert_ne!(marked, file);
    assert_eq!(opened(&marked), parse(TWO_WAYS));
}

#[test]
fn a_stranded_deposit_is_refunded_before_the_early_end() {
    let model =
        parse("P[p1 onChain w:n in:D=n]; R[p2 c]; xor[chain]{ - | - }; O[p2 onChain out:D>p2]");
    let ended = after(&model, &[end("X", 1)]);
    assert_eq!(findings(&ended), ["deposit-stranded P"]);
    let fixed = after(&ended, &check(&ended)[0].fixes[0].edits);
    assert_eq!(check(&fixed), []);
    assert!(text(&fixed).contains("| refund[chain"), "{}", text(&fixed));
}
