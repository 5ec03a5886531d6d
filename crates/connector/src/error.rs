//! Why a command fails, and why one attempt at a step does.

use std::fmt::Display;

/// The most characters of another program's words that are passed on.
const LONGEST_QUOTE: usize = 500;

/// Why a command failed, in a sentence for its user.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }
}

/// Why an attempt failed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    /// It may pass by itself, so the attempt is repeated.
    #[error("{0}")]
    Transient(String),
    /// It takes a person, so it becomes an incident.
    #[error("{0}")]
    Permanent(String),
}

/// The result of something that is safe to repeat.
pub(crate) type Attempt<T = ()> = Result<T, Fault>;

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::new(fault)
    }
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        Self::Transient(format!("the connector's database failed: {error}"))
    }
}

/// Text from elsewhere as one short line that cannot forge a log entry.
pub(crate) fn quote(text: &str) -> String {
    let characters = text.trim().chars().take(LONGEST_QUOTE);
    characters
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect()
}
