//! Installs what is missing. Every function here returns quickly when nothing is.

mod go;
pub(crate) mod node;
pub(crate) mod rust;
pub(crate) mod system;

use std::sync::OnceLock;

use anyhow::{Result, anyhow};

/// Work that several threads need done. The first to ask does it, and the others wait for it.
pub(crate) struct Once(OnceLock<Result<(), String>>);

impl Once {
    pub(crate) const fn new() -> Self {
        Self(OnceLock::new())
    }

    pub(crate) fn is_done(&self) -> bool {
        self.0.get().is_some()
    }

    pub(crate) fn run(&self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let work = || work().map_err(|error| format!("{error:#}"));
        let result = self.0.get_or_init(work);
        result.clone().map_err(|message| anyhow!(message))
    }
}
