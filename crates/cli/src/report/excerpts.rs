//! The lines of a file that a diagnostic quotes.

use std::ops::Range;

use unbraid_bpmn::Span;

use crate::console::harmless;

/// Many tools write a file as one line. The renderer shows only a window of it, but measures all
/// that comes before, so far into such a line a place is only named.
const LAST_QUOTED_COLUMN: usize = 100_000;

/// How much of a line is kept from the start of a span on.
const CHARACTERS_FROM: usize = 100;

/// A line that is safe to show, and the bytes of it to underline.
pub(super) struct Excerpt {
    pub(super) line: String,
    pub(super) underlined: Range<usize>,
}

impl Excerpt {
    pub(super) fn cut(text: &str, span: Span) -> Option<Self> {
        if span.column > LAST_QUOTED_COLUMN {
            return None;
        }
        let (before, from) = text.split_at_checked(span.offset)?;
        let lead = before.rsplit(is_line_break).next()?;
        let mut characters = from
            .chars()
            .take_while(|&character| !is_line_break(character));
        let rest: String = characters.by_ref().take(CHARACTERS_FROM).collect();
        let (inside, outside) = rest.split_at_checked(span.length).unwrap_or((&rest, ""));

        let mut line: String = lead.chars().map(harmless).collect();
        let start = line.len();
        line.extend(inside.chars().map(harmless));
        let underlined = start..line.len();
        line.extend(outside.chars().map(harmless));
        if rest.chars().count() == CHARACTERS_FROM && characters.next().is_some() {
            line.push_str("...");
        }
        (!line.is_empty()).then_some(Self { line, underlined })
    }
}

fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}
