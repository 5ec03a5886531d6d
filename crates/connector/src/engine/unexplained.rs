//! Tells a value that the database refuses from an outage, where the engine gives no reason.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// How long one request may keep failing while the database answers others.
pub(super) const PATIENCE: Duration = Duration::from_secs(30);

/// The first and the last failure of each request that keeps failing so.
#[derive(Default)]
pub(super) struct Unexplained(BTreeMap<String, (Instant, Instant)>);

impl Unexplained {
    /// Notes a failure, and returns whether the patience is at its end.
    pub(super) fn failed(&mut self, request: &str, now: Instant) -> bool {
        // After a long gap, the earlier failures may have had another cause.
        self.0.retain(|_, (_, last)| now - *last < PATIENCE);
        let (first, _) = self.0.remove(request).unwrap_or((now, now));
        let is_lasting = now - first >= PATIENCE;
        if !is_lasting {
            self.0.insert(request.to_owned(), (first, now));
        }
        is_lasting
    }

    pub(super) fn forget(&mut self, request: &str) {
        self.0.remove(request);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_unbroken_run_of_failures_counts() {
        let (mut failures, began) = (Unexplained::default(), Instant::now());
        let at = |seconds| began + Duration::from_secs(seconds);
        let verdicts = [0, 20, 60, 80, 90, 91].map(|time| failures.failed("a", at(time)));
        assert_eq!(verdicts, [false, false, false, false, true, false]);
        assert!(!failures.failed("a", at(110)));
        failures.forget("a");
        assert!(!failures.failed("a", at(130)));
    }
}
