//! Turns the on-chain model into a Solidity contract.
//!
//! The model's nodes are numbered in the order of reading (`flow`), given names and arguments
//! (`plan`), and printed (`source`). A case's whole control state is one bit per node, and a
//! timer for each frame and wait.

mod flow;
mod interface;
mod limits;
mod names;
mod plan;
mod source;

use serde::{Deserialize, Serialize};
use unbraid_model::{Finding, NodeId, Parts};

pub use interface::{
    Argument, Call, Carried, Decision, Hook, Interface, Object, Party, Step, StepKind, Time,
};
use plan::Plan;

/// The generated source, which is replaced whenever the model changes.
pub const PROCESS_FILE: &str = "Process.sol";
/// The user's source, which is written only where there is none.
pub const HOOKS_FILE: &str = "Hooks.sol";
/// The [`Interface`] as JSON.
pub const INTERFACE_FILE: &str = "interface.json";

/// The most bytes of code that Ethereum deploys (EIP-170).
pub const ETHEREUM_MAX_SIZE: usize = 24_576;

/// What the contract must fit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The most bytes of code that the chain deploys.
    pub max_size: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_size: ETHEREUM_MAX_SIZE,
        }
    }
}

/// The sources of a contract, and what to know before deploying them.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contract {
    /// The text of [`PROCESS_FILE`].
    pub process: String,
    /// A first [`HOOKS_FILE`]. It is abstract for as long as a required hook is missing.
    pub hooks: String,
    /// How to call it.
    pub interface: Interface,
    /// Bytes of deployed code without hooks, with the optimizer at 200 runs. Errs on the high side.
    pub estimated_size: usize,
    /// Whether it is too big, or could spin. With an error among them it must not be deployed.
    pub findings: Vec<Finding>,
}

impl Contract {
    /// The name and the text of each file, for a folder that has none of them yet.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        // Plain structs with text for keys always serialise.
        let interface = serde_json::to_string_pretty(&self.interface).unwrap_or_default();
        vec![
            (PROCESS_FILE, self.process.clone()),
            (HOOKS_FILE, self.hooks.clone()),
            (INTERFACE_FILE, interface + "\n"),
        ]
    }

    /// A [`HOOKS_FILE`] for trial runs, whose required hooks write blanks and take first outcomes.
    pub fn blank_hooks(&self) -> String {
        source::blank_hooks(&self.interface)
    }
}

/// Why there is no contract.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// There is no on-chain model.
    #[error("nothing in this model is on the chain, so it needs no contract")]
    NothingOnChain,
    /// Solidity's enums hold no more.
    #[error("a contract can tell at most 256 {0} apart")]
    TooMany(String),
    /// A frame or a wait of the chain, which has this name.
    #[error("the timer of “{0}” has no time, which the contract needs")]
    NoTime(String),
    /// The parts are not what the rules make of a checked model.
    #[error("the on-chain model is inconsistent at {0}")]
    Inconsistent(NodeId),
}

/// The contract for the parts of one global model.
pub fn generate(parts: &Parts, options: &Options) -> Result<Contract, Error> {
    let plan = Plan::new(parts)?;
    let estimated_size = limits::estimate_size(&plan);
    Ok(Contract {
        process: source::process(&plan),
        hooks: source::first_hooks(&plan.interface),
        findings: limits::check(&plan, estimated_size, options),
        estimated_size,
        interface: plan.interface,
    })
}

/// How to call the contract that [`generate`] makes of the same parts.
pub fn interface(parts: &Parts) -> Result<Interface, Error> {
    Plan::new(parts).map(|plan| plan.interface)
}
