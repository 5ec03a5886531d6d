//! Every way to damage a set of models in one place.

use unbraid_model::graph::{Graph, Node, NodeKind};

use crate::support::{Subject, insert_after, node, remove, remove_event, swap};

/// Each damaged copy, with a description of the damage.
pub(crate) fn mutants(subject: &Subject) -> Vec<(String, Subject)> {
    let mut all = Vec::new();
    for (owner, graph) in subject.models.iter() {
        let mut mutate = |what: String, edit: &dyn Fn(&mut Graph)| {
            all.push((
                format!("{owner}: {what}"),
                subject.clone().edit(owner.as_str(), edit),
            ));
        };
        for (at, node) in graph.nodes.iter().enumerate() {
            let id = &node.id;
            let is_boundary = matches!(node.kind, NodeKind::Boundary(_));
            if is_boundary {
                mutate(format!("remove {id}"), &|it| remove_event(it, id));
            } else if node.attribute("kind").is_some() {
                mutate(format!("remove {id}"), &|it| remove(it, id));
            }
            damage_frames(graph, node, &mut mutate);
            for (link, object) in node.reads.iter().enumerate() {
                mutate(format!("unlink {id} from {object}"), &|it| {
                    drop(it.nodes[at].reads.remove(link))
                });
            }
            for (link, object) in node.writes.iter().enumerate() {
                mutate(format!("unlink {object} from {id}"), &|it| {
                    drop(it.nodes[at].writes.remove(link))
                });
            }
            let flows = graph.flows.iter().enumerate();
            let leaving: Vec<usize> = flows
                .filter(|(_, it)| it.source == *id)
                .map(|(at, _)| at)
                .collect();
            match (&node.kind, leaving.as_slice()) {
                (NodeKind::Exclusive, &[first, second, ..]) => {
                    mutate(format!("flip {id}"), &|it| {
                        it.flows[first].outcome = graph.flows[second].outcome.clone();
                        it.flows[second].outcome = graph.flows[first].outcome.clone();
                    })
                }
                (NodeKind::Task, &[only]) => {
                    let next = &graph.flows[only].target;
                    if graph
                        .nodes
                        .iter()
                        .any(|it| it.id == *next && it.kind == NodeKind::Task)
                    {
                        mutate(format!("swap {id} and {next}"), &|it| swap(it, id, next));
                    }
                }
                _ => {}
            }
            if let Some(outcome) = node.attribute("outcome") {
                let other = match outcome {
                    "true" => "false",
                    "false" => "true",
                    "o1" => "o2",
                    _ => "o1",
                };
                mutate(format!("flip {id}"), &|it| {
                    it.nodes[at]
                        .attributes
                        .insert("outcome".into(), other.into());
                });
            }
        }
    }
    all
}

/// Takes a description and an edit.
type Mutate<'m> = dyn FnMut(String, &dyn Fn(&mut Graph)) + 'm;

/// Points a cancel event at another step, lets a task in a frame write one more object, and moves a
/// task over a frame's border.
fn damage_frames(graph: &Graph, subject: &Node, mutate: &mut Mutate<'_>) {
    let id = &subject.id;
    if subject.attribute("kind") == Some("cancel") {
        let waits = |it: &&Node| matches!(it.attribute("kind"), Some("receive" | "reverseOracle"));
        let others = graph.nodes.iter().filter(waits).map(|it| it.id.as_str());
        for other in others.filter(|it| subject.attribute("ref") != Some(it)) {
            mutate(format!("point {id} at {other}"), &|it| {
                let attributes = &mut node(it, id.as_str()).attributes;
                attributes.insert("ref".into(), other.into());
            });
        }
    }
    let is_caught = subject.attribute("kind").is_none() && subject.attribute("outcome").is_some();
    if subject.kind != NodeKind::Task || is_caught {
        return;
    }
    let holds_it = |it: &Node| matches!(&it.kind, NodeKind::Boundary(frame) if subject.parent.as_ref() == Some(frame));
    if graph.nodes.iter().any(holds_it) {
        for object in graph
            .objects
            .iter()
            .filter(|it| !subject.writes.contains(&it.id))
        {
            mutate(format!("let {id} write {}", object.id), &|it| {
                node(it, id.as_str()).writes.push(object.id.clone());
            });
        }
    }
    let before = |id| Some(&graph.flows.iter().find(|it| it.target == id)?.source);
    let after = |id| Some(&graph.flows.iter().find(|it| it.source == id)?.target);
    for event in &graph.nodes {
        let NodeKind::Boundary(frame) = &event.kind else {
            continue;
        };
        let inner = |kind| {
            let mut inside = graph
                .nodes
                .iter()
                .filter(|it| it.parent.as_ref() == Some(frame));
            inside.find(|it| it.kind == kind).map(|it| &it.id).unwrap()
        };
        let (start, end) = (inner(NodeKind::Start), inner(NodeKind::End));
        let (earlier, later) = (before(id.clone()), after(id.clone()));
        let merge = after(frame.clone());
        let moves = [
            (later == Some(frame), Some(start)),
            (earlier == Some(start), before(frame.clone())),
            (later == Some(end), merge),
            (earlier == merge, before(end.clone())),
        ];
        for place in moves.into_iter().filter(|it| it.0).filter_map(|it| it.1) {
            if graph.flows.iter().filter(|it| it.source == *place).count() > 1 {
                continue;
            }
            mutate(format!("move {id} after {place}"), &|it| {
                remove(it, id);
                insert_after(it, place.as_str(), id.as_str(), NodeKind::Task);
                let moved = node(it, id.as_str());
                *moved = Node {
                    parent: moved.parent.clone(),
                    ..subject.clone()
                };
            });
        }
    }
}
