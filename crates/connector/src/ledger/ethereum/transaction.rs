//! Transactions: EIP-1559, or EIP-155 on a chain without a base fee.

use alloy_primitives::utils::format_ether;
use alloy_primitives::{Address, Bytes, TxKind, U256, keccak256};
use alloy_rlp::{Encodable, encode_list};
use serde::{Deserialize, Serialize};

use super::fees::Fees;
use crate::crypto::Key;
use crate::error::Attempt;

/// The first byte of an EIP-1559 transaction.
const TYPE_1559: u8 = 2;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Message {
    /// None creates a contract.
    pub(super) to: Option<Address>,
    pub(super) value: U256,
    pub(crate) data: Bytes,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Transaction {
    pub(crate) chain_id: u64,
    pub(crate) nonce: u64,
    pub(crate) gas: u64,
    pub(super) fees: Fees,
    pub(crate) call: Message,
    /// The newest block when its fees were set. Earlier releases did not store it.
    #[serde(default)]
    pub(super) priced_at: u64,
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
    pub(super) fn cost(&self) -> U256 {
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
            ..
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
    use alloy_primitives::U128;

    use super::*;

    #[test]
    fn the_example_of_eip_155_is_reproduced() {
        let transaction = Transaction {
            chain_id: 1,
            nonce: 9,
            priced_at: 0,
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
}
