//! Pools and message flows as geometry.

use unbraid_model::{ActorId, DataId, NodeId, SequenceId, Slot};

use crate::{Diagram, Flow, FlowRole, Point, Shape};

/// The generated models in one picture. All parts have the coordinates of the whole.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collaboration {
    /// The right edge.
    pub width: i32,
    /// The bottom edge.
    pub height: i32,
    /// From the top.
    pub pools: Vec<Pool>,
    /// One for each send, sign and reverse oracle.
    pub messages: Vec<MessageFlow>,
}

/// One participant's model, or the chain's.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pool {
    /// Whose it is.
    pub owner: ActorId,
    /// Its outline and its name.
    pub shape: Shape,
    /// Empty if the pool is folded. Gateways and sub-processes have the same ids in all pools.
    pub content: Diagram,
}

/// A message, a transaction, or what a participant takes from the chain.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MessageFlow {
    /// The send, sign or reverse oracle that it stands for.
    pub step: NodeId,
    /// Where it begins.
    pub source: MessageEnd,
    /// Where it ends.
    pub target: MessageEnd,
    /// Two or four. It stops at the edge of a folded pool.
    pub waypoints: Vec<Point>,
}

/// One end of a message flow.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MessageEnd {
    /// The position of the pool.
    pub pool: usize,
    /// None for the pool as a whole.
    pub node: Option<NodeId>,
}

/// What [`Collaboration::into_diagram`] calls a node of somebody's model.
pub fn id_in_pool(owner: &ActorId, node: &NodeId) -> NodeId {
    [owner.as_str(), ":", node.as_str()].concat().into()
}

impl Collaboration {
    /// As one diagram, in which each pool is a frame, and every other shape has its [`id_in_pool`].
    pub fn into_diagram(self) -> Diagram {
        let id_of = |end: &MessageEnd| {
            let pool = &self.pools[end.pool];
            let node = end.node.as_ref();
            node.map_or_else(|| pool.shape.id.clone(), |it| id_in_pool(&pool.owner, it))
        };
        let flows = self.messages.into_iter().enumerate();
        let flows = flows.map(|(position, message)| Flow {
            source: id_of(&message.source),
            target: id_of(&message.target),
            slot: Slot {
                sequence: SequenceId::Root,
                index: 0,
            },
            role: FlowRole::Message,
            handle: message.waypoints[0],
            waypoints: message.waypoints,
            label: None,
            end: None,
            // A task's sequence flow is its first exit.
            exit: position + 1,
        });
        let messages: Vec<Flow> = flows.collect();

        let mut whole = Diagram {
            width: self.width,
            height: self.height,
            ..Diagram::default()
        };
        for mut pool in self.pools {
            let content = &mut pool.content;
            for shape in &mut content.shapes {
                shape.copy_of = Some(shape.id.clone());
            }
            content.rename(&|node| id_in_pool(&pool.owner, node), &DataId::clone);
            let parents = content.shapes.iter_mut().map(|it| &mut it.parent);
            for parent in parents.chain(content.data.iter_mut().map(|it| &mut it.parent)) {
                parent.get_or_insert_with(|| pool.shape.id.clone());
            }
            whole.shapes.push(pool.shape);
            whole.shapes.append(&mut content.shapes);
            whole.data.append(&mut content.data);
            whole.flows.append(&mut content.flows);
        }
        whole.flows.extend(messages);
        whole
    }
}

impl Diagram {
    /// Changes the ids by which its parts are known and refer to each other.
    pub fn rename(&mut self, node: &dyn Fn(&NodeId) -> NodeId, data: &dyn Fn(&DataId) -> DataId) {
        for shape in &mut self.shapes {
            shape.id = node(&shape.id);
            shape.parent = shape.parent.as_ref().map(node);
            shape.host = shape.host.as_ref().map(node);
        }
        for reference in &mut self.data {
            reference.task = node(&reference.task);
            reference.parent = reference.parent.as_ref().map(node);
            reference.object = data(&reference.object);
        }
        for flow in &mut self.flows {
            (flow.source, flow.target) = (node(&flow.source), node(&flow.target));
        }
    }
}
