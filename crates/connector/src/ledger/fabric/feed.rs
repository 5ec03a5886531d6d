//! The peer's blocks from the connector's checkpoint on, over one stream that stays open.

use std::future::ready;

use super::client::{Blocks, Client, behind};
use super::grpc::within;
use super::messages::Block;
use crate::error::{Attempt, Fault};
use crate::http::TIMEOUT;
use crate::store::Position;

/// A block may have many megabytes.
const BLOCKS_PER_PAGE: usize = 20;

pub(super) struct Feed {
    blocks: Blocks,
    /// The last block that was handed out.
    pub(super) position: Option<Position>,
    /// The next one, if it has come while somebody waited.
    early: Option<Block>,
}

impl Feed {
    /// Goes on after a checkpoint, or begins at `from_block` if there is none.
    pub(super) async fn open(
        client: &Client,
        checkpoint: Option<Position>,
        from_block: u64,
    ) -> Attempt<Self> {
        let first = checkpoint.map_or(from_block, |it| it.block);
        let mut blocks = client.blocks(first).await?;
        if let Some(checkpoint) = checkpoint {
            let found = within(TIMEOUT, blocks.next()).await?.position();
            if found.block != checkpoint.block {
                return Err(behind(checkpoint.block));
            }
            if found.hash != checkpoint.hash {
                return Err(Fault::Permanent(format!(
                    "the Fabric peer's block {} is not the one that this connector has read, so \
                     this is another network",
                    checkpoint.block
                )));
            }
        }
        Ok(Self {
            blocks,
            position: checkpoint,
            early: None,
        })
    }

    /// The next blocks that the peer has. Does not wait for new ones.
    pub(super) async fn page(&mut self) -> Attempt<Vec<Block>> {
        let mut page = Vec::from_iter(self.early.take());
        while page.len() < BLOCKS_PER_PAGE {
            page.push(match self.has_backlog() {
                true => within(TIMEOUT, self.blocks.next()).await?,
                false => tokio::select! {
                    biased;
                    block = self.blocks.next() => block?,
                    () = ready(()) => break,
                },
            });
        }
        self.position = page.last().map(Block::position).or(self.position);
        Ok(page)
    }

    pub(super) fn has_backlog(&self) -> bool {
        self.blocks.has_backlog()
    }

    /// Returns when the next page has a block. Loses nothing if it is dropped before.
    pub(super) async fn wait(&mut self) -> Attempt {
        if self.early.is_none() {
            self.early = Some(self.blocks.next().await?);
        }
        Ok(())
    }
}
