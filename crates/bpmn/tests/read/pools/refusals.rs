//! Collaborations that do not open, and what the user is told.

use unbraid_bpmn::{ReadOptions, read};

use super::{case, pools, story};
use crate::support::{assert_has, refusal};

#[test]
fn a_deadlock_is_told_with_its_shortest_run() {
    let problem = refusal(case("waits-for-ever"));
    assert_eq!(problem.code, "pools-deadlock");
    assert_has(
        &problem.message,
        &[
            "Applicant waits for ever at “Offer” for a message from Employer",
            "chooses “no” at “Suitable?”",
        ],
    );
    assert_eq!(problem.remedy, None);

    let file = pools(
        &[
            ("A", "start > Ask > got > end"),
            (
                "B",
                "open > x -a> B1 > B2 > end1; x -b> end1; x -c> send > end1",
            ),
        ],
        "Ask>open send>got",
        "",
    );
    let problem = refusal(file);
    let run = "start start--Ask Ask Ask_open Ask--got open open--x x x-b-end1 end1";
    assert_eq!(
        (problem.run.join(" "), problem.element.as_deref()),
        (run.to_owned(), Some("got"))
    );
}

#[test]
fn two_gateways_that_must_agree_come_with_a_remedy_that_works() {
    let file = case("both-choose");
    let remedy = refusal(&file).remedy.unwrap();
    assert_has(&remedy.label, &["Hotel follows Guest’s choice"]);
    let mut options = ReadOptions::default();
    options.follow = remedy.follow;
    let model = read(file.as_bytes(), &options).unwrap().model;
    assert_eq!(
        story(&model),
        "ask@guest; xor{Pay by card@guest; ~Card@hotel | Pay in cash@guest; ~Cash@hotel}"
    );
    options.follow = vec!["nowhere".to_owned()];
    assert_eq!(
        read(file.as_bytes(), &options).unwrap_err().problems[0].code,
        "unknown-gateway"
    );
}

#[test]
fn a_gateway_can_follow_a_choice_whose_one_way_sends_nothing() {
    let file = pools(
        &[
            (
                "A",
                "start > Ask > got1 > x1 -now> Use > end; x1 -later> Warn > got2 > Use",
            ),
            (
                "B",
                "open > x2 -now> send1 > end1; x2 -later> send2 > Work > end1",
            ),
        ],
        "Ask>open send1>got1 send2>got1 Work>got2",
        "",
    );
    let mut options = ReadOptions::default();
    options.follow = refusal(&file).remedy.unwrap().follow;
    let model = read(file.as_bytes(), &options).unwrap().model;
    assert_eq!(model.deciders().count(), 1, "{}", story(&model));
}

#[test]
fn endless_reminders_are_a_deadlock() {
    let file = pools(
        &[
            ("A", "start > Ask > v > got > end; v > late > Ring > v"),
            ("B", "open > x > send > end1; x > end1"),
        ],
        "Ask>open send>got",
        "",
    );
    let problem = refusal(file);
    assert_eq!(problem.code, "pools-deadlock");
    assert_has(&problem.message, &["A waits for ever at “v”"]);
}

#[test]
fn a_split_and_a_join_that_do_not_match_are_told_with_a_run() {
    let other = ("B", "open > Work > end1");
    let problem = refusal(pools(
        &[
            ("A", "start > x -yes> Ask > p > end; x -no> Skip > p"),
            other,
        ],
        "Ask>open",
        "",
    ));
    assert_eq!(
        (problem.code.as_str(), problem.element.as_deref()),
        ("gateway-mismatch", Some("p"))
    );
    assert_has(
        &problem.message,
        &["waits for all its flows", "A chooses “no” and does “Skip”"],
    );
    let problem = refusal(pools(
        &[
            ("A", "start > p > Ask > Next > end; p > Other > Next"),
            other,
        ],
        "Ask>open",
        "",
    ));
    assert_eq!(
        (problem.code.as_str(), problem.element.as_deref()),
        ("gateway-mismatch", Some("Next"))
    );
}

#[test]
fn true_races_are_refused() {
    let first_counts = pools(
        &[
            (
                "A",
                "start > Ask > v > got1 > A1 > end; v > got2 > A2 > end",
            ),
            ("B", "open1 > B1 > end1"),
            ("C", "open2 > C1 > end2"),
        ],
        "Ask>open1 Ask>open2 B1>got1 C1>got2",
        "",
    );
    let interrupts = pools(
        &[
            ("A", "start > Ask > Cancel > end"),
            ("B", "open > Work > end1; on > Undo > end1"),
        ],
        "Ask>open Cancel>on",
        "<boundaryEvent id='on' attachedToRef='Work'><messageEventDefinition/></boundaryEvent>",
    );
    for file in [first_counts, interrupts] {
        assert_eq!(refusal(file).code, "pools-race");
    }
}

#[test]
fn an_end_that_cuts_short_an_exchange_is_refused() {
    let file = pools(
        &[
            ("A", "start > p > Ask > got > Use > end; p > Quit > stop"),
            ("B", "open > Work > end1"),
        ],
        "Ask>open Work>got",
        "",
    );
    assert_eq!(refusal(file).code, "terminate-in-parallel");
}

#[test]
fn pools_that_combine_past_the_budget_are_refused() {
    // B remembers each of A's choices until A has made them all.
    let (mut a, mut b, mut messages) = (
        "start > x0".to_owned(),
        "start1 > got > v0".to_owned(),
        "Go>got".to_owned(),
    );
    for n in 0..16 {
        let next = n + 1;
        a += &format!("; x{n} > send1{n:02} > x{next}; x{n} > send2{n:02} > x{next}");
        b += &format!("; v{n} > got1{n:02} > L{n} > v{next}; v{n} > got2{n:02} > R{n} > v{next}");
        messages += &format!(" send1{n:02}>got1{n:02} send2{n:02}>got2{n:02}");
    }
    let problem = refusal(pools(
        &[
            ("A", &format!("{a}; x16 > Go")),
            ("B", &b.replace("v16", "end1")),
        ],
        &messages,
        "",
    ));
    assert_eq!(problem.code, "too-large");
    assert_has(&problem.message, &["20,000 states"]);
}

#[test]
fn a_message_from_a_node_inside_an_event_is_refused() {
    let start = "<startEvent id='start1'><sendTask id='inner'/></startEvent>";
    let parties = [("A", "start1 > Ask > end1"), ("B", "open > Work > end2")];
    let problem = refusal(pools(&parties, "inner>open", start));
    assert_eq!(problem.code, "dangling-flow");
}
