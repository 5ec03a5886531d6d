//! When a timer fires.

mod cycle;
mod iso;
mod spoken;

use serde::{Deserialize, Serialize};

use crate::text::has_juel;

/// A time as a file has it. It need not be a valid one; the checks say.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Timer {
    /// After an ISO 8601 duration.
    Duration(String),
    /// At an ISO 8601 date and time.
    Date(String),
    /// Again and again, by an ISO 8601 repetition or a cron line. Only for reminders.
    Cycle(String),
}

/// A time as the chain keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ChainTime {
    /// So many seconds after the block that reaches the timer.
    After(u64),
    /// So many seconds after the beginning of 1970 in UTC.
    At(u64),
}

/// Why no engine can be relied on to fire a timer when it is meant to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeFlaw {
    /// It is no duration or date.
    Unreadable,
    /// It is a duration below zero.
    Negative,
    /// It is a date without its offset from UTC.
    Local,
}

impl Timer {
    /// The time that `text` gives: in ISO 8601, or as people say it ("14 days", "every week").
    pub fn read(text: &str) -> Option<Self> {
        let (text, upper) = (text.trim(), text.trim().to_ascii_uppercase());
        if let Some(duration) = iso::Duration::parse(&upper).or_else(|| spoken::duration(text)) {
            return Some(Self::Duration(duration.to_string()));
        }
        (iso::completed_date(&upper).map(Self::Date)).or_else(|| cycle::read(text).map(Self::Cycle))
    }

    /// The time that a user has typed. What cannot be read stays as it is, for them to correct.
    pub fn typed(text: &str) -> Option<Self> {
        let kept = || Self::Duration(text.trim().to_owned());
        (!text.trim().is_empty()).then(|| Self::read(text).unwrap_or_else(kept))
    }

    /// As a file has it.
    pub fn text(&self) -> &str {
        match self {
            Self::Duration(text) | Self::Date(text) | Self::Cycle(text) => text,
        }
    }

    /// Whether an engine works the time out, from a JUEL or FEEL expression.
    pub fn is_expression(&self) -> bool {
        let text = self.text();
        text.starts_with('=') || has_juel(text)
    }

    /// What is wrong with it, if anything is.
    pub fn flaw(&self) -> Option<TimeFlaw> {
        match self {
            _ if self.is_expression() => None,
            Self::Duration(text) if iso::Duration::parse(text).is_some() => None,
            Self::Duration(text) if is_negative(text) => Some(TimeFlaw::Negative),
            Self::Duration(_) => Some(TimeFlaw::Unreadable),
            Self::Date(text) => match iso::has_offset(text) {
                Some(true) => None,
                Some(false) => Some(TimeFlaw::Local),
                None => Some(TimeFlaw::Unreadable),
            },
            Self::Cycle(text) => (!cycle::is_valid(text)).then_some(TimeFlaw::Unreadable),
        }
    }

    /// Nothing if the chain cannot keep it, having no calendar, time zone or expressions.
    pub fn on_chain(&self) -> Option<ChainTime> {
        match self {
            Self::Duration(text) => iso::Duration::parse(text)?.seconds().map(ChainTime::After),
            Self::Date(text) => iso::seconds_since_1970(text).map(ChainTime::At),
            Self::Cycle(_) => None,
        }
    }

    /// How often it fires, if that is limited, and after how many seconds each time. A month counts
    /// as 30 days. Nothing for a time that only a calendar or an engine can work out.
    pub fn rhythm(&self) -> Option<(Option<u32>, u64)> {
        let (turns, period) = match self {
            Self::Duration(text) => (Some(1), iso::Duration::parse(text)?),
            Self::Cycle(text) => cycle::plain(text)?,
            Self::Date(_) => return None,
        };
        let seconds = period.in_days()?.seconds()?;
        Some((turns, seconds))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.on_chain() == Some(ChainTime::After(0))
    }

    /// A duration with 365 days for each of its years, and 30 for each month.
    pub(crate) fn in_days(&self) -> Option<Self> {
        let duration = iso::Duration::parse(self.text())?.in_days()?;
        Some(Self::Duration(duration.to_string()))
    }

    /// As people say it. [`Timer::read`] takes that for the same time.
    pub fn words(&self) -> String {
        match self {
            Self::Duration(text) => {
                iso::Duration::parse(text).map_or_else(|| text.clone(), spoken::words)
            }
            Self::Date(text) => iso::spoken_date(text).unwrap_or_else(|| text.clone()),
            Self::Cycle(text) => cycle::words(text).unwrap_or_else(|| text.clone()),
        }
    }
}

/// A dash after a digit is no sign: "3-5 days" must not be mended to 35.
fn is_negative(text: &str) -> bool {
    text.split_once('-').is_some_and(|(before, after)| {
        !before.contains(|it: char| it.is_ascii_digit())
            && !after.contains('-')
            && Timer::read(&format!("{before}{after}")).is_some()
    })
}
