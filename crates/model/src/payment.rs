//! Deposits, which the contract holds between the task that pays them in and the one that pays
//! them out.

use serde::{Deserialize, Serialize};

use crate::data::keywords;
use crate::{ActorId, DataId, DepositId, Leaf, LeafRef, Process, Task};

/// What an on-chain task does with money. A contract's `interface.json` spells it as serde does.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Payment {
    /// The task's actor pays a deposit in.
    In {
        /// The deposit.
        deposit: DepositId,
        /// The on-chain integer that says how much, once the task has written what it writes.
        amount: Option<DataId>,
    },
    /// All of a deposit is credited to a participant.
    Out {
        /// The deposit.
        deposit: DepositId,
        /// The receiver.
        to: ActorId,
        /// Whether the task may find nothing held, and then pays nothing.
        if_held: bool,
    },
}

impl Payment {
    /// The deposit that it moves.
    pub fn deposit(&self) -> &DepositId {
        match self {
            Self::In { deposit, .. } | Self::Out { deposit, .. } => deposit,
        }
    }

    /// The object with the amount of a pay-in.
    pub fn amount(&self) -> Option<&DataId> {
        match self {
            Self::In { amount, .. } => amount.as_ref(),
            Self::Out { .. } => None,
        }
    }

    /// The receiver of a pay-out.
    pub fn receiver(&self) -> Option<&ActorId> {
        match self {
            Self::In { .. } => None,
            Self::Out { to, .. } => Some(to),
        }
    }

    /// Whether it is a pay-in.
    pub fn is_in(&self) -> bool {
        matches!(self, Self::In { .. })
    }
}

/// What a model pays in, and what an amount of 1 is worth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Currency {
    /// The smallest unit of the chain's coin.
    Wei,
    /// 10⁹ wei.
    Gwei,
    /// 10¹⁸ wei.
    Ether,
    /// A whole one of the ERC-20 token that is named at deployment.
    Token,
    /// A hundredth of that token.
    TokenCent,
    /// The smallest unit of that token.
    TokenUnit,
}
keywords!(Currency {
    Wei => "wei",
    Gwei => "gwei",
    Ether => "ether",
    Token => "token",
    TokenCent => "tokenCent",
    TokenUnit => "tokenUnit",
});

impl Currency {
    /// Whether it is an ERC-20 token, and not the chain's coin.
    pub fn is_token(self) -> bool {
        match self {
            Self::Wei | Self::Gwei | Self::Ether => false,
            Self::Token | Self::TokenCent | Self::TokenUnit => true,
        }
    }

    /// Completes "Amounts are in …".
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Wei | Self::Gwei | Self::Ether => self.keyword(),
            Self::Token => "whole tokens",
            Self::TokenCent => "hundredths of a token",
            Self::TokenUnit => "a token's smallest units",
        }
    }
}

impl<L: Leaf> Process<L> {
    /// The tasks that pay in or out, in the order of reading.
    pub fn payments(&self) -> impl Iterator<Item = (&Task, &Payment)> {
        self.leaves().filter_map(|leaf| match leaf.view() {
            LeafRef::Task(task) => Some((task, task.payment.as_ref()?)),
            LeafRef::Communication(_) | LeafRef::Generated(_) => None,
        })
    }

    /// Every deposit, in the order of its first mention.
    pub fn deposits(&self) -> Vec<&DepositId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mentions = self.payments().map(|(_, payment)| payment.deposit());
        mentions.filter(|deposit| seen.insert(*deposit)).collect()
    }
}
