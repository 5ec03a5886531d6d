//! Conditions as users type them: with or without the marks of a language, and with mistakes.

use super::Code;
use super::plain::{Operator, Plain};
use super::tokens::{self, Token, tokens};
use super::uses::is_predefined;
use unbraid_model::text::has_juel;

const EXAMPLE: &str = "such as price > 100 or kind = \"express\"";

/// A condition as a file holds it, or a sentence on why `typed` is none. One without marks becomes
/// FEEL, or JUEL if it replaces JUEL.
pub(super) fn condition(typed: &str, old: Option<Code<'_>>) -> Result<String, String> {
    let typed = typed.trim();
    let is_bare = !typed.starts_with('=') && !has_juel(typed);
    if typed.is_empty() || is_bare && matches!(old, Some(Code::Script { .. })) {
        return Ok(typed.to_owned());
    }
    let code = match Code::of_text(typed) {
        _ if is_bare => Code::Feel(typed),
        code => code,
    };
    let (Code::Feel(text) | Code::Juel(text)) = code else {
        return Err(format!("Write one whole expression, {EXAMPLE}."));
    };
    check_syntax(text, matches!(code, Code::Juel(_)))?;
    match (Plain::of(code), code) {
        (Some(plain), _) if !may_be_boolean(&plain) => Err(format!(
            "A condition must be true or false. Compare this with something, {EXAMPLE}."
        )),
        (Some(plain), Code::Feel(_)) => {
            let juel = plain.to_juel();
            Ok(
                match juel.filter(|_| is_bare && matches!(old, Some(Code::Juel(_)))) {
                    Some(juel) => format!("${{{juel}}}"),
                    None => format!("={}", plain.to_feel()),
                },
            )
        }
        (None, _) if is_bare => Err(format!(
            "Write a comparison, {EXAMPLE}. For anything more, begin with = for Camunda 8, or \
             write ${{…}} for Camunda 7."
        )),
        _ => Ok(typed.to_owned()),
    }
}

fn may_be_boolean(plain: &Plain) -> bool {
    use Operator::{Minus, Over, Plus, Times};
    match plain {
        Plain::Variable(_) | Plain::Not(_) => true,
        Plain::Literal(text) => text == "true" || text == "false",
        Plain::Text(_) => false,
        Plain::Binary(_, operator, _) => !matches!(operator, Plus | Minus | Times | Over),
    }
}

/// Finds the slips that are wrong in any expression. The engine is the judge of the rest.
fn check_syntax(text: &str, is_juel: bool) -> Result<(), String> {
    let all = tokens(text);
    let count = |symbol| {
        all.iter()
            .filter(|it| **it == Token::Symbol(symbol))
            .count()
    };
    // FEEL's ranges, such as (1..5], mix their brackets.
    let is_unbalanced = count("..") == 0 && (count("(") != count(")") || count("[") != count("]"));
    let flaw = match all.last() {
        Some(Token::Text(quote, inside)) if !text.ends_with(&format!("{quote}{inside}{quote}")) => {
            "A quotation mark is not closed.".to_owned()
        }
        _ if is_unbalanced => "The brackets do not match.".to_owned(),
        Some(Token::Word(last @ ("and" | "or" | "not"))) => {
            format!("Something must follow “{last}”.")
        }
        Some(Token::Symbol(last)) if !")]}[".contains(last) => {
            format!("Something must follow “{last}”.")
        }
        _ if is_juel && count("=") > 0 => "Inside ${…}, compare with == and not with =.".to_owned(),
        _ => return Ok(()),
    };
    Err(flaw)
}

/// Each variable that `text` names, with its position.
pub(super) fn variables(text: &str) -> Vec<(usize, &str)> {
    let (mut found, mut at, mut is_step) = (Vec::new(), 0, false);
    while at < text.len() {
        let (token, length) = tokens::first(&text[at..]);
        let is_call = text[at + length..].trim_start().starts_with('(');
        match token {
            Some(Token::Word(word)) if !is_step && !is_call && !is_predefined(word) => {
                found.push((at, word));
            }
            _ => {}
        }
        is_step = token == Some(Token::Symbol("."));
        at += length;
    }
    found
}

/// The variables that a plain condition compares with a number.
pub(super) fn compared_with_numbers(plain: &Plain) -> Vec<&str> {
    let is_number = |it: &Plain| matches!(it, Plain::Literal(text) if text.parse::<f64>().is_ok());
    match plain {
        Plain::Not(inner) => compared_with_numbers(inner),
        Plain::Binary(left, _, right) => match (&**left, &**right) {
            (Plain::Variable(name), other) | (other, Plain::Variable(name)) if is_number(other) => {
                vec![name]
            }
            _ => [compared_with_numbers(left), compared_with_numbers(right)].concat(),
        },
        Plain::Variable(_) | Plain::Literal(_) | Plain::Text(_) => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_condition_gets_the_marks_of_a_language() {
        let (juel, script) = (
            Some(Code::Juel("a")),
            Some(Code::Script {
                language: "groovy",
                source: Some("a"),
            }),
        );
        for (typed, old, expected) in [
            (" price>100 ", None, "=price > 100"),
            (
                "kind == 'x' && !late",
                None,
                r#"=(kind = "x") and not(late)"#,
            ),
            ("kind = \"x\"", juel, "${kind == 'x'}"),
            ("order.total > 5", juel, "=order.total > 5"),
            ("${empty name}", None, "${empty name}"),
            ("=a in (1..5]", None, "=a in (1..5]"),
            ("items.any { it.late }", script, "items.any { it.late }"),
            ("", juel, ""),
        ] {
            assert_eq!(condition(typed, old).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn a_slip_is_named() {
        for (typed, expected) in [
            ("price >", "follow “>”"),
            ("a and", "follow “and”"),
            ("(a > 1", "brackets"),
            ("kind = \"x", "quotation mark"),
            ("${a = 1}", "=="),
            ("${a > 1", "one whole expression"),
            ("=", "one whole expression"),
            ("price + 1", "true or false"),
            ("the price is high", "Write a comparison"),
        ] {
            let refusal = condition(typed, None).unwrap_err();
            assert!(refusal.contains(expected), "{typed}: {refusal}");
        }
    }

    #[test]
    fn steps_calls_and_texts_are_no_variables() {
        let found = variables("${größe > order.total && count(a) or 'b'}");
        let names: Vec<&str> = found.into_iter().map(|it| it.1).collect();
        assert_eq!(names, ["größe", "order", "a"]);
    }
}
