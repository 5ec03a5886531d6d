//! What the engine's refusals mean.

use reqwest::StatusCode;
use serde::Deserialize;

use crate::error::{Fault, quote};
use crate::http::NoAnswer;

// From the engine's `BuiltinExceptionCode`.
const OPTIMISTIC_LOCKING: i64 = 1;
const DEADLOCK: i64 = 10_000;
const FOREIGN_KEY_CONSTRAINT_VIOLATION: i64 = 10_001;
const COLUMN_SIZE_TOO_SMALL: i64 = 10_002;

pub(super) type Reply<T = ()> = Result<T, EngineError>;

/// Why the engine did not do what it was asked.
pub(crate) enum EngineError {
    Silent(NoAnswer),
    /// We have no credentials, or it does not accept them.
    Unauthenticated(String),
    /// It will not store these values, however often it is asked.
    Unstorable(String),
    Refused(Refusal),
}

/// An answer other than success.
pub(crate) struct Refusal {
    status: StatusCode,
    /// Empty if a proxy has answered.
    exception: String,
    message: String,
    code: Option<i64>,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, body: &[u8]) -> Self {
        #[derive(Default, Deserialize)]
        struct Exception {
            #[serde(rename = "type")]
            name: String,
            message: Option<String>,
            code: Option<i64>,
        }
        let exception: Exception = serde_json::from_slice(body).unwrap_or_default();
        let message = exception.message.as_deref();
        Self {
            status,
            exception: exception.name,
            message: quote(message.unwrap_or("check the settings under [engine]")),
            code: exception.code,
        }
    }

    /// The engine's `queryMaxResultsLimit`, if the request exceeded it.
    pub(super) fn results_limit(&self) -> Option<usize> {
        let (_, rest) = self.message.split_once("Max results limit of ")?;
        rest.split(' ').next()?.parse().ok()
    }

    /// Why the values in the request cannot be stored, if the answer says so.
    pub(super) fn objection(&self) -> Option<String> {
        let is_unreadable = ["Cannot convert value", "Unsupported value type"]
            .iter()
            .any(|it| self.message.contains(it));
        match (self.code, self.status) {
            (Some(COLUMN_SIZE_TOO_SMALL), _) => {
                Some("the engine's database refuses a value that is too long for its column".into())
            }
            (_, StatusCode::PAYLOAD_TOO_LARGE) => {
                Some("the engine, or a proxy before it, refuses the request as too large".into())
            }
            (_, StatusCode::BAD_REQUEST) if is_unreadable => {
                Some(format!("the engine refuses a value: {}", self.message))
            }
            _ => None,
        }
    }

    /// Whether the database has failed for a reason that only the engine's log tells. An outage
    /// looks like this, and so does a value that breaks a constraint.
    pub(super) fn is_unexplained(&self) -> bool {
        self.is_of_the_database() && !self.is_conflict()
    }

    fn is_of_the_database(&self) -> bool {
        self.exception.ends_with("PersistenceException")
            || self.message.contains("persistence layer")
    }

    /// Whether another transaction was in the way.
    fn is_conflict(&self) -> bool {
        matches!(
            self.code,
            Some(OPTIMISTIC_LOCKING | DEADLOCK | FOREIGN_KEY_CONSTRAINT_VIOLATION)
        ) || self.message.contains("ENGINE-03005")
    }

    fn takes_a_person(&self) -> bool {
        let passes =
            self.is_conflict() || self.is_of_the_database() || self.message.contains("suspended");
        self.status == StatusCode::INTERNAL_SERVER_ERROR && !self.exception.is_empty() && !passes
    }
}

impl EngineError {
    /// Whether the engine may have done it all the same.
    pub(crate) fn is_uncertain(&self) -> bool {
        match self {
            Self::Silent(no_answer) => no_answer.may_have_arrived,
            Self::Refused(it) => it.status.is_server_error() && it.exception.is_empty(),
            Self::Unauthenticated(_) | Self::Unstorable(_) => false,
        }
    }

    /// Whether the engine says that there is no such thing. A proxy's word does not count, nor
    /// that of a server whose engine has yet to start.
    pub(super) fn is_gone(&self) -> bool {
        matches!(self, Self::Refused(it) if it.status == StatusCode::NOT_FOUND
            && !it.exception.is_empty()
            && !it.message.ends_with("not available"))
    }
}

impl From<EngineError> for Fault {
    fn from(error: EngineError) -> Self {
        match error {
            EngineError::Silent(no_answer) => no_answer.into(),
            EngineError::Unauthenticated(cause) => Self::Transient(cause),
            EngineError::Unstorable(cause) => Self::Permanent(cause),
            EngineError::Refused(it) => {
                let cause = format!("the engine answers {}: {}", it.status, it.message);
                match it.takes_a_person() {
                    true => Self::Permanent(cause),
                    false => Self::Transient(cause),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn of_the_database(code: Option<i64>) -> Refusal {
        let body = json!({
            "type": "ProcessEnginePersistenceException",
            "message": "An exception occurred in the persistence layer.",
            "code": code,
        });
        Refusal::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            body.to_string().as_bytes(),
        )
    }

    #[test]
    fn a_conflict_between_transactions_never_counts_against_the_values() {
        for code in [1, 10_000, 10_001] {
            let refusal = of_the_database(Some(code));
            assert!(!refusal.is_unexplained() && refusal.objection().is_none());
            assert!(!refusal.takes_a_person());
        }
    }

    #[test]
    fn an_engine_without_codes_leaves_the_cause_open() {
        let refusal = of_the_database(None);
        assert!(refusal.is_unexplained() && !refusal.takes_a_person());
    }
}
