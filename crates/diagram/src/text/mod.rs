//! Measures text and breaks it into lines, without a font at hand.

mod advance;
mod breaking;

use crate::{Label, Rect};

/// A size of type. The style sheet takes its sizes from here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Font {
    pub(crate) size: i32,
    pub(crate) line_height: i32,
}

/// Names of tasks and sub-processes.
pub(crate) const LARGE: Font = Font {
    size: 13,
    line_height: 15,
};
/// Names of generated steps, and all labels outside a shape, as in other BPMN tools.
pub(crate) const NORMAL: Font = Font {
    size: 11,
    line_height: 13,
};
/// Notes, in the size that other BPMN tools give them.
pub(crate) const REMARK: Font = Font {
    size: 12,
    line_height: 15,
};
/// Decisions, and the actors of generated steps.
pub(crate) const SMALL: Font = Font {
    size: 10,
    line_height: 12,
};

/// Other BPMN tools break the labels of events, gateways, data and flows at this width.
pub(crate) const OUTER_LABEL_WIDTH: i32 = 90;

/// Pixels kept free in every line, for renderers that round glyph positions.
const SLACK: i32 = 2;

impl Font {
    /// From the top of a line to its baseline.
    pub(crate) fn baseline(self) -> i32 {
        self.line_height - 3
    }

    /// Pixels for a length in thousandths of the font's size. Even, so that centring is exact.
    fn pixels(self, length: i32) -> i32 {
        (length.saturating_mul(self.size) / 1000 + SLACK + 1) & !1
    }

    /// The greatest length, in thousandths of the font's size, that fits in an even `width`.
    fn length(self, width: i32) -> i32 {
        ((width - SLACK + 1) * 1000 - 1) / self.size
    }
}

impl Label {
    /// A label at the origin in 11-pixel type, no wider than `width`; none for blank text.
    pub fn wrapped(text: &str, width: i32) -> Option<Self> {
        Self::new(text, NORMAL, width)
    }

    /// A label at the origin, no wider than `width`; none for blank text.
    pub(crate) fn new(text: &str, font: Font, width: i32) -> Option<Self> {
        let mut label = Self::unwrapped(text)?;
        label.wrap(font, width);
        Some(label)
    }

    /// A label that has no size yet; none for blank text.
    pub(crate) fn unwrapped(text: &str) -> Option<Self> {
        let text = printable(text);
        (!text.is_empty()).then(|| Self {
            text,
            ..Self::default()
        })
    }

    /// Breaks the text afresh. Returns whether all words stayed whole.
    pub(crate) fn wrap(&mut self, font: Font, width: i32) -> bool {
        let lines = breaking::break_lines(&self.text, font.length(width & !1), &mut self.breaks);
        self.bounds.width = font.pixels(lines.longest);
        self.bounds.height = font.line_height * self.line_count();
        lines.words_are_whole
    }

    pub(crate) fn line_count(&self) -> i32 {
        self.breaks.len() as i32 + 1
    }

    /// Puts the middle of the label's top edge at a point.
    pub(crate) fn hang_from(&mut self, x: i32, y: i32) {
        self.bounds.x = x - self.bounds.width / 2;
        self.bounds.y = y;
    }
}

/// The size of a label that may be absent.
pub(crate) fn size_of(label: &Option<Label>) -> Rect {
    label.as_ref().map_or(Rect::default(), |label| label.bounds)
}

/// The text with each run of white space or control characters as one space or line break.
fn printable(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let mut separator = None;
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => separator = Some('\n'),
            '\0'..=' ' | '\u{7f}'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => {
                separator = separator.or(Some(' '));
            }
            _ => {
                if let Some(separator) = separator.take().filter(|_| !clean.is_empty()) {
                    clean.push(separator);
                }
                clean.push(character);
            }
        }
    }
    clean
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str, width: i32) -> Vec<String> {
        let label = Label::new(text, NORMAL, width).unwrap();
        assert!(label.bounds.width <= width);
        label.lines().map(str::to_owned).collect()
    }

    #[test]
    fn lines_break_between_words() {
        assert_eq!(
            lines("Check the signed order", 90),
            ["Check the signed", "order"]
        );
    }

    #[test]
    fn lines_break_after_a_hyphen() {
        assert_eq!(lines("Counter-signature", 60), ["Counter-", "signature"]);
    }

    #[test]
    fn line_breaks_in_a_name_are_kept_and_control_characters_are_not() {
        assert_eq!(lines(" a\r\n\r\nb\u{0}\tc \n", 90), ["a", "b c"]);
    }

    #[test]
    fn a_long_word_is_cut_between_graphemes() {
        let cut = lines(&"e\u{301}".repeat(30), 40);
        assert!(cut.len() > 1 && cut.iter().all(|line| line.starts_with('e')));
        assert_eq!(cut.concat(), "e\u{301}".repeat(30));
    }

    #[test]
    fn chinese_breaks_anywhere_but_before_punctuation() {
        assert_eq!(lines("检查订单，然后", 50), ["检查订", "单，然后"]);
    }

    #[test]
    fn blank_text_has_no_label() {
        assert_eq!(Label::new(" \n\t", NORMAL, 90), None);
    }
}
