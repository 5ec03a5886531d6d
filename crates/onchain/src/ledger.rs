//! The platforms that there is a generator for.

use serde::{Deserialize, Serialize};

/// What runs the on-chain model.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Ledger {
    /// A contract in Solidity.
    #[default]
    Ethereum,
    /// Chaincode in Go.
    Fabric,
}

impl Ledger {
    /// Every ledger, the default first.
    pub const ALL: [Self; 2] = [Self::Ethereum, Self::Fabric];

    /// Its name on the command line.
    pub const fn keyword(self) -> &'static str {
        match self {
            Self::Ethereum => "ethereum",
            Self::Fabric => "fabric",
        }
    }

    /// The ledger that has this [`keyword`](Self::keyword).
    pub fn from_keyword(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.keyword() == word)
    }

    /// Its name where room is short.
    pub const fn short_label(self) -> &'static str {
        match self {
            Self::Ethereum => "Ethereum",
            Self::Fabric => "Fabric",
        }
    }

    /// Its name for people.
    pub const fn label(self) -> &'static str {
        match self {
            Self::Ethereum => "Ethereum",
            Self::Fabric => "Hyperledger Fabric",
        }
    }
}
