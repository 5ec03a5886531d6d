//! The values of data objects and decisions, and how the engine's variables hold them.

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use unbraid_model::DataType;
use unbraid_plan::{Shape, Slot};

use crate::crypto::{Bytes32, keccak256};
use crate::error::{Attempt, Fault};
use crate::java;
use crate::variable::{Variable, Variables};

/// The largest value, measured as JSON.
pub(crate) const MAX_VALUE_BYTES: usize = 1 << 20;

/// A JSON document and an outcome are text.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Value {
    Boolean(bool),
    Integer(i64),
    Text(String),
    /// For [`Shape::Any`], which keeps the engine's type.
    Typed(Variable),
}

impl From<Value> for Variable {
    fn from(value: Value) -> Self {
        match value {
            Value::Boolean(value) => Self::new("Boolean", value),
            Value::Integer(value) => Self::new("Long", value),
            Value::Text(text) => Self::new("String", text),
            Value::Typed(variable) => variable,
        }
    }
}

impl Value {
    /// What the chain holds of a digest: Keccak-256 of the salt, then the value as UTF-8 text.
    pub(crate) fn hash(&self, salt: Bytes32) -> Bytes32 {
        let text = match self {
            Self::Boolean(value) => &value.to_string(),
            Self::Integer(value) => &value.to_string(),
            Self::Text(text) => text,
            // No digest admits one.
            Self::Typed(variable) => &variable.value.to_string(),
        };
        keccak256([salt.as_slice(), text.as_bytes()].concat())
    }
}

/// What the connector does with a [`Slot`].
pub(crate) trait SlotExt {
    /// Its value among the variables of a task. No error repeats the value, which may be confidential.
    fn read(&self, variables: &Variables) -> Attempt<Value>;
    /// What a message carries of it: nothing, if it may be unset and is.
    fn cargo(&self, variables: &Variables) -> Attempt<Option<Value>>;
    fn may_be_unset(&self) -> bool;
    fn assign(&self, value: Value) -> (String, Variable);
    fn convert(&self, variable: &Variable) -> Option<Value>;
    fn admits(&self, value: &Value) -> bool;
    fn expectation(&self) -> String;
}

impl SlotExt for Slot {
    fn read(&self, variables: &Variables) -> Attempt<Value> {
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

    fn cargo(&self, variables: &Variables) -> Attempt<Option<Value>> {
        let is_unset = self.may_be_unset() && !variables.contains_key(&self.variable);
        (!is_unset).then(|| self.read(variables)).transpose()
    }

    fn may_be_unset(&self) -> bool {
        self.shape == Shape::Any
    }

    fn assign(&self, value: Value) -> (String, Variable) {
        (self.variable.clone(), value.into())
    }

    fn convert(&self, variable: &Variable) -> Option<Value> {
        Some(
            match (&self.shape, variable.kind.as_str(), &variable.value) {
                (Shape::Any, ..) => Value::Typed(match variable.java_stream() {
                    Some(stream) => java::convert(&stream)?,
                    None => variable.portable()?,
                }),
                (Shape::Decision(_), _, Json::Bool(value)) => Value::Text(value.to_string()),
                // A form field that was left empty.
                (Shape::Data(DataType::String), "String" | "Null", Json::Null) => {
                    Value::Text(String::new())
                }
                (_, _, Json::Bool(value)) => Value::Boolean(*value),
                (_, _, Json::Number(number)) => Value::Integer(number.as_i64()?),
                _ => Value::Text(variable.text()?),
            },
        )
    }

    fn admits(&self, value: &Value) -> bool {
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
            (Shape::Any, Value::Typed(variable)) => variable.portable().as_ref() == Some(variable),
            _ => false,
        }
    }

    fn expectation(&self) -> String {
        match &self.shape {
            Shape::Data(DataType::String) => "text".into(),
            Shape::Data(DataType::Boolean) => "true or false".into(),
            Shape::Data(DataType::Integer) => "a whole number".into(),
            Shape::Data(DataType::Json) => "a JSON document as text".into(),
            Shape::Any => "plain data to reach another party: no file, and no object but simple \
                 lists, maps and numbers"
                .into(),
            Shape::Decision(_) => format!("one of {}", self.shape.spelling()),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use unbraid_model::Outcome;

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
                read(
                    Shape::Data(data_type),
                    json!(Variable::from(value.clone()).fitted(4000))
                ),
                Ok(value)
            );
        }
    }

    #[test]
    fn only_a_slot_of_any_type_admits_a_typed_value() {
        let admits = |shape, value: Json| {
            let variable = "x".into();
            Slot { variable, shape }.admits(&serde_json::from_value(value).unwrap())
        };
        let typed = json!({ "type": "String", "value": "a" });
        assert!(admits(Shape::Any, typed.clone()));
        assert!(!admits(Shape::Data(DataType::String), typed));
        assert!(!admits(Shape::Any, json!("a")));
        assert!(!admits(Shape::Any, json!({ "type": "File", "value": "" })));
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
