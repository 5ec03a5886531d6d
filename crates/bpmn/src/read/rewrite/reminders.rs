//! A timer on an activity's border that does not interrupt becomes a reminder, where it fits.

use std::collections::BTreeSet;

use unbraid_model::Access;

use super::source::Source;
use crate::read::context::Context;
use crate::read::drawing::Kind;
use crate::read::drawing::obstacles::BESIDE;
use crate::read::vocabulary::{describe, interrupts};

pub(super) fn rewrite<'d>(cx: &mut Context<'d>, source: &mut Source<'d>) {
    for host in 0..source.drawing.nodes.len() {
        for event in source.drawing.nodes[host].boundary.clone() {
            let node = &source.drawing.nodes[event];
            let (element, scope) = (node.element, node.scope);
            if interrupts(element) || source.drawing.scopes[scope].is_blocked {
                continue;
            }
            match way(source, host, event) {
                Some(nodes) => set_apart(cx, source, host, event, &nodes),
                None => {
                    cx.refuse_unless_private(BESIDE.at(cx, element), &[element]);
                    source.drawing.scopes[scope].is_blocked = true;
                }
            }
        }
    }
}

/// The event and all that follows it, if that can be a reminder.
fn way(source: &Source<'_>, host: usize, event: usize) -> Option<BTreeSet<usize>> {
    let (drawing, actor) = (&source.drawing, source.actors.of_node(host));
    let (mut nodes, mut open) = (BTreeSet::from([event]), vec![event]);
    while let Some(node) = open.pop() {
        open.extend(drawing.onward(node).filter(|it| nodes.insert(*it)));
    }
    let fits = |&node: &usize| {
        drawing.predecessors(node).all(|it| nodes.contains(&it))
            && (node == event || source.is_wholly_of(node, actor))
            && source.data.accessed(node, Access::Write).is_empty()
            && drawing.nodes[node].kind != Kind::End { terminates: true }
    };
    let works = |node: &usize| {
        matches!(
            drawing.nodes[*node].kind,
            Kind::Task | Kind::Event | Kind::Sub { .. } | Kind::Private { .. }
        )
    };
    (nodes.iter().all(fits) && nodes.iter().any(works)).then_some(nodes)
}

/// Moves `nodes` to a scope of their own, which `event` starts.
fn set_apart<'d>(
    cx: &mut Context<'d>,
    source: &mut Source<'d>,
    host: usize,
    event: usize,
    nodes: &BTreeSet<usize>,
) {
    let id = cx.fresh_id(&source.drawing.nodes[event].id, "reminder");
    let (element, outer) = (
        source.drawing.nodes[event].element,
        source.drawing.nodes[event].scope,
    );
    let message = format!(
        "The {} became a reminder. What follows its activity now waits for a reminder that has begun.",
        describe(element)
    );
    cx.notes.assumed("reminder", Some(&id), message);
    let scope = source.drawing.scopes.len();
    let reminder = source.add_beside(host, id, Kind::Reminder { scope });
    let drawing = &mut source.drawing;
    drawing.add_scope(element, Some(reminder), drawing.scopes[outer].depth + 1);
    drawing.scopes[outer]
        .nodes
        .retain(|it| !nodes.contains(it) && *it != reminder);
    drawing.scopes[scope].nodes.extend(nodes);
    nodes.iter().for_each(|it| drawing.nodes[*it].scope = scope);
    drawing.nodes[event].kind = Kind::Start;
    drawing.nodes[reminder].name = drawing.nodes[event].name.clone();
    drawing.nodes[host].boundary.retain(|it| *it != event);
    drawing.nodes[host].reminders.push(reminder);
}
