//! The contract's confirmed events. The run that one belongs to follows from its place in the log:
//! a frame announces the end of each run, after all that happened in it.

use unbraid_model::Outcome;

use super::{CaseId, Store};
use crate::error::Attempt;

/// A block, and the index of a log in it.
type Place = (i64, i64);

/// The chain has completed a step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Completion {
    pub(crate) step: u32,
    pub(crate) outcome: Option<Outcome>,
}

/// The events of one case between two places in the log.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    case: CaseId,
    after: Place,
    before: Place,
}

impl Span {
    pub(crate) fn whole(case: CaseId) -> Self {
        Self {
            case,
            after: (-1, 0),
            before: (i64::MAX, 0),
        }
    }
}

impl Store {
    pub(crate) fn add_completion(
        &self,
        case: CaseId,
        (block, log_index): (u64, u64),
        completion: &Completion,
    ) -> Attempt {
        let outcome = completion.outcome.as_ref().map(Outcome::as_str);
        let sql = "INSERT OR IGNORE INTO completions VALUES (?, ?, ?, ?, ?)";
        self.execute(
            sql,
            (block, log_index, case.to_string(), completion.step, outcome),
        )
        .map(drop)
    }

    /// The events of a run of each of these nested frames. Empty until the runs before have ended.
    pub(crate) fn span(&self, case: CaseId, frames: &[u32], runs: &[u32]) -> Attempt<Span> {
        let mut span = Span::whole(case);
        for (&frame, &run) in frames.iter().zip(runs) {
            let end_of = |run| {
                let end = self.nth(span, frame, None, run)?;
                Attempt::Ok(end.map_or(span.before, |(place, _)| place))
            };
            span = Span {
                case,
                after: if run > 1 {
                    end_of(run - 1)?
                } else {
                    span.after
                },
                before: end_of(run)?,
            };
        }
        Ok(span)
    }

    /// The runs of these nested frames that the next event in them will belong to.
    pub(crate) fn present_runs(&self, case: CaseId, frames: &[u32]) -> Attempt<Vec<u32>> {
        let mut runs = Vec::new();
        for &frame in frames {
            runs.push(self.count_completions(self.span(case, frames, &runs)?, frame)? + 1);
        }
        Ok(runs)
    }

    /// The completion of a step in a round, counting only those with `outcome` if there is one.
    pub(crate) fn completion(
        &self,
        span: Span,
        step: u32,
        outcome: Option<&Outcome>,
        round: u32,
    ) -> Attempt<Option<Completion>> {
        let found = self.nth(span, step, outcome, round)?;
        Ok(found.map(|(_, outcome)| Completion { step, outcome }))
    }

    fn nth(
        &self,
        Span {
            case,
            after,
            before,
        }: Span,
        step: u32,
        outcome: Option<&Outcome>,
        round: u32,
    ) -> Attempt<Option<(Place, Option<Outcome>)>> {
        let sql = "SELECT block, log_index, outcome FROM completions
                   WHERE case_id = ?1 AND step = ?2 AND (?3 ISNULL OR outcome = ?3)
                     AND (block, log_index) > (?5, ?6) AND (block, log_index) < (?7, ?8)
                   ORDER BY block, log_index LIMIT 1 OFFSET ?4 - 1";
        let (case, outcome) = (case.to_string(), outcome.map(Outcome::as_str));
        let wanted = (
            case, step, outcome, round, after.0, after.1, before.0, before.1,
        );
        self.one(sql, wanted, |row| {
            let outcome: Option<String> = row.get(2)?;
            Ok(((row.get(0)?, row.get(1)?), outcome.map(Outcome::from)))
        })
    }

    pub(crate) fn count_completions(&self, span: Span, step: u32) -> Attempt<u32> {
        let Span {
            case,
            after,
            before,
        } = span;
        let sql = "SELECT count(*) FROM completions WHERE case_id = ? AND step = ?
                     AND (block, log_index) > (?, ?) AND (block, log_index) < (?, ?)";
        let wanted = (case.to_string(), step, after.0, after.1, before.0, before.1);
        Ok(self.one(sql, wanted, |row| row.get(0))?.unwrap_or(0))
    }

    /// The open cases that have no completion of `step`.
    pub(crate) fn cases_without(&self, step: Option<u32>) -> Attempt<Vec<CaseId>> {
        let sql = "SELECT id FROM cases WHERE state = 'open' AND NOT EXISTS (
                     SELECT 1 FROM completions WHERE case_id = cases.id AND step = ?)";
        self.all(sql, [step], |row| super::column::parsed(row, 0))
    }
}
