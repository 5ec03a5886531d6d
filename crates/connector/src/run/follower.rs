//! Copies the contract's confirmed events into the database, page by page.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Instant;

use unbraid_plan::Action;

use super::{Chain, Site};
use crate::Error;
use crate::error::{Attempt, Fault};
use crate::ledger::{Event, EventKind, Page};
use crate::pacing::Retry;
use crate::store::{CaseId, Completion, Turn};
use crate::value::Value;

const WHAT: &str = "following the chain";

/// For how many intervals of polling more events are expected after one.
const ALERT_POLLS: u32 = 30;

struct Follower<'a> {
    site: &'a Site,
    chain: &'a Chain,
    /// When one of our cases last had an event.
    last_event: Cell<Option<Instant>>,
}

/// Ends only if the ledger has taken back a block that we have acted on.
pub(super) async fn run(site: Rc<Site>) -> Result<(), Error> {
    let chain = site.chain()?;
    let follower = Follower {
        site: &site,
        chain,
        last_event: Cell::new(None),
    };
    let mut retry = Retry::default();
    loop {
        let round = async {
            follower.catch_up().await?;
            retry.succeeded(WHAT);
            let is_awaited = follower.is_awaited();
            tokio::select! {
                result = chain.ledger.wait_for_blocks(is_awaited) => result,
                () = site.signals.watched.notified(), if !is_awaited => Ok(()),
                () = chain.hurry.notified() => Ok(()),
            }
        };
        match round.await {
            Ok(()) => {}
            Err(Fault::Transient(cause)) => retry.failed(WHAT, cause).await,
            Err(fault) => return Err(fault.into()),
        }
    }
}

impl Follower<'_> {
    fn is_awaited(&self) -> bool {
        let is_recent = |time: Instant| time.elapsed() < ALERT_POLLS * self.chain.policy.poll;
        self.site.signals.is_any_case_watched() || self.last_event.get().is_some_and(is_recent)
    }

    async fn catch_up(&self) -> Attempt {
        let mut position = self.site.store.position()?;
        while let Some(page) = self.chain.ledger.next_page(position).await? {
            self.store(&page)?;
            position = Some(page.position);
            if page.is_newest {
                break;
            }
        }
        let block = position.map(|position| position.block);
        (self.chain.confirmed)
            .send_if_modified(|confirmed| std::mem::replace(confirmed, block) != block);
        Ok(())
    }

    fn store(&self, page: &Page) -> Attempt {
        let store = &self.site.store;
        let changed = store.atomically(|| {
            store.set_position(page.position)?;
            (page.events.iter())
                .filter_map(|event| self.record(event).transpose())
                .collect::<Attempt<BTreeSet<_>>>()
        })?;
        // Whoever wakes up must not read the contract as it was before these events.
        let last = page.position.block;
        (self.chain.confirmed)
            .send_if_modified(|confirmed| confirmed.as_mut().map(|block| *block = last).is_some());
        self.chain.saw_time(page.time);
        for case in changed {
            self.last_event.set(Some(Instant::now()));
            self.chain.note(case);
            self.site.signals.changed(case);
            self.site.signals.inbox.notify_one();
        }
        Ok(())
    }

    /// Returns the event's case, if that is one of ours.
    fn record(&self, event: &Event) -> Attempt<Option<CaseId>> {
        let Site { store, parties, .. } = self.site;
        let (case, place) = (event.case, (event.block, event.index));
        match &event.kind {
            // A case's id is the hash of its salt and its parties.
            EventKind::Opened(salt) if self.chain.contract.case_id(*salt, parties) == case => {
                self.site.join(case, Some(*salt))?;
            }
            EventKind::Opened(_) => return Ok(None),
            _ if store.case(case)?.is_none() => return Ok(None),
            EventKind::Completed(completion) => {
                store.add_completion(case, place, completion)?;
                self.trigger(case, completion)?;
                self.site.heed_event(case, completion)?;
            }
            EventKind::Credit(credit) => {
                store.add_credit_event(case, place, *credit)?;
                self.chain.credited.notify_one();
            }
        }
        Ok(Some(case))
    }

    /// Has an instance started if the local model begins by waiting for this completion.
    fn trigger(&self, case: CaseId, completion: &Completion) -> Attempt {
        let plan = &self.site.plan;
        if let Some(step) = plan.trigger.as_ref().and_then(|id| plan.step(id.as_str()))
            && let Action::Await {
                number, outcome, ..
            } = &step.action
            && *number == completion.step
            && (outcome.is_none() || *outcome == completion.outcome)
        {
            let value = completion
                .outcome
                .as_ref()
                .map(|outcome| Value::Text(outcome.to_string()));
            self.site
                .store
                .receive(&Turn::first(case, &step.id), value.as_ref())?;
        }
        Ok(())
    }
}
