//! Names in any script, in the letters that ids, variables and file names can hold.
//!
//! The table is large, so this is not in the model's crate, which the page loads first.

/// `text` with its letters and digits in ASCII. Signs stay as they are.
pub(super) fn in_ascii(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    for character in text.chars() {
        // An accent that follows its letter would otherwise split the word.
        let is_accent = matches!(character, '\u{300}'..='\u{36f}');
        if character.is_ascii() || !character.is_alphanumeric() && !is_accent {
            ascii.push(character);
        } else {
            let spelt = deunicode::deunicode_char(character).unwrap_or(" ").chars();
            // Apostrophes stand for soft signs and stops, inside a word.
            ascii.extend(spelt.filter(|it| it.is_ascii_alphanumeric() || *it == ' '));
        }
    }
    ascii
}
