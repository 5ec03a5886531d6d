//! Reading, through the crate's public interface.

// A mistyped fixture should stop its test at once.
#![allow(clippy::panic, clippy::unwrap_used)]

mod actors;
mod behaviour;
mod choreographies;
mod conditions;
mod crossing;
mod crossing_events;
mod data;
mod disguise;
mod dropped;
mod events;
mod fuzzed;
mod global_tasks;
mod graph;
mod kept;
mod limits;
mod naming;
mod overlaps;
mod pools;
mod private;
mod processes;
mod properties;
mod refusals;
mod rewrites;
mod saved;
mod support;
mod variables;
mod waits;
