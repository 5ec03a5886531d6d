//! Reads the contract's confirmed logs, page by page.
//!
//! Behind a load balancer, each request may reach another node, and one that lags may answer a range
//! of blocks with the logs of those that it has. So recent blocks are read one by one, by their hash.

use super::config::Confirmations;
use super::deposits;
use super::ledger::EthereumLedger;
use super::node::{BlockTag, Header, Log, lagging};
use super::refusal::Reason;
use crate::error::{Attempt, Fault};
use crate::ledger::{Event, EventKind, Page};
use crate::store::Position;

/// How many blocks that are read one by one make a page.
const MOST_SINGLE_BLOCKS: u64 = 16;

fn position(header: &Header) -> Position {
    Position {
        block: header.number.to(),
        hash: header.hash,
    }
}

fn taken_back(block: Position) -> Fault {
    Fault::Permanent(format!(
        "block {} counted as confirmed, and the node's chain no longer has it. Either the \
         chain was reorganised deeper than chain.confirmations, or this is another chain",
        block.block
    ))
}

impl EthereumLedger {
    pub(super) async fn read_page(&self, previous: Option<Position>) -> Attempt<Option<Page>> {
        let config = &self.contract.config;
        let confirmed = self.last_confirmed(previous).await?;
        let from = previous.map_or(config.from_block, |position| position.block + 1);
        if from > confirmed {
            return Ok(None);
        }
        let everywhere = confirmed.checked_sub(config.max_lag_blocks());
        let (last, mut logs) = match everywhere.filter(|last| *last >= from) {
            Some(last) => self.read_range(previous, from, last).await?,
            None => self.read_singly(previous, from, confirmed).await?,
        };
        logs.sort_by_key(|log| (log.block_number, log.log_index));
        Ok(Some(Page {
            position: position(&last),
            time: last.timestamp.to(),
            is_newest: position(&last).block == confirmed,
            events: logs.iter().filter_map(|log| self.event(log)).collect(),
        }))
    }

    async fn last_confirmed(&self, known: Option<Position>) -> Attempt<u64> {
        let node = &self.contract.node;
        let depth = match self.contract.config.confirmations {
            Confirmations::Blocks(depth) => u64::from(depth.get()),
            Confirmations::Tag(_) if self.is_bft.get() => 1,
            Confirmations::Tag(_) => match node.finalized().await? {
                Some(header) => {
                    self.subscription.heed_finalized(&header);
                    return Ok(header.number.to());
                }
                None if node.header(BlockTag::Latest).await?.is_bft() => {
                    self.is_bft.set(true);
                    1
                }
                None => {
                    return Err(Fault::Transient(
                        "the node has no finalized block. If its network never has one, set \
                         chain.confirmations to a number"
                            .into(),
                    ));
                }
            },
        };
        let newest = match known.and_then(|it| self.subscription.take_newest(it)) {
            Some(announced) => announced,
            None => node.block_number().await?,
        };
        self.subscription.heed_newest(newest);
        Ok(newest.saturating_sub(depth - 1))
    }

    /// The last header and the logs of some blocks, beginning with `from`.
    async fn read_range(
        &self,
        previous: Option<Position>,
        from: u64,
        last: u64,
    ) -> Attempt<(Header, Vec<Log>)> {
        let (node, size) = (&self.contract.node, self.page_size.get());
        let to = last.min(from.saturating_add(size - 1));
        let (last, logs) = node.logs_of_range(self.contract.address, from, to).await?;
        self.page_size.set(match logs {
            Ok(_) => {
                (size.saturating_add(size / 8 + 1)).min(self.contract.config.blocks_per_page())
            }
            Err(_) => (to - from + 1).div_ceil(2),
        });
        let logs = logs.map_err(|fault| Fault::Transient(fault.to_string()))?;
        if let Some(previous) = previous {
            let hash = match from == to {
                true => last.parent_hash,
                false => node.header(BlockTag::Number(previous.block)).await?.hash,
            };
            if hash != previous.hash {
                return Err(taken_back(previous));
            }
        }
        Ok((last, logs))
    }

    /// Does the same with a request for each block that may have logs of the contract.
    async fn read_singly(
        &self,
        previous: Option<Position>,
        from: u64,
        confirmed: u64,
    ) -> Attempt<(Header, Vec<Log>)> {
        let (mut last, mut logs) = self.read_block(previous, from).await?;
        for number in from + 1..=confirmed.min(from + MOST_SINGLE_BLOCKS - 1) {
            // The next page meets the fault again if it lasts.
            let Ok((header, more)) = self.read_block(Some(position(&last)), number).await else {
                break;
            };
            logs.extend(more);
            last = header;
        }
        Ok((last, logs))
    }

    async fn read_block(
        &self,
        parent: Option<Position>,
        number: u64,
    ) -> Attempt<(Header, Vec<Log>)> {
        let header = match parent.and_then(|it| self.subscription.child_of(it)) {
            Some(announced) => announced,
            None => self.contract.node.header(BlockTag::Number(number)).await?,
        };
        if let Some(parent) = parent.filter(|it| it.hash != header.parent_hash) {
            return Err(taken_back(parent));
        }
        let logs = self.logs_of(&header).await;
        // No refusal of a node is a reason to stop.
        Ok((header, logs.map_err(|it| Fault::Transient(it.to_string()))?))
    }

    async fn logs_of(&self, block: &Header) -> Attempt<Vec<Log>> {
        let (node, contract) = (&self.contract.node, self.contract.address);
        let is_likely = block.may_have_logs_of(contract);
        if is_likely == Some(false) {
            return Ok(Vec::new());
        }
        let logs = node.logs_of_block(block.hash, Some(contract)).await?;
        if !logs.is_empty() || is_likely.is_none() {
            return Ok(logs);
        }
        // Either the bloom filter errs, or the node answers so for a block that it lacks. The block
        // has some logs, so asking for all of them tells which.
        match node.logs_of_block(block.hash, None).await {
            Ok(all) if all.is_empty() => Err(lagging()),
            Ok(all) => Ok(all
                .into_iter()
                .filter(|it| it.address == contract)
                .collect()),
            // Some hosted nodes insist on an address, and a limit on requests looks the same.
            Err(error) if error.reason().is_some_and(|it| it != Reason::UnknownBlock) => {
                let number = block.number.to();
                let (header, logs) = node.logs_of_range(contract, number, number).await?;
                match header.hash == block.hash {
                    true => logs,
                    false => Err(lagging()),
                }
            }
            Err(error) => Err(error.into()),
        }
    }

    fn event(&self, log: &Log) -> Option<Event> {
        let interface = &self.contract.interface;
        let credit = deposits::credit_event(log, self.account());
        let (case, kind) = match credit.filter(|_| !interface.deposits.is_empty()) {
            Some((case, credit)) => (case, EventKind::Credit(credit)),
            None => self.events.read(interface, log)?,
        };
        Some(Event {
            case,
            block: log.block_number.to(),
            index: log.log_index.to(),
            kind,
        })
    }
}
