//! Gateways whose actor follows their neighbours.

use unbraid_model::{Edit, Exec, Global, Shape, check};
use unbraid_testkit::parse;

use crate::support::{after, branch, nodes, root, text};

fn assign(ids: &str, actor: &str) -> Edit {
    let (nodes, actor) = (nodes(ids), actor.into());
    Edit::SetActor { nodes, actor }
}

/// A new block after A, with B in its first branch and C in its second.
fn drawn(tasks: &str, shape: Shape) -> Global {
    let into = |id, position| Edit::Move {
        nodes: nodes(id),
        to: branch("split", position, 0),
    };
    let insert = Edit::Insert { at: root(1), shape };
    after(&parse(tasks), &[insert, into("B", 0), into("C", 1)])
}

fn actors(model: &Global) -> [&str; 2] {
    let block = model.item_of(&"split".into()).unwrap();
    [block.entry_actor().as_str(), block.exit_actor().as_str()]
}

#[test]
fn they_go_to_whoever_needs_the_fewest_messages() {
    for (tasks, exclusive, parallel) in [
        ("A[p1]; B[p2]; C[p2]; D[p3]", ["p1", "p2"], ["p2", "p2"]),
        ("A[p1]; B[p2]; C[p3]; D[p3]", ["p1", "p3"], ["p1", "p3"]),
        ("A[p1]; B[p2]; C[p1]; D[p3]", ["p1", "p1"], ["p1", "p3"]),
        ("A[p1]; B[p2]; C[p3]", ["p1", "p2"], ["p1", "p2"]),
    ] {
        assert_eq!(
            actors(&drawn(tasks, Shape::Exclusive)),
            exclusive,
            "{tasks}"
        );
        assert_eq!(actors(&drawn(tasks, Shape::Parallel)), parallel, "{tasks}");
    }
}

#[test]
fn they_follow_until_one_is_chosen_and_again_when_asked() {
    let model = drawn("A[p1]; B[p1]; C[p1]; D[p2]", Shape::Exclusive);
    let all = assign("decide B C", "p2");
    assert_eq!(
        actors(&after(&model, std::slice::from_ref(&all))),
        ["p2", "p2"]
    );
    let chosen = after(&model, &[assign("join", "p1"), all]);
    assert_eq!(actors(&chosen), ["p2", "p1"]);
    let event = "join".into();
    assert_eq!(
        actors(&after(&chosen, &[Edit::DeriveActor { event }])),
        ["p2", "p2"]
    );
}

#[test]
fn the_chain_has_them_just_as_long_as_it_must() {
    let run = |exec| Edit::SetExec {
        tasks: nodes("B C"),
        exec,
    };
    let model = drawn("A[p1]; B[p2]; C[p2]", Shape::Exclusive);
    let tracked = after(&model, &[run(Exec::Tracked)]);
    assert_eq!(actors(&tracked), ["chain", "chain"]);
    assert_eq!(check(&tracked), []);
    assert_eq!(after(&tracked, &[run(Exec::OffChain)]), model);
}

#[test]
fn the_ways_of_a_deadline_follow_its_arbiter() {
    let (nodes, shape) = (nodes("B"), Shape::Frame);
    let edits = [Edit::Wrap { nodes, shape }, assign("B_frame_late", "p2")];
    let model = after(&parse("A[p1]; B[p2]"), &edits);
    assert!(text(&model).ends_with("xor[p2]{ done: - | late@P7D: - }"));
}

#[test]
fn those_of_a_file_keep_their_actor() {
    let model = after(
        &parse("R[p1 c]; xor[p1]{ A[p1] | B[p2] }"),
        &[assign("R A", "p2")],
    );
    assert_eq!(text(&model), "R[p2 c]; xor[p1]{ A[p2] | B[p2] }");
}

#[test]
fn a_new_deadline_is_kept_by_whoever_waits_or_by_the_chain_that_holds_money() {
    for (model, arbiter) in [
        ("R[p1 c]; xor[p1]{ B[p2] | - }", "p1"),
        (
            "A[p1 onChain w:n in:D=n]; B[p2]; C[p1 onChain out:D>p2]",
            "chain",
        ),
        (
            "A[p1 onChain w:n in:D=n]; C[p1 onChain out:D>p2]; B[p2]",
            "p1",
        ),
    ] {
        let (nodes, shape) = (nodes("B"), Shape::Frame);
        let drawn = text(&after(&parse(model), &[Edit::Wrap { nodes, shape }]));
        assert!(drawn.contains(&format!("frame[{arbiter} ")), "{drawn}");
    }
}
