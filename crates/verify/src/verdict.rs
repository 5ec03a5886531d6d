//! The question, the answer, and the order in which the methods are tried.

use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, CheckedModel, NodeId};

use crate::Models;
use crate::budget::Budget;
use crate::explore::{Halt, Schedule, explore};
use crate::machine::{Fault, MOST_WAITING, Machine};
use crate::play::{Move, narrate};
use crate::proof::{Doubt, first_crossing, first_rival, prove};
use crate::runs::{self, FaultyRun};
use crate::system::{Obstacle, System};

/// Shortening a counterexample may use this much beyond the budget.
const TIDYING_BUDGET: u64 = 5_000_000;

/// How to verify.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The most work to do, in units that are the same on every machine.
    pub budget: u64,
    /// Try every interleaving and nothing cleverer. Only small models finish.
    pub exhaustive: bool,
}

impl Options {
    /// Enough for about ten thousand tasks.
    pub const DEFAULT_BUDGET: u64 = 300_000_000;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            budget: Self::DEFAULT_BUDGET,
            exhaustive: false,
        }
    }
}

/// Whether the parts behave like the whole.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    /// They do, in every run.
    Verified(Evidence),
    /// They do not, in this run.
    Counterexample(Counterexample),
    /// Neither could be shown, for this reason.
    NoVerdict(Problem),
}

/// How every run was covered.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// Whether each interleaving was tried, rather than one shown to stand for all.
    pub exhaustive: bool,
    /// How many states were visited.
    pub states: usize,
}

/// A run that goes wrong.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// What goes wrong at its end.
    pub problem: Problem,
    /// The run, for [`Play`](crate::Play). Empty if the models are wrong before anything moves.
    pub moves: Vec<Move>,
    /// A sentence for each move.
    pub story: Vec<String>,
}

/// Something wrong, in the model's own names.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// A stable word for its kind, such as `deadlock`.
    pub code: String,
    /// One or two sentences.
    pub message: String,
    /// The owner of the model that `node` is in; none for the global model.
    pub owner: Option<ActorId>,
    /// The node at which it shows.
    pub node: Option<NodeId>,
}

impl Problem {
    pub(crate) fn new(code: &str, message: String) -> Self {
        Self {
            code: code.to_owned(),
            message,
            owner: None,
            node: None,
        }
    }
}

/// Runs `models` together, and compares all that they can do with what `global` allows.
pub fn verify(global: &CheckedModel, models: &Models, options: &Options) -> Verdict {
    let system = match System::compile(global, models) {
        Ok(system) => system,
        Err(Obstacle::Unsupported(problem)) => return Verdict::NoVerdict(problem),
        Err(Obstacle::Broken(problem)) => {
            return Verdict::Counterexample(Counterexample {
                problem,
                moves: Vec::new(),
                story: Vec::new(),
            });
        }
    };
    let machine = Machine::new(&system);
    let budget = &mut Budget::new(options.budget);
    if !options.exhaustive {
        let found = match budget.share(75, |budget| prove(&system, budget)) {
            Ok(states) => return verified(false, states),
            Err(Doubt::Lead(lead)) => {
                budget.share(50, |budget| runs::follow(machine, &lead, budget))
            }
            Err(Doubt::NoLead) => None,
        };
        if let Some(run) =
            found.or_else(|| budget.share(25, |budget| runs::sample(machine, budget)))
        {
            return refuted(machine, run);
        }
    }
    // The search keeps all that it pays for, so its share also bounds memory.
    match budget.share(25, |budget| explore(machine, Schedule::All, budget)) {
        Ok(graph) => verified(true, graph.states.len() - 1),
        Err(Halt::Fault(steps, fault)) => refuted(machine, FaultyRun { steps, fault }),
        Err(Halt::Exhausted) => open(
            &system,
            "budget",
            "The search reached its limit before every run was covered",
        ),
        Err(Halt::Unbounded) => {
            let why = format!(
                "More than {MOST_WAITING} messages or tokens can wait in one place, so not every run was covered"
            );
            open(&system, "unbounded", &why)
        }
    }
}

fn verified(exhaustive: bool, states: usize) -> Verdict {
    Verdict::Verified(Evidence { exhaustive, states })
}

fn refuted(machine: Machine<'_>, run: FaultyRun) -> Verdict {
    if let Fault::SeveralEnds { .. } = run.fault {
        return Verdict::NoVerdict(machine.system.explain(run.fault));
    }
    let run = runs::shorten(machine, run, &mut Budget::new(TIDYING_BUDGET));
    let (moves, story) = narrate(machine.system, &run.steps);
    Verdict::Counterexample(Counterexample {
        problem: machine.system.explain(run.fault),
        moves,
        story,
    })
}

fn open(system: &System<'_>, code: &str, why: &str) -> Verdict {
    let rivalry = "shares its message or its on-chain step with another task";
    let rival = first_rival(system).map(|node| (node, rivalry));
    let mut problem = match rival.or_else(|| first_crossing(system)) {
        Some((node, complaint)) => system.about(
            node,
            code,
            &format!("{complaint}, which needs a full search"),
        ),
        None => Problem::new(code, String::new()),
    };
    problem.message = format!("{why}; no fault was found. {}", problem.message)
        .trim_end()
        .to_owned();
    Verdict::NoVerdict(problem)
}
