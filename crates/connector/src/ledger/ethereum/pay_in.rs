//! What a step pays, within the operator's limits, and the allowance that a token needs for it.

use alloy_primitives::U256;
use tokio::sync::MutexGuard;
use unbraid_model::DataId;
use unbraid_onchain::Step;

use super::ledger::EthereumLedger;
use super::node::BlockTag;
use super::transaction::{Message, ether};
use crate::error::{Attempt, Fault};
use crate::ledger::{Argument, At};
use crate::store::{CaseId, Turn};
use crate::value::Value;

/// What approvals are recorded under. It is no XML name, so no step has it.
const APPROVAL: &str = "(approval)";

/// What one call pays.
pub(super) struct Due {
    pub(super) wei: U256,
    /// In their smallest units, if the step pays in a deposit of tokens.
    pub(super) tokens: Option<U256>,
}

/// Ours until it is dropped.
pub(super) struct Allowance<'a> {
    _guard: MutexGuard<'a, ()>,
    /// It is granted by then.
    pub(super) block: u64,
}

impl EthereumLedger {
    pub(super) async fn due(
        &self,
        case: CaseId,
        step: &Step,
        arguments: &[Argument],
    ) -> Attempt<Due> {
        let (contract, config) = (&self.contract, &self.contract.config);
        let mut due = Due {
            wei: U256::ZERO,
            tokens: None,
        };
        if step.call.as_ref().is_some_and(|call| call.payable) {
            let at = At::Block(self.newest_block().await?);
            due.wei = contract.payment_due(case, step.number, at).await?;
        }
        if let Some(object) = step.payment.as_ref().and_then(|it| it.amount()) {
            let amount = self.amount(case, object, arguments).await?;
            let value = U256::from(amount).saturating_mul(contract.unit().await?);
            match contract.interface.pays_in_token() {
                true => due.tokens = Some(value),
                false => due.wei = due.wei.saturating_add(value),
            }
        }
        if due.wei > config.max_payment.0 {
            let (due, allowed) = (ether(due.wei), ether(config.max_payment.0));
            return Err(Fault::Permanent(format!(
                "the step asks for {due}, and chain.max_payment allows {allowed}"
            )));
        }
        if let Some(tokens) = due.tokens.filter(|it| *it > config.max_token_payment) {
            return Err(Fault::Permanent(format!(
                "the step asks for {tokens} of the token's smallest units, and chain.max_token_payment allows {}",
                config.max_token_payment
            )));
        }
        Ok(due)
    }

    /// Among the arguments if the step itself writes it, and otherwise from the contract.
    async fn amount(&self, case: CaseId, object: &DataId, arguments: &[Argument]) -> Attempt<u64> {
        let unusable = || Fault::Permanent(format!("the plan has no integer {object} to pay"));
        let written = arguments.iter().find_map(|argument| match argument {
            Argument::Data(id, value) if id == object => Some(value),
            _ => None,
        });
        let amount = match written {
            Some(Value::Integer(amount)) => *amount,
            Some(_) => return Err(unusable()),
            None => {
                let stored = self.contract.interface.object(object);
                let getter = &stored.ok_or_else(unusable)?.getter;
                let at = At::Block(self.newest_block().await?);
                self.contract.integer(case, getter, at).await?
            }
        };
        u64::try_from(amount).map_err(|_| {
            Fault::Permanent(format!(
                "{object} is {amount}, and the amount of a deposit cannot be negative"
            ))
        })
    }

    /// Lets the contract take `tokens`. It never grants more, since hooks could take all that is granted.
    ///
    /// All cases share one allowance, so it must be kept until the pay-in is stored. Nothing here
    /// waits for confirmations: nonces keep an approval before its pay-in on every chain.
    pub(super) async fn allow(&self, case: CaseId, tokens: U256) -> Attempt<Option<Allowance<'_>>> {
        let Some(token) = self.contract.token().filter(|_| !tokens.is_zero()) else {
            return Ok(None);
        };
        let _guard = self.allowance.lock().await;
        let owner = self.account();
        let mut block = self.all_mined().await?;
        let balance = token.balance(owner, block).await?;
        if balance < tokens {
            return Err(Fault::Permanent(format!(
                "the step needs {tokens} of the token's smallest units, and {owner} has {balance}"
            )));
        }
        let allowance = token.allowance(owner, block).await?;
        if allowance >= tokens {
            return Ok(Some(Allowance { _guard, block }));
        }
        // Some tokens change an allowance only by way of zero.
        let reset = (!allowance.is_zero()).then_some(U256::ZERO);
        for value in reset.into_iter().chain([tokens]) {
            self.approve(case, token.approval(value), block).await?;
            block = self.all_mined().await?;
        }
        match token.allowance(owner, block).await? >= tokens {
            true => Ok(Some(Allowance { _guard, block })),
            false => Err(Fault::Permanent(
                "the token has not granted the allowance for the deposit".into(),
            )),
        }
    }

    /// Whether a deadline can come between one of our approvals and its pay-in.
    fn can_leave_allowance(&self) -> bool {
        self.contract.interface.steps.iter().any(|step| {
            let pays_in = step.payment.iter().any(|it| it.amount().is_some());
            pays_in && step.actor == self.member.actor && !step.frames.is_empty()
        })
    }

    pub(super) async fn revoke_allowance(&self) -> Attempt {
        let Some(token) = self.contract.token().filter(|_| self.can_leave_allowance()) else {
            return Ok(());
        };
        let _guard = self.allowance.lock().await;
        let Some(case) = self.member.store.case_of_last_transaction(APPROVAL)? else {
            return Ok(());
        };
        let block = self.all_mined().await?;
        if token.allowance(self.account(), block).await?.is_zero() {
            return Ok(());
        }
        self.approve(case, token.approval(U256::ZERO), block)
            .await?;
        tracing::info!("taking back an unused allowance");
        Ok(())
    }

    async fn approve(&self, case: CaseId, approval: Message, after: u64) -> Attempt {
        let turn = Turn {
            // A case has any number of approvals, and each needs a turn of its own.
            round: self.member.store.next_transaction_number()? as u32,
            ..Turn::first(case, &APPROVAL.into())
        };
        self.estimate_and_dispatch(&turn, approval, after).await
    }

    /// Waits for the transactions that are stored by now. Returns a block that comes with or after them.
    async fn all_mined(&self) -> Attempt<u64> {
        let wanted = self.member.store.next_transaction_number()?;
        loop {
            let block = self.newest_block().await?;
            let at = BlockTag::Number(block);
            if self.contract.node.nonce(self.account(), at).await? >= wanted {
                return Ok(block);
            }
            tokio::time::sleep(self.contract.config.poll_interval()).await;
        }
    }
}
