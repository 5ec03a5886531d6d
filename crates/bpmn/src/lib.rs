//! The border between the model's tree and files: BPMN 2.0 in and out.

pub mod ns;
mod read;

pub use read::*;
