//! The stage after the rewrites: makes an item of each node, and a tree of the graph.

mod choreography;
mod events;
mod flows;
mod inclusion;
mod items;
mod nodes;
mod paths;
mod scope;
mod splits;
mod timed;
mod triggers;

use unbraid_model::NodeId;

pub(super) use self::nodes::Body;
use super::context::Context;
use super::drawing::obstacles;
use super::rewrite::Source;

/// The content of the `process`, unless there are problems, which are then in the context.
pub(super) fn body<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    process: &NodeId,
) -> Option<Body> {
    // Inner scopes come later in the list, so going backwards needs no recursion.
    let mut bodies: Vec<Option<Body>> = source.drawing.scopes.iter().map(|_| None).collect();
    for scope in (0..bodies.len()).rev() {
        bodies[scope] = scope::body(cx, source, scope, process, &mut bodies);
    }
    let body = bodies.swap_remove(0)?;
    if body.stretch.is_too_deep() {
        cx.problems
            .push(obstacles::too_deep().at(source.drawing.scopes[0].element));
    }
    cx.problems.is_empty().then_some(body)
}
