//! Turns the on-chain model into chaincode for Hyperledger Fabric.
//!
//! The Go module has an engine that is the same for every model, and is kept in `module` as it is
//! written out. This crate prints the plan of `unbraid_onchain` for that engine to run (`process`).

mod code;
mod names;
mod process;

use serde::{Deserialize, Serialize};
use unbraid_model::{Finding, Parts};
use unbraid_onchain::{Error, INTERFACE_FILE, Interface, Ledger, Plan, check_loops};

use names::Names;
pub use names::method;

/// The generated source, which is replaced whenever the model changes.
pub const PROCESS_FILE: &str = "process/process.go";
/// The user's source.
pub const HOOKS_FILE: &str = "process/hooks.go";
/// How to install it.
pub const README_FILE: &str = "README.md";
/// The files that are written only where there are none. Hooks may need more dependencies.
pub const USERS_FILES: [&str; 3] = [HOOKS_FILE, "go.mod", "go.sum"];

macro_rules! from_module {
    ($($path:literal),*) => { [$(($path, include_str!(concat!("../module/", $path)))),*] };
}

const FIXED_FILES: &[(&str, &str)] = &from_module![
    "engine/case.go",
    "engine/chaincode.go",
    "engine/hooks.go",
    "engine/model.go",
    "engine/record.go",
    "engine/refusal.go",
    "engine/steps.go",
    "engine/timers.go",
    "engine/tx.go",
    "engine/values.go",
    "engine/views.go",
    "main.go",
    "go.mod",
    "go.sum"
];

/// The sources of a chaincode, and what to know before installing them.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chaincode {
    /// The text of [`PROCESS_FILE`].
    pub process: String,
    /// A first [`HOOKS_FILE`]. The chaincode does not start for as long as a required hook is missing.
    pub hooks: String,
    /// A [`HOOKS_FILE`] for trial runs, whose required hooks write blanks and take first outcomes.
    pub blank_hooks: String,
    /// How to call it.
    pub interface: Interface,
    /// Whether it could spin. With an error among them it must not be installed.
    pub findings: Vec<Finding>,
}

impl Chaincode {
    /// The path and the text of each file, for a folder that has none of them yet.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        let readme = include_str!("../module/README.md")
            .replace("{{name}}", &self.name())
            .replace("{{fingerprint}}", &self.interface.fingerprint);
        let mut files = vec![
            (README_FILE, readme),
            (PROCESS_FILE, self.process.clone()),
            (HOOKS_FILE, self.hooks.clone()),
            (INTERFACE_FILE, self.interface.to_json()),
        ];
        files.extend(
            FIXED_FILES
                .iter()
                .map(|(path, text)| (*path, (*text).to_owned())),
        );
        files
    }

    /// A name under which Fabric will install it, such as `insurance-claim`.
    pub fn name(&self) -> String {
        let mut name = String::new();
        let letters = self.interface.contract_name.chars();
        for letter in letters.filter(char::is_ascii_alphanumeric) {
            if letter.is_ascii_uppercase() && !name.is_empty() {
                name.push('-');
            }
            name.push(letter.to_ascii_lowercase());
        }
        name
    }
}

/// The chaincode for the parts of one global model.
pub fn generate(parts: &Parts) -> Result<Chaincode, Error> {
    let plan = Plan::new(parts)?;
    if let Some(paying) = plan.steps.iter().find(|step| step.transfer.is_some()) {
        return Err(Error::NoCoin(paying.node.label.clone()));
    }
    let names = Names::new(&plan);
    Ok(Chaincode {
        process: process::print(&plan, &names),
        hooks: process::first_hooks(&plan, &names),
        blank_hooks: process::blank_hooks(&plan, &names),
        findings: check_loops(&plan, Ledger::Fabric),
        interface: plan.into_interface(|number, step| {
            let header = process::hook_header("Hooks", &names, number, step);
            (names::hook(step), header)
        }),
    })
}
