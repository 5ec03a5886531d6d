//! The description that callers work from.

use unbraid_model::{Frame, Generated, GeneratedKind, Item, Step};
use unbraid_solidity::{Error, Interface, StepKind, interface};
use unbraid_testkit::{Profile, generate, parse};

use crate::{contract, parts};

const SAMPLE: &str = "Offer[seller tracked w:terms/digest w:price/onChain]; \
    Judge[buyer onChain r:price accepted]; \
    xor[chain]{ Pay[chain onChain w:receipt/onChain]; Ship[carrier] | - }";

fn signatures(text: &str) -> Vec<String> {
    let steps = contract(text).interface.steps.into_iter();
    steps
        .filter_map(|step| Some(step.call?.signature))
        .collect()
}

#[test]
fn steps_take_what_they_write_or_decide() {
    let case = "(bytes16,address,address,address)";
    assert_eq!(
        signatures(SAMPLE),
        [
            format!("startOffer({case})"),
            format!("endOffer({case},string,bytes32)"),
            format!("judge({case},uint8)"),
            format!("reportProgressOfCarrier({case})"),
        ]
    );
}

#[test]
fn many_arguments_come_as_one_tuple() {
    let many = "A[p1 onChain w:a/onChain w:b/onChain w:e/onChain w:f/onChain w:g/onChain]";
    let expected = "a((bytes16,address),(string,string,string,string,string))";
    assert_eq!(signatures(many), [expected]);
}

#[test]
fn a_first_hooks_file_cannot_be_deployed_while_a_hook_is_missing() {
    let open = contract(SAMPLE);
    let required = open.interface.required_hooks();
    assert_eq!(
        required.map(|(_, it)| &*it.function).collect::<Vec<_>>(),
        ["_onPay"]
    );
    assert!(open.hooks.contains("\nabstract contract"));
    assert!(open.blank_hooks().contains("\ncontract"));
    assert!(contract("A[chain onChain]").hooks.contains("\ncontract"));
}

#[test]
fn a_model_without_a_chain_has_no_contract() {
    assert_eq!(
        interface(&parts(parse("A[p1]; B[p2]"))),
        Err(Error::NothingOnChain)
    );
}

/// Contracts that are deployed must go on matching their models.
#[test]
fn the_first_version_is_still_read_and_written() {
    let stored: Interface = serde_json::from_str(include_str!("interface-1.json")).unwrap();
    assert_eq!(contract(SAMPLE).interface, stored);
}

#[test]
fn the_fingerprint_follows_order_actors_and_data() {
    let mut fingerprints = [
        "A[p1 onChain]; B[p2 onChain]",
        "B[p2 onChain]; A[p1 onChain]",
        "A[p1 onChain]; B[p1 onChain]",
        "A[p1 onChain]; B[p2 onChain w:d/onChain]",
        "par[chain]{ A[p1 onChain] | B[p2 onChain] }",
    ]
    .map(|text| contract(text).interface.fingerprint)
    .to_vec();
    fingerprints.sort();
    fingerprints.dedup();
    assert_eq!(fingerprints.len(), 5);
}

#[test]
fn every_generated_task_finds_what_it_needs() {
    let mut awaited = 0;
    for seed in 0..800 {
        let profile = Profile {
            timed: seed >= 400,
            ..Profile::default()
        };
        let parts = parts(generate(seed, &profile));
        if parts.chain.is_none() {
            continue;
        }
        let interface = interface(&parts).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for step in parts.locals.iter().flat_map(|local| local.process.leaves()) {
            if let Step::Generated(generated) = step {
                assert!(
                    is_served(generated, &interface),
                    "seed {seed}: {}",
                    generated.id
                );
                awaited += usize::from(matches!(
                    generated.kind,
                    GeneratedKind::ReverseOracle { .. }
                ));
            }
        }
    }
    assert!(awaited > 400);
}

/// Connectors count runs by the frames of their own models, and the contract by those of its.
#[test]
fn a_participants_step_has_the_same_frames_of_the_chain_as_what_it_calls_or_awaits() {
    fn walk(items: &[Item<Step>], around: &[u32], interface: &Interface) -> usize {
        let count = |item: &Item<Step>| {
            let mut inside = around.to_vec();
            let target = match item {
                Item::Leaf(Step::Generated(it)) => match &it.kind {
                    GeneratedKind::Sign { target } => interface.step(target),
                    GeneratedKind::ReverseOracle { wait_for } => {
                        (wait_for.as_ref()).and_then(|it| interface.announcer(&it.node))
                    }
                    _ => None,
                },
                Item::Sub(sub) => {
                    let number = |it: &Frame| interface.frame(&it.decision).map(|it| it.number);
                    inside.extend(
                        sub.frame
                            .as_deref()
                            .map(|it| number(it).unwrap_or(u32::MAX)),
                    );
                    None
                }
                _ => None,
            };
            if let Some(step) = target {
                assert_eq!(step.frames, around, "{}", item.id());
            }
            let deeper = item.sequences().map(|it| walk(it, &inside, interface));
            usize::from(target.is_some() && !around.is_empty()) + deeper.sum::<usize>()
        };
        items.iter().map(count).sum()
    }
    let mut framed = 0;
    for seed in 0..400 {
        let parts = parts(generate(seed, &Profile::default().timed()));
        if parts.chain.is_some() {
            let interface = interface(&parts).unwrap();
            let bodies = parts.locals.iter().map(|local| &local.process.body);
            framed += bodies.map(|it| walk(it, &[], &interface)).sum::<usize>();
        }
    }
    assert!(framed > 400);
}

fn is_served(task: &Generated, interface: &Interface) -> bool {
    match &task.kind {
        GeneratedKind::Sign { target } => {
            let step = interface.step(target);
            step.is_some_and(|step| step.call.is_some() && step.actor == task.actor)
        }
        GeneratedKind::ReverseOracle {
            wait_for: Some(awaited),
        } => {
            let Some(announcer) = interface.announcer(&awaited.node) else {
                return false;
            };
            let decision = announcer.decision.as_ref();
            let has = |outcome| decision.is_some_and(|it| it.outcomes.contains(outcome));
            task.decision
                .as_ref()
                .is_none_or(|id| decision.is_some_and(|it| it.id == *id))
                && awaited.outcome.as_ref().is_none_or(has)
        }
        GeneratedKind::ReverseOracle { wait_for: None } => {
            task.reads.iter().all(|id| interface.object(id).is_some())
        }
        _ => true,
    }
}

#[test]
fn a_currency_without_payments_changes_nothing() {
    let text = "Withdraw[p1 onChain w:amount/onChain]";
    assert_eq!(
        contract(&format!("(currency token): {text}")),
        contract(text)
    );
}

#[test]
fn the_fingerprint_tells_who_pays_whom_in_what() {
    let text = "(currency gwei): A[p1 onChain w:n w:m in:D=n]; B[p2 onChain r:n r:m in:E=m]; \
        C[chain onChain out:D>p2]; F[chain onChain out:E>p1]";
    let changes = [
        ("", ""),
        ("gwei", "ether"),
        ("D>p2", "D>p1"),
        (
            "D=n]; B[p2 onChain r:n r:m in:E=m",
            "D=m]; B[p2 onChain r:n r:m in:E=n",
        ),
        (
            "D>p2]; F[chain onChain out:E",
            "E>p2]; F[chain onChain out:D",
        ),
    ];
    let interfaces = changes.map(|(from, to)| contract(&text.replace(from, to)).interface);
    let fingerprints = interfaces.iter().map(|it| &it.fingerprint);
    let distinct: std::collections::BTreeSet<_> = fingerprints.collect();
    assert_eq!(distinct.len(), changes.len());
    assert_eq!(interfaces[0].version, 2);
}

const TIMED: &str = "W[chain onChain @PT1H]; \
    frame[chain f]{ A[p1 onChain w:d/onChain]; frame[chain g]{ B[p2 onChain] }; xor[chain]{ done: - | late@P1D: - } }; \
    xor[chain]{ done: - | late@2030-01-31T12:00:00Z: C[p1 onChain] }";

#[test]
fn a_step_names_a_run_of_each_frame_around_it() {
    let case = "(bytes16,address,address)";
    assert_eq!(
        signatures(TIMED),
        [
            format!("a({case},uint32[1],string)"),
            format!("b({case},uint32[2])"),
            format!("c_({case})"),
        ]
    );
}

#[test]
fn the_third_version_is_still_read_and_written() {
    let stored: Interface = serde_json::from_str(include_str!("interface-3.json")).unwrap();
    assert_eq!(contract(TIMED).interface, stored);
}

#[test]
fn the_fingerprint_follows_times() {
    let changes = [
        ("", ""),
        ("PT1H", "PT2H"),
        ("PT1H", "1970-01-01T01:00:00Z"),
        ("P1D", "P2D"),
        ("12:00:00Z", "12:00:01Z"),
    ];
    let changed =
        changes.map(|(from, to)| contract(&TIMED.replace(from, to)).interface.fingerprint);
    let distinct: std::collections::BTreeSet<_> = changed.iter().collect();
    assert_eq!(distinct.len(), changes.len());
}

#[test]
fn the_events_of_participants_reach_the_chain_by_oracles_and_need_no_timer() {
    let text = "A[p1 onChain]; W[p1 timer]; frame[p1 f]{ B[p2] }; xor[chain]{ done: D[p2 onChain] | late: - }; \
        E[p2 first e]; xor[chain]{ paid@message: - | late: G[p1 onChain] }";
    let interface = contract(text).interface;
    assert_eq!(interface.version, 1);
    let oracles = (interface.steps.iter()).filter(|step| step.kind == StepKind::Oracle);
    let recorded =
        oracles.filter_map(|it| Some((it.actor.as_str(), it.decision.as_ref()?.id.as_str())));
    assert_eq!(recorded.collect::<Vec<_>>(), [("p1", "f"), ("p2", "e")]);
}
