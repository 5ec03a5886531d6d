//! The variables that a user starts a case with.

use std::path::Path;

use serde_json::{Map, Value as Json};

use crate::Error;
use crate::config::read_file;
use crate::error::quote;
use crate::value::MAX_VALUE_BYTES;
use crate::variable::{Variable, Variables};

const MAX_FILE_BYTES: usize = 16 << 20;

/// The engine's column for a variable's name holds no more.
const LONGEST_NAME: usize = 255;

/// What this participant's instance of a case begins with. A later value replaces an earlier one.
#[derive(Default)]
pub struct StartVariables(pub(crate) Variables);

impl StartVariables {
    /// Adds the fields of the JSON object in a file.
    pub fn add_file(&mut self, path: &Path) -> Result<(), Error> {
        let unusable = |cause: &str| Error::new(format!("{}: {cause}", path.display()));
        let bytes = read_file(path, MAX_FILE_BYTES)?;
        let file = unbraid_bpmn::decode(&bytes);
        let text = file.map_err(|_| unusable("it is not text"))?.text;
        let fields: Map<String, Json> = serde_json::from_str(&text)
            .map_err(|error| unusable(&format!("it must hold a JSON object: {error}")))?;
        fields
            .into_iter()
            .try_for_each(|(name, value)| self.insert(name, value))
    }

    /// Adds `NAME=VALUE`. A value that is not JSON is text.
    pub fn add(&mut self, assignment: &str) -> Result<(), Error> {
        let (name, value) = assignment
            .split_once('=')
            .ok_or_else(|| Error::new("a variable is given as NAME=VALUE"))?;
        let value = serde_json::from_str(value).unwrap_or_else(|_| value.into());
        self.insert(name.into(), value)
    }

    fn insert(&mut self, name: String, value: Json) -> Result<(), Error> {
        let refused = |cause: &str| Error::new(format!("the variable “{}” {cause}", quote(&name)));
        if !(1..=LONGEST_NAME).contains(&name.encode_utf16().count()) {
            return Err(refused("needs a name of 1 to 255 characters"));
        }
        if name.starts_with("ub_") {
            return Err(refused("begins with ub_, as only the connector's own do"));
        }
        if value.to_string().len() > MAX_VALUE_BYTES {
            return Err(refused(&format!("is larger than {MAX_VALUE_BYTES} bytes")));
        }
        let variable = typed(value).map_err(refused)?;
        self.0.insert(name, variable);
        Ok(())
    }
}

fn typed(value: Json) -> Result<Variable, &'static str> {
    /// Doubles from here on cannot be told from whole numbers that were rounded while being read.
    const BEYOND_LONG: f64 = i64::MAX as f64;
    let is_typed = |fields: &Map<String, Json>| {
        let is_known = |key: &String| ["type", "value", "valueInfo"].contains(&key.as_str());
        fields.contains_key("type") && fields.contains_key("value") && fields.keys().all(is_known)
    };
    Ok(match &value {
        Json::Null => Variable::new("Null", value),
        Json::Bool(_) => Variable::new("Boolean", value),
        Json::Number(number) if number.is_i64() => Variable::new("Long", value),
        Json::Number(number) if number.as_f64().is_some_and(|it| it.abs() < BEYOND_LONG) => {
            Variable::new("Double", value)
        }
        Json::Number(_) => return Err("is too large for a Long; quote it, or give its type"),
        Json::String(_) => Variable::new("String", value),
        Json::Object(fields) if is_typed(fields) => serde_json::from_value(value)
            .map_err(|_| "needs text as its type, and an object as its valueInfo")?,
        Json::Object(_) | Json::Array(_) => Variable::new("Json", value.to_string()),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_value_gets_the_type_that_it_has_in_json() {
        for (text, kind, value) in [
            ("600", "Long", json!(600)),
            ("1.5", "Double", json!(1.5)),
            ("true", "Boolean", json!(true)),
            ("null", "Null", json!(null)),
            ("007", "String", json!("007")),
            ("a=b", "String", json!("a=b")),
            ("\"600\"", "String", json!("600")),
            (r#"{"type":"bolt"}"#, "Json", json!(r#"{"type":"bolt"}"#)),
            (r#"{"type":"Short","value":3}"#, "Short", json!(3)),
        ] {
            let mut variables = StartVariables::default();
            variables.add(&format!("x={text}")).unwrap();
            assert_eq!(variables.0["x"], Variable::new(kind, value));
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (assignment, expected) in [
            ("x", "NAME=VALUE"),
            ("=1", "needs a name"),
            ("ub_round_a=1", "the connector's own"),
            ("x=12345678901234567890123", "too large for a Long"),
            (r#"x={"type":1,"value":1}"#, "text as its type"),
        ] {
            let error = StartVariables::default().add(assignment).unwrap_err();
            assert!(error.to_string().contains(expected), "{error}");
        }
    }
}
