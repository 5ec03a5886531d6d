//! Users' own text, as reports and warnings quote it.

pub(crate) const LONGEST_QUOTE: usize = 80;

/// `text` on one line, with single spaces.
pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The beginning of `text`, on one line and in quotation marks.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("“{}…”", one_line(&text[..end])),
        None => format!("“{}”", one_line(text)),
    }
}
