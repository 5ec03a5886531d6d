//! The requests that a member makes of its peer, for one chaincode on one channel.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use prost::Message;
use sha2::{Digest, Sha256};
use tokio::sync::Mutex;

use super::config::{FabricConfig, name};
use super::grpc::{Answers, Connection, Failure, Server, within};
use super::identity::{self, Identity};
use super::messages::{
    Block, ChaincodeHeaderExtension, ChaincodeId, ChaincodeInput, ChaincodeInvocationSpec,
    ChaincodeProposalPayload, ChaincodeSpec, ChannelHeader, DELIVER_SEEK_INFO, DeliverResponse,
    ENDORSER_TRANSACTION, EndorseResponse, Envelope, GatewayRequest, Header, Payload, Proposal,
    ProposalResponse, SeekInfo, SeekNewest, SeekPosition, SeekSpecified, SignatureHeader,
    Timestamp,
};
use super::refusal::Refusal;
use crate::Error;
use crate::crypto::{Bytes32, random};
use crate::error::{Attempt, Fault, quote};
use crate::http::TIMEOUT;
use crate::ledger::At;
use crate::pacing::now;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// The Gateway gives an endorser or an orderer 30 seconds, and then tries another.
const GATEWAY_TIMEOUT: Duration = Duration::from_secs(70);

const DELIVER: &str = "protos.Deliver/Deliver";

pub(super) struct Client {
    pub(super) channel: String,
    pub(super) chaincode: String,
    identity: Identity,
    server: Server,
    /// Under mutual TLS, a request for blocks must name the connection's certificate.
    tls_hash: Vec<u8>,
    session: RefCell<Option<Rc<Session>>>,
    connecting: Mutex<()>,
}

/// A connection, and so one peer, even where an address stands for several.
struct Session {
    connection: Connection,
    /// The newest block that this peer is known to have committed.
    newest: Cell<Option<u64>>,
}

/// A transaction with enough endorsements, signed by the member.
pub(super) struct Endorsed {
    pub(super) id: String,
    pub(super) envelope: Envelope,
}

impl Client {
    pub(super) fn new(config: &FabricConfig) -> Result<Self, Error> {
        let channel = name("fabric.channel", &config.channel)?;
        let chaincode = name("fabric.chaincode", &config.chaincode)?;
        let (server, tls_hash) = identity::server(config)?;
        Ok(Self {
            channel,
            chaincode,
            identity: Identity::load(config)?,
            server,
            tls_hash,
            session: RefCell::default(),
            connecting: Mutex::new(()),
        })
    }

    /// The result of a view. The Gateway's `Evaluate` may turn to a peer that is behind, so this
    /// asks the very peer whose blocks we know.
    pub(super) async fn evaluate(&self, call: Vec<String>, at: At) -> Attempt<String> {
        let session = self.session().await?;
        if let At::Block(block) = at {
            self.require_block(&session, block).await?;
        }
        let (_, proposal) = self.propose(call)?;
        let method = "protos.Endorser/ProcessProposal";
        let answer: ProposalResponse =
            within(TIMEOUT, session.connection.call(method, &proposal)).await?;
        let response = answer.response.unwrap_or_default();
        if (200..400).contains(&response.status) {
            return Ok(String::from_utf8_lossy(&response.payload).into_owned());
        }
        Err(match Refusal::within(&response.message) {
            Some(refusal) => refusal.into(),
            None => Fault::Transient(format!(
                "the Fabric peer answers: {}",
                quote(&response.message)
            )),
        })
    }

    /// Has the Gateway collect endorsements. Nothing has happened until the result is submitted.
    pub(super) async fn endorse(&self, call: Vec<String>) -> Attempt<Result<Endorsed, Refusal>> {
        let (id, proposal) = self.propose(call)?;
        let answer = self.gateway("gateway.Gateway/Endorse", &id, proposal).await;
        let answer: EndorseResponse = match answer {
            Ok(answer) => answer,
            Err(failure) => {
                let refusal = Refusal::by(&self.identity.msp, &failure);
                return refusal.map(Err).ok_or_else(|| failure.into());
            }
        };
        let prepared = answer.prepared_transaction.unwrap_or_default();
        let envelope = self.identity.sign(prepared.payload)?;
        Ok(Ok(Endorsed { id, envelope }))
    }

    /// Returns once an orderer has the transaction. A permanent fault says that none will take it.
    pub(super) async fn submit(&self, Endorsed { id, envelope }: Endorsed) -> Attempt {
        let answer = self.gateway("gateway.Gateway/Submit", &id, envelope).await;
        answer.map_err(|failure| match orderers_objection(&failure) {
            Some(cause) => Fault::Permanent(format!(
                "the orderer refuses the transaction: {}",
                quote(cause)
            )),
            None => failure.into(),
        })
    }

    /// The committed blocks from `first` on, or from the newest if that comes before.
    pub(super) async fn blocks(&self, first: u64) -> Attempt<Blocks> {
        let session = self.session().await?;
        let first = first.min(self.ask_newest(&session).await?);
        let at = |number| SeekPosition {
            newest: None,
            specified: Some(SeekSpecified { number }),
        };
        let answers = within(TIMEOUT, self.deliver(&session, at(first), at(u64::MAX))).await?;
        Ok(Blocks {
            session,
            answers,
            next: first,
        })
    }

    async fn session(&self) -> Result<Rc<Session>, Failure> {
        within(CONNECT_TIMEOUT, async {
            let _alone = self.connecting.lock().await;
            let known = self.session.borrow().clone();
            if let Some(session) = known.filter(|it| it.connection.is_open()) {
                return Ok(session);
            }
            let session = Rc::new(Session {
                connection: Connection::open(&self.server).await?,
                newest: Cell::new(None),
            });
            self.session.replace(Some(Rc::clone(&session)));
            Ok(session)
        })
        .await
    }

    async fn gateway<Answer: Message + Default>(
        &self,
        method: &str,
        id: &str,
        signed: Envelope,
    ) -> Result<Answer, Failure> {
        let request = GatewayRequest {
            transaction_id: id.into(),
            channel_id: self.channel.clone(),
            signed: Some(signed),
        };
        let session = self.session().await?;
        within(GATEWAY_TIMEOUT, session.connection.call(method, &request)).await
    }

    async fn require_block(&self, session: &Session, block: u64) -> Attempt {
        match session.newest.get() >= Some(block) || self.ask_newest(session).await? >= block {
            true => Ok(()),
            false => Err(behind(block)),
        }
    }

    async fn ask_newest(&self, session: &Session) -> Attempt<u64> {
        let newest = || SeekPosition {
            newest: Some(SeekNewest {}),
            specified: None,
        };
        within(TIMEOUT, async {
            let mut answers = self.deliver(session, newest(), newest()).await?;
            let number = session.take(answers.next().await?)?.number();
            answers.finish().await?;
            Ok(number)
        })
        .await
    }

    async fn deliver(
        &self,
        session: &Session,
        start: SeekPosition,
        stop: SeekPosition,
    ) -> Attempt<Answers> {
        let (start, stop) = (Some(start), Some(stop));
        let payload = Payload {
            header: Some(self.header(DELIVER_SEEK_INFO, Vec::new())?.1),
            data: SeekInfo { start, stop }.encode_to_vec(),
        };
        let request = self.identity.sign(payload.encode_to_vec())?;
        Ok(session.connection.stream(DELIVER, &request).await?)
    }

    /// `args` begins with the function. Returns the transaction's id too.
    fn propose(&self, args: Vec<String>) -> Attempt<(String, Envelope)> {
        let chaincode = || {
            let name = self.chaincode.clone();
            Some(ChaincodeId { name })
        };
        let extension = ChaincodeHeaderExtension {
            chaincode_id: chaincode(),
        };
        let (id, header) = self.header(ENDORSER_TRANSACTION, extension.encode_to_vec())?;
        let chaincode_spec = Some(ChaincodeSpec {
            chaincode_id: chaincode(),
            input: Some(ChaincodeInput { args }),
        });
        let input = Some(ChaincodeInvocationSpec { chaincode_spec });
        let proposal = Proposal {
            header: Some(header),
            payload: Some(ChaincodeProposalPayload { input }),
        };
        Ok((id, self.identity.sign(proposal.encode_to_vec())?))
    }

    fn header(&self, kind: i32, extension: Vec<u8>) -> Attempt<(String, Header)> {
        let (nonce, creator) = (random::<24>()?.to_vec(), self.identity.creator.clone());
        let id = format!("{:x}", sha256(&[&nonce[..], &creator].concat()));
        let time = now();
        let header = Header {
            channel_header: Some(ChannelHeader {
                kind,
                timestamp: Some(Timestamp {
                    seconds: time / 1000,
                    nanos: time % 1000 * 1_000_000,
                }),
                channel_id: self.channel.clone(),
                tx_id: id.clone(),
                extension,
                tls_cert_hash: self.tls_hash.clone(),
            }),
            signature_header: Some(SignatureHeader { creator, nonce }),
        };
        Ok((id, header))
    }
}

pub(super) fn sha256(bytes: &[u8]) -> Bytes32 {
    Bytes32::new(Sha256::digest(bytes).into())
}

/// The peer lacks a block that we have read.
pub(super) fn behind(block: u64) -> Fault {
    Fault::Transient(format!(
        "the Fabric peer does not have block {block}, which this connector has read. Either it is \
         catching up, or this is another network"
    ))
}

/// The Gateway passes an orderer's status on as text alone: for Raft in its message, and for BFT
/// in a detail for each orderer.
fn orderers_objection(failure: &Failure) -> Option<&str> {
    fn objection(text: &str) -> Option<&str> {
        let (_, status) = text.split_once("unsuccessful response from orderer: status=")?;
        let lasting = ["BAD_REQUEST", "FORBIDDEN", "REQUEST_ENTITY_TOO_LARGE"];
        (lasting.iter().any(|it| status.starts_with(it))).then_some(status)
    }
    let Failure::Status { message, details } = failure else {
        return None;
    };
    let each: Option<Vec<_>> = details.iter().map(|it| objection(&it.message)).collect();
    objection(message).or_else(|| each?.pop())
}

impl Session {
    fn take(&self, answer: DeliverResponse) -> Attempt<Block> {
        let Some(block) = answer.block else {
            let cause = match answer.status {
                400 => "it wants fabric.client_certificate, or one of the two clocks is wrong",
                403 => "fabric.identity has expired, or may not read the channel's blocks",
                404 => "it lacks the channel, or has joined it from a snapshot after the block",
                _ => "it is not ready",
            };
            return Err(Fault::Transient(format!(
                "the Fabric peer hands out no blocks: {cause}"
            )));
        };
        self.newest.set(self.newest.get().max(Some(block.number())));
        Ok(block)
    }
}

/// A peer's blocks, in order and without end.
pub(super) struct Blocks {
    session: Rc<Session>,
    answers: Answers,
    next: u64,
}

impl Blocks {
    /// Whether the peer is known to have the next block already.
    pub(super) fn has_backlog(&self) -> bool {
        self.session.newest.get() >= Some(self.next)
    }

    /// Loses nothing if it is dropped while it waits.
    pub(super) async fn next(&mut self) -> Attempt<Block> {
        let block = self.session.take(self.answers.next().await?)?;
        if block.number() != self.next {
            let cause = format!("the Fabric peer has left out block {}", self.next);
            return Err(Fault::Transient(cause));
        }
        self.next += 1;
        Ok(block)
    }
}
