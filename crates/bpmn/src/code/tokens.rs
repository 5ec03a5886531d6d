//! Splits code into words, literals and symbols. JUEL, FEEL, Groovy and JavaScript agree on these.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Number(&'a str),
    /// What stands between two of these quotation marks, with its escapes.
    Text(char, &'a str),
    Symbol(&'a str),
}

/// The longer ones first.
const SYMBOLS: [&str; 16] = [
    "===", "!==", "==", "!=", "<=", ">=", "&&", "||", "?.", "->", "=>", "+=", "-=", "++", "--",
    "..",
];

/// The tokens of `code`, without its comments.
pub(super) fn tokens(code: &str) -> Vec<Token<'_>> {
    let mut found = Vec::new();
    let mut rest = code.trim_start();
    while !rest.is_empty() {
        let (token, length) = first(rest);
        found.extend(token);
        rest = rest[length..].trim_start();
    }
    found
}

/// The token that `code` begins with, and its length.
pub(super) fn first(code: &str) -> (Option<Token<'_>>, usize) {
    let run = |belongs: fn(char) -> bool| code.find(|it| !belongs(it)).unwrap_or(code.len());
    let through = |end: &str| code.find(end).map_or(code.len(), |at| at + end.len());
    let Some(character) = code.chars().next() else {
        return (None, 0);
    };
    match character {
        '/' if code.starts_with("//") => (None, through("\n")),
        '/' if code.starts_with("/*") => (None, through("*/")),
        '\'' | '"' | '`' => {
            let inside = &code[1..][..closing(&code[1..], character)];
            let length = code.len().min(inside.len() + 2);
            (Some(Token::Text(character, inside)), length)
        }
        '0'..='9' => {
            let whole = run(|it| it.is_ascii_alphanumeric());
            let fraction = code[whole..].strip_prefix('.').map_or(0, |rest| {
                rest.bytes().take_while(u8::is_ascii_digit).count()
            });
            let length = whole + fraction + usize::from(fraction > 0);
            (Some(Token::Number(&code[..length])), length)
        }
        _ if is_in_word(character) => {
            let length = run(|it| is_in_word(it) || it == '$');
            (Some(Token::Word(&code[..length])), length)
        }
        _ => {
            let symbol = SYMBOLS.iter().find(|it| code.starts_with(**it));
            let length = symbol.map_or(character.len_utf8(), |it| it.len());
            (Some(Token::Symbol(&code[..length])), length)
        }
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn closing(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let closes = |character: char| {
        let closes = character == quote && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        closes
    };
    text.find(closes).unwrap_or(text.len())
}
