//! Models as an organisation might edit them.

use unbraid_model::graph::{Graph, NodeKind, Object};
use unbraid_verify::{Models, Verdict};

use crate::support::{Subject, add, connect, find, insert_after, node, remove, swap};

const RELAY: &str = "A[p1 w:d]; B[p2 r:d]; C[p1]";

#[track_caller]
fn assert_open(subject: &Subject, code: &str) {
    let verdict = subject.verdict();
    assert!(
        matches!(&verdict, Verdict::NoVerdict(why) if why.code == code),
        "{verdict:#?}"
    );
}

#[track_caller]
fn assert_verified_by_search(subject: &Subject) {
    let verdict = subject.verdict();
    assert!(
        matches!(&verdict, Verdict::Verified(how) if how.exhaustive),
        "{verdict:#?}"
    );
}

/// After `earlier`: a split, the task `mine` in one branch, and a join.
fn private_block(graph: &mut Graph, earlier: &str, split: NodeKind, join: NodeKind) {
    insert_after(graph, earlier, "split", split);
    insert_after(graph, "split", "mine", NodeKind::Task);
    insert_after(graph, "mine", "join", join);
    connect(graph, "split", "join");
}

#[test]
fn private_tasks_gateways_and_loops_are_allowed() {
    let edits: [fn(&mut Graph); 4] = [
        |it| insert_after(it, "B", "mine", NodeKind::Task),
        |it| private_block(it, "B", NodeKind::Exclusive, NodeKind::Exclusive),
        |it| private_block(it, "B", NodeKind::Parallel, NodeKind::Parallel),
        |it| {
            insert_after(it, "B", "mine", NodeKind::Task);
            insert_after(it, "mine", "again", NodeKind::Exclusive);
            connect(it, "again", "mine");
        },
    ];
    for edit in edits {
        Subject::parse(RELAY).edit("p2", edit).assert_proved();
    }
}

#[test]
fn a_plain_start_before_the_first_receive_is_the_same_as_a_message_start() {
    let subject = Subject::parse(RELAY).edit("p2", |graph| {
        let trigger = find(graph, "receive", 0);
        node(graph, trigger.as_str()).kind = NodeKind::Task;
        add(graph, "begin", NodeKind::Start, "B");
        connect(graph, "begin", trigger.as_str());
    });
    subject.assert_proved();
}

#[test]
fn a_private_gateway_that_skips_a_shared_step_deadlocks() {
    let subject = Subject::parse(RELAY).edit("p2", |graph| {
        insert_after(graph, "B", "skip", NodeKind::Exclusive);
        connect(graph, "skip", "end");
    });
    let found = subject.assert_refuted("deadlock");
    assert_eq!(
        found.problem.message,
        "Nothing can move: “C” is due, but p1 is still at “Take over from p2”."
    );
    assert_eq!(
        found.story.last().unwrap(),
        "p2 does the exclusive gateway skip: on to the end event end"
    );
}

#[test]
fn a_private_loop_without_an_exit_never_ends() {
    let subject = Subject::parse(RELAY).edit("p1", |graph| {
        insert_after(graph, "C", "choose", NodeKind::Exclusive);
        add(graph, "mine", NodeKind::Task, "C");
        connect(graph, "choose", "mine");
        connect(graph, "mine", "mine");
    });
    assert!(
        matches!(subject.verdict(), Verdict::Counterexample(it) if it.problem.code == "never-ends")
    );
}

#[test]
fn a_parallel_split_with_an_exclusive_join_runs_a_task_twice() {
    let edit = |it: &mut Graph| private_block(it, "A", NodeKind::Parallel, NodeKind::Exclusive);
    Subject::parse("A[p1]; B[p1]")
        .edit("p1", edit)
        .assert_refuted("out-of-order");
}

#[test]
fn a_private_task_that_overwrites_shared_data_spoils_it() {
    let subject = Subject::parse(RELAY).edit("p1", |graph| {
        insert_after(graph, "A", "mine", NodeKind::Task);
        node(graph, "mine").writes = node(graph, "A").writes.clone();
    });
    let found = subject.assert_refuted("stale-data");
    assert_eq!(
        found.problem.message,
        "“B” reads d, but p2 lacks its latest value."
    );
}

#[test]
fn a_write_that_races_with_a_read_is_found_though_the_canonical_run_is_fine() {
    let subject = Subject::parse("par[p1]{ A[p1 w:d]; B[p1 r:d] | C[p1] }").edit("p1", |graph| {
        insert_after(graph, "C", "mine", NodeKind::Task);
        node(graph, "mine").writes = node(graph, "A").writes.clone();
    });
    let story = subject.assert_refuted("stale-data").story;
    assert_eq!(
        story.last_chunk(),
        Some(&["p1 does “mine”", "p1 does “B”"].map(String::from))
    );
}

#[test]
fn putting_parallel_tasks_in_sequence_allows_too_few_orders() {
    // Only the second task of the second branch waits, so the start of the block shows nothing.
    let subject = Subject::parse("par[p1]{ A[p1] | B[p1]; C[p1] }").edit("p1", |graph| {
        insert_after(graph, "A", "fork", NodeKind::Parallel);
        insert_after(graph, "B", "both", NodeKind::Parallel);
        connect(graph, "fork", "both");
    });
    assert_eq!(subject.assert_refuted("held-up").story, ["p1 does “B”"]);
}

#[test]
fn a_join_that_waits_for_one_branch_only_allows_too_many() {
    let subject = Subject::parse("par[p1]{ A[p1] | B[p1] }; C[p1]").edit("p1", |graph| {
        swap(graph, &"P_join".into(), &"C".into());
        let from_a = graph
            .flows
            .iter_mut()
            .find(|it| it.source.as_str() == "A")
            .unwrap();
        from_a.target = "P_join".into();
    });
    let found = subject.assert_refuted("out-of-order");
    assert_eq!(
        found.problem.message,
        "p1 can start “C” while the global model is at “A”."
    );
    assert_eq!(found.story, ["p1 does “B”", "p1 does “C”"]);
}

/// Lets the second of p1's messages to p2 have the name of the first.
fn share_message(text: &str, first: usize) -> Subject {
    let share = |kind: &'static str| {
        move |graph: &mut Graph| {
            let [first, second] = [first, first + 1].map(|position| find(graph, kind, position));
            node(graph, second.as_str()).message = node(graph, first.as_str()).message.clone();
        }
    };
    Subject::parse(text)
        .edit("p1", share("send"))
        .edit("p2", share("receive"))
}

#[test]
fn a_shared_message_is_searched_fully() {
    assert_verified_by_search(&share_message("A[p1]; B[p2]; C[p1]; D[p2]", 0));
    let racing = share_message("par[p1]{ A[p1]; B[p2] | C[p1]; D[p2] }", 1);
    assert!(matches!(racing.verdict(), Verdict::Counterexample(_)));
}

#[test]
fn a_shared_message_in_a_large_model_gives_no_verdict() {
    let branches: Vec<_> = (0..24).map(|n| format!("T{n}[p1]")).collect();
    let text = format!(
        "A[p1]; B[p2]; C[p1]; D[p2]; par[p1]{{ {} }}",
        branches.join(" | ")
    );
    let subject = share_message(&text, 0);
    let mut options = unbraid_verify::Options::default();
    options.budget = 2_000_000;
    let Verdict::NoVerdict(why) =
        unbraid_verify::verify(&subject.global, &subject.models, &options)
    else {
        panic!("expected no verdict");
    };
    assert!(
        why.message.contains("shares its message"),
        "{}",
        why.message
    );
}

#[test]
fn two_signs_that_race_for_one_step_get_one_rejected() {
    let subject = Subject::parse("A[p1]; B[p1 tracked]").edit("p1", |graph| {
        private_block(graph, "A", NodeKind::Parallel, NodeKind::Parallel);
        let sign = find(graph, "sign", 0);
        node(graph, "mine").attributes = node(graph, sign.as_str()).attributes.clone();
    });
    subject.assert_refuted("rejected");
}

#[test]
fn a_sign_that_does_not_wait_for_another_party_is_rejected() {
    let subject = Subject::parse("A[p1 tracked]; B[p2 tracked]; C[p1 tracked]");
    subject
        .edit("p1", |it| remove(it, &find(it, "reverseOracle", 0)))
        .assert_refuted("rejected");
}

#[test]
fn a_message_that_nobody_takes_is_unread() {
    let subject = Subject::parse("A[p2]; B[p1 w:d]; C[p1]").edit("p1", |graph| {
        insert_after(graph, "C", "mine", NodeKind::Task);
        node(graph, "mine")
            .attributes
            .insert("kind".into(), "send".into());
        node(graph, "mine").message = Some("postcard".into());
    });
    subject.assert_refuted("unread-message");
}

#[test]
fn secrets_must_not_reach_the_chain_in_clear() {
    let subject = Subject::parse("A[p1 tracked w:private w:secret/digest]");
    let declared_public = subject.clone().edit("chain", |graph| {
        graph.objects[0]
            .attributes
            .insert("storage".into(), "onChain".into());
    });
    assert!(
        declared_public
            .assert_refuted("leak")
            .problem
            .message
            .contains("secret on the chain in clear")
    );
    let stored = subject.clone().edit("chain", |graph| {
        graph.objects.push(Object {
            id: "private".into(),
            attributes: Default::default(),
        });
        let end = find(graph, "end", 0);
        node(graph, end.as_str()).writes.push("private".into());
    });
    stored.assert_refuted("leak");
    let passed_as_argument = subject.edit("p1", |graph| {
        let sign = find(graph, "sign", 1);
        node(graph, sign.as_str()).reads = node(graph, "A").writes.clone();
    });
    passed_as_argument.assert_refuted("leak");
}

#[test]
fn a_missing_model_is_named() {
    let mut subject = Subject::parse(RELAY);
    let (owner, graph) = subject.models.iter().next().unwrap();
    let mut only_first = Models::default();
    only_first.insert(owner.clone(), graph.clone());
    subject.models = only_first;
    assert!(
        subject
            .assert_refuted("deadlock")
            .problem
            .message
            .contains("there is no model for p2")
    );
}

#[test]
fn graphs_that_are_not_whole_are_refused_with_the_cause() {
    type Edit = fn(&mut Graph);
    let edits: [(Edit, &str); 5] = [
        (
            |it| it.flows.retain(|flow| flow.source.as_str() != "B"),
            "“B” has no outgoing flow",
        ),
        (
            |it| add(it, "stray", NodeKind::Task, "B"),
            "“stray” has no incoming flow",
        ),
        (|it| connect(it, "B", "nowhere"), "a flow from B to nowhere"),
        (|it| add(it, "B", NodeKind::Task, "B"), "shares its id"),
        (|it| *it = Graph::default(), "has no start event"),
    ];
    for (edit, cause) in edits {
        let found = Subject::parse(RELAY)
            .edit("p2", edit)
            .assert_refuted("malformed");
        assert!(
            found.problem.message.contains(cause),
            "{}",
            found.problem.message
        );
    }
}

#[test]
fn bpmn_that_cannot_be_run_gives_no_verdict() {
    let other = |it: &mut Graph| add(it, "or", NodeKind::Other("inclusive gateway".into()), "B");
    assert_open(&Subject::parse(RELAY).edit("p2", other), "unsupported");
    let timer = |it: &mut Graph| add(it, "late", NodeKind::Boundary("B".into()), "B");
    assert_open(&Subject::parse(RELAY).edit("p2", timer), "unsupported");
    let condition = |it: &mut Graph| it.flows[0].conditional = true;
    assert_open(&Subject::parse(RELAY).edit("p2", condition), "unsupported");
    let two_ends = |it: &mut Graph| {
        add(it, "other_end", NodeKind::End, "A");
        connect(it, "A", "other_end");
    };
    assert_open(
        &Subject::parse("sub[p1]{ A[p1] }; B[p1]").edit("p1", two_ends),
        "unsupported",
    );
}
