//! Transactions: EIP-1559, or EIP-155 on a chain without a base fee.

use alloy_primitives::utils::format_ether;
use alloy_primitives::{Address, Bytes, TxKind, U128, U256, keccak256};
use alloy_rlp::{Encodable, encode_list};
use serde::{Deserialize, Serialize};

use super::config::Wei;
use super::node::{BlockTag, Node};
use crate::crypto::Key;
use crate::error::{Attempt, Fault};

/// The most gas that one transaction may have (EIP-7825).
const GAS_CAP: u64 = 1 << 24;

/// The first byte of an EIP-1559 transaction.
const TYPE_1559: u8 = 2;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Message {
    /// None creates a contract.
    pub(super) to: Option<Address>,
    pub(super) value: U256,
    pub(crate) data: Bytes,
}

/// Per unit of gas.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fees {
    pub(super) max: U128,
    /// None on a chain without a base fee.
    pub(super) tip: Option<U128>,
}

impl Fees {
    pub(super) fn capped(self, cap: Option<Wei>) -> Self {
        let max = cap.map_or(self.max, |Wei(cap)| self.max.min(cap.saturating_to()));
        Self {
            max,
            tip: self.tip.map(|tip| tip.min(max)),
        }
    }

    /// What a replacement has to offer, if the market has risen and the cap allows it. Nodes ask
    /// for a tenth more on both fees.
    pub(super) fn outbid(self, market: Self, cap: Option<Wei>) -> Option<Self> {
        let raised =
            |ours: U128, theirs: U128| ours.saturating_add((ours >> 3) + U128::ONE).max(theirs);
        let market = market.capped(cap);
        let offer = Self {
            max: raised(self.max, market.max),
            tip: self
                .tip
                .map(|tip| raised(tip, market.tip.unwrap_or_default())),
        };
        let has_risen = market.max > self.max || (self.tip.is_some() && market.tip > self.tip);
        (has_risen && offer.capped(cap) == offer).then_some(offer)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Transaction {
    pub(crate) chain_id: u64,
    pub(crate) nonce: u64,
    pub(crate) gas: u64,
    pub(super) fees: Fees,
    pub(crate) call: Message,
}

/// An account on one chain.
pub(super) struct Payer<'a> {
    pub(super) node: &'a Node,
    pub(super) chain_id: u64,
    pub(super) address: Address,
    pub(super) fee_cap: Option<Wei>,
}

impl Payer<'_> {
    /// Prices a call.
    pub(super) async fn prepare(&self, call: Message, estimate: u64) -> Attempt<Transaction> {
        let latest = self.node.header(BlockTag::Latest).await?;
        let fees = self.node.fees(&latest).await?.capped(self.fee_cap);
        // A parallel branch may end first, and leave this transaction the join and what follows.
        let gas = estimate.saturating_add(estimate / 4 + 100_000);
        let gas = gas.min(GAS_CAP).min(latest.gas_limit.to()).max(estimate);
        let nonce = self.node.nonce(self.address, BlockTag::Pending).await?;
        Ok(Transaction {
            chain_id: self.chain_id,
            nonce,
            gas,
            fees,
            call,
        })
    }

    /// Makes sure that the account can pay for a transaction, and for its `earlier` ones that are
    /// not yet mined.
    pub(super) async fn afford(
        &self,
        transaction: &Transaction,
        earlier: &[Transaction],
    ) -> Attempt {
        let mined = match earlier {
            [] => 0,
            _ => self.node.nonce(self.address, BlockTag::Latest).await?,
        };
        let balance = self.node.balance(self.address).await?;
        let cost = transaction.cost();
        let shortfall = |with: &str| {
            let (cost, balance) = (ether(cost), ether(balance));
            format!(
                "the transaction needs up to {cost}, and {} has {balance}{with}",
                self.address
            )
        };
        if balance < cost {
            return Err(Fault::Permanent(shortfall("")));
        }
        let pending = earlier.iter().filter(|it| it.nonce >= mined);
        if balance < pending.fold(cost, |sum, it| sum.saturating_add(it.cost())) {
            return Err(Fault::Transient(shortfall(
                ", which its pending transactions may need",
            )));
        }
        Ok(())
    }
}

pub(super) fn ether(wei: U256) -> String {
    format!(
        "{} ether",
        format_ether(wei)
            .trim_end_matches('0')
            .trim_end_matches('.')
    )
}

fn list(fields: &[&[&dyn Encodable]], prefix: &[u8]) -> Vec<u8> {
    let mut bytes = prefix.to_vec();
    encode_list::<_, dyn Encodable>(&fields.concat(), &mut bytes);
    bytes
}

impl Transaction {
    /// The most that it can take from its account.
    fn cost(&self) -> U256 {
        (U256::from(self.gas) * U256::from(self.fees.max)).saturating_add(self.call.value)
    }

    /// The same fields always give the same bytes.
    pub(super) fn signed(&self, key: &Key) -> Attempt<Bytes> {
        let Self {
            chain_id,
            nonce,
            gas,
            fees,
            call,
        } = self;
        let to = TxKind::from(call.to);
        let common: [&dyn Encodable; 5] = [&fees.max, gas, &to, &call.value, &call.data];
        let bytes = if let Some(tip) = &fees.tip {
            let access_list = Vec::<Address>::new();
            let fields = [
                &[chain_id as &dyn Encodable, nonce, tip][..],
                &common,
                &[&access_list],
            ]
            .concat();
            let signature = key.sign(keccak256(list(&[&fields], &[TYPE_1559])))?;
            list(
                &[&fields, &[&signature.v(), &signature.r(), &signature.s()]],
                &[TYPE_1559],
            )
        } else {
            let signature = key.sign(keccak256(list(
                &[&[nonce], &common, &[chain_id, &0_u8, &0_u8]],
                &[],
            )))?;
            let v = u128::from(*chain_id) * 2 + 35 + u128::from(signature.v());
            list(
                &[&[nonce], &common, &[&v, &signature.r(), &signature.s()]],
                &[],
            )
        };
        Ok(bytes.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fees(max: u64, tip: u64) -> Fees {
        Fees {
            max: U128::from(max),
            tip: Some(U128::from(tip)),
        }
    }

    #[test]
    fn the_example_of_eip_155_is_reproduced() {
        let transaction = Transaction {
            chain_id: 1,
            nonce: 9,
            gas: 21_000,
            fees: Fees {
                max: U128::from(20_000_000_000_u64),
                tip: None,
            },
            call: Message {
                to: Some([0x35; 20].into()),
                value: U256::from(10_u64.pow(18)),
                data: Bytes::new(),
            },
        };
        let signed = transaction
            .signed(&Key::from_bytes(&[0x46; 32]).unwrap())
            .unwrap();
        assert_eq!(
            signed.to_string(),
            "0xf86c098504a817c800825208943535353535353535353535353535353535353535880de0b6b3a7640000\
             8025a028ef61340bd939bc2195fe537567866003e1a15d3c71ff63e1590620aa636276a067cbe9d8997f76\
             1aecb703304b3800ccf555c9f3dc64214b297fb1966a3b6d83"
        );
    }

    #[test]
    fn fees_are_raised_only_after_the_market_and_within_the_cap() {
        let cap = |wei: u64| Some(Wei(U256::from(wei)));
        let ours = fees(800, 80);
        assert_eq!(ours.outbid(fees(800, 80), None), None);
        assert_eq!(ours.outbid(fees(801, 10), None), Some(fees(901, 91)));
        assert_eq!(
            ours.outbid(fees(5000, 200), cap(1000)),
            Some(fees(1000, 200))
        );
        assert_eq!(ours.outbid(fees(5000, 80), cap(850)), None);
    }
}
