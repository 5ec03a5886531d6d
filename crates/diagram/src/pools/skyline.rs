//! How far to the right the picture is taken, at each height.

use std::collections::BTreeMap;
use std::ops::Range;

/// A height: the position of a pool, and `y` in that pool's own layout.
pub(super) type Level = (usize, i32);

/// Each entry holds from its level down to the next entry's. Taking a range replaces the entries in
/// it by one, so that all calls together take about linear time.
#[derive(Default)]
pub(super) struct Skyline(BTreeMap<Level, i32>);

impl Skyline {
    fn at(&self, level: Level) -> i32 {
        self.0.range(..=level).next_back().map_or(0, |(_, &x)| x)
    }

    /// The right edge of all that lies at these levels.
    pub(super) fn reach(&self, levels: Range<Level>) -> i32 {
        let first = self.at(levels.start);
        self.0
            .range(levels)
            .fold(first, |most, (_, &x)| most.max(x))
    }

    /// Takes these levels up to `x`, which is no less than their [`reach`](Self::reach).
    pub(super) fn take(&mut self, levels: Range<Level>, x: i32) {
        let below = self.at(levels.end);
        while let Some((&level, _)) = self.0.range(levels.clone()).next() {
            self.0.remove(&level);
        }
        self.0.insert(levels.start, x);
        self.0.insert(levels.end, below);
    }
}
