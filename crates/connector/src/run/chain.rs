//! The contract, and how far we have followed it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use tokio::sync::{Notify, watch};

use super::Site;
use crate::Error;
use crate::error::{Attempt, Fault};
use crate::ledger::{At, CaseKey, Contract, Ledger, Member, Policy};
use crate::pacing::Retry;
use crate::store::CaseId;

pub(super) struct Chain {
    pub(super) contract: Rc<dyn Contract>,
    pub(super) ledger: Box<dyn Ledger>,
    pub(super) policy: Policy,
    /// The last confirmed block. None until the database has caught up with the ledger.
    pub(super) confirmed: watch::Sender<Option<u64>>,
    /// Makes the follower look before its time.
    pub(super) hurry: Notify,
    /// A run has been interrupted, so a step may have left something unused.
    pub(super) interrupted: Notify,
    /// A deposit has been paid out to us.
    pub(super) credited: Notify,
    /// The latest time that we have seen in a block, in seconds since 1970.
    pub(super) time: watch::Sender<u64>,
    /// The cases in which a timer may have started, and the signal that there are more.
    pub(super) moved: RefCell<BTreeSet<CaseId>>,
    pub(super) has_moved: Notify,
}

impl Chain {
    /// Waits for the ledger, and makes sure that it has the right contract.
    pub(super) async fn connect(contract: Rc<dyn Contract>, member: Member) -> Result<Self, Error> {
        let mut retry = Retry::default();
        let ledger = loop {
            match Rc::clone(&contract).connect(member.clone()).await {
                Err(Fault::Transient(cause)) => retry.failed("starting", cause).await,
                result => break result?,
            }
        };
        Ok(Self {
            contract,
            policy: ledger.policy(),
            ledger,
            confirmed: watch::Sender::new(None),
            hurry: Notify::new(),
            interrupted: Notify::new(),
            credited: Notify::new(),
            time: watch::Sender::new(0),
            moved: RefCell::default(),
            has_moved: Notify::new(),
        })
    }

    pub(super) fn saw_time(&self, seen: u64) {
        self.time.send_modify(|time| *time = seen.max(*time));
    }

    /// A case has confirmed events.
    pub(super) fn note(&self, case: CaseId) {
        if self.contract.interface().has_timers() {
            self.moved.borrow_mut().insert(case);
            self.has_moved.notify_one();
        }
    }

    /// Waits until we have caught up, and have read `block`. Returns the last confirmed block.
    pub(super) async fn reach(&self, block: u64) -> u64 {
        let mut confirmed = self.confirmed.subscribe();
        if *confirmed.borrow() < Some(block) {
            self.hurry.notify_one();
        }
        let reached = confirmed
            .wait_for(|&confirmed| confirmed >= Some(block))
            .await;
        reached.ok().and_then(|reached| *reached).unwrap_or(block)
    }

    /// The last confirmed block, once we have caught up.
    pub(super) async fn confirmed_state(&self) -> At {
        At::Block(self.reach(0).await)
    }
}

impl Site {
    pub(super) fn case_key(&self, id: CaseId) -> Attempt<CaseKey<'_>> {
        let unknown = || Fault::Permanent("the case is not on the chain".into());
        Ok(CaseKey {
            id,
            salt: self.store.salt(id)?.ok_or_else(unknown)?,
            parties: &self.parties,
        })
    }
}
