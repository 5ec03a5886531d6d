//! Reads the contract's confirmed logs, page by page.

use super::config::Confirmations;
use super::deposits;
use super::ledger::EthereumLedger;
use super::node::{BlockTag, Log};
use crate::error::{Attempt, Fault};
use crate::ledger::{Event, EventKind, Page};
use crate::store::Position;

impl EthereumLedger {
    pub(super) async fn read_page(&self, previous: Option<Position>) -> Attempt<Option<Page>> {
        let (node, config) = (&self.contract.node, &self.contract.config);
        let confirmed = match config.confirmations {
            Confirmations::Blocks(depth) => {
                (node.block_number().await?).saturating_sub(u64::from(depth.get()) - 1)
            }
            Confirmations::Tag(_) => node.header(BlockTag::Finalized).await?.number.to(),
        };
        let from = previous.map_or(config.from_block, |position| position.block + 1);
        if from > confirmed {
            return Ok(None);
        }
        let size = self.page_size.get();
        let to = confirmed.min(from.saturating_add(size - 1));
        // Its hash is taken before the logs, so a change in between shows on the next page.
        let last = node.header(BlockTag::Number(to)).await?;
        if let Some(previous) = previous {
            let hash = if from == to {
                last.parent_hash
            } else {
                node.header(BlockTag::Number(previous.block)).await?.hash
            };
            if hash != previous.hash {
                return Err(Fault::Permanent(format!(
                    "block {} counted as confirmed, and the node's chain no longer has it. Either the \
                     chain was reorganised deeper than chain.confirmations, or this is another chain",
                    previous.block
                )));
            }
        }
        let logs = node.logs(self.contract.address, from, to).await;
        self.page_size.set(match logs {
            Ok(_) => (size.saturating_add(size / 8 + 1)).min(config.blocks_per_page()),
            Err(_) => (to - from + 1).div_ceil(2),
        });
        let mut logs = logs.map_err(|fault| Fault::Transient(fault.to_string()))?;
        logs.sort_by_key(|log| (log.block_number, log.log_index));
        Ok(Some(Page {
            position: Position {
                block: to,
                hash: last.hash,
            },
            time: last.timestamp.to(),
            is_newest: to == confirmed,
            events: logs.iter().filter_map(|log| self.event(log)).collect(),
        }))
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
