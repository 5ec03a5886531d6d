//! Completing the word at the caret of a condition.

use std::ops::Range;

/// The bytes of the name that is being typed before the caret, which counts UTF-16 units as browsers
/// do. Nothing inside a quotation, a number or a path.
pub fn word_at(text: &str, caret: usize) -> Option<Range<usize>> {
    let mut units = 0;
    let mut ends = text.char_indices().filter(|(_, it)| {
        units += it.len_utf16();
        units > caret
    });
    let end = ends.next().map_or(text.len(), |it| it.0);
    let before = text[..end].trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
    let open_quote = before.chars().fold(None, |open, it| match open {
        None => Some(it).filter(|it| matches!(it, '"' | '\'')),
        Some(quote) => open.filter(|_| it != quote),
    });
    let is_number = text[before.len()..end].starts_with(|it: char| it.is_ascii_digit());
    (open_quote.is_none() && !is_number && !before.ends_with('.')).then_some(before.len()..end)
}

/// Whether a name is offered for what has been typed of it.
pub fn matches(name: &str, typed: &str) -> bool {
    let (name, typed) = (name.to_lowercase(), typed.to_lowercase());
    name.starts_with(&typed) || name.contains(&format!("_{typed}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_word_before_the_caret_is_found() {
        let word = |text: &'static str, caret| word_at(text, caret).map(|it| &text[it]);
        assert_eq!(word("=a > pri", 8), Some("pri"));
        assert_eq!(word("'😀' = größe + b", 10), Some("grö"));
        assert_eq!(word("a > ", 4), Some(""));
        for text in ["a = \"pri", "a > 10", "order.to"] {
            assert_eq!(word(text, 99), None, "{text}");
        }
    }

    #[test]
    fn any_word_of_a_name_may_be_begun() {
        assert!(matches("net_price", "Pri") && matches("net_price", "net_"));
        assert!(!matches("net_price", "rice"));
    }
}
