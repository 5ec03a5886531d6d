//! A drawing, with whose each node is and what data it uses.

use unbraid_model::{ActorId, NodeId};

use super::actors::Actors;
use super::data::Data;
use super::origin::Origin;
use crate::read::drawing::{Drawing, Kind};

/// All that is known of the process before its tree is built.
pub(in crate::read) struct Source<'d> {
    pub(in crate::read) drawing: Drawing<'d>,
    pub(in crate::read) actors: Actors,
    pub(in crate::read) data: Data<'d>,
    pub(in crate::read) origin: Origin,
}

impl Source<'_> {
    /// Adds a node without flows, which has the element and the actor of `other`.
    pub(in crate::read) fn add_beside(&mut self, other: usize, id: NodeId, kind: Kind) -> usize {
        self.actors.add_like(other);
        self.drawing.add_beside(other, id, kind)
    }

    /// Adds a node that does nothing, and gives it the flows out of `node`.
    pub(super) fn passage_after(&mut self, node: usize) -> usize {
        let id = self.drawing.nodes[node].id.clone();
        let passage = self.add_beside(node, id, Kind::Passage);
        for flow in std::mem::take(&mut self.drawing.nodes[node].outgoing) {
            self.drawing.leave_from(flow, passage);
        }
        passage
    }

    /// Whether one actor has all that is done in a scope, at any depth.
    pub(in crate::read) fn is_all_of(&self, scope: usize, actor: &ActorId) -> bool {
        self.drawing.scopes[scope]
            .nodes
            .iter()
            .all(|it| self.is_wholly_of(*it, actor))
    }

    /// Whether a node, and all in it, is this actor's. A start or end is of whoever has the rest.
    pub(super) fn is_wholly_of(&self, node: usize, actor: &ActorId) -> bool {
        let is_own = self.actors.of_node(node) == actor;
        match self.drawing.nodes[node].kind {
            Kind::Start | Kind::End { .. } => true,
            Kind::Sub { scope } => is_own && self.is_all_of(scope, actor),
            _ => is_own,
        }
    }
}
