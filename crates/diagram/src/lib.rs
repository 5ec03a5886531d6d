//! Turns a process into geometry, once, for the canvas, SVG export and BPMN coordinates.

mod description;
mod diagram;
mod figure;
mod geometry;
mod label;
mod lane;
mod layout;
mod notation;
mod note;
mod options;
mod pools;
mod rows;
mod shape;
pub mod svg;
mod text;

pub use diagram::{DataReference, Diagram, Flow, FlowRole, Key};
pub use figure::{Figure, figures};
pub use geometry::{Point, Rect};
pub use label::Label;
pub use lane::Lane;
pub use layout::layout;
pub use notation::CANCEL_NAME;
pub use note::Note;
pub use options::{LoopGateways, Options};
pub use pools::{
    Collaboration, MessageEnd, MessageFlow, Pool, PoolOptions, collaboration, id_in_pool,
};
pub use rows::Rows;
pub use shape::{Badge, Icon, Party, Shape, ShapeKind};
