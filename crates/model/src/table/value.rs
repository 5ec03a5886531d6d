//! The values that tables test.

use std::fmt::{self, Write};

use serde::{Deserialize, Serialize};

use crate::DataType;

/// What a data object holds at one moment. It displays as a FEEL literal.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Value {
    /// Text; also a JSON document, which tables do not look into.
    String(String),
    /// True or false.
    Boolean(bool),
    /// A whole number, in the range that engines and the contract share.
    Integer(i64),
}

impl Value {
    /// What an object holds in the contract before anything is written to it.
    pub fn blank(data_type: DataType) -> Self {
        match data_type {
            DataType::String | DataType::Json => Self::String(String::new()),
            DataType::Boolean => Self::Boolean(false),
            DataType::Integer => Self::Integer(0),
        }
    }

    /// Reads what a user typed into a form field, where text needs no quotes.
    pub fn from_input(text: &str, data_type: DataType) -> Option<Self> {
        match data_type {
            DataType::String | DataType::Json => Some(Self::String(text.to_owned())),
            DataType::Boolean => text.trim().parse().ok().map(Self::Boolean),
            DataType::Integer => text.trim().parse().ok().map(Self::Integer),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::String(text) => write_quoted(f, text),
            Self::Boolean(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
        }
    }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' => f.write_str("\\\"")?,
            '\\' => f.write_str("\\\\")?,
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            // Neither FEEL's strings nor XML can hold these as they are.
            '\0'..='\u{1f}' | '\u{7f}'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => {
                write!(f, "\\u{:04X}", u32::from(character))?;
            }
            _ => f.write_char(character)?,
        }
    }
    f.write_char('"')
}
