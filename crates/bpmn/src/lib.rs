//! The border between the model's tree and files: BPMN 2.0 in and out.

mod archive;
mod files;
pub mod ns;
mod read;
mod write;

pub use archive::zip;
pub use files::{
    GENERATED_FOLDERS, GENERATED_HEADER_BYTES, GeneratedFile, Target, generated_files,
    is_generated, local_path,
};
pub use read::*;
pub use write::{write_global, write_global_compact};
