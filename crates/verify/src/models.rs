//! The models to run together, as plain graphs, whether they were just generated or read from files.

use serde::{Deserialize, Serialize};
use unbraid_model::graph::{Attributes, Flow, Graph, Node, NodeKind, Object};
use unbraid_model::{
    ActorId, BlockKind, BodyEvent, Boundary, CatchEvent, DataObject, GeneratedKind, Item, Leaf,
    LeafRef, NodeId, Outcome, Parts, Process, SubProcess, ub,
};

/// The kind of the event that interrupts a member's frame.
pub(crate) const CANCEL: &str = "cancel";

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
    (first, mut outcome): (NodeId, Option<Outcome>),
    items: &[Item<L>],
    to: &NodeId,
    parent: Option<&NodeId>,
) {
    let mut sources = vec![first];
    for item in items {
        connect(graph, &sources, item.id(), outcome.take());
        sources = add_item(graph, item, parent);
        if let Some(merge) = item.merge() {
            graph
                .nodes
                .push(plain(merge, "", NodeKind::Exclusive, parent));
            connect(graph, &sources, merge, None);
            sources = vec![merge.clone()];
        }
    }
    connect(graph, &sources, to, outcome);
}

fn connect(graph: &mut Graph, sources: &[NodeId], target: &NodeId, outcome: Option<Outcome>) {
    graph.flows.extend(sources.iter().map(|source| Flow {
        source: source.clone(),
        target: target.clone(),
        outcome: outcome.clone(),
        conditional: false,
    }));
}

/// Returns the nodes by which control leaves it.
fn add_item<L: Leaf>(graph: &mut Graph, item: &Item<L>, parent: Option<&NodeId>) -> Vec<NodeId> {
    match item {
        Item::Leaf(leaf) if item.merge().is_some() => {
            let gateway = task(leaf.view(), NodeKind::EventBased, parent);
            graph.nodes.push(gateway);
            for event in item.events() {
                connect(graph, &[item.id().clone()], &event.id, None);
                graph.nodes.push(catch(event, NodeKind::Task, parent));
            }
            item.events().iter().map(|it| it.id.clone()).collect()
        }
        // In the global model, a first event needs to be no more than a rule task.
        Item::Leaf(leaf) => {
            graph.nodes.push(task(leaf.view(), NodeKind::Task, parent));
            vec![item.id().clone()]
        }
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
            vec![block.join.id.clone()]
        }
        Item::Sub(sub) => {
            add_sub_process(graph, sub, parent);
            let events = boundary_events(sub, parent);
            let exits = events.iter().map(|it| it.id.clone());
            let exits = [sub.id.clone()].into_iter().chain(exits).collect();
            graph.nodes.extend(events);
            exits
        }
    }
}

fn add_sub_process<L: Leaf>(graph: &mut Graph, sub: &SubProcess<L>, parent: Option<&NodeId>) {
    let kind = match sub.repeat_on {
        Some(_) => NodeKind::Loop,
        None => NodeKind::SubProcess,
    };
    let name = sub.host().map_or(sub.name.as_str(), |_| sub.label());
    let mut node = plain(&sub.id, name, kind, parent);
    set(&mut node.attributes, ub::DECISION, sub.repeat_on.as_ref());
    graph.nodes.push(node);
    add_body(graph, &sub.id, [&sub.start, &sub.end], &sub.body);
    for it in &sub.reminders {
        let reminder = plain(&it.id, &it.name, NodeKind::Reminder, Some(&sub.id));
        graph.nodes.push(reminder);
        add_body(graph, &it.id, [&it.start, &it.end], &it.body);
    }
}

fn add_body<L: Leaf>(
    graph: &mut Graph,
    parent: &NodeId,
    [start, end]: [&BodyEvent; 2],
    body: &[Item<L>],
) {
    let start = plain(&start.id, &start.name, NodeKind::Start, Some(parent));
    let end = plain(&end.id, &end.name, NodeKind::End, Some(parent));
    scope(graph, start, body, end);
}

fn boundary_events<L>(sub: &SubProcess<L>, parent: Option<&NodeId>) -> Vec<Node> {
    let Some(frame) = &sub.frame else {
        return Vec::new();
    };
    let kind = || NodeKind::Boundary(sub.id.clone());
    let mut events = match &frame.boundary {
        Boundary::Events(events) => events.iter().map(|it| catch(it, kind(), parent)).collect(),
        Boundary::Cancel(cancel) => {
            let mut node = plain(&cancel.id, "", kind(), parent);
            set(&mut node.attributes, ub::KIND, Some(CANCEL));
            set(&mut node.attributes, ub::REF, Some(&cancel.step));
            vec![node]
        }
    };
    for event in &mut events {
        set(&mut event.attributes, ub::DECISION, Some(&frame.decision));
    }
    events
}

fn catch(event: &CatchEvent, kind: NodeKind, parent: Option<&NodeId>) -> Node {
    let mut node = plain(&event.id, event.label(), kind, parent);
    set(&mut node.attributes, ub::OUTCOME, Some(&event.outcome));
    node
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
