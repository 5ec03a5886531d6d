//! Writes a partial order as nested rows and parallel groups. Where it has no such form, as few
//! pairs as one cut allows are put into a row.

use super::budget::{Budget, Spent};

/// Parallel groups that lie deeper than this are put into a row.
const MOST_NESTED: usize = 12;

pub(super) enum Part {
    One(usize),
    /// Rows that run side by side.
    Parallel(Vec<Vec<Part>>),
}

/// An order on the numbers from 0, in which none comes before a smaller one.
#[derive(Default)]
pub(super) struct PartialOrder {
    /// For each, a bit for each that comes before it.
    before: Vec<Vec<u64>>,
}

impl PartialOrder {
    /// Adds the next number, after these and all that comes before them.
    pub(super) fn push(&mut self, direct: impl IntoIterator<Item = usize>) {
        let mut bits = vec![0; self.before.len().div_ceil(64)];
        for earlier in direct {
            bits.iter_mut()
                .zip(&self.before[earlier])
                .for_each(|(own, more)| *own |= more);
            bits[earlier / 64] |= 1 << (earlier % 64);
        }
        self.before.push(bits);
    }

    /// Whether all that comes before `number` is one of `direct`, or comes before one of them.
    pub(super) fn is_implied(&self, number: usize, direct: &[usize]) -> bool {
        let is_covered = |it: usize| {
            direct
                .iter()
                .any(|later| it == *later || self.precedes(it, *later))
        };
        (0..number).all(|it| !self.precedes(it, number) || is_covered(it))
    }

    fn precedes(&self, earlier: usize, later: usize) -> bool {
        earlier < later && self.before[later][earlier / 64] >> (earlier % 64) & 1 == 1
    }

    pub(super) fn arrange(&self, budget: &Budget) -> Result<Vec<Part>, Spent> {
        self.row((0..self.before.len()).collect(), 0, budget)
    }

    fn row(&self, members: Vec<usize>, depth: usize, budget: &Budget) -> Result<Vec<Part>, Spent> {
        let (mut row, mut rest) = (Vec::new(), vec![members]);
        while let Some(mut members) = rest.pop() {
            if members.len() < 2 || depth == MOST_NESTED {
                members.sort_unstable();
                row.extend(members.into_iter().map(Part::One));
                continue;
            }
            budget.spend(members.len() * members.len() / 4)?;
            members.sort_unstable();
            let groups = self.unrelated(&members);
            if groups.len() > 1 {
                let rows = groups.into_iter().map(|it| self.row(it, depth + 1, budget));
                row.push(Part::Parallel(rows.collect::<Result<_, _>>()?));
            } else {
                rest.extend(self.cut(members).into_iter().rev());
            }
        }
        Ok(row)
    }

    /// The smallest groups between which there is no order.
    fn unrelated(&self, members: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for &member in members {
            let is_before =
                |group: &mut Vec<usize>| group.iter().rev().any(|it| self.precedes(*it, member));
            let mut united = groups.extract_if(.., is_before).reduce(|mut all, more| {
                all.extend(more);
                all
            });
            united.get_or_insert_default().push(member);
            groups.extend(united);
        }
        groups.sort_by_key(|it| it.iter().min().copied());
        groups
    }

    /// Two or more groups, to run one after another.
    fn cut(&self, members: Vec<usize>) -> Vec<Vec<usize>> {
        let costs = self.costs(&members);
        if costs.contains(&0) {
            let mut groups = vec![vec![members[0]]];
            for (member, cost) in members[1..].iter().zip(costs) {
                match groups.last_mut().filter(|_| cost > 0) {
                    Some(group) => group.push(*member),
                    None => groups.push(vec![*member]),
                }
            }
            return groups;
        }
        let mut earliest = members.clone();
        earliest.sort_by_cached_key(|later| {
            members
                .iter()
                .filter(|it| self.precedes(**it, *later))
                .count()
        });
        let mut latest = members.clone();
        latest.sort_by_cached_key(|earlier| {
            members
                .iter()
                .filter(|it| !self.precedes(*earlier, **it))
                .count()
        });
        let cheapest = |order: Vec<usize>| {
            let costs = self.costs(&order).into_iter().zip(1_usize..);
            // Of equal cuts, the middle one leaves the least to do.
            let (cost, _, at) = costs
                .map(|(cost, at)| (cost, at.abs_diff(order.len() / 2), at))
                .min()?;
            Some((cost, vec![order[..at].to_vec(), order[at..].to_vec()]))
        };
        let cuts = [members, earliest, latest].into_iter().filter_map(cheapest);
        cuts.min_by_key(|it| it.0)
            .map(|it| it.1)
            .unwrap_or_default()
    }

    /// For each gap in `order`, how many pairs across it have no order yet.
    fn costs(&self, order: &[usize]) -> Vec<usize> {
        let mut cost = 0;
        let gap = |at: usize| {
            cost += order[at + 1..]
                .iter()
                .filter(|it| !self.precedes(order[at], **it))
                .count();
            cost -= order[..at]
                .iter()
                .filter(|it| !self.precedes(**it, order[at]))
                .count();
            cost
        };
        (0..order.len() - 1).map(gap).collect()
    }
}
