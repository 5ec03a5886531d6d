//! Writing, through the crate's public interface.

mod events;
mod foreign;
mod format_1;
mod generated;
mod lanes;
mod notes;
mod round_trip;
mod support;
