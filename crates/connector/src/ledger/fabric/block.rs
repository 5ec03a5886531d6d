//! What a committed block says: the fate of each transaction, and the chaincode's events.

use prost::Message;
use serde::Deserialize;
use unbraid_solidity::Interface;

use super::messages::{
    Block, ChaincodeAction, ENDORSER_TRANSACTION, Envelope, Payload, Transaction,
};
use crate::crypto::{Bytes32, Salt};
use crate::error::{Attempt, Fault};
use crate::ledger::{Event, EventKind};
use crate::store::{CaseId, Completion, Position};

/// Where a block's metadata has a verdict for each transaction.
const TRANSACTIONS_FILTER: usize = 2;

/// A peer's verdicts, as `TxValidationCode` numbers them.
pub(super) const VALID: u8 = 0;
pub(super) const ENDORSEMENT_POLICY_FAILURE: u8 = 10;
pub(super) const MVCC_READ_CONFLICT: u8 = 11;

/// The payload of the chaincode's one event.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Advanced {
    case_id: CaseId,
    events: Vec<Announcement>,
}

#[derive(Deserialize)]
#[serde(tag = "type")]
enum Announcement {
    Opened {
        case: OpenedCase,
    },
    Completed {
        step: u32,
    },
    Decided {
        step: u32,
        outcome: usize,
    },
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
struct OpenedCase {
    salt: Salt,
}

impl Block {
    pub(super) fn number(&self) -> u64 {
        self.header.as_ref().map_or(0, |header| header.number)
    }

    /// The hash of its transactions tells it from any other network's block.
    pub(super) fn position(&self) -> Position {
        let hash = self.header.as_ref().map(|it| it.data_hash.as_slice());
        Position {
            block: self.number(),
            hash: (hash.and_then(|it| Bytes32::try_from(it).ok())).unwrap_or_default(),
        }
    }

    /// Its transactions, each with the peer's verdict.
    pub(super) fn transactions(&self) -> Attempt<Vec<(Envelope, u8)>> {
        let envelopes = self.data.as_ref().map_or(&[][..], |it| &it.data);
        let verdicts = (self.metadata.as_ref()).and_then(|it| it.metadata.get(TRANSACTIONS_FILTER));
        let verdicts = verdicts.filter(|it| it.len() == envelopes.len());
        let verdicts = verdicts.ok_or_else(|| {
            let number = self.number();
            Fault::Transient(format!("the Fabric peer has not validated block {number}"))
        })?;
        let decode = |bytes: &Vec<u8>| Envelope::decode(bytes.as_slice()).unwrap_or_default();
        let envelopes = envelopes.iter().map(decode);
        Ok(envelopes.zip(verdicts.iter().copied()).collect())
    }
}

/// What a chaincode has announced in the transactions of one block.
pub(super) fn events(
    block: u64,
    transactions: &[(Envelope, u8)],
    chaincode: &str,
    interface: &Interface,
) -> Vec<Event> {
    let valid = transactions.iter().filter(|(_, verdict)| *verdict == VALID);
    let advances = valid.filter_map(|(envelope, _)| advance(action(envelope)?, chaincode));
    let announced = advances.flat_map(|Advanced { case_id, events }| {
        (events.into_iter()).filter_map(move |it| Some((case_id, it.kind(interface)?)))
    });
    let event = |((case, kind), index)| Event {
        case,
        block,
        index,
        kind,
    };
    announced.zip(0..).map(event).collect()
}

fn action(envelope: &Envelope) -> Option<ChaincodeAction> {
    let payload = Payload::decode(envelope.payload.as_slice()).ok()?;
    if payload.header?.channel_header?.kind != ENDORSER_TRANSACTION {
        return None;
    }
    // A valid transaction has one action.
    let mut actions = Transaction::decode(payload.data.as_slice()).ok()?.actions;
    let endorsed = actions.pop()?.payload?.action?;
    endorsed.proposal_response_payload?.extension
}

/// Fabric validates a transaction by the keys that it writes, and not by its event. So the parties
/// of one case could endorse an event about another, but not one that writes that case's key.
fn advance(action: ChaincodeAction, chaincode: &str) -> Option<Advanced> {
    let event = action.events?;
    if event.chaincode_id != chaincode || event.event_name != "Advanced" {
        return None;
    }
    let advanced: Advanced = serde_json::from_slice(&event.payload).ok()?;
    let key = format!("case:{:x}", advanced.case_id);
    let sets = action.results?.ns_rwset.into_iter();
    let own = sets.filter(|set| set.namespace == chaincode);
    let mut writes = own.filter_map(|set| set.rwset).flat_map(|set| set.writes);
    writes.any(|write| write.key == key).then_some(advanced)
}

impl Announcement {
    fn kind(self, interface: &Interface) -> Option<EventKind> {
        match self {
            Self::Opened { case } => Some(EventKind::Opened(case.salt)),
            Self::Completed { step } => Some(EventKind::Completed(Completion {
                step,
                outcome: None,
            })),
            Self::Decided { step, outcome } => {
                Completion::decided(interface, step, outcome).map(EventKind::Completed)
            }
            Self::Other => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::messages::{
        ChaincodeEvent, KvReadWriteSet, KvWrite, NsReadWriteSet, TxReadWriteSet,
    };
    use super::*;

    /// Whether an event about the case `aa…` counts, in a transaction that writes one case.
    fn counts(announcer: &str, namespace: &str, written: &str) -> bool {
        let payload = serde_json::json!({
            "caseId": "aa".repeat(32),
            "events": [{ "type": "Completed", "step": 1 }, { "type": "TimerStarted", "step": 2 }],
        });
        let key = format!("case:{}", written.repeat(32));
        let writes = vec![KvWrite { key }];
        let ns_rwset = vec![NsReadWriteSet {
            namespace: namespace.into(),
            rwset: Some(KvReadWriteSet { writes }),
        }];
        let action = ChaincodeAction {
            results: Some(TxReadWriteSet { ns_rwset }),
            events: Some(ChaincodeEvent {
                chaincode_id: announcer.into(),
                event_name: "Advanced".into(),
                payload: payload.to_string().into(),
            }),
        };
        advance(action, "ours").is_some()
    }

    #[test]
    fn an_event_counts_only_if_its_transaction_writes_the_case() {
        assert!(counts("ours", "ours", "aa"));
        assert!(!counts("ours", "ours", "bb"));
        assert!(!counts("ours", "theirs", "aa"));
        assert!(!counts("theirs", "ours", "aa"));
    }
}
