//! Decision tables: how a rule task decides without a person.

mod cover;
mod parse;
mod typed;
mod unary;
mod value;

use serde::{Deserialize, Serialize};

use crate::{DataId, Outcome};

pub use parse::TestError;
pub use typed::{TableError, TypedRow, TypedTable};
pub use unary::{Comparison, Condition, Test};
pub use value::Value;

/// A first-hit table over data that its rule task reads.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DecisionTable {
    /// The object of the global model that each column tests.
    pub inputs: Vec<DataId>,
    /// Tried from the top.
    pub rows: Vec<Row>,
    /// The outcome when no row matches.
    pub default: Outcome,
}

/// One line of a table.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    /// A FEEL unary test per column, as typed: a half-written table can be saved.
    pub tests: Vec<String>,
    /// The outcome when every test holds.
    pub outcome: Outcome,
}

impl Row {
    /// The test of a column, as typed. A row that stops short passes anything there.
    pub fn cell(&self, column: usize) -> &str {
        self.tests.get(column).map_or("", String::as_str)
    }
}
