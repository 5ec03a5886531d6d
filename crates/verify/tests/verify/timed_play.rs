//! Time, events and money in Play.

use std::collections::BTreeSet;

use unbraid_model::table::Value;
use unbraid_testkit::{Profile, generate};
use unbraid_verify::Play;
use unbraid_verify::play::{EventKind, Progress};

use crate::play::{holdings, instance, open, pick, settle};
use crate::support::Subject;

/// Returns how long it took, and what then happened.
fn let_time_pass(play: &mut Play<'_>) -> String {
    settle(play);
    let timer = play.scene().next_timer.unwrap();
    assert!(play.take(&timer.made));
    format!("{}: {}", timer.after.unwrap_or_default(), timer.label)
}

fn labels(play: &mut Play<'_>) -> Vec<String> {
    settle(play).into_iter().map(|it| it.label).collect()
}

/// Takes the next step of one party that is on offer, whatever the others could do.
fn step(play: &mut Play<'_>, owner: &str) -> String {
    let offers = play.offers();
    let offer = offers.iter().find(|it| it.owner.as_str() == owner).unwrap();
    assert!(play.take(&offer.accept(0)));
    offer.label.clone()
}

#[test]
fn time_passes_from_timer_to_timer() {
    let subject = Subject::parse(
        "W[p1 @PT36H]; frame[p1 f]{ A[p2] | remind@R2/P3D: B[p1] }; xor[p1]{ done: - | late@P10D: - }",
    );
    let mut play = open(&subject);
    assert_eq!(
        play.offers()[0].cue.as_deref(),
        Some("Timer, due in 1 day 12 hours")
    );
    assert_eq!(let_time_pass(&mut play), "1 day 12 hours: W");
    for _ in 0..2 {
        assert_eq!(
            let_time_pass(&mut play),
            "3 days: Reminder in the sub-process F"
        );
        pick(&mut play, "B", 0);
    }
    assert_eq!(labels(&mut play), ["A", "The sub-process F: late"]);
    for instance in &play.scene().instances[..2] {
        assert_eq!(instance.armed, ["F_late".into()]);
    }
    assert_eq!(let_time_pass(&mut play), "4 days: The sub-process F: late");
    assert_eq!(settle(&mut play), []);
    let scene = play.scene();
    assert_eq!(scene.elapsed.as_deref(), Some("11 days 12 hours"));
    assert_eq!((scene.problem, scene.next_timer), (None, None));
}

#[test]
fn any_event_can_be_fired_and_one_out_of_turn_takes_no_time() {
    let subject = Subject::parse(
        "E[p1 first c]; xor[p1]{ paid@message=Receipt: A[p1] | soon@P1D: - | late@P1M: B[p1] }",
    );
    let mut play = open(&subject);
    let cues = play.offers().remove(0).choices.into_iter();
    assert_eq!(
        Vec::from_iter(cues.filter_map(|it| it.cue)),
        [
            "Message: Receipt",
            "Timer, due in 1 day",
            "Timer, due in 30 days"
        ]
    );
    assert_eq!(play.scene().next_timer.unwrap().label, "E: soon");
    pick(&mut play, "E", 2);
    assert_eq!(labels(&mut play), ["B"]);
    assert_eq!(play.scene().elapsed, None);
    assert!(play.scene().instances[0].passed.contains(&"E_late".into()));
}

#[test]
fn a_wait_of_the_chain_does_not_run_by_itself_and_a_deadline_wins_a_tie() {
    let subject = Subject::parse(
        "A[p1 onChain]; frame[chain f]{ W[chain @P2D onChain] }; xor[chain]{ done: - | late@PT48H: - }",
    );
    let mut play = open(&subject);
    pick(&mut play, "A", 0);
    assert_eq!(labels(&mut play), ["W", "The sub-process F: late"]);
    assert_eq!(let_time_pass(&mut play), "2 days: The sub-process F: late");
}

#[test]
fn a_sub_process_waits_for_a_reminder_that_has_begun() {
    let subject = Subject::parse("sub[p1]{ A[p2] | remind@R/P3D: B[p1] }; C[p2]");
    let mut play = open(&subject);
    let_time_pass(&mut play);
    pick(&mut play, "A", 0);
    assert_eq!(labels(&mut play), ["B"]);
    pick(&mut play, "B", 0);
    assert_eq!(labels(&mut play), ["C"]);
}

#[test]
fn a_member_works_on_until_the_cancellation_reaches_it() {
    let subject =
        Subject::parse("A[p1]; frame[p1 f]{ B[p2 w:d]; C[p3 r:d] }; xor[p1]{ done: - | late: - }");
    let mut play = open(&subject);
    pick(&mut play, "A", 0);
    let_time_pass(&mut play);
    assert_eq!(instance(&play, "p2").void, ["B".into()]);
    assert!(play.offers().iter().any(|it| it.label == "B" && it.is_void));
    assert_eq!(step(&mut play, "p2"), "B");
    assert_eq!(holdings(&play, "p2").len(), 1);
    assert!(holdings(&play, "p2")[0].ends_with("(outdated)"));
    step(&mut play, "p2");
    let sent = play.scene().history.pop().unwrap();
    assert_eq!(
        (sent.kind, sent.is_void, sent.in_flight),
        (EventKind::Send, true, false)
    );

    step(&mut play, "p1");
    step(&mut play, "p1");
    while let Some(cancel) = play
        .offers()
        .iter()
        .find(|it| it.label.starts_with("Cancel"))
    {
        assert!(play.take(&cancel.accept(0)));
    }
    assert_eq!(settle(&mut play), []);
    let scene = play.scene();
    let cancelled = scene
        .history
        .iter()
        .filter(|it| it.kind == EventKind::Cancel);
    assert_eq!(
        Vec::from_iter(cancelled.map(|it| it.actor.as_str())),
        ["p2", "p3"]
    );
    assert!(!scene.instances[0].passed.contains(&"B".into()));
    assert!(
        scene
            .instances
            .iter()
            .all(|it| it.progress == Progress::Ended)
    );
}

#[test]
fn a_late_answer_of_round_one_is_not_taken_in_round_two() {
    let subject = Subject::parse(
        "loop[p1]{ frame[p1 f]{ A[p2] }; xor[p1]{ done: B[p1] | late: - }; R[p1 again] }",
    );
    let mut play = open(&subject);
    let_time_pass(&mut play);
    assert_eq!(step(&mut play, "p2"), "A");
    step(&mut play, "p2");
    assert_eq!(play.scene().history.pop().unwrap().kind, EventKind::Send);
    pick(&mut play, "R", 0);
    assert_eq!(labels(&mut play), ["A", "The sub-process F: late"]);
    assert_eq!(
        play.scene().next_timer.unwrap().after.as_deref(),
        Some("14 days")
    );
    pick(&mut play, "A", 0);
    assert_eq!(labels(&mut play), ["B"]);
}

#[test]
fn an_interruption_falls_back_to_what_the_chain_has_recorded() {
    let subject = Subject::parse(
        "A[p1 tracked w:d/onChain]; frame[chain f]{ B[p2 tracked w:d] }; xor[chain]{ done: - | late: C[p3 r:d] }",
    );
    let mut play = open(&subject);
    for text in ["first", "second"] {
        let mut write = settle(&mut play)[0].accept(0);
        write.values.push(("d".into(), Value::String(text.into())));
        assert!(play.take(&write));
    }
    assert!(play.take(&play.scene().next_timer.unwrap().made));
    assert_eq!(labels(&mut play), ["C"]);
    assert_eq!(holdings(&play, "p3")[0], "d: \"first\"");
    assert_eq!(holdings(&play, "p2")[0], "d: \"second\" (outdated)");
}

#[test]
fn a_deposit_goes_where_the_way_sends_it() {
    let subject = Subject::parse(
        "A[p1]; frame[chain f]{ Pay[p1 onChain w:n in:D=n]; Ship[p2 tracked] }; \
         xor[chain]{ done: Release[chain onChain out:D>p2] | late: Refund[chain onChain out:D>p1?] }",
    );
    for (tasks, receiver, detail) in [
        (&["A"][..], None, "D: nothing is held"),
        (&["A", "Pay"], Some("p1"), "D: 70 to p1"),
        (&["A", "Pay", "Ship"], Some("p2"), "D: 70 to p2"),
    ] {
        let mut play = open(&subject);
        for _ in tasks {
            let mut made = settle(&mut play)[0].accept(0);
            made.values.push(("n".into(), Value::Integer(70)));
            assert!(play.take(&made));
            assert!(play.scene().deposits.iter().all(|it| it.receiver.is_none()));
        }
        if !settle(&mut play).is_empty() {
            let_time_pass(&mut play);
        }
        assert_eq!(settle(&mut play), []);
        let scene = play.scene();
        let paid = scene
            .deposits
            .iter()
            .map(|it| (it.amount, it.receiver.clone()));
        let expected = receiver.map(|it| (70, Some(it.into())));
        assert_eq!(Vec::from_iter(paid), Vec::from_iter(expected));
        assert!(scene.history.iter().any(|it| it.details == [detail]));
    }
}

#[test]
fn random_runs_of_generated_timed_models_end_without_a_problem() {
    let mut seen = BTreeSet::new();
    for seed in 0..100 {
        let subject = Subject::of(generate(seed, &Profile::default().timed()));
        let (mut play, mut random) = (open(&subject), fastrand::Rng::with_seed(seed));
        loop {
            let mut offers = play.offers();
            let is_patient = random.u8(..) > 24;
            offers.retain(|it| !(it.optional && is_patient));
            let Some(offer) = random.choice(offers) else {
                break;
            };
            assert!(play.take(&offer.accept(random.usize(..offer.choices.len().max(1)))));
        }
        let scene = play.scene();
        assert_eq!((scene.problem, scene.offers), (None, Vec::new()), "{seed}");
        assert_eq!(scene.instances[0].progress, Progress::Ended);
        assert!(scene.history.iter().all(|event| !event.in_flight));
        let kinds = scene.history.iter();
        seen.extend(kinds.map(|it| format!("{:?} {}", it.kind, it.is_void)));
    }
    for kind in [
        "Catch false",
        "Cancel false",
        "Interrupt true",
        "Task true",
        "Send true",
    ] {
        assert!(seen.contains(kind), "no run had {kind}");
    }
}
