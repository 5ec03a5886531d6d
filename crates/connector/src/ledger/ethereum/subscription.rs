//! The headers that the node announces over a WebSocket. They only spare requests: whatever is
//! missing here is asked for.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;
use std::time::Duration;

use reqwest::Client;
use serde_json::{Value as Json, json};
use tokio::sync::Notify;

use super::config::ChainConfig;
use super::node::Header;
use super::websocket::WebSocket;
use crate::config::Endpoint;
use crate::error::{Attempt, Fault, quote};
use crate::pacing::{Retry, doubled};
use crate::store::Position;
use crate::{Error, http};

/// With more confirmations than this, headers are asked for again.
const MOST_HEADERS: usize = 1024;

/// Before trying again. It grows to about four minutes.
const FIRST_PAUSE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Subscription {
    /// Each is the parent of the next.
    headers: RefCell<VecDeque<Header>>,
    pub(super) is_open: Cell<bool>,
    /// A header has come, or the subscription has begun or ended.
    pub(super) changed: Notify,
    /// Whether the last header has come since the follower looked.
    is_fresh: Cell<bool>,
}

impl Subscription {
    /// Keeps subscribing for as long as the connector runs, unless that is switched off.
    pub(super) fn start(config: &ChainConfig) -> Result<Rc<Self>, Error> {
        let subscription = Rc::new(Self::default());
        if let Some(endpoint) = config.websocket() {
            let client = http::client(endpoint, config.certificate.as_deref())?;
            let is_named = config.names_websocket();
            let work = Rc::clone(&subscription).persist(client, endpoint.clone(), is_named);
            tokio::task::spawn_local(work);
        }
        Ok(subscription)
    }

    async fn persist(self: Rc<Self>, client: Client, endpoint: Endpoint, is_named: bool) {
        let (mut retry, mut failures) = (Retry::default(), 0);
        loop {
            let Err(fault) = self.listen(&client, &endpoint).await;
            let was_open = self.is_open.replace(false);
            if was_open {
                (retry, failures) = (Retry::default(), 0);
                self.headers.borrow_mut().clear();
                self.changed.notify_one();
            }
            // That `chain.node` takes no WebSocket is nothing to warn of.
            if was_open || is_named {
                retry.note("subscribing to blocks", &fault.to_string());
            }
            tokio::time::sleep(doubled(FIRST_PAUSE, failures)).await;
            failures += 1;
        }
    }

    async fn listen(&self, client: &Client, endpoint: &Endpoint) -> Attempt<Infallible> {
        let mut socket = WebSocket::open(client, endpoint.0.clone()).await?;
        let request =
            json!({ "jsonrpc": "2.0", "id": 1, "method": "eth_subscribe", "params": ["newHeads"] });
        socket.send(&request.to_string()).await?;
        loop {
            let mut message: Json =
                serde_json::from_slice(&socket.receive().await?).unwrap_or_default();
            if message["result"].is_string() {
                tracing::info!("subscribed to the node's blocks");
                self.is_open.set(true);
            } else if let Some(header) = message.pointer_mut("/params/result")
                && let Ok(header) = serde_json::from_value(header.take())
            {
                self.add(header);
            } else {
                let words = message["error"]["message"].as_str().unwrap_or("no header");
                return Err(Fault::Transient(format!(
                    "the node answers: {}",
                    quote(words)
                )));
            }
            self.changed.notify_one();
        }
    }

    /// Drops those that are not its ancestors.
    fn add(&self, header: Header) {
        let mut headers = self.headers.borrow_mut();
        while (headers.back()).is_some_and(|last| last.hash != header.parent_hash) {
            headers.pop_back();
        }
        if headers.len() == MOST_HEADERS {
            headers.pop_front();
        }
        headers.push_back(header);
        self.is_fresh.set(true);
    }

    /// Forgets the headers if they end before the newest block. A subscription that has stalled may
    /// have done so on a fork, and later blocks confirm none of that.
    pub(super) fn heed_newest(&self, newest: u64) {
        let mut headers = self.headers.borrow_mut();
        if (headers.back()).is_some_and(|last| last.number.to::<u64>() < newest) {
            headers.clear();
        }
    }

    /// Forgets the headers up to a finalized block, unless they lead to it.
    pub(super) fn heed_finalized(&self, finalized: &Header) {
        let mut headers = self.headers.borrow_mut();
        if !headers.iter().any(|it| it.hash == finalized.hash) {
            headers.retain(|it| it.number > finalized.number);
        }
    }

    pub(super) fn child_of(&self, parent: Position) -> Option<Header> {
        let headers = self.headers.borrow();
        headers
            .iter()
            .rfind(|it| it.parent_hash == parent.hash)
            .cloned()
    }

    /// The number of the newest block, if that has just been announced and descends from `known`.
    pub(super) fn take_newest(&self, known: Position) -> Option<u64> {
        self.child_of(known).filter(|_| self.is_fresh.take())?;
        Some(self.headers.borrow().back()?.number.to())
    }
}

#[cfg(test)]
mod tests {
    use alloy_primitives::{B256, U64};

    use super::*;

    fn header(number: u8, hash: u8, parent: u8) -> Header {
        let json = json!({
            "number": U64::from(number),
            "hash": B256::repeat_byte(hash),
            "parentHash": B256::repeat_byte(parent),
            "gasLimit": "0x0",
            "gasUsed": "0x0",
            "timestamp": "0x0",
        });
        serde_json::from_value(json).unwrap()
    }

    /// Whether block 1 is still taken from a subscription that has announced blocks 1 and 2.
    fn is_trusted_after(news: impl FnOnce(&Subscription)) -> bool {
        let subscription = Subscription::default();
        subscription.add(header(1, 1, 0));
        subscription.add(header(2, 2, 1));
        news(&subscription);
        let (block, hash) = (0, B256::ZERO);
        subscription.child_of(Position { block, hash }).is_some()
    }

    #[test]
    fn a_header_is_not_confirmed_by_blocks_that_may_be_of_another_fork() {
        assert!(is_trusted_after(|it| it.heed_newest(2)));
        assert!(!is_trusted_after(|it| it.heed_newest(3)));
        let is_trusted = |finalized| is_trusted_after(|it| it.heed_finalized(&finalized));
        assert!(is_trusted(header(0, 0, 9)));
        assert!(is_trusted(header(2, 2, 1)));
        assert!(!is_trusted(header(2, 8, 7)));
        assert!(!is_trusted(header(3, 9, 8)));
    }
}
