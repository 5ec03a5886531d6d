//! The graph of all states that a schedule can reach, breadth first.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};
use crate::machine::{Fault, Firing, Machine, State, Step};
use crate::system::{Action, Liveness, NodeIx};

/// The state before the case is opened.
pub(crate) const ORIGIN: usize = 0;

/// Which interleavings are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schedule {
    /// Every one.
    All,
    /// One for each way to decide: steps that need no choice first, then the first task in reading
    /// order. Tasks of the chain wait their turn like any other.
    Canonical,
}

pub(crate) struct StateGraph {
    pub(crate) states: Vec<Rc<State>>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) outgoing: Vec<Vec<usize>>,
    /// The first edge into a state lies on a shortest way to it.
    pub(crate) incoming: Vec<Vec<usize>>,
}

pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    steps: Vec<Step>,
    /// Kept for the canonical schedule only.
    pub(crate) firings: Vec<Firing>,
}

/// Why an exploration did not end with a graph in which all is well.
pub(crate) enum Halt {
    /// These steps lead to a fault.
    Fault(Vec<Step>, Fault),
    /// Tokens or messages piled up somewhere, and no fault showed short of that.
    Unbounded,
    Exhausted,
}

impl From<Exhausted> for Halt {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

struct Explorer<'s> {
    machine: Machine<'s>,
    schedule: Schedule,
    liveness: Liveness,
    graph: StateGraph,
    known: FxHashMap<Rc<State>, usize>,
    is_complete: bool,
}

pub(crate) fn explore(
    machine: Machine<'_>,
    schedule: Schedule,
    budget: &mut Budget,
) -> Result<StateGraph, Halt> {
    let mut explorer = Explorer {
        machine,
        schedule,
        liveness: Liveness::of(machine.system),
        graph: StateGraph {
            states: vec![Rc::default()],
            edges: Vec::new(),
            outgoing: vec![Vec::new()],
            incoming: vec![Vec::new()],
        },
        known: FxHashMap::default(),
        is_complete: true,
    };
    explorer.extend(ORIGIN, None, budget)?;
    let mut at = ORIGIN + 1;
    while let Some(state) = explorer.graph.states.get(at) {
        for node in explorer.movers(state) {
            for step in machine.steps_of(node) {
                explorer.extend(at, Some(step), budget)?;
            }
        }
        at += 1;
    }
    let graph = explorer.graph;
    match (explorer.is_complete, graph.first_trap()) {
        (false, _) => Err(Halt::Unbounded),
        (true, Some(trap)) => Err(Halt::Fault(graph.steps_to(trap), Fault::Livelock)),
        (true, None) => Ok(graph),
    }
}

impl Explorer<'_> {
    fn movers(&self, state: &State) -> Vec<NodeIx> {
        if self.schedule == Schedule::All {
            return self.machine.next(state);
        }
        // A task that is not due yet goes first, since that is a fault.
        let nodes = &self.machine.system.nodes;
        let rank = |node: &NodeIx| {
            let task = nodes[*node].performs;
            task.map(|task| (state.has_token(nodes[task].inputs[0]), task))
        };
        Vec::from_iter(self.machine.ready(state).into_iter().min_by_key(rank))
    }

    /// A step that the canonical schedule takes without storing the state before it.
    fn silent_step(&self, state: &State) -> Option<Step> {
        let nodes = &self.machine.system.nodes;
        let is_silent =
            |node: &NodeIx| nodes[*node].performs.is_none() && nodes[*node].choices.is_empty();
        let node = self.machine.ready(state).into_iter().find(is_silent)?;
        Some(Step { node, choice: 0 })
    }

    fn extend(
        &mut self,
        from: usize,
        first: Option<Step>,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let (machine, is_canonical) = (self.machine, self.schedule == Schedule::Canonical);
        let mut state = State::clone(&self.graph.states[from]);
        let (mut steps, mut firings) = (Vec::from_iter(first), Vec::new());
        let mut result = match first {
            Some(step) => machine.take(&mut state, step, &mut firings),
            None => machine.start(&mut state, &mut firings),
        };
        // Storing a state now and then lets a circle of silent steps close.
        while is_canonical && result.is_ok() && steps.len() <= machine.system.nodes.len() {
            let Some(step) = self.silent_step(&state).filter(|_| !state.overflows()) else {
                break;
            };
            steps.push(step);
            result = machine.take(&mut state, step, &mut firings);
        }
        if let Err(fault) = result.and_then(|()| machine.check_rest(&state)) {
            return Err(Halt::Fault(
                [self.graph.steps_to(from), steps].concat(),
                fault,
            ));
        }
        for _ in 0..=firings.len() {
            budget.spend_on_state(state.size())?;
        }
        if state.overflows() {
            self.is_complete = false;
            return Ok(());
        }
        state.forget(machine.system, &self.liveness);
        let to = self.store(state);
        let graph = &mut self.graph;
        graph.outgoing[from].push(graph.edges.len());
        graph.incoming[to].push(graph.edges.len());
        graph.edges.push(Edge {
            from,
            to,
            steps,
            firings: if is_canonical { firings } else { Vec::new() },
        });
        Ok(())
    }

    fn store(&mut self, state: State) -> usize {
        match self.known.entry(Rc::new(state)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let graph = &mut self.graph;
                graph.states.push(new.key().clone());
                graph.outgoing.push(Vec::new());
                graph.incoming.push(Vec::new());
                *new.insert(graph.states.len() - 1)
            }
        }
    }
}

impl StateGraph {
    /// A shortest run from the opening of the case.
    pub(crate) fn steps_to(&self, mut state: usize) -> Vec<Step> {
        let mut backwards = Vec::new();
        while let Some(&edge) = self.incoming[state].first() {
            backwards.extend(self.edges[edge].steps.iter().rev());
            state = self.edges[edge].from;
        }
        backwards.reverse();
        backwards
    }

    /// The nearest state from which no final state can be reached.
    fn first_trap(&self) -> Option<usize> {
        let mut can_end: Vec<bool> = self.outgoing.iter().map(Vec::is_empty).collect();
        let mut open: Vec<usize> = (0..can_end.len()).filter(|it| can_end[*it]).collect();
        while let Some(state) = open.pop() {
            for edge in &self.incoming[state] {
                let from = self.edges[*edge].from;
                if !std::mem::replace(&mut can_end[from], true) {
                    open.push(from);
                }
            }
        }
        can_end.iter().position(|it| !it)
    }
}

/// The steps among some firings; the rest followed by themselves.
pub(crate) fn steps_in(machine: Machine<'_>, firings: &[Firing]) -> impl Iterator<Item = Step> {
    let steps = firings.iter().map(|firing| firing.step);
    steps.filter(move |step| machine.system.nodes[step.node].action != Action::Control)
}
