//! Whether one row matches all that another does.

use super::{Condition, Test, TypedRow, TypedTable, Value};

/// Comparing rows is quadratic, and checks run on every keystroke.
const MOST_CONDITIONS_COMPARED: usize = 500;

impl TypedTable {
    /// The positions of an earlier row and of the first row that it hides. Large tables have none.
    pub(crate) fn hidden_row(&self) -> Option<(usize, usize)> {
        let tests = self.rows.iter().flat_map(|row| &row.tests);
        let conditions: usize = tests.map(|test| test.conditions().len()).sum();
        if conditions > MOST_CONDITIONS_COMPARED {
            return None;
        }
        self.rows.iter().enumerate().find_map(|(position, row)| {
            let earlier = self.rows[..position].iter().position(|it| it.covers(row))?;
            Some((earlier, position))
        })
    }
}

impl TypedRow {
    pub(crate) fn covers(&self, other: &Self) -> bool {
        let mut pairs = self.tests.iter().zip(&other.tests);
        pairs.all(|(wide, narrow)| wide.covers(narrow))
    }
}

impl Test {
    fn covers(&self, other: &Self) -> bool {
        let conditions = self.conditions().iter().chain(other.conditions());
        let mut values = conditions.flat_map(Condition::telling_values);
        values.all(|value| self.holds(&value) || !other.holds(&value))
    }
}

impl Condition {
    /// A test changes its answer only at the values that it names, so these stand for all.
    fn telling_values(&self) -> Vec<Value> {
        let around = |n: i64| [n.saturating_sub(1), n, n.saturating_add(1)].map(Value::Integer);
        match self {
            Self::Equals(Value::Boolean(_)) => [false, true].map(Value::Boolean).into(),
            Self::Equals(Value::String(text)) => [text.clone(), format!("{text}\0")]
                .map(Value::String)
                .into(),
            Self::Equals(Value::Integer(n)) | Self::Compare(_, n) => around(*n).into(),
            Self::Range([(_, low), (_, high)]) => [around(*low), around(*high)].concat(),
        }
    }
}
