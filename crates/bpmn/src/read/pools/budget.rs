//! Pools can combine into more states than any machine holds, so playing them has limits.

use std::cell::Cell;

/// The states of one play.
pub(super) const MOST_STATES: usize = 20_000;
/// The nodes and tokens looked at, in all plays of one file together.
const MOST_EFFORT: usize = 60_000_000;

/// The budget has run out.
pub(super) struct Spent;

#[derive(Default)]
pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub(super) fn spend(&self, effort: usize) -> Result<(), Spent> {
        self.0.set(self.0.get().saturating_add(effort));
        match self.0.get() <= MOST_EFFORT {
            true => Ok(()),
            false => Err(Spent),
        }
    }

    /// Whether there is room to try for a better result than one that is already found.
    pub(super) fn is_ample(&self) -> bool {
        self.0.get() < MOST_EFFORT / 8
    }
}
