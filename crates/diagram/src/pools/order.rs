//! Which pool lies above which.

use rustc_hash::FxHashMap;
use unbraid_model::{ActorId, Derived, GeneratedKind, Leaf, Process, Step};

/// The participants in the order in which they first act. The chain lies where its message flows
/// cross the fewest pools.
pub(super) fn from_the_top(derived: &Derived) -> impl Iterator<Item = (ActorId, &Process<Step>)> {
    let psa = &derived.psa;
    let mut debuts = FxHashMap::from_iter([(&psa.start.actor, 0)]);
    let mut contacts = FxHashMap::<&ActorId, usize>::default();
    for (position, step) in psa.leaves().enumerate() {
        let actor = step.view().actor();
        debuts.entry(actor).or_insert(position + 1);
        *contacts.entry(actor).or_default() += usize::from(is_contact_with_chain(step));
    }
    let locals = derived.parts.locals.iter();
    let mut pools: Vec<_> = locals.map(|it| (it.actor.clone(), &it.process)).collect();
    pools.sort_by_key(|(owner, _)| debuts.get(owner).copied().unwrap_or(usize::MAX));
    if let Some(chain) = &derived.parts.chain {
        let weights = pools.iter().map(|(owner, _)| contacts.get(owner));
        let weights: Vec<usize> = weights.map(|it| it.copied().unwrap_or(0)).collect();
        pools.insert(balance_point(&weights), (ActorId::chain(), chain));
    }
    pools.into_iter()
}

fn is_contact_with_chain(step: &Step) -> bool {
    matches!(step, Step::Generated(step)
        if matches!(step.kind, GeneratedKind::Sign { .. } | GeneratedKind::ReverseOracle { .. }))
}

/// The first gap, after the first weight, from which a step down brings no gain.
fn balance_point(weights: &[usize]) -> usize {
    let (mut above, mut below) = (0, weights.iter().sum::<usize>());
    for (position, weight) in weights.iter().enumerate() {
        below -= weight;
        if position > 0 && above >= below {
            return position;
        }
        above += weight;
    }
    weights.len()
}
