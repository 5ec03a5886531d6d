//! Copies the contract's confirmed events into the database, page by page.

use std::collections::BTreeSet;
use std::rc::Rc;

use tokio::time::timeout;
use unbraid_plan::Action;

use super::{Ledger, Site};
use crate::Error;
use crate::chain::abi::{self, Event, Events};
use crate::chain::{At, Log, deposits};
use crate::config::Confirmations;
use crate::error::{Attempt, Fault};
use crate::pacing::Retry;
use crate::store::{CaseId, Completion, Position, Turn};
use crate::value::Value;

const WHAT: &str = "following the chain";

struct Follower<'a> {
    site: &'a Site,
    ledger: &'a Ledger,
    events: Events,
    /// Shrinks while the node refuses pages, and grows back.
    page: u64,
}

/// Ends only if the chain has taken back a block that we have acted on.
pub(super) async fn run(site: Rc<Site>) -> Result<(), Error> {
    let ledger = site.ledger()?;
    let events = Events::new(&ledger.contract.interface);
    let mut follower = Follower {
        site: &site,
        ledger,
        events,
        page: ledger.config.blocks_per_page(),
    };
    let mut retry = Retry::default();
    loop {
        match follower.catch_up().await {
            Ok(()) => {
                retry.succeeded(WHAT);
                let _ = timeout(ledger.config.poll_interval(), ledger.hurry.notified()).await;
            }
            Err(Fault::Transient(cause)) => retry.failed(WHAT, cause).await,
            Err(fault) => return Err(fault.into()),
        }
    }
}

impl Follower<'_> {
    async fn catch_up(&mut self) -> Attempt {
        let node = &self.ledger.contract.node;
        let target = match self.ledger.config.confirmations {
            Confirmations::Blocks(depth) => node
                .block_number()
                .await?
                .saturating_sub(u64::from(depth.get()) - 1),
            Confirmations::Tag(_) => node.header(At::Finalized).await?.number.to(),
        };
        let mut position = self.site.store.position()?;
        loop {
            let from =
                position.map_or(self.ledger.config.from_block, |position| position.block + 1);
            if from > target {
                let block = position.map(|position| position.block);
                self.ledger
                    .confirmed
                    .send_if_modified(|confirmed| std::mem::replace(confirmed, block) != block);
                return Ok(());
            }
            position = Some(
                self.read_page(
                    position,
                    from,
                    target.min(from.saturating_add(self.page - 1)),
                )
                .await?,
            );
        }
    }

    async fn read_page(
        &mut self,
        previous: Option<Position>,
        from: u64,
        to: u64,
    ) -> Attempt<Position> {
        let contract = &self.ledger.contract;
        // Its hash is taken before the logs, so a change in between shows on the next page.
        let last = contract.node.header(At::Block(to)).await?;
        if let Some(previous) = previous {
            let hash = if from == to {
                last.parent_hash
            } else {
                contract.node.header(At::Block(previous.block)).await?.hash
            };
            if hash != previous.hash {
                return Err(Fault::Permanent(format!(
                    "block {} counted as confirmed, and the node's chain no longer has it. Either the \
                     chain was reorganised deeper than chain.confirmations, or this is another chain",
                    previous.block
                )));
            }
        }
        let logs = contract.node.logs(contract.address, from, to).await;
        self.page = match logs {
            Ok(_) => (self.page.saturating_add(self.page / 8 + 1))
                .min(self.ledger.config.blocks_per_page()),
            Err(_) => (to - from + 1).div_ceil(2),
        };
        let mut logs = logs.map_err(|fault| Fault::Transient(fault.to_string()))?;
        logs.sort_by_key(|log| (log.block_number, log.log_index));

        let position = Position {
            block: to,
            hash: last.hash,
        };
        let store = &self.site.store;
        let changed = store.atomically(|| {
            store.set_position(position)?;
            logs.iter()
                .filter_map(|log| self.record(log).transpose())
                .collect::<Attempt<BTreeSet<_>>>()
        })?;
        // Whoever wakes up must not read the contract as it was before these events.
        self.ledger
            .confirmed
            .send_if_modified(|confirmed| confirmed.as_mut().map(|block| *block = to).is_some());
        self.ledger.saw(&last);
        for case in changed {
            self.ledger.note(case);
            self.site.signals.changed(case);
            self.site.signals.inbox.notify_one();
        }
        Ok(position)
    }

    /// Returns the event's case, if that is one of ours.
    fn record(&self, log: &Log) -> Attempt<Option<CaseId>> {
        let Site { store, parties, .. } = self.site;
        if !self.ledger.contract.interface.deposits.is_empty()
            && let Some((case, event)) = deposits::credit_event(log, self.site.key.address)
            && store.case(case)?.is_some()
        {
            store.add_credit_event(case, (log.block_number.to(), log.log_index.to()), event)?;
            self.ledger.credited.notify_one();
            return Ok(Some(case));
        }
        let Some((case, event)) = self.events.read(&self.ledger.contract.interface, log) else {
            return Ok(None);
        };
        match event {
            // A case's id is the hash of its salt and its parties' addresses.
            Event::Opened(salt) if abi::case_id(&abi::case(salt, parties.addresses())) == case => {
                self.site.join(case, Some(salt))?;
            }
            Event::Opened(_) => return Ok(None),
            _ if store.case(case)?.is_none() => return Ok(None),
            Event::Completed(completion) => {
                store.add_completion(
                    case,
                    (log.block_number.to(), log.log_index.to()),
                    &completion,
                )?;
                self.trigger(case, &completion)?;
                self.site.heed_event(case, &completion)?;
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
