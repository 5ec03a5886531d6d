//! Lines and columns.

use crate::read::Span;

/// Counts lines from one offset to the next, so that the text is passed once.
pub(super) struct Positions<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> Positions<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            offset: 0,
            line: 1,
            column: 1,
        }
    }

    /// The span from `start` to `end`. It begins no earlier than the last one did.
    pub(super) fn span(&mut self, start: usize, end: usize) -> Span {
        let start = start.clamp(self.offset, self.text.len());
        for at in self.offset..start {
            match self.text[at] {
                b'\r' if self.text.get(at + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => (self.line, self.column) = (self.line + 1, 1),
                // The later bytes of a character.
                0x80..=0xBF => {}
                _ => self.column += 1,
            }
        }
        self.offset = start;
        Span {
            offset: start,
            length: end.clamp(start, self.text.len()) - start,
            line: self.line,
            column: self.column,
        }
    }
}
