//! Turns the nodes and flows of one scope into a net, and that into a sequence.

use rustc_hash::FxHashMap;
use unbraid_model::{DecisionId, Gateway, NodeId, ub};

use super::nodes::{Body, node_content, place};
use super::{events, flows, items, paths, run, splits, timed};
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::drawing::obstacles;
use crate::read::drawing::{Drawing, Kind};
use crate::read::rewrite::Source;
use crate::read::structure::{Fork, Gate, Join, Net, Place, Stretch, Test, Vertex, reduce};
use crate::read::vocabulary::{event_definitions, label, list};
use crate::read::xml::is_true;

/// Nothing if the scope has problems. Takes the bodies of its sub-processes from `bodies`.
pub(super) fn body<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    scope: usize,
    process: &NodeId,
    bodies: &mut [Option<Body>],
) -> Option<Body> {
    let drawing = &source.drawing;
    let frame = &drawing.scopes[scope];
    let id = frame
        .owner
        .map_or(process, |owner| &drawing.nodes[owner].id);
    let those = |wanted: &dyn Fn(usize) -> bool| -> Vec<usize> {
        frame
            .nodes
            .iter()
            .copied()
            .filter(|it| wanted(*it))
            .collect()
    };
    let starts = those(&|it| drawing.nodes[it].kind == Kind::Start);
    let ends = those(&|it| drawing.nodes[it].is_end());
    let lasts = those(&|it| drawing.nodes[it].outgoing.is_empty());
    let firsts = match starts[..] {
        [] => those(&|it| drawing.nodes[it].incoming.is_empty()),
        _ => starts.clone(),
    };
    let mut problems = Vec::new();
    if !frame.is_blocked {
        problems.extend(paths::of_paths(drawing, scope, &firsts));
    }
    if firsts.is_empty() && problems.is_empty() && !frame.is_blocked {
        problems.push(obstacles::no_flow(frame.element));
    }
    if frame.is_blocked || !problems.is_empty() {
        cx.problems.append(&mut problems);
        return None;
    }

    let tests = escapes(cx, drawing, &frame.nodes, bodies)?;
    let start = match starts.first() {
        Some(start) => events::kept(cx, &drawing.nodes[*start]),
        None => events::added(cx, frame.element, id, "start"),
    };
    // An end that throws something must not do so for paths that never led to it.
    let is_plain =
        |end: usize| event_definitions(drawing.nodes[end].element, &cx.references).is_empty();
    let end = match ends[..] {
        [] => events::added(cx, frame.element, id, "end"),
        [only]
            if drawing.nodes[only].kind != Kind::Event
                && !drawing.nodes[only].is_milestone
                && (lasts.len() == 1 || is_plain(only)) =>
        {
            events::kept(cx, &drawing.nodes[only])
        }
        _ => events::merged(cx, drawing, &ends),
    };
    let takes_one_way = |node: &usize| {
        let node = &drawing.nodes[*node];
        let is_exclusive = matches!(
            node.kind,
            Kind::Gateway(Gate::Exclusive) | Kind::Ways { .. } | Kind::Escape { .. }
        );
        is_exclusive || !node.splits()
    };
    let mut builder = Builder {
        has_one_token: firsts.len() == 1 && frame.nodes.iter().all(takes_one_way),
        source,
        net: Net::new(),
        ports: FxHashMap::default(),
        adopted: FxHashMap::default(),
        splits: FxHashMap::default(),
        tests,
    };
    builder.add_nodes(cx, &frame.nodes, &lasts, bodies);
    builder.add_flows(cx, &frame.nodes, !ends.is_empty());
    builder.add_entry(cx, &firsts, &start.id);
    let known = cx.problems.len();
    let Some(stretch) = reduce(cx, builder.net) else {
        run::explain(&mut cx.problems[known..], source, &firsts, &builder.splits);
        return None;
    };
    let mut body = Body {
        reminders: Vec::new(),
        stretch,
        start,
        end,
        start_node: starts.first().copied(),
        end_node: ends.first().copied().filter(|_| ends.len() == 1),
    };
    timed::attend(cx, source, scope, &mut body, bodies);
    Some(body)
}

/// For each split after a sub-process with an end that throws, the test whether that was reached.
fn escapes<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    nodes: &[usize],
    bodies: &[Option<Body>],
) -> Option<FxHashMap<usize, Test>> {
    let mut tests = FxHashMap::default();
    for &split in nodes {
        if let Kind::Escape { end } = drawing.nodes[split].kind {
            let end = &drawing.nodes[end];
            let test = bodies[end.scope].as_ref()?.stretch.test_for(&end.id);
            let Some(test) = test.filter(|it| !it.decider.is_chain()) else {
                let sub = drawing.nodes[split].element;
                cx.refuse_unless_private(obstacles::ESCAPE.at(cx, end.element), &[sub]);
                return None;
            };
            tests.insert(split, test);
        }
    }
    Some(tests)
}

struct Builder<'a, 'd> {
    source: &'a Source<'d>,
    net: Net<'d>,
    /// The vertices by which each node is entered and left.
    ports: FxHashMap<usize, (usize, usize)>,
    /// The business rule tasks that decide the split after them.
    adopted: FxHashMap<usize, DecisionId>,
    /// Whether nothing in the scope runs side by side, so that an inclusive join has nothing to wait for.
    has_one_token: bool,
    /// The kind of each node that splits.
    splits: FxHashMap<usize, Gate>,
    /// What each [`Kind::Escape`] follows.
    tests: FxHashMap<usize, Test>,
}

impl<'d> Builder<'_, 'd> {
    fn add_nodes(
        &mut self,
        cx: &mut Context<'d>,
        nodes: &[usize],
        lasts: &[usize],
        bodies: &mut [Option<Body>],
    ) {
        let source = self.source;
        // Splits come first, since they may make rule tasks of the nodes before them.
        let exit = |&node: &usize| {
            let fork = match self.tests.remove(&node) {
                Some(test) => Some(
                    Fork::following(
                        cx,
                        place(&source.drawing, node),
                        &source.drawing.nodes[node].id,
                        test,
                    )
                    .anchored(),
                ),
                None => splits::fork(cx, source, node, &mut self.adopted),
            };
            self.splits
                .extend(fork.as_ref().map(|it| (node, it.gate())));
            self.net
                .add(fork.map_or(Vertex::Plain, |it| Vertex::Fork(Box::new(it))))
        };
        let exits: Vec<usize> = nodes.iter().map(exit).collect();
        for (&node, exit) in nodes.iter().zip(exits) {
            let stretch = match source.drawing.nodes[node].kind {
                Kind::Task | Kind::Event | Kind::FirstEvent | Kind::Private { .. } => {
                    items::task(cx, source, node, self.adopted.remove(&node))
                }
                Kind::Sub { scope } => match bodies[scope].take() {
                    Some(body) => items::sub_process(cx, source, node, body),
                    None => Stretch::default(),
                },
                Kind::End { terminates: true } => {
                    let mut stretch = items::listening(cx, source, node);
                    stretch.append(events::milestone(cx, source, node));
                    stretch.append(Stretch::terminating(place(&source.drawing, node)));
                    stretch
                }
                _ => items::listening(cx, source, node),
            };
            let stretch = timed::reminded(cx, source, node, stretch, bodies);
            let stretch = timed::framed(cx, source, node, stretch);
            self.net.terminates |= stretch.terminates() && lasts != [node];
            let entry = self.entry(cx, node);
            if entry != Net::SINK {
                self.net.connect(entry, exit, None, stretch);
            }
            self.ports.insert(node, (entry, exit));
        }
    }

    fn entry(&mut self, cx: &mut Context<'d>, position: usize) -> usize {
        let drawing = &self.source.drawing;
        let node = &drawing.nodes[position];
        let merges = node.incoming.len() + usize::from(node.kind == Kind::Start) > 1;
        let forks = node.outgoing.len() > 1;
        let mut note = |code, sentence| {
            cx.notes
                .tally(NoteKind::Rewritten, code, sentence, label(node.element))
        };
        let (gate, is_drawn) = match node.kind {
            Kind::End { terminates: false } => return Net::SINK,
            Kind::Gateway(_) if !merges && !forks => {
                note(
                    "idle-gateway",
                    "Gateways that neither split nor join were removed",
                );
                self.report_gone(cx, position);
                return self.net.add(Vertex::Plain);
            }
            Kind::Link => {
                self.report_gone(cx, position);
                (Gate::Exclusive, false)
            }
            _ if !merges => return self.net.add(Vertex::Plain),
            Kind::Gateway(gate) if forks => {
                note(
                    "mixed-gateway",
                    "Gateways that both join and split became two",
                );
                (gate, false)
            }
            Kind::Gateway(gate) => (gate, true),
            _ => {
                note(
                    "implicit-join",
                    "Several flows into one node now meet before it",
                );
                (Gate::Exclusive, false)
            }
        };
        if !merges {
            return self.net.add(Vertex::Plain);
        }
        let gateway = is_drawn.then(|| Gateway {
            id: node.id.clone(),
            name: node.name.clone(),
            actor: self.source.actors.of_node(position).clone(),
            derived: node.element.ub(ub::DERIVED).is_some_and(is_true),
            foreign: node_content(cx, node, node.element.tag()),
        });
        self.net.add(Vertex::Join(Box::new(Join {
            place: place(drawing, position),
            gate: match gate {
                Gate::Inclusive if self.has_one_token => Gate::Exclusive,
                drawn => drawn,
            },
            gateway,
        })))
    }

    fn report_gone(&self, cx: &mut Context<'d>, position: usize) {
        let node = &self.source.drawing.nodes[position];
        let content = node_content(cx, node, node.element.tag());
        crate::read::content::foreign::report_lost(&mut cx.notes, content.as_deref(), || {
            label(node.element)
        });
    }

    fn add_flows(&mut self, cx: &mut Context<'d>, nodes: &[usize], has_end: bool) {
        let drawing = &self.source.drawing;
        for position in nodes {
            let node = &drawing.nodes[*position];
            let (entry, exit) = self.ports[position];
            let forks = node.outgoing.len() > 1;
            if node.outgoing.is_empty() && entry != Net::SINK {
                self.net.connect(exit, Net::SINK, None, Stretch::default());
                if has_end
                    && node.element.tag() != "endEvent"
                    && !matches!(node.kind, Kind::Private { .. })
                {
                    let sentence = "Nodes that nothing follows now lead to the end";
                    cx.notes.tally(
                        NoteKind::Rewritten,
                        "missing-end",
                        sentence,
                        label(node.element),
                    );
                }
            }
            for (way, flow) in node.outgoing.iter().enumerate() {
                let flow = &drawing.flows[*flow];
                let target = self.ports[&flow.target].0;
                let along = flows::along(cx, self.source, flow);
                self.net.connect(exit, target, forks.then_some(way), along);
            }
        }
    }

    /// Without a start event, BPMN begins with all nodes that nothing leads to.
    fn add_entry(&mut self, cx: &mut Context<'d>, firsts: &[usize], start: &NodeId) {
        let drawing = &self.source.drawing;
        if let [only] = firsts {
            return self
                .net
                .connect(Net::SOURCE, self.ports[only].0, None, Stretch::default());
        }
        let actor = self.source.actors.of_node(firsts[0]).clone();
        let split = Gateway::new(cx.fresh_id(start, "split"), actor);
        let labels: Vec<String> = firsts
            .iter()
            .map(|it| label(drawing.nodes[*it].element))
            .collect();
        let message = format!(
            "Nothing leads to {}, so they begin in parallel.",
            list(&labels)
        );
        cx.notes.assumed("parallel-start", Some(&split.id), message);
        let branches = firsts
            .iter()
            .map(|_| unbraid_model::Branch::new(None, Vec::new()));
        let place = Place {
            description: "missing start event".into(),
            ..place(drawing, firsts[0])
        };
        let fork = Fork::new(place, split, None, branches.collect());
        let fork = self.net.add(Vertex::Fork(Box::new(fork)));
        self.net
            .connect(Net::SOURCE, fork, None, Stretch::default());
        for (way, first) in firsts.iter().enumerate() {
            self.net
                .connect(fork, self.ports[first].0, Some(way), Stretch::default());
        }
    }
}
