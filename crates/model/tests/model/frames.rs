//! What the checks say of frames, first events and reminders, and how they are drawn.

use unbraid_model::{Edit, EditError, Global, Shape, apply, apply_all, check};
use unbraid_testkit::parse;

use crate::support::{findings, nodes, root, text};

#[track_caller]
fn assert_findings(model: &str, expected: &[&str]) {
    let model = parse(model);
    assert_eq!(findings(&model), expected);
    for finding in check(&model) {
        assert!(!finding.fixes.is_empty(), "{finding}");
        let fixed = apply_all(&model, &finding.fixes[0].edits).unwrap().model;
        assert!(!check(&fixed).contains(&finding), "{finding}");
    }
}

fn edited(model: &str, edit: Edit) -> Global {
    apply(&parse(model), &edit).unwrap().model
}

#[test]
fn an_interruption_takes_back_off_chain_writes_even_earlier_ones() {
    let frame = "A[p1 w:d]; frame[p1 f]{ B[p2 w:d] }";
    assert_findings(
        &format!("{frame}; xor[p1]{{ done: C[p1 r:d] | late: - }}"),
        &[],
    );
    assert_findings(
        &format!("{frame}; xor[p1]{{ done: - | late: C[p1 r:d] }}"),
        &["uninitialised-read C"],
    );
    assert_findings(
        &format!("{frame}; xor[p1]{{ done: - | late: - }}; C[p1 r:d]"),
        &["uninitialised-read C"],
    );
    assert_findings(
        &format!("{frame}; xor[p1]{{ done: - | late: W[p1 w:d] }}; C[p1 r:d]"),
        &[],
    );
}

#[test]
fn the_next_round_of_a_loop_lacks_them_too() {
    let model = |late| {
        format!(
            "A[p1 w:d]; loop[p1]{{ C[p1 r:d]; frame[p1 f]{{ B[p2 w:d] }}; xor[p1]{{ done: - | late: {late} }}; R[p1 again] }}"
        )
    };
    assert_findings(&model("-"), &["uninitialised-read C"]);
    assert_findings(&model("W[p1 w:d]"), &[]);
}

#[test]
fn recorded_data_keeps_its_last_value() {
    let rest = "frame[chain f]{ B[p2 tracked w:d/digest] }; xor[chain]{ done: - | late: C[p1 tracked r:d] }";
    assert_findings(&format!("A[p1 tracked w:d/digest]; {rest}"), &[]);
    assert_findings(rest, &["uninitialised-read C"]);
}

#[test]
fn a_frames_decision_can_be_repeated_but_not_one_from_an_interrupted_run() {
    let frame = "frame[p1 f]{ R[p1 c]; xor[p1]{ A[p2] | - } }; xor[p1]{ done: - | late: - }";
    assert_findings(
        &format!("loop[p1]{{ {frame}; Q[p1 again repeats:f=late] }}"),
        &[],
    );
    assert_findings(
        &format!("loop[p1]{{ {frame}; Q[p1 again repeats:c=true] }}"),
        &["uninitialised-decision Q"],
    );
}

#[test]
fn only_the_chain_cuts_on_chain_work_short_and_only_by_one_timer() {
    let model = |arbiter, ways| {
        format!("frame[{arbiter} f]{{ A[p1 tracked] }}; xor[chain]{{ done: - | {ways} }}")
    };
    assert_findings(&model("chain", "late: -"), &[]);
    assert_findings(&model("p1", "late: -"), &["chain-control F"]);
    assert_findings(
        &model("chain", "late: - | later: -"),
        &["chain-event F_later"],
    );
    assert_findings(&model("chain", "stop@message: -"), &["chain-event F_stop"]);
    assert_findings(&model("chain", "late@P1M: -"), &["chain-time F_late"]);
    assert_findings(&model("chain", "late@-P1D: -"), &["invalid-time F_late"]);
    assert_findings(&model("chain", "late@PT0S: -"), &["zero-deadline F_late"]);
}

#[test]
fn events_wait_for_what_their_actor_can_see() {
    assert_findings(
        "frame[p1 f]{ A[p1] }; xor[p1]{ done: - | failed@error: - }",
        &[],
    );
    assert_findings(
        "frame[p1 f]{ A[p2] }; xor[p1]{ done: - | failed@error: - }",
        &["error-event F_failed"],
    );
    assert_findings(
        "E[p1 first c]; xor[p1]{ failed@error: - | late: - }",
        &["error-event E_failed"],
    );
    assert_findings(
        "E[p1 tracked first c]; xor[p1]{ paid@message: - | late: - }",
        &["first-event-on-chain E"],
    );
    assert_findings("W[p1 @condition]", &["no-condition W"]);
}

#[test]
fn a_deadline_or_reminder_without_a_time_is_offered_one() {
    let frame = "frame[p1 f]{ A[p1] }; xor[p1]{ done: - | late: - }";
    for (model, node, label) in [
        (frame, "F_late", "Make it “7 days”"),
        (
            "sub[p1]{ A[p1] | remind: B[p1] }",
            "S_remind",
            "Make it “every 7 days”",
        ),
    ] {
        let (node, text) = (node.into(), String::new());
        let model = edited(model, Edit::SetTime { node, text });
        let fix = &check(&model)[0].fixes[0];
        assert_eq!(fix.label, label);
        assert_eq!(check(&apply_all(&model, &fix.edits).unwrap().model), []);
    }
}

#[test]
fn a_reminder_concerns_only_its_actor() {
    let model =
        |work, remind| format!("A[p1 w:d w:e]; sub[p1]{{ {work} | remind@R/P3D: {remind} }}");
    assert_findings(&model("B[p2 w:e]", "C[p1 r:d]"), &[]);
    assert_findings(&model("B[p2 w:e]", "C[p1 r:e]"), &["reminder-data C"]);
    assert_findings(&model("B[p2]", "C[p1 w:d]"), &["reminder-data C"]);
    assert_findings(&model("B[p2]", "C[p2]"), &["reminder-work C"]);
    assert_findings(
        "sub[chain]{ B[p1 tracked] | remind: C[p1] }",
        &["reminder-scope S_remind"],
    );
}

#[test]
fn a_deposit_is_followed_through_each_pause_of_a_frame() {
    let (pay, release) = (
        "Pay[p1 onChain w:n in:D=n]",
        "Release[chain onChain out:D>p2]",
    );
    let ways = |done: &str, late: &str| format!("xor[chain]{{ done: {done} | late: {late} }}");
    let (refund, if_held) = (
        "Refund[chain onChain out:D>p1]",
        "Refund[chain onChain out:D>p1?]",
    );
    let work = "Work[p2 tracked]";

    // Nothing comes between a frame's last on-chain step and its end.
    assert_findings(
        &format!("frame[chain f]{{ {work}; {pay} }}; {}", ways(release, "-")),
        &[],
    );
    assert_findings(
        &format!(
            "{pay}; frame[chain f]{{ {work}; {release} }}; {}",
            ways("-", refund)
        ),
        &[],
    );

    let open = format!("frame[chain f]{{ {pay}; {work} }}");
    assert_findings(
        &format!("{open}; {}", ways(release, "-")),
        &["deposit-stranded Pay"],
    );
    assert_findings(
        &format!("{open}; {}", ways(release, refund)),
        &["deposit-not-held Refund"],
    );
    assert_findings(&format!("{open}; {}", ways(release, if_held)), &[]);

    for body in [
        format!("par[chain]{{ {work} | {pay} }}"),
        format!("{work}; {pay}; W[chain onChain timer]"),
        format!(
            "loop[chain]{{ {work}; Back[chain onChain out:D>p1?]; {pay}; R[chain onChain again] }}"
        ),
    ] {
        let model = format!("frame[chain f]{{ {body} }}; {}", ways(release, "-"));
        assert_findings(&model, &["deposit-stranded Pay"]);
    }
}

#[test]
fn a_deadline_attaches_to_a_task_or_goes_around_several() {
    let wrap = |ids| Edit::Wrap {
        nodes: nodes(ids),
        shape: Shape::Frame,
    };
    assert_eq!(
        text(&edited("A[p1]; B[p2]", wrap("B"))),
        "A[p1]; frame[p1 b_deadline implicit]{ B[p2] }; xor[p1]{ done: - | late@P7D: - }"
    );
    assert_eq!(
        text(&edited("A[p1]; B[p2 tracked]", wrap("A B"))),
        "frame[chain a_deadline]{ A[p1]; B[p2 tracked] }; xor[chain]{ done: - | late@P7D: - }"
    );
}

#[test]
fn a_task_moves_with_its_deadline_and_outlives_it() {
    let model = "A[p1]; frame[p1 f implicit]{ B[p2] }; xor[p1]{ done: C[p1] | late: D[p1] }";
    let moved = edited(
        model,
        Edit::Move {
            nodes: nodes("B"),
            to: root(0),
        },
    );
    assert!(text(&moved).ends_with("D[p1] }; A[p1]"));
    let deleted = edited(
        model,
        Edit::Delete {
            nodes: nodes("B_frame_late"),
        },
    );
    assert_eq!(text(&deleted), "A[p1]; B[p2]; C[p1]");
    let remove_done = Edit::RemoveBranch {
        block: "B_frame_ways".into(),
        index: 0,
    };
    assert_eq!(
        apply(&parse(model), &remove_done),
        Err(EditError::DoneStays)
    );
}

#[test]
fn a_first_event_with_one_event_left_is_a_wait() {
    let model = "E[p1 first c]; xor[p1]{ paid@message=Money: A[p1] | late: B[p1] }";
    let deleted = edited(
        model,
        Edit::Delete {
            nodes: nodes("E_late"),
        },
    );
    assert_eq!(text(&deleted), "E_paid[p1 @message=Money]; A[p1]");
}

#[test]
fn a_deadline_of_the_chain_refunds_what_is_held() {
    let model = "Pay[p1 onChain w:n in:D=n]; Work[p2 tracked]; Release[chain onChain out:D>p2]";
    let refunds = vec![("D".into(), "p1".into())];
    let model = edited(
        model,
        Edit::AddDeadline {
            nodes: nodes("Work Release"),
            time: "30 days".into(),
            refunds,
        },
    );
    assert_eq!(check(&model), []);
    assert!(text(&model).ends_with("late@P30D: refund[chain onChain out:D>p1?] }"));
}
