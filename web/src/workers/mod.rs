//! The page's side of the workers. The jobs themselves are in `web/worker/src/jobs`.

mod query;
mod queue;
mod thread;

use unbraid_worker::{Failure, Listed, decode_answer, encode_request};

pub(crate) use query::query;
pub(crate) use thread::worker_files;

use crate::state::use_app;

/// Runs a job on the open model, and calls `then` with its answer. The user is told of a failure.
pub(crate) fn ask<J: Listed>(job: J, then: impl FnOnce(J::Answer) + 'static) {
    submit(job, None, move |answer| match answer {
        Ok(answer) => then(answer),
        Err(failure) => use_app().toasts.error(failure.to_string()),
    });
}

/// Queues a job. It takes the place of a job of the same `series` that is still waiting.
fn submit<J: Listed>(
    job: J,
    series: Option<u32>,
    then: impl FnOnce(Result<J::Answer, Failure>) + 'static,
) {
    let errand = queue::Errand {
        series,
        retried: false,
        encode: Box::new(move |news| encode_request(&job, news)),
        finish: Box::new(move |reply| then(reply.and_then(decode_answer::<J>))),
    };
    queue::push(J::LANE, errand);
}
