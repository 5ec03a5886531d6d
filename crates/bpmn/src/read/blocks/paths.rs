//! Whether each node lies on a path from a start to an end.

use crate::read::Problem;
use crate::read::drawing::Drawing;

/// The nodes of a scope that no case reaches from its `firsts`, or from which none reaches an end.
pub(super) fn of_paths(drawing: &Drawing<'_>, scope: usize, firsts: &[usize]) -> Vec<Problem> {
    let nodes = &drawing.scopes[scope].nodes;
    let problem = |node: usize, code, flaw: &str, hint: &str| {
        let message = format!("The {} {flaw}.", drawing.describe(node));
        Problem::new(code, message)
            .hint(hint)
            .at(drawing.nodes[node].element)
    };
    let is_end = |node: &usize| drawing.nodes[*node].is_end();
    let is_last = |node: &usize| drawing.nodes[*node].outgoing.is_empty();
    let mut problems: Vec<Problem> = (nodes.iter().copied())
        .filter(|node| is_end(node) && !is_last(node))
        .map(|node| {
            problem(
                node,
                "flow-after-end",
                "has a flow out of it",
                "Delete that flow, or make the event an intermediate one.",
            )
        })
        .collect();

    let unreached = beyond(nodes, firsts.to_vec(), |node| drawing.successors(node));
    let heads = unreached
        .iter()
        .filter(|it| drawing.nodes[**it].incoming.is_empty());
    let mut heads: Vec<usize> = heads.copied().collect();
    if heads.is_empty() {
        heads.extend(unreached.first());
    }
    for node in heads {
        let hint = "Lead a sequence flow to it from a start event, or delete it.";
        problems.push(problem(
            node,
            "unreachable",
            "cannot be reached from a start",
            hint,
        ));
    }

    let lasts = nodes.iter().copied().filter(is_last).collect();
    let trapped = beyond(nodes, lasts, |node| drawing.predecessors(node));
    let merges = |node: &&usize| drawing.nodes[**node].incoming.len() > 1;
    if let Some(&node) = trapped.iter().find(merges) {
        let hint = "Add an exclusive gateway with a way out of the loop.";
        problems.push(problem(
            node,
            "endless-loop",
            "begins a loop that never ends",
            hint,
        ));
    }
    problems
}

/// Those of `nodes` that cannot be reached from `open` by steps to `next` ones.
fn beyond<I: Iterator<Item = usize>>(
    nodes: &[usize],
    mut open: Vec<usize>,
    next: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut seen: rustc_hash::FxHashSet<usize> = open.iter().copied().collect();
    while let Some(node) = open.pop() {
        open.extend(next(node).filter(|it| seen.insert(*it)));
    }
    nodes
        .iter()
        .copied()
        .filter(|it| !seen.contains(it))
        .collect()
}
