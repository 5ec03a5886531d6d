//! What is left of a net that has stopped shrinking.

use std::collections::BTreeSet;

use super::Net;

/// What is left of a net.
pub(super) struct Rest<'a, 'd> {
    pub(super) net: &'a Net<'d>,
    pub(super) successors: Vec<Vec<usize>>,
    pub(super) predecessors: Vec<Vec<usize>>,
    /// The vertices in an order that only edges back to the head of a loop go against.
    pub(super) order: Vec<usize>,
    pub(super) ranks: Vec<usize>,
}

impl<'a, 'd> Rest<'a, 'd> {
    pub(super) fn of(net: &'a Net<'d>) -> Self {
        let count = net.vertices.len();
        let (mut successors, mut predecessors) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for edge in net.edges.iter().filter(|edge| edge.is_linked) {
            successors[edge.from].push(edge.to);
            predecessors[edge.to].push(edge.from);
        }
        let mut order = Vec::new();
        let mut is_seen = vec![false; count];
        let mut path = vec![(Net::SOURCE, successors[Net::SOURCE].iter())];
        while let Some((vertex, next)) = path.last_mut() {
            match next.find(|it| !std::mem::replace(&mut is_seen[**it], true)) {
                Some(&next) => path.push((next, successors[next].iter())),
                None => {
                    order.push(*vertex);
                    path.pop();
                }
            }
        }
        order.reverse();
        let mut ranks = vec![0; count];
        order
            .iter()
            .enumerate()
            .for_each(|(rank, vertex)| ranks[*vertex] = rank);
        Self {
            net,
            successors,
            predecessors,
            order,
            ranks,
        }
    }

    /// The vertices from which an edge leads back to `head`.
    pub(super) fn backs(&self, head: usize) -> impl Iterator<Item = usize> {
        let all = self.predecessors[head].iter().copied();
        all.filter(move |it| self.ranks[*it] >= self.ranks[head])
    }

    pub(super) fn is_head(&self, vertex: usize) -> bool {
        self.backs(vertex).next().is_some()
    }

    /// The vertices of the loop that begins at `head`.
    pub(super) fn loop_of(&self, head: usize) -> BTreeSet<usize> {
        let mut inside = BTreeSet::from([head]);
        let mut open: Vec<usize> = self.backs(head).collect();
        while let Some(vertex) = open.pop() {
            if self.ranks[vertex] > self.ranks[head] && inside.insert(vertex) {
                open.extend(&self.predecessors[vertex]);
            }
        }
        inside
    }
}
