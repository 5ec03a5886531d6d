//! Where the elements of a picture are, so that the page can point at them.

use serde::{Deserialize, Serialize};
use unbraid_diagram::{Point, Rect};

use super::sheet::{Connector, Figure, Sheet};
use crate::read::vocabulary::{describe, is_flow_node};
use crate::read::xml::{Element, References};

/// A node, a data object, a sequence flow or a message flow in a picture.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spot {
    /// As the file has it.
    pub id: String,
    /// Such as `task “Pay”`.
    pub description: String,
    /// What it is.
    pub kind: SpotKind,
    /// Its outline, or what its line spans.
    pub bounds: Rect,
    /// Where a token stands on it.
    pub seat: Point,
    /// The waypoints of a flow.
    pub line: Vec<Point>,
    /// The id of the data object or store that it refers to.
    pub object: Option<String>,
}

/// What a [`Spot`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum SpotKind {
    /// An activity or a data object.
    Box,
    /// An event or a gateway.
    Round,
    /// A sequence flow.
    Sequence,
    /// A message flow.
    Message,
}

/// Closer than this, in pixels, a point is on a line.
const REACH: f64 = 7.0;

impl Spot {
    /// Whether a point lies in its shape, or on its line.
    pub fn covers(&self, point: Point) -> bool {
        let is_near = |&[from, to]: &[Point; 2]| {
            let [leg, offset] = [to - from, point - from].map(|it| [it.x, it.y].map(f64::from));
            let square = leg[0] * leg[0] + leg[1] * leg[1];
            let share = (offset[0] * leg[0] + offset[1] * leg[1]) / square.max(1.0);
            let share = share.clamp(0.0, 1.0);
            (offset[0] - share * leg[0]).hypot(offset[1] - share * leg[1]) < REACH
        };
        match self.line.is_empty() {
            true => self.bounds.contains(Rect::spanning(point, point)),
            false => self.line.array_windows().any(is_near),
        }
    }
}

pub(super) fn of<'d>(sheet: &Sheet<'d>, references: &References<'d>) -> Vec<Spot> {
    let mut figures: Vec<&Figure> = sheet.figures.iter().collect();
    figures.sort_by_key(|it| (it.element.top().key(), it.bounds.centre().x, it.bounds.y));
    let shapes = figures.into_iter().filter_map(|it| shape(it, references));
    (shapes.chain(sheet.connectors.iter().filter_map(flow))).collect()
}

fn shape<'d>(figure: &Figure<'d>, references: &References<'d>) -> Option<Spot> {
    let (element, bounds) = (figure.element, figure.bounds);
    let kind = match element.tag() {
        tag if tag.ends_with("Event") || tag.ends_with("Gateway") => SpotKind::Round,
        tag if is_flow_node(tag) || tag.starts_with("data") => SpotKind::Box,
        _ => return None,
    };
    let object = ["dataObjectRef", "dataStoreRef"]
        .into_iter()
        .find_map(|it| references.follow(element, it)?.id());
    Some(Spot {
        object: object.map(str::to_owned),
        ..spot(
            element,
            kind,
            bounds,
            Point::new(bounds.x, bounds.centre().y),
        )?
    })
}

fn flow(connector: &Connector<'_>) -> Option<Spot> {
    let kind = match connector.element.tag() {
        "sequenceFlow" => SpotKind::Sequence,
        "messageFlow" => SpotKind::Message,
        _ => return None,
    };
    let points = connector.points.iter().map(|it| Rect::spanning(*it, *it));
    let bounds = points.reduce(Rect::union)?;
    // A token waits in front of the flow's target.
    let seat = match (kind, &connector.points[..]) {
        (SpotKind::Sequence, [.., before, tip]) => Rect::spanning(*before, *tip).centre(),
        _ => connector.middle(),
    };
    Some(Spot {
        line: connector.points.clone(),
        ..spot(connector.element, kind, bounds, seat)?
    })
}

fn spot(element: Element<'_>, kind: SpotKind, bounds: Rect, seat: Point) -> Option<Spot> {
    Some(Spot {
        id: element.id()?.to_owned(),
        description: describe(element),
        kind,
        bounds,
        seat,
        line: Vec::new(),
        object: None,
    })
}
