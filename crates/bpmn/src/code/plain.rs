//! Plain expressions: comparisons and sums of variables and literals, with "and", "or" and "not".
//! Every language has these, so they can be carried from one engine to the other.

use unbraid_model::table::Value;

use super::Code;
use super::tokens::{Token, tokens};
use super::uses::is_predefined;

/// Bounds the depth of the tree, whose walks are recursive.
const MOST_TOKENS: usize = 400;

/// The spellings of the binary operators, the loosest first.
const LEVELS: [&[(&str, Operator)]; 5] = {
    use Operator::*;
    [
        &[("||", Or), ("or", Or)],
        &[("&&", And), ("and", And)],
        &[
            ("==", Equal),
            ("===", Equal),
            ("eq", Equal),
            ("!=", Unequal),
            ("!==", Unequal),
            ("ne", Unequal),
            ("<", Less),
            ("lt", Less),
            ("<=", AtMost),
            ("le", AtMost),
            (">", Greater),
            ("gt", Greater),
            (">=", AtLeast),
            ("ge", AtLeast),
        ],
        &[("+", Plus), ("-", Minus)],
        &[("*", Times), ("/", Over), ("div", Over)],
    ]
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Plus,
    Minus,
    Times,
    Over,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Plain {
    /// A variable, or a path into one.
    Variable(String),
    /// A number, `true`, `false` or `null`.
    Literal(String),
    Text(String),
    Not(Box<Plain>),
    Binary(Box<Plain>, Operator, Box<Plain>),
}

impl Code<'_> {
    /// The same in JUEL, if it is a plain expression without a path.
    pub fn to_juel(self) -> Option<String> {
        Plain::of(self)?.to_juel()
    }

    /// The same in FEEL, if it is a plain expression.
    pub fn to_feel(self) -> Option<String> {
        Some(Plain::of(self)?.to_feel())
    }
}

impl Plain {
    /// Nothing if `code` is more than a plain expression.
    pub(crate) fn of(code: Code<'_>) -> Option<Self> {
        let (text, is_feel, is_juel) = match code.as_expression() {
            Code::Juel(text) => (text, false, true),
            Code::Feel(text) => (text, true, false),
            Code::Script { language, source } => {
                let known = ["groovy", "javascript", "js", "ecmascript"];
                known.iter().find(|it| it.eq_ignore_ascii_case(language))?;
                let source = source?.trim_end_matches(';');
                (
                    source.strip_prefix("return ").unwrap_or(source),
                    false,
                    false,
                )
            }
            Code::Other(_) => return None,
        };
        let all = Some(tokens(text)).filter(|it| it.len() <= MOST_TOKENS)?;
        let mut parser = Parser {
            rest: &all,
            is_feel,
            interpolates: !is_feel && !is_juel,
        };
        parser.level(0).filter(|_| parser.rest.is_empty())
    }

    /// Nothing for a path, since Camunda 7 looks into a JSON value by methods.
    pub(crate) fn to_juel(&self) -> Option<String> {
        Some(match self {
            Self::Variable(name) if name.contains('.') => return None,
            Self::Variable(text) | Self::Literal(text) => text.clone(),
            Self::Text(text) => juel_text(text),
            Self::Not(inner) => format!("!({})", inner.to_juel()?),
            Self::Binary(left, operator, right) => {
                let [left, right] = [left, right].map(|it| Some(it.grouped(it.to_juel()?)));
                format!("{} {} {}", left?, operator.symbol(), right?)
            }
        })
    }

    pub(crate) fn to_feel(&self) -> String {
        match self {
            Self::Variable(text) | Self::Literal(text) => text.clone(),
            Self::Text(text) => Value::String(text.clone()).to_string(),
            Self::Not(inner) => format!("not({})", inner.to_feel()),
            Self::Binary(left, operator, right) => {
                let word = match operator {
                    Operator::Or => "or",
                    Operator::And => "and",
                    Operator::Equal => "=",
                    other => other.symbol(),
                };
                let [left, right] = [left, right].map(|it| it.grouped(it.to_feel()));
                format!("{left} {word} {right}")
            }
        }
    }

    fn grouped(&self, text: String) -> String {
        match self {
            Self::Binary(..) => format!("({text})"),
            _ => text,
        }
    }

    /// Whether it is evident that the two never hold together.
    pub(crate) fn excludes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Not(inner), other) | (other, Self::Not(inner)) if **inner == *other => true,
            (Self::Binary(left, Operator::And, right), other)
            | (other, Self::Binary(left, Operator::And, right)) => {
                left.excludes(other) || right.excludes(other)
            }
            (Self::Binary(subject, first, a), Self::Binary(same, second, b)) if subject == same => {
                let order = match (a.number(), b.number()) {
                    (Some(a), Some(b)) => a.partial_cmp(&b),
                    _ => (a == b).then_some(std::cmp::Ordering::Equal),
                };
                let is_fixed = |it: &Self| matches!(it, Self::Text(_) | Self::Literal(_));
                match (order, first.sides(), second.sides()) {
                    (Some(order), Some(first), Some(second)) => are_apart(order, first, second),
                    _ => [first, second] == [&Operator::Equal; 2] && is_fixed(a) && is_fixed(b),
                }
            }
            _ => false,
        }
    }

    fn number(&self) -> Option<f64> {
        match self {
            Self::Literal(text) => text.parse().ok(),
            _ => None,
        }
    }
}

/// Whether two comparisons have no value in common, given the `order` of their bounds.
fn are_apart(order: std::cmp::Ordering, first: [bool; 3], second: [bool; 3]) -> bool {
    // For each stretch that the bounds make, on which side of each bound it lies.
    let stretches: &[(usize, usize)] = match order {
        std::cmp::Ordering::Less => &[(0, 0), (1, 0), (2, 0), (2, 1), (2, 2)],
        std::cmp::Ordering::Equal => &[(0, 0), (1, 1), (2, 2)],
        std::cmp::Ordering::Greater => &[(0, 0), (0, 1), (0, 2), (1, 2), (2, 2)],
    };
    !stretches.iter().any(|(a, b)| first[*a] && second[*b])
}

impl Operator {
    fn symbol(self) -> &'static str {
        let mut all = LEVELS.iter().copied().flatten();
        all.find(|it| it.1 == self).map_or("", |it| it.0)
    }

    /// Whether a comparison holds below, at and above its bound.
    fn sides(self) -> Option<[bool; 3]> {
        Some(match self {
            Self::Equal => [false, true, false],
            Self::Unequal => [true, false, true],
            Self::Less => [true, false, false],
            Self::AtMost => [true, true, false],
            Self::Greater => [false, false, true],
            Self::AtLeast => [false, true, true],
            _ => return None,
        })
    }
}

/// Text as a JUEL literal.
pub fn juel_text(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('\'', "\\'");
    format!("'{escaped}'")
}

struct Parser<'a> {
    rest: &'a [Token<'a>],
    is_feel: bool,
    /// Whether a `$` in a text may stand for a value.
    interpolates: bool,
}

impl Parser<'_> {
    fn level(&mut self, level: usize) -> Option<Plain> {
        let Some(operators) = LEVELS.get(level) else {
            return self.operand();
        };
        let mut left = self.level(level + 1)?;
        while let Some(operator) = self.operator(operators) {
            let right = self.level(level + 1)?;
            // Only some languages join texts with a plus, and each ranks comparisons in its own way.
            let is_text = |it: &Plain| matches!(it, Plain::Text(_));
            let joins = operator == Operator::Plus && (is_text(&left) || is_text(&right));
            let chains = matches!(&left, Plain::Binary(_, earlier, _) if earlier.sides().is_some());
            if joins || (chains && operator.sides().is_some()) {
                return None;
            }
            left = Plain::Binary(Box::new(left), operator, Box::new(right));
        }
        Some(left)
    }

    fn operator(&mut self, operators: &[(&str, Operator)]) -> Option<Operator> {
        let (Token::Word(word) | Token::Symbol(word)) = *self.rest.first()? else {
            return None;
        };
        let word = if self.is_feel && word == "=" {
            "=="
        } else {
            word
        };
        let found = operators.iter().find(|it| it.0 == word)?;
        self.rest = &self.rest[1..];
        Some(found.1)
    }

    fn operand(&mut self) -> Option<Plain> {
        use Token::{Number, Symbol, Text, Word};
        let (operand, rest) = match self.rest {
            [Symbol("!") | Word("not"), rest @ ..] => {
                self.rest = rest;
                return Some(Plain::Not(Box::new(self.operand()?)));
            }
            [Symbol("("), rest @ ..] => {
                self.rest = rest;
                let inner = self.level(0)?;
                (inner, self.rest.strip_prefix(&[Symbol(")")])?)
            }
            [Symbol("-"), Number(number), rest @ ..] => (number_of("-", number)?, rest),
            [Number(number), rest @ ..] => (number_of("", number)?, rest),
            [Word(word @ ("true" | "false" | "null")), rest @ ..] => {
                (Plain::Literal((*word).to_owned()), rest)
            }
            [Text('\'' | '"', text), rest @ ..] => (self.text(text)?, rest),
            [
                Word("execution"),
                Symbol("."),
                Word("getVariable"),
                Symbol("("),
                Text(_, name),
                Symbol(")"),
                rest @ ..,
            ] if tokens(name) == [Word(name)] => (variable(name)?, rest),
            [Word(name), rest @ ..] => return self.path(variable(name)?, rest.len()),
            _ => return None,
        };
        self.rest = rest;
        Some(operand)
    }

    fn text(&self, text: &str) -> Option<Plain> {
        let is_plain = !(text.contains('\\') || self.interpolates && text.contains('$'));
        is_plain.then(|| Plain::Text(text.to_owned()))
    }

    /// `root` with the steps that the last `left` tokens begin with.
    fn path(&mut self, mut root: Plain, left: usize) -> Option<Plain> {
        use Token::{Symbol, Text, Word};
        self.rest = &self.rest[self.rest.len() - left..];
        loop {
            match (&mut root, self.rest) {
                (
                    _,
                    [
                        Symbol("."),
                        Word("equals"),
                        Symbol("("),
                        Text(_, text),
                        Symbol(")"),
                        rest @ ..,
                    ],
                ) => {
                    self.rest = rest;
                    let text = Box::new(self.text(text)?);
                    return Some(Plain::Binary(Box::new(root), Operator::Equal, text));
                }
                (Plain::Variable(path), [Symbol("."), Word(step), rest @ ..]) => {
                    *path = format!("{path}.{step}");
                    self.rest = rest;
                }
                _ => return Some(root),
            }
        }
    }
}

fn variable(name: &str) -> Option<Plain> {
    (!is_predefined(name)).then(|| Plain::Variable(name.to_owned()))
}

fn number_of(sign: &str, digits: &str) -> Option<Plain> {
    let is_decimal = digits.chars().all(|it| it.is_ascii_digit() || it == '.');
    // Groovy and JavaScript read a whole number with a leading zero as octal.
    let is_octal = digits.len() > 1 && digits.starts_with('0') && !digits.starts_with("0.");
    (is_decimal && !is_octal).then(|| Plain::Literal(format!("{sign}{digits}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(text: &str) -> Option<Plain> {
        Plain::of(Code::of_text(text))
    }

    #[test]
    fn juel_becomes_feel() {
        for (juel, feel) in [
            ("${amount > 500}", "amount > 500"),
            (
                "#{a eq 'x' && !b || c le -1.5}",
                r#"((a = "x") and not(b)) or (c <= -1.5)"#,
            ),
            (
                "${(a + b) * 2 != order.total}",
                "((a + b) * 2) != order.total",
            ),
            ("${kind.equals(\"it's\")}", r#"kind = "it's""#),
            ("${execution.getVariable('a') == null}", "a = null"),
        ] {
            assert_eq!(plain(juel).unwrap().to_feel(), feel);
        }
    }

    #[test]
    fn feel_becomes_juel() {
        let juel = plain(r#"= not(ok) or kind = "it's""#).unwrap().to_juel();
        assert_eq!(juel.unwrap(), r"!(ok) || (kind == 'it\'s')");
        assert_eq!(plain("=order.total > 5").unwrap().to_juel(), None);
    }

    #[test]
    fn all_else_is_not_plain() {
        for text in [
            "${empty name}",
            "${checker.passes(order)}",
            "${a ? b : c}",
            "${a % 2 == 0}",
            "${a < b == c}",
            "${execution.id == 'x'}",
            "${a}${b}",
            "=count(items) > 1",
            "=first name = \"A\"",
            "=a in [1..5]",
            "amount > 500",
        ] {
            assert_eq!(plain(text), None, "{text}");
        }
        let deep = format!("${{{}a{}}}", "(".repeat(50_000), ")".repeat(50_000));
        assert_eq!(plain(&deep), None);
    }

    #[test]
    fn only_evident_contradictions_exclude_each_other() {
        for (first, second, expected) in [
            ("${ok}", "${!ok}", true),
            ("${a > 5}", "${a <= 5}", true),
            ("${a > 5}", "${a < 3}", true),
            ("${a > b}", "${a <= b}", true),
            ("${a == 'x'}", "${a == 'y'}", true),
            ("${a > 1 && a <= 5}", "${a > 5}", true),
            ("${a > 500}", "${a > 100}", false),
            ("${a >= 5}", "${a <= 5}", false),
            ("${a > 5}", "${b <= 5}", false),
            ("${a == b}", "${a == c}", false),
            ("${a != 'x'}", "${a == 'y'}", false),
        ] {
            let [a, b] = [first, second].map(|it| plain(it).unwrap());
            assert_eq!(
                (a.excludes(&b), b.excludes(&a)),
                (expected, expected),
                "{first} {second}"
            );
        }
    }
}
