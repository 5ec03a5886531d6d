//! Models for tests and benchmarks: a short notation, a seeded generator, and the sample files.

// A mistyped fixture should stop its test at once.
#![allow(clippy::panic)]

mod chain_fix;
mod generate;
mod parse;
mod print;
mod tables;

use std::path::{Path, PathBuf};

pub use generate::{Profile, generate, sized, sized_with_frames};
pub use parse::parse;
pub use print::{print, print_parts};
pub use tables::{TableTrial, table_trial};

/// The small models in `tests/cases`, one for each amendment and kind of block.
pub fn cases() -> Vec<PathBuf> {
    models_in("tests/cases")
}

/// The small models in `tests/cases/timed`, with waits, first events, frames and reminders.
pub fn timed_cases() -> Vec<PathBuf> {
    models_in("tests/cases/timed")
}

/// The worked examples.
pub fn examples() -> Vec<PathBuf> {
    models_in("examples")
}

fn models_in(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(folder);
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut models: Vec<PathBuf> = entries
        .map(|entry| entry.path())
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "bpmn")
        })
        .collect();
    assert!(!models.is_empty(), "no models in {}", folder.display());
    models.sort();
    models
}
