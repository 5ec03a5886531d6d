//! The page's side of the workers. The jobs themselves are in `web/worker/src/jobs`.

mod lanes;
mod thread;

use std::time::Duration;

use js_sys::Date;
use leptos::prelude::set_timeout;
use unbraid_worker::{Failure, Job, Listed, decode_answer, encode_request, unpack_some};

pub(crate) use lanes::Workers;
pub(crate) use thread::worker_files;

use lanes::QueuedJob;

/// How long the page unpacks an answer before it sees to input and painting, in milliseconds.
const STRETCH_MS: f64 = 12.0;

impl Workers {
    /// Queues a job. It takes the place of a job of the same `series` that is still waiting. Once its
    /// answer is no longer wanted, the page spends no more time on it, and `then` is not called.
    pub(crate) fn submit<J: Listed>(
        self,
        job: J,
        series: Option<u32>,
        is_wanted: impl Fn() -> bool + 'static,
        then: impl FnOnce(Outcome<J>) + 'static,
    ) {
        let queued = QueuedJob {
            encode: Box::new(move |snapshot| encode_request(&job, snapshot)),
            finish: Box::new(move |reply| {
                unpack::<J>(
                    reply.and_then(decode_answer::<J>),
                    Box::new(is_wanted),
                    Box::new(then),
                );
            }),
        };
        self.push(J::LANE, series, queued);
    }
}

type Outcome<J> = Result<<J as Job>::Answer, Failure>;

/// Completes an answer in as many short tasks as it takes, and hands it over.
fn unpack<J: Job>(
    outcome: Outcome<J>,
    is_wanted: Box<dyn Fn() -> bool>,
    then: Box<dyn FnOnce(Outcome<J>)>,
) {
    if !is_wanted() {
        return;
    }
    let Ok(mut answer) = outcome else {
        return then(outcome);
    };
    let deadline = Date::now() + STRETCH_MS;
    while Date::now() < deadline {
        match unpack_some::<J>(&mut answer) {
            Ok(false) => {}
            done => return then(done.map(|_| answer)),
        }
    }
    let resume: Box<dyn FnOnce()> = Box::new(move || unpack::<J>(Ok(answer), is_wanted, then));
    set_timeout(resume, Duration::ZERO);
}
