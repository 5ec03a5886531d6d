//! The jobs that the page hands to its workers.
//!
//! The page links this crate for its types alone; only the worker reaches [`answer`], and with it
//! reading, the rules, verification and code generation. Nothing here touches the browser, so jobs
//! are tested natively.

pub mod examples;
pub mod identity;
pub mod jobs;
mod parcel;
mod protocol;
mod session;
pub mod stored;
pub mod stored_original;

pub use parcel::Parcel;
pub use protocol::{
    Failure, Job, Lane, Listed, Revision, Snapshot, answer, decode_answer, encode_request,
    unpack_some,
};
pub use session::{Session, Transformed};

/// Tells this release's worker from every other's.
pub const RELEASE: &str = env!("UNBRAID_RELEASE");
