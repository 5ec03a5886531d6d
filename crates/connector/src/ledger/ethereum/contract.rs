//! The contract's views.

use std::rc::Rc;

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::{Address, Bytes, U256, hex};
use unbraid_model::ActorId;
use unbraid_onchain::Interface;
use unbraid_plan::Object;

use super::abi;
use super::config::ChainConfig;
use super::ledger::EthereumLedger;
use super::node::{BlockTag, Node};
use super::transaction::Message;
use crate::Error;
use crate::crypto::Salt;
use crate::error::{Attempt, Fault};
use crate::ledger::{At, CaseKey, Contract, DigestRecord, Ledger, Member, Pending, Timer};
use crate::parties::Parties;
use crate::store::CaseId;
use crate::value::Value;

pub(crate) struct EthereumContract {
    pub(super) config: ChainConfig,
    pub(super) node: Node,
    pub(super) address: Address,
    pub(super) interface: Interface,
    /// The configured one, if the model pays in a token.
    pub(super) token: Option<Address>,
}

impl EthereumContract {
    pub(crate) fn new(config: &ChainConfig, interface: &Interface) -> Result<Self, Error> {
        let missing =
            || Error::new("chain.contract is missing; `unbraid connect deploy-contract` prints it");
        Self::at(config.contract.ok_or_else(missing)?, config, interface)
    }

    pub(super) fn at(
        address: Address,
        config: &ChainConfig,
        interface: &Interface,
    ) -> Result<Self, Error> {
        Ok(Self {
            address,
            node: Node::new(config)?,
            interface: interface.clone(),
            token: config.token_for(interface)?,
            config: config.clone(),
        })
    }

    pub(super) async fn view<T>(
        &self,
        signature: &str,
        arguments: Vec<DynSolValue>,
        at: At,
        read: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Attempt<T> {
        let data = abi::calldata(signature, arguments);
        let answer = self.node.call(self.address, data, at.into()).await?;
        read(&answer).ok_or_else(|| {
            Fault::Permanent(format!(
                "the contract gives no usable answer to {signature}"
            ))
        })
    }

    /// A view whose only parameter is a case's id.
    pub(super) async fn view_case<T>(
        &self,
        function: &str,
        case: CaseId,
        at: At,
        read: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Attempt<T> {
        let signature = format!("{function}(bytes32)");
        self.view(&signature, vec![abi::word(case)], at, read).await
    }

    /// Fails for good if the address holds anything but the contract of this model.
    pub(super) async fn check(&self, at: At) -> Attempt {
        let read = |data: &[u8]| Some(hex::encode(data.get(..8)?));
        match self.view("fingerprint()", Vec::new(), at, read).await {
            Ok(found) if found == self.interface.fingerprint => self.check_token(at).await,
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

    pub(super) fn message(&self, data: Bytes, value: U256) -> Message {
        Message {
            to: Some(self.address),
            value,
            data,
        }
    }

    /// Calls a function whose only parameter is the struct `Case`.
    pub(super) fn message_about(&self, function: &str, case: CaseKey<'_>) -> Message {
        let signature = format!("{function}({})", self.interface.case_type);
        let case = abi::case(case.salt, case.parties);
        self.message(abi::calldata(&signature, vec![case]), U256::ZERO)
    }
}

fn pair(data: &[u8]) -> Option<(u32, u64)> {
    Some((abi::number_at(data, 0)?, abi::number_at(data, 1)?))
}

impl Contract for EthereumContract {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn case_id(&self, salt: Salt, parties: &Parties) -> CaseId {
        abi::case_id(&abi::case(salt, parties))
    }

    fn connect(self: Rc<Self>, member: Member) -> Pending<'static, Box<dyn Ledger>> {
        Box::pin(async move {
            let chain_id = self.node.chain_id().await?;
            self.check(At::Latest).await?;
            let ledger = EthereumLedger::new(self, member, chain_id);
            let ledger = ledger.map_err(|error| Fault::Permanent(error.to_string()))?;
            Ok(Box::new(ledger) as Box<dyn Ledger>)
        })
    }

    fn value<'a>(&'a self, case: CaseId, object: &'a Object, at: At) -> Pending<'a, Value> {
        let read = |data: &[u8]| abi::decode(&object.slot.shape, data);
        Box::pin(self.view_case(&object.getter, case, at, read))
    }

    fn digest<'a>(&'a self, case: CaseId, object: &'a Object, at: At) -> Pending<'a, DigestRecord> {
        Box::pin(self.view_case(&object.getter, case, at, |data| {
            Some(DigestRecord {
                hash: abi::word_at(data, 0)?,
                writer: abi::number_at(data, 2)?,
            })
        }))
    }

    fn is_open<'a>(
        &'a self,
        case: CaseKey<'a>,
        start: u32,
        actor: &'a ActorId,
        at: At,
    ) -> Pending<'a, bool> {
        Box::pin(async move {
            let Some(account) = case.parties.address(actor) else {
                return Ok(false);
            };
            let signature = format!("isOpen({},uint32,address)", self.interface.case_type);
            let case = abi::case(case.salt, case.parties);
            let arguments = vec![case, abi::uint(start), account.into()];
            let read = |data: &[u8]| Some(abi::number_at::<u8>(data, 0)? == 1);
            self.view(&signature, arguments, at, read).await
        })
    }

    fn has_ended(&self, case: CaseId, at: At) -> Pending<'_, bool> {
        const FINISHED: u8 = 2;
        Box::pin(self.view_case("status", case, at, |data| {
            Some(abi::number_at::<u8>(data, 0)? == FINISHED)
        }))
    }

    fn enabled_steps(&self, case: CaseId) -> Pending<'_, Vec<u32>> {
        Box::pin(self.view_case("enabledSteps", case, At::Latest, abi::decode_numbers))
    }

    fn next_timer(&self, case: CaseId, at: At) -> Pending<'_, Option<Timer>> {
        Box::pin(self.view_case("nextTimer", case, at, |data| {
            let (step, due) = pair(data)?;
            Some((due > 0).then_some(Timer { step, due }))
        }))
    }

    fn last_run(&self, case: CaseId, frame: u32) -> Pending<'_, (u32, u64)> {
        let arguments = vec![abi::word(case), abi::uint(frame)];
        Box::pin(self.view("timerOf(bytes32,uint32)", arguments, At::Latest, pair))
    }

    fn time(&self) -> Pending<'_, u64> {
        Box::pin(async { Ok(self.node.header(BlockTag::Latest).await?.timestamp.to()) })
    }
}
