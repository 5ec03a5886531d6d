//! The contract in Solidity, by way of any Ethereum node.

mod abi;
mod config;
mod contract;
mod deploy;
mod deposits;
mod following;
mod ledger;
mod node;
mod pay_in;
mod sending;
mod timers;
mod transaction;

pub(crate) use self::config::ChainConfig;
pub(crate) use self::contract::EthereumContract;
pub use self::deploy::Deployment;
pub(crate) use self::deploy::{bytecode, deploy};
#[cfg(test)]
pub(crate) use self::transaction::Transaction;
