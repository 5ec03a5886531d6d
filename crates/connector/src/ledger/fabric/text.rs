//! Cases and values as the chaincode's functions take and return them: as text.

use serde_json::json;
use unbraid_model::DataType;
use unbraid_plan::Shape;

use super::client::sha256;
use crate::crypto::{Bytes32, Salt};
use crate::ledger::Argument;
use crate::parties::Parties;
use crate::store::CaseId;
use crate::value::Value;

/// A case's id, or the hash of a digest.
pub(super) fn hash(hash: Bytes32) -> String {
    format!("{hash:x}")
}

pub(super) fn case(salt: Salt, parties: &Parties) -> String {
    let mut case =
        json!({ "salt": format!("{salt:x}"), "parties": Vec::from_iter(parties.msps()) });
    if let Some(neutral) = parties.neutral() {
        case["neutral"] = neutral.into();
    }
    case.to_string()
}

pub(super) fn case_id(salt: Salt, parties: &Parties) -> CaseId {
    let msps = Vec::from_iter(parties.msps()).join("\n");
    let neutral = parties.neutral().unwrap_or_default();
    sha256(format!("{salt:x}\n{msps}\n{neutral}\n").as_bytes())
}

/// A step outside all frames has no such argument.
pub(super) fn runs(runs: &[u32]) -> Option<String> {
    (!runs.is_empty()).then(|| json!(runs).to_string())
}

pub(super) fn argument(argument: Argument) -> String {
    match argument {
        Argument::Data(_, Value::Boolean(value)) => value.to_string(),
        Argument::Data(_, Value::Integer(value)) => value.to_string(),
        Argument::Data(_, Value::Text(text)) => text,
        // No on-chain object admits one.
        Argument::Data(_, Value::Typed(variable)) => variable.value.to_string(),
        Argument::Hash(digest) => hash(digest),
        Argument::Outcome(position) => position.to_string(),
    }
}

pub(super) fn value(shape: &Shape, text: &str) -> Option<Value> {
    match shape {
        Shape::Data(DataType::Boolean) => text.parse().ok().map(Value::Boolean),
        Shape::Data(DataType::Integer) => text.parse().ok().map(Value::Integer),
        _ => Some(Value::Text(text.into())),
    }
}
