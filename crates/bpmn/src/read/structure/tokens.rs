//! Plays what is left of a net, to tell a tangle that works from one that gets stuck.

use std::collections::BTreeMap;

use super::{Gate, Net, Vertex};

/// A tangle with more edges or markings is not played.
const MOST_EDGES: usize = 128;
const MOST_MARKINGS: usize = 20_000;

/// A bit for each edge that has a token.
type Marking = u128;

/// Whether every run can end, and no two tokens ever meet on an edge. Nothing if that is not known.
pub(super) fn is_sound(net: &Net<'_>) -> Option<bool> {
    let (first, steps) = steps(net)?;
    can_always_end(first, &steps)
}

/// The first marking, and what each step takes and gives.
fn steps(net: &Net<'_>) -> Option<(Marking, Vec<(Marking, Marking)>)> {
    let edges = net.edges_where(|_| true);
    let mut sides: BTreeMap<usize, [Vec<Marking>; 2]> = BTreeMap::new();
    if edges.len() > MOST_EDGES {
        return None;
    }
    for (bit, edge) in edges.iter().map(|it| &net.edges[*it]).enumerate() {
        // A branch that only ends may be begun again before it has.
        let token = Marking::from(edge.to != Net::SINK) << bit;
        sides.entry(edge.to).or_default()[0].push(token);
        sides.entry(edge.from).or_default()[1].push(token);
    }
    let (mut first, mut steps) = (0, Vec::new());
    for (vertex, [ins, outs]) in sides {
        let [all_ins, all_outs] = [&ins, &outs].map(|it| it.iter().sum::<Marking>());
        match (&net.vertices[vertex], net.gate(vertex)) {
            _ if vertex == Net::SOURCE => first = all_outs,
            _ if vertex == Net::SINK => {}
            (_, Some(Gate::Inclusive)) => return None,
            (_, Some(Gate::Parallel)) => steps.push((all_ins, all_outs)),
            (Vertex::Fork(_), _) => steps.extend(outs.iter().map(|it| (all_ins, *it))),
            (Vertex::Join(_) | Vertex::Plain, _) => {
                steps.extend(ins.iter().map(|it| (*it, all_outs)))
            }
        }
    }
    Some((first, steps))
}

fn can_always_end(first: Marking, steps: &[(Marking, Marking)]) -> Option<bool> {
    let mut earlier: BTreeMap<Marking, Vec<Marking>> = BTreeMap::from([(first, Vec::new())]);
    let mut open = vec![first];
    while let Some(marking) = open.pop() {
        for (takes, gives) in steps.iter().filter(|it| marking & it.0 == it.0) {
            if (marking ^ takes) & gives != 0 {
                return Some(false);
            }
            if earlier.len() > MOST_MARKINGS {
                return None;
            }
            let next = (marking ^ takes) | gives;
            open.extend((!earlier.contains_key(&next)).then_some(next));
            earlier.entry(next).or_default().push(marking);
        }
    }
    let mut ending = vec![0];
    while let Some(marking) = ending.pop() {
        ending.extend(earlier.remove(&marking).unwrap_or_default());
    }
    Some(earlier.is_empty())
}
