//! Where each file of an export is: relative to its folder, and with `/` between the parts.
//!
//! A `stem` is what [`stems`] makes of an actor's id.

use unbraid_bpmn::file_names::FileNames;
use unbraid_model::Derived;

/// The platform-independent augmentation.
pub const PIA: &str = "pia.bpmn";
/// The platform-specific augmentation.
pub const PSA: &str = "psa.bpmn";
/// The on-chain model.
pub const CHAIN: &str = "chain.bpmn";
/// All local models and the on-chain model as pools, where that is asked for.
pub const COLLABORATION: &str = "collaboration.bpmn";
/// The folder of all local models, tables and forms.
pub const LOCAL: &str = "local";
/// The folder of the configurations that derive their plan from [`GLOBAL_MODEL`].
pub const CONNECTOR: &str = "connector";
/// In [`CONNECTOR`].
pub const GLOBAL_MODEL: &str = "model.bpmn";
/// The folder of each party's folder.
pub const PARTIES: &str = "parties";
/// What the export wrote to [`PARTIES`] and [`README`].
pub const INVENTORY: &str = "unbraid-export.txt";
/// At the top, and in a party's folder.
pub const README: &str = "README.md";
/// In a party's folder.
pub const PLAN: &str = "plan.json";
/// In a party's folder: that of its connector.
pub const CONFIGURATION: &str = "connector.toml";
/// In a party's folder: the folder of the contract's files.
pub const CONTRACT: &str = "contract";
/// In a party's folder: the contract with blank hooks, if it needs any.
pub const TRIAL_CONTRACT: &str = "trial/contract";
/// In a party's folder: the Go module, for Fabric.
pub const CHAINCODE: &str = "chaincode";
/// In a party's folder: that module with blank hooks, if it needs any.
pub const TRIAL_CHAINCODE: &str = "trial/chaincode";
/// In a party's folder: the script that answers the tasks of a case.
pub const TRIAL_SCRIPT: &str = "trial/answer.sh";
/// In a party's folder: what that script answers.
pub const TRIAL_ANSWERS: &str = "trial/answers.json";

/// The folders whose files say themselves that an export wrote them.
pub const WITH_NOTICES: &[&str] = &["", LOCAL, CONNECTOR];

/// What the files of each actor who takes part are named after, in the order of the local models.
pub fn stems(derived: &Derived) -> Vec<String> {
    let mut names = FileNames::default();
    let locals = derived.parts.locals.iter();
    locals.map(|it| names.for_id(it.actor.as_str())).collect()
}

/// An actor's model.
pub fn local_model(stem: &str) -> String {
    local(stem, ".bpmn")
}

/// One of the files that an actor deploys.
pub(crate) fn local(stem: &str, ending: &str) -> String {
    format!("{LOCAL}/{stem}{ending}")
}

/// A party's folder.
pub fn party(stem: &str) -> String {
    format!("{PARTIES}/{stem}")
}

/// The last part of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
