//! Verification, Play and the report, on models that the rules make and on damaged copies of them.

#![allow(clippy::unwrap_used, clippy::panic)]

mod early_ends;
mod edited;
mod generated;
mod mutants;
mod mutation;
mod play;
mod report;
mod silencing;
mod stall;
mod support;
mod timed;
mod timed_play;
