//! A drawing, with whose each node is and what data it uses.

use unbraid_model::NodeId;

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
}
