//! Follows one fact along every path of the canonical graph, forwards or backwards.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::{Doubt, Lead};
use crate::budget::Budget;
use crate::explore::{ORIGIN, StateGraph, steps_in};
use crate::machine::{Firing, Machine};

#[derive(Clone, Copy)]
pub(super) struct Paths<'s> {
    pub(super) machine: Machine<'s>,
    pub(super) graph: &'s StateGraph,
}

/// One firing of the graph.
#[derive(Clone, Copy)]
pub(super) struct Position {
    edge: usize,
    index: usize,
}

/// What a firing means for the fact being followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    GoOn,
    /// All is well on this path.
    Settled,
    Doubtful,
}

/// The facts already followed from a state where paths meet.
pub(super) type Seen<Fact> = FxHashSet<(usize, Fact)>;

/// An edge to be scanned, with the fact on entering it and the leg that led there.
struct Leg<Fact> {
    edge: usize,
    fact: Option<Fact>,
    previous: Option<usize>,
}

impl<'s> Paths<'s> {
    pub(super) fn firings(self) -> impl Iterator<Item = (Position, &'s Firing)> {
        self.graph.edges.iter().enumerate().flat_map(|(edge, it)| {
            let firings = it.firings.iter().enumerate();
            firings.map(move |(index, firing)| (Position { edge, index }, firing))
        })
    }

    /// Follows `fact` over all that can come after `from`. `arrive` sees it at each state, and
    /// says whether to go on.
    pub(super) fn forwards<Fact: Clone + Eq + Hash>(
        self,
        from: Position,
        fact: Fact,
        budget: &mut Budget,
        mut pass: impl FnMut(&mut Fact, &Firing) -> Finding,
        arrive: impl Fn(&mut Fact, usize) -> bool,
    ) -> Result<(), Doubt> {
        let mut seen = Seen::default();
        let mut legs = vec![Leg::first(from, fact)];
        let mut at = 0;
        while let Some(mut fact) = legs.get_mut(at).and_then(|leg| leg.fact.take()) {
            let edge = &self.graph.edges[legs[at].edge];
            let skipped = if at == 0 { from.index + 1 } else { 0 };
            budget.spend(4 + 2 * (edge.firings.len() - skipped))?;
            let mut ahead = edge.firings.iter().enumerate().skip(skipped);
            if let Some((index, _)) = ahead.find(|(_, it)| pass(&mut fact, it) == Finding::Doubtful)
            {
                let mut edges = trail(&legs, at);
                edges.reverse();
                return Err(self.lead(&edges, index, Some(from.index)));
            }
            let meets = self.graph.incoming[edge.to].len() > 1;
            if arrive(&mut fact, edge.to) && (!meets || seen.insert((edge.to, fact.clone()))) {
                branch(&mut legs, at, &self.graph.outgoing[edge.to], &fact);
            }
            at += 1;
        }
        Ok(())
    }

    /// Follows `fact` over all that can come before `from`. It must be settled on every path.
    pub(super) fn backwards<Fact: Clone + Eq + Hash>(
        self,
        from: Position,
        fact: Fact,
        seen: &mut Seen<Fact>,
        budget: &mut Budget,
        pass: impl Fn(&mut Fact, &Firing) -> Finding,
    ) -> Result<(), Doubt> {
        let mut legs = vec![Leg::first(from, fact)];
        let mut at = 0;
        while let Some(mut fact) = legs.get_mut(at).and_then(|leg| leg.fact.take()) {
            let edge = &self.graph.edges[legs[at].edge];
            let before = if at == 0 {
                from.index
            } else {
                edge.firings.len()
            };
            budget.spend(2 + before)?;
            let mut findings = edge.firings[..before]
                .iter()
                .rev()
                .map(|it| pass(&mut fact, it));
            match findings.find(|finding| *finding != Finding::GoOn) {
                Some(Finding::Settled) => {}
                None if edge.from != ORIGIN => {
                    let meets = self.graph.outgoing[edge.from].len() > 1;
                    if !meets || seen.insert((edge.from, fact.clone())) {
                        branch(&mut legs, at, &self.graph.incoming[edge.from], &fact);
                    }
                }
                _ => return Err(self.lead(&trail(&legs, at), from.index, None)),
            }
            at += 1;
        }
        Ok(())
    }

    /// The shortest run up to and including a firing.
    pub(super) fn lead_to(self, to: Position) -> Doubt {
        self.lead(&[to.edge], to.index, None)
    }

    /// The run along `edges` up to firing `last` of the last one. `delayed` is a firing of the first.
    fn lead(self, edges: &[usize], last: usize, delayed: Option<usize>) -> Doubt {
        let first = &self.graph.edges[edges[0]];
        let mut steps = self.graph.steps_to(first.from);
        let delayed = delayed.and_then(|index| {
            (steps.len() + steps_in(self.machine, &first.firings[..=index]).count()).checked_sub(1)
        });
        for (position, edge) in edges.iter().enumerate() {
            let firings = &self.graph.edges[*edge].firings;
            let end = if position + 1 == edges.len() {
                last + 1
            } else {
                firings.len()
            };
            steps.extend(steps_in(self.machine, &firings[..end]));
        }
        Doubt::Lead(Lead { steps, delayed })
    }
}

impl<Fact> Leg<Fact> {
    fn first(from: Position, fact: Fact) -> Self {
        Self {
            edge: from.edge,
            fact: Some(fact),
            previous: None,
        }
    }
}

fn branch<Fact: Clone>(legs: &mut Vec<Leg<Fact>>, from: usize, edges: &[usize], fact: &Fact) {
    legs.extend(edges.iter().map(|edge| Leg {
        edge: *edge,
        fact: Some(fact.clone()),
        previous: Some(from),
    }));
}

/// The edges from a leg back to the first.
fn trail<Fact>(legs: &[Leg<Fact>], last: usize) -> Vec<usize> {
    let way = std::iter::successors(Some(last), |leg| legs[*leg].previous);
    way.map(|leg| legs[leg].edge).collect()
}
