//! Fills lines one after the other.

use unicode_segmentation::UnicodeSegmentation;

use super::advance::{advance, stands_alone};

pub(super) struct Lines {
    /// In thousandths of the font's size.
    pub(super) longest: i32,
    pub(super) words_are_whole: bool,
}

/// A place where the current line may end.
#[derive(Clone, Copy)]
struct Opportunity {
    offset: usize,
    /// The line's length up to here, without a trailing space.
    inked: i32,
    /// The same with the space.
    length: i32,
}

/// Replaces `breaks` with the offsets at which lines no longer than `limit` begin.
pub(super) fn break_lines(text: &str, limit: i32, breaks: &mut Vec<usize>) -> Lines {
    breaks.clear();
    let mut lines = Lines {
        longest: 0,
        words_are_whole: true,
    };
    let (mut length, mut inked, mut previous) = (0, 0, '\n');
    let mut opportunity = None;
    for (offset, grapheme) in graphemes(text) {
        let first = grapheme.chars().next().unwrap_or(' ');
        let here = Opportunity {
            offset,
            inked,
            length,
        };
        if length > 0 && may_break_between(previous, first) {
            opportunity = Some(here);
        }
        let added = grapheme.chars().map(advance).fold(0, i32::saturating_add);
        let mut forced = previous == '\n' && offset > 0;
        while forced || (first != ' ' && length > 0 && added > limit - length) {
            let chosen = opportunity.take().filter(|_| !forced);
            lines.words_are_whole &= forced || chosen.is_some();
            let end = chosen.unwrap_or(Opportunity {
                offset,
                inked,
                length,
            });
            breaks.push(end.offset);
            lines.longest = lines.longest.max(end.inked);
            length -= end.length;
            inked = length;
            forced = false;
        }
        length = length.saturating_add(added);
        if first != ' ' {
            inked = length;
        }
        previous = first;
    }
    lines.longest = lines.longest.max(inked);
    lines
}

fn may_break_between(before: char, after: char) -> bool {
    const NEVER_FIRST: &str = " \n)]-/_,.:;!?、。，．：；！？）」』】》〉ー々";
    const NEVER_LAST: &str = "([（「『【《〈";
    let parts_words = matches!(before, ' ' | '-' | '/' | '_' | '–' | '—' | '\u{200b}')
        || stands_alone(before)
        || stands_alone(after);
    parts_words && (before == ' ' || !NEVER_FIRST.contains(after) && !NEVER_LAST.contains(before))
}

/// The graphemes with their offsets. Runs of ASCII, the common case, skip the Unicode tables.
fn graphemes(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (offset, &text[offset..]);
        let grapheme = match rest.as_bytes() {
            [0..0x80] | [0..0x80, 0..0x80, ..] => &rest[..1],
            _ => rest.graphemes(true).next()?,
        };
        offset += grapheme.len();
        Some((start, grapheme))
    })
}
