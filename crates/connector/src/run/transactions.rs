//! Gets each turn onto the chain exactly once.
//!
//! A transaction is stored before it is sent. Its turn gets another only after a confirmed block
//! has settled it without completing the step.

use std::rc::Rc;
use std::time::Duration;

use tokio::time::timeout;

use super::{Chain, Site};
use crate::Error;
use crate::error::{Attempt, Fault};
use crate::ledger::{Call, Submission};
use crate::pacing::Retry;
use crate::store::Turn;

/// Sends what `prepare` gives until `done` finds its confirmed effect in the database.
pub(super) async fn transact<T>(
    site: &Site,
    turn: &Turn,
    done: impl Fn() -> Attempt<Option<T>>,
    prepare: impl Fn() -> Attempt<Call>,
) -> Attempt<T> {
    let chain = site.chain()?;
    chain.reach(0).await;
    let mut watch = site.signals.watch(turn.case);
    let (mut submitted, mut is_sent) = (0, false);
    loop {
        // Nothing may run between these two looks, or a success could be taken for a failure.
        if let Some(effect) = done()? {
            return Ok(effect);
        }
        site.require_valid(turn)?;
        if site.store.has_unsettled_transaction(turn)? {
            if !is_sent {
                chain.ledger.resend(turn).await?;
                chain.hurry.notify_one();
            }
        } else if chain.policy.most_failures == Some(submitted) {
            return Err(Fault::Permanent(format!(
                "{submitted} transactions were mined without completing the step"
            )));
        } else {
            submit(site, turn, prepare()?, || Ok(done()?.is_some())).await?;
            submitted += 1;
        }
        is_sent = timeout(chain.policy.resend, watch.changed()).await.is_ok();
    }
}

async fn submit(
    site: &Site,
    turn: &Turn,
    call: Call,
    is_done: impl Fn() -> Attempt<bool>,
) -> Attempt {
    let chain = site.chain()?;
    // Credit is fetched after the end too.
    let needs_running_case = !matches!(call, Call::Withdraw);
    let submission = Submission {
        turn,
        case: site.case_key(turn.case)?,
        call,
        require_valid: &|| site.require_valid(turn),
    };
    let result = chain.ledger.submit(submission).await;
    match result {
        Ok(()) => chain.hurry.notify_one(),
        Err(Fault::Transient(_)) if needs_running_case => {
            let confirmed = chain.confirmed_state().await;
            // If only the answer was lost, the transaction itself may have ended the case.
            if chain.contract.has_ended(turn.case, confirmed).await == Ok(true)
                && !site.store.has_unsettled_transaction(turn)?
                && !is_done()?
            {
                return Err(Fault::Permanent("the case has ended on the chain".into()));
            }
        }
        Err(_) => {}
    }
    result
}

/// Sees every stored transaction through, also one whose task has failed.
pub(super) async fn tend(site: Rc<Site>) -> Result<(), Error> {
    const WHAT: &str = "tending transactions";
    let chain = site.chain()?;
    let interval = chain.policy.poll.max(Duration::from_secs(1));
    let (mut retry, mut confirmed) = (Retry::default(), chain.confirmed.subscribe());
    loop {
        let _ = timeout(interval, confirmed.changed()).await;
        match tend_once(&site, chain).await {
            Ok(()) => retry.succeeded(WHAT),
            Err(fault) => retry.failed(WHAT, fault).await,
        }
    }
}

async fn tend_once(site: &Site, chain: &Chain) -> Attempt {
    if !site.store.has_unsettled_transactions()? {
        return Ok(());
    }
    for case in chain.ledger.settle(chain.reach(0).await).await? {
        site.signals.changed(case);
    }
    chain.ledger.renew_overdue().await
}

/// Takes back what was granted for steps that have become void. Their tasks cannot, since the cancel
/// event may end them first.
pub(super) async fn release_unused(site: Rc<Site>) -> Result<(), Error> {
    let chain = site.chain()?;
    loop {
        let mut retry = Retry::default();
        while let Err(fault) = chain.ledger.release_unused().await {
            retry.failed("taking back an allowance", fault).await;
        }
        chain.interrupted.notified().await;
    }
}
