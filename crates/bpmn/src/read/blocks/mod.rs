//! The stage after the rewrites: makes an item of each node, and a tree of the graph.

mod choreography;
mod events;
mod flows;
mod inclusion;
mod items;
mod nodes;
mod paths;
mod private;
mod run;
mod scope;
mod splits;
mod timed;
mod triggers;

use unbraid_model::{MAX_DEPTH, NodeId};

pub(super) use self::nodes::Body;
use super::context::Context;
use super::drawing::{Drawing, obstacles};
use super::rewrite::Source;

/// The content of the `process`, unless there are problems, which are then in the context.
pub(super) fn body<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    process: &NodeId,
) -> Option<Body> {
    let Drawing { nodes, scopes, .. } = &source.drawing;
    let mut bodies: Vec<Option<Body>> = scopes.iter().map(|_| None).collect();
    // The innermost come first, so that there is no need for recursion.
    let around = |scope: &usize| Some(nodes[scopes[*scope].owner?].scope);
    let mut order = Vec::from_iter(0..scopes.len());
    order.sort_by_cached_key(|it| {
        std::iter::successors(Some(*it), around)
            .take(MAX_DEPTH + 2)
            .count()
    });
    for scope in order.into_iter().rev() {
        bodies[scope] = scope::body(cx, source, scope, process, &mut bodies);
    }
    let body = bodies.swap_remove(0)?;
    if body.stretch.is_too_deep() {
        cx.problems
            .push(obstacles::too_deep().at(source.drawing.scopes[0].element));
    }
    cx.problems.is_empty().then_some(body)
}
