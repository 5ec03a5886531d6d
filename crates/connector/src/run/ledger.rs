//! The contract, and how far we have followed it.

use std::cell::RefCell;
use std::collections::BTreeSet;

use alloy_dyn_abi::DynSolValue;
use tokio::sync::{Mutex, Notify, watch};

use super::Site;
use crate::Error;
use crate::chain::{At, Contract, Header, abi};
use crate::config::ChainConfig;
use crate::error::{Attempt, Fault};
use crate::pacing::Retry;
use crate::store::CaseId;

pub(super) struct Ledger {
    pub(super) contract: Contract,
    pub(super) config: ChainConfig,
    pub(super) chain_id: u64,
    /// The last confirmed block. None until the database has caught up with the node.
    pub(super) confirmed: watch::Sender<Option<u64>>,
    /// Makes the follower look before its time.
    pub(super) hurry: Notify,
    /// Held from choosing a nonce until its transaction is stored and sent.
    pub(super) nonces: Mutex<()>,
    /// Held from looking at the token's allowance until the pay-in that uses it is stored.
    pub(super) allowance: Mutex<()>,
    /// A run has been interrupted, so a pay-in may have left its allowance unused.
    pub(super) interrupted: Notify,
    /// A deposit has been paid out to us.
    pub(super) credited: Notify,
    /// The latest time that we have seen in a block, in seconds since 1970.
    pub(super) time: watch::Sender<u64>,
    /// The cases in which a timer may have started, and the signal that there are more.
    pub(super) moved: RefCell<BTreeSet<CaseId>>,
    pub(super) has_moved: Notify,
}

impl Ledger {
    /// Waits for the node, and makes sure that it has the right contract.
    pub(super) async fn connect(contract: Contract, config: &ChainConfig) -> Result<Self, Error> {
        let mut retry = Retry::default();
        let identify = async || {
            let chain_id = contract.node.chain_id().await?;
            contract.check().await.map(|()| chain_id)
        };
        let chain_id = loop {
            match identify().await {
                Err(Fault::Transient(cause)) => retry.failed("starting", cause).await,
                result => break result?,
            }
        };
        Ok(Self {
            contract,
            config: config.clone(),
            chain_id,
            confirmed: watch::Sender::new(None),
            hurry: Notify::new(),
            nonces: Mutex::new(()),
            allowance: Mutex::new(()),
            interrupted: Notify::new(),
            credited: Notify::new(),
            time: watch::Sender::new(0),
            moved: RefCell::default(),
            has_moved: Notify::new(),
        })
    }

    pub(super) fn saw(&self, header: &Header) {
        let seen: u64 = header.timestamp.to();
        self.time.send_modify(|time| *time = seen.max(*time));
    }

    /// A case has confirmed events.
    pub(super) fn note(&self, case: CaseId) {
        if self.contract.interface.has_timers() {
            self.moved.borrow_mut().insert(case);
            self.has_moved.notify_one();
        }
    }

    /// The contract's CAIP-10 account id.
    pub(super) fn identity(&self) -> String {
        format!("eip155:{}:{:#x}", self.chain_id, self.contract.address)
    }

    /// Waits until we have caught up, and have read `block`. Returns the last confirmed block.
    pub(super) async fn reach(&self, block: u64) -> At {
        let mut confirmed = self.confirmed.subscribe();
        if *confirmed.borrow() < Some(block) {
            self.hurry.notify_one();
        }
        let reached = confirmed
            .wait_for(|&confirmed| confirmed >= Some(block))
            .await;
        At::Block(reached.ok().and_then(|reached| *reached).unwrap_or(block))
    }
}

impl Site {
    /// The struct that the contract's functions take for a case.
    pub(super) fn case_argument(&self, case: CaseId) -> Attempt<DynSolValue> {
        let salt = self
            .store
            .salt(case)?
            .ok_or_else(|| Fault::Permanent("the case is not on the chain".into()))?;
        Ok(abi::case(salt, self.parties.addresses()))
    }
}
