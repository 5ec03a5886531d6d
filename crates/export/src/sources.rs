//! The on-chain model as source code, for either ledger.

use unbraid_chaincode::Chaincode;
use unbraid_model::{Finding, Parts};
use unbraid_onchain::{Error, Interface, Ledger};
use unbraid_solidity::{Contract, Options};

/// What one of the generators has made.
#[derive(Debug, Clone)]
pub enum Sources {
    /// For Ethereum.
    Solidity(Contract),
    /// For Fabric.
    Go(Chaincode),
}

impl Sources {
    /// `options` concern only Ethereum.
    pub fn generate(parts: &Parts, ledger: Ledger, options: &Options) -> Result<Self, Error> {
        match ledger {
            Ledger::Ethereum => unbraid_solidity::generate(parts, options).map(Self::Solidity),
            Ledger::Fabric => unbraid_chaincode::generate(parts).map(Self::Go),
        }
    }

    /// The path and the text of each file, for a folder that has none of them yet.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        match self {
            Self::Solidity(contract) => contract.files(),
            Self::Go(chaincode) => chaincode.files(),
        }
    }

    /// The file for business logic.
    pub fn hooks_file(&self) -> &'static str {
        match self {
            Self::Solidity(_) => unbraid_solidity::HOOKS_FILE,
            Self::Go(_) => unbraid_chaincode::HOOKS_FILE,
        }
    }

    /// How to call it.
    pub fn interface(&self) -> &Interface {
        match self {
            Self::Solidity(contract) => &contract.interface,
            Self::Go(chaincode) => &chaincode.interface,
        }
    }

    /// With an error among them it must not be deployed.
    pub fn findings(&self) -> &[Finding] {
        match self {
            Self::Solidity(contract) => &contract.findings,
            Self::Go(chaincode) => &chaincode.findings,
        }
    }

    /// For trial runs: tasks of the chain write blanks and take their first outcome.
    pub fn with_blank_hooks(mut self) -> Self {
        match &mut self {
            Self::Solidity(contract) => contract.hooks = contract.blank_hooks(),
            Self::Go(chaincode) => chaincode.hooks = chaincode.blank_hooks.clone(),
        }
        self
    }

    /// Whether a file of either generator is the user's once it exists.
    pub fn is_users(path: &str) -> bool {
        path == unbraid_solidity::HOOKS_FILE || unbraid_chaincode::USERS_FILES.contains(&path)
    }
}
