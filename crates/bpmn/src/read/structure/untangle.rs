//! Steps for a net that has stopped shrinking. Each moves splits, so that blocks which overlap come
//! to nest, and none copies a task.
//!
//! An exclusive split is moved by letting its ways meet early, and part again later by the same
//! decision. A parallel one is moved by letting some of its branches wait.

use std::collections::BTreeSet;
use std::mem::take;

use unbraid_model::NodeId;

use super::rest::Rest;
use super::{Fork, Gate, Join, Net, Place, Stretch, Test, Vertex, forms};
use crate::read::context::Context;
use crate::read::vocabulary::list;

/// How many edges and vertices the search for steps may look at, all together.
pub(super) const BUDGET: usize = 4_000_000;

pub(super) enum Step {
    /// All ways of an exclusive fork lead to the join that some lead to, and part again after it.
    Defer { fork: usize, join: usize },
    /// A parallel fork comes to stand after the join that one of its branches leads to.
    Delay { fork: usize, join: usize },
    /// All ways of these exclusive forks meet at the end of their loop, and the exits part after it.
    Gather { head: usize, forks: Vec<usize> },
    /// The way from a fork into the middle of a loop goes in by its head, and skips the first part.
    Enter {
        fork: usize,
        head: usize,
        join: usize,
    },
    /// A parallel fork's branch that ends by itself joins the other one.
    Await { fork: usize },
}

/// The mildest step that applies, unless the `budget` runs out.
pub(super) fn next(net: &Net<'_>, budget: &mut usize) -> Option<Step> {
    *budget = budget.checked_sub(net.edges.len())?;
    let rest = Rest::of(net);
    let mut loops = Vec::new();
    for &head in rest.order.iter().rev().filter(|it| rest.is_head(**it)) {
        let inside = rest.loop_of(head);
        *budget = budget.checked_sub(inside.len() + rest.order.len())?;
        loops.push((head, inside));
    }
    let search = Search { rest, loops };
    let order = || search.rest.order.iter().copied();
    (order().find_map(|it| search.past(it)))
        .or_else(|| search.loops.iter().find_map(|it| search.gather(it)))
        .or_else(|| order().rev().find_map(|it| search.side_branch(it)))
        .or_else(|| search.loops.iter().find_map(|it| search.side_entry(it)))
}

type Loop = (usize, BTreeSet<usize>);

struct Search<'a, 'd> {
    rest: Rest<'a, 'd>,
    /// Each head with all in its loop, the inner ones first.
    loops: Vec<Loop>,
}

impl Search<'_, '_> {
    fn is_join(&self, vertex: usize, gate: Gate) -> bool {
        matches!(&self.rest.net.vertices[vertex], Vertex::Join(it) if it.gate == gate)
    }

    fn is_parallel(&self, vertex: usize) -> bool {
        matches!(&self.rest.net.vertices[vertex], Vertex::Fork(it) if it.gate() == Gate::Parallel)
    }

    fn is_exclusive(&self, vertex: usize) -> bool {
        matches!(&self.rest.net.vertices[vertex], Vertex::Fork(it) if it.can_be_followed())
    }

    /// The step that takes the last fork before `join` past it.
    fn past(&self, join: usize) -> Option<Step> {
        let before = &self.rest.predecessors[join];
        let &fork = before.iter().max_by_key(|it| self.rest.ranks[**it])?;
        if before.len() < 2 || self.rest.is_head(join) || !self.has_one_edge(fork, join) {
            return None;
        }
        let agree = |(_, inside): &Loop| {
            before
                .iter()
                .all(|it| inside.contains(it) == inside.contains(&join))
        };
        if !self.loops.iter().all(agree) {
            None
        } else if self.is_exclusive(fork) && self.is_join(join, Gate::Exclusive) {
            Some(Step::Defer { fork, join })
        } else {
            let can_wait = self.is_parallel(fork) && !self.rest.net.terminates;
            (can_wait && self.is_join(join, Gate::Parallel)).then_some(Step::Delay { fork, join })
        }
    }

    /// Two edges that have not become one are a split and a join that do not match.
    fn has_one_edge(&self, from: usize, to: usize) -> bool {
        self.rest.successors[from]
            .iter()
            .filter(|it| **it == to)
            .count()
            == 1
    }

    fn gather(&self, (head, inside): &Loop) -> Option<Step> {
        let mut forks: Vec<usize> = inside.iter().copied().filter(|it| it != head).collect();
        forks.sort_by_key(|it| self.rest.ranks[*it]);
        let passes_each = self.is_join(*head, Gate::Exclusive);
        let fits = passes_each && forks.len() > 1 && forks.iter().all(|it| self.is_exclusive(*it));
        fits.then_some(Step::Gather { head: *head, forks })
    }

    fn side_branch(&self, fork: usize) -> Option<Step> {
        let next = &self.rest.successors[fork];
        let ends = next.len() == 2 && self.has_one_edge(fork, Net::SINK);
        // An end that stops the case could cut the branch short, and then nothing may wait for it.
        (ends && self.is_parallel(fork) && !self.rest.net.terminates)
            .then_some(Step::Await { fork })
    }

    fn side_entry(&self, (head, inside): &Loop) -> Option<Step> {
        let joins = inside
            .iter()
            .filter(|it| *it != head && self.is_join(**it, Gate::Exclusive));
        let mut entries = joins.flat_map(|join| {
            self.rest.predecessors[*join]
                .iter()
                .map(move |it| (*it, *join))
        });
        let (fork, join) =
            entries.find(|(fork, _)| !inside.contains(fork) && self.is_exclusive(*fork))?;
        self.is_join(*head, Gate::Exclusive).then_some(Step::Enter {
            fork,
            head: *head,
            join,
        })
    }
}

/// A way that is to part from the others later.
struct Deferred<'d> {
    place: Place<'d>,
    cause: NodeId,
    test: Test,
    stretch: Stretch,
    to: usize,
}

impl<'d> Net<'d> {
    /// Nothing if the step turns out to be impossible, which leaves the net of no further use.
    pub(super) fn take_step(&mut self, cx: &mut Context<'d>, step: Step) -> Option<()> {
        match step {
            Step::Defer { fork, join } => self.defer(cx, fork, join),
            Step::Delay { fork, join } => self.delay(cx, fork, join),
            Step::Gather { head, forks } => self.gather(cx, head, &forks),
            Step::Enter { fork, head, join } => self.enter(cx, fork, head, join),
            Step::Await { fork } => self.await_branch(cx, fork),
        }
    }

    fn edge_from(&self, vertex: usize) -> Option<usize> {
        self.edges_where(|it| it.from == vertex).pop()
    }

    fn edge_between(&self, from: usize, to: usize) -> Option<usize> {
        self.edges_where(|it| it.from == from && it.to == to).pop()
    }

    /// Leads an edge out of a fork to `join`, and returns what it takes to get to its old target.
    fn divert(&mut self, number: usize, join: usize) -> Option<Deferred<'d>> {
        let edge = &self.edges[number];
        let Vertex::Fork(fork) = &mut self.vertices[edge.from] else {
            return None;
        };
        let deferred = Deferred {
            test: fork.test(&edge.ways, &edge.stretch)?,
            place: fork.place.clone(),
            cause: fork.id().clone(),
            stretch: Stretch::default(),
            to: edge.to,
        };
        self.redirect(number, join);
        Some(deferred)
    }

    /// Puts a split for each of the `ways` after a join. Whatever takes none goes on to `rest`.
    fn part(
        &mut self,
        cx: &mut Context<'d>,
        join: usize,
        ways: Vec<Deferred<'d>>,
        rest: (Stretch, usize),
    ) {
        let (mut from, mut exit) = (join, None);
        for way in ways {
            let fork = Fork::following(cx, way.place, &way.cause, way.test);
            let fork = self.add(Vertex::Fork(Box::new(fork)));
            self.connect(from, fork, exit, Stretch::default());
            self.connect(fork, way.to, Some(0), way.stretch);
            (from, exit) = (fork, Some(1));
        }
        self.connect(from, rest.1, exit, rest.0);
    }

    /// Removes an edge, and returns what lay along it and where it led.
    fn cut(&mut self, edge: usize) -> (Stretch, usize) {
        self.unlink(edge);
        (take(&mut self.edges[edge].stretch), self.edges[edge].to)
    }

    fn add_join(&mut self, place: Place<'d>, gate: Gate) -> usize {
        self.add(Vertex::Join(Box::new(Join {
            place,
            gate,
            gateway: None,
        })))
    }

    fn defer(&mut self, cx: &mut Context<'d>, fork: usize, join: usize) -> Option<()> {
        let others = self.edges_where(|it| it.from == fork && it.to != join);
        let mut ways = Vec::new();
        for edge in others {
            let mut way = self.divert(edge, join)?;
            // What leads up to a split stays with it, since it may make the split's decision.
            if self.fork(way.to).is_some() {
                way.stretch = take(&mut self.edges[edge].stretch);
            }
            ways.push(way);
        }
        let labels: Vec<String> = ways.iter().map(|it| it.test.label.clone()).collect();
        let message = format!(
            "Ways from the {} overlap with others. They now meet those first, and then a rule task \
             repeats by itself whether it was {}.",
            ways.first()?.place.description,
            list(&labels),
        );
        cx.notes.rewritten("overlap", None, message);
        let rest = self.cut(self.edge_from(join)?);
        self.part(cx, join, ways, rest);
        Some(())
    }

    fn gather(&mut self, cx: &mut Context<'d>, head: usize, forks: &[usize]) -> Option<()> {
        let place = self.fork(forks[0])?.place.clone();
        let inside = BTreeSet::from_iter(forks.iter().copied());
        let mut edges =
            self.edges_where(|it| inside.contains(&it.from) && !inside.contains(&it.to));
        // The last way needs no test, and those of the first forks need no reset.
        edges.sort_by_cached_key(|it| {
            let edge = &self.edges[*it];
            (
                edge.to != head,
                forks.iter().position(|fork| *fork == edge.from),
            )
        });
        let last = edges.pop().filter(|it| self.edges[*it].to != head)?;
        let message = format!(
            "The loop through the {} is left at several places. Now it is left at its end, and rule \
             tasks repeat the decision that ended it.",
            place.description
        );
        cx.notes.rewritten("loop-exits", None, message);
        let join = self.add_join(place, Gate::Exclusive);
        let mut ways = Vec::new();
        for edge in edges {
            // What follows an exit comes after the loop.
            let is_exit = self.edges[edge].to != head;
            let mut way = self.divert(edge, join)?;
            if is_exit {
                way.stretch = take(&mut self.edges[edge].stretch);
            }
            ways.push(way);
        }
        let rest = (take(&mut self.edges[last].stretch), self.edges[last].to);
        self.redirect(last, join);
        self.part(cx, join, ways, rest);
        Some(())
    }

    fn enter(&mut self, cx: &mut Context<'d>, fork: usize, head: usize, join: usize) -> Option<()> {
        let entry = self.edge_between(fork, join)?;
        let mut way = self.divert(entry, head)?;
        let label = &way.test.label;
        let message = format!(
            "A way from the {} leads into the middle of a loop. Now the loop's first round skips \
             what comes before, if it was {label}.",
            way.place.description
        );
        cx.notes.rewritten("loop-entries", None, message);
        // The first round resets a copy, since other tasks may yet repeat the decision itself.
        let (copy, items) = forms::copy(cx, &way.cause, &way.test);
        cx.recalled.tasks.extend(items.first_id());
        self.edges[entry].stretch.append(items);
        way.stretch = Stretch::of_task(forms::reset(cx, &way.cause, &copy.decision, &copy.decider));
        way.test = copy;
        let rest = self.cut(self.edge_from(head)?);
        self.part(cx, head, vec![way], rest);
        Some(())
    }

    /// Makes a block of the ways of a parallel fork that have met in `edge`.
    fn nest(&mut self, cx: &mut Context<'d>, edge: usize) {
        let edge = &mut self.edges[edge];
        if let (Vertex::Fork(fork), true) = (&mut self.vertices[edge.from], edge.ways.len() > 1) {
            edge.stretch = fork.nest(cx, &mut edge.ways, None);
        }
    }

    fn delay(&mut self, cx: &mut Context<'d>, fork: usize, join: usize) -> Option<()> {
        let (into, between) = (
            self.edges_where(|it| it.to == fork).pop()?,
            self.edge_between(fork, join)?,
        );
        let others = self.edges_where(|it| it.from == fork && it.to != join);
        let waiting: Vec<String> = others
            .iter()
            .filter_map(|it| self.edges[*it].stretch.first_label())
            .collect();
        let Vertex::Join(awaited) = &self.vertices[join] else {
            return None;
        };
        let awaited = awaited.place.description.clone();
        let split = self.fork(fork)?;
        let waiting = match waiting.is_empty() {
            true => "what follows them".to_owned(),
            false => list(&waiting),
        };
        let message = format!(
            "The branches of the {} overlap with another parallel block. So {waiting} can now begin \
             only after the {awaited}.",
            split.place.description
        );
        cx.notes.assumed("row", Some(split.id()), message);
        let tasks = |edge: &usize| self.edges[*edge].stretch.tasks();
        let awaited = self.edges_where(|it| it.to == join && it.from != fork);
        for last in awaited.iter().filter_map(|it| tasks(it).last()) {
            let firsts = others.iter().filter_map(|it| tasks(it).next());
            (cx.rows.pairs).extend(firsts.map(|it| [last.clone(), it.clone()]));
        }
        self.nest(cx, between);
        let way = self.edges[between].ways.first().copied();
        let (before, _) = self.cut(between);
        let (after, next) = self.cut(self.edge_from(join)?);
        self.edges[into].stretch.append(before);
        self.redirect(into, join);
        self.connect(join, fork, None, Stretch::default());
        self.connect(fork, next, way, after);
        Some(())
    }

    fn await_branch(&mut self, cx: &mut Context<'d>, fork: usize) -> Option<()> {
        let side = self.edge_between(fork, Self::SINK)?;
        let main = self
            .edges_where(|it| it.from == fork && it.to != Self::SINK)
            .pop()?;
        let branch = self.edges[side].stretch.first_label();
        let last = self.edges[side].stretch.tasks().last().cloned();
        let split = self.fork(fork)?;
        let message = format!(
            "The branch of the {}{} ended by itself. Now it joins the other one, which waits for it.",
            split.place.description,
            branch
                .map(|it| format!(" that begins with {it}"))
                .unwrap_or_default(),
        );
        cx.notes.assumed("row", Some(split.id()), message);
        (cx.rows.awaited).extend(last.map(|it| (split.id().clone(), it)));
        let place = split.place.clone();
        let (join, next) = (self.add_join(place, Gate::Parallel), self.edges[main].to);
        self.redirect(side, join);
        self.redirect(main, join);
        let decider = self.edges[main].stretch.split_off_decider();
        self.connect(join, next, None, decider);
        Some(())
    }
}
