//! Users' text in comments. Each generator adds what its own language needs.

const LONGEST_QUOTE: usize = 120;

/// `text` on one line of limited length, with nothing in it that cannot be seen.
pub fn one_line(text: &str) -> String {
    // Direction marks could make code read other than it runs, and solc refuses unbalanced ones.
    let is_hidden = |it: char| {
        it.is_control()
            || matches!(it, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let words = text.split(|it: char| it.is_whitespace() || is_hidden(it));
    let mut line = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    if let Some((end, _)) = line.char_indices().nth(LONGEST_QUOTE) {
        line.replace_range(end.., "…");
    }
    line
}

/// `line` in quotes, unless it is the name of a generated task, which quotes the user's already.
pub fn quote(line: String) -> String {
    match line.ends_with('”') {
        true => line,
        false => format!("“{line}”"),
    }
}
