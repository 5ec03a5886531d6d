//! A run to a join that does not match its split, where no pools were played to find one.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::read::xml::{Element, References};

/// The flows into each node of one scope, by its key, each with its source.
type Inflows<'d> = FxHashMap<u32, Vec<(Element<'d>, Element<'d>)>>;

/// Nodes and flows, from the start of their scope: one way to a join that waits for all, and two
/// to one that does not. Through other blocks it takes one shortest path.
pub(super) fn run<'d>(
    references: &References<'d>,
    split: Element<'d>,
    join: Element<'d>,
) -> Option<Vec<Element<'d>>> {
    let mut inflows = Inflows::default();
    for flow in join.parent()?.all("sequenceFlow") {
        let ends = ["sourceRef", "targetRef"].map(|it| references.follow(flow, it));
        if let [Some(source), Some(target)] = ends {
            inflows
                .entry(target.key())
                .or_default()
                .push((flow, source));
        }
    }
    let is_start = |it: Element<'d>| !inflows.contains_key(&it.key());
    let mut run = path(&inflows, &is_start, split, None)?;
    let way = |avoided| path(&inflows, &|it| it == split, join, avoided);
    let first = way(None)?;
    let (_, first) = first.split_first()?;
    let (_, approach) = first.split_last()?;
    if join.tag() == "parallelGateway" {
        run.extend(approach);
        return Some(run);
    }
    let second = way(approach.last().copied())?;
    let ([out, rest @ ..], [_, other_out, other_rest @ .., _]) = (approach, &second[..]) else {
        return None;
    };
    (out != other_out).then(|| [&run[..], &[*out, *other_out], rest, other_rest].concat())
}

/// The shortest one from a node that `is_first` to `last`, with both, and without a flow.
fn path<'d>(
    inflows: &Inflows<'d>,
    is_first: &dyn Fn(Element<'d>) -> bool,
    last: Element<'d>,
    avoided: Option<Element<'d>>,
) -> Option<Vec<Element<'d>>> {
    let mut onward = FxHashMap::<u32, [Element; 2]>::default();
    let mut open = VecDeque::from([last]);
    while let Some(node) = open.pop_front() {
        if is_first(node) {
            let steps =
                std::iter::successors(onward.get(&node.key()), |it| onward.get(&it[1].key()));
            return Some([node].into_iter().chain(steps.flatten().copied()).collect());
        }
        for &(flow, source) in inflows.get(&node.key()).into_iter().flatten() {
            if Some(flow) != avoided && source != last && !onward.contains_key(&source.key()) {
                onward.insert(source.key(), [flow, node]);
                open.push_back(source);
            }
        }
    }
    None
}
