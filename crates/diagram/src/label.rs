//! Text that has been broken into lines and given a place.

use serde::{Deserialize, Serialize};

use crate::Rect;

/// Text that has been broken into lines and given a place.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label {
    /// The whole text, unescaped, without control characters but for line breaks.
    pub text: String,
    /// The byte at which each line after the first begins.
    pub(crate) breaks: Vec<usize>,
    /// Holds all lines.
    pub bounds: Rect,
}

impl Label {
    /// The lines, from the top.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        let starts = [0].into_iter().chain(self.breaks.iter().copied());
        let ends = self.breaks.iter().copied().chain([self.text.len()]);
        starts
            .zip(ends)
            .map(|(start, end)| self.text.get(start..end).unwrap_or_default().trim())
    }
}
