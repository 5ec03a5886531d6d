//! Time: the clock, and pauses that grow.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Milliseconds since 1970.
pub(crate) fn now() -> u64 {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH);
    milliseconds(elapsed.unwrap_or_default())
}

pub(crate) fn milliseconds(duration: Duration) -> u64 {
    duration.as_millis().try_into().unwrap_or(u64::MAX)
}

/// The pause after so many failures in a row.
pub(crate) fn pause_after(failures: u32) -> Duration {
    (Duration::from_millis(100) * 2_u32.pow(failures.min(6))).min(Duration::from_secs(5))
}

/// The pause after so many lasting failures. From half a minute, it ends at about an hour.
pub(crate) fn doubled(first: Duration, failures: u32) -> Duration {
    first * 2_u32.pow(failures.min(7))
}

/// Paces the attempts at one thing, and logs each cause of failure once.
#[derive(Default)]
pub(crate) struct Retry {
    failures: u32,
    cause: String,
}

impl Retry {
    /// Returns whether the cause is a new one.
    pub(crate) fn note(&mut self, what: &str, cause: &str) -> bool {
        let is_new = self.cause != cause;
        if is_new {
            tracing::warn!("{what}: {cause}; trying again");
            cause.clone_into(&mut self.cause);
        }
        is_new
    }

    pub(crate) async fn pause(&mut self) {
        tokio::time::sleep(pause_after(self.failures)).await;
        self.failures += 1;
    }

    pub(crate) async fn failed(&mut self, what: &str, cause: impl ToString) {
        self.note(what, &cause.to_string());
        self.pause().await;
    }

    pub(crate) fn succeeded(&mut self, what: &str) {
        if std::mem::take(self).failures > 0 {
            tracing::info!("{what}: working again");
        }
    }
}
