//! The jobs of one worker.
//!
//! They wait here rather than in the worker's mailbox, so that a stale one can still be withdrawn.

use std::collections::VecDeque;

struct Entry<J> {
    job: J,
    series: Option<u32>,
    is_retry: bool,
}

/// Runs jobs one at a time, in order, and gives each a second try if its worker dies.
pub struct Queue<J> {
    generation: u32,
    running: Option<Entry<J>>,
    waiting: VecDeque<Entry<J>>,
}

/// What to do about a dead worker.
#[derive(Debug, PartialEq, Eq)]
pub enum Recovery {
    /// Start the next job on a new one.
    Restart,
    /// The running job has had its second try: finish it as failed.
    GiveUp,
}

impl<J> Default for Queue<J> {
    fn default() -> Self {
        Self {
            generation: 0,
            running: None,
            waiting: VecDeque::new(),
        }
    }
}

impl<J> Queue<J> {
    /// Adds a job, and withdraws those of the same `series` that are still waiting.
    pub fn push(&mut self, series: Option<u32>, job: J) {
        if series.is_some() {
            self.waiting.retain(|other| other.series != series);
        }
        self.waiting.push_back(Entry {
            job,
            series,
            is_retry: false,
        });
    }

    /// The job to send to the worker now, unless that is busy.
    pub fn start_next(&mut self) -> Option<&J> {
        if self.running.is_some() {
            return None;
        }
        self.running = self.waiting.pop_front();
        self.running.as_ref().map(|entry| &entry.job)
    }

    /// Takes the running job out.
    pub fn finish(&mut self) -> Option<J> {
        self.running.take().map(|entry| entry.job)
    }

    /// Tells the present worker from those that have died.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// Takes note of a worker's death. Returns nothing if that was known.
    pub fn worker_died(&mut self, generation: u32) -> Option<Recovery> {
        if generation != self.generation {
            return None;
        }
        self.generation += 1;
        if let Some(entry) = self.running.take_if(|entry| !entry.is_retry) {
            self.waiting.push_front(Entry {
                is_retry: true,
                ..entry
            });
        }
        Some(match self.running {
            Some(_) => Recovery::GiveUp,
            None => Recovery::Restart,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run_all(queue: &mut Queue<char>) -> String {
        let next = || {
            queue.start_next()?;
            queue.finish()
        };
        std::iter::from_fn(next).collect()
    }

    #[test]
    fn a_job_replaces_the_waiting_one_of_its_series_but_not_the_running_one() {
        let mut queue = Queue::default();
        queue.push(Some(1), 'a');
        assert_eq!(queue.start_next(), Some(&'a'));
        for (series, job) in [(Some(1), 'b'), (None, 'c'), (None, 'd'), (Some(1), 'e')] {
            queue.push(series, job);
        }
        assert_eq!(queue.start_next(), None);
        assert_eq!(queue.finish(), Some('a'));
        assert_eq!(run_all(&mut queue), "cde");
    }

    #[test]
    fn a_job_that_kills_its_worker_is_tried_once_more() {
        let mut queue = Queue::default();
        queue.push(None, 'a');
        queue.push(None, 'b');
        queue.start_next();
        assert_eq!(queue.worker_died(0), Some(Recovery::Restart));
        assert_eq!(queue.start_next(), Some(&'a'));
        assert_eq!(queue.worker_died(0), None, "the same death again");
        assert_eq!(queue.worker_died(1), Some(Recovery::GiveUp));
        assert_eq!(queue.finish(), Some('a'));
        assert_eq!(run_all(&mut queue), "b");
    }
}
