//! Turns calls into transactions, and sees them into a block.
//!
//! A transaction is settled once a confirmed block has used its nonce. Raising its fees keeps the
//! nonce.

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::U256;

use super::ledger::EthereumLedger;
use super::node::BlockTag;
use super::transaction::{Message, Payer, Transaction};
use super::{abi, deposits};
use crate::error::{Attempt, Fault};
use crate::ledger::{Argument, Call, CaseKey, Submission};
use crate::pacing::{milliseconds, now};
use crate::store::Turn;

impl EthereumLedger {
    pub(super) async fn send_call(&self, submission: Submission<'_>) -> Attempt {
        let Submission { turn, case, .. } = submission;
        let contract = &self.contract;
        let (message, tokens) = match submission.call {
            Call::Open => (contract.message_about("open", case), U256::ZERO),
            Call::Step { number, arguments } => self.step(turn, case, number, arguments).await?,
            Call::Withdraw => (contract.withdrawal(case.id, self.account()), U256::ZERO),
        };
        // An allowance that was granted after the interruption would never be taken back.
        (submission.require_valid)()?;
        let _allowance = self.allow(case.id, tokens).await?;
        self.estimate_and_dispatch(turn, message).await
    }

    /// The call of a step, and the tokens that the contract will take from us in it.
    async fn step(
        &self,
        turn: &Turn,
        case: CaseKey<'_>,
        number: u32,
        arguments: Vec<Argument>,
    ) -> Attempt<(Message, U256)> {
        let step = self.contract.interface.steps.get(number as usize);
        let Some((step, function)) = step.and_then(|step| Some((step, step.call.as_ref()?))) else {
            return Err(Fault::Permanent(
                "the contract has no function for the step".into(),
            ));
        };
        let due = self.due(case.id, step, &arguments).await?;
        let mut arguments: Vec<_> = arguments.into_iter().map(abi::argument).collect();
        if function.bundled {
            arguments = vec![DynSolValue::Tuple(arguments)];
        }
        let case = abi::case(case.salt, case.parties);
        arguments.splice(..0, [case].into_iter().chain(abi::runs(&turn.runs)));
        arguments.extend(due.tokens.map(deposits::number));
        let data = abi::calldata(&function.signature, arguments);
        let message = self.contract.message(data, due.wei);
        Ok((message, due.tokens.unwrap_or_default()))
    }

    pub(super) async fn estimate_and_dispatch(&self, turn: &Turn, message: Message) -> Attempt {
        let node = &self.contract.node;
        let gas = (node.estimate_gas(self.account(), &message, BlockTag::Latest)).await;
        self.dispatch(turn, message, gas.map_err(abi::explained)?)
            .await
    }

    /// Stores and sends a call that needs about so much gas.
    pub(super) async fn dispatch(&self, turn: &Turn, message: Message, gas: u64) -> Attempt {
        let store = &self.member.store;
        let payer = Payer {
            node: &self.contract.node,
            chain_id: self.chain_id,
            address: self.account(),
            fee_cap: self.contract.config.max_fee_per_gas,
        };
        let mut transaction = payer.prepare(message, gas).await?;
        let _in_order = self.nonces.lock().await;
        // One that the node refuses would hold up every later nonce.
        let earlier = store.unsettled_transactions()?;
        let earlier: Vec<Transaction> = earlier.into_iter().map(|it| it.fields).collect();
        payer.afford(&transaction, &earlier).await?;
        transaction.nonce = transaction.nonce.max(store.next_transaction_number()?);
        store.add_transaction(turn, transaction.nonce, &transaction, now())?;
        self.send(&transaction).await
    }

    pub(super) async fn send(&self, transaction: &Transaction) -> Attempt {
        let signed = transaction.signed(&self.member.key)?;
        self.contract.node.send(&signed).await
    }

    /// A gap among the nonces would hold up all that follow.
    pub(super) async fn send_overdue(&self) -> Attempt {
        let (node, config) = (&self.contract.node, &self.contract.config);
        let store = &self.member.store;
        let due = now().saturating_sub(milliseconds(config.resend_interval()));
        let mut overdue = store.unsettled_transactions::<Transaction>()?;
        overdue.retain(|it| it.sent_at < due);
        if overdue.is_empty() {
            return Ok(());
        }
        let mined = node.nonce(self.account(), BlockTag::Latest).await?;
        let market = node.fees(&node.header(BlockTag::Latest).await?).await?;
        for stored in overdue {
            let (nonce, mut transaction) = (stored.number, stored.fields);
            let is_waiting = nonce >= mined;
            if is_waiting
                && let Some(fees) = transaction.fees.outbid(market, config.max_fee_per_gas)
            {
                tracing::info!(nonce, "raising the fees of a transaction");
                transaction.fees = fees;
            }
            store.renew_transaction(nonce, &transaction, now())?;
            if is_waiting {
                self.send(&transaction).await?;
            }
        }
        Ok(())
    }
}
