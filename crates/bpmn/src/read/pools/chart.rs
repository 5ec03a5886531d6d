//! The flow chart of a play: its stages, of which those with the same future are one.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::budget::{Budget, Spent};
use super::halt::Halt;
use super::play::{Play, Way};
use super::state::Step;

/// Windows in windows, and repeated decisions in the ways of others.
const MOST_NESTED: usize = 32;

#[derive(Default)]
pub(super) struct Chart {
    pub(super) vertices: Vec<Vertex>,
    /// The whole comes first, and then the bodies of windows.
    pub(super) bodies: Vec<Body>,
}

#[derive(Clone, Copy)]
pub(super) struct Body {
    pub(super) start: usize,
    pub(super) end: usize,
}

pub(super) struct Vertex {
    pub(super) act: Act,
    pub(super) ways: Vec<Way>,
}

#[derive(Clone)]
pub(super) enum Act {
    Start,
    End,
    Step(Step),
    /// Its ways are those of the step that closes it.
    Window {
        guard: usize,
        body: usize,
    },
    /// After a window, takes way 1 if the vertex `choice` in it took the way `number`, and else way 0.
    Repeat {
        guard: usize,
        choice: usize,
        number: usize,
    },
    /// Exclusive ways meet.
    Merge,
    /// With the pool that coordinates it, and the node that is drawn for it.
    Fork {
        pool: usize,
        node: Option<usize>,
    },
    Join {
        fork: usize,
        node: Option<usize>,
    },
}

pub(super) fn way(number: usize, to: usize) -> Way {
    Way {
        number,
        to,
        end: None,
    }
}

impl Chart {
    pub(super) fn of<'d>(play: &Play<'d>, budget: &Budget) -> Result<Self, Halt<'d>> {
        let mut lifter = Lifter {
            play,
            budget,
            firsts: firsts_alike(play, budget)?,
            chart: Self::default(),
            depth: 0,
        };
        lifter.body(0, None)?;
        Ok(lifter.chart)
    }

    pub(super) fn add(&mut self, act: Act, ways: Vec<Way>) -> usize {
        self.vertices.push(Vertex { act, ways });
        self.vertices.len() - 1
    }

    /// The vertices of a body, without those of the windows in it, each after one that leads to it.
    pub(super) fn members(&self, body: Body) -> Vec<usize> {
        let (mut members, mut open) = (Vec::new(), vec![body.start]);
        let mut seen = BTreeSet::new();
        while let Some(vertex) = open.pop() {
            if seen.insert(vertex) {
                members.push(vertex);
                open.extend(self.vertices[vertex].ways.iter().rev().map(|it| it.to));
            }
        }
        members
    }

    /// The steps that a vertex stands for.
    pub(super) fn steps(&self, vertex: usize) -> Vec<Step> {
        match self.vertices[vertex].act {
            Act::Step(step) => vec![step],
            Act::Repeat { guard, .. } => vec![Step::Close(guard)],
            Act::Window { guard, body } => {
                let inner = self
                    .members(self.bodies[body])
                    .into_iter()
                    .flat_map(|it| self.steps(it));
                [Step::Open(guard)]
                    .into_iter()
                    .chain(inner)
                    .chain([Step::Close(guard)])
                    .collect()
            }
            Act::Start | Act::End | Act::Merge | Act::Fork { .. } | Act::Join { .. } => Vec::new(),
        }
    }

    /// How many vertices repeat the step of another.
    pub(super) fn copies(&self) -> usize {
        let steps = self.vertices.iter().filter_map(|it| match it.act {
            Act::Step(step) => Some(step),
            Act::Window { guard, .. } => Some(Step::Open(guard)),
            _ => None,
        });
        steps.clone().count() - BTreeSet::from_iter(steps).len()
    }
}

/// For each stage, the first that has the same future.
fn firsts_alike(play: &Play<'_>, budget: &Budget) -> Result<Vec<usize>, Spent> {
    let mut firsts = vec![0; play.stages.len()];
    loop {
        budget.spend(8 * firsts.len())?;
        let mut known = FxHashMap::default();
        let refine = |(position, stage): (usize, &super::play::Stage<'_>)| {
            let ways: Vec<_> = stage
                .ways
                .iter()
                .map(|it| (it.number, firsts[it.to]))
                .collect();
            *known.entry((stage.step, ways)).or_insert(position)
        };
        let finer: Vec<usize> = play.stages.iter().enumerate().map(refine).collect();
        if finer == firsts {
            return Ok(firsts);
        }
        firsts = finer;
    }
}

struct Lifter<'a, 'd> {
    play: &'a Play<'d>,
    budget: &'a Budget,
    firsts: Vec<usize>,
    chart: Chart,
    depth: usize,
}

/// The vertices of one body, by their stages, and those whose ways are still to be added.
#[derive(Default)]
struct Lifted {
    vertices: FxHashMap<usize, usize>,
    open: Vec<usize>,
}

/// The vertices at which a window closes, each with its stage.
type Closings = BTreeMap<usize, usize>;

/// Where a window leads once it is done: a stage, or nowhere but along the way of an event.
type Sequel = Option<usize>;

impl<'d> Lifter<'_, 'd> {
    fn vertex(&mut self, lifted: &mut Lifted, stage: usize) -> usize {
        let stage = self.firsts[stage];
        *lifted.vertices.entry(stage).or_insert_with(|| {
            lifted.open.push(stage);
            self.chart.add(Act::Merge, Vec::new())
        })
    }

    /// Adds the body that begins at a stage, and lasts until the window of `guard` closes.
    fn body(&mut self, first: usize, guard: Option<usize>) -> Result<(usize, Closings), Halt<'d>> {
        let (mut lifted, mut closings) = (Lifted::default(), Closings::new());
        let entry = self.vertex(&mut lifted, first);
        let start = self.chart.add(Act::Start, vec![way(0, entry)]);
        let end = self.chart.add(Act::End, Vec::new());
        let body = self.chart.bodies.len();
        self.chart.bodies.push(Body { start, end });
        while let Some(number) = lifted.open.pop() {
            self.budget.spend(64)?;
            let (stage, vertex) = (&self.play.stages[number], lifted.vertices[&number]);
            self.chart.vertices[vertex] = match stage.step {
                Some(Step::Open(inner)) => self.window(&mut lifted, inner, stage.ways[0].to)?,
                Some(step) if guard.map(Step::Close) != Some(step) => Vertex {
                    act: Act::Step(step),
                    ways: self.ways(&mut lifted, &stage.ways),
                },
                _ => {
                    closings.insert(vertex, number);
                    Vertex {
                        act: Act::Merge,
                        ways: vec![way(0, end)],
                    }
                }
            };
        }
        Ok((body, closings))
    }

    fn ways(&mut self, lifted: &mut Lifted, ways: &[Way]) -> Vec<Way> {
        ways.iter()
            .map(|it| Way {
                to: self.vertex(lifted, it.to),
                ..*it
            })
            .collect()
    }

    fn window(
        &mut self,
        lifted: &mut Lifted,
        guard: usize,
        first: usize,
    ) -> Result<Vertex, Halt<'d>> {
        self.depth += 1;
        if self.depth > MOST_NESTED {
            return Err(Halt::NoWindow(guard));
        }
        let (body, closings) = self.body(first, Some(guard))?;
        self.depth -= 1;
        let stages = || closings.values().map(|it| &self.play.stages[*it]);
        let lates =
            stages().map(|it| Vec::from_iter(it.ways.iter().copied().filter(|it| it.number > 0)));
        let lates: Vec<Vec<Way>> = lates.collect();
        // An event can come at any point, so its way cannot depend on how far the work has got.
        let future = |ways: &[Way]| Vec::from_iter(ways.iter().map(|it| self.firsts[it.to]));
        let late = lates
            .first()
            .filter(|first| lates.iter().all(|it| future(it) == future(first)));
        let late = late.ok_or(Halt::NoWindow(guard))?;
        let done = stages()
            .flat_map(|it| &it.ways)
            .find(|it| it.number == 0)
            .copied();

        let mut after = After {
            guard,
            sequels: self.sequels(body, &closings),
            late: self.ways(lifted, late),
            waiting: None,
            path: Vec::new(),
        };
        let start = self.chart.bodies[body].start;
        let to = self
            .dispatch(lifted, &mut after, start)?
            .ok_or(Halt::NoWindow(guard))?;
        let end = done.and_then(|it| it.end);
        let ways = [Way { number: 0, to, end }].into_iter().chain(after.late);
        Ok(Vertex {
            act: Act::Window { guard, body },
            ways: ways.collect(),
        })
    }

    /// For each vertex of a window's body, where the window can still lead from it.
    fn sequels(&self, body: usize, closings: &Closings) -> FxHashMap<usize, BTreeSet<Sequel>> {
        let mut before: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for vertex in self.chart.members(self.chart.bodies[body]) {
            for way in &self.chart.vertices[vertex].ways {
                before.entry(way.to).or_default().push(vertex);
            }
        }
        let mut sequels: FxHashMap<usize, BTreeSet<Sequel>> = FxHashMap::default();
        for (vertex, stage) in closings {
            let done = self.play.stages[*stage]
                .ways
                .iter()
                .find(|it| it.number == 0);
            let (sequel, mut open) = (done.map(|it| self.firsts[it.to]), vec![*vertex]);
            while let Some(vertex) = open.pop() {
                if sequels.entry(vertex).or_default().insert(sequel) {
                    open.extend(before.get(&vertex).into_iter().flatten());
                }
            }
        }
        sequels
    }

    /// Adds the vertices that find out where a window leads, by repeating the decisions made in it
    /// from `vertex` on. Each has its last outcome, and last outcomes never lead round in a circle.
    fn dispatch(
        &mut self,
        lifted: &mut Lifted,
        after: &mut After,
        mut vertex: usize,
    ) -> Result<Option<usize>, Halt<'d>> {
        self.budget.spend(256)?;
        let guard = after.guard;
        match Vec::from_iter(after.sequels.get(&vertex).into_iter().flatten().take(2))[..] {
            [] => return Ok(None),
            [&Some(stage)] => return Ok(Some(self.vertex(lifted, stage))),
            [None] => {
                let wait = || {
                    self.chart
                        .add(Act::Step(Step::Await(guard)), after.late.clone())
                };
                return Ok(Some(*after.waiting.get_or_insert_with(wait)));
            }
            _ => {}
        }
        while let [only] = self.chart.vertices[vertex].ways[..] {
            vertex = only.to;
        }
        if after.path.contains(&vertex) {
            return Ok(None);
        }
        let Vertex { act, ways } = &self.chart.vertices[vertex];
        let (act, ways) = (act.clone(), ways.clone());
        if after.path.len() > MOST_NESTED
            || !matches!(act, Act::Step(Step::Choose(_) | Step::Which(_)))
        {
            return Err(Halt::NoWindow(guard));
        }
        after.path.push(vertex);
        let mut rest = None;
        for Way { number, to, .. } in ways.into_iter().rev() {
            rest = match (self.dispatch(lifted, after, to)?, rest) {
                (Some(this), Some(other)) if this != other => {
                    let repeat = Act::Repeat {
                        guard,
                        choice: vertex,
                        number,
                    };
                    Some(self.chart.add(repeat, vec![way(1, this), way(0, other)]))
                }
                (this, other) => this.or(other),
            };
        }
        after.path.pop();
        Ok(rest)
    }
}

/// What is known of a window while the way on from it is built.
struct After {
    guard: usize,
    sequels: FxHashMap<usize, BTreeSet<Sequel>>,
    late: Vec<Way>,
    /// The vertex that waits for the events, when the work has ended without a message.
    waiting: Option<usize>,
    /// The choices that are being repeated.
    path: Vec<usize>,
}
