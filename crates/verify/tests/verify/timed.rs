//! Waits, first events, frames and reminders, whole and damaged.

use unbraid_model::graph::{Graph, NodeKind};
use unbraid_verify::{GapKind, Verdict, gaps};

use crate::support::{Subject, add, connect, find, insert_after, node, remove, remove_event, swap};

const ANSWER: &str = "A[p1]; frame[p1 f]{ B[p2]; C[p3] }; xor[p1]{ done: D[p1] | late: E[p1] }";
const ROUNDS: &str = "loop[chain]{ frame[chain f]{ A[p2]; B[p3 onChain] }; xor[chain]{ done: - | late: C[p1] }; R[p1 tracked again] }";
const REMINDED: &str = "A[p2 w:d]; sub[p1]{ B[p2] | remind@R/P3D: C[p1 r:d] }; D[p2 w:d]";
const FIRST: &str = "A[p1]; E[p1 first c]; xor[p1]{ paid@message: B[p2] | late: C[p3] }";

#[track_caller]
fn assert_open(subject: &Subject, cause: &str) {
    let verdict = subject.verdict();
    assert!(
        matches!(&verdict, Verdict::NoVerdict(why) if why.message.contains(cause)),
        "{verdict:#?}"
    );
}

#[test]
fn the_proof_and_the_search_accept_each_kind_of_item() {
    for text in [
        ANSWER,
        REMINDED,
        FIRST,
        "A[p1]; W[p2 timer]; B[p1 tracked]; V[chain timer onChain]; C[p2 onChain]",
        "frame[p1 f]{ A[p1 w:d] }; xor[p1]{ done: B[p2 r:d] | late: C[p1] | stop@signal: - }",
        "A[p1 tracked]; frame[p1 f]{ B[p2] }; xor[chain]{ done: C[p1 tracked] | late: - }",
        "A[p1 tracked w:d/digest]; frame[chain f]{ B[p2 tracked r:d w:d] }; xor[chain]{ done: - | late: - }; C[p2 tracked r:d]",
        "A[p1 tracked]; frame[chain f]{ frame[p2 g]{ B[p3] }; xor[p2]{ done: - | late: C[p2] }; D[p2 tracked] }; xor[chain]{ done: - | late: E[p1 tracked] }",
        "A[p1 onChain w:d/onChain]; par[p1]{ frame[p1 f]{ B[p2 r:d] }; xor[p1]{ done: - | late: - } | C[p2 r:d] }",
        "frame[p1 f]{ A[p2] | remind@R/P1D: frame[p1 g]{ B[p1] }; xor[p1]{ done: - | slow: - } }; xor[p1]{ done: - | late: - }",
    ] {
        let subject = Subject::parse(text);
        subject.assert_proved();
        let searched = subject.searched(20_000_000);
        assert!(
            matches!(searched, Verdict::Verified(_)),
            "{text}: {searched:?}"
        );
    }
}

#[test]
fn a_frame_in_a_loop_is_covered_for_any_number_of_rounds() {
    assert!(Subject::parse(ROUNDS).assert_proved() < 12);
    // The search can finish only where nobody falls behind: here p2 closes each round.
    let in_step = "loop[p1]{ frame[p1 f]{ A[p2] }; xor[p1]{ done: - | late: - }; R[p2 again] }";
    let searched = Subject::parse(in_step).searched(20_000_000);
    assert!(matches!(searched, Verdict::Verified(_)), "{searched:?}");
}

#[test]
fn a_member_without_its_cancel_event_is_caught() {
    for (text, member) in [(ANSWER, "p2"), (ANSWER, "p3"), (ROUNDS, "p3")] {
        let edit = |it: &mut Graph| remove_event(it, &find(it, "cancel", 0));
        let subject = Subject::parse(text).edit(member, edit);
        let Verdict::Counterexample(found) = subject.verdict() else {
            panic!("{text}: {member}");
        };
        subject.assert_replays(&found);
    }
}

#[test]
fn a_cancel_event_that_names_the_wrong_step_leaves_its_member_waiting() {
    let point_at = |step: &str| {
        Subject::parse(ANSWER).edit("p3", |graph| {
            let step = match step {
                "receive" => find(graph, step, 1).to_string(),
                other => other.to_owned(),
            };
            let cancel = find(graph, "cancel", 0);
            node(graph, cancel.as_str())
                .attributes
                .insert("ref".into(), step);
        })
    };
    let found = point_at("receive").assert_refuted("never-ends");
    assert_eq!(
        found.problem.message,
        "The process is over, but p3 waits for ever at “Take over from p2”."
    );
    assert!(
        found
            .story
            .contains(&"p1 interrupts the sub-process F: late".to_owned())
    );
    point_at("C").assert_refuted("malformed");
    point_at("nowhere").assert_refuted("malformed");
}

#[test]
fn a_member_that_is_not_told_the_decision_never_ends() {
    let subject = Subject::parse(ANSWER).edit("p1", |it| remove(it, &find(it, "send", 3)));
    subject.assert_refuted("never-ends");
    let untold = Subject::parse(ANSWER).edit("p1", |graph| {
        let send = find(graph, "send", 3);
        node(graph, send.as_str()).attributes.remove("decision");
    });
    untold.assert_refuted("never-ends");
}

#[test]
fn an_arbiter_that_lacks_an_event_holds_it_up() {
    let text = "frame[p1 f]{ A[p1] }; xor[p1]{ done: - | late: B[p1] | stop@message: - }";
    let subject = Subject::parse(text).edit("p1", |it| remove_event(it, &"F_stop".into()));
    assert_eq!(
        subject.assert_refuted("held-up").problem.message,
        "The global model allows the event “stop” on the sub-process F now, but p1 is still at “A”."
    );
}

#[test]
fn a_member_may_not_decide_the_frame() {
    let subject = Subject::parse(ANSWER).edit("p2", |graph| {
        let cancel = find(graph, "cancel", 0);
        let attributes = &mut node(graph, cancel.as_str()).attributes;
        attributes.remove("kind");
        attributes.insert("outcome".into(), "late".into());
    });
    assert!(matches!(subject.verdict(), Verdict::Counterexample(_)));
}

#[test]
fn an_arbiter_may_not_begin_its_frame_early_or_end_it_early() {
    let text = "A[p2]; frame[p1 f]{ B[p1] }; xor[p1]{ done: - | late: - }";
    let early = Subject::parse(&format!("Z[p1]; {text}"));
    let early = early.edit("p1", |it| remove(it, &find(it, "receive", 0)));
    early.assert_refuted("out-of-order");
    let hasty = Subject::parse(ANSWER).edit("p1", |it| remove(it, &find(it, "receive", 0)));
    assert_eq!(
        hasty.assert_refuted("out-of-order").problem.message,
        "p1 can reach the end of the sub-process F while the global model is at “B”."
    );
}

/// With no interruption, or one at once, nothing goes wrong.
#[test]
fn a_value_that_only_a_half_done_frame_spoils_is_found() {
    let text = "A[p1 w:d]; frame[p1 f]{ B[p1] }; xor[p1]{ done: - | late: C[p1 r:d] }";
    let subject = Subject::parse(text).edit("p1", |graph| {
        insert_after(graph, "B", "mine", NodeKind::Task);
        node(graph, "mine").writes = node(graph, "A").writes.clone();
    });
    assert_eq!(
        subject.assert_refuted("stale-data").story,
        [
            "p1 does “A”",
            "p1 does “B”",
            "p1 does “mine”",
            "p1 interrupts the sub-process F: late",
            "p1 does “C”"
        ]
    );
}

#[test]
fn what_a_frame_has_recorded_must_be_fetched_after_an_interruption() {
    let text = "A[p1 onChain w:d/onChain]; B[p2 r:d]; frame[chain f]{ C[p1 onChain w:d]; D[p1 tracked] }; xor[chain]{ done: - | late: E[p2 r:d] }";
    let subject = Subject::parse(text).edit("p2", |graph| {
        let fetch = graph.flows.iter().find(|it| it.target.as_str() == "E");
        let fetch = fetch.unwrap().source.clone();
        remove(graph, &fetch);
    });
    let found = subject.assert_refuted("stale-data");
    assert!(
        found.story.contains(&"p1 signs “C”".to_owned()),
        "{found:#?}"
    );
}

#[test]
fn a_member_may_tidy_up_after_a_cancellation() {
    let subject = Subject::parse(ANSWER).edit("p2", |graph| {
        let cancel = find(graph, "cancel", 0);
        insert_after(graph, cancel.as_str(), "tidy", NodeKind::Task);
    });
    subject.assert_proved();
}

#[test]
fn a_cancel_way_that_skips_the_decision_leaves_it_unread() {
    let subject = Subject::parse(ANSWER).edit("p2", |graph| {
        let cancel = find(graph, "cancel", 0);
        graph.flows.retain(|it| it.source != cancel);
        connect(graph, cancel.as_str(), "end");
    });
    subject.assert_refuted("unread-message");
}

#[test]
fn a_member_that_misses_its_cancellation_holds_up_the_next_round() {
    let subject = Subject::parse(ROUNDS).edit("p2", |graph| {
        let (cancel, wrong) = (find(graph, "cancel", 0), find(graph, "reverseOracle", 0));
        let attributes = &mut node(graph, cancel.as_str()).attributes;
        attributes.insert("ref".into(), wrong.to_string());
    });
    assert_eq!(
        subject.assert_refuted("held-up").problem.message,
        "The global model allows “A” now, but p2 is still at “A”, in a frame that has been interrupted."
    );
}

/// The message is sent exactly if the member gets to its frame's end, which it may in a void run too.
#[test]
fn a_message_from_the_end_of_a_members_frame_is_not_taken_for_a_sign_of_done() {
    let text = "A[p1]; frame[p1 f]{ B[p2] }; xor[p1]{ done: C[p1] | late: - }";
    let post = |graph: &mut Graph, id: &str, kind: &str| {
        let task = node(graph, id);
        task.attributes.insert("kind".into(), kind.into());
        task.message = Some("postcard".into());
    };
    let subject = Subject::parse(text)
        .edit("p2", |graph| post(graph, "F_end", "send"))
        .edit("p1", |graph| {
            insert_after(graph, "C", "mine", NodeKind::Task);
            post(graph, "mine", "receive");
        });
    subject.assert_refuted("unread-message");
}

#[test]
fn a_first_event_must_lead_to_the_ways_of_its_outcomes() {
    let lacking = Subject::parse(FIRST).edit("p1", |graph| {
        graph.flows.retain(|it| it.target.as_str() != "E_late");
        remove_event(graph, &"E_late".into());
    });
    lacking.assert_refuted("no-branch");
    let extended = Subject::parse(FIRST).edit("p1", |graph| {
        add(graph, "mine", NodeKind::Task, "E");
        connect(graph, "E", "mine");
        connect(graph, "mine", "end");
    });
    assert_open(&extended, "is no event of the global model");
}

#[test]
fn a_reminder_needs_its_data_before_it_can_begin() {
    let subject = Subject::parse(REMINDED).edit("p1", |graph| {
        let receive = find(graph, "receive", 0);
        node(graph, receive.as_str()).writes.clear();
    });
    let found = subject.assert_refuted("stale-data");
    assert!(
        found
            .story
            .contains(&"p1 begins the reminder S_remind".to_owned())
    );
}

#[test]
fn a_reminder_may_not_be_dropped_or_reordered() {
    let dropped = Subject::parse(REMINDED).edit("p1", |graph| {
        let is_kept = |id: &str| !id.starts_with("S_remind") && id != "C";
        graph.nodes.retain(|it| is_kept(it.id.as_str()));
        graph.flows.retain(|it| is_kept(it.source.as_str()));
    });
    dropped.assert_refuted("held-up");
    let text = "sub[p1]{ A[p2] | remind@R/P3D: B[p1]; C[p1] }";
    let reordered = Subject::parse(text).edit("p1", |it| swap(it, &"B".into(), &"C".into()));
    reordered.assert_refuted("held-up");
}

#[test]
fn events_that_the_global_model_lacks_give_no_verdict() {
    let subject = Subject::parse("sub[p1]{ A[p1] }").edit("p1", |graph| {
        add(graph, "mine", NodeKind::Boundary("S".into()), "S");
        connect(graph, "mine", "end");
    });
    assert_open(&subject, "belongs to no frame of the global model");
}

#[test]
fn the_verdict_names_the_times_that_it_does_not_cover() {
    let text = format!(
        "W[p1 timer]; {FIRST}; frame[p1 f]{{ G[p2] | remind@R/P1D: H[p1] }}; xor[p1]{{ done: - | late: - }}"
    );
    let gap = gaps(&Subject::parse(&text).global).remove(0);
    assert_eq!(gap.kind, GapKind::Events);
    assert_eq!(gap.elements, ["W", "E", "F", "F_remind"].map(Into::into));
}
