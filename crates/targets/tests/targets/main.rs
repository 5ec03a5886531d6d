//! The files for each target, through the crate's public interface.

mod edited;
mod engines;
mod files;
mod originals;
mod own_attributes;
#[path = "../../../bpmn/tests/write/support.rs"]
mod support;
mod timed;
