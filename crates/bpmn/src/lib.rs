//! The border between the model's tree and files: BPMN 2.0 in and out.

mod dmn;
pub mod engine;
mod files;
pub mod ns;
mod read;
mod write;

pub use files::{
    GENERATED_FOLDERS, GENERATED_HEADER_BYTES, GeneratedFile, Target, generated_files,
    is_generated, local_files, local_path, zip,
};
pub use read::*;
pub use write::{write_global, write_global_compact};
