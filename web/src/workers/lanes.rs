//! Feeds each worker one job at a time, and replaces a worker that dies.

use leptos::prelude::*;
use unbraid_page_logic::queue::{Queue, Recovery};
use unbraid_worker::{Failure, Lane, Revision, Snapshot};

use super::thread::Thread;
use crate::browser;

type Encode = dyn Fn(Option<&Snapshot>) -> Result<Vec<u8>, Failure>;
type Finish = dyn FnOnce(Result<&[u8], Failure>);

/// A job with its types erased.
pub(super) struct QueuedJob {
    pub(super) encode: Box<Encode>,
    pub(super) finish: Box<Finish>,
}

#[derive(Default)]
struct LaneState {
    queue: Queue<QueuedJob>,
    thread: Option<Thread>,
    /// The model that the worker has.
    sent: Option<Revision>,
}

/// A worker for each [`Lane`], started with its first job.
#[derive(Clone, Copy)]
pub(crate) struct Workers {
    lanes: [StoredValue<LaneState, LocalStorage>; 2],
    snapshot: fn() -> Snapshot,
    on_restart: fn(),
}

impl Workers {
    /// `snapshot` gives the model that jobs run on.
    pub(crate) fn new(snapshot: fn() -> Snapshot, on_restart: fn()) -> Self {
        Self {
            lanes: [(); 2].map(|()| StoredValue::new_local(LaneState::default())),
            snapshot,
            on_restart,
        }
    }

    fn state(self, lane: Lane) -> StoredValue<LaneState, LocalStorage> {
        self.lanes[lane as usize]
    }

    pub(super) fn push(self, lane: Lane, series: Option<u32>, job: QueuedJob) {
        self.state(lane).write_value().queue.push(series, job);
        if self.state(lane).read_value().thread.is_some() {
            self.advance(lane);
        } else {
            // The first diagram is not to wait for the worker's download.
            browser::after_paint(move || self.advance(lane));
        }
    }

    fn advance(self, lane: Lane) {
        if let Err(failure) = self.start_next(lane) {
            self.finish(lane, Err(failure));
        }
    }

    fn start_next(self, lane: Lane) -> Result<(), Failure> {
        let state = &mut *self.state(lane).write_value();
        let generation = state.queue.generation();
        let Some(job) = state.queue.start_next() else {
            return Ok(());
        };
        let thread = match &mut state.thread {
            Some(thread) => thread,
            none => {
                let on_reply = move |reply: &[u8]| self.finish(lane, Ok(reply));
                let started = Thread::start(on_reply, move || self.recover(lane, generation));
                none.insert(started.map_err(|_| Failure::Died)?)
            }
        };
        let snapshot = (self.snapshot)();
        let is_new = state.sent != Some(snapshot.revision);
        let request = (job.encode)(is_new.then_some(&snapshot))?;
        thread.send(&request).map_err(|_| Failure::Died)?;
        state.sent = Some(snapshot.revision);
        Ok(())
    }

    fn finish(self, lane: Lane, reply: Result<&[u8], Failure>) {
        let job = self.state(lane).write_value().queue.finish();
        // The worker gets on with the next job while the page decodes this answer.
        self.advance(lane);
        if let Some(job) = job {
            (job.finish)(reply);
        }
    }

    fn recover(self, lane: Lane, generation: u32) {
        let recovery = self.state(lane).write_value().queue.worker_died(generation);
        let Some(recovery) = recovery else { return };
        self.state(lane)
            .update_value(|state| (state.thread, state.sent) = (None, None));
        match recovery {
            Recovery::GiveUp => self.finish(lane, Err(Failure::Died)),
            Recovery::Restart => {
                (self.on_restart)();
                self.advance(lane);
            }
        }
    }
}
