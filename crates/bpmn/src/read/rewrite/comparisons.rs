//! The comparisons, signs and ranges in a flow's label, as words that an id can hold.

/// A sign that begins with another comes before it. Arrows and `${` say nothing.
const SIGNS: [(&str, &str); 26] = [
    ("->", ""),
    ("=>", ""),
    ("${", ""),
    (">=", "at least"),
    ("≥", "at least"),
    ("⩾", "at least"),
    ("<=", "at most"),
    ("=<", "at most"),
    ("≤", "at most"),
    ("⩽", "at most"),
    ("<>", "is not"),
    ("!==", "is not"),
    ("!=", "is not"),
    ("≠", "is not"),
    ("===", "is"),
    ("==", "is"),
    ("=", "is"),
    (">", "more than"),
    ("＞", "more than"),
    ("<", "less than"),
    ("＜", "less than"),
    ("≈", "about"),
    ("&&", "and"),
    ("||", "or"),
    ("¬", "not"),
    ("±", "plus or minus"),
];

const DASHES: [char; 4] = ['-', '–', '—', '−'];

/// `label` with words for its signs, if it has any that tell one way from another.
pub(in crate::read) fn in_words(label: &str) -> Option<String> {
    let (mut words, mut has_signs) = (String::new(), false);
    let mut at = 0;
    while let Some(character) = label[at..].chars().next() {
        match sign(&label[..at], &label[at..]) {
            Some((length, word)) => {
                words.extend([" ", word, " "]);
                has_signs |= !word.is_empty();
                at += length;
            }
            None => {
                words.push(character);
                at += character.len_utf8();
            }
        }
    }
    has_signs.then_some(words)
}

/// The length and the words of the sign that `rest` begins with, if it does.
fn sign(before: &str, rest: &str) -> Option<(usize, &'static str)> {
    if let Some((sign, words)) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return Some((sign.len(), words));
    }
    let is_digit = |it: char| it.is_ascii_digit();
    let sign = rest.chars().next()?;
    let length = rest.len() - rest.trim_start_matches('.').len();
    let length = length.max(sign.len_utf8());
    let after = &rest[length..];
    let follows_word = before.ends_with(char::is_alphanumeric);
    let follows_number = before
        .trim_end_matches([' ', '%', '€', '$', '£'])
        .ends_with(is_digit);
    let number = after.trim_start_matches([' ', '-', '−', '€', '$', '£']);
    let is_range = follows_number && number.starts_with(is_digit);
    let is_dash = DASHES.contains(&sign);
    let ends_word = follows_word && !after.starts_with(char::is_alphanumeric);
    let words = match sign {
        '.' if length == 1 && before.ends_with(is_digit) && after.starts_with(is_digit) => "point",
        '.' if length > 1 && is_range => "to",
        '…' | '~' if is_range => "to",
        _ if is_dash && is_range => "to",
        _ if is_dash && !follows_word && after.starts_with(is_digit) => "minus",
        // A grade such as “A-”, or the sign alone. Other dashes join or part words.
        _ if is_dash && after.trim().is_empty() && (ends_word || before.is_empty()) => "minus",
        '+' if follows_number && !number.starts_with(is_digit) => "or more",
        '+' if ends_word || before.is_empty() || after.starts_with(is_digit) => "plus",
        '!' if !follows_word && after.starts_with(|it: char| it.is_alphabetic() || it == '(') => {
            "not"
        }
        _ => return None,
    };
    Some((length, words))
}
