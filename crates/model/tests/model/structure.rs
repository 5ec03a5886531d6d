//! The flaws that a file can have, and most of which no edit can cause.

use unbraid_model::{Actor, Block, Global, Item, MAX_DEPTH, MAX_NODES, Task, apply_all, check};
use unbraid_testkit::parse;

use crate::support::findings;

const CHOICE: &str = "R[p1 c]; xor[p1]{ A[p1 w:d] | - }";

/// Spoils a valid model. If the first finding has fixes, each must mend it.
#[track_caller]
fn finds(model: &str, spoil: impl FnOnce(&mut Global), expected: &[&str]) {
    let mut model = parse(model);
    spoil(&mut model);
    assert_eq!(findings(&model), expected);
    for fix in check(&model).remove(0).fixes {
        let fixed = apply_all(&model, &fix.edits).unwrap().model;
        assert_eq!(check(&fixed), [], "after “{}”", fix.label);
    }
}

fn first_task(model: &mut Global) -> &mut Task {
    let Item::Leaf(task) = &mut model.body[0] else {
        panic!("no task")
    };
    task
}

fn block(model: &mut Global) -> &mut Block<Task> {
    let Item::Block(block) = &mut model.body[1] else {
        panic!("no block")
    };
    block
}

#[test]
fn empty_sequences() {
    finds("A[p1]", |it| it.body.clear(), &["empty-process process"]);
    finds("A[p1]; sub[p1]{ - }", |_| (), &["empty-body S"]);
}

#[test]
fn references_that_lead_nowhere() {
    finds(
        CHOICE,
        |it| block(it).join.actor = "x".into(),
        &["unknown-actor X_join"],
    );
    finds(CHOICE, |it| it.data.clear(), &["unknown-data A"]);
}

#[test]
fn ids_that_a_file_cannot_hold() {
    finds(CHOICE, |it| it.end.id = "d".into(), &["duplicate-id d"]);
    finds(CHOICE, |it| it.end.id = "1 a".into(), &["invalid-id 1 a"]);
    for (id, finding) in [
        ("p1", "duplicate-id p1"),
        ("../p", "invalid-id ../p"),
        ("chain", "invalid-id chain"),
    ] {
        finds(
            CHOICE,
            |it| it.actors.push(Actor::new(id, "", 1)),
            &[finding],
        );
    }
}

#[test]
fn a_generated_model() {
    let trigger = Some(Task::new("T", "", "p1"));
    finds(CHOICE, |it| it.trigger = trigger, &["not-global process"]);
}

#[test]
fn rule_tasks_out_of_place() {
    finds("R[p1 c]; A[p1]", |_| (), &["stray-rule-task R"]);
    finds("sub[p1]{ R[p1 c] }", |_| (), &["stray-rule-task R"]);
    finds(
        CHOICE,
        |it| it.body.reverse(),
        &["missing-rule-task X", "stray-rule-task R"],
    );
    finds(
        "loop[p1]{ A[p1]; R[p1 c] }",
        |it| it.body[0].sequences_mut().for_each(|body| body.reverse()),
        &["missing-rule-task L", "stray-rule-task R"],
    );
}

#[test]
fn a_decision_has_one_rule_task_which_writes_nothing_else() {
    finds(
        "loop[p1]{ R[p1 c] }; loop[p1]{ Q[p1 c] }",
        |_| (),
        &["duplicate-decision Q"],
    );
    finds(
        CHOICE,
        |it| first_task(it).writes.push("d".into()),
        &["rule-task-writes R"],
    );
}

#[test]
fn branches_and_their_outcomes() {
    finds(
        CHOICE,
        |it| block(it).branches.truncate(1),
        &["too-few-branches X"],
    );
    for outcome in [None, Some("true"), Some("two words"), Some("")] {
        let spoil = |it: &mut Global| block(it).branches[1].outcome = outcome.map(Into::into);
        finds(CHOICE, spoil, &["invalid-outcome X"]);
    }
    let spoil = |it: &mut Global| block(it).branches[1].outcome = Some("true".into());
    finds("A[p1]; par[p1]{ - | - }", spoil, &["invalid-outcome P"]);
}

#[test]
fn repeats_name_a_decision_and_its_outcomes() {
    for rest in [
        "loop[p1]{ Q[p1 e repeats:x=true] }",
        "loop[p1]{ Q[p1 e repeats:c=maybe] }",
        "Q[p1 e repeats:c=true]; xor[p1]{ - | - | - }",
    ] {
        finds(&format!("{CHOICE}; {rest}"), |_| (), &["invalid-repeat Q"]);
    }
}

#[test]
fn limits() {
    let nested = |depth| format!("{}A[p1]{}", "sub[p1]{".repeat(depth), "}".repeat(depth));
    assert_eq!(check(&parse(&nested(MAX_DEPTH))), []);
    finds(&nested(MAX_DEPTH + 1), |_| (), &["too-deep S_101"]);
    let grow = |it: &mut Global| it.body.resize(MAX_NODES - 1, it.body[0].clone());
    finds("A[p1]", grow, &["too-large process"]);
}
