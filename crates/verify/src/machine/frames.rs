//! The runs of frames: which one each model is in, and which are void.

use super::state::Entry;
use crate::system::{FrameIx, NodeIx, System};

/// Each frame around a node, the outermost first, with how often it has been entered within the run
/// around it.
pub(crate) type Run = Vec<(FrameIx, usize)>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Runs {
    /// Sorted, and without the shares that have not been entered.
    counts: Vec<Count>,
    /// Those that have been interrupted, sorted.
    void: Vec<Run>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Count {
    share: NodeIx,
    entered: usize,
    is_open: bool,
}

impl Runs {
    fn position(&self, share: NodeIx) -> Result<usize, usize> {
        self.counts.binary_search_by_key(&share, |it| it.share)
    }

    fn count(&self, share: NodeIx) -> Count {
        let none = Count {
            share,
            entered: 0,
            is_open: false,
        };
        self.position(share).map_or(none, |at| self.counts[at])
    }

    /// The run that a node is in, as its own model counts.
    pub(crate) fn around(&self, system: &System<'_>, node: NodeIx) -> Run {
        let numbered =
            |share: NodeIx| Some((system.nodes[share].frame?, self.count(share).entered));
        let mut run: Run = system.shares_around(node).filter_map(numbered).collect();
        run.reverse();
        run
    }

    pub(crate) fn is_void(&self, run: &Run) -> bool {
        self.void.iter().any(|void| run.starts_with(void))
    }

    /// Whether a node's run has been interrupted, and its model has yet to hear of that.
    pub(crate) fn is_late(&self, system: &System<'_>, node: NodeIx) -> bool {
        !self.void.is_empty() && self.is_void(&self.around(system, node))
    }

    pub(super) fn enter(&mut self, share: NodeIx) {
        let count = Count {
            share,
            entered: self.count(share).entered + 1,
            is_open: true,
        };
        match self.position(share) {
            Ok(at) => self.counts[at] = count,
            Err(at) => self.counts.insert(at, count),
        }
    }

    /// Makes the present run of a share void.
    pub(super) fn interrupt(&mut self, system: &System<'_>, share: NodeIx) {
        let mut run = self.around(system, share);
        let entered = self.count(share).entered;
        run.extend(system.nodes[share].frame.map(|frame| (frame, entered)));
        let at = self.void.partition_point(|it| *it < run);
        self.void.insert(at, run);
    }

    /// The frames inside count from nothing in its next run.
    pub(super) fn leave(&mut self, system: &System<'_>, share: NodeIx) {
        self.counts.retain_mut(|count| {
            count.is_open &= count.share != share;
            !system.shares_around(count.share).any(|it| it == share)
        });
    }

    /// Drops the runs that every model has left, with what waits in the void ones, and counts
    /// from there. So a loop around a frame comes back to a state already seen.
    pub(super) fn forget(&mut self, system: &System<'_>, queued: &mut Vec<Entry>) {
        let frames = self.counts.iter();
        let frames = frames.filter_map(|it| system.nodes[it.share].frame);
        let mut frames: Vec<FrameIx> = frames.collect();
        frames.sort_unstable();
        frames.dedup();
        for frame in frames {
            let shares = &system.frames[frame].shares;
            let left = shares.iter().map(|it| self.count(*it));
            let left = left.map(|it| it.entered - usize::from(it.is_open)).min();
            let Some(left @ 1..) = left else { continue };
            let outer = self.around(system, shares[0]);
            if shares.iter().any(|it| self.around(system, *it) != outer) {
                continue;
            }
            let depth = outer.len();
            let number = |run: &Run| match run.get(depth) {
                Some(&(it, number)) if it == frame && run.starts_with(&outer) => Some(number),
                _ => None,
            };
            let is_past = |run: &Run| number(run).is_some_and(|it| it <= left);
            queued.retain(|entry| {
                let is_owed = system.queues[entry.queue].is_message && !self.is_void(&entry.run);
                is_owed || !is_past(&entry.run)
            });
            self.void.retain(|run| !is_past(run));
            // A message that was never read gets the number 0, which no run has.
            let kept = queued.iter_mut().map(|entry| &mut entry.run);
            for run in kept.chain(&mut self.void) {
                if let Some(number) = number(run) {
                    run[depth].1 = number.saturating_sub(left);
                }
            }
            self.counts.retain_mut(|count| {
                if shares.contains(&count.share) {
                    count.entered -= left;
                }
                count.entered > 0
            });
        }
    }

    /// The highest number that a run has.
    pub(super) fn highest(&self) -> usize {
        self.counts.iter().map(|it| it.entered).max().unwrap_or(0)
    }

    pub(super) fn size(&self) -> usize {
        2 * self.counts.len() + 4 * self.void.len()
    }
}
