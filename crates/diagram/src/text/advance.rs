//! How far a character moves the pen, in thousandths of the font's size.
//!
//! ASCII is exact for Arial, Helvetica and Arimo, which the style sheet asks for.
//! Other scripts come from fallback fonts, so their figures err on the wide side.

use unicode_width::UnicodeWidthChar;

/// From the space to the tilde.
#[rustfmt::skip]
const ASCII: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
    556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
    1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
    667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
    333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
    556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

pub(super) fn advance(character: char) -> i32 {
    match character {
        ' '..='~' => i32::from(ASCII[character as usize - ' ' as usize]),
        _ if character.width().unwrap_or(0) == 0 => 0,
        '\u{a0}' | '‘' | '’' | '‚' | '“' | '”' | '„' | '·' => 340,
        'Æ' | 'Œ' | 'Ж' | 'Ш' | 'Щ' | 'Ю' | 'Ы' | 'М' | 'Љ' | 'Њ' => 1060,
        'æ' | 'œ' | 'ж' | 'ш' | 'щ' | 'ю' | 'ы' | 'м' | 'ф' | 'љ' | 'њ' | 'ω' | 'ψ' => {
            950
        }
        'ß'..='\u{58f}' | '\u{1e00}'..='\u{1fff}' if character.is_lowercase() => 620,
        '\u{a1}'..='\u{58f}' | '\u{1e00}'..='\u{1fff}' => 840,
        'س' | 'ش' | 'ص' | 'ض' => 1250,
        // Hebrew, Arabic and Thai.
        '\u{590}'..='\u{6ff}' | '\u{e00}'..='\u{e7f}' => 720,
        // Tamil and Malayalam.
        '\u{b80}'..='\u{bff}' | '\u{d00}'..='\u{d7f}' => 1400,
        // Symbols and emoji.
        '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}' => 1400,
        // Whole phrases in one character, and cuneiform.
        '\u{fdf0}'..='\u{fdfd}' | '\u{2e3a}' | '\u{2e3b}' | '\u{12000}'..='\u{1254f}' => 4700,
        _ => 1050,
    }
}

/// Whether a line may break on either side of a character, as in Chinese and Japanese.
pub(super) fn stands_alone(character: char) -> bool {
    !character.is_ascii() && character.width() == Some(2)
}
