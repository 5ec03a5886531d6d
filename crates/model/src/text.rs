//! What files can hold as an id, a word or a name.

/// Whether `text` is an XML name without a colon.
pub fn is_xml_id(text: &str) -> bool {
    let mut characters = text.chars();
    characters.next().is_some_and(starts_name) && characters.all(continues_name)
}

fn starts_name(character: char) -> bool {
    matches!(character,
        'A'..='Z' | 'a'..='z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

fn continues_name(character: char) -> bool {
    starts_name(character)
        || matches!(character,
            '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Whether `text` can stand in a space-separated list.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

/// `text` without the characters that XML cannot hold, and with plain line breaks.
pub(crate) fn clean(text: &str) -> String {
    let is_kept = |character: &char| match character {
        '\n' | '\t' => true,
        '\u{FFFE}' | '\u{FFFF}' => false,
        _ => !character.is_control(),
    };
    text.chars().filter(is_kept).collect()
}

/// A name as a model keeps it.
pub(crate) fn to_name(text: &str) -> String {
    clean(text).trim().to_owned()
}

/// `text` as one word, which may be empty.
pub(crate) fn to_word(text: &str) -> String {
    clean(text).split_whitespace().collect::<Vec<_>>().join("_")
}

/// Whether `text` opens a JUEL expression anywhere, which Camunda 7 would evaluate.
pub fn has_juel(text: &str) -> bool {
    text.contains("${") || text.contains("#{")
}

/// "a", "a and b", "a, b and c".
pub fn list(items: &[String]) -> String {
    match items {
        [all @ .., last] if !all.is_empty() => format!("{} and {last}", all.join(", ")),
        _ => items.concat(),
    }
}

/// `text` in a line of Markdown, where it can open no markup and reorder no other text.
pub fn to_markdown(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '#' | '$' => {
                escaped.extend(['\\', character])
            }
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                escaped.push(char::REPLACEMENT_CHARACTER)
            }
            _ if character.is_control() => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A short id that recalls `name`, and serves in XML, file names and most languages.
pub fn to_id(name: &str, fallback: &str) -> String {
    const LONGEST: usize = 32;
    let plain: String = name.to_lowercase().chars().map(without_accent).collect();
    let words = plain.split(|character: char| !character.is_ascii_alphanumeric());
    let mut id = words
        .filter(|it| !it.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    id.truncate(LONGEST);
    match id.trim_end_matches('_') {
        "" => fallback.to_owned(),
        id if id.starts_with(|first: char| first.is_ascii_digit()) => format!("{fallback}_{id}"),
        id => id.to_owned(),
    }
}

fn without_accent(character: char) -> char {
    match character {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ñ' => 'n',
        'ò'..='ö' | 'ø' => 'o',
        'ß' => 's',
        'ù'..='ü' => 'u',
        other => other,
    }
}

/// `id` without the number that [`IdPool`](crate::IdPool) may have added.
pub(crate) fn stem(id: &str) -> &str {
    match id.rsplit_once('_') {
        Some((stem, number)) if !stem.is_empty() && number.parse::<u32>().is_ok() => stem,
        _ => id,
    }
}
