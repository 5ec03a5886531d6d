//! The shortest run to a join that waits for ever, or to a node that is reached twice.
//!
//! Only the earliest token moves, so that the runs differ in their choices and in nothing else.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::read::Problem;
use crate::read::drawing::{Drawing, Kind};
use crate::read::rewrite::Source;
use crate::read::structure::{Gate, MISMATCH};
use crate::read::telling::{self, Deed};
use crate::read::vocabulary::label;
use crate::read::xml::Element;

/// How many tokens and flows the search may look at, all together. Past that, no run is told.
const BUDGET: usize = 1_000_000;

/// The rank of the node that it has reached, and the flow by which it came, if any.
type Token = (usize, Option<usize>);

/// A node is passed, and left by these flows.
#[derive(Clone)]
struct Move {
    node: usize,
    flows: Vec<usize>,
}

/// Adds a run to those `problems` of a scope that one explains. `splits` has the kind of each split.
pub(super) fn explain(
    problems: &mut [Problem],
    source: &Source<'_>,
    firsts: &[usize],
    splits: &FxHashMap<usize, Gate>,
) {
    let drawing = &source.drawing;
    let mut search = Search::new(drawing, firsts, splits);
    search.play(firsts);
    let mut faults = std::mem::take(&mut search.faults);
    let is_alone = problems.len() == 1;
    for problem in problems {
        let is_mismatch = problem.code == MISMATCH;
        let is_tangle = is_alone && problem.code.starts_with("unstructured");
        let fits = |fault: &Fault| match is_mismatch {
            true => drawing.nodes[fault.node].element.id() == problem.element.as_deref(),
            false => is_tangle && fault.is_stuck,
        };
        let Some(fault) = faults.iter().position(fits).map(|it| faults.remove(it)) else {
            continue;
        };
        if is_tangle {
            let join = drawing.describe(fault.node);
            problem.message += &format!(" The {join} can wait for ever.");
        }
        let mut moves = way_into(drawing, drawing.nodes[fault.node].scope);
        moves.extend(search.run_to(fault.after));
        let deeds = moves.iter().filter_map(|it| deed(source, splits, it));
        problem.message += &telling::shortest_run(&Vec::from_iter(deeds));
        problem.run = ids(drawing, &moves, fault.node);
    }
}

struct Fault {
    node: usize,
    is_stuck: bool,
    /// The last move before it.
    after: Option<usize>,
}

struct Search<'a, 'd> {
    drawing: &'a Drawing<'d>,
    splits: &'a FxHashMap<usize, Gate>,
    /// The nodes in reverse postorder.
    order: Vec<usize>,
    ranks: FxHashMap<usize, usize>,
    /// Each with the move before it.
    moves: Vec<(Move, Option<usize>)>,
    faults: Vec<Fault>,
}

impl<'a, 'd> Search<'a, 'd> {
    fn new(drawing: &'a Drawing<'d>, firsts: &[usize], splits: &'a FxHashMap<usize, Gate>) -> Self {
        // The first flow is followed last, so that its branch ranks first.
        let next = |node: usize| Vec::from_iter(drawing.successors(node));
        let mut seen = FxHashSet::from_iter(firsts.iter().copied());
        let mut path = Vec::from_iter(firsts.iter().map(|it| (*it, next(*it))));
        let mut order = Vec::new();
        while let Some((node, onward)) = path.last_mut() {
            match onward.pop() {
                Some(it) if seen.insert(it) => path.push((it, next(it))),
                Some(_) => {}
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order.reverse();
        Self {
            ranks: order.iter().copied().zip(0..).collect(),
            drawing,
            splits,
            order,
            moves: Vec::new(),
            faults: Vec::new(),
        }
    }

    /// Breadth first, so each fault is found by its shortest run first.
    fn play(&mut self, firsts: &[usize]) -> Option<()> {
        let first = BTreeSet::from_iter(firsts.iter().map(|it| (self.ranks[it], None)));
        let mut open = VecDeque::from([(first, None)]);
        let (mut seen, mut blamed, mut budget) = (FxHashSet::default(), BTreeSet::new(), BUDGET);
        while let Some((mut tokens, after)) = open.pop_front() {
            let groups = Vec::from_iter(tokens.iter().map(|it| self.order[it.0]));
            let mut groups = groups.chunk_by(|a, b| a == b);
            let ready = groups.clone().find(|it| self.is_ready(it[0], it.len()));
            let culprit = match ready {
                Some(group) => Some(group).filter(|it| it.len() > 1 && !self.joins(it[0])),
                None => groups.next(),
            };
            if let Some(&[node, ..]) = culprit.filter(|it| blamed.insert(it[0])) {
                self.faults.push(Fault {
                    node,
                    is_stuck: ready.is_none(),
                    after,
                });
            }
            let Some(&[node, ..]) = ready else { continue };
            if self.drawing.nodes[node].kind == (Kind::End { terminates: true }) {
                continue;
            }
            tokens.retain(|it| it.0 != self.ranks[&node]);
            for flows in self.ways(node) {
                budget = budget.checked_sub(1 + tokens.len() + flows.len())?;
                let token = |it: &usize| (self.ranks[&self.drawing.flows[*it].target], Some(*it));
                let mut next: BTreeSet<Token> = tokens.clone();
                next.extend(flows.iter().map(token));
                if seen.insert(next.clone()) {
                    open.push_back((next, Some(self.moves.len())));
                    self.moves.push((Move { node, flows }, after));
                }
            }
        }
        Some(())
    }

    fn is_ready(&self, node: usize, tokens: usize) -> bool {
        let node = &self.drawing.nodes[node];
        node.kind != Kind::Gateway(Gate::Parallel) || tokens >= node.incoming.len()
    }

    /// Whether several tokens may come to a node.
    fn joins(&self, node: usize) -> bool {
        matches!(
            self.drawing.nodes[node].kind,
            Kind::End { .. } | Kind::Gateway(Gate::Parallel | Gate::Inclusive)
        )
    }

    /// Of an inclusive split's sets of ways, the smallest and the largest show every mismatch.
    fn ways(&self, node: usize) -> Vec<Vec<usize>> {
        let Drawing { nodes, flows, .. } = self.drawing;
        let (split, all) = (nodes[node].element, &nodes[node].outgoing);
        match self.splits.get(&node) {
            None | Some(Gate::Parallel) => vec![all.clone()],
            Some(Gate::Exclusive) => all.iter().map(|it| vec![*it]).collect(),
            Some(Gate::Inclusive) => {
                let is_default = |it: &usize| {
                    let id = flows[*it].element.and_then(Element::id);
                    id.is_some() && id == split.get("default")
                };
                let is_optional = |it: &usize| {
                    split.tag().ends_with("Gateway")
                        || is_default(it)
                        || flows[*it].condition().is_some()
                };
                let (optional, always): (Vec<usize>, Vec<usize>) =
                    all.iter().copied().partition(is_optional);
                let most = all.iter().copied().filter(|it| !is_default(it)).collect();
                let with = |it: &usize| [&always[..], &[*it]].concat();
                optional.iter().map(with).chain([most]).collect()
            }
        }
    }

    fn run_to(&self, last: Option<usize>) -> Vec<Move> {
        let back = std::iter::successors(last, |it| self.moves[*it].1);
        let mut run = Vec::from_iter(back.map(|it| self.moves[it].0.clone()));
        run.reverse();
        run
    }
}

/// A shortest path from the start of the process into a scope.
fn way_into(drawing: &Drawing<'_>, mut scope: usize) -> Vec<Move> {
    let mut way = Vec::new();
    while let Some(owner) = drawing.scopes[scope].owner {
        let mut onward = FxHashMap::from_iter([(owner, None)]);
        let (mut open, mut first) = (VecDeque::from([owner]), owner);
        while let Some(node) = open.pop_front() {
            first = node;
            if drawing.nodes[node].incoming.is_empty() {
                break;
            }
            for &flow in &drawing.nodes[node].incoming {
                let source = drawing.flows[flow].source;
                onward.entry(source).or_insert_with(|| {
                    open.push_back(source);
                    Some(flow)
                });
            }
        }
        let next = |it: &usize| onward[it].map(|flow| drawing.flows[flow].target);
        let moves = std::iter::successors(Some(first), next).map(|node| Move {
            node,
            flows: Vec::from_iter(onward[&node]),
        });
        way = moves.chain(way).collect();
        scope = drawing.nodes[owner].scope;
    }
    way
}

/// The boundary event, or the event after an event-based gateway, that a move stands for.
fn event_of<'d>(drawing: &Drawing<'d>, step: &Move) -> Option<Element<'d>> {
    let Kind::Ways { owner } = drawing.nodes[step.node].kind else {
        return None;
    };
    let outcome = drawing.flows[*step.flows.first()?].outcome.as_ref()?;
    let mut events = drawing.nodes[owner].race.as_ref()?.events.iter();
    Some(drawing.nodes[events.find(|it| it.1 == *outcome)?.0].element)
}

fn flows_of<'d>(drawing: &Drawing<'d>, step: &Move) -> Vec<Element<'d>> {
    let flows = step.flows.iter();
    flows.filter_map(|it| drawing.flows[*it].element).collect()
}

fn deed(source: &Source<'_>, splits: &FxHashMap<usize, Gate>, step: &Move) -> Option<Deed> {
    let drawing = &source.drawing;
    let (node, flows) = (&drawing.nodes[step.node], flows_of(drawing, step));
    let chooses = splits
        .get(&step.node)
        .is_some_and(|it| *it != Gate::Parallel);
    let deed = match (node.kind, event_of(drawing, step)) {
        (_, Some(event)) => format!("goes on at {}", label(event)),
        _ if node.is_added => return None,
        _ if chooses && !flows.is_empty() => telling::choice(node.element, &flows),
        (Kind::Sub { .. }, _) if flows.is_empty() => format!("begins {}", label(node.element)),
        (Kind::Task | Kind::Sub { .. } | Kind::Private { .. }, _) => {
            format!("does {}", label(node.element))
        }
        _ => return None,
    };
    let actor = source.actors.of_node(step.node);
    let party = source.actors.declared.iter().find(|it| it.id == *actor);
    Some((party.map_or(actor.as_str(), |it| &it.name).to_owned(), deed))
}

/// What [`Problem::run`] holds.
fn ids(drawing: &Drawing<'_>, moves: &[Move], last: usize) -> Vec<String> {
    let mut passed = Vec::new();
    for step in moves {
        let node = &drawing.nodes[step.node];
        passed.extend((!node.is_added).then_some(node.element));
        passed.extend(event_of(drawing, step));
        passed.extend(flows_of(drawing, step));
    }
    passed.push(drawing.nodes[last].element);
    let ids = passed.into_iter().filter_map(Element::id);
    ids.map(str::to_owned).collect()
}
