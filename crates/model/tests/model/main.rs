//! The checks, their fixes and the edits, on the smallest models that show each point.

// The helpers of a test may stop it, as the test itself may.
#![allow(clippy::unwrap_used, clippy::panic)]

mod checks;
mod clipboard;
mod early_ends;
mod edits;
mod following;
mod frames;
mod ids;
mod notes;
mod payments;
mod random_edits;
mod settings;
mod structure;
mod support;
mod tables;
mod time;
