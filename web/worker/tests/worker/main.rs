//! The jobs, run through the same protocol as in the page.

#![allow(clippy::unwrap_used)]

mod backup;
mod examples;
mod keeping;
mod manual;
mod protocol;
mod steps;

use std::sync::Arc;

use unbraid_model::Global;
use unbraid_worker::{
    Listed, Revision, Session, Snapshot, answer, decode_answer, encode_request, unpack_some,
};

/// A worker, and the snapshot that the page has yet to send it.
#[derive(Default)]
struct Worker {
    session: Session,
    snapshot: Option<Snapshot>,
}

impl Worker {
    fn on(model: &Global) -> Self {
        let mut worker = Self::default();
        worker.tell(model, None);
        worker
    }

    fn tell(&mut self, model: &Global, fallback: Option<&Global>) {
        self.snapshot = Some(Snapshot {
            revision: Revision::default(),
            model: Arc::new(model.clone()),
            fallback: fallback.cloned().map(Arc::new),
        });
    }

    fn ask<J: Listed>(&mut self, job: J) -> J::Answer {
        let request = encode_request(&job, self.snapshot.take().as_ref()).unwrap();
        let mut answer = decode_answer::<J>(&answer(&mut self.session, &request)).unwrap();
        while !unpack_some::<J>(&mut answer).unwrap() {}
        answer
    }
}
