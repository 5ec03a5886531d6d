//! Damaged models are caught, and the proof never disagrees with trying everything.

use unbraid_rules::testing::{Amendment, transform_without};
use unbraid_testkit::{Profile, generate, print};
use unbraid_verify::{Models, Verdict};

use crate::mutants::mutants;
use crate::support::{Subject, model_count};

const SEARCH_BUDGET: u64 = 4_000_000;

#[test]
fn each_amendment_is_needed() {
    let models = [
        ("(start p1, end p1): T1[p2]", "never-started"),
        ("T1[p2]; R[p1 c]; xor[p1]{ T2[p2] | - }", "never-ends"),
        ("R[p1 c]; xor[p2]{ T1[p3] | - }", "never-started"),
        (
            "loop[p1]{ R1[p1 c]; xor[p1]{ T1[p2] | - }; R2[p1 again] }",
            "never-ends",
        ),
        (
            "T1[p2]; T2[p1]; loop[p1]{ T3[p2]; R[p1 again] }",
            "out-of-order",
        ),
        (
            "T1[p1 w:d]; R[p1 c]; xor[p1]{ T2[p2 r:d] | - }",
            "never-ends",
        ),
        ("T1[p1]; T2[p2 onChain]", "never-started"),
        (
            "T1[p1]; loop[chain]{ T2[p1 tracked]; R[p2 again] }",
            "never-started",
        ),
        (
            "R[p1 tracked c]; xor[chain]{ T1[p2] | T2[p1 tracked] }",
            "out-of-order",
        ),
        (
            "loop[chain]{ T1[p1]; R[p2 onChain again] }",
            "unknown-decision",
        ),
    ];
    for (amendment, (text, code)) in Amendment::ALL.into_iter().zip(models) {
        let mut subject = Subject::parse(text);
        subject.assert_proved();
        subject.models = Models::of(&transform_without(&subject.global, amendment).derived.parts);
        subject.assert_refuted(code);
    }
}

#[test]
fn removing_a_needed_step_or_link_or_flipping_an_outcome_is_caught() {
    let subject = Subject::parse(
        "A[p1 tracked w:spec/digest]; loop[chain]{ B[p2 tracked r:spec w:price/onChain]; R[p1 r:price again] }; \
         C[p1 w:address]; D[p3 r:address]; Q[p1 tracked c]; xor[chain]{ E[p2] | F[p3 tracked r:price] }",
    );
    let damaged = mutants(&subject)
        .into_iter()
        .filter(|(what, _)| !what.contains("swap"));
    let mut harmless = Vec::new();
    for (what, mutant) in damaged {
        match mutant.verdict() {
            Verdict::Counterexample(found) => mutant.assert_replays(&found),
            Verdict::Verified(_) => harmless.push(what),
            Verdict::NoVerdict(why) => panic!("{what}: {why:?}"),
        }
    }
    // Each of these waits for the chain to go on from a decision that its party has just learnt or made.
    let redundant = [
        "p1: remove C_handover_p1_wait",
        "p2: remove E_handover_p2_wait",
        "p3: remove F_handover_p3_wait",
    ];
    assert_eq!(harmless, redundant);
}

/// How many of each verdict both methods gave.
#[derive(Default, Debug)]
struct Tally {
    verified: usize,
    refuted: usize,
    /// Verified, and the search found no fault in any state with few enough waiting messages.
    verified_up_to_bound: usize,
    search_gave_up: usize,
}

impl Tally {
    fn compare(&mut self, what: &str, subject: &Subject) {
        match (subject.verdict(), subject.searched(SEARCH_BUDGET)) {
            (Verdict::Verified(_), Verdict::Verified(_)) => self.verified += 1,
            (Verdict::Counterexample(found), Verdict::Counterexample(_)) => {
                subject.assert_replays(&found);
                self.refuted += 1;
            }
            (Verdict::Verified(_), Verdict::NoVerdict(why)) if why.code == "unbounded" => {
                self.verified_up_to_bound += 1;
            }
            (_, Verdict::NoVerdict(_)) => self.search_gave_up += 1,
            both => panic!("{}\n{what}\n{both:#?}", print(&subject.global)),
        }
    }
}

#[test]
fn verdicts_on_small_models_and_their_mutants_equal_those_of_exhaustive_search() {
    let mut tally = Tally::default();
    for seed in 0..150 {
        let subject = Subject::of(generate(seed, &Profile::small()));
        tally.compare("undamaged", &subject);
        for (what, mutant) in mutants(&subject) {
            tally.compare(&what, &mutant);
        }
        for amendment in Amendment::ALL {
            let models = Models::of(&transform_without(&subject.global, amendment).derived.parts);
            if models != subject.models {
                let global = subject.global.clone();
                tally.compare(
                    &format!("without {amendment:?}"),
                    &Subject { global, models },
                );
            }
        }
    }
    println!("{tally:?}");
    assert!(tally.verified > 300 && tally.refuted > 2000, "{tally:?}");
    let open = tally.search_gave_up + tally.verified_up_to_bound;
    assert!(open < tally.verified / 5, "{tally:?}");
}

#[test]
fn verdicts_on_small_timed_models_and_their_mutants_equal_those_of_exhaustive_search() {
    let mut tally = Tally::default();
    let models = (0..).map(|seed| Subject::of(generate(seed, &Profile::small().timed())));
    let has_events = |it: &Subject| {
        let mut items = it.global.items();
        items.any(|it| !it.events().is_empty() || !it.reminders().is_empty())
    };
    for subject in models.filter(has_events).take(model_count(30)) {
        tally.compare("undamaged", &subject);
        for (what, mutant) in mutants(&subject) {
            tally.compare(&what, &mutant);
        }
    }
    println!("{tally:?}");
    assert!(tally.verified > 100 && tally.refuted > 1000, "{tally:?}");
    let agreed = tally.verified + tally.refuted;
    assert!(tally.search_gave_up < agreed / 20, "{tally:?}");
}
