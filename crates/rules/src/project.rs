//! Deals the PsA out to the participants and the chain, all in one pass.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, Block, BlockKind, Boundary, Branch, CancelEvent, DataId, Exec, GeneratedKind, Item,
    Leaf, Local, Parts, Process, Psa, Step, SubProcess, leaves_in,
};

use crate::context::{Context, Dependents};

/// What each owner gets of one sequence. Owners without steps in it are absent.
type Shares = BTreeMap<ActorId, Vec<Item<Step>>>;

pub(crate) fn project(psa: &Psa, context: &mut Context<'_>) -> Parts {
    let projector = Projector {
        dependents: &context.dependents,
        chain: ActorId::chain(),
    };
    let mut shares = projector.sequence(&psa.body);
    for (owner, share) in &mut shares {
        add_cancel_events(owner, share, context);
    }
    for event in [&psa.start, &psa.end] {
        shares.entry(event.actor.clone()).or_default();
    }
    let positions = psa
        .data
        .iter()
        .enumerate()
        .map(|(position, object)| (&object.id, position))
        .collect();
    let mut model_of = |owner: &ActorId| {
        shares
            .remove(owner)
            .map(|body| assemble(psa, body, &positions))
    };
    let chain = model_of(&ActorId::chain());
    let locals = psa.actors.iter().filter_map(|actor| {
        let mut process = model_of(&actor.id)?;
        if actor.id != psa.start.actor {
            process.trigger = take_trigger(&mut process.body);
        }
        Some(Local {
            actor: actor.id.clone(),
            process,
        })
    });
    Parts {
        locals: locals.collect(),
        chain,
    }
}

/// A member hears of an interruption by the step after its frame, which brings the decision.
fn add_cancel_events(owner: &ActorId, mut items: &mut [Item<Step>], context: &mut Context<'_>) {
    while let Some((item, rest)) = items.split_first_mut() {
        if let (Item::Sub(sub), Some(step)) = (&mut *item, rest.first())
            && let Some(frame) = sub.frame.as_mut().filter(|_| sub.actor != *owner)
        {
            let id = context.fresh_id(&sub.id, &format!("cancel_{owner}"));
            frame.boundary = Boundary::Cancel(CancelEvent {
                message: context.fresh_id(&id, "message"),
                step: step.id().clone(),
                id,
            });
        }
        item.sequences_mut()
            .for_each(|inner| add_cancel_events(owner, inner, context));
        items = rest;
    }
}

fn assemble(
    psa: &Psa,
    body: Vec<Item<Step>>,
    positions: &FxHashMap<&DataId, usize>,
) -> Process<Step> {
    let used =
        leaves_in(&body).flat_map(|step| step.view().reads().iter().chain(step.view().writes()));
    let used: BTreeSet<usize> = used.filter_map(|id| positions.get(id).copied()).collect();
    psa.with_content(
        used.into_iter()
            .map(|position| psa.data[position].clone())
            .collect(),
        body,
    )
}

fn take_trigger(body: &mut Vec<Item<Step>>) -> Option<Step> {
    let first = body.first()?.as_leaf()?.clone();
    let Step::Generated(step) = &first else {
        return None;
    };
    let waits = matches!(
        step.kind,
        GeneratedKind::Receive { .. } | GeneratedKind::ReverseOracle { wait_for: Some(_) }
    );
    waits.then(|| {
        body.remove(0);
        first
    })
}

struct Projector<'a> {
    dependents: &'a Dependents,
    chain: ActorId,
}

impl Projector<'_> {
    fn sequence(&self, items: &[Item<Step>]) -> Shares {
        let mut shares = Shares::new();
        for item in items {
            match item {
                Item::Leaf(step) => {
                    let on_chain = step.view().exec() == Exec::OnChain;
                    let owner = if on_chain {
                        &self.chain
                    } else {
                        step.view().actor()
                    };
                    shares.entry(owner.clone()).or_default().push(item.clone());
                }
                Item::Sub(sub) => self.sub_process(sub, &mut shares),
                Item::Block(block) => self.block(block, &mut shares),
            }
        }
        shares
    }

    fn sub_process(&self, sub: &SubProcess<Step>, shares: &mut Shares) {
        let mut bodies = self.sequence(&sub.body);
        bodies.entry(sub.actor.clone()).or_default();
        for (owner, body) in bodies {
            let reminders = if owner == sub.actor {
                sub.reminders.clone()
            } else {
                Vec::new()
            };
            shares
                .entry(owner)
                .or_default()
                .push(Item::Sub(sub.with_content(body, reminders)));
        }
    }

    fn block(&self, block: &Block<Step>, shares: &mut Shares) {
        let keepers = self.keepers(block);
        let mut by_owner: BTreeMap<ActorId, BTreeMap<usize, Vec<Item<Step>>>> = keepers
            .iter()
            .map(|&keeper| (keeper.clone(), BTreeMap::new()))
            .collect();
        for (position, branch) in block.branches.iter().enumerate() {
            for (owner, items) in self.sequence(&branch.items) {
                by_owner.entry(owner).or_default().insert(position, items);
            }
        }
        for (owner, filled) in by_owner {
            let keeps_block = filled.len() > 1 || keepers.contains(&owner);
            let share = shares.entry(owner).or_default();
            if keeps_block {
                share.push(Item::Block(block.with_branches(branches(block, filled))));
            } else {
                share.extend(filled.into_values().flatten());
            }
        }
    }

    /// Those who get the block even with steps in fewer than two of its branches.
    fn keepers<'a>(&'a self, block: &'a Block<Step>) -> BTreeSet<&'a ActorId> {
        match block.kind {
            BlockKind::Exclusive(_) => self
                .dependents
                .get(&block.split.id)
                .into_iter()
                .flatten()
                .collect(),
            BlockKind::Parallel => [&block.split.actor, &block.join.actor]
                .into_iter()
                .filter(|owner| owner.is_chain())
                .collect(),
        }
    }
}

/// An exclusive block keeps a branch per outcome. A parallel one keeps empty ones only to make up two.
fn branches(
    block: &Block<Step>,
    mut filled: BTreeMap<usize, Vec<Item<Step>>>,
) -> Vec<Branch<Step>> {
    let wanted = match block.kind {
        BlockKind::Exclusive(_) => block.branches.len(),
        BlockKind::Parallel => 2,
    };
    for position in 0..block.branches.len() {
        if filled.len() >= wanted {
            break;
        }
        filled.entry(position).or_default();
    }
    filled
        .into_iter()
        .map(|(position, items)| block.branches[position].with_items(items))
        .collect()
}
