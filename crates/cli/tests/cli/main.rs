//! Runs the built command as a user would.

#![allow(clippy::unwrap_used, clippy::panic)]

mod bad_input;
mod check;
mod contract;
mod import;
mod parties;
mod report;
mod support;
mod transform;
mod usage;
mod verify;
mod warnings;
