//! Single runs, to find a fault and to shorten the way to it. They never verify anything.

use std::collections::VecDeque;
use std::mem::discriminant;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::machine::{Fault, Machine, State, Step};
use crate::proof::Lead;
use crate::system::{Action, NodeIx};

/// How many runs are tried at random before a full search.
const SAMPLES: u64 = 120;

/// In how many of 256 steps an event that can fire does so, by turns.
const IMPATIENCE: [u8; 5] = [0, 8, 24, 56, 112];

/// Steps from the opening of a case that end in a fault.
pub(crate) struct FaultyRun {
    pub(crate) steps: Vec<Step>,
    pub(crate) fault: Fault,
}

/// Runs until a fault, the end, or `pick` gives up.
fn run(
    machine: Machine<'_>,
    budget: &mut Budget,
    mut pick: impl FnMut(&[NodeIx]) -> Option<Step>,
) -> Option<FaultyRun> {
    let (mut state, mut steps, mut log) = (State::default(), Vec::new(), Vec::new());
    let mut result = machine.start(&mut state, &mut log);
    loop {
        if let Err(fault) = result.and_then(|()| machine.check_rest(&state)) {
            return Some(FaultyRun { steps, fault });
        }
        budget.spend_on_state(3 * state.size()).ok()?;
        let step = pick(&machine.next(&state))?;
        steps.push(step);
        log.clear();
        result = machine.take(&mut state, step, &mut log);
    }
}

/// A run gives up after this many steps, since a loop may never let it go.
fn patience(machine: Machine<'_>) -> usize {
    8 * machine.system.nodes.len()
}

fn any_step(machine: Machine<'_>, node: NodeIx, random: &mut Rng) -> Step {
    let choices = machine.system.nodes[node].choices.len().max(1);
    Step {
        node,
        choice: random.u32(..choices as u32) as usize,
    }
}

/// Keeps to the lead's order and decisions as far as the machine allows, then goes on to the end.
pub(crate) fn follow(machine: Machine<'_>, lead: &Lead, budget: &mut Budget) -> Option<FaultyRun> {
    let mut planned: FxHashMap<NodeIx, VecDeque<usize>> = FxHashMap::default();
    for (position, step) in lead.steps.iter().enumerate() {
        planned.entry(step.node).or_default().push_back(position);
    }
    let mut random = Rng::with_seed(0);
    let mut left = lead.steps.len() + patience(machine);
    run(machine, budget, |next| {
        left = left.checked_sub(1)?;
        let rank = |node: &&NodeIx| match planned.get(node).and_then(VecDeque::front) {
            Some(&position) if Some(position) != lead.delayed => (0, position),
            None if machine.system.nodes[**node].performs.is_none() => (1, 0),
            Some(_) => (2, 0),
            None if machine.system.nodes[**node].is_event() => (4, 0),
            None => (3, 0),
        };
        let node = *next.iter().min_by_key(rank)?;
        Some(match planned.get_mut(&node).and_then(VecDeque::pop_front) {
            Some(position) => lead.steps[position],
            None => any_step(machine, node, &mut random),
        })
    })
}

/// Seeded runs. In each, one model is slow, or tasks are.
pub(crate) fn sample(machine: Machine<'_>, budget: &mut Budget) -> Option<FaultyRun> {
    let system = machine.system;
    (0..SAMPLES).find_map(|seed| {
        let mut random = Rng::with_seed(seed);
        let slow_net = (seed / 2) as usize % system.nets.len();
        let is_slow = |node: NodeIx| match seed % 2 {
            0 => system.nodes[node].performs.is_some(),
            _ => system.nodes[node].net == slow_net,
        };
        let impatience = IMPATIENCE[seed as usize % IMPATIENCE.len()];
        let is_event = |node: &NodeIx| {
            matches!(
                system.nodes[*node].action,
                Action::Interrupt | Action::Remind
            )
        };
        let mut left = patience(machine);
        run(machine, budget, |next| {
            left = left.checked_sub(1)?;
            let lags = random.u8(..) > 6;
            let fires = next.iter().any(is_event) && random.u8(..) < impatience;
            let node = next
                .iter()
                .min_by_key(|it| (is_event(it) != fires, lags && is_slow(**it), random.u32(..)))?;
            Some(any_step(machine, *node, &mut random))
        })
    })
}

/// Leaves out each step, with all that depends on it, without which the same kind of fault still shows.
pub(crate) fn shorten(
    machine: Machine<'_>,
    mut found: FaultyRun,
    budget: &mut Budget,
) -> FaultyRun {
    let mut at = found.steps.len();
    while at > 0 && budget.spend(found.steps.len()).is_ok() {
        at = at.min(found.steps.len()) - 1;
        let mut rest = found.steps[..at].iter().chain(&found.steps[at + 1..]);
        let shorter = run(machine, budget, |next| {
            rest.find(|it| next.contains(&it.node)).copied()
        });
        if let Some(shorter) =
            shorter.filter(|it| discriminant(&it.fault) == discriminant(&found.fault))
        {
            found = shorter;
            at = at.min(found.steps.len());
        }
    }
    found
}
