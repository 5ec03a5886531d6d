//! Turns calls into transactions, and sees them into a block.
//!
//! A transaction is settled once a confirmed block has used its nonce. Raising its fees keeps the
//! nonce.

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::U256;

use super::ledger::EthereumLedger;
use super::node::BlockTag;
use super::transaction::{Message, Transaction};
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
        let allowance = self.allow(case.id, tokens).await?;
        let granted_in = allowance.as_ref().map_or(0, |it| it.block);
        self.estimate_and_dispatch(turn, message, granted_in).await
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

    /// The call depends on what we have read, and on block `after`.
    pub(super) async fn estimate_and_dispatch(
        &self,
        turn: &Turn,
        message: Message,
        after: u64,
    ) -> Attempt {
        let estimate = async |at| {
            let gas = self
                .contract
                .node
                .estimate_gas(self.account(), &message, at);
            gas.await.map_err(abi::explained)
        };
        let gas = match estimate(BlockTag::Latest).await {
            // A node that lags must not cause an incident.
            Err(Fault::Permanent(_)) => {
                estimate(BlockTag::Number(self.newest_block().await?.max(after))).await?
            }
            result => result?,
        };
        self.dispatch(turn, message, gas).await
    }

    /// Stores and sends a call that needs about so much gas.
    pub(super) async fn dispatch(&self, turn: &Turn, message: Message, gas: u64) -> Attempt {
        let (store, snapshot) = (&self.member.store, self.snapshot().await?);
        // Nothing else runs from here until it is stored, so no two get the same nonce.
        let mut transaction = self.payer().price(&snapshot, message, gas);
        // One that the node refuses would hold up every later nonce.
        snapshot.afford(&transaction, &store.transactions_from(snapshot.mined)?)?;
        transaction.nonce = transaction.nonce.max(store.next_transaction_number()?);
        store.add_transaction(turn, transaction.nonce, &transaction, now())?;
        self.send(transaction).await
    }

    /// Sends a stored transaction, and keeps the fees at which the node takes it.
    pub(super) async fn send(&self, mut transaction: Transaction) -> Attempt {
        let stored = transaction.fees;
        self.payer().offer(&mut transaction).await?;
        match transaction.fees == stored {
            true => Ok(()),
            false => (self.member.store).renew_transaction(transaction.nonce, &transaction, now()),
        }
    }

    /// A gap among the nonces would hold up all that follow.
    pub(super) async fn send_overdue(&self) -> Attempt {
        let store = &self.member.store;
        let due = now().saturating_sub(milliseconds(self.contract.config.resend_interval()));
        let mut overdue = store.unsettled_transactions::<Transaction>()?;
        overdue.retain(|it| it.sent_at < due);
        if overdue.is_empty() {
            return Ok(());
        }
        let snapshot = self.snapshot().await?;
        for stored in overdue {
            let mut transaction = stored.fields;
            let is_waiting = stored.number >= snapshot.mined;
            if is_waiting {
                self.payer().raise(&snapshot, &mut transaction);
            }
            store.renew_transaction(stored.number, &transaction, now())?;
            if is_waiting {
                self.send(transaction).await?;
            }
        }
        Ok(())
    }
}
