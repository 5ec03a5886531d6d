//! Several starts become one and a decision, and what no start leads to goes if it is no work.

use rustc_hash::FxHashSet;

use super::source::Source;
use crate::read::NoteKind;
use crate::read::content::foreign::report_unkept;
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Kind};
use crate::read::structure::Gate;
use crate::read::vocabulary::{event_definitions, is_sub_process, label, list};

pub(super) fn rewrite<'d>(cx: &mut Context<'d>, source: &mut Source<'d>) {
    for scope in 0..source.drawing.scopes.len() {
        let drawing = &mut source.drawing;
        let nodes = drawing.scopes[scope].nodes.iter().copied();
        let starts: Vec<usize> = nodes
            .filter(|it| drawing.nodes[*it].kind == Kind::Start)
            .collect();
        if starts.is_empty() || drawing.scopes[scope].is_blocked {
            continue;
        }
        drop_strays(cx, drawing, scope, &starts);
        if starts.len() > 1 {
            choose_among(cx, source, &starts);
        }
    }
}

fn choose_among<'d>(cx: &mut Context<'d>, source: &mut Source<'d>, starts: &[usize]) {
    let first = source.drawing.nodes[starts[0]].id.clone();
    let start = source.add_beside(starts[0], cx.fresh_id(&first, "start"), Kind::Start);
    let split = source.add_beside(
        starts[0],
        cx.fresh_id(&first, "which"),
        Kind::Gateway(Gate::Exclusive),
    );
    let drawing = &mut source.drawing;
    "How does it begin?".clone_into(&mut drawing.nodes[split].name);
    drawing.connect(None, start, split);
    let mut labels = Vec::new();
    let mut has_triggers = false;
    for &old in starts {
        let flow = drawing.connect(None, split, old);
        let next = drawing
            .successors(old)
            .map(|it| drawing.nodes[it].name.clone())
            .next();
        let node = &mut drawing.nodes[old];
        node.kind = Kind::Passage;
        drawing.flows[flow].name = Some(node.name.clone())
            .filter(|it| !it.is_empty())
            .or(next)
            .unwrap_or_default();
        has_triggers |= !event_definitions(node.element, &cx.references).is_empty();
        labels.push(label(node.element));
        report_unkept(cx, node.element);
    }
    let mut message = format!(
        "Of the start events, {} became one, after which the party of the first says how the case began.",
        list(&labels)
    );
    if has_triggers {
        message += " Their messages and timers no longer open a case, or choose its way.";
        if drawing.nodes[split].scope == 0 {
            message += " Whatever opens it can give the answer, so that nobody is asked.";
            cx.split_of_starts = Some(drawing.nodes[split].id.clone());
        }
    }
    cx.notes
        .assumed("several-starts", Some(&drawing.nodes[split].id), message);
}

/// Leaves out the events and gateways that no case reaches, unless work is among them.
fn drop_strays<'d>(
    cx: &mut Context<'d>,
    drawing: &mut Drawing<'d>,
    scope: usize,
    starts: &[usize],
) {
    let (mut reached, mut open) = (
        FxHashSet::from_iter(starts.iter().copied()),
        starts.to_vec(),
    );
    while let Some(node) = open.pop() {
        open.extend(drawing.successors(node).filter(|it| reached.insert(*it)));
    }
    let nodes = drawing.scopes[scope].nodes.iter().copied();
    let strays: Vec<usize> = nodes.filter(|it| !reached.contains(it)).collect();
    let is_idle = |&node: &usize| {
        let element = drawing.nodes[node].element;
        let is_empty_box = is_sub_process(element.tag()) && element.child("startEvent").is_some();
        // A parallel join would wait for it for ever.
        let is_awaited = |it: usize| {
            reached.contains(&it) && drawing.nodes[it].kind == Kind::Gateway(Gate::Parallel)
        };
        let works = match drawing.nodes[node].kind {
            Kind::Task => !is_empty_box,
            kind => matches!(kind, Kind::Sub { .. } | Kind::Private { .. }),
        };
        !works && !drawing.successors(node).any(is_awaited)
    };
    if cx.is_own || strays.is_empty() || !strays.iter().all(is_idle) {
        return;
    }
    for &stray in strays.iter().filter(|it| !drawing.nodes[**it].is_added) {
        let sentence = "Nodes that no start leads to, and that hold no work, were left out";
        cx.notes.tally(
            NoteKind::LeftOut,
            "stray-node",
            sentence,
            label(drawing.nodes[stray].element),
        );
    }
    let Drawing {
        nodes,
        flows,
        scopes,
        ..
    } = drawing;
    scopes[scope].nodes.retain(|it| reached.contains(it));
    for node in &scopes[scope].nodes {
        nodes[*node]
            .incoming
            .retain(|it| reached.contains(&flows[*it].source));
    }
}
