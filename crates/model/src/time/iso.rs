//! Durations and dates in ISO 8601, as far as all engines read them.

use std::fmt;

/// Years, months, days, hours, minutes and seconds.
const LETTERS: [char; 6] = ['Y', 'M', 'D', 'H', 'M', 'S'];
pub(super) const DAYS: usize = 2;
const HOURS: usize = 3;

/// A count for each of the [`LETTERS`]. Months and days have no fixed length, so none is converted.
#[derive(Clone, Copy, Default)]
pub(super) struct Duration(pub(super) [u32; 6]);

impl Duration {
    /// Weeks become days. Parts of a second are dropped.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text
            .strip_prefix('P')
            .filter(|it| !it.is_empty() && !it.ends_with('T'))?;
        let (mut date, mut time) = text.split_once('T').unwrap_or((text, ""));
        let mut duration = Self::default();
        for (unit, letter) in LETTERS.into_iter().enumerate() {
            let rest = if unit < HOURS { &mut date } else { &mut time };
            if unit == DAYS {
                duration.0[DAYS] = take(rest, 'W')?.checked_mul(7)?;
            }
            duration.0[unit] = duration.0[unit].checked_add(take(rest, letter)?)?;
        }
        (date.is_empty() && time.is_empty()).then_some(duration)
    }

    /// Nothing if it has months or years.
    pub(super) fn seconds(self) -> Option<u64> {
        let [0, 0, days, hours, minutes, seconds] = self.0.map(u64::from) else {
            return None;
        };
        Some(((days * 24 + hours) * 60 + minutes) * 60 + seconds)
    }

    pub(super) fn in_days(self) -> Option<Self> {
        let [years, months, days, hours, minutes, seconds] = self.0;
        let more = years
            .checked_mul(365)?
            .checked_add(months.checked_mul(30)?)?;
        Some(Self([
            0,
            0,
            days.checked_add(more)?,
            hours,
            minutes,
            seconds,
        ]))
    }
}

/// The number before `letter`, if `rest` begins with those two, and otherwise zero.
fn take(rest: &mut &str, letter: char) -> Option<u32> {
    let Some((number, after)) = rest.split_once(letter) else {
        return Some(0);
    };
    let (whole, fraction) = number
        .split_once('.')
        .filter(|_| letter == 'S')
        .unwrap_or((number, "0"));
    *rest = after;
    digits(fraction).and(digits(whole))
}

fn digits(text: &str) -> Option<u32> {
    text.bytes()
        .all(|it| it.is_ascii_digit())
        .then(|| text.parse().ok())?
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |units: std::ops::Range<usize>| -> String {
            let counted = units.filter(|it| self.0[*it] > 0);
            counted
                .map(|it| format!("{}{}", self.0[it], LETTERS[it]))
                .collect()
        };
        match (part(0..HOURS).as_str(), part(HOURS..LETTERS.len()).as_str()) {
            ("", "") => f.write_str("PT0S"),
            (date, "") => write!(f, "P{date}"),
            (date, time) => write!(f, "P{date}T{time}"),
        }
    }
}

/// Whether a date with its time has an offset from UTC. Nothing if it is no such date.
pub(super) fn has_offset(text: &str) -> Option<bool> {
    let (day, time, offset) = parts(text)?;
    let is_whole = time.len() >= "00:00:00".len() && !text.contains(' ');
    (is_day(day) && is_time(time) && is_whole && is_offset(offset)).then_some(!offset.is_empty())
}

/// Nothing without an offset from UTC. Parts of a second are dropped.
pub(super) fn seconds_since_1970(text: &str) -> Option<u64> {
    has_offset(text).filter(|it| *it)?;
    let (day, time, offset) = parts(text)?;
    let seconds_of = |clock: &str| -> Option<i64> {
        let counts = numbers(clock, ':')?.into_iter().zip([3600, 60, 1]);
        Some(counts.map(|(count, unit)| i64::from(count) * unit).sum())
    };
    let ahead = match offset.split('[').next()?.split_at_checked(1)? {
        ("+", clock) => seconds_of(clock)?,
        ("-", clock) => -seconds_of(clock)?,
        _ => 0,
    };
    let &[year, month, day] = numbers(day, '-')?.as_slice() else {
        return None;
    };
    let days_in =
        |year: u32, months: u32| (1..=months).map(|it| month_length(year, it)).sum::<u32>();
    let earlier_years: u32 = (1970..year).map(|it| days_in(it, 12)).sum();
    let days = i64::from(earlier_years + days_in(year, month - 1) + day - 1);
    let seconds = days * 86_400 + seconds_of(time.split('.').next()?)? - ahead;
    u64::try_from(seconds).ok().filter(|_| year >= 1970)
}

/// A date with the time, the seconds and the `T` that people leave out.
pub(super) fn completed_date(text: &str) -> Option<String> {
    let text = text
        .replace("UTC+", "+")
        .replace("UTC-", "-")
        .replace("UTC", "Z");
    let (day, time, offset) = parts(&text)?;
    let missing = "00:00:00".get(time.len()..).unwrap_or("");
    Some(format!("{day}T{time}{missing}{offset}")).filter(|it| has_offset(it).is_some())
}

/// Such as `2030-01-31 12:00 UTC`, if that reads back as the same text.
pub(super) fn spoken_date(text: &str) -> Option<String> {
    let (day, time, offset) = parts(text)?;
    let time = time.strip_suffix(":00").unwrap_or(time);
    let spoken = match offset {
        "" => format!("{day} {time}"),
        "Z" => format!("{day} {time} UTC"),
        offset => format!("{day} {time} UTC{offset}"),
    };
    Some(spoken).filter(|it| completed_date(it).as_deref() == Some(text))
}

fn parts(text: &str) -> Option<(&str, &str, &str)> {
    let (day, rest) = text.split_at_checked("0000-00-00".len())?;
    let rest = rest.strip_prefix(['T', ' ']).unwrap_or(rest);
    let (time, offset) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    Some((day, time.trim(), offset))
}

/// Numbers of two digits or more, between `separator`s.
fn numbers(text: &str, separator: char) -> Option<Vec<u32>> {
    text.split(separator)
        .map(|it| digits(it).filter(|_| it.len() > 1))
        .collect()
}

fn is_day(text: &str) -> bool {
    let Some(&[year, month, day]) = numbers(text, '-').as_deref() else {
        return false;
    };
    (1..=month_length(year, month)).contains(&day)
}

fn month_length(year: u32, month: u32) -> u32 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}

fn is_time(text: &str) -> bool {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    digits(fraction).is_some()
        && matches!(numbers(whole, ':').as_deref(), Some([0..24, 0..60, 0..60]))
}

/// Camunda 8 lets the name of a zone follow in brackets.
fn is_offset(text: &str) -> bool {
    let offset = text.split('[').next().unwrap_or(text);
    let hours = offset
        .strip_prefix(['+', '-'])
        .and_then(|it| numbers(it, ':'));
    matches!(text, "") || offset == "Z" || matches!(hours.as_deref(), Some([0..=18, 0..60]))
}
