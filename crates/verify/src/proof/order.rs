//! Checks that whatever must come after a firing is also caused by it, and so comes after it in
//! every interleaving; and that a task causes no task that the global model leaves free.

use std::collections::BTreeSet;

use super::Doubt;
use super::paths::{Finding, Paths};
use crate::budget::Budget;
use crate::machine::Firing;
use crate::system::{
    Action, FlowIx, GLOBAL, NodeIx, Op, QueueIx, Role, Route, Source, System, VarIx,
};

/// A trace that the firing under test has left in the state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Mark {
    /// This token exists only because of it.
    Token(FlowIx),
    /// So does the entry at this position of a queue.
    Entry(QueueIx, usize),
    /// An object that it used has been given a new version since.
    Renewed(VarIx),
}

/// What a node touches, apart from tokens and queues.
#[derive(Default)]
struct Footprint {
    reads: Vec<VarIx>,
    writes: Vec<VarIx>,
    renews: Vec<VarIx>,
}

/// Returns the participants' copies that parallel steps use between two versions of their object.
/// That is harmless if they all store the same version, which the caller has yet to check.
pub(super) fn check(paths: Paths<'_>, budget: &mut Budget) -> Result<BTreeSet<VarIx>, Doubt> {
    let system = paths.machine.system;
    let footprints: Vec<_> = (0..system.nodes.len())
        .map(|it| footprint(system, it))
        .collect();
    let frontiers: Vec<_> = (0..paths.graph.states.len())
        .map(|it| frontier(paths, it))
        .collect();
    let mut contested = BTreeSet::new();
    for (position, firing) in paths.firings() {
        let node = firing.step.node;
        if system.role(node) == Role::Global {
            continue;
        }
        let cause = Cause {
            system,
            footprints: &footprints,
            node,
            is_task: system.nodes[node].performs.is_some(),
            is_automatic: system.role(node) == Role::Chain
                && (system.nodes[node].action == Action::Control
                    || system.nodes[node].frame.is_some()),
        };
        let mut marks = Vec::from_iter(footprints[node].renews.iter().map(|it| Mark::Renewed(*it)));
        cause.mark_results(&mut marks, firing);
        let pass = |marks: &mut _, later: &_| cause.pass(marks, later, &mut contested);
        paths.forwards(position, marks, budget, pass, |marks, state| {
            marks.sort_unstable();
            let is_marked = |flow: &FlowIx| marks.binary_search(&Mark::Token(*flow)).is_ok();
            let Frontier { ready, watching } = &frontiers[state];
            !(ready.iter().all(is_marked) && (!cause.is_task || watching.iter().all(is_marked)))
        })?;
    }
    Ok(contested)
}

/// The tokens that all the future of a state comes from. Once they are marked, so is that future.
struct Frontier {
    ready: Vec<FlowIx>,
    /// Those before the tasks that the global model allows.
    watching: Vec<FlowIx>,
}

fn frontier(Paths { machine, graph }: Paths<'_>, state: usize) -> Frontier {
    let state = &graph.states[state];
    let held = |node: NodeIx| {
        let inputs = machine.system.nodes[node].inputs.iter().copied();
        inputs.filter(|flow| state.has_token(*flow))
    };
    let mut frontier = Frontier {
        ready: machine.ready(state).into_iter().flat_map(held).collect(),
        watching: machine.due(state).flat_map(held).collect(),
    };
    // Only the schedule holds back a token that waits for a forecast.
    let system = machine.system;
    for flow in &state.tokens {
        let node = &system.nodes[system.targets[*flow]];
        match node.takes.is_some_and(|it| system.queues[it].is_forecast) {
            true if node.net == GLOBAL => frontier.watching.push(*flow),
            true => frontier.ready.push(*flow),
            false => {}
        }
    }
    frontier
}

/// The firing under test.
struct Cause<'s> {
    system: &'s System<'s>,
    footprints: &'s [Footprint],
    node: NodeIx,
    is_task: bool,
    /// A gateway of the chain is part of a transaction: it has happened as soon as its causes have.
    is_automatic: bool,
}

impl Cause<'_> {
    fn pass(
        &self,
        marks: &mut Vec<Mark>,
        later: &Firing,
        contested: &mut BTreeSet<VarIx>,
    ) -> Finding {
        let system = self.system;
        let node = &system.nodes[later.step.node];
        let mut is_caused = node.takes.is_some_and(|queue| dequeue(marks, queue));
        for flow in later.inputs(system) {
            is_caused |= take(marks, *flow);
        }
        // A sign task does not wait for the chain's token. If it comes too soon, it is rejected.
        if later.chain_input.is_some_and(|flow| take(marks, flow)) {
            if !is_caused && !self.is_automatic {
                return Finding::Doubtful;
            }
            is_caused = true;
        }
        if let Some(task) = node.performs.filter(|_| self.is_task)
            && take(marks, system.nodes[task].inputs[0]) != is_caused
        {
            return Finding::Doubtful;
        }
        for object in &self.footprints[later.step.node].renews {
            if self.uses(*object) && !marks.contains(&Mark::Renewed(*object)) {
                marks.push(Mark::Renewed(*object));
            }
        }
        if is_caused {
            self.mark_results(marks, later);
            return Finding::GoOn;
        }
        for var in self.conflicts(later.step.node) {
            let is_harmless = system.object_of(var).is_some_and(|object| {
                system.nets[system.vars[var].net].role == Role::Participant
                    && !marks.contains(&Mark::Renewed(object))
            });
            if !is_harmless {
                return Finding::Doubtful;
            }
            contested.insert(var);
        }
        Finding::GoOn
    }

    fn mark_results(&self, marks: &mut Vec<Mark>, firing: &Firing) {
        let (system, node) = (self.system, firing.step.node);
        let watched = system.nodes[node].performs.filter(|_| self.is_task);
        let watched = watched.map(|task| &system.nodes[task].exits[0]);
        for exit in system.exits_of(node, firing.exit).chain(watched) {
            marks.extend(exit.flows.iter().map(|flow| Mark::Token(*flow)));
        }
        let pushed = firing.pushed.iter();
        let causing = pushed.filter(|(queue, _)| !system.queues[*queue].is_forecast);
        marks.extend(causing.map(|(queue, at)| Mark::Entry(*queue, *at)));
    }

    fn uses(&self, object: VarIx) -> bool {
        let own = &self.footprints[self.node];
        let mut used = own.reads.iter().chain(&own.writes);
        used.any(|var| self.system.object_of(*var) == Some(object))
    }

    /// The variables for which it matters which of the two nodes goes first.
    fn conflicts(&self, other: NodeIx) -> impl Iterator<Item = VarIx> {
        let (own, other) = (&self.footprints[self.node], &self.footprints[other]);
        let written = own.writes.iter();
        let written = written.filter(|it| other.writes.contains(it) || other.reads.contains(it));
        let read = own.reads.iter().filter(|it| other.writes.contains(it));
        written.chain(read).copied()
    }
}

fn take(marks: &mut Vec<Mark>, flow: FlowIx) -> bool {
    let at = marks.iter().position(|mark| *mark == Mark::Token(flow));
    at.map(|at| marks.swap_remove(at)).is_some()
}

fn dequeue(marks: &mut Vec<Mark>, taken_from: QueueIx) -> bool {
    let before = marks.len();
    marks.retain_mut(|mark| match mark {
        Mark::Entry(queue, 0) => *queue != taken_from,
        Mark::Entry(queue, at) if *queue == taken_from => {
            *at -= 1;
            true
        }
        _ => true,
    });
    marks.len() < before
}

/// The variables that a node reads.
pub(super) fn reads_of(system: &System<'_>, node: NodeIx) -> Vec<VarIx> {
    footprint(system, node).reads
}

fn footprint(system: &System<'_>, at: NodeIx) -> Footprint {
    let node = &system.nodes[at];
    let mut touched = Footprint::default();
    if node.net == GLOBAL {
        return touched;
    }
    let Footprint {
        reads,
        writes,
        renews,
    } = &mut touched;
    // Each node also counts as a variable, so that two of its turns, or of a sub-process's, never overlap.
    let turns = [Some(at), node.triggers, node.closes()]
        .into_iter()
        .flatten();
    writes.extend(turns.map(|node| system.vars.len() + node));
    for op in &node.ops {
        match *op {
            Op::Fail(_) => {}
            Op::Decide(var)
            | Op::Set(var, _)
            | Op::Learn(var)
            | Op::Begin(var)
            | Op::Finish(var)
            | Op::MayRefill(var) => writes.push(var),
            Op::MustAgree(vars) => reads.extend(vars),
            Op::MustHaveBegun(var) => reads.push(var),
            Op::MustBeCurrent(copy) => {
                reads.extend([copy].into_iter().chain(system.object_of(copy)))
            }
            Op::Renew(object) | Op::Revert { object, .. } => {
                writes.push(object);
                renews.push(object);
            }
            Op::Tell { from, to }
            | Op::Assign {
                from: Source::Var(from),
                to,
            } => {
                reads.push(from);
                writes.push(to);
            }
            Op::Assign { to, .. } => writes.push(to),
        }
    }
    if let Route::By(decision) = node.route {
        reads.push(decision);
    }
    for push in system.pushes_of(at) {
        reads.extend(push.decision.iter().chain(&push.data));
    }
    touched
}
