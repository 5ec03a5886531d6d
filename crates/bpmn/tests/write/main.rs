//! Writing, through the crate's public interface.

mod engines;
mod files;
mod foreign;
mod format_1;
mod generated;
mod originals;
mod own_attributes;
mod round_trip;
mod support;
