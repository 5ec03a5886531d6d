//! What the page computes without a DOM or signals, so that it is tested natively.

pub mod file_names;
pub mod queue;
