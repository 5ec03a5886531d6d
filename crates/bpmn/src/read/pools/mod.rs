//! Makes one process of pools that exchange messages.
//!
//! | step | makes |
//! | --- | --- |
//! | `cast`, `sketch`, `regions` | the drawing, and the parts of it that no message touches |
//! | `wiring` | a net that can be played |
//! | `play` | all states of the pools together, moving one token at a time |
//! | `chart` | one flow chart of those, with frames and reminders |
//! | `parallel` | the same, with independent work side by side again |
//! | `write` | a document with one process, which the reader takes as it would any other |
//!
//! This is choreography extraction, after Cruz-Filipe, Larsen and Montesi.

mod budget;
mod cast;
mod chart;
mod extras;
mod foresight;
mod halt;
mod looks;
mod loose_ends;
mod moves;
mod net;
mod order;
mod parallel;
mod paths;
mod play;
mod reading;
mod refusals;
mod regions;
mod report;
mod rivals;
mod scene;
mod schedule;
mod series_parallel;
mod shared_data;
mod sketch;
mod solve;
mod state;
mod waits;
mod wiring;
mod write;

use self::budget::Budget;
use self::cast::Cast;
use self::extras::Extras;
use self::halt::{Halt, Passed};
pub(super) use self::loose_ends::attach;
use self::net::{Kind, Net};
use self::reading::Reading;
use self::regions::Region;
use self::scene::Scene;
use self::sketch::Sketch;
use self::solve::Solution;
use super::notes::Notes;
use super::xml::{Document, Element};
use super::{Problem, ReadOptions, Remedy};

/// How many gateways are tried in search of a remedy.
const MOST_REMEDIES: usize = 8;

/// A collaboration as one process.
pub(super) struct Merged<'d> {
    pub(super) document: Document<'d>,
    /// Its id.
    pub(super) process: String,
    pub(super) notes: Notes,
    pub(super) extras: Extras,
}

/// Nothing unless nodes of the file exchange messages.
pub(super) fn merge<'d>(
    root: Element<'d>,
    options: &ReadOptions,
    mut notes: Notes,
) -> Result<Option<Merged<'d>>, Problem> {
    let Some(cast) = Cast::of(root) else {
        return Ok(None);
    };
    if let Some(problem) = super::vocabulary::too_many_nodes(root) {
        return Err(problem);
    }
    let budget = Budget::default();
    let sketch = Sketch::of(&cast)?;
    refuse_unknown(&sketch, &options.follow)?;
    let regions = regions::find(&sketch, &budget).map_err(|_| refusals::too_large(root))?;
    let drawn = Drawn {
        cast: &cast,
        sketch: &sketch,
        regions: &regions,
        budget: &budget,
    };
    let plain = Reading {
        follow: options.follow.clone(),
        ..Reading::default()
    };
    let (reading, net, mut solution) = match drawn.solve(&plain)? {
        Ok(solved) => solved,
        Err((net, halt)) => {
            let mut problem = refusals::of(&drawn.scene(&net), &halt);
            problem.remedy = drawn.remedy(plain, net, halt);
            return Err(problem);
        }
    };
    parallel::restore(&mut solution.chart, &net, &solution.facts, &budget)
        .map_err(|_| refusals::too_large(root))?;
    let scene = drawn.scene(&net);
    let has_lane_actors = options.lanes_as_actors || cast.pools.len() == 1;
    let written = write::document(scene, &solution.chart, &solution.facts, has_lane_actors);
    let rows = report::rows(scene, &solution);
    report::all(scene, &solution, &written, &reading, &rows, &mut notes);
    Ok(Some(Merged {
        extras: Extras::of(scene, &solution, &written, &rows, &mut notes),
        document: written.document,
        process: written.process,
        notes,
    }))
}

fn refuse_unknown(sketch: &Sketch<'_>, follow: &[String]) -> Result<(), Problem> {
    let is_known = |id: &&String| {
        let mut gateways = sketch
            .shapes
            .iter()
            .filter(|it| it.tag() == "exclusiveGateway" && it.outs.len() > 1);
        gateways.any(|it| it.element.id() == Some(id.as_str()))
    };
    follow.iter().find(|it| !is_known(it)).map_or(Ok(()), |id| {
        let message = format!(
            "No pool has an exclusive split with the id {}.",
            super::vocabulary::quote(id)
        );
        Err(Problem::new("unknown-gateway", message))
    })
}

/// All that does not depend on how the drawing is understood.
struct Drawn<'a, 'd> {
    cast: &'a Cast<'d>,
    sketch: &'a Sketch<'d>,
    regions: &'a [Region],
    budget: &'a Budget,
}

/// A solution and what led to it, or the net and why it has none.
type Outcome<'d> = Result<(Reading, Net<'d>, Solution), (Net<'d>, Halt<'d>)>;

impl<'a, 'd> Drawn<'a, 'd> {
    fn scene(&self, net: &'a Net<'d>) -> Scene<'a, 'd> {
        Scene {
            cast: self.cast,
            sketch: self.sketch,
            regions: self.regions,
            net,
        }
    }

    /// Takes the drawing at its word, and where that cannot work, as its author must have meant it.
    fn solve(&self, plain: &Reading) -> Result<Outcome<'d>, Problem> {
        let net = wiring::net(self.cast, self.sketch, self.regions, plain)?;
        let halt = match solve::best(&net, self.budget) {
            Ok(solution) => return Ok(Ok((plain.clone(), net, solution))),
            Err(halt) => halt,
        };
        if matches!(
            halt,
            Halt::Stuck { .. } | Halt::Collision { .. } | Halt::Unreached(_)
        ) {
            for reading in plain.leniencies(self.sketch) {
                let net = wiring::net(self.cast, self.sketch, self.regions, &reading)?;
                if let Ok(solution) = solve::best(&net, self.budget) {
                    return Ok(Ok((reading, net, solution)));
                }
            }
        }
        Ok(Err((net, halt)))
    }

    /// The gateways that, by following the choices of other pools, make the collaboration work.
    fn remedy(&self, mut reading: Reading, mut net: Net<'d>, mut halt: Halt<'d>) -> Option<Remedy> {
        let mut labels = Vec::new();
        for _ in 0..MOST_REMEDIES {
            let Halt::Stuck { run, waiting } = &halt else {
                return None;
            };
            let is_stuck = |node: usize| {
                waiting
                    .iter()
                    .any(|it| net.nodes[*it].pool == net.nodes[node].pool)
            };
            let (gateway, taker) = run.iter().rev().find_map(|passed| {
                let Passed::Node(at) = *passed else {
                    return None;
                };
                let node = &net.nodes[at];
                let can_follow = matches!(node.kind, Kind::Choice(_))
                    && node.element.tag() == "exclusiveGateway"
                    && is_stuck(at);
                let awaited = can_follow.then(|| waits::awaited_after(&net, at, true))?;
                let is_evident = awaited.iter().filter(|it| it.is_none()).count() < 2;
                Some((
                    at,
                    awaited
                        .into_iter()
                        .flatten()
                        .next()
                        .filter(|_| is_evident)?,
                ))
            })?;
            labels.push(refusals::following(&self.scene(&net), gateway, taker));
            reading
                .follow
                .push(net.nodes[gateway].element.id()?.to_owned());
            (net, halt) = match self.solve(&reading).ok()? {
                Err(failed) => failed,
                Ok(_) => {
                    return Some(Remedy {
                        label: super::vocabulary::list(&labels),
                        follow: reading.follow,
                    });
                }
            };
        }
        None
    }
}
