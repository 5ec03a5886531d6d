//! What crosses the border between the page and a worker.
//!
//! A request is a header, the model if the worker does not have it yet, and the job, each in
//! postcard's encoding. A worker answers requests one by one, in order.

use std::fmt;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use unbraid_model::Global;

use crate::{Parcel, RELEASE, Session, jobs};

/// A piece of work for a worker. Postcard cannot encode `flatten`, `tag` or `skip_serializing_if`.
pub trait Job: Serialize + DeserializeOwned + 'static {
    /// What the page gets back.
    type Answer: Serialize + DeserializeOwned + 'static;

    /// The worker that runs it.
    const LANE: Lane = Lane::Quick;

    /// Does the work.
    fn run(self, session: &mut Session) -> Self::Answer;

    /// The diagram in an answer, if it has one.
    fn parcel(_: &mut Self::Answer) -> Option<&mut Parcel> {
        None
    }
}

/// A job that the list in [`jobs`] names, so that the worker can find it.
pub trait Listed: Job {
    /// Its name in requests.
    const NAME: &'static str;
}

/// Each lane has a worker of its own, so that a long search never holds up a diagram.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    /// What the user is waiting to see.
    Quick,
    /// What may take seconds.
    Slow,
}

/// Names one state of one open model.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Revision {
    /// Counts the models opened.
    pub document: u32,
    /// Counts the changes.
    pub change: u32,
}

/// Why a job has no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Failure {
    /// The page and the worker are of different releases.
    OtherRelease,
    /// A message could not be encoded or decoded.
    Garbled,
    /// The worker stopped, and again when given the same job.
    Died,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OtherRelease => "Unbraid has been updated. Reload the page to carry on.",
            Self::Garbled => "The background worker could not read its request.",
            Self::Died => "The background worker stopped before it had finished.",
        })
    }
}

impl From<postcard::Error> for Failure {
    fn from(_: postcard::Error) -> Self {
        Self::Garbled
    }
}

/// A state of the open model, as the page tells it to a worker.
#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    /// Which state it is.
    pub revision: Revision,
    /// The model, which may have errors.
    pub model: Arc<Global>,
    /// If it has, its latest state without any.
    pub fallback: Option<Arc<Global>>,
}

type Encoded = Result<Vec<u8>, Failure>;

/// A request for `job`, which first gives the worker the `snapshot` if there is any.
pub fn encode_request<J: Listed>(job: &J, snapshot: Option<&Snapshot>) -> Encoded {
    let mut request = encode_header(J::NAME, snapshot)?;
    request.extend(postcard::to_allocvec(job)?);
    Ok(request)
}

fn encode_header(name: &str, snapshot: Option<&Snapshot>) -> Encoded {
    Ok(postcard::to_allocvec(&(RELEASE, name, snapshot))?)
}

/// The answer in a worker's reply. It is complete once [`unpack_some`] says so.
pub fn decode_answer<J: Job>(reply: &[u8]) -> Result<J::Answer, Failure> {
    let (status, answer) = postcard::take_from_bytes::<Result<(), Failure>>(reply)?;
    status?;
    Ok(postcard::from_bytes(answer)?)
}

/// Does a short stretch of the work that [`decode_answer`] has left. Returns whether all is done.
pub fn unpack_some<J: Job>(answer: &mut J::Answer) -> Result<bool, Failure> {
    J::parcel(answer).map_or(Ok(true), Parcel::unpack_some)
}

/// The worker's reply to a request.
pub fn answer(session: &mut Session, request: &[u8]) -> Vec<u8> {
    try_answer(session, request)
        .unwrap_or_else(|failure| postcard::to_allocvec(&Err::<(), _>(failure)).unwrap_or_default())
}

fn try_answer(session: &mut Session, request: &[u8]) -> Encoded {
    let (release, rest) = postcard::take_from_bytes::<&str>(request)?;
    if release != RELEASE {
        return Err(Failure::OtherRelease);
    }
    let ((name, snapshot), job) = postcard::take_from_bytes::<(&str, Option<_>)>(rest)?;
    if let Some(snapshot) = snapshot {
        session.update(snapshot);
    }
    jobs::run_named(name, session, job)
}

pub(crate) fn run<J: Job>(session: &mut Session, job: &[u8]) -> Encoded {
    let answer = postcard::from_bytes::<J>(job)?.run(session);
    Ok(postcard::to_allocvec(&Ok::<_, Failure>(answer))?)
}
