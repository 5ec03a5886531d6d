//! Decision tables: how a rule task decides without a person.

use serde::{Deserialize, Serialize};

use crate::{DataId, Outcome};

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
