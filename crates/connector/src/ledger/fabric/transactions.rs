//! Sees the member's endorsed transactions into blocks.
//!
//! Each is stored before an orderer sees it, and sent again byte for byte until a block has it. Fabric
//! commits an id once, so sending it twice does no harm. Endorsing a step anew could, in a loop.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use prost::Message;
use serde::{Deserialize, Serialize};

use super::block::{ENDORSEMENT_POLICY_FAILURE, MVCC_READ_CONFLICT, VALID};
use super::client::{Client, Endorsed};
use super::messages::Envelope;
use crate::error::{Attempt, Fault};
use crate::pacing::now;
use crate::store::{CaseId, Store, Stored, Turn};

/// How many of a turn's transactions in a row may be invalid for another cause than a read conflict.
const MOST_REJECTIONS: u32 = 3;

/// A transaction as the database has it.
#[derive(Serialize, Deserialize)]
struct Record {
    id: String,
    turn: String,
    #[serde(flatten)]
    fate: Fate,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "fate", rename_all = "kebab-case")]
enum Fate {
    /// The envelope is in Base64.
    Open {
        envelope: String,
    },
    InBlock {
        block: u64,
        verdict: u8,
    },
    /// No orderer takes it.
    Refused,
}

impl Record {
    /// None once its fate is known.
    fn envelope(&self) -> Option<Envelope> {
        let Fate::Open { envelope } = &self.fate else {
            return None;
        };
        Envelope::decode(BASE64.decode(envelope).ok()?.as_slice()).ok()
    }
}

pub(super) struct Transactions {
    store: Rc<Store>,
    client: Rc<Client>,
    resend_interval: Duration,
    /// By number, when each was last sent, unless that has failed.
    sent: RefCell<BTreeMap<u64, Instant>>,
    /// By turn, how many in a row were invalid, and the last verdict.
    rejections: RefCell<BTreeMap<String, (u32, u8)>>,
}

impl Transactions {
    pub(super) fn new(store: Rc<Store>, client: Rc<Client>, resend_interval: Duration) -> Self {
        Self {
            store,
            client,
            resend_interval,
            sent: RefCell::default(),
            rejections: RefCell::default(),
        }
    }

    /// Fails, once, when a turn's transactions keep being invalid. A person then has to look.
    pub(super) fn check_rejections(&self, turn: &Turn) -> Attempt {
        let (turn, mut rejections) = (turn.to_string(), self.rejections.borrow_mut());
        let Some(&(count @ MOST_REJECTIONS.., verdict)) = rejections.get(&turn) else {
            return Ok(());
        };
        rejections.remove(&turn);
        let cause = match verdict {
            ENDORSEMENT_POLICY_FAILURE => "their endorsements do not satisfy the policy".into(),
            code => format!("the validation code is {code}"),
        };
        Err(Fault::Permanent(format!(
            "the Fabric peer has found {count} transactions invalid: {cause}"
        )))
    }

    /// Stores a transaction, and then sends it.
    pub(super) async fn add(&self, turn: &Turn, Endorsed { id, envelope }: Endorsed) -> Attempt {
        let envelope = BASE64.encode(envelope.encode_to_vec());
        let record = Record {
            id,
            turn: turn.to_string(),
            fate: Fate::Open { envelope },
        };
        let number = self.store.next_transaction_number()?;
        self.store.add_transaction(turn, number, &record, now())?;
        self.send(number, record).await
    }

    /// Sends again those of one turn, or of all, that have failed to go out or take too long.
    pub(super) async fn resend(&self, turn: Option<&Turn>) -> Attempt {
        let turn = turn.map(Turn::to_string);
        let is_due = |it: &Stored<Record>| {
            let sent = self.sent.borrow().get(&it.number).copied();
            turn.as_ref().is_none_or(|turn| *turn == it.fields.turn)
                && sent.is_none_or(|sent| sent.elapsed() >= self.resend_interval)
        };
        for Stored { number, fields, .. } in self.unsettled()?.into_iter().filter(is_due) {
            self.send(number, fields).await?;
        }
        Ok(())
    }

    async fn send(&self, number: u64, mut record: Record) -> Attempt {
        let Some(envelope) = record.envelope() else {
            return Ok(());
        };
        self.sent.borrow_mut().insert(number, Instant::now());
        let id = record.id.clone();
        let result = self.client.submit(Endorsed { id, envelope }).await;
        if result.is_err() {
            self.sent.borrow_mut().remove(&number);
        }
        // A block may have come meanwhile with a copy that was sent before.
        let is_open = |it: &Stored<Record>| it.number == number && it.fields.envelope().is_some();
        if matches!(result, Err(Fault::Permanent(_))) && self.unsettled()?.iter().any(is_open) {
            record.fate = Fate::Refused;
            self.store.renew_transaction(number, &record, now())?;
        }
        result
    }

    /// Notes which of ours some blocks hold. Each comes with its block and verdict.
    pub(super) fn note<'a>(
        &self,
        committed: impl Iterator<Item = (u64, &'a Envelope, u8)> + Clone,
    ) -> Attempt {
        let mut found = Vec::new();
        for mut stored in self.unsettled()? {
            // By its bytes, since any member can put its id on a transaction that is invalid.
            let envelope = stored.fields.envelope();
            let mut copies = committed
                .clone()
                .filter(|it| Some(it.1) == envelope.as_ref());
            if let Some((block, _, verdict)) = copies.next() {
                stored.fields.fate = Fate::InBlock { block, verdict };
                found.push(stored);
            }
        }
        self.for_each(&found, |it| {
            (self.store).renew_transaction(it.number, &it.fields, it.sent_at)
        })
        .map(drop)
    }

    /// Settles those in the blocks up to `confirmed`, and those that were refused. Returns their cases.
    pub(super) fn settle(&self, confirmed: u64) -> Attempt<Vec<CaseId>> {
        let mut decided = self.unsettled()?;
        decided.retain(|it| match it.fields.fate {
            Fate::Open { .. } => false,
            Fate::InBlock { block, .. } => block <= confirmed,
            Fate::Refused => true,
        });
        let cases = self.for_each(&decided, |it| {
            self.store.settle_transactions(it.number..it.number + 1)
        })?;
        let mut rejections = self.rejections.borrow_mut();
        for Stored { number, fields, .. } in decided {
            self.sent.borrow_mut().remove(&number);
            let (count, _) = rejections.remove(&fields.turn).unwrap_or_default();
            if let Fate::InBlock { verdict, .. } = fields.fate
                && ![VALID, MVCC_READ_CONFLICT].contains(&verdict)
            {
                rejections.insert(fields.turn, (count + 1, verdict));
            }
        }
        Ok(cases.concat())
    }

    fn unsettled(&self) -> Attempt<Vec<Stored<Record>>> {
        self.store.unsettled_transactions()
    }

    /// In one write to the disk.
    fn for_each<T>(
        &self,
        stored: &[Stored<Record>],
        change: impl Fn(&Stored<Record>) -> Attempt<T>,
    ) -> Attempt<Vec<T>> {
        match stored {
            [] => Ok(Vec::new()),
            _ => (self.store).atomically(|| stored.iter().map(change).collect()),
        }
    }
}
