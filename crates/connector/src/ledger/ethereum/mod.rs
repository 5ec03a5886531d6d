//! The contract in Solidity, by way of any Ethereum node.

mod abi;
mod config;
mod contract;
mod deploy;
mod deposits;
mod evm_version;
mod fees;
mod following;
mod ledger;
mod node;
mod pay_in;
mod payer;
mod refusal;
mod sending;
mod subscription;
mod timers;
mod transaction;
mod websocket;

pub(crate) use self::config::ChainConfig;
pub(crate) use self::contract::EthereumContract;
pub use self::deploy::{Compiler, Deployment};
pub(crate) use self::deploy::{bytecode, deploy};
#[cfg(test)]
pub(crate) use self::transaction::Transaction;
