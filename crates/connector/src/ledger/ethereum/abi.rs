//! The bytes of the generated contract's calls, events and errors.

use alloy_dyn_abi::{DynSolType, DynSolValue};
use alloy_primitives::{B256, Bytes, I256, U256, keccak256};
use unbraid_model::DataType;
use unbraid_onchain::Interface;
use unbraid_plan::Shape;

use super::node::Log;
use super::refusal::NodeError;
use super::transaction::ether;
use crate::crypto::Salt;
use crate::error::{Fault, quote};
use crate::ledger::{Argument, EventKind};
use crate::parties::Parties;
use crate::store::{CaseId, Completion};
use crate::value::Value;

pub(super) fn uint(number: u32) -> DynSolValue {
    DynSolValue::Uint(U256::from(number), 32)
}

pub(super) fn word(bytes: B256) -> DynSolValue {
    DynSolValue::FixedBytes(bytes, 32)
}

/// The struct `Case`.
pub(super) fn case(salt: Salt, parties: &Parties) -> DynSolValue {
    let salt = DynSolValue::FixedBytes(B256::right_padding_from(salt.as_slice()), 16);
    DynSolValue::Tuple(
        std::iter::once(salt)
            .chain(parties.addresses().map(DynSolValue::Address))
            .collect(),
    )
}

/// What a step inside frames takes after the case.
pub(super) fn runs(runs: &[u32]) -> Option<DynSolValue> {
    (!runs.is_empty()).then(|| DynSolValue::FixedArray(runs.iter().copied().map(uint).collect()))
}

pub(super) fn case_id(case: &DynSolValue) -> CaseId {
    keccak256(case.abi_encode())
}

pub(super) fn calldata(signature: &str, arguments: Vec<DynSolValue>) -> Bytes {
    [
        &keccak256(signature)[..4],
        &DynSolValue::Tuple(arguments).abi_encode_params(),
    ]
    .concat()
    .into()
}

pub(super) fn argument(argument: Argument) -> DynSolValue {
    match argument {
        Argument::Data(_, value) => encode(value),
        Argument::Hash(hash) => word(hash),
        Argument::Outcome(position) => uint(position),
    }
}

fn encode(value: Value) -> DynSolValue {
    match value {
        Value::Boolean(value) => DynSolValue::Bool(value),
        Value::Integer(value) => DynSolValue::Int(I256::unchecked_from(value), 64),
        Value::Text(text) => DynSolValue::String(text),
        // No on-chain object admits one.
        Value::Typed(variable) => DynSolValue::String(variable.value.to_string()),
    }
}

pub(super) fn decode(shape: &Shape, data: &[u8]) -> Option<Value> {
    let abi_type = match shape {
        Shape::Data(DataType::Boolean) => DynSolType::Bool,
        Shape::Data(DataType::Integer) => DynSolType::Int(64),
        _ => DynSolType::String,
    };
    match abi_type.abi_decode(data).ok()? {
        DynSolValue::Bool(value) => Some(Value::Boolean(value)),
        DynSolValue::Int(value, _) => value.try_into().ok().map(Value::Integer),
        DynSolValue::String(text) => Some(Value::Text(text)),
        _ => None,
    }
}

pub(super) fn decode_numbers(data: &[u8]) -> Option<Vec<u32>> {
    let numbers = DynSolType::Array(DynSolType::Uint(32).into())
        .abi_decode(data)
        .ok()?;
    numbers
        .as_array()?
        .iter()
        .map(|number| number.as_uint()?.0.try_into().ok())
        .collect()
}

/// The word at a position of data whose types are all static.
pub(super) fn word_at(data: &[u8], position: usize) -> Option<B256> {
    data.as_chunks().0.get(position).map(B256::from)
}

pub(super) fn number_at<T: TryFrom<U256>>(data: &[u8], position: usize) -> Option<T> {
    T::try_from(U256::from_be_bytes(word_at(data, position)?.0)).ok()
}

/// The topics of the contract's own events.
pub(super) struct Events([B256; 3]);

impl Events {
    pub(super) fn new(interface: &Interface) -> Self {
        let opened = format!("Opened(bytes32,{})", interface.case_type);
        let signatures = [
            &opened,
            "Completed(bytes32,uint32)",
            "Decided(bytes32,uint32,uint8)",
        ];
        Self(signatures.map(keccak256))
    }

    /// None for the events of hooks.
    pub(super) fn read(&self, interface: &Interface, log: &Log) -> Option<(CaseId, EventKind)> {
        let [opened, completed, decided] = self.0;
        let &[topic, case] = log.topics.as_slice() else {
            return None;
        };
        let event = if topic == opened {
            EventKind::Opened(Salt::try_from(log.data.get(..16)?).ok()?)
        } else if topic == completed {
            EventKind::Completed(Completion {
                step: number_at(&log.data, 0)?,
                outcome: None,
            })
        } else if topic == decided {
            let (step, position) = (number_at(&log.data, 0)?, number_at(&log.data, 1)?);
            EventKind::Completed(Completion::decided(interface, step, position)?)
        } else {
            return None;
        };
        Some((case, event))
    }
}

/// Why a call that was tried out has failed.
pub(super) fn explained(error: NodeError) -> Fault {
    (error.revert().and_then(explain)).unwrap_or_else(|| error.into())
}

/// What the data of a revert means for the step that caused it.
fn explain(revert: &[u8]) -> Option<Fault> {
    let (selector, data) = revert.split_first_chunk::<4>()?;
    let is = |signature: &str| keccak256(signature).starts_with(selector);
    if is("NotEnabled(uint32)") {
        return Some(Fault::Transient(
            "the contract has not enabled the step yet".into(),
        ));
    }
    if is("VoidRun(uint32)") {
        return Some(Fault::Transient(
            "the deadline of a frame around the step has passed".into(),
        ));
    }
    if is("UnknownCase(bytes32)") || is("CaseExists(bytes32)") {
        return Some(Fault::Transient(
            "the node does not agree yet on whether the case is open".into(),
        ));
    }
    let cause = if is("Error(string)") {
        quote(DynSolType::String.abi_decode(data).ok()?.as_str()?)
    } else if is("Panic(uint256)") {
        format!("a panic with code {:#x}", number_at::<u32>(data, 0)?)
    } else if is("WrongSender(address)") {
        "this account may not perform it".into()
    } else if is("WrongPayment(uint256)") {
        format!("it asks for {}", ether(number_at(data, 0)?))
    } else if let Some(cause) = super::deposits::explain(is, data) {
        cause
    } else {
        format!(
            "a hook's error {}",
            quote(&Bytes::copy_from_slice(revert).to_string())
        )
    };
    Some(Fault::Permanent(format!(
        "the contract refuses the step: {cause}"
    )))
}
