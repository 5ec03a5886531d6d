//! Version 1 of the protocol between connectors. `docs/connector-protocol.md` describes it.

mod client;
mod server;

use hyper::StatusCode;
use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, DataId, NodeId};

pub(crate) use self::client::{Peer, PeerError};
pub(crate) use self::server::{Received, Server};
use crate::crypto::Bytes32;
use crate::error::Fault;
use crate::store::{CaseId, Turn};
use crate::value::{MAX_VALUE_BYTES, Value};

pub(crate) const MESSAGES: &str = "/v1/messages";
pub(crate) const DIGESTS: &str = "/v1/digests";

const SIGNATURE_HEADER: &str = "unbraid-signature";

/// A value and its envelope.
const MAX_BODY_BYTES: usize = MAX_VALUE_BYTES + (16 << 10);

/// What two connectors must agree on to work together.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Scope {
    /// The model's fingerprint.
    pub(crate) model: String,
    /// Such as `eip155:<chain id>:<address>`, if the model has a contract.
    pub(crate) contract: Option<String>,
    /// The hash of who has which address.
    pub(crate) parties: Bytes32,
}

/// What a request's signature covers.
#[derive(Serialize, Deserialize)]
pub(crate) struct Envelope<Content> {
    pub(crate) scope: Scope,
    pub(crate) from: ActorId,
    pub(crate) to: ActorId,
    pub(crate) case: CaseId,
    /// The sender's send task or data helper.
    pub(crate) step: NodeId,
    /// Of the frames around that step, outermost first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) runs: Vec<u32>,
    pub(crate) round: u32,
    /// How far the sender had read the chain. The receiver reads as far before it acts, or it
    /// could take a stale value for the current one.
    pub(crate) block: u64,
    pub(crate) content: Content,
}

impl<Content> Envelope<Content> {
    pub(crate) fn turn(&self) -> Turn {
        Turn {
            case: self.case,
            step: self.step.clone(),
            runs: self.runs.clone(),
            round: self.round,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Message {
    pub(crate) value: Option<Value>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct DigestRequest {
    pub(crate) object: DataId,
    pub(crate) hash: Bytes32,
    pub(crate) nonce: Bytes32,
    /// In seconds since 1970.
    pub(crate) time: u64,
}

/// Why a request was not granted.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Refusal {
    pub(crate) code: Code,
    pub(crate) message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Code {
    NotFound,
    TooLarge,
    Malformed,
    Forged,
    OtherScope,
    WrongStep,
    UnknownCase,
    Replayed,
    Conflict,
    Expired,
    NotOpen,
    Stale,
    NotHeld,
    /// The message belongs to a run that was interrupted.
    Void,
    /// The only one that passes by itself.
    NotYet,
    /// Of a later version.
    #[serde(other)]
    Other,
}

impl Code {
    pub(crate) fn because(self, message: impl Into<String>) -> Refusal {
        Refusal {
            code: self,
            message: message.into(),
        }
    }

    fn status(self) -> StatusCode {
        match self {
            Self::NotFound | Self::UnknownCase | Self::NotHeld => StatusCode::NOT_FOUND,
            Self::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Self::Malformed | Self::Other => StatusCode::BAD_REQUEST,
            Self::Forged => StatusCode::UNAUTHORIZED,
            Self::OtherScope | Self::WrongStep | Self::Expired | Self::NotOpen | Self::Stale => {
                StatusCode::FORBIDDEN
            }
            Self::Replayed | Self::Conflict => StatusCode::CONFLICT,
            Self::Void => StatusCode::GONE,
            Self::NotYet => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

impl From<Fault> for Refusal {
    /// Our own trouble is not a peer's business.
    fn from(fault: Fault) -> Self {
        tracing::warn!("answering a peer: {fault}");
        Code::NotYet.because("the connector cannot answer at present")
    }
}

/// What a request's signature is made over.
fn signed_message(path: &str, body: &[u8]) -> Vec<u8> {
    [b"Unbraid peer request\n", path.as_bytes(), b"\n", body].concat()
}
