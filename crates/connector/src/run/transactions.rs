//! Gets each turn onto the chain exactly once.
//!
//! A transaction is stored before it is sent. Its turn gets another only after a confirmed block
//! has used its nonce without completing the step. Raising its fees keeps the nonce.

use std::rc::Rc;
use std::time::Duration;

use alloy_primitives::U256;
use tokio::time::timeout;

use super::{Ledger, Site, WITHDRAWAL, pay_in};
use crate::Error;
use crate::chain::{At, Call, Payer, Transaction, rehearse};
use crate::error::{Attempt, Fault};
use crate::pacing::{Retry, milliseconds, now};
use crate::store::Turn;

/// How many of a turn's transactions may fail although their rehearsal succeeded.
const MOST_FAILURES: u32 = 3;

/// A call, and the tokens that the contract will take from us in it.
pub(super) struct Prepared {
    pub(super) call: Call,
    pub(super) tokens: U256,
}

impl From<Call> for Prepared {
    fn from(call: Call) -> Self {
        let tokens = U256::ZERO;
        Self { call, tokens }
    }
}

/// Sends what `prepare` gives until `done` finds its confirmed effect in the database.
pub(super) async fn transact<T>(
    site: &Site,
    turn: &Turn,
    done: impl Fn() -> Attempt<Option<T>>,
    prepare: impl AsyncFn() -> Attempt<Prepared>,
) -> Attempt<T> {
    let ledger = site.ledger()?;
    ledger.reach(0).await;
    let mut watch = site.signals.watch(turn.case);
    let (mut submitted, mut is_sent) = (0, false);
    loop {
        // Nothing may run between these two looks, or a success could be taken for a failure.
        if let Some(effect) = done()? {
            return Ok(effect);
        }
        site.require_valid(turn)?;
        match site.store.unsettled_transaction(turn)? {
            Some(transaction) if !is_sent => send(site, ledger, &transaction).await?,
            Some(_) => {}
            None if submitted == MOST_FAILURES => {
                return Err(Fault::Permanent(format!(
                    "{MOST_FAILURES} transactions were mined without completing the step"
                )));
            }
            None => {
                let Prepared { call, tokens } = prepare().await?;
                // An allowance that was granted after the interruption would never be taken back.
                site.require_valid(turn)?;
                let _allowance = pay_in::allow(site, ledger, turn.case, tokens).await?;
                submit(site, ledger, turn, call).await?;
                submitted += 1;
            }
        }
        is_sent = timeout(ledger.config.resend_interval(), watch.changed())
            .await
            .is_ok();
    }
}

pub(super) async fn submit(site: &Site, ledger: &Ledger, turn: &Turn, call: Call) -> Attempt {
    let (node, address) = (&ledger.contract.node, site.key.address);
    let gas = match rehearse(node, address, &call).await {
        // Credit is fetched after the end too.
        Err(Fault::Transient(_))
            if turn.step.as_str() != WITHDRAWAL
                && ledger
                    .contract
                    .has_ended(turn.case, ledger.reach(0).await)
                    .await? =>
        {
            return Err(Fault::Permanent("the case has ended on the chain".into()));
        }
        result => result?,
    };
    dispatch(site, ledger, turn, call, gas).await
}

/// Stores and sends a call that needs about so much gas.
pub(super) async fn dispatch(
    site: &Site,
    ledger: &Ledger,
    turn: &Turn,
    call: Call,
    gas: u64,
) -> Attempt {
    let payer = Payer {
        node: &ledger.contract.node,
        chain_id: ledger.chain_id,
        address: site.key.address,
        fee_cap: ledger.config.max_fee_per_gas,
    };
    let mut transaction = payer.prepare(call, gas).await?;
    let _in_order = ledger.nonces.lock().await;
    // One that the node refuses would hold up every later nonce.
    let earlier = site.store.unsettled_transactions()?;
    payer.afford(&transaction, &earlier).await?;
    transaction.nonce = transaction.nonce.max(site.store.next_nonce()?);
    site.store.add_transaction(turn, &transaction, now())?;
    send(site, ledger, &transaction).await
}

async fn send(site: &Site, ledger: &Ledger, transaction: &Transaction) -> Attempt {
    ledger
        .contract
        .node
        .send(&transaction.signed(&site.key)?)
        .await?;
    ledger.hurry.notify_one();
    Ok(())
}

/// Sees every stored transaction through, also one whose task has failed: a gap among the nonces
/// would hold up all that follow.
pub(super) async fn tend(site: Rc<Site>) -> Result<(), Error> {
    const WHAT: &str = "tending transactions";
    let ledger = site.ledger()?;
    let mut retry = Retry::default();
    loop {
        tokio::time::sleep(ledger.config.poll_interval().max(Duration::from_secs(1))).await;
        match tend_once(&site, ledger).await {
            Ok(()) => retry.succeeded(WHAT),
            Err(fault) => retry.failed(WHAT, fault).await,
        }
    }
}

async fn tend_once(site: &Site, ledger: &Ledger) -> Attempt {
    if site.store.unsettled_transactions()?.is_empty() {
        return Ok(());
    }
    let (node, address) = (&ledger.contract.node, site.key.address);
    let used = node.nonce(address, ledger.reach(0).await).await?;
    for case in site.store.settle_transactions(used)? {
        site.signals.changed(case);
    }
    let due = now().saturating_sub(milliseconds(ledger.config.resend_interval()));
    let overdue = site.store.unsettled_transactions_sent_before(due)?;
    if overdue.is_empty() {
        return Ok(());
    }
    let mined = node.nonce(address, At::Latest).await?;
    let market = node.fees(&node.header(At::Latest).await?).await?;
    for mut transaction in overdue {
        let is_waiting = transaction.nonce >= mined;
        if is_waiting
            && let Some(fees) = transaction
                .fees
                .outbid(market, ledger.config.max_fee_per_gas)
        {
            tracing::info!(
                nonce = transaction.nonce,
                "raising the fees of a transaction"
            );
            transaction.fees = fees;
        }
        site.store.renew_transaction(&transaction, now())?;
        if is_waiting {
            send(site, ledger, &transaction).await?;
        }
    }
    Ok(())
}
