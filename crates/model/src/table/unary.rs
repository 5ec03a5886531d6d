//! FEEL's simple unary tests: what one cell of a table asks of a value.

use std::fmt;

use super::Value;

/// One cell. It displays as canonical FEEL.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Test {
    /// `-`: every value passes.
    Any,
    /// `1, 2, >10`: one of the conditions holds.
    OneOf(Vec<Condition>),
    /// `not(1, 2, >10)`: none does.
    NoneOf(Vec<Condition>),
}

/// One member of a list of tests.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Condition {
    /// `"gold"`, `true`, `7`
    Equals(Value),
    /// `<= 7`
    Compare(Comparison, i64),
    /// `[1..7)`: both comparisons hold, the lower bound's first.
    Range([(Comparison, i64); 2]),
}

/// How a value stands to a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    /// `<`
    Below,
    /// `<=`
    AtMost,
    /// `>`
    Above,
    /// `>=`
    AtLeast,
}

impl Test {
    /// Whether a value passes.
    pub fn holds(&self, value: &Value) -> bool {
        let any = |conditions: &[Condition]| conditions.iter().any(|one| one.holds(value));
        match self {
            Self::Any => true,
            Self::OneOf(conditions) => any(conditions),
            Self::NoneOf(conditions) => !any(conditions),
        }
    }

    /// The conditions that it lists, negated or not.
    pub fn conditions(&self) -> &[Condition] {
        match self {
            Self::Any => &[],
            Self::OneOf(conditions) | Self::NoneOf(conditions) => conditions,
        }
    }
}

impl Condition {
    /// Whether a value meets it. A value of another type does not.
    pub fn holds(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Equals(wanted), _) => wanted == value,
            (Self::Compare(comparison, bound), Value::Integer(number)) => {
                comparison.holds(*number, *bound)
            }
            (Self::Range(bounds), Value::Integer(number)) => bounds
                .iter()
                .all(|(comparison, bound)| comparison.holds(*number, *bound)),
            _ => false,
        }
    }
}

impl Comparison {
    /// The operator, which FEEL and Solidity spell alike.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Below => "<",
            Self::AtMost => "<=",
            Self::Above => ">",
            Self::AtLeast => ">=",
        }
    }

    fn holds(self, number: i64, bound: i64) -> bool {
        match self {
            Self::Below => number < bound,
            Self::AtMost => number <= bound,
            Self::Above => number > bound,
            Self::AtLeast => number >= bound,
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list: Vec<String> = self.conditions().iter().map(Condition::to_string).collect();
        match self {
            Self::Any => f.write_str("-"),
            Self::OneOf(_) => f.write_str(&list.join(", ")),
            Self::NoneOf(_) => write!(f, "not({})", list.join(", ")),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Equals(value) => value.fmt(f),
            Self::Compare(comparison, bound) => write!(f, "{} {bound}", comparison.symbol()),
            Self::Range([(lower, low), (upper, high)]) => {
                let open = if *lower == Comparison::AtLeast {
                    '['
                } else {
                    '('
                };
                let close = if *upper == Comparison::AtMost {
                    ']'
                } else {
                    ')'
                };
                write!(f, "{open}{low}..{high}{close}")
            }
        }
    }
}
