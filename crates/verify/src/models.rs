//! The models to run together, as plain graphs, whether they were just generated or read from files.

use serde::{Deserialize, Serialize};
use unbraid_model::graph::{Attributes, Flow, Graph, Node, NodeKind, Object};
use unbraid_model::{
    ActorId, BlockKind, DataObject, GeneratedKind, Item, Leaf, LeafRef, NodeId, Outcome, Parts,
    Process, ub,
};

/// The local models and the on-chain model, each with its owner.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Models {
    graphs: Vec<(ActorId, Graph)>,
}

impl Models {
    /// The models as the rules made them.
    pub fn of(parts: &Parts) -> Self {
        let locals = parts
            .locals
            .iter()
            .map(|it| (it.actor.clone(), &it.process));
        let chain = parts.chain.iter().map(|it| (ActorId::chain(), it));
        let graphs = locals.chain(chain).map(|(owner, it)| (owner, flatten(it)));
        Self {
            graphs: graphs.collect(),
        }
    }

    /// Adds a participant's model, or the on-chain one for `chain`, in place of any earlier one.
    pub fn insert(&mut self, owner: ActorId, graph: Graph) {
        match self.graphs.iter_mut().find(|(it, _)| *it == owner) {
            Some((_, earlier)) => *earlier = graph,
            None => self.graphs.push((owner, graph)),
        }
    }

    /// Each model with its owner.
    pub fn iter(&self) -> impl Iterator<Item = (&ActorId, &Graph)> {
        self.graphs.iter().map(|(owner, graph)| (owner, graph))
    }
}

/// The graph that a file of this process holds. Nodes come in the order of reading.
pub(crate) fn flatten<L: Leaf>(process: &Process<L>) -> Graph {
    let mut graph = Graph {
        objects: process.data.iter().map(object).collect(),
        ..Graph::default()
    };
    let start = match &process.trigger {
        Some(trigger) => task(trigger.view(), NodeKind::Start, None),
        None => plain(
            &process.start.id,
            &process.start.name,
            NodeKind::Start,
            None,
        ),
    };
    let end = plain(&process.end.id, &process.end.name, NodeKind::End, None);
    scope(&mut graph, start, &process.body, end);
    graph
}

fn scope<L: Leaf>(graph: &mut Graph, start: Node, body: &[Item<L>], end: Node) {
    let from = start.id.clone();
    graph.nodes.push(start);
    sequence(graph, (from, None), body, &end.id, end.parent.as_ref());
    graph.nodes.push(end);
}

fn sequence<L: Leaf>(
    graph: &mut Graph,
    mut from: (NodeId, Option<Outcome>),
    items: &[Item<L>],
    to: &NodeId,
    parent: Option<&NodeId>,
) {
    let flow = |(source, outcome), target: &NodeId| Flow {
        source,
        target: target.clone(),
        outcome,
        conditional: false,
    };
    for item in items {
        graph.flows.push(flow(from, item.id()));
        add_item(graph, item, parent);
        from = (item.exit_id().clone(), None);
    }
    graph.flows.push(flow(from, to));
}

fn add_item<L: Leaf>(graph: &mut Graph, item: &Item<L>, parent: Option<&NodeId>) {
    match item {
        Item::Leaf(leaf) => graph.nodes.push(task(leaf.view(), NodeKind::Task, parent)),
        Item::Block(block) => {
            let (kind, decision) = match &block.kind {
                BlockKind::Exclusive(decision) => (NodeKind::Exclusive, Some(decision)),
                BlockKind::Parallel => (NodeKind::Parallel, None),
            };
            let mut split = plain(&block.split.id, &block.split.name, kind.clone(), parent);
            set(&mut split.attributes, ub::DECISION, decision);
            graph.nodes.push(split);
            for branch in &block.branches {
                let from = (block.split.id.clone(), branch.outcome.clone());
                sequence(graph, from, &branch.items, &block.join.id, parent);
            }
            let join = plain(&block.join.id, &block.join.name, kind, parent);
            graph.nodes.push(join);
        }
        Item::Sub(sub) => {
            let kind = match sub.repeat_on {
                Some(_) => NodeKind::Loop,
                None => NodeKind::SubProcess,
            };
            let mut frame = plain(&sub.id, &sub.name, kind, parent);
            set(&mut frame.attributes, ub::DECISION, sub.repeat_on.as_ref());
            graph.nodes.push(frame);
            let start = plain(
                &sub.start.id,
                &sub.start.name,
                NodeKind::Start,
                Some(&sub.id),
            );
            let end = plain(&sub.end.id, &sub.end.name, NodeKind::End, Some(&sub.id));
            scope(graph, start, &sub.body, end);
        }
    }
}

fn plain(id: &NodeId, name: &str, kind: NodeKind, parent: Option<&NodeId>) -> Node {
    Node {
        id: id.clone(),
        name: name.to_owned(),
        kind,
        parent: parent.cloned(),
        attributes: Attributes::new(),
        message: None,
        reads: Vec::new(),
        writes: Vec::new(),
    }
}

fn task(leaf: LeafRef<'_>, kind: NodeKind, parent: Option<&NodeId>) -> Node {
    let mut node = Node {
        reads: leaf.reads().to_vec(),
        writes: leaf.writes().to_vec(),
        ..plain(leaf.id(), leaf.label(), kind, parent)
    };
    let attributes = &mut node.attributes;
    set(attributes, ub::ACTOR, Some(leaf.actor()));
    set(attributes, ub::DECISION, leaf.decision());
    let LeafRef::Generated(generated) = leaf else {
        return node;
    };
    set(attributes, ub::KIND, Some(generated.kind.keyword()));
    match &generated.kind {
        GeneratedKind::Send { message, to } => {
            set(attributes, ub::TO, Some(to));
            node.message = Some(message.clone());
        }
        GeneratedKind::Receive { message, .. } => node.message = Some(message.clone()),
        GeneratedKind::Sign { target: task }
        | GeneratedKind::Start { task }
        | GeneratedKind::End { task } => set(attributes, ub::REF, Some(task)),
        GeneratedKind::ReverseOracle {
            wait_for: Some(awaited),
        } => {
            set(attributes, ub::WAIT_FOR, Some(&awaited.node));
            set(attributes, ub::OUTCOME, awaited.outcome.as_ref());
        }
        GeneratedKind::ReverseOracle { wait_for: None }
        | GeneratedKind::Oracle
        | GeneratedKind::DataHelper => {}
    }
    node
}

fn object(object: &DataObject) -> Object {
    let mut attributes = Attributes::new();
    set(&mut attributes, ub::STORAGE, Some(object.storage.keyword()));
    if let Some(copy) = &object.copy {
        set(&mut attributes, ub::OF, Some(&copy.of));
        set(&mut attributes, ub::COPY, Some(copy.kind.keyword()));
    }
    Object {
        id: object.id.clone(),
        attributes,
    }
}

fn set(attributes: &mut Attributes, name: &str, value: Option<impl ToString>) {
    if let Some(value) = value {
        attributes.insert(name.to_owned(), value.to_string());
    }
}
