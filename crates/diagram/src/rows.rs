//! How a diagram was wrapped, so that the layout after an edit can wrap alike.

use rustc_hash::FxHashSet;
use unbraid_model::NodeId;

use crate::Diagram;

/// How a diagram was wrapped. It holds for each shape that has kept its place in the order of
/// reading, so what stands before an edit stays in its row, and what follows wraps anew.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rows(Vec<(NodeId, Wrapping)>);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wrapping {
    pub(crate) begins_row: bool,
    /// Only of use for what carries boundary events.
    pub(crate) has_ways_below: bool,
}

impl Rows {
    /// Reads them from the flows that turn back to the left.
    pub fn of(diagram: &Diagram) -> Self {
        let (mut sources, mut targets) = (FxHashSet::default(), FxHashSet::default());
        for flow in &diagram.flows {
            if flow.waypoints.windows(2).any(|it| it[1].x < it[0].x) {
                sources.insert(&flow.source);
                targets.insert(&flow.target);
            }
        }
        let wrapping = |id: &NodeId| Wrapping {
            begins_row: targets.contains(id),
            has_ways_below: sources.contains(id),
        };
        let shapes = diagram.shapes.iter();
        Self(shapes.map(|it| (it.id.clone(), wrapping(&it.id))).collect())
    }

    /// That of the shape at a position of the new diagram, if it was there before.
    pub(crate) fn wrapping(&self, shape: &NodeId, position: usize) -> Option<Wrapping> {
        let (id, wrapping) = self.0.get(position)?;
        (id == shape).then_some(*wrapping)
    }
}
