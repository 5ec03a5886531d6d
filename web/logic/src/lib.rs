//! What the page computes without a DOM or signals, so that it is tested natively.

pub mod anchor;
pub mod arrangement;
pub mod callout;
pub mod camera;
pub mod completion;
pub mod file_names;
pub mod folding;
pub mod histories;
pub mod minimap;
pub mod naming;
pub mod pad;
pub mod paper;
pub mod queue;
pub mod scrollbar;
