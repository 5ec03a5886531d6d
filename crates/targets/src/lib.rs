//! The generated models as files for a target: any modeller, Camunda 7 or Camunda 8.

mod dmn;
mod engine;
mod files;

pub use engine::{ExportWarning, FormReadings, Names, TOPICS, topic};
pub use files::{
    Deployment, GENERATED_HEADER_BYTES, GeneratedFile, Locals, Models, Target, collaboration_file,
    export_warnings, generated_files, is_generated, local_files, local_path, notice, paths,
    xml_file, zip,
};
