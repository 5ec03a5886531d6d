//! The engine's variables, as its REST API has them.

use std::collections::BTreeMap;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

const FORMAT: &str = "serializationDataFormat";
const CLASS: &str = "objectTypeName";
const JSON: &str = "application/json";
const JAVA: &str = "application/x-java-serialized-object";

/// The classes that a peer may have our engine build from JSON. None does more than hold data.
const PLAIN_CLASSES: &[&str] = &[
    "java.lang.Boolean",
    "java.lang.Double",
    "java.lang.Float",
    "java.lang.Integer",
    "java.lang.Long",
    "java.lang.Object",
    "java.lang.Short",
    "java.lang.String",
    "java.math.BigDecimal",
    "java.math.BigInteger",
    "java.util.ArrayList",
    "java.util.Date",
    "java.util.HashMap",
    "java.util.HashSet",
    "java.util.LinkedHashMap",
    "java.util.LinkedHashSet",
    "java.util.LinkedList",
    "java.util.List",
    "java.util.Map",
    "java.util.Set",
    "java.util.TreeMap",
    "java.util.TreeSet",
    "java.util.UUID",
];

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Variable {
    #[serde(rename = "type")]
    pub(crate) kind: String,
    #[serde(default)]
    pub(crate) value: Json,
    #[serde(rename = "valueInfo", default, skip_serializing_if = "Option::is_none")]
    info: Option<Map<String, Json>>,
}

pub(crate) type Variables = BTreeMap<String, Variable>;

impl Variable {
    pub(crate) fn new(kind: &str, value: impl Into<Json>) -> Self {
        Self {
            kind: kind.into(),
            value: value.into(),
            info: None,
        }
    }

    /// An object that the engine builds from JSON.
    pub(crate) fn object(class: &str, json: String) -> Self {
        let info = [(FORMAT, JSON), (CLASS, class)].map(|(key, it)| (key.into(), it.into()));
        Self {
            info: Some(Map::from_iter(info)),
            ..Self::new("Object", json)
        }
    }

    /// Its bytes, if it is an object in Java's own serialisation.
    pub(crate) fn java_stream(&self) -> Option<Vec<u8>> {
        let is_java = self.info.as_ref()?.get(FORMAT)? == JAVA;
        BASE64.decode(self.value.as_str().filter(|_| is_java)?).ok()
    }

    pub(crate) fn count(number: u32) -> Self {
        Self::new("Long", number)
    }

    pub(crate) fn as_count(&self) -> Option<u32> {
        self.value.as_u64()?.try_into().ok()
    }

    /// Its text, whether that is a string, a JSON document or bytes in UTF-8.
    pub(crate) fn text(&self) -> Option<String> {
        match (self.kind.as_str(), self.value.as_str()?) {
            ("String" | "Json", text) => Some(text.to_owned()),
            ("Bytes", text) => String::from_utf8(BASE64.decode(text).ok()?).ok(),
            _ => None,
        }
    }

    fn string(&self) -> Option<&str> {
        let is_string = self.kind.eq_ignore_ascii_case("String");
        self.value.as_str().filter(|_| is_string)
    }

    /// How much of the engine's column for text it takes, if it is stored there.
    pub(crate) fn text_length(&self) -> Option<usize> {
        Some(self.string()?.encode_utf16().count())
    }

    /// As `Bytes`, if it is a string that the engine's database would refuse: one that is too long,
    /// or holds a NUL, which PostgreSQL does not take.
    pub(crate) fn fitted(&self, longest_string: usize) -> Self {
        match self.string() {
            Some(text) if self.text_length() > Some(longest_string) || text.contains('\0') => {
                Self::new("Bytes", BASE64.encode(text))
            }
            _ => self.clone(),
        }
    }

    /// With no more than another engine needs to hold the same, if that is safe for the other.
    pub(crate) fn portable(&self) -> Option<Self> {
        let value = &self.value;
        let is_json = |text| serde_json::from_str::<IgnoredAny>(text).is_ok();
        let is_of_its_kind = match self.kind.as_str() {
            "Null" => value.is_null(),
            "Boolean" => value.is_boolean(),
            "Short" => value.as_i64().is_some_and(|it| i16::try_from(it).is_ok()),
            "Integer" => value.as_i64().is_some_and(|it| i32::try_from(it).is_ok()),
            "Long" => value.is_i64(),
            "Double" => {
                value.is_number()
                    || matches!(value.as_str(), Some("NaN" | "Infinity" | "-Infinity"))
            }
            "String" | "Date" | "Xml" => value.is_string(),
            "Bytes" => value.as_str().is_some_and(|it| BASE64.decode(it).is_ok()),
            "Json" | "Object" => value.as_str().is_some_and(is_json),
            _ => return None,
        };
        let info = match self.kind.as_str() {
            "Object" => Some(self.plain_class()?),
            _ => None,
        };
        (is_of_its_kind || value.is_null()).then(|| Self {
            info,
            ..self.clone()
        })
    }

    /// The description of an object that is stored as JSON, and made of [`PLAIN_CLASSES`] alone.
    fn plain_class(&self) -> Option<Map<String, Json>> {
        let mut info = self.info.clone()?;
        info.retain(|key, _| [FORMAT, CLASS].contains(&key.as_str()));
        let class = info.get(CLASS)?.as_str()?;
        let mut parts = class.split(['<', '>', ',', ' ']);
        let is_plain = PLAIN_CLASSES.contains(&parts.next()?)
            && parts.all(|it| it.is_empty() || PLAIN_CLASSES.contains(&it));
        (is_plain && info.get(FORMAT)? == JSON).then_some(info)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn portable(variable: Json) -> Option<Json> {
        let variable: Variable = serde_json::from_value(variable).unwrap();
        variable.portable().map(|it| json!(it))
    }

    fn object(format: &str, class: &str) -> Json {
        json!({ "type": "Object", "value": "[1]", "valueInfo": { FORMAT: format, CLASS: class } })
    }

    #[test]
    fn text_that_a_database_would_refuse_becomes_bytes() {
        for (text, kind) in [("𝄞𝄞", "String"), ("𝄞𝄞a", "Bytes"), ("\0", "Bytes")] {
            let fitted = Variable::new("String", text).fitted(4);
            assert_eq!((&*fitted.kind, fitted.text()), (kind, Some(text.into())));
        }
    }

    #[test]
    fn only_plain_data_travels() {
        let list = object("application/json", "java.util.ArrayList<java.lang.Integer>");
        assert_eq!(portable(list.clone()), Some(list));
        for refused in [
            object(
                "application/x-java-serialized-object",
                "java.util.ArrayList",
            ),
            object("application/json", "com.example.Order"),
            object("application/json", "java.util.ArrayList<java.net.URL>"),
            object("application/json", ""),
            json!({ "type": "Object", "value": "[]" }),
            json!({ "type": "object", "value": "[]" }),
            json!({ "type": "File", "value": null }),
            json!({ "type": "Short", "value": 40_000 }),
            json!({ "type": "Json", "value": "{" }),
            json!({ "type": "Bytes", "value": "*" }),
        ] {
            assert_eq!(portable(refused.clone()), None, "{refused}");
        }
    }

    #[test]
    fn a_peer_cannot_make_a_variable_transient() {
        assert_eq!(
            portable(json!({ "type": "Long", "value": 1, "valueInfo": { "transient": true } })),
            Some(json!({ "type": "Long", "value": 1 }))
        );
    }

    #[test]
    fn a_double_keeps_its_last_digit() {
        for number in (1..1000).map(|it| 100.0 / f64::from(it)) {
            let text = format!(r#"{{"type":"Double","value":{number:?}}}"#);
            let variable: Variable = serde_json::from_str(&text).unwrap();
            assert_eq!(variable.value.as_f64(), Some(number));
        }
    }
}
