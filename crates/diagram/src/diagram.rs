//! A whole diagram, with its flows and data references.

use std::fmt;

use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, DataId, Element, NodeId, Slot};

use crate::{Badge, Label, Lane, Note, Point, Rect, Shape};

/// A process as geometry. Everything lies between (0, 0) and (`width`, `height`), with a margin.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagram {
    /// The right edge.
    pub width: i32,
    /// The bottom edge.
    pub height: i32,
    /// In the order of reading, each frame before its content. Paint them in this order.
    pub shapes: Vec<Shape>,
    /// One for each task and object that it uses, in the order of their tasks.
    pub data: Vec<DataReference>,
    /// The sequence flows.
    pub flows: Vec<Flow>,
    /// The notes that were asked for.
    pub notes: Vec<Note>,
    /// From the top, if lanes were asked for. They lie behind all else.
    pub lanes: Vec<Lane>,
}

impl Diagram {
    /// The one flow for each gap between items that is shown.
    pub fn gaps(&self) -> impl Iterator<Item = &Flow> + Clone {
        (self.flows.iter()).filter(|flow| flow.role == FlowRole::Sequence)
    }
}

/// A data object, drawn next to one task that uses it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataReference {
    /// The task, or the trigger.
    pub task: NodeId,
    /// The object.
    pub object: DataId,
    /// The object of the global model that it is, or is a copy of.
    pub original: DataId,
    /// The sub-process whose frame it is in.
    pub parent: Option<NodeId>,
    /// The sheet of paper.
    pub bounds: Rect,
    /// The object's name, below the sheet.
    pub label: Label,
    /// How far the chain is involved.
    pub badge: Option<Badge>,
    /// The waypoints from the sheet to the task, if the task reads it.
    pub read: Option<Vec<Point>>,
    /// The waypoints from the task to the sheet, if the task writes it.
    pub write: Option<Vec<Point>>,
}

impl DataReference {
    /// Names it from one layout to the next.
    pub fn key(&self) -> Key {
        Key::Data(self.task.clone(), self.object.clone())
    }

    /// The waypoints of its one or two associations.
    pub fn associations(&self) -> impl Iterator<Item = &[Point]> {
        self.read.iter().chain(&self.write).map(Vec::as_slice)
    }

    pub(crate) fn shift(&mut self, offset: Point) {
        self.bounds.shift(offset);
        self.label.bounds.shift(offset);
        for point in self.read.iter_mut().chain(&mut self.write).flatten() {
            *point = *point + offset;
        }
    }

    /// The sheet together with its label and associations.
    pub fn extent(&self) -> Rect {
        around(
            self.bounds.union(self.label.bounds),
            self.associations().flatten(),
        )
    }
}

/// A sequence flow.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// The shape that it leaves.
    pub source: NodeId,
    /// The shape that it points at.
    pub target: NodeId,
    /// The gap that it stands for. Each gap that is shown has exactly one flow in the role
    /// `Sequence`.
    pub slot: Slot,
    /// Whether it stands for its gap, or is one of the extra flows of a loop or of events.
    pub role: FlowRole,
    /// Two or more, from source to target. Each leg is level or upright.
    pub waypoints: Vec<Point>,
    /// The name or outcome of the branch that it opens.
    pub label: Option<Label>,
    /// A point on it with room for a button, where dropping inserts at `slot`.
    pub handle: Point,
    /// If its branch ends the process early, the end event at which it stops short of its target.
    pub end: Option<Rect>,
    /// Its place among the flows out of its source.
    pub(crate) exit: usize,
}

impl Flow {
    /// Names it from one layout to the next.
    pub fn key(&self) -> Key {
        Key::Flow(self.source.clone(), self.exit)
    }

    /// The first waypoint, to which its markup is relative.
    pub fn origin(&self) -> Point {
        self.waypoints.first().copied().unwrap_or(self.handle)
    }

    /// Its line together with its label.
    pub fn extent(&self) -> Rect {
        let handle = Rect::spanning(self.handle, self.handle);
        let label = self.label.as_ref().map_or(handle, |label| label.bounds);
        around(
            self.end.map_or(label, |it| it.union(label)),
            &self.waypoints,
        )
    }
}

/// What a flow is for. Events and loops with [`LoopGateways`](crate::LoopGateways) have extra flows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FlowRole {
    /// A gap in a sequence.
    Sequence,
    /// From the start of the body to the merge.
    LoopEntry,
    /// From the split to the end of the body.
    LoopExit,
    /// From the split back to the merge.
    LoopBack,
    /// From an event-based gateway to one of its events.
    ToEvent,
    /// In a derived model, from a frame or an event to the gateway in which they meet.
    ToMerge,
    /// A message flow between two pools. It stands for no gap.
    Message,
}

/// Names a part of a diagram, and survives edits elsewhere. Its text form is unique too.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Key {
    /// A shape.
    Shape(NodeId),
    /// A data reference, by task and object.
    Data(NodeId, DataId),
    /// A flow, by its source and its place among the flows out of that.
    Flow(NodeId, usize),
    /// A note, by its subject and its place among the notes of that.
    Note(Element, usize),
    /// A lane.
    Lane(ActorId),
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shape(id) => write!(f, "{id}"),
            Self::Data(task, object) => write!(f, "{task}@{object}"),
            Self::Flow(source, exit) => write!(f, "{source}/{exit}"),
            Self::Note(subject, index) => write!(f, "{}#{index}", subject.id()),
            Self::Lane(actor) => write!(f, "[{actor}]"),
        }
    }
}

fn around<'a>(bounds: Rect, points: impl IntoIterator<Item = &'a Point>) -> Rect {
    points.into_iter().fold(bounds, |bounds, &point| {
        bounds.union(Rect::spanning(point, point))
    })
}
