//! An end that throws out of its sub-process is no interruption, since a decision has led there.
//!
//! The sub-process just ends, and a split after it repeats that decision. The boundary event that
//! caught the error becomes the beginning of that split's first way.

use super::source::Source;
use crate::read::content::foreign::report_unkept;
use crate::read::context::Context;
use crate::read::drawing::obstacles::ESCAPE;
use crate::read::drawing::{Drawing, Kind};
use crate::read::vocabulary::{
    THROWN, definition_among, describe, is_multi_instance, loop_marker, trigger,
};
use crate::read::xml::Element;

pub(super) fn rewrite<'d>(cx: &mut Context<'d>, source: &mut Source<'d>) {
    // Inner scopes come later, and what none of their events catches goes on outwards.
    for scope in (1..source.drawing.scopes.len()).rev() {
        let Some(owner) = source.drawing.scopes[scope].owner else {
            continue;
        };
        let mut catchers = Vec::new();
        for end in source.drawing.scopes[scope].nodes.clone() {
            catchers.extend(lead_out(cx, source, end, owner));
        }
        catchers.sort_unstable();
        catchers.dedup();
        for catcher in catchers {
            source.drawing.nodes[owner]
                .boundary
                .retain(|it| *it != catcher);
            let node = &mut source.drawing.nodes[catcher];
            node.kind = Kind::Passage;
            report_unkept(cx, node.element);
            if source.origin.runs {
                let message = format!(
                    "The {} now follows only the ends that throw to it, and catches no error of a task.",
                    describe(node.element)
                );
                cx.notes.left_out("error-event", None, message);
            }
        }
    }
}

/// Gives `end` its way after the sub-process `owner`, if it throws. Returns the event that catches it.
fn lead_out<'d>(
    cx: &mut Context<'d>,
    source: &mut Source<'d>,
    end: usize,
    owner: usize,
) -> Option<usize> {
    let drawing = &mut source.drawing;
    let (element, sub) = (drawing.nodes[end].element, &drawing.nodes[owner]);
    let is_open = !drawing.scopes[sub.scope].is_blocked && element.tag() == "endEvent";
    let is_end = matches!(drawing.nodes[end].kind, Kind::End { .. });
    let thrown =
        definition_among(element, &cx.references, &THROWN).filter(|_| is_open && is_end)?;
    let catcher = catcher(cx, drawing, end, thrown, owner);
    if catcher.is_none() && trigger(thrown) == "escalation" {
        return None;
    }
    let repeats = loop_marker(sub.element).is_some() || is_multi_instance(sub.element);
    if repeats || !matches!(sub.kind, Kind::Sub { .. }) {
        cx.refuse_unless_private(ESCAPE.at(cx, element), &[sub.element]);
        drawing.scopes[sub.scope].is_blocked = true;
        return None;
    }
    let message = format!(
        "The {} now just ends the {}, and a block after that repeats the decision which led there.",
        describe(element),
        describe(sub.element)
    );
    let id = drawing.nodes[end].id.clone();
    cx.notes.rewritten("error-end", Some(&id), message);
    drawing.nodes[end].kind = Kind::End { terminates: true };
    drawing.nodes[end].is_milestone = true;

    let otherwise = source.passage_after(owner);
    let way = catcher.unwrap_or_else(|| {
        let onward = source.add_beside(
            owner,
            cx.fresh_id(&id, "outer"),
            Kind::End { terminates: true },
        );
        source.drawing.nodes[onward].element = element;
        onward
    });
    let split = source.add_beside(owner, id, Kind::Escape { end });
    for (from, to) in [(owner, split), (split, way), (split, otherwise)] {
        source.drawing.connect(None, from, to);
    }
    catcher
}

/// The boundary event for just this error, or else one for any.
fn catcher<'d>(
    cx: &Context<'d>,
    drawing: &Drawing<'d>,
    end: usize,
    thrown: Element<'d>,
    owner: usize,
) -> Option<usize> {
    let code = |definition: Element<'d>| {
        let root = ["errorRef", "escalationRef"]
            .iter()
            .find_map(|it| cx.references.follow(definition, it))?;
        let code = root.get("errorCode").or(root.get("escalationCode"));
        code.filter(|it| !it.is_empty()).or(root.id())
    };
    let rank = |&event: &usize| {
        let node = &drawing.nodes[event];
        let caught = definition_among(node.element, &cx.references, &[trigger(thrown)])?;
        let is_namesake = node.name == drawing.nodes[end].name;
        match (code(caught), code(thrown)) {
            (Some(caught), Some(thrown)) if caught != thrown => None,
            (caught, thrown) => Some((caught != thrown, !is_namesake, event)),
        }
    };
    drawing.nodes[owner]
        .boundary
        .iter()
        .filter_map(rank)
        .min()
        .map(|it| it.2)
}
