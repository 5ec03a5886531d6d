//! What a contract with deposits adds, and the ERC-20 token that it may hold them in.

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::{Address, Bytes, U256, keccak256};

use super::abi;
use super::contract::EthereumContract;
use super::node::{BlockTag, Log};
use super::transaction::Message;
use crate::error::{Attempt, Fault};
use crate::ledger::At;
use crate::store::{CaseId, Credit};

/// The token of a contract's deposits.
pub(super) struct Token<'a> {
    contract: &'a EthereumContract,
    address: Address,
}

pub(super) fn number(value: U256) -> DynSolValue {
    DynSolValue::Uint(value, 256)
}

impl EthereumContract {
    /// What a step's hook asks for.
    pub(super) async fn payment_due(&self, case: CaseId, step: u32, at: At) -> Attempt<U256> {
        let arguments = vec![abi::word(case), abi::uint(step)];
        let read = |data: &[u8]| abi::number_at(data, 0);
        self.view("paymentDue(bytes32,uint32)", arguments, at, read)
            .await
    }

    /// The smallest units of the currency that an amount of 1 stands for.
    pub(super) async fn unit(&self) -> Attempt<U256> {
        let read = |data: &[u8]| abi::number_at(data, 0);
        self.view("unit()", Vec::new(), At::Latest, read).await
    }

    pub(super) async fn integer(&self, case: CaseId, getter: &str, at: At) -> Attempt<i64> {
        let read = |data: &[u8]| Some(i64::from_be_bytes(*data.get(..32)?.last_chunk()?));
        self.view_case(getter, case, at, read).await
    }

    pub(super) fn withdrawal(&self, case: CaseId, receiver: Address) -> Message {
        let arguments = vec![abi::word(case), receiver.into()];
        let data = abi::calldata("withdraw(bytes32,address)", arguments);
        self.message(data, U256::ZERO)
    }

    /// The configured one, if the model pays in a token.
    pub(super) fn token(&self) -> Option<Token<'_>> {
        self.token.map(|address| Token {
            contract: self,
            address,
        })
    }

    /// Whoever deployed the contract chose its token, and the operator's limit is for one only.
    pub(super) async fn check_token(&self, at: At) -> Attempt {
        let Some(configured) = self.token else {
            return Ok(());
        };
        let read = |data: &[u8]| abi::word_at(data, 0).map(Address::from_word);
        match self.view("token()", Vec::new(), at, read).await? {
            found if found == configured => Ok(()),
            found => Err(Fault::Permanent(format!(
                "the contract at {} pays in the token {found}, and chain.token is {configured}",
                self.address
            ))),
        }
    }
}

impl Token<'_> {
    async fn view(
        &self,
        signature: &str,
        arguments: Vec<DynSolValue>,
        block: u64,
    ) -> Attempt<U256> {
        let (node, data) = (&self.contract.node, abi::calldata(signature, arguments));
        let answer = node
            .call(self.address, data, BlockTag::Number(block))
            .await?;
        abi::number_at(&answer, 0).ok_or_else(|| {
            Fault::Permanent(format!("the token gives no usable answer to {signature}"))
        })
    }

    pub(super) async fn balance(&self, owner: Address, block: u64) -> Attempt<U256> {
        self.view("balanceOf(address)", vec![owner.into()], block)
            .await
    }

    /// What the contract may take from `owner`.
    pub(super) async fn allowance(&self, owner: Address, block: u64) -> Attempt<U256> {
        let arguments = vec![owner.into(), self.contract.address.into()];
        self.view("allowance(address,address)", arguments, block)
            .await
    }

    pub(super) fn approval(&self, value: U256) -> Message {
        let arguments = vec![self.contract.address.into(), number(value)];
        Message {
            to: Some(self.address),
            value: U256::ZERO,
            data: abi::calldata("approve(address,uint256)", arguments),
        }
    }
}

/// What an event does to the credit of `account`, and in which case.
pub(super) fn credit_event(log: &Log, account: Address) -> Option<(CaseId, Credit)> {
    let &[topic, case, whose] = log.topics.as_slice() else {
        return None;
    };
    let events = [
        ("PaidOut(bytes32,address,uint8,uint256)", Credit::Granted),
        (
            "Withdrawn(bytes32,address,address,uint256)",
            Credit::Fetched,
        ),
    ];
    let (_, change) = (events.into_iter()).find(|(signature, _)| keccak256(signature) == topic)?;
    (whose == account.into_word()).then_some((case, change))
}

/// The creation code with its constructor's argument.
pub(super) fn with_token(code: Bytes, token: Option<Address>) -> Bytes {
    match token {
        Some(token) => [&code[..], token.into_word().as_slice()].concat().into(),
        None => code,
    }
}

/// The cause in words, if a revert is one of those that deposits add.
pub(super) fn explain(is: impl Fn(&str) -> bool, data: &[u8]) -> Option<String> {
    if is("WrongTokenPayment(uint256)") {
        let due: U256 = abi::number_at(data, 0)?;
        return Some(format!("it asks for {due} of the token's smallest units"));
    }
    let causes = [
        (
            "NegativeAmount(int64)",
            "the amount of a deposit cannot be negative",
        ),
        ("NothingOwed()", "this account has no credit in the case"),
        (
            "TransferFailed()",
            "the token or the receiver refuses the transfer",
        ),
        ("ShortDelivery()", "the token delivers less than is sent"),
        ("Reentered()", "the token calls back during the transfer"),
        (
            "UnusableToken()",
            "chain.token is no token whose decimals suit the model",
        ),
    ];
    let (_, cause) = causes.into_iter().find(|(signature, _)| is(signature))?;
    Some(cause.to_owned())
}
