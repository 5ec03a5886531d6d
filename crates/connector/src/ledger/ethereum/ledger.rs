//! One account's connection to the contract. Its neighbours here do the work.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Instant;

use alloy_primitives::Address;
use tokio::sync::Mutex;

use super::abi::Events;
use super::contract::EthereumContract;
use super::node::BlockTag;
use super::payer::{Payer, Snapshot};
use super::subscription::Subscription;
use crate::Error;
use crate::error::Attempt;
use crate::ledger::{CaseKey, Ledger, Member, Page, Pending, Policy, Submission};
use crate::store::{CaseId, Position, Turn};

/// How many of a turn's transactions may fail although their gas could be estimated.
const MOST_FAILURES: u32 = 3;

pub(super) struct EthereumLedger {
    pub(super) contract: Rc<EthereumContract>,
    pub(super) member: Member,
    pub(super) chain_id: u64,
    pub(super) events: Events,
    /// In blocks. Shrinks while the node refuses pages, and grows back.
    pub(super) page_size: Cell<u64>,
    pub(super) subscription: Rc<Subscription>,
    /// Whether every block has turned out to be final.
    pub(super) is_bft: Cell<bool>,
    /// The last one, and when it was asked for.
    snapshot: Mutex<Option<(Instant, Rc<Snapshot>)>>,
    /// A confirmed block, and how many of our transactions it and its ancestors hold.
    confirmed_nonce: Cell<Option<(u64, u64)>>,
    /// Held from looking at the token's allowance until the pay-in that uses it is stored.
    pub(super) allowance: Mutex<()>,
    /// The newest block when a timer was last tried, and since when it has been that.
    pub(super) idle_since: Cell<Option<(u64, Instant)>>,
}

impl EthereumLedger {
    pub(super) fn new(
        contract: Rc<EthereumContract>,
        member: Member,
        chain_id: u64,
    ) -> Result<Self, Error> {
        Ok(Self {
            subscription: Subscription::start(&contract.config)?,
            events: Events::new(&contract.interface),
            page_size: contract.config.blocks_per_page().into(),
            contract,
            member,
            chain_id,
            is_bft: Cell::new(false),
            snapshot: Mutex::new(None),
            confirmed_nonce: Cell::new(None),
            allowance: Mutex::new(()),
            idle_since: Cell::new(None),
        })
    }

    pub(super) fn account(&self) -> Address {
        self.member.key.address
    }

    pub(super) fn payer(&self) -> Payer<'_> {
        Payer {
            node: &self.contract.node,
            config: &self.contract.config,
            chain_id: self.chain_id,
            key: &self.member.key,
        }
    }

    /// All who ask while one is being taken share the next.
    pub(super) async fn snapshot(&self) -> Attempt<Rc<Snapshot>> {
        let asked = Instant::now();
        let mut last = self.snapshot.lock().await;
        if let Some((_, snapshot)) = last.as_ref().filter(|(began, _)| *began > asked) {
            return Ok(Rc::clone(snapshot));
        }
        let began = Instant::now();
        let snapshot = Rc::new(self.payer().snapshot().await?);
        *last = Some((began, Rc::clone(&snapshot)));
        Ok(snapshot)
    }

    /// The newest block. Unlike "latest" at a node that lags, it is never before what we have read.
    pub(super) async fn newest_block(&self) -> Attempt<u64> {
        let read = self.member.store.position()?.map_or(0, |it| it.block);
        Ok(self.contract.node.block_number().await?.max(read))
    }
}

impl Ledger for EthereumLedger {
    /// The contract's CAIP-10 account id.
    fn identity(&self) -> String {
        format!("eip155:{}:{:#x}", self.chain_id, self.contract.address)
    }

    fn policy(&self) -> Policy {
        Policy {
            poll: self.contract.config.poll_interval(),
            resend: self.contract.config.resend_interval(),
            most_failures: Some(MOST_FAILURES),
        }
    }

    fn next_page(&self, after: Option<Position>) -> Pending<'_, Option<Page>> {
        Box::pin(self.read_page(after))
    }

    fn wait_for_blocks(&self, is_awaited: bool) -> Pending<'_> {
        let pause = match is_awaited && !self.subscription.is_open.get() {
            true => self.contract.config.poll_interval(),
            false => self.contract.config.idle_poll_interval(),
        };
        Box::pin(async move {
            let _ = tokio::time::timeout(pause, self.subscription.changed.notified()).await;
            Ok(())
        })
    }

    fn submit<'a>(&'a self, submission: Submission<'a>) -> Pending<'a> {
        Box::pin(self.send_call(submission))
    }

    fn fire_timer<'a>(
        &'a self,
        turn: &'a Turn,
        case: CaseKey<'a>,
        due_since: Instant,
    ) -> Pending<'a, bool> {
        Box::pin(self.send_firing(turn, case, due_since))
    }

    fn resend<'a>(&'a self, turn: &'a Turn) -> Pending<'a> {
        Box::pin(async {
            match self.member.store.unsettled_transaction(turn)? {
                Some(transaction) => self.send(transaction).await,
                None => Ok(()),
            }
        })
    }

    fn settle(&self, confirmed: u64) -> Pending<'_, Vec<CaseId>> {
        Box::pin(async move {
            let at = BlockTag::Number(confirmed);
            let used = match self.confirmed_nonce.get() {
                Some((block, used)) if block == confirmed => used,
                _ => self.contract.node.nonce(self.account(), at).await?,
            };
            self.confirmed_nonce.set(Some((confirmed, used)));
            self.member.store.settle_transactions(0..used)
        })
    }

    fn renew_overdue(&self) -> Pending<'_> {
        Box::pin(self.send_overdue())
    }

    fn release_unused(&self) -> Pending<'_> {
        Box::pin(self.revoke_allowance())
    }
}
