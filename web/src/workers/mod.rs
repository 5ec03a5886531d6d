//! The page's side of the workers. The jobs themselves are in `web/worker/src/jobs`.

mod query;
mod queue;
mod thread;

use std::time::Duration;

use js_sys::Date;
use leptos::prelude::set_timeout;
use unbraid_worker::{Failure, Job, Listed, decode_answer, encode_request, unpack_some};

pub(crate) use query::query;
pub(crate) use thread::worker_files;

use crate::state::use_app;

/// How long the page unpacks an answer before it sees to input and painting, in milliseconds.
const STRETCH_MS: f64 = 12.0;

/// Runs a job on the open model, and calls `then` with its answer. The user is told of a failure.
pub(crate) fn ask<J: Listed>(job: J, then: impl FnOnce(J::Answer) + 'static) {
    submit(
        job,
        None,
        || true,
        move |answer| match answer {
            Ok(answer) => then(answer),
            Err(failure) => use_app().toasts.error(failure.to_string()),
        },
    );
}

/// Queues a job. It takes the place of a job of the same `series` that is still waiting. Once its
/// answer is no longer wanted, the page spends no more time on it, and `then` is not called.
fn submit<J: Listed>(
    job: J,
    series: Option<u32>,
    is_wanted: impl Fn() -> bool + 'static,
    then: impl FnOnce(Outcome<J>) + 'static,
) {
    let errand = queue::Errand {
        series,
        retried: false,
        encode: Box::new(move |snapshot| encode_request(&job, snapshot)),
        finish: Box::new(move |reply| {
            unpack::<J>(
                reply.and_then(decode_answer::<J>),
                Box::new(is_wanted),
                Box::new(then),
            );
        }),
    };
    queue::push(J::LANE, errand);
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
