//! The timers that run in a case, for its status.

use serde::Serialize;
use unbraid_model::{ChainTime, Timer};

use crate::error::Attempt;
use crate::ledger::{At, Contract};
use crate::run::FIRING;
use crate::status::{Observer, THE_CHAIN};
use crate::store::CaseId;

/// A running timer: of a frame, a wait, a first event or a reminder.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Deadline {
    /// This participant's name, or "The chain".
    pub who: String,
    /// The id of its event; on the chain, that of its frame or wait.
    pub step: String,
    /// The name of its frame or wait, or else that id.
    pub name: String,
    /// When it is due, in ISO 8601 and UTC.
    pub due: String,
    /// Why it has not been fired, if an attempt has failed.
    pub problem: Option<String>,
}

impl Observer<'_> {
    /// `name_of` knows the activities at which the instance stands.
    pub(crate) async fn deadlines_in_engine(
        &self,
        instance: &str,
        name_of: impl Fn(&str) -> Option<String>,
    ) -> Attempt<Vec<Deadline>> {
        let deadline = |(event, due): (String, String)| {
            let mut frames = self.plan.frames().iter();
            let frame = frames.find(|it| it.events.iter().any(|id| id.as_str() == event));
            let name = frame.map(|it| it.name.clone()).or_else(|| name_of(&event));
            Deadline {
                who: self.plan.name(&self.plan.actor).into(),
                name: name.unwrap_or_else(|| event.clone()),
                step: event,
                due: in_utc(&due).unwrap_or(due),
                problem: None,
            }
        };
        let timers = self.engine.timers(instance).await?;
        Ok(timers.into_iter().map(deadline).collect())
    }

    /// The one that is due first.
    pub(crate) async fn deadline_on_chain(
        &self,
        contract: &dyn Contract,
        case: CaseId,
    ) -> Attempt<Option<Deadline>> {
        if !contract.interface().has_timers() {
            return Ok(None);
        }
        let problem = self.store.obstacle(case, FIRING)?;
        let timer = contract.next_timer(case, At::Latest).await?;
        Ok(timer.and_then(|timer| {
            let step = contract.interface().steps.get(timer.step as usize)?;
            Some(Deadline {
                who: THE_CHAIN.into(),
                step: step.node.to_string(),
                name: step.name.clone(),
                due: date(timer.due),
                problem,
            })
        }))
    }
}

/// From the engine's form, `2030-01-02T03:04:05.678+0100`.
fn in_utc(text: &str) -> Option<String> {
    let (time, offset) = text.split_at_checked(text.len().checked_sub(5)?)?;
    let (hours, minutes) = offset.split_at_checked(3)?;
    let seconds = time.split('.').next()?;
    match Timer::Date(format!("{seconds}{hours}:{minutes}")).on_chain()? {
        ChainTime::At(seconds) => Some(date(seconds)),
        ChainTime::After(_) => None,
    }
}

/// From seconds since 1970.
fn date(seconds: u64) -> String {
    const DAYS_IN_400_YEARS: u64 = 146_097;
    let is_leap = |year: u64| {
        year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400))
    };
    let (days, time) = (seconds / 86_400, seconds % 86_400);
    let (mut year, mut day) = (
        1970 + days / DAYS_IN_400_YEARS * 400,
        days % DAYS_IN_400_YEARS,
    );
    let mut month = 1;
    loop {
        let length = match month {
            2 => 28 + u64::from(is_leap(year)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            break;
        }
        (day, year, month) = (day - length, year + month / 12, month % 12 + 1);
    }
    let (hour, minute, second) = (time / 3600, time / 60 % 60, time % 60);
    format!(
        "{year}-{month:02}-{:02}T{hour:02}:{minute:02}:{second:02}Z",
        day + 1
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_given_in_utc() {
        assert_eq!(date(0), "1970-01-01T00:00:00Z");
        assert_eq!(date(951_868_799), "2000-02-29T23:59:59Z");
        assert_eq!(date(253_402_300_799), "9999-12-31T23:59:59Z");
        let of_the_engine = in_utc("2100-03-01T00:04:05.678+0130");
        assert_eq!(of_the_engine.as_deref(), Some("2100-02-28T22:34:05Z"));
        assert_eq!(in_utc("soon"), None);
    }
}
