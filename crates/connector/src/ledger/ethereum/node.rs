//! The JSON-RPC methods that every Ethereum node has.

use alloy_primitives::{Address, B256, Bytes, U64, U128, U256};
use reqwest::Client;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use tokio::sync::Semaphore;

use super::config::ChainConfig;
use super::transaction::{Fees, Message};
use crate::Error;
use crate::config::Endpoint;
use crate::error::{Attempt, Fault, quote};
use crate::http;
use crate::ledger::At;

const MAX_ANSWER_BYTES: usize = 64 << 20;
const CONCURRENT_REQUESTS: usize = 8;

pub(super) struct Node {
    client: Client,
    url: Endpoint,
    permits: Semaphore,
}

#[derive(Clone, Copy)]
pub(super) enum BlockTag {
    Number(u64),
    Latest,
    Finalized,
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
            Self::Finalized => "finalized".into(),
            Self::Pending => "pending".into(),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Header {
    pub(super) number: U64,
    pub(super) hash: B256,
    pub(super) parent_hash: B256,
    pub(super) gas_limit: U64,
    pub(super) timestamp: U64,
    base_fee_per_gas: Option<U128>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Log {
    pub(super) block_number: U64,
    pub(super) log_index: U64,
    pub(super) topics: Vec<B256>,
    pub(super) data: Bytes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Receipt {
    pub(super) block_number: U64,
    pub(super) status: U64,
    pub(super) contract_address: Option<Address>,
}

pub(super) enum NodeError {
    /// No answer in JSON-RPC.
    Silent(Fault),
    /// The node's own words, and the data of a revert.
    Refused {
        message: String,
        revert: Option<Bytes>,
    },
}

impl NodeError {
    pub(super) fn revert(&self) -> Option<&[u8]> {
        match self {
            Self::Refused { revert, .. } => revert.as_ref().map(|data| &data[..]),
            Self::Silent(_) => None,
        }
    }
}

impl From<NodeError> for Fault {
    fn from(error: NodeError) -> Self {
        let message = match error {
            NodeError::Silent(fault) => return fault,
            NodeError::Refused { message, .. } => message,
        };
        // Nodes agree on no error codes, but on these words.
        let lasting = [
            "revert",
            "insufficient funds",
            "out of gas",
            "outofgas",
            "gas required exceeds",
            "oversized",
            "size exceeded",
        ];
        let is_lasting = lasting
            .iter()
            .any(|words| message.to_lowercase().contains(words));
        let cause = format!("the node answers: {message}");
        if is_lasting {
            Self::Permanent(cause)
        } else {
            Self::Transient(cause)
        }
    }
}

type Reply<T> = Result<T, NodeError>;

fn call_json(from: Address, call: &Message) -> Json {
    json!({ "from": from, "to": call.to, "value": call.value, "data": call.data })
}

impl Node {
    pub(super) fn new(config: &ChainConfig) -> Result<Self, Error> {
        Ok(Self {
            client: http::client(&config.node, config.certificate.as_deref())?,
            url: config.node.clone(),
            permits: Semaphore::new(CONCURRENT_REQUESTS),
        })
    }

    async fn request<T: DeserializeOwned>(&self, method: &str, params: Json) -> Reply<T> {
        let body = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params });
        let request = self.client.post(self.url.0.clone()).json(&body);
        let _permit = self.permits.acquire().await;
        let answer = http::exchange("the node", request, MAX_ANSWER_BYTES).await;
        let answer = answer.map_err(|silence| NodeError::Silent(silence.into()))?;
        let mut json: Json = serde_json::from_slice(&answer.body).unwrap_or_default();
        if let Some(message) = json["error"]["message"].as_str() {
            let revert = json["error"]["data"]
                .as_str()
                .and_then(|data| data.parse().ok());
            return Err(NodeError::Refused {
                message: quote(message),
                revert,
            });
        }
        let result = json.get_mut("result").map(Json::take);
        result
            .and_then(|result| serde_json::from_value(result).ok())
            .ok_or_else(|| {
                let cause = format!(
                    "the node gives no usable answer to {method} ({})",
                    answer.status
                );
                NodeError::Silent(Fault::Transient(cause))
            })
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

    pub(super) async fn balance(&self, account: Address) -> Attempt<U256> {
        Ok(self
            .request("eth_getBalance", json!([account, "latest"]))
            .await?)
    }

    pub(super) async fn header(&self, at: BlockTag) -> Attempt<Header> {
        Ok(self
            .request("eth_getBlockByNumber", json!([at.json(), false]))
            .await?)
    }

    pub(super) async fn logs(&self, contract: Address, from: u64, to: u64) -> Attempt<Vec<Log>> {
        let filter =
            json!({ "address": contract, "fromBlock": U64::from(from), "toBlock": U64::from(to) });
        Ok(self.request("eth_getLogs", json!([filter])).await?)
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
        let price = async || Attempt::Ok(self.request::<U128>("eth_gasPrice", json!([])).await?);
        let Some(base) = latest.base_fee_per_gas else {
            return Ok(Fees {
                max: price().await?,
                tip: None,
            });
        };
        let tip = match self
            .request::<U128>("eth_maxPriorityFeePerGas", json!([]))
            .await
        {
            Err(NodeError::Refused { .. }) => price().await?.saturating_sub(base),
            other => other?,
        };
        Ok(Fees {
            max: base.saturating_add(base).saturating_add(tip),
            tip: Some(tip),
        })
    }

    /// Also succeeds if the node has this transaction already, or another with its nonce.
    pub(super) async fn send(&self, signed: &Bytes) -> Attempt {
        let known = [
            "already",
            "known transaction",
            "nonce too low",
            "oldnonce",
            "replacement",
        ];
        match self
            .request::<B256>("eth_sendRawTransaction", json!([signed]))
            .await
        {
            Err(NodeError::Refused { message, .. })
                if known.iter().any(|it| message.to_lowercase().contains(it)) =>
            {
                Ok(())
            }
            other => Ok(other.map(drop)?),
        }
    }

    pub(super) async fn receipt(&self, transaction: B256) -> Attempt<Option<Receipt>> {
        Ok(self
            .request("eth_getTransactionReceipt", json!([transaction]))
            .await?)
    }
}
