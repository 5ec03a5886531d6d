//! Values that are stored as text.

use std::error::Error;
use std::str::FromStr;

use rusqlite::Row;
use rusqlite::types::Type;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(super) fn damaged(
    index: usize,
    error: impl Into<Box<dyn Error + Send + Sync>>,
) -> rusqlite::Error {
    rusqlite::Error::FromSqlConversionFailure(index, Type::Text, error.into())
}

pub(super) fn parsed<T: FromStr<Err: ToString>>(
    row: &Row<'_>,
    index: usize,
) -> rusqlite::Result<T> {
    let text: String = row.get(index)?;
    text.parse()
        .map_err(|error: T::Err| damaged(index, error.to_string()))
}

pub(super) fn json<T: DeserializeOwned>(row: &Row<'_>, index: usize) -> rusqlite::Result<T> {
    serde_json::from_str(&row.get::<_, String>(index)?).map_err(|error| damaged(index, error))
}

/// An enum that is stored as its name.
pub(super) fn word<T: DeserializeOwned>(row: &Row<'_>, index: usize) -> rusqlite::Result<T> {
    serde_json::from_value(row.get::<_, String>(index)?.into())
        .map_err(|error| damaged(index, error))
}

pub(super) fn to_json(value: &impl Serialize) -> String {
    serde_json::json!(value).to_string()
}

pub(super) fn to_word(value: &impl Serialize) -> String {
    to_json(value).replace('"', "")
}
