//! What holds for every valid model.

use std::collections::BTreeSet;

use unbraid_model::{
    AnyStep, CheckedModel, GeneratedKind, Item, Leaf, NodeId, Process, Rule, Step,
};
use unbraid_rules::{Transformation, transform};
use unbraid_testkit::{Profile, generate, parse, print};

use crate::{checked, transformed};

fn generated(count: u64, profile: Profile) -> impl Iterator<Item = (CheckedModel, Transformation)> {
    (0..count).map(move |seed| {
        let timed = seed % 3 == 2;
        let model = checked(generate(
            seed,
            &Profile {
                timed,
                ..profile.clone()
            },
        ));
        let result = transform(&model);
        (model, result)
    })
}

fn as_draft<L: Leaf>(process: &Process<L>) -> Process<AnyStep> {
    process.filter_map(|leaf| Some(leaf.view().into()))
}

fn ids<L: Leaf>(process: &Process<L>) -> BTreeSet<NodeId> {
    let trigger = process.trigger.iter().map(|leaf| leaf.view().id());
    process
        .items()
        .flat_map(|item| [item.id(), item.exit_id()])
        .chain(trigger)
        .cloned()
        .collect()
}

#[test]
fn replaying_the_trace_gives_the_global_model_the_pia_and_the_psa() {
    for (model, Transformation { derived, trace, .. }) in generated(300, Profile::default()) {
        let mut merging = model.clone().into_inner();
        merging.add_merges();
        assert_eq!(trace.replay(&model, 0), as_draft(&merging));
        assert_eq!(derived.global(), *model);
        assert_eq!(
            trace.replay(&model, trace.pia_len()),
            as_draft(&derived.pia)
        );
        assert_eq!(
            trace.replay(&model, trace.applications().len()),
            as_draft(&derived.psa)
        );
    }
}

#[test]
fn each_step_of_a_replay_does_just_what_its_application_says() {
    for (model, result) in generated(60, Profile::small()) {
        for (position, application) in result.trace.applications().iter().enumerate() {
            let (before, after) = (
                result.trace.replay(&model, position),
                result.trace.replay(&model, position + 1),
            );
            assert_eq!(
                &ids(&after) - &ids(&before),
                application.added().cloned().collect()
            );
            assert_eq!(
                &ids(&before) - &ids(&after),
                application.removed().cloned().collect()
            );
            let known = before.id_pool();
            assert!(
                application
                    .matched
                    .iter()
                    .chain(application.changed())
                    .all(|id| known.contains(id.as_str()))
            );
            assert!(
                application
                    .added()
                    .all(|id| result.trace.position_of(id.as_str()) == Some(position))
            );
            let declared = after.id_pool();
            let mut used = after
                .leaves()
                .flat_map(|step| step.view().reads().iter().chain(step.view().writes()));
            assert!(used.all(|object| declared.contains(object.as_str())));
        }
    }
}

#[test]
fn every_rule_fires_and_all_in_their_order() {
    let mut fired = BTreeSet::new();
    for (_, result) in generated(100, Profile::default()) {
        let rules: Vec<Rule> = result
            .trace
            .applications()
            .iter()
            .map(|application| application.rule)
            .collect();
        assert!(rules.is_sorted());
        fired.extend(rules);
    }
    assert_eq!(Vec::from_iter(fired), Rule::ALL);
}

#[test]
fn each_step_goes_to_exactly_one_model_and_waits_only_for_the_chain() {
    for (model, result) in generated(300, Profile::default()) {
        let (psa, parts) = (&result.derived.psa, &result.derived.parts);
        let models = parts
            .locals
            .iter()
            .map(|local| &local.process)
            .chain(&parts.chain);
        let mut dealt: Vec<&NodeId> = models
            .flat_map(Process::leaves)
            .map(|step| step.view().id())
            .collect();
        dealt.sort();
        let all: BTreeSet<&NodeId> = psa.leaves().map(|step| step.view().id()).collect();
        assert_eq!(dealt, Vec::from_iter(all), "{}", print(&model));

        let on_chain = parts
            .chain
            .as_ref()
            .map(Process::id_pool)
            .unwrap_or_default();
        for step in psa.leaves() {
            if let Step::Generated(step) = step
                && let GeneratedKind::ReverseOracle {
                    wait_for: Some(awaited),
                } = &step.kind
            {
                assert!(
                    on_chain.contains(awaited.node.as_str()),
                    "{}",
                    print(&model)
                );
            }
        }
        for local in &parts.locals {
            assert_eq!(
                local.process.trigger.is_none(),
                local.actor == model.start.actor,
                "{}",
                print(&model)
            );
        }
    }
}

#[test]
fn generated_ids_step_over_the_users_own() {
    let psa = transformed("A[p1 tracked]; A_end[p2]; A_start_sign[p2]")
        .derived
        .psa;
    assert_eq!(ids(&psa).len(), psa.items().count());
    assert!(print(&psa).contains("wait for end:A[p2]; A_end[p2]"));
}

#[test]
fn a_new_task_leaves_the_other_generated_ids_as_they_were() {
    let rest = "R[p1 tracked c]; xor[chain]{ A[p2 w:d]; B[p3 r:d] | C[p2 onChain] }; loop[p1]{ D[p2]; Q[p3 again] }";
    let before = ids(&transformed(rest).derived.psa);
    let after = ids(&transformed(&format!("New[p3 tracked]; {rest}")).derived.psa);
    assert!(before.is_subset(&after), "lost {:?}", &before - &after);
}

#[test]
fn explanations_use_the_models_own_names() {
    let mut model = parse("loop[p1]{ A[p2]; R[p1 again] }");
    model.actors[0].name = "Buyer".into();
    model.actors[1].name = "Supplier".into();
    let Item::Sub(negotiation) = &mut model.body[0] else {
        panic!("the model is one loop")
    };
    negotiation.name = "Agree on\na price".into();
    let result = transform(&checked(model));
    assert_eq!(
        result.trace.applications()[1].why,
        "Supplier takes part in “Agree on a price”, so it must hear from Buyer whether there is another round."
    );
}
