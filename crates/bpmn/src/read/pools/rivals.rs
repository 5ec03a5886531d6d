//! Whether two messages that one node waits for can race.

use super::budget::{Budget, Spent};
use super::net::{Kind, Net};
use super::paths::reach;

/// Whether two messages that one run sends in this order are never sent in the other.
pub(super) fn are_ordered(
    net: &Net<'_>,
    earlier: usize,
    later: usize,
    budget: &Budget,
) -> Result<bool, Spent> {
    let [earlier, later] = [earlier, later].map(|it| &net.mail[it].sources[..]);
    budget.spend(3 * net.nodes.len())?;
    let leads = |from: &[usize], to: &[usize]| {
        let reached = reach(net.nodes.len(), from.to_vec(), |it| net.onward(it));
        to.iter().any(|it| reached[*it])
    };
    if leads(earlier, later) && !leads(later, earlier) {
        return Ok(true);
    }
    let pool = |sources: &[usize]| sources.first().map(|it| net.nodes[*it].pool);
    if pool(earlier) != pool(later) {
        return Ok(false);
    }
    for (at, node) in net.nodes.iter().enumerate() {
        let parts = match &node.kind {
            Kind::Fork => node
                .successors()
                .all(|it| !matches!(net.nodes[it].kind, Kind::Leave(_))),
            Kind::Choice(ways) => ways.iter().any(|it| it.len() > 1),
            _ => false,
        };
        if parts && node.next.len() > 1 && Some(node.pool) == pool(later) {
            budget.spend(node.next.len() * net.nodes.len())?;
            if lie_side_by_side(net, at, earlier, later) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Whether two branches of a fork reach these nodes before all its branches have joined.
fn lie_side_by_side(net: &Net<'_>, fork: usize, first: &[usize], second: &[usize]) -> bool {
    let branches = |is_closed: &dyn Fn(usize) -> bool| -> Vec<Vec<bool>> {
        let next = |at: usize| {
            net.nodes[at]
                .successors()
                .filter(|it| *it != fork && !is_closed(*it))
        };
        net.nodes[fork]
            .successors()
            .map(|it| reach(net.nodes.len(), vec![it], next))
            .collect()
    };
    let whole = branches(&|_| false);
    let own = branches(&|at| {
        matches!(net.nodes[at].kind, Kind::Join { .. }) && whole.iter().all(|it| it[at])
    });
    let holding = |nodes: &[usize]| {
        Vec::from_iter((0..own.len()).filter(|branch| nodes.iter().any(|it| own[*branch][*it])))
    };
    let second = holding(second);
    holding(first)
        .iter()
        .any(|one| second.iter().any(|other| one != other))
}
