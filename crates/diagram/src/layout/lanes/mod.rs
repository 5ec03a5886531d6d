//! Arranges the pieces of a global model in lanes, one for each actor, without wrapping.
//!
//! Every shape gets a column, a lane, and a height in that lane (`plan`). Each branch keeps strips
//! of its own in the lanes that it uses (`region`), so level legs of flows meet no shapes. Upright
//! legs run between the columns, where there are none either (`routes`).

mod plan;
mod region;
mod routes;

use rustc_hash::FxHashMap;

use super::MARGIN;
use super::sequence::Sequence;
use crate::text::LARGE;
use crate::{Diagram, Label, Lane, Party, Rect, Shape};
use plan::Plan;
use region::Band;
use routes::Routes;

/// Between a lane's edges and what is in it.
const PADDING: i32 = 20;
const LEAST_HEIGHT: i32 = 100;
/// The width of a lane's head with one line of name, as in other BPMN tools.
const HEAD_WIDTH: i32 = 30;
/// A longer name takes further lines.
const LONGEST_NAME: i32 = 200;

/// The `declared` parties get a lane each, and so does any other that has a node.
pub(super) fn arrange(root: &mut Sequence, declared: Vec<Party>, diagram: &mut Diagram) {
    let owners = diagram.shapes.iter().filter(|it| it.host.is_none());
    let owners = owners.filter_map(|it| it.actor.as_ref());
    let (mut parties, mut positions) = (Vec::new(), FxHashMap::default());
    for party in declared.iter().chain(owners) {
        positions.entry(party.id.clone()).or_insert_with(|| {
            parties.push(party.clone());
            parties.len() - 1
        });
    }
    let lane_of = |it: &Shape| positions.get(&it.actor.as_ref()?.id).copied();
    let mut plan = Plan::new(diagram.shapes.iter().map(lane_of).collect());
    let Some(whole) = plan.sequence(root, 0).map(|run| run.region) else {
        return;
    };

    let mut axes = Vec::with_capacity(parties.len());
    let mut top = MARGIN;
    for (position, party) in parties.into_iter().enumerate() {
        let Band { above, below } = whole.band(position);
        let mut label = Label::new(&party.name, LARGE, LONGEST_NAME).unwrap_or_default();
        label.hang_from(0, -label.bounds.height / 2);
        let content = label.bounds.width.max(above + below);
        let height = LEAST_HEIGHT.max(content + 2 * PADDING);
        axes.push(top + (height + above - below) / 2);
        let bounds = Rect::new(MARGIN, top, 0, height);
        diagram.lanes.push(Lane {
            party,
            bounds,
            head: bounds,
            label,
        });
        top += height;
    }
    for cell in &mut plan.cells {
        cell.y += axes[cell.lane];
    }
    let names = diagram.lanes.iter().map(|it| it.label.bounds.height);
    let head = names.fold(0, i32::max) + HEAD_WIDTH - LARGE.line_height;
    let routes = Routes::find(&plan, whole.columns, MARGIN + head + PADDING);
    for lane in &mut diagram.lanes {
        lane.head.width = head;
        lane.bounds.width = routes.right_edge() + PADDING - MARGIN;
    }
    (diagram.width, diagram.height) = (routes.right_edge() + PADDING + MARGIN, top + MARGIN);
    place(plan, &routes, diagram);
}

/// Moves the shapes to their cells, and draws the flows.
fn place(plan: Plan, routes: &Routes, diagram: &mut Diagram) {
    let cells = &plan.cells;
    let centre = |cell: usize| routes.centre(&cells[cell]);
    for (cell, offset, piece) in plan.pieces {
        piece.place(centre(cell) + offset, diagram);
    }
    for (corners, trim) in plan.frames {
        let [upper_left, lower_right] = corners.map(centre);
        trim.place(Rect::spanning(upper_left, lower_right), diagram);
    }
    for (position, link) in plan.links.into_iter().enumerate() {
        routes.draw(position, link, cells, diagram);
    }
}
