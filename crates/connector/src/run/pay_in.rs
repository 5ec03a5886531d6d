//! What a step pays, within the operator's limits, and the allowance that a token needs for it.

use std::rc::Rc;

use alloy_primitives::U256;
use tokio::sync::MutexGuard;
use unbraid_model::DataId;
use unbraid_plan::{Plan, Signing};
use unbraid_solidity::{Carried, Step};

use super::transactions::submit;
use super::{Ledger, Site};
use crate::Error;
use crate::chain::{At, Call, ether};
use crate::error::{Attempt, Fault};
use crate::pacing::Retry;
use crate::store::{CaseId, Turn};
use crate::value::{SlotExt, Value};
use crate::variable::Variables;

/// What approvals are recorded under. It is no XML name, so no step has it.
const APPROVAL: &str = "(approval)";

/// What one call pays.
pub(super) struct Due {
    pub(super) wei: U256,
    /// In their smallest units, if the step pays in a deposit of tokens.
    pub(super) tokens: Option<U256>,
}

pub(super) async fn due(
    ledger: &Ledger,
    case: CaseId,
    step: &Step,
    signing: &Signing,
    inputs: &Variables,
) -> Attempt<Due> {
    let Ledger {
        contract, config, ..
    } = ledger;
    let mut due = Due {
        wei: U256::ZERO,
        tokens: None,
    };
    if step.call.as_ref().is_some_and(|call| call.payable) {
        due.wei = contract.payment_due(case, step.number).await?;
    }
    if let Some(object) = step.payment.as_ref().and_then(|it| it.amount()) {
        let amount = amount(ledger, case, object, signing, inputs).await?;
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

/// From the engine if the step itself writes it, and otherwise from the contract.
async fn amount(
    ledger: &Ledger,
    case: CaseId,
    object: &DataId,
    signing: &Signing,
    inputs: &Variables,
) -> Attempt<u64> {
    let unusable = || Fault::Permanent(format!("the plan has no integer {object} to pay"));
    let carried = Carried::Data(object.clone());
    let amount = match signing.arguments.iter().find(|(it, _)| *it == carried) {
        Some((_, slot)) => match slot.read(inputs)? {
            Value::Integer(amount) => amount,
            _ => return Err(unusable()),
        },
        None => {
            let stored = ledger.contract.interface.object(object);
            let getter = &stored.ok_or_else(unusable)?.getter;
            ledger.contract.integer(case, getter).await?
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
/// All cases share one allowance, so the guard must be kept until the pay-in is stored. Nothing here
/// waits for confirmations: nonces keep an approval before its pay-in on every chain.
pub(super) async fn allow<'a>(
    site: &Site,
    ledger: &'a Ledger,
    case: CaseId,
    tokens: U256,
) -> Attempt<Option<MutexGuard<'a, ()>>> {
    let Some(token) = ledger.contract.token().filter(|_| !tokens.is_zero()) else {
        return Ok(None);
    };
    let guard = ledger.allowance.lock().await;
    let owner = site.key.address;
    all_mined(site, ledger).await?;
    let balance = token.balance(owner).await?;
    if balance < tokens {
        return Err(Fault::Permanent(format!(
            "the step needs {tokens} of the token's smallest units, and {owner} has {balance}"
        )));
    }
    let allowance = token.allowance(owner).await?;
    if allowance >= tokens {
        return Ok(Some(guard));
    }
    // Some tokens change an allowance only by way of zero.
    let reset = (!allowance.is_zero()).then_some(U256::ZERO);
    for value in reset.into_iter().chain([tokens]) {
        approve(site, ledger, case, token.approval(value)).await?;
        all_mined(site, ledger).await?;
    }
    match token.allowance(owner).await? >= tokens {
        true => Ok(Some(guard)),
        false => Err(Fault::Permanent(
            "the token has not granted the allowance for the deposit".into(),
        )),
    }
}

/// Whether a deadline can come between one of our approvals and its pay-in.
pub(super) fn can_leave_allowance(plan: &Plan) -> bool {
    let is_at_risk = |step: &Step| {
        let pays_in = step.payment.iter().any(|it| it.amount().is_some());
        pays_in && step.actor == plan.actor && !step.frames.is_empty()
    };
    (plan.interface.iter()).any(|it| it.pays_in_token() && it.steps.iter().any(is_at_risk))
}

/// Takes back what was granted for pay-ins that have become void. Their tasks cannot, since the
/// cancel event may end them first.
pub(super) async fn revoke_unused(site: Rc<Site>) -> Result<(), Error> {
    let ledger = site.ledger()?;
    loop {
        let mut retry = Retry::default();
        while let Err(fault) = revoke(&site, ledger).await {
            retry.failed("taking back an allowance", fault).await;
        }
        ledger.interrupted.notified().await;
    }
}

async fn revoke(site: &Site, ledger: &Ledger) -> Attempt {
    let _guard = ledger.allowance.lock().await;
    let last_approval = site.store.case_of_last_transaction(APPROVAL)?;
    let (Some(token), Some(case)) = (ledger.contract.token(), last_approval) else {
        return Ok(());
    };
    all_mined(site, ledger).await?;
    if token.allowance(site.key.address).await?.is_zero() {
        return Ok(());
    }
    approve(site, ledger, case, token.approval(U256::ZERO)).await?;
    tracing::info!("taking back an unused allowance");
    Ok(())
}

async fn approve(site: &Site, ledger: &Ledger, case: CaseId, approval: Call) -> Attempt {
    let turn = Turn {
        // A case has any number of approvals, and each needs a turn of its own.
        round: site.store.next_nonce()? as u32,
        ..Turn::first(case, &APPROVAL.into())
    };
    submit(site, ledger, &turn, approval).await
}

/// Waits for the transactions that are stored by now.
async fn all_mined(site: &Site, ledger: &Ledger) -> Attempt {
    let (node, wanted) = (&ledger.contract.node, site.store.next_nonce()?);
    while node.nonce(site.key.address, At::Latest).await? < wanted {
        tokio::time::sleep(ledger.config.poll_interval()).await;
    }
    Ok(())
}
