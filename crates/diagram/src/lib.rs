//! Turns a process into geometry, once, for the canvas, SVG export and BPMN coordinates.

mod description;
mod diagram;
mod geometry;
mod label;
mod layout;
mod notation;
mod options;
mod shape;
pub mod svg;
mod text;

pub use diagram::{DataReference, Diagram, Flow, FlowRole, Key};
pub use geometry::{Point, Rect};
pub use label::Label;
pub use layout::layout;
pub use options::{LoopGateways, Options};
pub use shape::{Badge, Icon, Party, Shape, ShapeKind};
