//! Opens the cases that `unbraid connect start` asks for, and joins those that others open.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use tokio::task::JoinSet;

use super::Site;
use super::transactions::transact;
use crate::Error;
use crate::crypto::Salt;
use crate::error::{Attempt, Fault};
use crate::ledger::Call;
use crate::pacing::Retry;
use crate::store::{Case, CaseId, Turn};

/// Another process writes the requests, so nothing can wake this loop.
const LOOK_INTERVAL: Duration = Duration::from_millis(200);

impl Site {
    /// Records an open case. If the start is ours, so is the first instance.
    pub(super) fn join(&self, case: CaseId, salt: Option<Salt>) -> Attempt {
        self.store.open_case(case, salt)?;
        if *self.plan.starter() == self.plan.actor {
            self.store
                .receive(&Turn::first(case, self.plan.start()), None)?;
            self.signals.inbox.notify_one();
        }
        tracing::info!(%case, "joined a case");
        Ok(())
    }
}

pub(super) async fn run(site: Rc<Site>) -> Result<(), Error> {
    let (mut jobs, mut busy) = (JoinSet::new(), BTreeSet::new());
    let mut retry = Retry::default();
    loop {
        while let Some(ended) = jobs.try_join_next() {
            busy.remove(&ended.map_err(Error::new)?);
        }
        match site.store.requested_cases() {
            Ok(cases) => {
                for case in cases.into_iter().filter(|case| busy.insert(case.id)) {
                    jobs.spawn_local(persist(Rc::clone(&site), case.id));
                }
            }
            Err(fault) => retry.failed("looking for new cases", fault).await,
        }
        tokio::time::sleep(LOOK_INTERVAL).await;
    }
}

async fn persist(site: Rc<Site>, case: CaseId) -> CaseId {
    let turn = Turn::first(case, site.plan.start());
    let mut retry = Retry::default();
    while let Err(fault) = open(&site, &turn).await {
        site.obstructed(&turn, &fault.to_string());
        // A stored transaction cannot be withdrawn, and may yet open the case.
        let is_final = matches!(fault, Fault::Permanent(_))
            && site.store.has_unsettled_transaction(&turn) == Ok(false);
        if is_final && site.store.refuse_case(case).is_ok() {
            break;
        }
        retry.pause().await;
    }
    case
}

async fn open(site: &Site, turn: &Turn) -> Attempt {
    let store = &site.store;
    if site.chain.is_some() {
        let opened = || Ok(store.case(turn.case)?.filter(Case::was_opened));
        transact(site, turn, opened, || Ok(Call::Open)).await?;
    } else {
        store.atomically(|| site.join(turn.case, None))?;
    }
    store.clear_obstacle(turn.case, &turn.step)
}
