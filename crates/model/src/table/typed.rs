//! A table whose cells have all been read, ready to evaluate or compile.

use super::{DecisionTable, Row, Test, TestError, Value};
use crate::{DataId, DataObject, DataType, Outcome};

/// A table in which every cell is a test that fits its column.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TypedTable {
    /// The object of the global model that each column tests, and its type.
    pub inputs: Vec<(DataId, DataType)>,
    /// Tried from the top.
    pub rows: Vec<TypedRow>,
    /// The outcome when no row matches.
    pub default: Outcome,
}

/// One line of a [`TypedTable`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TypedRow {
    /// One per column.
    pub tests: Vec<Test>,
    /// The outcome when every test holds.
    pub outcome: Outcome,
}

/// Why a table cannot be evaluated. Rows and columns count from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// A column tests an object that the model lacks.
    #[error("there is no data object {0}")]
    UnknownInput(DataId),
    /// A row has a test beyond the last column.
    #[error("row {} has more tests than the table has columns", .row + 1)]
    ExtraTests {
        /// The row.
        row: usize,
    },
    /// A cell is no test for its column.
    #[error("row {}, column {}: {error}", .row + 1, .column + 1)]
    Cell {
        /// The row.
        row: usize,
        /// The column.
        column: usize,
        /// What is wrong with it.
        error: TestError,
    },
}

impl DecisionTable {
    /// Reads every cell against the objects of a model at any stage; a copy stands for its
    /// original. This succeeds for every table of a checked model.
    pub fn typed(&self, data: &[DataObject]) -> Result<TypedTable, TableError> {
        self.typed_by(|id| {
            let object = data.iter().find(|object| object.original() == id);
            object.map(|object| object.data_type)
        })
    }

    /// As [`typed`](Self::typed), for callers who keep an index of the objects.
    pub fn typed_by(
        &self,
        type_of: impl Fn(&DataId) -> Option<DataType>,
    ) -> Result<TypedTable, TableError> {
        let inputs = self.inputs.iter().map(|id| match type_of(id) {
            Some(data_type) => Ok((id.clone(), data_type)),
            None => Err(TableError::UnknownInput(id.clone())),
        });
        let inputs: Vec<_> = inputs.collect::<Result<_, _>>()?;
        let rows = self.rows.iter().enumerate();
        let rows = rows.map(|(position, row)| typed_row(row, position, &inputs));
        Ok(TypedTable {
            rows: rows.collect::<Result<_, _>>()?,
            inputs,
            default: self.default.clone(),
        })
    }
}

fn typed_row(
    typed: &Row,
    row: usize,
    inputs: &[(DataId, DataType)],
) -> Result<TypedRow, TableError> {
    if typed.tests.len() > inputs.len() {
        return Err(TableError::ExtraTests { row });
    }
    let tests = inputs.iter().enumerate().map(|(column, (_, data_type))| {
        Test::parse(typed.cell(column), *data_type).map_err(|error| TableError::Cell {
            row,
            column,
            error,
        })
    });
    Ok(TypedRow {
        tests: tests.collect::<Result<_, _>>()?,
        outcome: typed.outcome.clone(),
    })
}

impl TypedTable {
    /// The position of the first row that `values`, one per column, pass.
    pub fn first_hit(&self, values: &[Value]) -> Option<usize> {
        let passes = |row: &TypedRow| row.tests.iter().zip(values).all(|(t, v)| t.holds(v));
        self.rows.iter().position(passes)
    }

    /// The outcome for `values`, one per column.
    pub fn evaluate(&self, values: &[Value]) -> &Outcome {
        let hit = self.first_hit(values);
        hit.map_or(&self.default, |row| &self.rows[row].outcome)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Storage;

    fn table(rows: &[(&[&str], &str)]) -> Result<TypedTable, TableError> {
        let rows = rows.iter().map(|(tests, outcome)| Row {
            tests: tests.iter().map(|test| (*test).to_owned()).collect(),
            outcome: (*outcome).into(),
        });
        let table = DecisionTable {
            inputs: vec!["price".into(), "tier".into()],
            rows: rows.collect(),
            default: "review".into(),
        };
        let mut price = DataObject::new("price", "", Storage::OffChain);
        price.data_type = DataType::Integer;
        table.typed(&[price, DataObject::new("tier", "", Storage::OffChain)])
    }

    #[test]
    fn the_first_hit_wins_and_the_default_takes_the_rest() {
        let table = table(&[(&["<100", "\"gold\""], "accept"), (&["<500"], "reject")]).unwrap();
        let outcome = |price, tier: &str| {
            let values = [Value::Integer(price), Value::String(tier.into())];
            table.evaluate(&values).to_string()
        };
        assert_eq!(outcome(99, "gold"), "accept");
        assert_eq!(outcome(99, "tin"), "reject");
        assert_eq!(outcome(500, "gold"), "review");
    }

    #[test]
    fn an_error_names_its_cell() {
        let error = table(&[(&["1"], "a"), (&["1", "gold"], "b")]).unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with("row 2, column 2: expected text")
        );
        let error = table(&[(&["1", "-", "2"], "a")]).unwrap_err();
        assert_eq!(error, TableError::ExtraTests { row: 0 });
    }
}
