//! Fabric's messages, by the names in `fabric-protos`, with only the fields that the connector uses.
//!
//! Where Fabric declares `bytes` that hold a message, this has the message. Both are encoded alike.
//! Other members' transactions are not read with these, but with [`super::wire`].

use prost::Message;

/// Of a [`ChannelHeader`].
pub(super) const ENDORSER_TRANSACTION: i32 = 3;
pub(super) const DELIVER_SEEK_INFO: i32 = 5;

/// Also `SignedProposal`, which has the same fields.
#[derive(PartialEq, Message)]
pub(super) struct Envelope {
    #[prost(bytes, tag = "1")]
    pub(super) payload: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub(super) signature: Vec<u8>,
}

#[derive(Message)]
pub(super) struct Payload {
    #[prost(message, optional, tag = "1")]
    pub(super) header: Option<Header>,
    #[prost(bytes, tag = "2")]
    pub(super) data: Vec<u8>,
}

#[derive(Message)]
pub(super) struct Header {
    #[prost(message, optional, tag = "1")]
    pub(super) channel_header: Option<ChannelHeader>,
    #[prost(message, optional, tag = "2")]
    pub(super) signature_header: Option<SignatureHeader>,
}

#[derive(Message)]
pub(super) struct ChannelHeader {
    #[prost(int32, tag = "1")]
    pub(super) kind: i32,
    #[prost(message, optional, tag = "3")]
    pub(super) timestamp: Option<Timestamp>,
    #[prost(string, tag = "4")]
    pub(super) channel_id: String,
    #[prost(string, tag = "5")]
    pub(super) tx_id: String,
    #[prost(bytes, tag = "7")]
    pub(super) extension: Vec<u8>,
    #[prost(bytes, tag = "8")]
    pub(super) tls_cert_hash: Vec<u8>,
}

#[derive(Message)]
pub(super) struct SignatureHeader {
    #[prost(bytes, tag = "1")]
    pub(super) creator: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub(super) nonce: Vec<u8>,
}

#[derive(Message)]
pub(super) struct Timestamp {
    #[prost(uint64, tag = "1")]
    pub(super) seconds: u64,
    #[prost(uint64, tag = "2")]
    pub(super) nanos: u64,
}

#[derive(Message)]
pub(super) struct SerializedIdentity {
    #[prost(string, tag = "1")]
    pub(super) mspid: String,
    #[prost(bytes, tag = "2")]
    pub(super) id_bytes: Vec<u8>,
}

// Proposals

#[derive(Message)]
pub(super) struct Proposal {
    #[prost(message, optional, tag = "1")]
    pub(super) header: Option<Header>,
    #[prost(message, optional, tag = "2")]
    pub(super) payload: Option<ChaincodeProposalPayload>,
}

#[derive(Message)]
pub(super) struct ChaincodeHeaderExtension {
    #[prost(message, optional, tag = "2")]
    pub(super) chaincode_id: Option<ChaincodeId>,
}

#[derive(Message)]
pub(super) struct ChaincodeId {
    #[prost(string, tag = "2")]
    pub(super) name: String,
}

#[derive(Message)]
pub(super) struct ChaincodeProposalPayload {
    #[prost(message, optional, tag = "1")]
    pub(super) input: Option<ChaincodeInvocationSpec>,
}

#[derive(Message)]
pub(super) struct ChaincodeInvocationSpec {
    #[prost(message, optional, tag = "1")]
    pub(super) chaincode_spec: Option<ChaincodeSpec>,
}

#[derive(Message)]
pub(super) struct ChaincodeSpec {
    #[prost(message, optional, tag = "2")]
    pub(super) chaincode_id: Option<ChaincodeId>,
    #[prost(message, optional, tag = "3")]
    pub(super) input: Option<ChaincodeInput>,
}

#[derive(Message)]
pub(super) struct ChaincodeInput {
    #[prost(string, repeated, tag = "1")]
    pub(super) args: Vec<String>,
}

#[derive(Message)]
pub(super) struct ProposalResponse {
    #[prost(message, optional, tag = "4")]
    pub(super) response: Option<Response>,
}

#[derive(Message)]
pub(super) struct Response {
    #[prost(int32, tag = "1")]
    pub(super) status: i32,
    #[prost(string, tag = "2")]
    pub(super) message: String,
    #[prost(bytes, tag = "3")]
    pub(super) payload: Vec<u8>,
}

// The Gateway

/// `EndorseRequest` with a proposal, or `SubmitRequest` with a transaction.
#[derive(Message)]
pub(super) struct GatewayRequest {
    #[prost(string, tag = "1")]
    pub(super) transaction_id: String,
    #[prost(string, tag = "2")]
    pub(super) channel_id: String,
    #[prost(message, optional, tag = "3")]
    pub(super) signed: Option<Envelope>,
}

#[derive(Message)]
pub(super) struct EndorseResponse {
    #[prost(message, optional, tag = "1")]
    pub(super) prepared_transaction: Option<Envelope>,
}

/// `google.rpc.Status`
#[derive(Message)]
pub(super) struct RpcStatus {
    #[prost(message, repeated, tag = "3")]
    pub(super) details: Vec<AnyDetail>,
}

/// `google.protobuf.Any`, as the Gateway fills it.
#[derive(Message)]
pub(super) struct AnyDetail {
    #[prost(message, optional, tag = "2")]
    pub(super) value: Option<ErrorDetail>,
}

#[derive(Message)]
pub(super) struct ErrorDetail {
    #[prost(string, tag = "2")]
    pub(super) msp_id: String,
    #[prost(string, tag = "3")]
    pub(super) message: String,
}

// Blocks

#[derive(Message)]
pub(super) struct SeekInfo {
    #[prost(message, optional, tag = "1")]
    pub(super) start: Option<SeekPosition>,
    #[prost(message, optional, tag = "2")]
    pub(super) stop: Option<SeekPosition>,
}

/// It has one of its fields.
#[derive(Message)]
pub(super) struct SeekPosition {
    #[prost(message, optional, tag = "1")]
    pub(super) newest: Option<SeekNewest>,
    #[prost(message, optional, tag = "3")]
    pub(super) specified: Option<SeekSpecified>,
}

#[derive(Message)]
pub(super) struct SeekNewest {}

#[derive(Message)]
pub(super) struct SeekSpecified {
    #[prost(uint64, tag = "1")]
    pub(super) number: u64,
}

/// A block, or the status with which the delivery ends.
#[derive(Message)]
pub(super) struct DeliverResponse {
    #[prost(int32, tag = "1")]
    pub(super) status: i32,
    #[prost(message, optional, tag = "2")]
    pub(super) block: Option<Block>,
}

#[derive(Message)]
pub(super) struct Block {
    #[prost(message, optional, tag = "1")]
    pub(super) header: Option<BlockHeader>,
    #[prost(message, optional, tag = "2")]
    pub(super) data: Option<BlockData>,
    #[prost(message, optional, tag = "3")]
    pub(super) metadata: Option<BlockMetadata>,
}

#[derive(Message)]
pub(super) struct BlockHeader {
    #[prost(uint64, tag = "1")]
    pub(super) number: u64,
    #[prost(bytes, tag = "3")]
    pub(super) data_hash: Vec<u8>,
}

#[derive(Message)]
pub(super) struct BlockData {
    #[prost(bytes, repeated, tag = "1")]
    pub(super) data: Vec<Vec<u8>>,
}

#[derive(Message)]
pub(super) struct BlockMetadata {
    #[prost(bytes, repeated, tag = "1")]
    pub(super) metadata: Vec<Vec<u8>>,
}
