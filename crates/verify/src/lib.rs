//! Runs the local models and the on-chain model together, watched by the global model.
//!
//! [`verify`] covers every run, [`Play`] steps through one, and [`Report`] says who learns what.
//! Nothing here knows the rules that made the models, so it can find their faults.

mod budget;
mod coverage;
mod explore;
mod machine;
mod models;
pub mod play;
mod proof;
pub mod report;
mod runs;
mod system;
mod verdict;
mod wording;

pub use coverage::{COVERED, Gap, GapKind, gaps};
pub use models::Models;
pub use play::Play;
pub use report::Report;
pub use verdict::{Counterexample, Evidence, Options, Problem, Verdict, verify};
