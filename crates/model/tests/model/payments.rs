//! Deposits: their checks, their fixes and their edits.

use std::collections::BTreeSet;

use fastrand::Rng;
use unbraid_model::{
    Currency, DataType, Edit, EditError, Element, Global, Payment, Storage, apply, apply_all, check,
};
use unbraid_testkit::parse;

use crate::support::{findings, nodes, root, task, text};

const IN: &str = "I[p1 onChain w:n in:D=n]";
const OUT: &str = "O[chain onChain out:D>p1]";

fn model(text: &str) -> Global {
    parse(&text.replace("IN", IN).replace("OUT", OUT))
}

#[track_caller]
fn finds(text: &str, expected: &[&str]) {
    assert_eq!(findings(&model(text)), expected, "in {text}");
}

/// The first finding must say this, and have fixes that each leave a model without findings.
#[track_caller]
fn mended(model: &Global, message: &str) -> Vec<Global> {
    let finding = check(model).remove(0);
    assert_eq!(finding.message, message);
    assert!(!finding.fixes.is_empty());
    let fixed = finding.fixes.iter().map(|fix| {
        let fixed = apply_all(model, &fix.edits).unwrap().model;
        assert_eq!(check(&fixed), [], "after “{}”", fix.label);
        fixed
    });
    fixed.collect()
}

#[test]
fn a_deposit_that_is_paid_out_once_on_every_path_passes() {
    finds("IN; OUT", &[]);
    finds(
        "IN; R[p2 c]; xor[chain]{ OUT | B[chain onChain out:D>p2] }",
        &[],
    );
    finds("loop[chain]{ IN; OUT; R[p1 again] }", &[]);
    finds("par[chain]{ IN | B[p2 onChain] }; OUT", &[]);
    finds(
        "par[chain]{ IN; OUT | J[p2 onChain w:m in:E=m] }; B[p1 onChain out:E>p1]",
        &[],
    );
    finds(
        "R[p1 c]; xor[chain]{ IN | - }; O[chain onChain out:D>p1?]",
        &[],
    );
}

#[test]
fn a_stranded_deposit_is_shown_with_its_path() {
    let stranded = model(
        "IN; R[p2 c]; xor[chain]{ Q[p2 e]; xor[chain]{ OUT | - } | B[chain onChain out:D>p2] }",
    );
    let fixed = mended(
        &stranded,
        "“D” is never paid out on this path: “I” → “R” decides “true” → “Q” decides “false” → the end.",
    );
    assert!(text(&fixed[0]).ends_with("; refund[chain onChain out:D>p1?]"));
    let elements = check(&stranded).remove(0).elements;
    let ids: Vec<_> = elements.iter().map(Element::id).collect();
    assert_eq!(ids, ["I", "X", "X_2"]);
    // The refund is a step of the chain outside the block, which the chain then has to own.
    mended(
        &model("R[p1 c]; xor[p1]{ IN | - }"),
        "“D” is never paid out on this path: “I” → the end.",
    );
}

#[test]
fn a_loop_meets_its_own_payments() {
    mended(
        &model("loop[chain]{ IN; R[p1 again] }; OUT"),
        "“D” is paid in while it is still held on this path: “I” → “L” repeats → “I”.",
    );
    mended(
        &model("IN; loop[chain]{ OUT; R[p1 again] }"),
        "“O” pays out “D” a second time on this path: “O” → “L” repeats → “O”.",
    );
}

#[test]
fn a_pay_out_needs_its_deposit() {
    mended(
        &model("R[p1 c]; xor[chain]{ IN | - }; OUT"),
        "“O” pays out “D” before it is paid in on this path: the start → “R” decides “false” → “O”.",
    );
    mended(
        &model("A[p1]; O[chain onChain out:D>p1?]"),
        "“O” pays out “D”, which no task pays in.",
    );
    finds("par[chain]{ IN | OUT }", &["deposit-race O"]);
}

#[test]
fn no_refund_is_offered_where_either_of_two_may_have_paid() {
    let either = model("R[p1 c]; xor[chain]{ IN | J[p2 onChain w:n in:D=n] }");
    assert_eq!(findings(&either), ["deposit-stranded I"]);
    assert_eq!(check(&either)[0].fixes, []);
}

#[test]
fn a_payment_must_be_one_that_the_contract_can_make() {
    finds("IN; O[p1 out:D>p1]", &["payment-off-chain O"]);
    finds(
        "A[p1]; I[chain onChain w:n in:D=n]; OUT",
        &["payment-by-chain I"],
    );
    finds("IN; O[chain onChain out:D>chain]", &["payment-receiver O"]);
    finds("IN; O[chain onChain out:D>p9]", &["payment-receiver O"]);
    finds(
        "(end p2): IN; O[chain onChain out:D>p2]",
        &["payment-receiver O"],
    );
    let many = findings(&model(&format!("A[p1]{}", ";IN;OUT".repeat(129))));
    assert_eq!(many.last().unwrap(), "too-many-payments I");
}

#[test]
fn an_amount_is_an_on_chain_integer_that_the_task_uses() {
    mended(
        &model("I[p1 onChain in:D]; OUT"),
        "“I” pays in, but no object says how much.",
    );
    mended(
        &model("A[p1 tracked w:n]; I[p1 onChain in:D=n]; OUT"),
        "“I” takes its amount from “n”, which it neither reads nor writes.",
    );
    let mut wordy = model("IN; OUT");
    wordy.data[0].data_type = DataType::String;
    mended(
        &wordy,
        "“I” takes its amount from “n”, which is no integer.",
    );
    let mut private = model("A[p1 tracked w:n]; I[p1 onChain in:D=n]; OUT");
    private.data[0].storage = Storage::Digest;
    assert_eq!(findings(&private), ["payment-amount I"]);
    mended(
        &model("(currency none): IN; OUT"),
        "“I” pays, but the model does not say in what.",
    );
}

#[test]
fn an_amount_that_another_sets_behind_the_payers_back_is_reported() {
    let pay = "I[p1 onChain r:n in:D=n]; OUT";
    let finds = |before: &str, expected| finds(&format!("{before}; {pay}"), expected);
    finds("Q[p2 tracked w:n]", &["amount-unseen I"]);
    finds("Q[p2 tracked w:n]; A[p1 r:n]", &[]);
    finds("Q[p1 tracked w:n]; A[p2]", &[]);
    finds(
        "Q[p2 tracked w:n]; A[p1 r:n]; R[p2 c]; xor[chain]{ B[p2 onChain w:n] | - }",
        &["amount-unseen I"],
    );
    let racing =
        "Q[p1 tracked w:n]; par[chain]{ I[p1 onChain r:n in:D=n] | B[p2 onChain w:n] }; OUT";
    assert!(findings(&model(racing))[0].starts_with("race"));
}

/// Every order in which a part can pay in (`i`), out (`o`) and out if held (`h`).
type Runs = BTreeSet<String>;

fn after_each_other(earlier: &Runs, later: &Runs) -> Runs {
    let pairs = earlier
        .iter()
        .flat_map(|one| later.iter().map(move |other| (one, other)));
    pairs.map(|(one, other)| format!("{one}{other}")).collect()
}

/// A sequence in the test kit's notation, with its runs of up to two rounds a loop.
fn random_part(rng: &mut Rng, depth: usize, payments: &mut usize) -> (String, Runs) {
    let (mut words, mut runs) = (Vec::new(), Runs::from([String::new()]));
    for _ in 0..rng.usize(1..3) {
        let id = rng.u64(..);
        let kind = if depth == 0 { 0 } else { rng.usize(..6) };
        let mut inner = || random_part(rng, depth - 1, payments);
        let (word, own) = match kind {
            3 => {
                let ((one, mut either), (other, or)) = (inner(), inner());
                either.extend(or);
                let word = format!("R{id}[p1 c{id}]; xor[chain]{{ {one} | {other} }}");
                (word, either)
            }
            4 => {
                let (body, mut rounds) = inner();
                rounds.extend(after_each_other(&rounds, &rounds));
                (format!("loop[chain]{{ {body}; R{id}[p1 c{id}] }}"), rounds)
            }
            5 => {
                let (branch, runs) = inner();
                (format!("par[chain]{{ T{id}[p2] | {branch} }}"), runs)
            }
            _ => {
                let choices = [
                    ("", ""),
                    ("w:n in:D=n", "i"),
                    ("out:D>p1", "o"),
                    ("out:D>p1?", "h"),
                ];
                let (payment, run) = choices[if *payments < 5 { rng.usize(..4) } else { 0 }];
                *payments += run.len();
                (
                    format!("T{id}[p1 onChain {payment}]"),
                    Runs::from([run.to_owned()]),
                )
            }
        };
        words.push(word);
        runs = after_each_other(&runs, &own);
    }
    (words.join("; "), runs)
}

fn pays_each_out_once(run: &str) -> bool {
    let step = |is_held, payment| match (payment, is_held) {
        ('i', false) => Some(true),
        ('o', true) | ('h', _) => Some(false),
        _ => None,
    };
    run.chars().try_fold(false, step) == Some(false)
}

#[test]
fn the_check_agrees_with_trying_every_run() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..3000 {
        let (text, runs) = random_part(&mut Rng::with_seed(seed), 2, &mut 0);
        if !text.contains("in:") {
            continue;
        }
        let found = findings(&parse(&text));
        assert!(
            found.iter().all(|it| it.starts_with("deposit-")),
            "{found:?}"
        );
        let is_sound = runs.iter().all(|run| pays_each_out_once(run));
        assert_eq!(found.is_empty(), is_sound, "{text}: {found:?}");
        *(if is_sound {
            &mut accepted
        } else {
            &mut refused
        }) += 1;
    }
    assert!(accepted > 50 && refused > 50, "{accepted} and {refused}");
}

#[test]
fn a_pay_in_goes_on_chain_and_reads_its_amount() {
    let before = model("IN; OUT; J[p1]");
    let pay_in = |deposit: &str| Edit::SetPayment {
        task: "J".into(),
        payment: Some(Payment::In {
            deposit: deposit.into(),
            amount: Some("n".into()),
        }),
    };
    let after = apply(&before, &pay_in(" E\n")).unwrap().model;
    assert!(text(&after).ends_with("J[p1 onChain r:n/onChain in:E=n]"));
    assert_eq!(apply(&before, &pay_in(" ")), Err(EditError::Blank));
}

#[test]
fn payments_follow_what_they_name() {
    let before = model("IN; A[p2]; O[chain onChain out:D>p2]");
    let after = |edit| apply(&before, &edit).unwrap().model;
    let (deposit, name) = ("D".into(), "Bond".to_owned());
    assert_eq!(
        text(&after(Edit::RenameDeposit { deposit, name })),
        text(&before).replace(":D", ":Bond")
    );
    let (actor, heir) = ("p2".into(), "p1".into());
    assert!(text(&after(Edit::RemoveActor { actor, heir })).ends_with("out:D>p1]"));
    let without = after(Edit::RemoveData { object: "n".into() });
    assert_eq!(findings(&without), ["payment-amount I"]);
    assert_eq!(task(&without, "I").payment.as_ref().unwrap().amount(), None);
}

#[test]
fn a_pasted_payment_brings_its_receiver_and_its_amount() {
    let source = model("IN; A[p2]; O[chain onChain out:D>p2]");
    let fragment = source.copy(&nodes("I O")).unwrap();
    let edits = [
        Edit::Paste {
            at: root(1),
            fragment,
        },
        Edit::SetCurrency {
            currency: Currency::Wei,
        },
    ];
    let pasted = apply_all(&parse("n[p1]"), &edits).unwrap().model;
    assert_eq!(
        text(&pasted),
        "n[p1]; I[p1 onChain w:n_2/onChain in:D=n_2]; O[chain onChain out:D>p2]"
    );
    assert_eq!(pasted.actors.len(), 2);
}
