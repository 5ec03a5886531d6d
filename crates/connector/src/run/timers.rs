//! Fires the contract's timers when they are due. No engine knows of it, and every connector of a
//! case does it, so that none depends on another.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use unbraid_onchain::StepKind;

use super::signals::CaseWatch;
use super::{Chain, Site};
use crate::Error;
use crate::error::{Attempt, Fault};
use crate::ledger::{At, Timer};
use crate::pacing::{Retry, doubled, now};
use crate::store::{CaseId, Turn};

/// What firings, and what holds them up, are recorded under. It is no XML name, so no step has it.
pub(crate) const FIRING: &str = "(timer)";

/// The clock may be set, or the machine suspended, while a timer is awaited.
const LONGEST_SLEEP: Duration = Duration::from_secs(30);

pub(super) async fn run(site: Rc<Site>) -> Result<(), Error> {
    let chain = site.chain()?;
    let mut retry = Retry::default();
    while let Err(fault) = take_stock(&site, chain).await {
        retry.failed("looking for timers", fault).await;
    }
    let (mut jobs, mut busy) = (JoinSet::new(), BTreeSet::new());
    loop {
        // A case that has a job stays noted, since that job may be about to end.
        for case in (chain.moved.borrow_mut()).extract_if(.., |case| busy.insert(*case)) {
            jobs.spawn_local(persist(Rc::clone(&site), case));
        }
        tokio::select! {
            Some(ended) = jobs.join_next() => {
                busy.remove(&ended.map_err(Error::new)?);
            }
            () = chain.has_moved.notified() => {}
        }
    }
}

/// Timers are not stored, so after a start any case that has not ended may have one.
async fn take_stock(site: &Site, chain: &Chain) -> Attempt {
    chain.reach(0).await;
    chain.saw_time(chain.contract.time().await?);
    let mut steps = chain.contract.interface().steps.iter();
    let end = steps.find(|step| step.kind == StepKind::ProcessEnd);
    let cases = site
        .store
        .cases_without(end.and_then(|it| it.announced_by))?;
    chain.moved.borrow_mut().extend(cases);
    Ok(())
}

/// There is no task to raise an incident on, so even a lasting failure is tried again.
async fn persist(site: Rc<Site>, case: CaseId) -> CaseId {
    let turn = Turn::first(case, &FIRING.into());
    let (mut retry, mut failures) = (Retry::default(), 0);
    while let Err(fault) = fire_all(&site, &turn).await {
        site.obstructed(&turn, &fault.to_string());
        match (fault, &site.chain) {
            (Fault::Permanent(_), Some(chain)) => {
                let pause = doubled(chain.policy.resend, failures);
                let _ = timeout(pause, site.signals.watch(case).changed()).await;
                failures += 1;
            }
            _ => retry.pause().await,
        }
    }
    case
}

/// Returns once the case has no running timer.
async fn fire_all(site: &Site, turn: &Turn) -> Attempt {
    let chain = site.chain()?;
    let mut watch = site.signals.watch(turn.case);
    let mut firing: Option<Firing> = None;
    loop {
        let confirmed = chain.confirmed_state().await;
        let next = chain.contract.next_timer(turn.case, confirmed).await?;
        let Some(timer) = next else {
            return site.store.clear_obstacle(turn.case, &turn.step);
        };
        if firing.take_if(|it| it.timer != timer).is_some() {
            site.store.clear_obstacle(turn.case, &turn.step)?;
        }
        if !is_due_before_change(chain, timer, &mut watch).await {
            continue;
        }
        if !site.store.has_unsettled_transaction(turn)? {
            let firing = firing.get_or_insert_with(|| Firing::new(timer));
            firing.attempt(site, chain, turn).await?;
        }
        let _ = timeout(chain.policy.poll, watch.changed()).await;
    }
}

/// Waits until a timer is due by our clock or the chain's, or something happens in its case.
async fn is_due_before_change(chain: &Chain, timer: Timer, watch: &mut CaseWatch<'_>) -> bool {
    let by_our_clock = async {
        while let left @ 1.. = timer.due.saturating_mul(1000).saturating_sub(now()) {
            sleep(LONGEST_SLEEP.min(Duration::from_millis(left))).await;
        }
    };
    let mut time = chain.time.subscribe();
    tokio::select! {
        biased;
        () = watch.changed() => false,
        () = by_our_clock => true,
        _ = time.wait_for(|&time| time >= timer.due) => true,
    }
}

/// Our attempts at one timer.
struct Firing {
    timer: Timer,
    due_since: Instant,
    /// How many transactions have not ended the timer, and when the last was sent.
    sent: u32,
    sent_at: Instant,
}

impl Firing {
    fn new(timer: Timer) -> Self {
        Self {
            timer,
            due_since: Instant::now(),
            sent: 0,
            sent_at: Instant::now(),
        }
    }

    async fn attempt(&mut self, site: &Site, chain: &Chain, turn: &Turn) -> Attempt {
        let (contract, patience) = (&chain.contract, chain.policy.resend);
        // Each failure costs gas. The second attempt is often the first that the node can try out.
        let must_rest = self.sent > 1 && self.sent_at.elapsed() < doubled(patience, self.sent - 2);
        // Somebody else may have fired it in a block that is not yet confirmed.
        if must_rest || contract.next_timer(turn.case, At::Latest).await? != Some(self.timer) {
            return Ok(());
        }
        let case = site.case_key(turn.case)?;
        if !chain.ledger.fire_timer(turn, case, self.due_since).await? {
            return Ok(());
        }
        chain.hurry.notify_one();
        (self.sent, self.sent_at) = (self.sent + 1, Instant::now());
        let name = contract.interface().steps.get(self.timer.step as usize);
        let step = name.map_or("", |step| step.node.as_str());
        tracing::info!(case = %turn.case, %step, "firing a timer of the chain");
        Ok(())
    }
}
