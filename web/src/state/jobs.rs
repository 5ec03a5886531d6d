//! Jobs on the open model: run once, or again after each edit.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use leptos::prelude::*;
use unbraid_worker::{Failure, Listed, Snapshot};

use super::use_app;
use crate::workers::Workers;

/// The workers, tied to the open model.
pub(super) fn workers() -> Workers {
    let snapshot = || {
        let document = use_app().document;
        Snapshot {
            revision: document.revision.get_untracked(),
            model: document.model.get_untracked(),
            fallback: document.fallback(),
        }
    };
    Workers::new(snapshot, || {
        let message = "The background worker stopped and was restarted. Your model is unchanged.";
        use_app().toasts.info(message);
    })
}

/// Runs a job on the open model, and calls `then` with its answer. The user is told of a failure.
pub(crate) fn ask<J: Listed>(job: J, then: impl FnOnce(J::Answer) + 'static) {
    use_app().workers.submit(
        job,
        None,
        || true,
        move |answer| match answer {
            Ok(answer) => then(answer),
            Err(failure) => use_app().toasts.error(failure.to_string()),
        },
    );
}

/// The latest answer to a job that is run again whenever the model or the job changes.
pub(crate) struct Query<A: Send + Sync + 'static> {
    /// Stays in place until the next one arrives, unless another model is opened.
    pub(crate) answer: RwSignal<Option<Arc<A>>>,
    /// Whether a newer answer is on its way.
    pub(crate) pending: RwSignal<bool>,
    /// Why the latest run gave no answer.
    pub(crate) failure: RwSignal<Option<Failure>>,
}

impl<A: Send + Sync> Clone for Query<A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Send + Sync> Copy for Query<A> {}

/// Runs `job` now, after each edit, and when a signal that it reads changes, for as long as the
/// calling component is mounted. While `job` gives nothing there is no answer. Stale answers are
/// dropped.
pub(crate) fn query<J>(job: impl Fn() -> Option<J> + 'static) -> Query<J::Answer>
where
    J: Listed<Answer: Send + Sync>,
{
    static SERIES: AtomicU32 = AtomicU32::new(0);
    let series = SERIES.fetch_add(1, Ordering::Relaxed);
    let revision = use_app().document.revision;
    let latest = StoredValue::new(0_u32);
    let query = Query {
        answer: RwSignal::new(None),
        pending: RwSignal::new(true),
        failure: RwSignal::new(None),
    };
    Effect::new(move |document_before: Option<u32>| {
        let (asked_of, job) = (revision.get(), job());
        latest.update_value(|run| *run += 1);
        let run = latest.get_value();
        if job.is_none() || document_before != Some(asked_of.document) {
            query.answer.set(None);
        }
        query.pending.set(job.is_some());
        if let Some(job) = job {
            let is_wanted =
                move || latest.try_get_value() == Some(run) && revision.get_untracked() == asked_of;
            use_app()
                .workers
                .submit(job, Some(series), is_wanted, move |answer| {
                    query.failure.set(answer.as_ref().err().copied());
                    query.answer.set(answer.ok().map(Arc::new));
                    query.pending.set(false);
                });
        }
        asked_of.document
    });
    query
}
