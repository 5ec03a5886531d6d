//! Which end events become tasks.

use super::{Drawing, Kind};
use crate::read::content::listeners;
use crate::read::context::Context;
use crate::read::structure::Gate;
use crate::read::vocabulary::{event_definitions, trigger};

impl<'d> Drawing<'d> {
    /// Several ends become one, which a case reaches once. So each that does something, or has a
    /// name of its own, becomes a task.
    pub(super) fn keep_work_of_ends(&mut self, cx: &Context<'d>) {
        for scope in &self.scopes {
            let nodes = || scope.nodes.iter().map(|it| &self.nodes[*it]);
            let is_concurrent = nodes()
                .any(|it| it.outgoing.len() > 1 && it.kind != Kind::Gateway(Gate::Exclusive));
            let lasts = || {
                nodes().filter(|it| {
                    it.outgoing.is_empty() && !matches!(it.kind, Kind::Reminder { .. })
                })
            };
            let are_several = lasts().count() > 1;
            // The one end that is left can bear only a name that all have.
            let named = || {
                lasts().filter(|it| {
                    it.element.tag() == "endEvent" || matches!(it.kind, Kind::Handler { .. })
                })
            };
            let first_name = named().next().map(|it| &it.name);
            let are_named_apart = named().any(|it| Some(&it.name) != first_name);
            // Whoever starts the process has its listeners, and so is given its end too.
            // A sub-process's end is its actor's, in whatever lane it is drawn.
            let is_handed_on = scope.owner.is_some() || listeners::run_at_end(scope.element);
            for &node in &scope.nodes {
                let node = &mut self.nodes[node];
                let is_repeated = is_concurrent && node.incoming.len() > 1;
                let Kind::End { terminates } = node.kind else {
                    continue;
                };
                if !are_several && (cx.is_own || !(is_repeated || is_handed_on)) {
                    continue;
                }
                let definitions = event_definitions(node.element, &cx.references);
                let throws = definitions
                    .iter()
                    .any(|it| matches!(trigger(*it), "message" | "signal"));
                node.moves_listeners = terminates && listeners::can_move(cx, node.element);
                let keeps_name = are_named_apart && !node.name.is_empty();
                node.is_milestone = terminates && keeps_name;
                if !terminates
                    && (throws
                        || listeners::has_code(node.element)
                        || keeps_name && definitions.is_empty())
                {
                    node.kind = Kind::Event;
                }
            }
        }
    }
}
