//! A play does one thing at a time. This puts side by side again what does not depend on each other.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::budget::{Budget, Spent};
use super::chart::{Act, Body, Chart, way};
use super::moves::Facts;
use super::net::{Kind, Look, Net};
use super::paths::{chains, reverse_postorder};
use super::series_parallel::{Part, PartialOrder};
use super::state::{Cause, Step};

/// A vertex, and the position of one of its ways.
type Edge = (usize, usize);

/// What lies between two edges of a chain.
struct Piece {
    entry: usize,
    exit: Edge,
    /// The first is the one that it begins with.
    steps: Vec<Step>,
}

pub(super) fn restore(
    chart: &mut Chart,
    net: &Net<'_>,
    facts: &Facts,
    budget: &Budget,
) -> Result<(), Spent> {
    for body in chart.bodies.clone() {
        budget.spend(chart.vertices.len())?;
        add_merges(chart, body);
        for (first, pieces) in pieces(chart, body, budget)? {
            let parts = order(&pieces, net, facts, budget)?.arrange(budget)?;
            let Some(last) = pieces.last().map(|it| it.exit) else {
                continue;
            };
            let after = chart.vertices[last.0].ways[last.1].to;
            let mut weaver = Weaver {
                chart,
                net,
                facts,
                pieces: &pieces,
            };
            let last = weaver.row(first, &parts);
            weaver.connect(last, after);
        }
    }
    Ok(())
}

/// Lets ways meet only in merges, and gives those that lead back one of their own.
fn add_merges(chart: &mut Chart, body: Body) {
    let successors: Vec<Vec<usize>> = (chart.vertices.iter())
        .map(|it| it.ways.iter().map(|it| it.to).collect())
        .collect();
    let order = reverse_postorder(&successors, &[body.start]);
    let ranks: FxHashMap<usize, usize> = order.iter().copied().zip(0..).collect();
    let mut arrivals: BTreeMap<usize, [Vec<Edge>; 2]> = BTreeMap::new();
    for &from in &order {
        for (position, to) in successors[from].iter().enumerate() {
            arrivals.entry(*to).or_default()[usize::from(ranks[to] <= ranks[&from])]
                .push((from, position));
        }
    }
    for (mut to, [forwards, backwards]) in arrivals {
        for (edges, is_needed) in [
            (&backwards, !backwards.is_empty()),
            (&forwards, forwards.len() > 1),
        ] {
            if is_needed {
                to = chart.add(Act::Merge, vec![way(0, to)]);
            }
            edges
                .iter()
                .for_each(|(from, position)| chart.vertices[*from].ways[*position].to = to);
        }
    }
}

/// Each row of two or more pieces, with the edge into it.
fn pieces(chart: &Chart, body: Body, budget: &Budget) -> Result<Vec<(Edge, Vec<Piece>)>, Spent> {
    let members = chart.members(body).into_iter();
    let edges: Vec<Edge> = members
        .flat_map(|from| (0..chart.vertices[from].ways.len()).map(move |it| (from, it)))
        .collect();
    let target = |(from, position): Edge| chart.vertices[from].ways[position].to;
    let mut pairs: Vec<(usize, usize)> = edges.iter().map(|it| (it.0, target(*it))).collect();
    pairs.push((body.end, body.start));
    let mut rows = Vec::new();
    for chain in chains(chart.vertices.len(), &pairs, body.start) {
        let chain: Vec<Edge> = chain
            .into_iter()
            .filter_map(|it| edges.get(it).copied())
            .collect();
        let mut pieces = Vec::new();
        for pair in chain.windows(2) {
            let (entry, exit) = (target(pair[0]), pair[1]);
            let (mut seen, mut open, mut steps) = (BTreeSet::new(), vec![entry], Vec::new());
            while let Some(vertex) = open.pop() {
                if seen.insert(vertex) {
                    steps.extend(chart.steps(vertex));
                    let own = (0..chart.vertices[vertex].ways.len()).map(|it| (vertex, it));
                    open.extend(own.filter(|it| *it != exit).map(target));
                }
            }
            budget.spend(8 * (seen.len() + steps.len()))?;
            pieces.push(Piece { entry, exit, steps });
        }
        // The merge at which a body ends does nothing.
        pieces.pop_if(|it| it.steps.is_empty());
        if pieces.len() > 1 {
            rows.push((chain[0], pieces));
        }
    }
    Ok(rows)
}

fn needs<'a>(facts: &'a Facts, step: &Step) -> impl Iterator<Item = &'a Cause> + use<'a> {
    facts.needs.get(step).into_iter().flatten()
}

fn order(
    pieces: &[Piece],
    net: &Net<'_>,
    facts: &Facts,
    budget: &Budget,
) -> Result<PartialOrder, Spent> {
    let mut order = PartialOrder::default();
    let mut holders: FxHashMap<Step, Vec<usize>> = FxHashMap::default();
    let mut receipts: Vec<usize> = Vec::new();
    for (position, piece) in pieces.iter().enumerate() {
        // Steps that occur twice keep their order, and so do a window and what repeats its decisions.
        let causes = piece
            .steps
            .iter()
            .flat_map(|it| needs(facts, it))
            .filter_map(Cause::step);
        let causes = causes.chain(piece.steps.iter().copied());
        let direct: BTreeSet<usize> = causes
            .filter_map(|it| holders.get(&it))
            .flatten()
            .copied()
            .collect();
        let mut direct = Vec::from_iter(direct);
        budget.spend((1 + receipts.len() + direct.len()) * (1 + position / 16))?;
        // Taking a message takes no time, so it needs no branch of its own.
        let passed: Vec<usize> = receipts
            .extract_if(.., |it| order.is_implied(*it, &direct))
            .collect();
        direct.extend(&passed);
        order.push(direct);
        for step in &piece.steps {
            holders.entry(*step).or_default().push(position);
        }
        if let [Step::Do(node)] = piece.steps[..]
            && net.nodes[node].look == Look::Relay
            && net.nodes[node].sends.is_empty()
        {
            receipts.push(position);
        }
    }
    Ok(order)
}

struct Weaver<'a, 'd> {
    chart: &'a mut Chart,
    net: &'a Net<'d>,
    facts: &'a Facts,
    pieces: &'a [Piece],
}

impl Weaver<'_, '_> {
    fn connect(&mut self, (from, position): Edge, to: usize) {
        self.chart.vertices[from].ways[position].to = to;
    }

    /// Lets `edge` lead to the parts, and returns the edge out of them.
    fn row(&mut self, mut edge: Edge, parts: &[Part]) -> Edge {
        for (position, part) in parts.iter().enumerate() {
            let rows = match part {
                Part::One(piece) => {
                    self.connect(edge, self.pieces[*piece].entry);
                    edge = self.pieces[*piece].exit;
                    continue;
                }
                Part::Parallel(rows) => rows,
            };
            let firsts: Vec<Step> = rows.iter().filter_map(|it| self.first_step(it)).collect();
            let node = self.gateway(&firsts, |it| matches!(it, Kind::Fork));
            let before = match self.chart.vertices[edge.0].act {
                Act::Start if edge.0 == self.chart.bodies[0].start => Some(self.net.starter),
                _ => self
                    .chart
                    .steps(edge.0)
                    .first()
                    .map(|it| self.net.nodes[it.node()].pool),
            };
            let pool_of = |node: usize| self.net.nodes[node].pool;
            let pool = node
                .map(pool_of)
                .or(before)
                .or(firsts.first().map(|it| pool_of(it.node())));
            let pool = pool.unwrap_or(self.net.starter);
            let ways = (0..rows.len()).map(|it| way(it, 0)).collect();
            let fork = self.chart.add(Act::Fork { pool, node }, ways);
            let next = self.first_step(&parts[position + 1..]);
            let node = self.gateway(next.as_slice(), |it| {
                matches!(
                    it,
                    Kind::Join {
                        is_inclusive: false,
                        ..
                    }
                )
            });
            let join = self.chart.add(Act::Join { fork, node }, vec![way(0, 0)]);
            self.connect(edge, fork);
            for (position, row) in rows.iter().enumerate() {
                let last = self.row((fork, position), row);
                self.connect(last, join);
                let end = self.chart.vertices[last.0].ways[last.1].end;
                let own = &mut self.chart.vertices[join].ways[0].end;
                *own = own.or(end);
            }
            edge = (join, 0);
        }
        edge
    }

    fn first_step(&self, row: &[Part]) -> Option<Step> {
        match row.first()? {
            Part::One(piece) => self.pieces[*piece].steps.first().copied(),
            Part::Parallel(rows) => self.first_step(rows.first()?),
        }
    }

    /// A parallel gateway of the user's that comes directly before one of these steps, or before the
    /// sending of its message.
    fn gateway(&self, steps: &[Step], is_wanted: impl Fn(&Kind) -> bool) -> Option<usize> {
        let passed = |step: &Step| -> Vec<usize> {
            let gateways = needs(self.facts, step).filter_map(|it| match it {
                Cause::Gateway(node) => Some(*node),
                _ => None,
            });
            gateways
                .filter(|it| is_wanted(&self.net.nodes[*it].kind))
                .collect()
        };
        let mut common = passed(steps.first()?);
        common.retain(|it| steps.iter().all(|step| passed(step).contains(it)));
        common.first().copied()
    }
}
