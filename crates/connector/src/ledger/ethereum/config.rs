//! The table `[chain]` of the configuration.

use std::num::{NonZeroU32, NonZeroU64};
use std::path::PathBuf;
use std::time::Duration;

use alloy_primitives::utils::{ParseUnits, parse_units};
use alloy_primitives::{Address, U256};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use unbraid_onchain::Interface;

use crate::Error;
use crate::config::{Endpoint, address};

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ChainConfig {
    pub(super) node: Endpoint,
    #[serde(default, deserialize_with = "address")]
    pub(super) contract: Option<Address>,
    #[serde(default)]
    pub(super) from_block: u64,
    pub(super) confirmations: Confirmations,
    #[serde(default)]
    pub(super) max_payment: Wei,
    #[serde(default, deserialize_with = "address")]
    token: Option<Address>,
    #[serde(default, deserialize_with = "token_units")]
    pub(super) max_token_payment: U256,
    #[serde(default)]
    pub(super) min_fee_per_gas: Wei,
    pub(super) max_fee_per_gas: Option<Wei>,
    pub(crate) certificate: Option<PathBuf>,
    blocks_per_page: Option<NonZeroU64>,
    max_lag_blocks: Option<u64>,
    websocket: Option<WebSocketSetting>,
    poll_milliseconds: Option<NonZeroU32>,
    idle_poll_milliseconds: Option<NonZeroU32>,
    resend_seconds: Option<NonZeroU32>,
}

impl ChainConfig {
    /// None if the model pays in no token.
    pub(super) fn token_for(&self, interface: &Interface) -> Result<Option<Address>, Error> {
        match (interface.pays_in_token(), self.token) {
            (true, None) => Err(Error::new(
                "chain.token is missing; the model pays in an ERC-20 token",
            )),
            (false, Some(_)) => Err(Error::new(
                "chain.token is set, but the model pays in no token",
            )),
            (_, token) => Ok(token),
        }
    }

    pub(super) fn blocks_per_page(&self) -> u64 {
        self.blocks_per_page.map_or(2000, u64::from)
    }

    /// How many confirmed blocks one of the nodes behind `node` may lack.
    pub(super) fn max_lag_blocks(&self) -> u64 {
        self.max_lag_blocks.unwrap_or(128)
    }

    /// Where to subscribe to blocks. Many nodes take WebSockets where they take requests.
    pub(super) fn websocket(&self) -> Option<&Endpoint> {
        match &self.websocket {
            None | Some(WebSocketSetting::Switch(true)) => Some(&self.node),
            Some(WebSocketSetting::Switch(false)) => None,
            Some(WebSocketSetting::Address(WebSocketAddress(endpoint))) => Some(endpoint),
        }
    }

    pub(super) fn names_websocket(&self) -> bool {
        self.websocket.is_some()
    }

    /// While no case waits for the chain, or the node announces its blocks.
    pub(super) fn idle_poll_interval(&self) -> Duration {
        let configured = self
            .idle_poll_milliseconds
            .map(|it| Duration::from_millis(it.get().into()));
        configured.unwrap_or(15 * self.poll_interval())
    }

    pub(super) fn poll_interval(&self) -> Duration {
        Duration::from_millis(self.poll_milliseconds.map_or(1000, u32::from).into())
    }

    pub(super) fn resend_interval(&self) -> Duration {
        Duration::from_secs(self.resend_seconds.map_or(30, u32::from).into())
    }
}

#[derive(Clone, Deserialize)]
#[serde(
    untagged,
    expecting = "expected an address that starts with ws:// or wss://, or false"
)]
enum WebSocketSetting {
    Switch(bool),
    Address(WebSocketAddress),
}

/// With the scheme of the request that opens it.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
struct WebSocketAddress(Endpoint);

impl TryFrom<String> for WebSocketAddress {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let rest = text.strip_prefix("ws").ok_or("it has another scheme")?;
        Endpoint::try_from(format!("http{rest}")).map(Self)
    }
}

/// When a block counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a number of blocks from 1, or \"finalized\""
)]
pub(super) enum Confirmations {
    /// With 1, as soon as it is mined.
    Blocks(NonZeroU32),
    Tag(Finalized),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Finalized {
    Finalized,
}

/// An amount with its unit, such as `"1.5 ether"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Wei(pub(super) U256);

impl TryFrom<String> for Wei {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let parts = text.trim().split_once(' ');
        match parts.map(|(amount, unit)| parse_units(amount, unit.trim())) {
            Some(Ok(ParseUnits::U256(wei))) => Ok(Self(wei)),
            _ => Err("expected an amount and its unit, such as \"1.5 ether\" or \"40 gwei\""),
        }
    }
}

/// TOML's numbers end below ten whole tokens of 18 decimals, so digits in quotes will do too.
fn token_units<'de, D: Deserializer<'de>>(deserializer: D) -> Result<U256, D::Error> {
    let digits = match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::Number(number) => number.to_string(),
        serde_json::Value::String(text) => text,
        _ => String::new(),
    };
    let is_number = !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit());
    let units = U256::from_str_radix(&digits, 10).ok().filter(|_| is_number);
    units.ok_or_else(|| D::Error::custom("expected a whole number of the token's smallest units"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read() {
        #[derive(Deserialize)]
        struct File {
            chain: ChainConfig,
        }
        let File { chain } =
            toml::from_str(include_str!("../../../samples/config-v1.toml")).unwrap();
        assert_eq!(
            chain.max_payment.0,
            U256::from(1_500_000_000_000_000_000_u64)
        );
        assert_eq!(
            chain.confirmations,
            Confirmations::Tag(Finalized::Finalized)
        );
        assert_eq!(chain.poll_interval(), Duration::from_secs(4));
    }
}
