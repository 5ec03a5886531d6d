//! The description that callers work from.

use unbraid_model::{Generated, GeneratedKind, Step};
use unbraid_solidity::{Error, Interface, interface};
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
    for seed in 0..400 {
        let parts = parts(generate(seed, &Profile::default()));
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
