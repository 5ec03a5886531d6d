//! Times that come round again: `R/P3D`, `R5/P1D`, or an engine's cron line.

use super::iso::{self, Duration};
use super::spoken;

/// The words that begin a cycle, in the languages of [`spoken`].
const EVERY: [&str; 12] = [
    "every",
    "each",
    "alle",
    "jede",
    "jeden",
    "tous les",
    "toutes les",
    "chaque",
    "cada",
    "ogni",
    "elke",
    "iedere",
];

/// How often, if that is limited, and the period.
pub(super) fn plain(text: &str) -> Option<(Option<u32>, Duration)> {
    let (turns, period) = text.strip_prefix('R')?.split_once('/')?;
    let turns = match turns {
        "" => None,
        turns => Some(turns.parse().ok()?),
    };
    Some((turns, Duration::parse(period)?))
}

/// A period of nothing would keep an engine busy for ever.
fn lasts(period: Duration) -> bool {
    period.0.iter().any(|count| *count > 0)
}

pub(super) fn is_valid(text: &str) -> bool {
    let dated = || {
        let (turns, rest) = text.split_once('/')?;
        let (start, period) = rest.rsplit_once('/')?;
        iso::has_offset(start).and(plain(&format!("{turns}/{period}")))
    };
    plain(text).or_else(dated).is_some_and(|it| lasts(it.1)) || is_cron(text)
}

fn is_cron(text: &str) -> bool {
    let is_part = |it: char| it.is_ascii_uppercase() || " 0123456789*?/,-#".contains(it);
    (6..=7).contains(&text.split(' ').count())
        && text.contains(['*', '?'])
        && text.chars().all(is_part)
}

/// The cycle that `text` gives: as a file has it, or as in "every 3 days, 5 times".
pub(super) fn read(text: &str) -> Option<String> {
    let upper = text.to_ascii_uppercase();
    if is_valid(&upper) {
        return Some(upper);
    }
    let text = text.to_lowercase();
    let after = |word: &&str| text.strip_prefix(*word)?.strip_prefix(' ');
    let rest = EVERY.iter().find_map(after)?;
    let (period, turns) = match rest.strip_suffix(" times").or(rest.strip_suffix(" time")) {
        Some(counted) => counted.rsplit_once(' ')?,
        None => (rest, ""),
    };
    let period = spoken::duration(period).or_else(|| spoken::duration(&format!("1 {period}")))?;
    Some(format!("R{turns}/{period}")).filter(|it| is_valid(it))
}

pub(super) fn words(text: &str) -> Option<String> {
    let (turns, period) = plain(text)?;
    let period = spoken::words(period);
    let single = period.strip_prefix("1 ").filter(|it| !it.contains(' '));
    let period = single.unwrap_or(&period);
    Some(match turns {
        None => format!("every {period}"),
        Some(1) => format!("every {period}, 1 time"),
        Some(turns) => format!("every {period}, {turns} times"),
    })
}
