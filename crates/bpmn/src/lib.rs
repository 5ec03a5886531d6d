//! The border between the model's tree and files: BPMN 2.0 in and out.
//!
//! The modules beside [`ns`] are public for `unbraid_targets`, which changes a draft before it is
//! written.

pub mod code;
pub mod file_names;
mod read;
pub mod variables;
pub mod wording;
pub mod write;

pub use read::*;
pub use unbraid_model::ns;
pub use write::{write_global, write_global_compact};
