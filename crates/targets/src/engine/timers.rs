//! Whether an engine can keep a time, and how it must be written for that.

use unbraid_model::{TimeFlaw, Timer};

use super::Platform;

/// The time as `platform` takes it. An error ends the sentence "The wait …".
pub(super) fn for_engine(timer: Option<&Timer>, platform: &dyn Platform) -> Result<Timer, String> {
    let (timer, engine) = (timer.ok_or("has no time")?, platform.name());
    let unknown = || format!("has a time that {engine} cannot work out");
    if timer.is_expression() {
        let is_own = platform.is_own_expression(timer.text());
        return is_own.then(|| timer.clone()).ok_or_else(unknown);
    }
    let part = |text: &str| match Timer::Date(text.to_owned()).flaw() {
        Some(TimeFlaw::Local) if !platform.has_local_time() => Err(format!(
            "has a date without the offset from UTC that {engine} needs"
        )),
        Some(TimeFlaw::Local) => Ok(text.to_owned()),
        None => Ok(platform.date(text).to_owned()),
        Some(_) => Ok(without_weeks(text)),
    };
    match timer {
        Timer::Duration(text) => part(text).map(Timer::Duration),
        Timer::Date(text) => part(text).map(Timer::Date),
        Timer::Cycle(text) if text.contains(' ') => {
            (platform.takes_cron(text).then(|| timer.clone())).ok_or_else(unknown)
        }
        Timer::Cycle(text) => {
            let (turns, rest) = text.split_once('/').ok_or_else(unknown)?;
            // The name of a date's zone has a slash too.
            Ok(Timer::Cycle(match rest.rsplit_once('/') {
                Some((start, period)) => format!("{turns}/{}/{}", part(start)?, part(period)?),
                None => format!("{turns}/{}", part(rest)?),
            }))
        }
    }
}

/// Camunda 7 takes weeks only where they stand alone.
fn without_weeks(duration: &str) -> String {
    let has_more = |(weeks, rest): (&str, &str)| !rest.is_empty() || weeks.contains(['Y', 'M']);
    let mixed = duration.split_once('W').is_some_and(has_more);
    let in_days = mixed.then(|| Timer::read(duration)).flatten();
    in_days.map_or_else(|| duration.to_owned(), |it| it.text().to_owned())
}
