//! A running connector's connection to the chaincode.

use std::rc::Rc;
use std::time::{Duration, Instant};

use tokio::sync::Mutex;

use super::feed::Feed;
use super::transactions::Transactions;
use super::{Chaincode, block, text};
use crate::error::{Attempt, Fault};
use crate::ledger::{Call, CaseKey, Ledger, Page, Pending, Policy, Submission};
use crate::store::{CaseId, Position, Store, Turn};

pub(super) struct FabricLedger {
    chaincode: Rc<Chaincode>,
    transactions: Transactions,
    /// None until the first page, and after a failure.
    feed: Mutex<Option<Feed>>,
}

impl FabricLedger {
    pub(super) fn new(chaincode: Rc<Chaincode>, store: Rc<Store>) -> Self {
        let client = Rc::clone(&chaincode.client);
        Self {
            transactions: Transactions::new(store, client, chaincode.config.resend_interval()),
            chaincode,
            feed: Mutex::new(None),
        }
    }

    async fn read_page(&self, feed: &mut Feed) -> Attempt<Option<Page>> {
        let Chaincode {
            client, interface, ..
        } = &*self.chaincode;
        let mut blocks = Vec::new();
        for block in feed.page().await? {
            blocks.push((block.number(), block.transactions()?));
        }
        let Some(position) = feed.position.filter(|_| !blocks.is_empty()) else {
            return Ok(None);
        };
        // Before the checkpoint moves past these blocks, which are then never read again.
        self.transactions
            .note(blocks.iter().flat_map(|(number, transactions)| {
                (transactions.iter()).map(|(envelope, verdict)| (*number, envelope, *verdict))
            }))?;
        let events = blocks.iter().flat_map(|(number, transactions)| {
            block::events(*number, transactions, &client.chaincode, interface)
        });
        Ok(Some(Page {
            position,
            time: super::NO_TIME,
            is_newest: !feed.has_backlog(),
            events: events.collect(),
        }))
    }

    /// The function and its arguments.
    fn spell(&self, turn: &Turn, case: CaseKey<'_>, call: Call) -> Attempt<Vec<String>> {
        let no_function = || Fault::Permanent("the chaincode has no function for the step".into());
        match call {
            Call::Open => Ok(vec!["open".into(), text::case(case.salt, case.parties)]),
            Call::Step { number, arguments } => {
                let step = self.chaincode.interface.steps.get(number as usize);
                let call = step.and_then(|step| step.call.as_ref());
                let function = call.ok_or_else(no_function)?.function.clone();
                let named = [function, text::hash(case.id)].into_iter();
                let arguments = arguments.into_iter().map(text::argument);
                Ok(named
                    .chain(text::runs(&turn.runs))
                    .chain(arguments)
                    .collect())
            }
            Call::Withdraw => Err(no_function()),
        }
    }
}

impl Ledger for FabricLedger {
    fn identity(&self) -> String {
        let client = &self.chaincode.client;
        format!("fabric:{}:{}", client.channel, client.chaincode)
    }

    fn policy(&self) -> Policy {
        Policy {
            poll: Duration::from_secs(1),
            resend: self.chaincode.config.resend_interval(),
            most_failures: None,
        }
    }

    fn next_page(&self, after: Option<Position>) -> Pending<'_, Option<Page>> {
        Box::pin(async move {
            let Chaincode { client, config, .. } = &*self.chaincode;
            let mut kept = self.feed.lock().await;
            let mut feed = match kept.take().filter(|feed| feed.position == after) {
                Some(feed) => feed,
                None => Feed::open(client, after, config.from_block).await?,
            };
            let page = self.read_page(&mut feed).await?;
            *kept = Some(feed);
            Ok(page)
        })
    }

    fn wait_for_blocks(&self, _is_awaited: bool) -> Pending<'_> {
        Box::pin(async move {
            let mut kept = self.feed.lock().await;
            let Some(feed) = kept.as_mut() else {
                return Ok(());
            };
            feed.wait().await.inspect_err(|_| *kept = None)
        })
    }

    fn submit<'a>(&'a self, submission: Submission<'a>) -> Pending<'a> {
        Box::pin(async move {
            let turn = submission.turn;
            self.transactions.check_rejections(turn)?;
            let call = self.spell(turn, submission.case, submission.call)?;
            let endorsed = self.chaincode.client.endorse(call).await??;
            (submission.require_valid)()?;
            self.transactions.add(turn, endorsed).await
        })
    }

    fn fire_timer<'a>(
        &'a self,
        turn: &'a Turn,
        case: CaseKey<'a>,
        _due_since: Instant,
    ) -> Pending<'a, bool> {
        Box::pin(async move {
            self.transactions.check_rejections(turn)?;
            let call = vec!["fireTimer".into(), text::hash(case.id)];
            match self.chaincode.client.endorse(call).await? {
                Err(refusal) if refusal.is_nothing_due() => Ok(false),
                endorsed => self.transactions.add(turn, endorsed?).await.map(|()| true),
            }
        })
    }

    fn resend<'a>(&'a self, turn: &'a Turn) -> Pending<'a> {
        Box::pin(self.transactions.resend(Some(turn)))
    }

    fn settle(&self, confirmed: u64) -> Pending<'_, Vec<CaseId>> {
        Box::pin(async move { self.transactions.settle(confirmed) })
    }

    fn renew_overdue(&self) -> Pending<'_> {
        Box::pin(self.transactions.resend(None))
    }
}
