//! Reading, through the crate's public interface.

// A mistyped fixture should stop its test at once.
#![allow(clippy::panic, clippy::unwrap_used)]

mod actors;
mod behaviour;
mod data;
mod disguise;
mod fuzzed;
mod graph;
mod kept;
mod limits;
mod processes;
mod properties;
mod refusals;
mod rewrites;
mod saved;
mod support;
