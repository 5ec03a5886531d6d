//! The values of data objects and decisions, and the engine's variables that hold them.

use std::collections::BTreeMap;

use alloy_primitives::{B256, Keccak256};
use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use unbraid_model::{DataType, Outcome};

use crate::error::{Attempt, Fault};

/// The largest value, measured as JSON.
pub(crate) const MAX_VALUE_BYTES: usize = 1 << 20;

/// The engine's column for text holds no more UTF-16 units. Longer text is a `Bytes` variable.
const LONGEST_STRING: usize = 4000;

/// A JSON document and an outcome are text.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Value {
    Boolean(bool),
    Integer(i64),
    Text(String),
}

/// A process variable, as the REST API has it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Variable {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    value: Json,
}

pub(crate) type Variables = BTreeMap<String, Variable>;

impl Variable {
    pub(crate) fn count(number: u32) -> Self {
        Value::Integer(number.into()).into()
    }

    pub(crate) fn as_count(&self) -> Option<u32> {
        self.value.as_u64()?.try_into().ok()
    }
}

impl From<Value> for Variable {
    fn from(value: Value) -> Self {
        let (kind, value) = match value {
            Value::Boolean(value) => ("Boolean", value.into()),
            Value::Integer(value) => ("Long", value.into()),
            Value::Text(text) if text.encode_utf16().count() <= LONGEST_STRING => {
                ("String", text.into())
            }
            Value::Text(text) => ("Bytes", BASE64.encode(text).into()),
        };
        Self {
            kind: kind.into(),
            value,
        }
    }
}

impl Value {
    /// What the chain holds of a digest: Keccak-256 of the salt, then the value as UTF-8 text.
    pub(crate) fn hash(&self, salt: B256) -> B256 {
        let mut hasher = Keccak256::new();
        hasher.update(salt);
        match self {
            Self::Boolean(value) => hasher.update(value.to_string()),
            Self::Integer(value) => hasher.update(value.to_string()),
            Self::Text(text) => hasher.update(text),
        }
        hasher.finalize()
    }
}

/// A variable of the local model, and what it may hold.
#[derive(Debug, Clone)]
pub(crate) struct Slot {
    pub(crate) variable: String,
    pub(crate) shape: Shape,
}

#[derive(Debug, Clone)]
pub(crate) enum Shape {
    Data(DataType),
    Decision(Vec<Outcome>),
}

impl Shape {
    /// Its type's word, or its outcomes.
    pub(crate) fn spelling(&self) -> String {
        match self {
            Self::Data(data_type) => data_type.keyword().into(),
            Self::Decision(outcomes) => outcomes
                .iter()
                .map(Outcome::as_str)
                .collect::<Vec<_>>()
                .join(", "),
        }
    }
}

impl Slot {
    /// Its value among the variables of a task. No error repeats the value, which may be confidential.
    pub(crate) fn read(&self, variables: &Variables) -> Attempt<Value> {
        let fault =
            |problem: &str| Fault::Permanent(format!("the variable {} {problem}", self.variable));
        let variable = variables
            .get(&self.variable)
            .ok_or_else(|| fault("is not set"))?;
        let value = self.convert(variable).filter(|value| self.admits(value));
        let value = value.ok_or_else(|| fault(&format!("must hold {}", self.expectation())))?;
        match serde_json::to_vec(&value).is_ok_and(|json| json.len() <= MAX_VALUE_BYTES) {
            true => Ok(value),
            false => Err(fault(&format!("is larger than {MAX_VALUE_BYTES} bytes"))),
        }
    }

    pub(crate) fn assign(&self, value: Value) -> (String, Variable) {
        (self.variable.clone(), value.into())
    }

    fn convert(&self, variable: &Variable) -> Option<Value> {
        Some(
            match (&self.shape, variable.kind.as_str(), &variable.value) {
                (Shape::Decision(_), _, Json::Bool(value)) => Value::Text(value.to_string()),
                // A form field that was left empty.
                (Shape::Data(DataType::String), "String" | "Null", Json::Null) => {
                    Value::Text(String::new())
                }
                (_, _, Json::Bool(value)) => Value::Boolean(*value),
                (_, _, Json::Number(number)) => Value::Integer(number.as_i64()?),
                (_, "Bytes", Json::String(text)) => {
                    Value::Text(String::from_utf8(BASE64.decode(text).ok()?).ok()?)
                }
                (_, "String" | "Json", Json::String(text)) => Value::Text(text.clone()),
                _ => return None,
            },
        )
    }

    pub(crate) fn admits(&self, value: &Value) -> bool {
        match (&self.shape, value) {
            (Shape::Decision(outcomes), Value::Text(text)) => {
                outcomes.iter().any(|it| it.as_str() == text)
            }
            (Shape::Data(DataType::Json), Value::Text(text)) => {
                serde_json::from_str::<IgnoredAny>(text).is_ok()
            }
            (Shape::Data(DataType::String), Value::Text(_))
            | (Shape::Data(DataType::Boolean), Value::Boolean(_))
            | (Shape::Data(DataType::Integer), Value::Integer(_)) => true,
            _ => false,
        }
    }

    pub(crate) fn expectation(&self) -> String {
        match &self.shape {
            Shape::Data(DataType::String) => "text".into(),
            Shape::Data(DataType::Boolean) => "true or false".into(),
            Shape::Data(DataType::Integer) => "a whole number".into(),
            Shape::Data(DataType::Json) => "a JSON document as text".into(),
            Shape::Decision(_) => format!("one of {}", self.shape.spelling()),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn read(shape: Shape, variable: Json) -> Result<Value, String> {
        let variables = serde_json::from_value(json!({ "x": variable })).unwrap();
        let slot = Slot {
            variable: "x".into(),
            shape,
        };
        slot.read(&variables).map_err(|fault| fault.to_string())
    }

    #[test]
    fn values_survive_the_engine() {
        for (data_type, value) in [
            (DataType::Integer, Value::Integer(i64::MIN)),
            (DataType::Boolean, Value::Boolean(false)),
            (DataType::String, Value::Text("${not.an.expression}".into())),
            (DataType::String, Value::Text("𝄞".repeat(2001))),
            (DataType::Json, Value::Text("{\"a\": [1]}".into())),
        ] {
            assert_eq!(
                read(Shape::Data(data_type), json!(Variable::from(value.clone()))),
                Ok(value)
            );
        }
        assert_eq!(Variable::from(Value::Text("𝄞".repeat(2001))).kind, "Bytes");
    }

    #[test]
    fn a_decision_may_be_a_boolean() {
        let shape = Shape::Decision(vec![Outcome::of(true), Outcome::of(false)]);
        assert_eq!(
            read(shape, json!({"type": "Boolean", "value": true})),
            Ok(Value::Text("true".into()))
        );
    }

    #[test]
    fn a_wrong_value_is_refused_without_being_shown() {
        for (shape, kind, value, problem) in [
            (
                Shape::Data(DataType::Integer),
                "Double",
                json!(1.5),
                "must hold a whole number",
            ),
            (
                Shape::Data(DataType::Integer),
                "Null",
                json!(null),
                "must hold a whole number",
            ),
            (
                Shape::Data(DataType::Json),
                "String",
                json!("{"),
                "must hold a JSON document as text",
            ),
            (
                Shape::Data(DataType::String),
                "Object",
                json!("rO0AB"),
                "must hold text",
            ),
            (
                Shape::Decision(vec!["a".into(), "b".into()]),
                "String",
                json!("c"),
                "must hold one of a, b",
            ),
            (
                Shape::Data(DataType::String),
                "String",
                json!("x".repeat(MAX_VALUE_BYTES)),
                "is larger than 1048576 bytes",
            ),
        ] {
            assert_eq!(
                read(shape, json!({"type": kind, "value": value})),
                Err(format!("the variable x {problem}"))
            );
        }
    }
}
