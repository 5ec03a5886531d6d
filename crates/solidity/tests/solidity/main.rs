//! What can be said of a contract without a compiler. `tests/contract` compiles and runs them.

// The helpers of a test may stop it, as the test itself may.
#![allow(clippy::unwrap_used, clippy::panic)]

mod interface;
mod limits;
mod snapshots;

use unbraid_model::{CheckedModel, Global, Parts};
use unbraid_solidity::{Contract, Options, generate};

fn parts(model: Global) -> Parts {
    let model = CheckedModel::new(model).unwrap();
    unbraid_rules::transform(&model).derived.parts
}

fn contract_of(model: Global) -> Contract {
    generate(&parts(model), &Options::default()).unwrap()
}

fn contract(text: &str) -> Contract {
    contract_of(unbraid_testkit::parse(text))
}
