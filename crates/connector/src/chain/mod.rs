//! The contract, by way of any Ethereum node.

pub(crate) mod abi;
mod deploy;
pub(crate) mod deposits;
mod node;
mod timers;
mod transaction;

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::{Address, B256, Bytes, U256, hex};
use unbraid_model::ActorId;
use unbraid_plan::Object;
use unbraid_solidity::Interface;

pub use self::deploy::Deployment;
pub(crate) use self::deploy::{bytecode, deploy};
pub(crate) use self::node::{At, Header, Log, Node, NodeError};
pub(crate) use self::timers::Timer;
#[cfg(test)]
pub(crate) use self::transaction::Fees;
pub(crate) use self::transaction::{Call, Payer, Transaction, ether};
use crate::config::ChainConfig;
use crate::error::{Attempt, Fault};
use crate::store::CaseId;
use crate::value::Value;

/// A deployed contract, and its views.
pub(crate) struct Contract {
    pub(crate) node: Node,
    pub(crate) address: Address,
    pub(crate) interface: Interface,
    /// The configured one, if the model pays in a token.
    token: Option<Address>,
}

/// What the contract holds of a digest.
pub(crate) struct Sealed {
    pub(crate) hash: B256,
    /// The position of its last writer among the parties.
    pub(crate) writer: usize,
}

impl Contract {
    /// The configured one. Nothing is asked of the node yet.
    pub(crate) fn new(config: &ChainConfig, interface: &Interface) -> Result<Self, crate::Error> {
        let missing = || {
            crate::Error::new(
                "chain.contract is missing; `unbraid connect deploy-contract` prints it",
            )
        };
        Ok(Self {
            address: config.contract.ok_or_else(missing)?,
            node: Node::new(config)?,
            interface: interface.clone(),
            token: config.token_for(interface)?,
        })
    }

    async fn view<T>(
        &self,
        signature: &str,
        arguments: Vec<DynSolValue>,
        at: At,
        read: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Attempt<T> {
        let answer = self
            .node
            .call(self.address, abi::calldata(signature, arguments), at)
            .await?;
        read(&answer).ok_or_else(|| {
            Fault::Permanent(format!(
                "the contract gives no usable answer to {signature}"
            ))
        })
    }

    /// Fails for good if the address holds anything but the contract of this model.
    pub(crate) async fn check(&self) -> Attempt {
        let read = |data: &[u8]| Some(hex::encode(data.get(..8)?));
        match self
            .view("fingerprint()", Vec::new(), At::Latest, read)
            .await
        {
            Ok(found) if found == self.interface.fingerprint => self.check_token().await,
            Ok(_) => Err(Fault::Permanent(format!(
                "the contract at {} was generated from another model",
                self.address
            ))),
            Err(Fault::Permanent(_)) => Err(Fault::Permanent(format!(
                "this node's chain has no contract of Unbraid at {}",
                self.address
            ))),
            Err(transient) => Err(transient),
        }
    }

    pub(crate) async fn value(&self, case: CaseId, object: &Object, at: At) -> Attempt<Value> {
        let read = |data: &[u8]| abi::decode(&object.slot.shape, data);
        self.view(
            &format!("{}(bytes32)", object.getter),
            vec![abi::word(case)],
            at,
            read,
        )
        .await
    }

    pub(crate) async fn sealed(&self, case: CaseId, object: &Object, at: At) -> Attempt<Sealed> {
        let read = |data: &[u8]| {
            Some(Sealed {
                hash: abi::word_at(data, 0)?,
                writer: abi::number_at(data, 2)?,
            })
        };
        self.view(
            &format!("{}(bytes32)", object.getter),
            vec![abi::word(case)],
            at,
            read,
        )
        .await
    }

    /// Whether `account` has begun the tracked task that step `start` opens, and not ended it.
    pub(crate) async fn is_open(
        &self,
        case: DynSolValue,
        start: u32,
        account: Address,
        at: At,
    ) -> Attempt<bool> {
        let signature = format!("isOpen({},uint32,address)", self.interface.case_type);
        let arguments = vec![case, abi::uint(start), account.into()];
        self.view(&signature, arguments, at, |data| {
            Some(abi::number_at::<u8>(data, 0)? == 1)
        })
        .await
    }

    pub(crate) async fn has_ended(&self, case: CaseId, at: At) -> Attempt<bool> {
        const FINISHED: u8 = 2;
        self.view("status(bytes32)", vec![abi::word(case)], at, |data| {
            Some(abi::number_at::<u8>(data, 0)? == FINISHED)
        })
        .await
    }

    pub(crate) async fn payment_due(&self, case: CaseId, step: u32) -> Attempt<U256> {
        let arguments = vec![abi::word(case), abi::uint(step)];
        self.view(
            "paymentDue(bytes32,uint32)",
            arguments,
            At::Latest,
            |data| abi::number_at(data, 0),
        )
        .await
    }

    /// The steps that participants could sign now, as actor, id and name.
    pub(crate) async fn enabled(&self, case: CaseId) -> Attempt<Vec<(&ActorId, &str, &str)>> {
        let numbers = self
            .view(
                "enabledSteps(bytes32)",
                vec![abi::word(case)],
                At::Latest,
                abi::decode_numbers,
            )
            .await?;
        let steps = numbers
            .into_iter()
            .filter_map(|number| self.interface.steps.get(number as usize));
        Ok(steps
            .map(|step| (&step.actor, step.node.as_str(), step.name.as_str()))
            .collect())
    }

    pub(crate) fn call(&self, data: Bytes, value: U256) -> Call {
        Call {
            to: Some(self.address),
            value,
            data,
        }
    }
}

/// Tries a call without sending it. Returns its gas, or why it would revert.
pub(crate) async fn rehearse(node: &Node, from: Address, call: &Call) -> Attempt<u64> {
    let estimate = node.estimate_gas(from, call, At::Latest).await;
    estimate.map_err(explained)
}

fn explained(error: NodeError) -> Fault {
    (error.revert().and_then(abi::explain)).unwrap_or_else(|| error.into())
}
