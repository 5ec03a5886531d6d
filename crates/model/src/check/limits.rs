//! Depth and size. This runs before any recursive walk, and does not recurse itself.

use crate::{Finding, Global, MAX_DEPTH, MAX_NODES};

/// The first limit that the model is past, if any.
pub(crate) fn exceeded_limit(model: &Global) -> Option<Finding> {
    let mut nodes = 2;
    let mut open = vec![(model.body.as_slice(), 0)];
    while let Some((sequence, depth)) = open.pop() {
        for item in sequence {
            nodes += item.node_ids().count();
            if nodes > MAX_NODES {
                let message = format!("The process has more than {MAX_NODES} nodes.");
                return Some(Finding::error("too-large", &model.id, message));
            }
            if depth == MAX_DEPTH && item.as_leaf().is_none() {
                let message = format!("Blocks are nested more than {MAX_DEPTH} deep.");
                return Some(Finding::error("too-deep", item.id(), message));
            }
            open.extend(item.sequences().map(|inner| (inner, depth + 1)));
        }
    }
    None
}
