//! Searches in a directed graph whose vertices are numbers.

use rustc_hash::FxHashMap;

/// Which of `count` vertices can be reached from `open`, those included.
pub(super) fn reach<I: IntoIterator<Item = usize>>(
    count: usize,
    mut open: Vec<usize>,
    next: impl Fn(usize) -> I,
) -> Vec<bool> {
    let mut seen = vec![false; count];
    while let Some(vertex) = open.pop() {
        if !std::mem::replace(&mut seen[vertex], true) {
            open.extend(next(vertex));
        }
    }
    seen
}

/// The vertices that `roots` reach, each before its successors unless a cycle forbids it. Of two
/// successors, the one that is listed first comes first.
pub(super) fn reverse_postorder(successors: &[Vec<usize>], roots: &[usize]) -> Vec<usize> {
    let mut seen = vec![false; successors.len()];
    let mut order = Vec::new();
    let mut path = vec![(None, roots.iter().rev())];
    while let Some((vertex, rest)) = path.last_mut() {
        match rest.find(|it| !std::mem::replace(&mut seen[**it], true)) {
            Some(&next) => path.push((Some(next), successors[next].iter().rev())),
            None => {
                order.extend(*vertex);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

/// The groups of edges that lie on just the same cycles, each in the order in which they are passed.
/// What lies between two neighbours in a group has no other way in or out.
///
/// The graph must have an edge from its exit back to `entry`. Each edge outside a spanning tree gets
/// a key, and a tree's edge the sum of the keys of the cycles through it, so equal sums mean equal cycles.
pub(super) fn chains(count: usize, edges: &[(usize, usize)], entry: usize) -> Vec<Vec<usize>> {
    let mut outgoing = vec![Vec::new(); count];
    for (edge, (from, _)) in edges.iter().enumerate() {
        outgoing[*from].push(edge);
    }
    let (mut sums, mut keys) = (vec![0_u128; count], vec![0_u128; edges.len()]);
    let mut seen = vec![false; count];
    seen[entry] = true;
    let (mut passed, mut tree) = (Vec::new(), Vec::new());
    let mut path: Vec<(Option<usize>, _)> = vec![(None, outgoing[entry].iter())];
    while let Some((arrival, rest)) = path.last_mut() {
        let Some(&edge) = rest.next() else {
            tree.extend(*arrival);
            path.pop();
            continue;
        };
        passed.push(edge);
        let (from, to) = edges[edge];
        if std::mem::replace(&mut seen[to], true) {
            keys[edge] = u128::from(scramble(2 * edge)) << 64 | u128::from(scramble(2 * edge + 1));
            sums[from] ^= keys[edge];
            sums[to] ^= keys[edge];
        } else {
            path.push((Some(edge), outgoing[to].iter()));
        }
    }
    for edge in tree {
        let (from, to) = edges[edge];
        keys[edge] = sums[to];
        sums[from] ^= sums[to];
    }
    let mut positions = FxHashMap::default();
    let mut chains: Vec<Vec<usize>> = Vec::new();
    for edge in passed.into_iter().filter(|it| keys[*it] != 0) {
        let position = *positions.entry(keys[edge]).or_insert(chains.len());
        if position == chains.len() {
            chains.push(Vec::new());
        }
        chains[position].push(edge);
    }
    chains
}

/// SplitMix64's output function.
fn scramble(number: usize) -> u64 {
    let mut bits = (number as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}
