//! Who can stall, its warnings and their fixes.

use std::collections::BTreeSet;

use fastrand::Rng;
use unbraid_model::{
    CheckedModel, Edit, Element, Finding, Global, Item, NodeId, Payment, SequenceId, Shape, Slot,
    Task, Timer, Trigger, apply_all,
};
use unbraid_testkit::{Profile, generate, parse, print};
use unbraid_verify::Report;
use unbraid_verify::report::{Stall, StallKind, stall_findings};

use crate::silencing;

const PAY: &str = "Pay[buyer onChain w:n in:D=n]";

fn report_on(text: &str) -> Report {
    let global = CheckedModel::new(parse(text)).unwrap();
    Report::of(&global, &unbraid_rules::transform(&global).derived)
}

fn findings(global: &Global) -> Vec<Finding> {
    let global = CheckedModel::new(global.clone()).unwrap();
    stall_findings(&global, &unbraid_rules::transform(&global).derived.psa)
}

/// The table's rows, in short.
fn rows(text: &str) -> Vec<String> {
    let report = report_on(text);
    let row = |stall: &Stall| {
        let all = report.consequences(stall).into_iter();
        let all: Vec<_> = all
            .map(|it| format!("[{}] {}", it.headline, it.details))
            .collect();
        let (party, at, what) = (&stall.party, &stall.element.name, &stall.withheld);
        format!("{party} at {at}, {what}: {}", all.join(" ").trim_end())
    };
    report.stalls.iter().map(row).collect()
}

fn warnings(text: &str) -> Vec<String> {
    let warnings = report_on(text).stall_warnings.into_iter();
    warnings
        .map(|it| format!("{}: {}", it.code, it.message))
        .collect()
}

#[track_caller]
fn assert_has_row(text: &str, row: &str) {
    let rows = rows(text);
    assert!(rows.iter().any(|it| it == row), "{rows:#?}");
}

#[test]
fn tasks_messages_reports_and_digests_can_all_be_withheld() {
    assert_eq!(
        rows("A[p1 tracked w:d w:e/digest]; B[p2 tracked r:d r:e]; C[p2]; D[p3]; E[chain onChain]"),
        [
            "p1 at A, this step: [stops the case]",
            "p1 at A, “d” from p2: [stops the case]",
            "p1 at B, the value of “e” from p2: [stops the case]",
            "p2 at B, this step: [stops the case]",
            "p2 at C, this step: [stops the case]",
            "p2 at C, the go-ahead from p3: [stops the case]",
            "p3 at D, this step: [stops the case]",
            "p3 at D, its report to the chain: [stops the case]",
        ]
    );
}

#[test]
fn what_is_locked_is_what_is_held_when_the_receiver_is_needed() {
    let text =
        format!("A[buyer w:d]; {PAY}; B[seller r:d]; Out[chain onChain out:D>seller]; C[seller]");
    assert_eq!(
        warnings(&text),
        [
            "deposit-locked: buyer can lock “D” in the contract for ever, by withholding “d” from seller.",
            "deposit-locked: seller can lock “D” in the contract for ever, by falling silent at “B”.",
        ]
    );
    assert_has_row(
        &text,
        "seller at C, this step: [stops the case] No deposit is held then.",
    );
}

fn escrow(before: &str, work: &str) -> String {
    format!(
        "{before}; {PAY}; frame[chain f]{{ {work} }}; xor[chain]{{ \
         done: Release[chain onChain out:D>seller] | late: Refund[chain onChain out:D>buyer] }}"
    )
}

#[test]
fn a_buyer_who_can_withhold_the_address_gains_by_the_expiry() {
    let work = "Make[seller tracked]; Ship[carrier tracked r:address]";
    let text = escrow("Name[buyer w:address]", work);
    assert_eq!(
        warnings(&text),
        [
            "expiry-gain: buyer can make “F” expire by withholding “address” from carrier, and gain “D” by that."
        ]
    );
    assert_has_row(
        &text,
        "buyer at Name, “address” from carrier: [gains money] “F” expires. “D” goes to buyer. \
         carrier waits before the frame, and goes on waiting. \
         [leaves one waiting] The case ends while carrier still waits.",
    );
    assert_has_row(
        &text,
        "seller at Make, this step: [a deadline passes] “F” expires. “D” goes to buyer.",
    );
    let confirmed = escrow(
        "Name[buyer w:address]; Book[carrier tracked r:address]",
        work,
    );
    assert_eq!(warnings(&confirmed), [""; 0]);
}

#[test]
fn so_does_one_who_withholds_a_digest_or_has_a_step_in_the_frame() {
    assert_eq!(
        warnings(&escrow(
            "Order[buyer tracked w:plan/digest]",
            "Make[seller tracked r:plan]"
        )),
        [
            "expiry-gain: buyer can make “F” expire by withholding the value of “plan” from seller, and gain “D” by that."
        ]
    );
    assert_eq!(
        warnings(&escrow(
            "A[buyer]",
            "Make[seller tracked]; Accept[buyer tracked]"
        )),
        [
            "expiry-gain: buyer can make “F” expire by falling silent at “Accept”, and gain “D” by that."
        ]
    );
}

#[test]
fn a_deadline_frees_nothing_if_its_loop_then_asks_again() {
    let asking = |late, again| {
        format!(
            "{PAY}; loop[chain]{{ frame[chain f]{{ Make[seller tracked] }}; \
             xor[chain]{{ done: - | late: {late} }}; Again[chain onChain again repeats:f={again}] }}; \
             Release[chain onChain out:D>seller?]"
        )
    };
    let text = asking("-", "late");
    assert_eq!(
        warnings(&text),
        [
            "deposit-locked: seller can lock “D” in the contract for ever, by falling silent at “Make”."
        ]
    );
    let model = parse(&text);
    let fixed = apply_all(&model, &findings(&model)[0].fixes[0].edits).unwrap();
    assert_eq!(findings(&fixed.model), []);

    assert_eq!(warnings(&asking("-", "done")), [""; 0]);
    let refunding = asking("Refund[chain onChain out:D>buyer?]", "late");
    assert_eq!(warnings(&refunding), [""; 0]);
}

#[test]
fn it_is_no_gain_to_get_what_one_would_have_got() {
    let text = format!(
        "{PAY}; frame[chain f]{{ Make[seller tracked] }}; xor[chain]{{ done: - | late: - }}; \
         Release[chain onChain out:D>seller]"
    );
    assert_eq!(warnings(&text), [""; 0]);
}

#[test]
fn an_outer_deadline_counts_unless_it_is_the_longer() {
    let nested = |days: u32| {
        let inner = "Make[seller tracked]; frame[chain g]{ Accept[buyer tracked] }; xor[chain]{ done: - | late@P7D: - }";
        warnings(&escrow("A[buyer]", inner).replace("late: ", &format!("late@P{days}D: ")))
    };
    assert_eq!(nested(30), [""; 0]);
    assert!(nested(5)[0].starts_with("expiry-gain: buyer can make “F” expire"));
}

#[test]
fn a_participants_deadline_binds_the_others_and_only_with_a_timer() {
    let text = |event: &str| {
        format!(
            "{PAY}; frame[buyer f]{{ Make[seller] }}; xor[chain]{{ \
             done: Release[chain onChain out:D>seller] | {event}: Refund[chain onChain out:D>buyer] }}"
        )
    };
    assert_eq!(
        warnings(&text("late")),
        [
            "deposit-locked: buyer can lock “D” in the contract for ever, by falling silent at “F”.",
            "expiry-gain: buyer alone says whether “F” was cut short, and can gain “D” by that.",
        ]
    );
    let without_timer = warnings(&text("gone@message"));
    assert!(without_timer[0].starts_with("deposit-locked: seller can lock"));
}

#[test]
fn money_in_hooks_is_a_warning_where_the_chain_would_blame_another() {
    assert_eq!(
        warnings(
            "Name[buyer w:address]; Pay[buyer onChain]; frame[chain f]{ Ship[carrier tracked r:address] }; \
             xor[chain]{ done: - | late: Refund[chain onChain] }"
        ),
        [
            "expiry-hidden: buyer can make “F” expire by withholding “address” from carrier, and others would seem to be late. It gains by that if the hook of “Refund” pays it."
        ]
    );
}

#[test]
fn a_deadline_names_the_hooks_that_run_in_its_transaction() {
    let report = report_on(
        "loop[chain]{ A[chain onChain]; frame[chain f]{ B[p1 tracked]; C[chain onChain] }; \
         xor[chain]{ done: D[chain onChain] | late: E[chain onChain] }; R[chain onChain again] }; \
         W[chain timer onChain]; G[chain onChain]",
    );
    assert_eq!(
        report.deadline_needs(&report.deadlines[0]),
        "Anyone can make it take effect, unless a hook reverts in “A” or “E” or “R”."
    );
}

#[test]
fn the_fixes_give_each_party_a_deadline_that_goes_against_it() {
    let mut model = parse(&format!(
        "{PAY}; Make[seller]; Ship[seller tracked]; Accept[buyer tracked]; Release[chain onChain out:D>seller]"
    ));
    let mut labels = Vec::new();
    while let Some(finding) = findings(&model).first() {
        labels.extend(finding.fixes.iter().map(|it| it.label.clone()));
        model = apply_all(&model, &finding.fixes[0].edits).unwrap().model;
    }
    assert_eq!(
        labels,
        [
            "Allow 14 days for “Make” to “Ship”, or else pay “D” to buyer",
            "Allow 14 days for “Accept”, or else pay “D” to seller",
            "Allow 14 days for “Accept”, or else pay “D” to buyer",
        ]
    );
    // Nothing is left to do once the deposit has gone back.
    assert_eq!(model.body.len(), 3, "{}", print(&model));
}

/// A small timed model with up to two deposits, in which inner deadlines come before outer ones.
fn with_deposits(seed: u64) -> CheckedModel {
    let profile = Profile {
        tasks: 8,
        depth: 3,
        repeats: false,
        ..Profile::small().timed()
    };
    let (mut model, mut random) = (generate(seed, &profile), Rng::with_seed(seed));
    stagger(&mut model.body, 20);
    for name in ["D", "E"].into_iter().take(seed as usize % 3) {
        let mut tries = (0..8).filter_map(|_| with_deposit(&model, name, &mut random));
        model = tries.next().unwrap_or(model);
    }
    CheckedModel::new(model).unwrap()
}

fn stagger(items: &mut [Item<Task>], days: u32) {
    for item in items {
        for event in item.events_mut().into_iter().flatten() {
            if let Trigger::Timer(timer) = &mut event.trigger {
                *timer = Timer::read(&format!("P{days}D"));
            }
        }
        item.sequences_mut().for_each(|it| stagger(it, days - 1));
    }
}

fn with_deposit(model: &Global, name: &str, random: &mut Rng) -> Option<Global> {
    let at = random.choice(model.drop_targets(&[]))?;
    let shape = Shape::Task;
    let inserted = apply_all(model, &[Edit::Insert { at, shape }]).ok()?;
    let [Element::Node(task)] = &inserted.created[..] else {
        return None;
    };
    let payment = Payment::In {
        deposit: name.into(),
        amount: None,
    };
    let paying = [
        Edit::SetPayment {
            task: task.clone(),
            payment: Some(payment),
        },
        Edit::AskForAmount { task: task.clone() },
    ];
    let mut model = apply_all(&inserted.model, &paying).ok()?.model;
    model.currency = Some(unbraid_model::Currency::Gwei);
    for is_last in [false, false, true] {
        let end = Slot {
            sequence: SequenceId::Root,
            index: model.body.len(),
        };
        let anywhere = random.choice(model.drop_targets(&[]))?;
        let actors = model.leaves().map(|it| &it.actor);
        let refund = Edit::InsertRefund {
            at: if is_last { end } else { anywhere },
            deposit: name.into(),
            to: random
                .choice(Vec::from_iter(actors.filter(|it| !it.is_chain())))?
                .clone(),
        };
        model = apply_all(&model, &[refund, Edit::HandBlocksToChain])
            .ok()?
            .model;
    }
    CheckedModel::new(model).ok().map(CheckedModel::into_inner)
}

/// All that the report says can come of a stall.
fn claims(stall: &Stall) -> BTreeSet<String> {
    let flags = [(stall.stops, "stops"), (stall.leaves_waiting, "waits")];
    let flags = flags
        .into_iter()
        .filter(|it| it.0)
        .map(|it| it.1.to_owned());
    let holds = stall.holds.iter().map(|it| format!("holds {it}"));
    // An arbiter's false word is no silence.
    let expires = (stall.expires.iter())
        .filter(|it| stall.kind != StallKind::Frame || it.frame.id != stall.element.id);
    let expires = expires.map(|it| format!("expires {}", it.frame.id));
    flags.chain(holds).chain(expires).collect()
}

/// The task or loop that carries a frame's events, or else the frame.
fn shown<'a>(model: &'a Global, frame: &'a NodeId) -> &'a NodeId {
    match model.item_of(frame) {
        Some(Item::Sub(sub)) => sub.host().map_or(frame, Item::id),
        _ => frame,
    }
}

fn omission<'a>(model: &'a Global, stall: &'a Stall) -> silencing::Omission<'a> {
    let mut ids = model.items().map(Item::id);
    let step = match stall.kind {
        StallKind::Frame => ids.find(|it| *shown(model, it) == stall.step.id).unwrap(),
        _ => &stall.step.id,
    };
    (&stall.party, step)
}

const MODELS: u64 = 200;
const FEWEST_RUNS: u64 = 9;
const MOST_RUNS: u64 = 30_000;

#[test]
fn the_report_agrees_with_really_silencing_each_party() {
    let (mut stalls, mut locking, mut expiring) = (0, 0, 0);
    let mut differences = Vec::new();
    for seed in 0..MODELS {
        let model = with_deposits(seed);
        let derived = unbraid_rules::transform(&model).derived;
        let (report, bodies) = (Report::of(&model, &derived), silencing::bodies(&derived));
        let listed: BTreeSet<_> = report
            .stalls
            .iter()
            .map(|it| omission(&model, it))
            .collect();
        for stall in &report.stalls {
            let (claimed, mut seen) = (claims(stall), BTreeSet::new());
            let context = || format!("seed {seed}: {}\n{stall:?}", print(&model));
            for run in 0..MOST_RUNS {
                if run >= FEWEST_RUNS && seen.is_superset(&claimed) {
                    break;
                }
                let ending = silencing::run(&derived, &bodies, omission(&model, stall), run);
                assert!(ending.chances.is_subset(&listed), "{}", context());
                let has_stopped = ending.unfinished.contains(model.end.actor.as_str());
                assert!(ending.was_omitted || !has_stopped, "{}", context());
                let receiver = stall.receiver.as_ref().filter(|_| ending.was_omitted);
                if has_stopped {
                    seen.insert("stops".to_owned());
                } else if receiver.is_some_and(|it| ending.unfinished.contains(it.as_str())) {
                    seen.insert("waits".to_owned());
                }
                seen.extend(ending.held.iter().map(|it| format!("holds {it}")));
                for (position, (frame, held)) in ending.expired.iter().enumerate() {
                    let frame = shown(&model, &frame.id);
                    seen.insert(format!("expires {frame}"));
                    let expiry = stall.expires.iter().filter(|it| it.frame.id == *frame);
                    for pay_out in expiry.flat_map(|it| &it.pays) {
                        let mut paid = ending.paid.iter().filter(|it| held.contains(it.0));
                        let next = paid.find(|it| it.0 == pay_out.deposit && it.2 > position);
                        if !ending.was_interrupted
                            && next.is_some_and(|it| !pay_out.to.contains(it.1))
                        {
                            seen.insert(format!("pays another after {frame}"));
                        }
                    }
                }
            }
            if seen != claimed {
                differences.push(format!("{}\nclaimed {claimed:?}\nseen {seen:?}", context()));
            }
            stalls += 1;
            locking += usize::from(!stall.holds.is_empty());
            expiring += usize::from(!stall.expires.is_empty());
        }
    }
    eprintln!("{stalls} stalls, {locking} with locks, {expiring} with expiries");
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences.join("\n\n")
    );
    assert!(locking > stalls / 20 && expiring > stalls / 20);
}

#[test]
fn fixing_again_and_again_leaves_no_deposit_to_lock() {
    let mut fixes = 0;
    for seed in 0..MODELS {
        let original = with_deposits(seed).into_inner();
        let mut model = original.clone();
        for round in 0.. {
            let findings = findings(&model);
            let locks = Vec::from_iter(findings.iter().filter(|it| it.code == "deposit-locked"));
            let Some(lock) = locks.first() else { break };
            let context = format!("seed {seed}: {}\n{}", print(&original), print(&model));
            assert!(
                round < 30 && locks.iter().all(|it| !it.fixes.is_empty()),
                "{context}"
            );
            let fix = &lock.fixes[round % lock.fixes.len()];
            model = apply_all(&model, &fix.edits).unwrap().model;
            fixes += 1;
        }
    }
    eprintln!("{fixes} fixes");
    assert!(fixes > MODELS / 4);
}
