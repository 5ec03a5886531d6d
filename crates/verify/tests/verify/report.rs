//! Who learns what, enforcement and cost.

use unbraid_model::{CheckedModel, Global};
use unbraid_testkit::{Profile, generate, parse, print};
use unbraid_verify::play::{EventKind, Move, Scene};
use unbraid_verify::report::{Change, Level, Order, Span, SubjectKind};
use unbraid_verify::{Play, Report};

use crate::support::Subject;

fn report_on(global: Global) -> Report {
    let global = CheckedModel::new(global).unwrap();
    Report::of(&global, &unbraid_rules::transform(&global).derived)
}

/// A line for each subject, with a cell for each participant and then the chain.
fn table(text: &str) -> Vec<String> {
    let row = |subject: &unbraid_verify::report::Subject| {
        let cells = subject.learners.iter().map(|cell| match cell.how {
            Some(how) => format!("{} {how:?}", cell.learns.word()),
            None => "-".to_owned(),
        });
        format!("{}: {}", subject.id, cells.collect::<Vec<_>>().join(", "))
    };
    report_on(parse(text)).subjects.iter().map(row).collect()
}

#[test]
fn each_kind_of_storage_discloses_its_own_share() {
    assert_eq!(
        table(
            "A[p1 tracked w:public/onChain w:secret/digest w:private]; B[p2 tracked r:public r:secret r:private]; C[p3]"
        ),
        [
            "public: value Makes, value Reads, value Public, value Stores",
            "secret: value Makes, value Fetches, hash Public, hash Stores",
            "private: value Makes, value Receives, -, -",
        ]
    );
}

#[test]
fn a_decision_is_told_or_given_away_by_a_branch() {
    assert_eq!(
        table("A[p2]; B[p4]; R[p1 c]; xor[p1]{ C[p2] | D[p3] }"),
        ["c: value Makes, value Receives, value Infers, -, -"]
    );
    assert_eq!(
        table("A[p3]; R[p1 c]; xor[p1]{ B[p2 tracked] | - }"),
        ["c: value Makes, value Infers, value Public, value Infers"]
    );
}

#[test]
fn a_repeated_decision_gives_the_first_away() {
    let rows =
        table("loop[p1]{ A[p2]; R[p1 c]; xor[p1]{ B[p1] | - }; Q[p1 again repeats:c=true] }");
    assert_eq!(
        rows,
        [
            "c: value Makes, value Infers, -",
            "again: value Makes, value Receives, -"
        ]
    );
}

#[test]
fn early_send_is_flagged_exactly_where_a_path_leaves_the_value_unread() {
    let warned = |text: &str| {
        Vec::from_iter(
            report_on(parse(text))
                .warnings
                .into_iter()
                .map(|it| it.message),
        )
    };
    let after_a = ["p2 is sent d after “A”, and may never need that value."];
    assert_eq!(
        warned("A[p1 w:d]; R[p1 c]; xor[p1]{ B[p2 r:d] | - }"),
        after_a
    );
    assert_eq!(
        warned("A[p1 w:d]; R[p1 c]; xor[p1]{ B[p1 w:d] | - }; C[p2 r:d]"),
        after_a
    );
    assert_eq!(
        warned("loop[p1]{ A[p1 w:d]; R[p1 again] }; B[p2 r:d]"),
        after_a
    );
    assert_eq!(
        warned("A[p1 w:d]; R[p1 c]; xor[p1]{ B[p2 r:d] | C[p2 r:d] }"),
        [""; 0]
    );
    assert_eq!(
        warned("A[p1 w:d]; R[p1 c]; xor[p1]{ B[p2 r:d w:d] | - }; C[p2 r:d]"),
        [""; 0]
    );
    assert_eq!(warned("A[p1 w:d]; par[p1]{ B[p1] | C[p2 r:d] }"), [""; 0]);
    assert_eq!(
        warned("loop[p1]{ A[p1 w:d]; B[p2 r:d]; R[p1 again] }"),
        [""; 0]
    );
}

#[test]
fn the_chain_enforces_order_only_among_tasks_that_it_sees() {
    let report = report_on(parse(
        "A[p1 tracked]; loop[chain]{ B[p1 onChain]; R[p1 again] }; C[p1 tracked]; \
         par[chain]{ D[p1 tracked] | E[p2] | - }; F[p1 onChain]; G[p2 onChain]",
    ));
    let orders = report.tasks.iter().map(|task| {
        let trusted = task.after_off_chain.iter().map(|it| it.name.as_str());
        (task.order, trusted.collect::<String>())
    });
    let (enforced, trust) = ((Order::Enforced, ""), (Order::Trust, ""));
    let partly = |task| (Order::Partly, task);
    let expected = [
        enforced,
        partly("R"),
        trust,
        partly("R"),
        enforced,
        trust,
        partly("E"),
        enforced,
    ];
    assert_eq!(
        orders.collect::<Vec<_>>(),
        expected.map(|(order, tasks)| (order, tasks.to_owned()))
    );
}

/// The end of one run for each way to decide, with one round of each loop.
fn all_cases(subject: &Subject, moves: &mut Vec<Move>, ends: &mut Vec<Scene>) {
    let mut play = Play::new(&subject.global, &subject.models).unwrap();
    assert!(moves.iter().all(|it| play.take(it)));
    let given = moves.len();
    while let Some(offer) = play.offers().first() {
        let choices = (0..offer.choices.len().max(1)).rev();
        let mut choices = choices.filter(|at| {
            offer
                .choices
                .get(*at)
                .is_none_or(|it| it.label != "another round")
        });
        let taken = offer.accept(choices.next().unwrap());
        for other in choices {
            moves.push(offer.accept(other));
            all_cases(subject, moves, ends);
            moves.pop();
        }
        assert!(play.take(&taken));
        moves.push(taken);
    }
    moves.truncate(given);
    ends.push(play.scene());
}

#[test]
fn the_report_agrees_with_playing_every_case() {
    let profile = Profile {
        tasks: 12,
        repeats: false,
        ..Profile::default()
    };
    for seed in 0..120 {
        let subject = Subject::of(generate(seed, &profile));
        let (report, mut ends) = (report_on(Global::clone(&subject.global)), Vec::new());
        all_cases(&subject, &mut Vec::new(), &mut ends);
        let span = |kind| {
            let counts = ends
                .iter()
                .map(|end| end.history.iter().filter(|it| it.kind == kind).count());
            Span {
                fewest: counts.clone().min().unwrap(),
                most: counts.max().unwrap(),
            }
        };
        let played = [EventKind::Transaction, EventKind::Send, EventKind::Fetch].map(span);
        let cost = report.cost;
        assert_eq!(
            [cost.transactions, cost.messages, cost.fetches],
            played,
            "{}",
            print(&subject.global)
        );

        for instance in ends.iter().flat_map(|end| &end.instances[1..]) {
            for held in &instance.holdings {
                let row = report
                    .subjects
                    .iter()
                    .find(|it| it.id == held.label || it.name == held.label);
                let mut cells = row.unwrap().learners.iter();
                let cell = cells
                    .find(|it| Some(&it.party) == instance.owner.as_ref())
                    .unwrap();
                let level = if held.value.is_some() {
                    Level::Value
                } else {
                    Level::Hash
                };
                assert!(
                    cell.learns >= level,
                    "{}\n{held:?} {cell:?}",
                    print(&subject.global)
                );
            }
        }
    }
}

#[test]
fn a_badge_makes_a_difference() {
    let before = report_on(parse("A[p1 tracked w:d/digest]; B[p1]"));
    let after = report_on(parse("A[p1 tracked w:d/onChain]; B[p1 onChain]"));
    let exactly = |count| Span {
        fewest: count,
        most: count,
    };
    let learns = Change::Learns {
        kind: SubjectKind::Data,
        subject: "d".into(),
        party: "chain".into(),
        levels: [Level::Hash, Level::Value],
    };
    let order = Change::Order {
        task: "B".into(),
        orders: [Order::Trust, Order::Enforced],
    };
    assert_eq!(
        after.changes_since(&before),
        [
            learns,
            order,
            Change::Transactions([exactly(2), exactly(3)])
        ]
    );
    assert_eq!(after.changes_since(&after), []);
}

#[test]
fn names_stay_text_in_markdown() {
    let mut global = parse("A[p1 w:d]");
    global.data[0].name = "a|b <img src=x>\n[c](d)".into();
    assert!(
        report_on(global)
            .to_markdown()
            .contains(r"| a\|b \<img src=x\> \[c\](d) (offChain) |")
    );
}

#[test]
fn the_report_says_who_can_gain_or_lose_a_deposit() {
    let report = report_on(parse(
        "Q[p2 tracked w:n]; I[p1 onChain r:n in:D=n]; J[p3 onChain w:m in:E=m]; R[p1 c]; \
         xor[chain]{ A[chain onChain out:D>p2] | B[chain onChain out:D>p1] }; C[p2 onChain out:E>p3]",
    ));
    let markdown = report.to_markdown();
    for row in [
        "| D (n in gwei, set by p2) | **can lose it**: pays at *I*, is paid at *B* | **can gain it**: is paid at *A* | nothing |",
        "| E (m in gwei, set by p3) | nothing | nothing | **gets it back**: pays at *J*, is paid at *C* |",
    ] {
        assert!(markdown.contains(row), "{markdown}");
    }
    assert!(!report_on(parse("A[p1]")).to_markdown().contains("money"));
}

#[test]
fn frames_and_first_events_are_decisions() {
    assert_eq!(
        table("A[p3]; frame[p1 f]{ B[p2] }; xor[p1]{ done: - | late: - }"),
        ["f: value Makes, value Receives, -, -"]
    );
    assert_eq!(
        table("A[p1]; frame[chain f]{ B[p2 tracked] }; xor[chain]{ done: - | late: - }"),
        ["f: value Public, value Reads, value Stores"]
    );
    assert_eq!(
        table("A[p3]; E[p1 first c]; xor[p1]{ paid@message: B[p2] | late: - }"),
        ["c: value Makes, value Infers, -, -"]
    );
}

#[test]
fn an_interruption_or_a_reminder_may_leave_a_value_unread() {
    let in_vain = |text: &str| report_on(parse(text)).warnings.len();
    let framed = |work: &str, late: &str| {
        in_vain(&format!(
            "A[p1 w:d]; frame[p1 f]{{ {work} }}; xor[p1]{{ done: - | late: {late} }}"
        ))
    };
    assert_eq!(framed("B[p2 r:d]", "-"), 1);
    assert_eq!(framed("B[p2 r:d]", "C[p2 r:d]"), 0);
    assert_eq!(framed("B[p1 w:e]; C[p2 r:e]", "-"), 1);
    assert_eq!(
        in_vain("A[p1 w:d]; sub[p2]{ B[p3] | remind@R/P3D: C[p2 r:d] }"),
        1
    );
}

#[test]
fn the_chain_sees_its_own_deadline_and_trusts_a_participants() {
    let trusted = |text: &str| {
        let tasks = report_on(parse(text)).tasks.into_iter();
        let line = |task: unbraid_verify::report::TaskOrder| {
            let before = task.after_off_chain.iter().map(|it| it.name.as_str());
            format!("{}<{}", task.name, before.collect::<String>())
        };
        tasks.map(line).collect::<Vec<_>>().join(" ")
    };
    let ways = "xor[chain]{ done: C[p1 onChain] | late: D[p1 onChain] }";
    let framed = |arbiter| {
        trusted(&format!(
            "A[p1 onChain]; frame[{arbiter} f]{{ B[p2] }}; {ways}"
        ))
    };
    assert_eq!(framed("chain"), "A< B< C<B D<");
    assert_eq!(framed("p1"), "A< B< C<B D<F");
    assert_eq!(
        trusted("sub[p1]{ A[p2] | remind@R/P3D: B[p1] }; C[p1 onChain]"),
        "A< B< C<A"
    );
}

#[test]
fn expiries_and_the_chains_waits_are_transactions() {
    let transactions = |text: &str| report_on(parse(text)).cost.transactions.to_string();
    assert_eq!(transactions("A[p1 onChain]; W[chain timer onChain]"), "2");
    // At once, or in place of the last of four steps; then one more on the timer's way.
    assert_eq!(
        transactions(
            "frame[chain f]{ A[p1 tracked]; B[p1 tracked] }; xor[chain]{ done: - | late: C[p1 onChain] }"
        ),
        "2 to 5"
    );
}
