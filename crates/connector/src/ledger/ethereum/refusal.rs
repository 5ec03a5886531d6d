//! What a node means when it refuses. Nodes agree on no error codes, so this goes by their words.

use alloy_primitives::utils::parse_ether;
use alloy_primitives::{Bytes, U128, U256};

use crate::error::Fault;

pub(super) enum NodeError {
    /// No answer in JSON-RPC.
    Silent(Fault),
    /// The node's own words, and the data of a revert.
    Refused {
        message: String,
        revert: Option<Bytes>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// It has this transaction already, or another with its nonce.
    NonceTaken,
    /// The price is below its minimum, which only geth names.
    Underpriced(Option<U128>),
    /// Gas times price is above the cap of geth's `--rpc.txfeecap`. This much is surely within it.
    AboveFeeCap(U256),
    /// It does not have the block, or not yet.
    UnknownBlock,
    /// The code has an instruction that the network's rules lack.
    InvalidOpcode,
    /// Anything else that takes a person.
    Lasting,
    Passing,
}

/// The first that fits counts: a revert quotes the contract, and Besu puts a detail after a general
/// sentence. All are in lower case.
const WORDS: &[(&str, Reason)] = &[
    ("revert", Reason::Lasting),
    ("already", Reason::NonceTaken),
    ("known transaction", Reason::NonceTaken),
    ("nonce too low", Reason::NonceTaken),
    ("oldnonce", Reason::NonceTaken),
    ("replacement", Reason::NonceTaken),
    ("gas price below minimum", Reason::Underpriced(None)),
    ("below configured minimum", Reason::Underpriced(None)),
    ("underpriced", Reason::Underpriced(None)),
    ("unknown block", Reason::UnknownBlock),
    ("block not found", Reason::UnknownBlock),
    ("header not found", Reason::UnknownBlock),
    ("invalid opcode", Reason::InvalidOpcode),
    ("invalid_operation", Reason::InvalidOpcode),
    ("notactivated", Reason::InvalidOpcode),
    ("insufficient funds", Reason::Lasting),
    ("out of gas", Reason::Lasting),
    ("outofgas", Reason::Lasting),
    ("gas required exceeds", Reason::Lasting),
    ("oversized", Reason::Lasting),
    ("size exceeded", Reason::Lasting),
    ("exceeds block gas limit", Reason::Lasting),
    ("exceeds the configured cap", Reason::Lasting),
    // Besu's
    ("exceeds account balance", Reason::Lasting),
    ("exceeds transaction sender account", Reason::Lasting),
    ("could not be completed due to an", Reason::Lasting),
    ("not authorized to send", Reason::Lasting),
    ("cap exceeded", Reason::Lasting),
];

impl Reason {
    fn of(message: &str) -> Self {
        let message = message.to_lowercase();
        let word_after = |words| message.split_once(words)?.1.split(' ').next();
        let found = WORDS.iter().find(|(words, _)| message.contains(words));
        let cap = word_after("configured cap (").and_then(|it| parse_ether(it).ok());
        match (found.map_or(Self::Passing, |(_, reason)| *reason), cap) {
            (Self::Underpriced(_), _) => {
                Self::Underpriced(word_after("minimum needed ").and_then(|it| it.parse().ok()))
            }
            // It is printed with two decimals.
            (Self::Lasting, Some(cap)) if !cap.is_zero() => {
                Self::AboveFeeCap(cap.saturating_sub(U256::from(5 * 10_u64.pow(15))))
            }
            (reason, _) => reason,
        }
    }
}

impl NodeError {
    pub(super) fn revert(&self) -> Option<&[u8]> {
        match self {
            Self::Refused { revert, .. } => revert.as_ref().map(|data| &data[..]),
            Self::Silent(_) => None,
        }
    }

    /// None if the node has not answered.
    pub(super) fn reason(&self) -> Option<Reason> {
        match self {
            Self::Refused { message, .. } => Some(Reason::of(message)),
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
        let cause = format!("the node answers: {message}");
        let remedy = match Reason::of(&message) {
            Reason::NonceTaken | Reason::UnknownBlock | Reason::Passing => {
                return Self::Transient(cause);
            }
            Reason::Lasting => return Self::Permanent(cause),
            Reason::Underpriced(_) => {
                "chain.max_fee_per_gas and the node's cap on fees must allow its minimum"
            }
            Reason::AboveFeeCap(_) => "Raise the node's --rpc.txfeecap, or wait until fees fall",
            Reason::InvalidOpcode => {
                "The contract may be compiled for a later EVM version than this network has"
            }
        };
        Self::Permanent(format!("{cause}. {remedy}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Reason::*;
    use super::*;

    /// From the sources of geth 1.17 and of Besu.
    #[test]
    fn the_words_of_geth_and_besu_mean_the_same() {
        let halted = "Transaction processing could not be completed due to an exception";
        for (geth, besu, reason) in [
            ("already known", "Known transaction", NonceTaken),
            (
                "nonce too low: next nonce 2, tx nonce 1",
                "Nonce too low",
                NonceTaken,
            ),
            (
                "replacement transaction underpriced",
                "Replacement transaction underpriced",
                NonceTaken,
            ),
            (
                "transaction underpriced",
                "Gas price below configured minimum gas price",
                Underpriced(None),
            ),
            (
                "insufficient funds for gas * price + value",
                "Upfront cost exceeds account balance",
                Lasting,
            ),
            (
                "insufficient funds for transfer",
                "Upfront gas cost exceeds account balance",
                Lasting,
            ),
            (
                "exceeds block gas limit",
                "Transaction gas limit exceeds block gas limit",
                Lasting,
            ),
            (
                "execution reverted: already underpriced",
                "Execution reverted",
                Lasting,
            ),
            ("out of gas", halted, Lasting),
            (
                "invalid opcode: PUSH0",
                &format!("{halted} (Invalid opcode: 0x5f)"),
                InvalidOpcode,
            ),
            ("unknown block", "Block not found", UnknownBlock),
            (
                "txpool is full",
                "Initial sync is still in progress",
                Passing,
            ),
        ] {
            assert_eq!([geth, besu].map(Reason::of), [reason; 2], "{geth}");
        }
    }

    #[test]
    fn the_limits_that_geth_names_are_read() {
        assert_eq!(
            Reason::of("transaction gas price below minimum: gas tip cap 1, minimum needed 500"),
            Underpriced(Some(U128::from(500)))
        );
        let above = |cap| format!("tx fee (1.20 ether) exceeds the configured cap ({cap} ether)");
        assert_eq!(
            Reason::of(&above("1.00")),
            AboveFeeCap(parse_ether("0.995").unwrap())
        );
        assert_eq!(Reason::of(&above("0.00")), Lasting);
    }
}
