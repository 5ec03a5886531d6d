//! Feeds each worker one job at a time, and replaces a worker that dies.
//!
//! Jobs wait here rather than in the worker's mailbox, so that a stale one can still be withdrawn.

use std::cell::RefCell;
use std::collections::VecDeque;

use leptos::prelude::*;
use unbraid_worker::{Failure, Lane, Revision, Snapshot};

use super::thread::Thread;
use crate::state::use_app;

type Encode = dyn Fn(Option<&Snapshot>) -> Result<Vec<u8>, Failure>;
type Finish = dyn FnOnce(Result<&[u8], Failure>);

/// A job with its types erased.
pub(super) struct Errand {
    pub(super) series: Option<u32>,
    pub(super) retried: bool,
    pub(super) encode: Box<Encode>,
    pub(super) finish: Box<Finish>,
}

#[derive(Default)]
struct Queue {
    thread: Option<Thread>,
    /// Counts the deaths, to tell the news of one from late news of the one before.
    generation: u32,
    /// The model that the worker has.
    sent: Option<Revision>,
    running: Option<Errand>,
    waiting: VecDeque<Errand>,
}

thread_local! {
    static QUEUES: RefCell<[Queue; 2]> = RefCell::default();
}

fn with_queue<T>(lane: Lane, change: impl FnOnce(&mut Queue) -> T) -> T {
    QUEUES.with_borrow_mut(|queues| change(&mut queues[lane as usize]))
}

pub(super) fn push(lane: Lane, errand: Errand) {
    with_queue(lane, |queue| {
        if errand.series.is_some() {
            queue.waiting.retain(|other| other.series != errand.series);
        }
        queue.waiting.push_back(errand);
    });
    if with_queue(lane, |queue| queue.thread.is_some()) {
        advance(lane);
    } else {
        // The first diagram is not to wait for the worker's download.
        crate::browser::after_paint(move || advance(lane));
    }
}

fn advance(lane: Lane) {
    if let Err(failure) = with_queue(lane, |queue| queue.start_next(lane)) {
        finish(lane, Err(failure));
    }
}

fn finish(lane: Lane, reply: Result<&[u8], Failure>) {
    let errand = with_queue(lane, |queue| queue.running.take());
    // The worker gets on with the next job while the page decodes this answer.
    advance(lane);
    if let Some(errand) = errand {
        (errand.finish)(reply);
    }
}

fn recover(lane: Lane, generation: u32) {
    let Some(gives_up) = with_queue(lane, |queue| queue.bury(generation)) else {
        return;
    };
    if gives_up {
        finish(lane, Err(Failure::Died));
    } else {
        let message = "The background worker stopped and was restarted. Your model is unchanged.";
        use_app().toasts.info(message);
        advance(lane);
    }
}

impl Queue {
    fn start_next(&mut self, lane: Lane) -> Result<(), Failure> {
        if self.running.is_some() {
            return Ok(());
        }
        self.running = self.waiting.pop_front();
        let Some(errand) = &self.running else {
            return Ok(());
        };
        let generation = self.generation;
        let thread = match &mut self.thread {
            Some(thread) => thread,
            none => {
                let on_reply = move |reply: &[u8]| finish(lane, Ok(reply));
                let started = Thread::start(on_reply, move || recover(lane, generation));
                none.insert(started.map_err(|_| Failure::Died)?)
            }
        };
        let document = use_app().document;
        let revision = document.revision.get_untracked();
        let snapshot = (self.sent != Some(revision)).then(|| Snapshot {
            revision,
            model: document.model.get_untracked(),
            fallback: document.fallback(),
        });
        thread
            .send(&(errand.encode)(snapshot.as_ref())?)
            .map_err(|_| Failure::Died)?;
        self.sent = Some(revision);
        Ok(())
    }

    /// Drops a dead worker, and queues its job once more. Returns whether that job has had its
    /// second try, or nothing if this death was known.
    fn bury(&mut self, generation: u32) -> Option<bool> {
        if generation != self.generation {
            return None;
        }
        self.generation += 1;
        self.thread = None;
        self.sent = None;
        if let Some(errand) = self.running.take_if(|errand| !errand.retried) {
            self.waiting.push_front(Errand {
                retried: true,
                ..errand
            });
        }
        Some(self.running.is_some())
    }
}
