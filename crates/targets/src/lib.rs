//! The generated models as files for a target: any modeller, Camunda 7 or Camunda 8.

mod dmn;
mod engine;
mod files;

pub use engine::{ExportWarning, FormReadings, Names, TOPICS, topic};
pub use files::{
    Deployment, GENERATED_HEADER_BYTES, GeneratedFile, Locals, Models, Target, chain_file,
    collaboration_file, export_warnings, generated_files, is_generated, local_files, notice, paths,
    pia_file, psa_file, xml_file, zip,
};
