//! One account's connection to the contract. Its neighbours here do the work.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Instant;

use alloy_primitives::Address;
use tokio::sync::Mutex;

use super::abi::Events;
use super::contract::EthereumContract;
use super::node::BlockTag;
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
    /// Held from choosing a nonce until its transaction is stored and sent.
    pub(super) nonces: Mutex<()>,
    /// Held from looking at the token's allowance until the pay-in that uses it is stored.
    pub(super) allowance: Mutex<()>,
    /// The newest block when a timer was last tried, and since when it has been that.
    pub(super) idle_since: Cell<Option<(u64, Instant)>>,
}

impl EthereumLedger {
    pub(super) fn new(contract: Rc<EthereumContract>, member: Member, chain_id: u64) -> Self {
        Self {
            events: Events::new(&contract.interface),
            page_size: contract.config.blocks_per_page().into(),
            contract,
            member,
            chain_id,
            nonces: Mutex::new(()),
            allowance: Mutex::new(()),
            idle_since: Cell::new(None),
        }
    }

    pub(super) fn account(&self) -> Address {
        self.member.key.address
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

    fn wait_for_blocks(&self, _is_awaited: bool) -> Pending<'_> {
        Box::pin(async {
            tokio::time::sleep(self.contract.config.poll_interval()).await;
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
                Some(transaction) => self.send(&transaction).await,
                None => Ok(()),
            }
        })
    }

    fn settle(&self, confirmed: u64) -> Pending<'_, Vec<CaseId>> {
        Box::pin(async move {
            let at = BlockTag::Number(confirmed);
            let used = self.contract.node.nonce(self.account(), at).await?;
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
