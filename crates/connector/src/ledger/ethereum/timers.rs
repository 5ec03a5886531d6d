//! Fires a timer, although the node knows only the time of its last block.

use std::time::{Duration, Instant};

use alloy_primitives::keccak256;

use super::abi;
use super::ledger::EthereumLedger;
use super::node::BlockTag;
use super::refusal::NodeError;
use super::transaction::Message;
use crate::error::Attempt;
use crate::ledger::CaseKey;
use crate::store::Turn;

/// For a firing that the node cannot try out. If that is too little, it still makes a block in
/// which the node can.
const UNTRIED_GAS: u64 = 300_000;

impl EthereumLedger {
    pub(super) async fn send_firing(
        &self,
        turn: &Turn,
        case: CaseKey<'_>,
        due_since: Instant,
    ) -> Attempt<bool> {
        let message = self.contract.message_about("fireTimer", case);
        let patience = self.contract.config.resend_interval();
        let gas = match self.estimate_firing(&message).await? {
            Some(gas) => gas,
            None if self.idle_time().await?.min(due_since.elapsed()) >= patience => UNTRIED_GAS,
            None => return Ok(false),
        };
        self.dispatch(turn, message, gas).await.map(|()| true)
    }

    /// The gas of a firing, unless the node holds that nothing is due.
    async fn estimate_firing(&self, message: &Message) -> Attempt<Option<u64>> {
        let selector = &keccak256("NothingDue(uint64)")[..4];
        let is_early =
            |error: &NodeError| error.revert().is_some_and(|it| it.starts_with(selector));
        let estimate = |at| (self.contract.node).estimate_gas(self.account(), message, at);
        match estimate(BlockTag::Latest).await {
            Err(error) if is_early(&error) => {}
            other => return other.map(Some).map_err(abi::explained),
        }
        // The last block may be older than the deadline. Not every node has a pending one.
        match estimate(BlockTag::Pending).await {
            Err(error) if is_early(&error) || error.revert().is_none() => Ok(None),
            other => other.map(Some).map_err(abi::explained),
        }
    }

    /// For how long the chain has made no block, since we first asked.
    async fn idle_time(&self) -> Attempt<Duration> {
        let block = self.contract.node.block_number().await?;
        let known = self.idle_since.get().filter(|(known, _)| *known == block);
        let since = known.map_or_else(Instant::now, |(_, since)| since);
        self.idle_since.set(Some((block, since)));
        Ok(since.elapsed())
    }
}
