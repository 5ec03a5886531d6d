//! The graph that shrinks. Each step takes constant time and removes an edge.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::mem::take;

use rustc_hash::FxHashMap;
use unbraid_model::Gateway;

use super::{Fork, Gate, Join, Stretch};
use crate::read::NoteKind;
use crate::read::content::foreign::report_lost;
use crate::read::context::Context;
use crate::read::vocabulary::label;

/// Keeps the model's size in proportion to the file's.
const MOST_COPIES_OF_AN_END: usize = 50;

/// Only a join has several edges into it, and only a fork has several out of it.
pub(in crate::read) enum Vertex<'d> {
    Plain,
    Fork(Box<Fork<'d>>),
    Join(Box<Join<'d>>),
}

pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) is_linked: bool,
    /// The ways of the fork at `from` that have met in this edge.
    pub(super) ways: Vec<usize>,
    /// What lies along it after that.
    pub(super) stretch: Stretch,
}

/// The edges at one side of a vertex. Their numbers are folded into one, which is enough to
/// find the last that remains.
#[derive(Default, Clone, Copy)]
struct Side {
    count: usize,
    folded: usize,
}

impl Side {
    fn only(self) -> Option<usize> {
        (self.count == 1).then_some(self.folded)
    }
}

#[derive(Default)]
pub(in crate::read) struct Net<'d> {
    pub(super) vertices: Vec<Vertex<'d>>,
    pub(super) edges: Vec<Edge>,
    ins: Vec<Side>,
    outs: Vec<Side>,
    /// One edge for each pair of vertices that has any.
    between: FxHashMap<(usize, usize), usize>,
    /// Edges to merge into an earlier one between the same vertices.
    twins: VecDeque<(usize, usize)>,
    changed: VecDeque<usize>,
    /// Forks that close a loop but have several ways out. Those may yet meet, so they wait.
    waiting: VecDeque<usize>,
    /// Whether any end can stop paths beside it. One that all paths lead to has none.
    pub(in crate::read) terminates: bool,
}

impl<'d> Net<'d> {
    pub(in crate::read) const SOURCE: usize = 0;
    /// Stands for all end events, and so joins ways of both kinds.
    pub(in crate::read) const SINK: usize = 1;

    pub(in crate::read) fn new() -> Self {
        let mut net = Self::default();
        net.add(Vertex::Plain);
        net.add(Vertex::Plain);
        net
    }

    pub(in crate::read) fn add(&mut self, vertex: Vertex<'d>) -> usize {
        self.vertices.push(vertex);
        self.ins.push(Side::default());
        self.outs.push(Side::default());
        self.vertices.len() - 1
    }

    /// Adds an edge, which is a `way` if it leaves a fork.
    pub(in crate::read) fn connect(
        &mut self,
        from: usize,
        to: usize,
        way: Option<usize>,
        stretch: Stretch,
    ) {
        self.edges.push(Edge {
            from,
            to,
            is_linked: false,
            ways: way.into_iter().collect(),
            stretch,
        });
        self.link(self.edges.len() - 1);
    }

    pub(super) fn whole(&self) -> Option<usize> {
        self.between.get(&(Self::SOURCE, Self::SINK)).copied()
    }

    fn link(&mut self, number: usize) {
        let Edge { from, to, .. } = self.edges[number];
        self.edges[number].is_linked = true;
        for side in [&mut self.outs[from], &mut self.ins[to]] {
            side.count += 1;
            side.folded ^= number;
        }
        match self.between.entry((from, to)) {
            Entry::Occupied(earlier) => self.twins.push_back((*earlier.get(), number)),
            Entry::Vacant(free) => _ = free.insert(number),
        }
        self.changed.extend([from, to]);
    }

    pub(super) fn unlink(&mut self, number: usize) {
        let Edge { from, to, .. } = self.edges[number];
        self.edges[number].is_linked = false;
        for side in [&mut self.outs[from], &mut self.ins[to]] {
            side.count -= 1;
            side.folded ^= number;
        }
        if self.between.get(&(from, to)) == Some(&number) {
            self.between.remove(&(from, to));
        }
        self.changed.extend([from, to]);
    }

    pub(super) fn redirect(&mut self, edge: usize, to: usize) {
        self.unlink(edge);
        self.edges[edge].to = to;
        self.link(edge);
    }

    pub(super) fn edges_where(&self, is_wanted: impl Fn(&Edge) -> bool) -> Vec<usize> {
        let is_found = |it: &usize| self.edges[*it].is_linked && is_wanted(&self.edges[*it]);
        (0..self.edges.len()).filter(is_found).collect()
    }

    pub(super) fn fork(&mut self, vertex: usize) -> Option<&mut Fork<'d>> {
        match &mut self.vertices[vertex] {
            Vertex::Fork(fork) => Some(fork),
            Vertex::Plain | Vertex::Join(_) => None,
        }
    }

    /// How a fork splits or a join joins.
    pub(super) fn gate(&self, vertex: usize) -> Option<Gate> {
        match &self.vertices[vertex] {
            Vertex::Plain => None,
            Vertex::Fork(fork) => Some(fork.gate()),
            Vertex::Join(join) => Some(join.gate),
        }
    }

    pub(super) fn shrink(&mut self, cx: &mut Context<'d>) {
        loop {
            if let Some((earlier, later)) = self.twins.pop_front() {
                self.merge(cx, earlier, later);
            } else if let Some(vertex) = self.changed.pop_front() {
                self.visit(cx, vertex);
            } else if let Some(fork) = self.waiting.pop_front() {
                self.close_loop(cx, fork);
            } else {
                return;
            }
        }
    }

    fn visit(&mut self, cx: &mut Context<'d>, vertex: usize) {
        let fork = match (self.ins[vertex].only(), self.outs[vertex].only()) {
            (Some(first), Some(second)) if first != second => {
                return self.bypass(cx, first, second);
            }
            (_, Some(body)) => self.edges[body].to,
            _ => vertex,
        };
        match self.loop_at(fork) {
            Some(_) if self.outs[fork].count == 2 => self.close_loop(cx, fork),
            Some(_) => self.waiting.push_back(fork),
            None => {}
        }
    }

    /// Makes one of two edges in a row.
    fn bypass(&mut self, cx: &mut Context<'d>, first: usize, second: usize) {
        let Edge {
            from, to: middle, ..
        } = self.edges[first];
        if self.edges[first].ways.len() > 1 && self.gate(from) != Some(Gate::Exclusive) {
            let join = self.take_gateway(middle);
            if let Vertex::Fork(fork) = &mut self.vertices[from] {
                let edge = &mut self.edges[first];
                edge.stretch = fork.nest(cx, &mut edge.ways, join);
            }
        }
        self.retire(cx, middle);
        self.unlink(second);
        let rest = take(&mut self.edges[second].stretch);
        self.edges[first].stretch.append(rest);
        self.redirect(first, self.edges[second].to);
    }

    /// Makes one of two edges from a fork to a join of its kind.
    fn merge(&mut self, cx: &mut Context<'d>, earlier: usize, later: usize) {
        let Edge { from, to, .. } = self.edges[earlier];
        let meets = match (self.gate(to), &mut self.vertices[from]) {
            (Some(join), Vertex::Fork(fork)) => fork.meets_at(cx, join),
            _ => to == Self::SINK,
        };
        if !meets {
            return;
        }
        self.unlink(later);
        let is_complete = self.outs[from].count == 1;
        let is_sole = self.ins[to].count == 1;
        let needs_join = matches!(&self.vertices[from], Vertex::Fork(fork) if fork.needs_join());
        let join = (is_complete && is_sole && needs_join).then(|| self.take_gateway(to));
        if let (true, false, Vertex::Join(shared)) = (is_complete, is_sole, &self.vertices[to])
            && shared.gateway.is_some()
        {
            let sentence = "Gateways that join several blocks became a join for each";
            cx.notes.tally(
                NoteKind::Rewritten,
                "shared-join",
                sentence,
                label(shared.place.element),
            );
        }
        let Vertex::Fork(fork) = &mut self.vertices[from] else {
            return;
        };
        let [mut ways, mut others] = [earlier, later].map(|number| {
            let edge = &mut self.edges[number];
            fork.extend(cx, &edge.ways, take(&mut edge.stretch));
            take(&mut edge.ways)
        });
        if is_complete {
            self.edges[earlier].stretch = fork.close(cx, join.flatten());
            self.vertices[from] = Vertex::Plain;
            return;
        }
        if ways.len() < others.len() {
            std::mem::swap(&mut ways, &mut others);
        }
        ways.append(&mut others);
        self.edges[earlier].ways = ways;
    }

    /// The edge from a join to this fork, and the one back, if they make a loop.
    fn loop_at(&self, fork: usize) -> Option<(usize, usize)> {
        let body = self.ins[fork].only()?;
        let head = self.edges[body].from;
        let back = *self.between.get(&(fork, head))?;
        let is_exclusive = self.gate(fork) == Some(Gate::Exclusive);
        let passes_each = matches!(self.gate(head), Some(Gate::Exclusive | Gate::Inclusive));
        let is_loop = self.outs[fork].count > 1 && self.ins[head].count > 1;
        (is_loop && is_exclusive && passes_each).then_some((body, back))
    }

    fn close_loop(&mut self, cx: &mut Context<'d>, vertex: usize) {
        let Some((body, back)) = self.loop_at(vertex) else {
            return;
        };
        self.unlink(back);
        let Vertex::Fork(fork) = &mut self.vertices[vertex] else {
            return;
        };
        let [forwards, backwards] = [body, back].map(|it| take(&mut self.edges[it].stretch));
        self.edges[body].stretch = fork.close_loop(cx, forwards, &self.edges[back].ways, backwards);
        if let Some(exit) = self.outs[vertex].only() {
            self.edges[exit].ways.clear();
            self.vertices[vertex] = Vertex::Plain;
        }
    }

    fn take_gateway(&mut self, join: usize) -> Option<Gateway> {
        match &mut self.vertices[join] {
            Vertex::Join(join) => join.gateway.take(),
            _ => None,
        }
    }

    /// Empties a vertex that is gone, and reports a gateway that no block has taken.
    fn retire(&mut self, cx: &mut Context<'d>, vertex: usize) {
        if let Vertex::Join(join) = std::mem::replace(&mut self.vertices[vertex], Vertex::Plain)
            && let Some(gateway) = join.gateway
        {
            let name = || label(join.place.element);
            let sentence = "Joins whose work a loop or another join now does were removed";
            cx.notes
                .tally(NoteKind::Rewritten, "merged-join", sentence, name());
            report_lost(&mut cx.notes, gateway.foreign.as_deref(), name);
        }
    }

    /// Makes one of the joins that follow each other directly. This comes last, since the blocks
    /// that are drawn properly would lose their own joins by it.
    pub(super) fn fuse_joins(&mut self, cx: &mut Context<'d>) {
        let mut heirs: Vec<usize> = (0..self.vertices.len()).collect();
        for (join, heir) in heirs.iter_mut().enumerate() {
            let (Vertex::Join(own), Some(out)) = (&self.vertices[join], self.outs[join].only())
            else {
                continue;
            };
            let Edge { to, stretch, .. } = &self.edges[out];
            let next = match &self.vertices[*to] {
                Vertex::Join(next) => Some(next.gate),
                _ => (*to == Self::SINK).then_some(Gate::Exclusive),
            };
            if stretch.is_empty() && next == Some(own.gate) {
                *heir = *to;
            }
        }
        for edge in 0..self.edges.len() {
            let Edge {
                from,
                to,
                is_linked,
                ..
            } = self.edges[edge];
            if is_linked && heirs[from] != from {
                self.unlink(edge);
                self.retire(cx, from);
            } else if is_linked && heirs[to] != to {
                self.redirect(edge, last_heir(&mut heirs, to));
            }
        }
    }

    /// Gives each way into a shared end event an end of its own. Plain ends need none of this;
    /// those that terminate or send a message do.
    pub(super) fn separate_ends(&mut self, cx: &mut Context<'d>) {
        let ending = |join: usize| {
            let is_shared = (2..=MOST_COPIES_OF_AN_END).contains(&self.ins[join].count);
            let out = self.outs[join].only().filter(|_| is_shared)?;
            let Edge { to, stretch, .. } = &self.edges[out];
            let is_last = *to == Self::SINK && stretch.is_ending();
            (is_last && self.gate(join) == Some(Gate::Exclusive)).then_some(out)
        };
        let endings: Vec<Option<usize>> = (0..self.vertices.len()).map(ending).collect();
        for edge in 0..self.edges.len() {
            let Edge { to, is_linked, .. } = self.edges[edge];
            let Some(out) = endings[to].filter(|_| is_linked) else {
                continue;
            };
            let ending = if self.ins[to].count == 1 {
                self.unlink(out);
                self.retire(cx, to);
                take(&mut self.edges[out].stretch)
            } else {
                self.edges[out].stretch.copy_of_ending(cx)
            };
            self.edges[edge].stretch.append(ending);
            self.redirect(edge, Self::SINK);
        }
    }
}

/// Follows a chain to its end, and shortens it on the way. Every join reaches the sink, so
/// no chain is a circle.
fn last_heir(heirs: &mut [usize], mut vertex: usize) -> usize {
    while heirs[vertex] != vertex {
        heirs[vertex] = heirs[heirs[vertex]];
        vertex = heirs[vertex];
    }
    vertex
}
