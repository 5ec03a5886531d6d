//! Tells which language a piece of code is in.

use unbraid_model::XmlElement;

use super::camunda7_value;
use super::tokens::{self, Token};
use crate::write::markup::{PLAIN, text_of};

/// A condition or a value, without the marks around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Code<'a> {
    /// One `${…}` or `#{…}`.
    Juel(&'a str),
    /// `=…`
    Feel(&'a str),
    /// For one of Camunda 7's script engines. It has no source if a resource holds that.
    Script {
        /// The name of the script engine.
        language: &'a str,
        /// The script.
        source: Option<&'a str>,
    },
    /// Prose, or a language that neither engine knows.
    Other(&'a str),
}

impl<'a> Code<'a> {
    /// The code of a `conditionExpression` or its like.
    pub fn of_condition(condition: &'a XmlElement) -> Self {
        let text = text_of(condition);
        let language = PLAIN.value(&condition.attributes, "language");
        // BPMN wants a URI here, and Camunda 7 the name of a script engine.
        match language.filter(|it| !it.is_empty() && !it.contains([':', '/'])) {
            Some(language) => {
                let is_elsewhere = camunda7_value(&condition.attributes, "resource").is_some();
                let source = Some(text).filter(|_| !is_elsewhere);
                Self::Script { language, source }
            }
            None => Self::of_text(text),
        }
    }

    /// The code of an attribute.
    pub fn of_text(text: &'a str) -> Self {
        let text = text.trim();
        if let Some(feel) = text.strip_prefix('=').filter(|it| !it.trim().is_empty()) {
            return Self::Feel(feel.trim());
        }
        match embedded(text)[..] {
            [only] if only.len() + "${}".len() == text.len() && !only.trim().is_empty() => {
                Self::Juel(only.trim())
            }
            _ => Self::Other(text),
        }
    }

    /// Whether it holds no expression at all.
    pub fn is_prose(self) -> bool {
        matches!(self, Self::Other(text) if embedded(text).is_empty())
    }

    /// The same code, if it is a script in a language that also has expressions.
    pub fn as_expression(self) -> Self {
        let Self::Script {
            language,
            source: Some(source),
        } = self
        else {
            return self;
        };
        match language.to_ascii_lowercase().as_str() {
            "juel" => Self::of_text(source),
            "feel" | "feel-scala" => Self::Feel(source),
            _ => self,
        }
    }
}

/// What stands inside each `${…}` and `#{…}` of a text.
pub(crate) fn embedded(text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some(brace) = rest.find('{') {
        let (before, after) = (&rest[..brace], &rest[brace + 1..]);
        let opening = before.strip_suffix(['$', '#']);
        rest = after;
        if opening.is_some_and(|it| !it.ends_with('\\')) {
            let Some(length) = length_inside(after) else {
                break;
            };
            found.push(&after[..length]);
            rest = &after[length..];
        }
    }
    found
}

fn length_inside(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    while at < text.len() {
        let (token, length) = tokens::first(&text[at..]);
        match token {
            Some(Token::Symbol("}")) if depth == 0 => return Some(at),
            Some(Token::Symbol("}")) => depth -= 1,
            Some(Token::Symbol("{")) => depth += 1,
            _ => {}
        }
        at += length;
    }
    None
}
