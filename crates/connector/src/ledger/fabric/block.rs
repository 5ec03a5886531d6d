//! What a committed block says: the fate of each transaction, and the chaincode's events.

use serde::Deserialize;
use unbraid_onchain::Interface;

use super::messages::{Block, ENDORSER_TRANSACTION, Envelope};
use super::wire::{bytes, each, int32, nested_bytes};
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
        let decode = |envelope: &Vec<u8>| Envelope {
            payload: bytes(envelope, 1).into(),
            signature: bytes(envelope, 2).into(),
        };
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

/// The `ChaincodeAction` that was endorsed. The numbers are those of the fields in `fabric-protos`.
fn action(Envelope { payload, .. }: &Envelope) -> Option<&[u8]> {
    let channel_header = nested_bytes(payload, 1, 1);
    if int32(channel_header, 1) != ENDORSER_TRANSACTION {
        return None;
    }
    let transaction = bytes(payload, 2);
    // A valid transaction has one action.
    let action_payload = bytes(each(transaction, 1).next()?, 2);
    let proposal_response_payload = nested_bytes(action_payload, 2, 1);
    Some(bytes(proposal_response_payload, 2))
}

/// Fabric validates a transaction by the keys that it writes, and not by its event. So the parties
/// of one case could endorse an event about another, but not one that writes that case's key.
fn advance(action: &[u8], chaincode: &str) -> Option<Advanced> {
    let (results, event) = (bytes(action, 1), bytes(action, 2));
    let (announcer, name, payload) = (bytes(event, 1), bytes(event, 3), bytes(event, 4));
    if announcer != chaincode.as_bytes() || name != b"Advanced" {
        return None;
    }
    let advanced: Advanced = serde_json::from_slice(payload).ok()?;
    let key = format!("case:{:x}", advanced.case_id);
    let namespaces = each(results, 2).filter(|it| bytes(it, 1) == chaincode.as_bytes());
    let writes = namespaces.flat_map(|namespace| each(bytes(namespace, 2), 3));
    let mut keys = writes.map(|write| bytes(write, 1));
    keys.any(|it| it == key.as_bytes()).then_some(advanced)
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
    use super::*;

    fn field(number: u8, value: impl AsRef<[u8]>) -> Vec<u8> {
        let mut encoded = vec![number << 3 | 2];
        prost::encode_length_delimiter(value.as_ref().len(), &mut encoded).unwrap();
        [&encoded, value.as_ref()].concat()
    }

    /// The results of a transaction that writes one case.
    fn writing(namespace: &str, case: &str) -> Vec<u8> {
        let write = field(3, field(1, format!("case:{}", case.repeat(32))));
        field(1, field(2, [field(1, namespace), field(2, write)].concat()))
    }

    /// An event about the case `aa…`.
    fn event(announcer: &str) -> Vec<u8> {
        let payload = serde_json::json!({
            "caseId": "aa".repeat(32),
            "events": [{ "type": "Completed", "step": 1 }, { "type": "TimerStarted", "step": 2 }],
        });
        let (name, payload) = (field(3, "Advanced"), field(4, payload.to_string()));
        field(2, [field(1, announcer), name, payload].concat())
    }

    #[test]
    fn an_event_counts_only_if_its_transaction_writes_the_case() {
        let counts = |parts: &[Vec<u8>]| advance(&parts.concat(), "ours").is_some();
        assert!(counts(&[writing("ours", "aa"), event("ours")]));
        assert!(!counts(&[writing("ours", "bb"), event("ours")]));
        assert!(!counts(&[writing("theirs", "aa"), event("ours")]));
        assert!(!counts(&[writing("ours", "aa"), event("theirs")]));
        // The peer has validated only the second.
        let twice = [writing("ours", "aa"), writing("ours", "bb"), event("ours")];
        assert!(!counts(&twice));
    }
}
