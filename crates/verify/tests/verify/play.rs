//! Stepping through a run.

use unbraid_model::table::{DecisionTable, Row, Value};
use unbraid_model::{DataType, Item};
use unbraid_testkit::{Profile, generate, table_trial};
use unbraid_verify::Play;
use unbraid_verify::play::{EventKind, Instance, Offer, Progress};

use crate::support::Subject;

pub(crate) fn open(subject: &Subject) -> Play<'_> {
    Play::new(&subject.global, &subject.models).unwrap()
}

/// Takes the automatic steps, and returns what is then on offer.
pub(crate) fn settle(play: &mut Play<'_>) -> Vec<Offer> {
    while let Some(offer) = play.offers().iter().find(|it| it.automatic) {
        assert!(play.take(&offer.accept(0)));
    }
    play.offers()
}

pub(crate) fn pick(play: &mut Play<'_>, label: &str, choice: usize) {
    let offers = settle(play);
    let offer = offers.iter().find(|it| it.label == label).unwrap();
    assert!(play.take(&offer.accept(choice)));
}

pub(crate) fn instance(play: &Play<'_>, owner: &str) -> Instance {
    let is_wanted = |it: &Instance| it.owner.as_ref().is_some_and(|it| it.as_str() == owner);
    play.scene().instances.into_iter().find(is_wanted).unwrap()
}

pub(crate) fn holdings(play: &Play<'_>, owner: &str) -> Vec<String> {
    let holdings = instance(play, owner).holdings.into_iter();
    let age = |outdated| if outdated { " (outdated)" } else { "" };
    holdings
        .map(|it| {
            format!(
                "{}: {}{}",
                it.label,
                it.value.as_deref().unwrap_or("hash"),
                age(it.outdated)
            )
        })
        .collect()
}

#[test]
fn a_message_is_in_flight_until_it_starts_its_receiver() {
    let subject = Subject::parse("A[p1]; B[p2]");
    let mut play = open(&subject);
    pick(&mut play, "A", 0);
    assert!(play.take(&play.offers()[0].accept(0)));
    let sent = play.scene().history.pop().unwrap();
    assert_eq!(
        (sent.kind, sent.in_flight, sent.peers),
        (EventKind::Send, true, vec!["p2".into()])
    );
    assert_eq!(instance(&play, "p2").progress, Progress::NotStarted);

    settle(&mut play);
    assert!(!play.scene().history[1].in_flight);
    assert_eq!(instance(&play, "p1").progress, Progress::Ended);
    assert_eq!(instance(&play, "p2").tokens, ["B".into()]);
    assert_eq!(play.scene().instances[0].tokens, ["B".into()]);
}

#[test]
fn each_party_holds_only_what_has_reached_it() {
    let subject = Subject::parse("A[p1 tracked w:d/digest]; B[p2 tracked r:d w:d]; C[p3]");
    let mut play = open(&subject);
    let mut write = settle(&mut play)[0].accept(0);
    write
        .values
        .push(("d".into(), Value::String("draft".into())));
    assert!(play.take(&write));
    settle(&mut play);
    assert_eq!(holdings(&play, "p2"), ["d: \"draft\""]);
    assert_eq!(play.scene().history.pop().unwrap().peers, ["p1".into()]);

    pick(&mut play, "B", 0);
    settle(&mut play);
    assert_eq!(holdings(&play, "p1"), ["d: \"draft\" (outdated)"]);
    assert_eq!(holdings(&play, "chain"), ["d: hash"]);
    assert_eq!(holdings(&play, "p3"), [""; 0]);
}

#[test]
fn a_table_decides_by_the_value_written() {
    let mut global =
        unbraid_testkit::parse("A[p1 w:price]; R[p2 r:price c]; xor[p2]{ Buy[p2] | Leave[p2] }");
    global.data[0].data_type = DataType::Integer;
    let Item::Leaf(rule) = &mut global.body[1] else {
        unreachable!()
    };
    rule.decision.as_mut().unwrap().table = Some(Box::new(DecisionTable {
        inputs: vec!["price".into()],
        rows: vec![Row {
            tests: vec!["< 50".into()],
            outcome: "true".into(),
        }],
        default: "false".into(),
    }));
    let subject = Subject::of(global);
    for (price, ruling, next) in [(49, "Row 1 of", "Buy"), (50, "No row", "Leave")] {
        let mut play = open(&subject);
        let offer = play.offers().remove(0);
        assert!(offer.fields[0].samples.contains(&Value::Integer(price)));
        let mut write = offer.accept(0);
        write.values.push(("price".into(), Value::Integer(price)));
        assert!(play.take(&write));
        let rule = settle(&mut play).remove(0);
        assert!(rule.choices.len() == 1 && rule.ruling.unwrap().starts_with(ruling));
        pick(&mut play, "R", 0);
        assert_eq!(settle(&mut play)[0].label, next);
    }
}

/// The contract and an independent FEEL evaluator are held to the same trials.
#[test]
fn generated_tables_give_their_outcomes_on_and_off_the_chain() {
    for (seed, on_chain) in (0..20).flat_map(|seed| [(seed, false), (seed, true)]) {
        let trial = table_trial(seed, on_chain);
        let subject = Subject::of(trial.model);
        for (values, outcome) in trial.samples {
            let mut play = open(&subject);
            let mut enter = settle(&mut play)[0].accept(0);
            enter.values = values;
            assert!(play.take(&enter));
            let choices = settle(&mut play).remove(0).choices;
            let offered: Vec<_> = choices.into_iter().map(|it| it.outcome).collect();
            assert_eq!(offered, [outcome], "seed {seed}: {:?}", enter.values);
        }
    }
}

#[test]
fn a_repeated_decision_asks_nobody_again() {
    let subject =
        Subject::parse("loop[p1]{ R[p1 c]; xor[p1]{ A[p1] | B[p1] }; Q[p1 again repeats:c=true] }");
    let mut play = open(&subject);
    for (label, choice) in [("R", 0), ("A", 0), ("Q", 0), ("R", 1), ("B", 0), ("Q", 0)] {
        pick(&mut play, label, choice);
    }
    assert_eq!(instance(&play, "p1").progress, Progress::Ended);
}

#[test]
fn a_move_that_is_not_on_offer_changes_nothing() {
    let subject = Subject::parse("R[p1 c]; xor[p1]{ A[p1] | - }");
    let mut play = open(&subject);
    let (before, fine) = (play.scene(), play.offers()[0].accept(0));
    let mut wrong = [fine.clone(), fine.clone(), fine];
    wrong[0].node = "A".into();
    wrong[1].outcome = Some("maybe".into());
    wrong[2].outcome = None;
    assert!(wrong.iter().all(|it| !play.take(it)));
    assert_eq!(play.scene(), before);
}

#[test]
fn random_runs_of_generated_models_end_without_a_problem() {
    for seed in 0..60 {
        let subject = Subject::of(generate(seed, &Profile::default()));
        let (mut play, mut random) = (open(&subject), fastrand::Rng::with_seed(seed));
        while let Some(offer) = random.choice(play.offers()) {
            assert!(play.take(&offer.accept(random.usize(..offer.choices.len().max(1)))));
        }
        let scene = play.scene();
        assert_eq!(scene.problem, None);
        assert_eq!(scene.instances[0].progress, Progress::Ended);
        assert!(scene.history.iter().all(|event| !event.in_flight));
    }
}
