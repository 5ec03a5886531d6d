//! Turns the on-chain model into a Solidity contract.
//!
//! `unbraid_onchain` makes the plan. This crate prints it (`source`), and says whether the result
//! fits a chain (`size`).

mod size;
mod source;

use serde::{Deserialize, Serialize};
use unbraid_model::{Finding, Parts};
pub use unbraid_onchain::{
    Argument, Call, Carried, Decision, Error, Hook, INTERFACE_FILE, Interface, Object, Party, Step,
    StepKind, Time,
};
use unbraid_onchain::{Ledger, Plan, check_loops};

/// The generated source, which is replaced whenever the model changes.
pub const PROCESS_FILE: &str = "Process.sol";
/// The user's source, which is written only where there is none.
pub const HOOKS_FILE: &str = "Hooks.sol";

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
        vec![
            (PROCESS_FILE, self.process.clone()),
            (HOOKS_FILE, self.hooks.clone()),
            (INTERFACE_FILE, self.interface.to_json()),
        ]
    }

    /// A [`HOOKS_FILE`] for trial runs, whose required hooks write blanks and take first outcomes.
    pub fn blank_hooks(&self) -> String {
        source::blank_hooks(&self.interface)
    }
}

/// The contract for the parts of one global model.
pub fn generate(parts: &Parts, options: &Options) -> Result<Contract, Error> {
    let plan = Plan::new(parts)?;
    let estimated_size = size::estimate_size(&plan);
    let mut findings = check_loops(&plan, Ledger::Ethereum);
    findings.extend(size::check(&plan, estimated_size, options.max_size));
    let process = source::process(&plan);
    let interface = with_hooks(plan);
    Ok(Contract {
        process,
        hooks: source::first_hooks(&interface),
        findings,
        estimated_size,
        interface,
    })
}

/// How to call the contract that [`generate`] makes of the same parts.
pub fn interface(parts: &Parts) -> Result<Interface, Error> {
    Plan::new(parts).map(with_hooks)
}

fn with_hooks(plan: Plan) -> Interface {
    plan.into_interface(|_, step| source::spell_hook(step))
}
