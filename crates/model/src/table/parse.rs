//! Reads one cell of a table against the type of its column.

use super::{Comparison, Condition, Test, Value};
use crate::DataType;

/// Why a cell is no test for its column.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TestError {
    /// The column holds integers.
    #[error("expected a whole number, as in 5, >= 5, [1..5] or not(1, 2)")]
    ExpectedInteger,
    /// The column holds text.
    #[error("expected text in double quotes, as in \"gold\" or not(\"gold\", \"silver\")")]
    ExpectedString,
    /// The column holds booleans.
    #[error("expected true or false")]
    ExpectedBoolean,
    /// The column holds JSON.
    #[error("a table cannot test a JSON document")]
    Json,
    /// A number outside the 64 bits that engines and the contract hold.
    #[error("the number does not fit in 64 bits")]
    TooLarge,
    /// A range such as `[5..1]` or `(1..2)`.
    #[error("no whole number lies in this range")]
    EmptyRange,
    /// A backslash that starts none of FEEL's escapes.
    #[error("unknown escape in text; write a backslash as \\\\")]
    BadEscape,
    /// The cell stops short of this.
    #[error("{0} is missing")]
    Missing(&'static str),
    /// Something follows a complete test.
    #[error("unexpected \u{201c}{0}\u{201d}; separate alternatives with commas")]
    Unexpected(String),
}

impl Test {
    /// Reads a cell. An empty one passes every value, as `-` does.
    pub fn parse(text: &str, data_type: DataType) -> Result<Self, TestError> {
        let mut cell = Cell {
            rest: text.trim(),
            data_type,
        };
        if matches!(cell.rest, "" | "-") {
            return Ok(Self::Any);
        }
        let test = cell.test()?;
        match cell.rest.trim_start() {
            "" => Ok(test),
            rest => Err(TestError::Unexpected(rest.chars().take(20).collect())),
        }
    }
}

/// What is left of a cell.
#[derive(Clone, Copy)]
struct Cell<'a> {
    rest: &'a str,
    data_type: DataType,
}

impl Cell<'_> {
    fn test(&mut self) -> Result<Test, TestError> {
        if self.eat("!=") || self.eat("\u{2260}") {
            return Ok(Test::NoneOf(vec![Condition::Equals(self.value()?)]));
        }
        let mut negated = *self;
        if negated.eat("not") && negated.eat("(") {
            *self = negated;
            let conditions = self.conditions()?;
            self.expect(")", "the closing bracket of not(\u{2026})")?;
            return Ok(Test::NoneOf(conditions));
        }
        self.conditions().map(Test::OneOf)
    }

    fn conditions(&mut self) -> Result<Vec<Condition>, TestError> {
        let mut conditions = vec![self.condition()?];
        while self.eat(",") {
            conditions.push(self.condition()?);
        }
        Ok(conditions)
    }

    fn condition(&mut self) -> Result<Condition, TestError> {
        use Comparison::{Above, AtLeast, AtMost, Below};
        if self.data_type == DataType::Integer {
            let operators = [
                ("<=", AtMost),
                ("\u{2264}", AtMost),
                (">=", AtLeast),
                ("\u{2265}", AtLeast),
                ("<", Below),
                (">", Above),
            ];
            if let Some(comparison) = self.eat_one_of(&operators) {
                return Ok(Condition::Compare(comparison, self.integer()?));
            }
            if let Some(lower) = self.eat_one_of(&[("[", AtLeast), ("(", Above), ("]", Above)]) {
                return self.range(lower);
            }
        }
        self.eat("=");
        self.value().map(Condition::Equals)
    }

    fn range(&mut self, lower: Comparison) -> Result<Condition, TestError> {
        use Comparison::{Above, AtMost, Below};
        let low = self.integer()?;
        self.expect("..", "the .. between the ends of the range")?;
        let high = self.integer()?;
        let upper = self
            .eat_one_of(&[("]", AtMost), (")", Below), ("[", Below)])
            .ok_or(TestError::Missing("the closing bracket of the range"))?;
        let first = i128::from(low) + i128::from(lower == Above);
        let last = i128::from(high) - i128::from(upper == Below);
        if first > last {
            return Err(TestError::EmptyRange);
        }
        Ok(Condition::Range([(lower, low), (upper, high)]))
    }

    fn value(&mut self) -> Result<Value, TestError> {
        match self.data_type {
            DataType::Integer => self.integer().map(Value::Integer),
            DataType::String => self.string().map(Value::String),
            DataType::Boolean => self
                .eat_one_of(&[("true", true), ("false", false)])
                .map(Value::Boolean)
                .ok_or(TestError::ExpectedBoolean),
            DataType::Json => Err(TestError::Json),
        }
    }

    fn integer(&mut self) -> Result<i64, TestError> {
        let text = self.rest.trim_start();
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &unsigned[..unsigned.len() - rest.len()];
        let fraction = rest.starts_with('.') && !rest.starts_with("..");
        // `1,000` would otherwise pass as the list of 1 and 0.
        let leading_zero = digits.len() > 1 && digits.starts_with('0');
        if digits.is_empty() || fraction || leading_zero {
            return Err(TestError::ExpectedInteger);
        }
        self.rest = rest;
        let number = &text[..text.len() - rest.len()];
        number.parse().map_err(|_| TestError::TooLarge)
    }

    fn string(&mut self) -> Result<String, TestError> {
        if !self.eat("\"") {
            return Err(TestError::ExpectedString);
        }
        // UTF-16, because two `\u` escapes may spell one character.
        let mut units = Vec::new();
        loop {
            let character = match self.next() {
                None => return Err(TestError::Missing("the closing quote")),
                Some('"') => break,
                Some('\\') => match self.next() {
                    Some('n') => '\n',
                    Some('r') => '\r',
                    Some('t') => '\t',
                    Some(plain @ ('"' | '\'' | '\\')) => plain,
                    Some('u') => {
                        units.push(self.code_unit().ok_or(TestError::BadEscape)?);
                        continue;
                    }
                    _ => return Err(TestError::BadEscape),
                },
                Some(character) => character,
            };
            units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
        }
        String::from_utf16(&units).map_err(|_| TestError::BadEscape)
    }

    fn code_unit(&mut self) -> Option<u16> {
        (0..4).try_fold(0, |unit, _| {
            Some(unit * 16 + self.next()?.to_digit(16)? as u16)
        })
    }

    fn next(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let first = characters.next();
        self.rest = characters.as_str();
        first
    }

    fn eat(&mut self, token: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn eat_one_of<T: Copy>(&mut self, tokens: &[(&str, T)]) -> Option<T> {
        let found = tokens.iter().find(|(token, _)| self.eat(token));
        found.map(|(_, meaning)| *meaning)
    }

    fn expect(&mut self, token: &str, what: &'static str) -> Result<(), TestError> {
        self.eat(token)
            .then_some(())
            .ok_or(TestError::Missing(what))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use DataType::{Boolean, Integer, Json, String};

    #[test]
    fn cells_print_as_canonical_feel_that_reads_back() {
        for (typed, data_type, canonical) in [
            ("  ", Json, "-"),
            (" - ", Integer, "-"),
            ("=-5", Integer, "-5"),
            ("<=5,>10 , 7", Integer, "<= 5, > 10, 7"),
            ("\u{2265}0", Integer, ">= 0"),
            ("]1 .. 5[", Integer, "(1..5)"),
            ("not ([-1..5), 9)", Integer, "not([-1..5), 9)"),
            ("!= 3", Integer, "not(3)"),
            ("-9223372036854775808", Integer, "-9223372036854775808"),
            ("not(true)", Boolean, "not(true)"),
            (r#""a,b" , "not(""#, String, r#""a,b", "not(""#),
            (r#""\"\\\n\u0001\'""#, String, r#""\"\\\n\u0001'""#),
            (r#"" \uD83D\uDE00""#, String, "\" \u{1f600}\""),
        ] {
            let test = Test::parse(typed, data_type).unwrap();
            assert_eq!(test.to_string(), canonical);
            assert_eq!(Test::parse(canonical, data_type), Ok(test));
        }
    }

    #[test]
    fn a_bad_cell_says_why() {
        for (typed, data_type, error) in [
            ("gold", String, TestError::ExpectedString),
            ("< \"b\"", String, TestError::ExpectedString),
            ("\"gold", String, TestError::Missing("the closing quote")),
            (r#""\x""#, String, TestError::BadEscape),
            (r#""\uD83D""#, String, TestError::BadEscape),
            ("1.5", Integer, TestError::ExpectedInteger),
            ("> 1,000", Integer, TestError::ExpectedInteger),
            ("1,", Integer, TestError::ExpectedInteger),
            ("\"1\"", Integer, TestError::ExpectedInteger),
            ("9223372036854775808", Integer, TestError::TooLarge),
            ("(1..2)", Integer, TestError::EmptyRange),
            ("1 2", Integer, TestError::Unexpected("2".into())),
            ("yes", Boolean, TestError::ExpectedBoolean),
            ("\"{}\"", Json, TestError::Json),
        ] {
            assert_eq!(Test::parse(typed, data_type), Err(error), "{typed}");
        }
    }

    #[test]
    fn bounds_are_open_or_closed_as_written() {
        for (cell, passing) in [
            ("[1..3)", vec![1, 2]),
            ("(1..3]", vec![2, 3]),
            ("<1, >=4", vec![0, 4]),
            ("not(<=1, >3)", vec![2, 3]),
        ] {
            let test = Test::parse(cell, Integer).unwrap();
            let passed: Vec<i64> = (0..5).filter(|n| test.holds(&Value::Integer(*n))).collect();
            assert_eq!(passed, passing, "{cell}");
        }
    }
}
