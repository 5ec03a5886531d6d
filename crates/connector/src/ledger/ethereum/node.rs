//! The JSON-RPC methods that every Ethereum node has.

use alloy_primitives::{Address, B256, Bloom, BloomInput, Bytes, U64, U128, U256};
use reqwest::{Client, StatusCode};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use tokio::sync::Semaphore;

use super::config::ChainConfig;
use super::fees::Fees;
use super::refusal::{NodeError, Reason};
use super::transaction::Message;
use crate::Error;
use crate::config::Endpoint;
use crate::error::{Attempt, Fault, quote};
use crate::http;
use crate::ledger::At;

const MAX_ANSWER_BYTES: usize = 64 << 20;
const CONCURRENT_REQUESTS: usize = 8;

const GET_BLOCK: &str = "eth_getBlockByNumber";
const GET_LOGS: &str = "eth_getLogs";

pub(super) struct Node {
    client: Client,
    url: Endpoint,
    permits: Semaphore,
}

#[derive(Clone, Copy)]
pub(super) enum BlockTag {
    Number(u64),
    Latest,
    Pending,
}

impl From<At> for BlockTag {
    fn from(at: At) -> Self {
        match at {
            At::Block(number) => Self::Number(number),
            At::Latest => Self::Latest,
        }
    }
}

impl BlockTag {
    fn json(self) -> Json {
        match self {
            Self::Number(number) => json!(U64::from(number)),
            Self::Latest => "latest".into(),
            Self::Pending => "pending".into(),
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Header {
    pub(super) number: U64,
    pub(super) hash: B256,
    pub(super) parent_hash: B256,
    pub(super) gas_limit: U64,
    pub(super) timestamp: U64,
    gas_used: U64,
    base_fee_per_gas: Option<U128>,
    logs_bloom: Option<Bloom>,
    mix_hash: Option<B256>,
}

impl Header {
    pub(super) fn base_fee(&self) -> U128 {
        self.base_fee_per_gas.unwrap_or_default()
    }

    /// Whether QBFT or IBFT has made it. Their blocks are final at once.
    pub(super) fn is_bft(&self) -> bool {
        self.mix_hash == Some(B256::new(*b"ctical byzantine fault tolerance"))
    }

    /// None if the header does not tell: not every chain keeps bloom filters.
    pub(super) fn may_have_logs_of(&self, contract: Address) -> Option<bool> {
        match self.logs_bloom.filter(|bloom| *bloom != Bloom::ZERO) {
            Some(bloom) => Some(bloom.contains_input(BloomInput::Raw(contract.as_slice()))),
            None => self.gas_used.is_zero().then_some(false),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Log {
    pub(super) address: Address,
    pub(super) block_number: U64,
    pub(super) log_index: U64,
    pub(super) topics: Vec<B256>,
    pub(super) data: Bytes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Receipt {
    pub(super) transaction_hash: B256,
    pub(super) block_number: U64,
    pub(super) status: U64,
    pub(super) contract_address: Option<Address>,
}

type Reply<T> = Result<T, NodeError>;

fn call_json(from: Address, call: &Message) -> Json {
    json!({ "from": from, "to": call.to, "value": call.value, "data": call.data })
}

fn request_json(id: u8, method: &str, params: Json) -> Json {
    json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params })
}

fn result_of<T: DeserializeOwned>(method: &str, mut answer: Json, status: StatusCode) -> Reply<T> {
    if let Some(message) = answer["error"]["message"].as_str() {
        let data = answer["error"]["data"].as_str();
        return Err(NodeError::Refused {
            message: quote(message),
            revert: data.and_then(|data| data.parse().ok()),
        });
    }
    let result = answer.get_mut("result").map(Json::take);
    result
        .and_then(|result| serde_json::from_value(result).ok())
        .ok_or_else(|| {
            let cause = format!("the node gives no usable answer to {method} ({status})");
            NodeError::Silent(Fault::Transient(cause))
        })
}

pub(super) fn lagging() -> Fault {
    Fault::Transient("the node lacks a block that it has announced".into())
}

impl Node {
    pub(super) fn new(config: &ChainConfig) -> Result<Self, Error> {
        Ok(Self {
            client: http::client(&config.node, config.certificate.as_deref())?,
            url: config.node.clone(),
            permits: Semaphore::new(CONCURRENT_REQUESTS),
        })
    }

    async fn exchange(&self, body: &Json) -> Reply<(Json, StatusCode)> {
        let request = self.client.post(self.url.0.clone()).json(body);
        let _permit = self.permits.acquire().await;
        let answer = http::exchange("the node", request, MAX_ANSWER_BYTES).await;
        let answer = answer.map_err(|no_answer| NodeError::Silent(no_answer.into()))?;
        Ok((
            serde_json::from_slice(&answer.body).unwrap_or_default(),
            answer.status,
        ))
    }

    async fn request<T: DeserializeOwned>(&self, method: &str, params: Json) -> Reply<T> {
        let (answer, status) = self.exchange(&request_json(1, method, params)).await?;
        result_of(method, answer, status)
    }

    async fn number(&self, method: &str, params: Json) -> Attempt<u64> {
        Ok(self.request::<U64>(method, params).await?.to())
    }

    pub(super) async fn chain_id(&self) -> Attempt<u64> {
        self.number("eth_chainId", json!([])).await
    }

    pub(super) async fn block_number(&self) -> Attempt<u64> {
        self.number("eth_blockNumber", json!([])).await
    }

    pub(super) async fn nonce(&self, account: Address, at: BlockTag) -> Attempt<u64> {
        self.number("eth_getTransactionCount", json!([account, at.json()]))
            .await
    }

    pub(super) async fn balance(&self, account: Address, at: BlockTag) -> Attempt<U256> {
        Ok(self
            .request("eth_getBalance", json!([account, at.json()]))
            .await?)
    }

    pub(super) async fn header(&self, at: BlockTag) -> Attempt<Header> {
        let header: Option<Header> = self.request(GET_BLOCK, json!([at.json(), false])).await?;
        header.ok_or_else(lagging)
    }

    /// None before the first, and on a network without proof of stake.
    pub(super) async fn finalized(&self) -> Attempt<Option<Header>> {
        match self.request(GET_BLOCK, json!(["finalized", false])).await {
            Err(error) if error.reason() == Some(Reason::UnknownBlock) => Ok(None),
            other => Ok(other?),
        }
    }

    /// The header of block `to`, and the logs up to it. A load balancer passes a batch to one node,
    /// so the header shows that the logs are whole. It comes first, so that a reorganisation in
    /// between shows on the next page.
    pub(super) async fn logs_of_range(
        &self,
        contract: Address,
        from: u64,
        to: u64,
    ) -> Attempt<(Header, Attempt<Vec<Log>>)> {
        let filter =
            json!({ "address": contract, "fromBlock": U64::from(from), "toBlock": U64::from(to) });
        let batch = json!([
            request_json(1, GET_BLOCK, json!([U64::from(to), false])),
            request_json(2, GET_LOGS, json!([filter])),
        ]);
        let (answers, status) = match self.exchange(&batch).await {
            Ok((Json::Array(answers), status)) => (answers, status),
            // It may be too large or too slow, and not all nodes take batches.
            _ => (Vec::new(), StatusCode::OK),
        };
        let (header, logs) = match <[Json; 2]>::try_from(answers) {
            Ok(mut answers) => {
                answers.sort_by_key(|answer| answer["id"].as_u64());
                let [header, logs] = answers;
                let header: Option<Header> = result_of(GET_BLOCK, header, status)?;
                (
                    header.ok_or_else(lagging)?,
                    result_of(GET_LOGS, logs, status),
                )
            }
            Err(_) => (
                self.header(BlockTag::Number(to)).await?,
                self.request(GET_LOGS, json!([filter])).await,
            ),
        };
        Ok((header, logs.map_err(Fault::from)))
    }

    /// Of one contract, or of all.
    pub(super) async fn logs_of_block(
        &self,
        hash: B256,
        contract: Option<Address>,
    ) -> Reply<Vec<Log>> {
        let filter = match contract {
            Some(contract) => json!({ "blockHash": hash, "address": contract }),
            None => json!({ "blockHash": hash }),
        };
        self.request(GET_LOGS, json!([filter])).await
    }

    /// Runs code as a constructor, without keeping anything.
    pub(super) async fn run(&self, code: Bytes) -> Reply<()> {
        let answer = self.request::<Bytes>("eth_call", json!([{ "data": code }, "latest"]));
        answer.await.map(drop)
    }

    pub(super) async fn call(&self, contract: Address, data: Bytes, at: BlockTag) -> Reply<Bytes> {
        self.request(
            "eth_call",
            json!([{ "to": contract, "data": data }, at.json()]),
        )
        .await
    }

    pub(super) async fn estimate_gas(
        &self,
        from: Address,
        call: &Message,
        at: BlockTag,
    ) -> Reply<u64> {
        let gas: U64 = self
            .request("eth_estimateGas", json!([call_json(from, call), at.json()]))
            .await?;
        Ok(gas.to())
    }

    /// What gets a transaction mined now, and still does if the base fee doubles.
    pub(super) async fn fees(&self, latest: &Header) -> Attempt<Fees> {
        let price: U128 = self.request("eth_gasPrice", json!([])).await?;
        let Some(base) = latest.base_fee_per_gas else {
            return Ok(Fees {
                max: price,
                tip: None,
            });
        };
        let suggested = match self.request("eth_maxPriorityFeePerGas", json!([])).await {
            Err(NodeError::Refused { .. }) => U128::ZERO,
            other => other?,
        };
        // Besu's minimum shows only in its price.
        let tip = suggested.max(price.saturating_sub(base));
        Ok(Fees {
            max: base.saturating_add(base).saturating_add(tip),
            tip: Some(tip),
        })
    }

    pub(super) async fn send(&self, signed: &Bytes) -> Reply<B256> {
        self.request("eth_sendRawTransaction", json!([signed]))
            .await
    }

    pub(super) async fn receipt(&self, transaction: B256) -> Attempt<Option<Receipt>> {
        Ok(self
            .request("eth_getTransactionReceipt", json!([transaction]))
            .await?)
    }
}
