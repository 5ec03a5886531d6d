//! Which token moves first. Any order gives a correct model, but only one that finishes the work of
//! a branch before it does what follows the branch gives a model without copies.

use std::cmp::Reverse;

use super::budget::{Budget, Spent};
use super::net::{Kind, Look, Net};
use super::paths::{reach, reverse_postorder};

/// The orders that are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// What depends on the most choices.
    BranchFirst,
    /// What leads to a deadline or a reminder, so that these enclose the other pools' work.
    GuardFirst,
    /// As the flows and messages lead.
    AsDrawn,
}

impl Order {
    pub(super) const ALL: [Self; 3] = [Self::BranchFirst, Self::GuardFirst, Self::AsDrawn];

    /// For each node, its turn.
    pub(super) fn turns(self, net: &Net<'_>, budget: &Budget) -> Result<Vec<usize>, Spent> {
        let count = net.nodes.len();
        let successors: Vec<Vec<usize>> = (0..count).map(|it| net.onward(it).collect()).collect();
        // The search takes the last root first, and the starter's nodes must lead the way.
        let roots: Vec<usize> = net.beginnings.iter().rev().copied().collect();
        let mut order = reverse_postorder(&successors, &roots);
        if self != Self::AsDrawn {
            let predecessors = net.predecessors();
            let depths = depths(net, &order, &predecessors, budget)?;
            let cycles = cycles(&successors, &order);
            let guards = (0..count).filter(|it| {
                net.nodes[*it]
                    .guard()
                    .is_some_and(|it| !it.awaited.is_empty())
            });
            let before = |it: usize| {
                predecessors[it]
                    .iter()
                    .copied()
                    .filter(move |_| net.nodes[it].takes.is_empty())
            };
            let leads_to_guard = reach(count, guards.collect(), before);
            order.sort_by_key(|&at| {
                let node = &net.nodes[at];
                // A loop must not run ahead of those who take its messages.
                let may_repeat = cycles[at] > 0 && matches!(node.kind, Kind::Choice(_));
                let is_late = !leads_to_guard[at] || may_repeat;
                let chooses = !matches!(node.kind, Kind::Pass | Kind::Work);
                let is_receipt = node.look == Look::Relay && node.sends.is_empty();
                let first = self == Self::GuardFirst && is_late;
                // Of two loops the later goes first, since it may take the other's messages.
                let cycle = (cycles[at] > 0, Reverse(cycles[at]));
                (
                    first,
                    Reverse(depths[at]),
                    !is_receipt,
                    is_late,
                    cycle,
                    chooses,
                )
            });
        }
        let mut turns = vec![usize::MAX; count];
        for (turn, node) in order.into_iter().enumerate() {
            turns[node] = turn;
        }
        Ok(turns)
    }
}

/// For each node, how many choices must have taken a certain way for it to happen.
fn depths(
    net: &Net<'_>,
    order: &[usize],
    predecessors: &[Vec<usize>],
    budget: &Budget,
) -> Result<Vec<usize>, Spent> {
    /// Sorted pairs of a choice and the node that it went to.
    type Ways = Vec<(usize, usize)>;
    fn combine(sets: impl Iterator<Item = Ways>, needs_all: bool) -> Option<Ways> {
        sets.reduce(|mut all, one| {
            if needs_all {
                all.extend(one);
                all.sort();
                all.dedup();
            } else {
                all.retain(|it| one.binary_search(it).is_ok());
            }
            all
        })
    }
    let mut ways: Vec<Option<Ways>> = vec![None; net.nodes.len()];
    // A reply comes after its request's task in no order, so the second round sees more.
    for &at in order.iter().chain(order) {
        let node = &net.nodes[at];
        let via = |&from: &usize| {
            let mut set = ways[from].clone()?;
            let chooses = match &net.nodes[from].kind {
                Kind::Choice(_) | Kind::Guard(_) => true,
                Kind::Pick(_) => net.nodes[from].next.len() > 1 && node.takes.is_empty(),
                _ => false,
            };
            if let (true, Err(place)) = (chooses, set.binary_search(&(from, at))) {
                set.insert(place, (from, at));
            }
            Some(set)
        };
        let joins = matches!(
            node.kind,
            Kind::Join {
                is_inclusive: false,
                ..
            }
        );
        let own = combine(predecessors[at].iter().filter_map(via), joins);
        let sent = net.senders(at).filter_map(|it| ways[it].clone());
        let sent = combine(sent, matches!(node.kind, Kind::Work));
        let all = combine(own.into_iter().chain(sent), true).unwrap_or_default();
        budget.spend(1 + all.len())?;
        ways[at] = Some(all);
    }
    Ok(ways
        .iter()
        .map(|it| it.as_ref().map_or(0, Vec::len))
        .collect())
}

/// For each node on a cycle, a number that those on cycles with it share, and otherwise 0.
fn cycles(successors: &[Vec<usize>], order: &[usize]) -> Vec<usize> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for &from in order {
        successors[from]
            .iter()
            .for_each(|to| predecessors[*to].push(from));
    }
    let (mut numbers, mut seen) = (vec![0; successors.len()], vec![false; successors.len()]);
    for (position, &head) in order.iter().enumerate() {
        let (mut open, mut members) = (vec![head], Vec::new());
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                members.push(node);
                open.extend(&predecessors[node]);
            }
        }
        if members.len() > 1 {
            members
                .into_iter()
                .for_each(|it| numbers[it] = position + 1);
        }
    }
    numbers
}
