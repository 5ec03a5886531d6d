//! Every way to damage a set of models in one place.

use unbraid_model::graph::{Graph, NodeKind};

use crate::support::{Subject, remove, swap};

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
            if node.attribute("kind").is_some() {
                mutate(format!("remove {id}"), &|it| remove(it, id));
            }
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
