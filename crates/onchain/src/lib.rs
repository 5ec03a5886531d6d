//! Plans a contract for the on-chain model, whatever the ledger.
//!
//! The model's nodes are numbered in the order of reading (`flow`), and given names and arguments
//! (`plan`). A case's whole control state is one bit per node, and a timer for each frame and wait.
//! `unbraid_solidity` and `unbraid_chaincode` print the plan, so callers meet one [`Interface`].

mod flow;
mod interface;
mod ledger;
mod names;
mod plan;
mod spin;
mod text;

use serde::{Deserialize, Serialize};
use unbraid_model::NodeId;

pub use flow::{Node, Role};
pub use interface::{
    Argument, Call, Carried, Decision, Hook, INTERFACE_FILE, Interface, Object, Party, Step,
    StepKind, Time,
};
pub use ledger::Ledger;
pub use names::{Name, NameRequest, Scope};
pub use plan::{
    Decider, Enum, Money, Plan, Planned, Stored, Transfer, Values, Vocabulary, passes_all,
};
pub use spin::check_loops;
pub use text::{one_line, quote};

/// Why there is no contract.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// There is no on-chain model.
    #[error("nothing in this model is on the chain, so it needs no contract")]
    NothingOnChain,
    /// The interface has one byte for a party, and one for an outcome.
    #[error("a contract can tell at most 256 {0} apart")]
    TooMany(String),
    /// A frame or a wait of the chain, which has this name.
    #[error("the timer of “{0}” has no time, which the contract needs")]
    NoTime(String),
    /// The parts are not what the rules make of a checked model.
    #[error("the on-chain model is inconsistent at {0}")]
    Inconsistent(NodeId),
    /// The task of this name pays, on Fabric.
    #[error(
        "the task “{0}” makes a payment, and Fabric has no coin: use Ethereum, or remove the payments and settle them outside, with a tracked task to record each"
    )]
    NoCoin(String),
}
