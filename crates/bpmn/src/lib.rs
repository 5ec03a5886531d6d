//! The border between the model's tree and files: BPMN 2.0 in and out.

mod code;
mod dmn;
pub mod engine;
mod files;
pub mod ns;
mod read;
mod variables;
mod wording;
mod write;

pub use engine::{ExportWarning, export_warnings};
pub use files::{
    Deployment, GENERATED_HEADER_BYTES, GeneratedFile, Models, Target, generated_files,
    is_generated, local_files, local_path, notice, paths, xml_file, zip,
};
pub use read::*;
pub use write::{write_global, write_global_compact};
