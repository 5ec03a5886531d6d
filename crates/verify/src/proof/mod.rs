//! Verifies all interleavings by looking at one. `docs/verification.md` has the argument.
//!
//! The proof can only succeed or doubt. A doubt says where to look; it becomes a counterexample
//! only if the machine, run that way, shows a fault.

mod borders;
mod data;
mod forecast;
mod order;
mod paths;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Exhausted};
use crate::explore::{Halt, Schedule, StateGraph, explore};
use crate::machine::{Machine, Step};
use crate::system::{Node, NodeIx, System};
pub(crate) use borders::first_crossing;

/// Why the proof did not go through.
pub(crate) enum Doubt {
    Lead(Lead),
    /// The method does not apply, or the budget ran out.
    NoLead,
}

/// A run that probably goes wrong.
pub(crate) struct Lead {
    pub(crate) steps: Vec<Step>,
    /// The position of a step that should come as late as possible.
    pub(crate) delayed: Option<usize>,
}

impl From<Exhausted> for Doubt {
    fn from(_: Exhausted) -> Self {
        Self::NoLead
    }
}

/// Returns how many states the proof took.
pub(crate) fn prove(system: &System<'_>, budget: &mut Budget) -> Result<usize, Doubt> {
    if !system.nodes.iter().any(Node::is_event) {
        return prove_without_events(system, budget);
    }
    match first_crossing(system) {
        Some(_) => Err(Doubt::NoLead),
        None => prove_without_events(&forecast::unfold(system), budget),
    }
}

/// For a system in which no step can take what another waits for, so that none interrupts.
fn prove_without_events(system: &System<'_>, budget: &mut Budget) -> Result<usize, Doubt> {
    let machine = Machine {
        system,
        follows_data: false,
    };
    let graph = explore(machine, Schedule::Canonical, budget).map_err(|halt| match halt {
        Halt::Fault(steps, _) => Doubt::Lead(Lead {
            steps,
            delayed: None,
        }),
        Halt::Unbounded | Halt::Exhausted => Doubt::NoLead,
    })?;
    let paths = paths::Paths {
        machine,
        graph: &graph,
    };
    data::check_reads(paths, budget)?;
    data::check_refills(paths, budget)?;
    if doubles_a_token(system, &graph) {
        return Err(Doubt::NoLead);
    }
    let contested = order::check(paths, budget)?;
    data::check_contested(paths, &contested, budget)?;
    match first_rival(system) {
        Some(_) => Err(Doubt::NoLead),
        None => Ok(graph.states.len() - 1),
    }
}

/// A node that shares its message or its on-chain step with another, so that timing may decide between them.
pub(crate) fn first_rival(system: &System<'_>) -> Option<NodeIx> {
    let messages = system.queues.iter().filter(|queue| queue.is_message);
    let mut sharing = messages.filter_map(|it| it.readers.get(1).or(it.writers.get(1)).copied());
    let mut signed = FxHashSet::default();
    let mut nodes = system.nodes.iter();
    (sharing.next())
        .or_else(|| nodes.position(|it| it.triggers.is_some_and(|target| !signed.insert(target))))
}

/// Causes are traced by flow, which needs each flow to hold one token at most.
fn doubles_a_token(system: &System<'_>, graph: &StateGraph) -> bool {
    graph.edges.iter().any(|edge| {
        let mut held: FxHashSet<_> = graph.states[edge.from].tokens.iter().copied().collect();
        edge.firings.iter().any(|firing| {
            let watched = system.nodes[firing.step.node].performs;
            let watched = watched.map(|task| &system.nodes[task].inputs[0]);
            for flow in firing
                .inputs(system)
                .iter()
                .chain(&firing.chain_input)
                .chain(watched)
            {
                held.remove(flow);
            }
            let exits = system.exits_of(firing.step.node, firing.exit);
            exits
                .flat_map(|exit| &exit.flows)
                .any(|flow| !held.insert(*flow))
        })
    })
}
