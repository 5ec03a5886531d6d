//! Branches that end the process early. An end event is laid out as the last piece of such a branch,
//! so that every arrangement leaves room for it. Since the model has no such node, it then becomes
//! the tip of the flow that leads to it.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::NodeId;

use super::builder::Builder;
use super::piece::Piece;
use crate::ShapeKind;
use crate::rows::Wrapping;

impl Builder<'_> {
    /// The last piece of a branch that ends early, if the options show it so.
    pub(super) fn early_end(&mut self, join: &NodeId) -> Option<Piece> {
        self.options.early_ends.then(|| {
            // No node has a space in its id.
            let id = format!("end {}", self.early_ends.len()).into();
            let piece = self.unowned(ShapeKind::End, &id, "");
            self.early_ends.push((piece.first, join.clone()));
            piece
        })
    }

    /// How the shape at a position was wrapped in the diagram before, which had no shapes for ends.
    pub(super) fn kept_wrapping(&self, position: usize) -> Option<Wrapping> {
        let ends_before = self.early_ends.partition_point(|it| it.0 < position);
        let id = &self.diagram.shapes[position].id;
        self.options.kept_rows.wrapping(id, position - ends_before)
    }

    pub(super) fn attach_early_ends(&mut self) {
        if self.early_ends.is_empty() {
            return;
        }
        let diagram = &mut self.diagram;
        let ends: FxHashMap<_, _> = (self.early_ends.drain(..))
            .map(|(position, join)| {
                let shape = &diagram.shapes[position];
                (shape.id.clone(), (shape.bounds, join))
            })
            .collect();
        diagram.shapes.retain(|it| !ends.contains_key(&it.id));
        diagram.flows.retain(|it| !ends.contains_key(&it.source));
        for flow in &mut diagram.flows {
            if let Some((bounds, join)) = ends.get(&flow.target) {
                (flow.end, flow.target) = (Some(*bounds), join.clone());
            }
        }
        let ending = diagram.flows.iter().filter(|it| it.end.is_some());
        let lasts: FxHashSet<&NodeId> = ending.map(|it| &it.source).collect();
        for shape in &mut diagram.shapes {
            shape.leads_to_end = lasts.contains(&shape.id);
        }
    }
}
