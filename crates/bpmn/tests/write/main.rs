//! Writing, through the crate's public interface.

mod engines;
mod files;
mod format_1;
mod generated;
mod round_trip;
mod support;
