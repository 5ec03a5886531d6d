//! All that an export holds. The command writes it to a folder, and the page zips it.
//!
//! `unbraid_targets` writes the models. For an engine, each party also gets a folder (`party`) with
//! its plan, the contract, its connector's `configuration` and a `readme`.

mod answers;
mod configuration;
mod inventory;
mod party;
mod readme;
mod warning;

use unbraid_bpmn::Note;
use unbraid_model::Derived;
use unbraid_solidity::{Contract, Error, Options};
use unbraid_targets::{GeneratedFile, Locals, Models, Target, paths};

pub use inventory::{Inventory, is_editable};
use party::Party;
pub use warning::{Cause, Warning};

/// One model's export for one target.
pub struct Export<'a> {
    derived: &'a Derived,
    target: Target,
    locals: Locals<'a>,
    /// Only an engine's export has one, and only if something is on the chain.
    contract: Option<Result<Contract, Error>>,
    warnings: Vec<Warning>,
}

impl<'a> Export<'a> {
    /// `notes` are those of the model's import, if it was imported.
    pub fn new(derived: &'a Derived, target: Target, notes: &[Note]) -> Self {
        let has_contract = target != Target::Bpmn && derived.parts.chain.is_some();
        let contract =
            has_contract.then(|| unbraid_solidity::generate(&derived.parts, &Options::default()));
        let locals = Locals::new(derived, target);
        let mut warnings = warning::of_models(derived, &locals, notes);
        warnings.extend(contract.iter().flat_map(warning::of_contract));
        warnings.extend(warning::of_stalls(derived));
        Self {
            derived,
            target,
            locals,
            contract,
            warnings,
        }
    }

    /// What to know before deploying the files.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The same input gives the same bytes in the same order.
    pub fn files(&self) -> Vec<GeneratedFile> {
        let models = Models::new(&self.locals);
        let mut beside = Vec::new();
        if self.target == Target::Camunda7 {
            beside.extend(configuration::with_global_model(self.derived));
        }
        if self.target != Target::Bpmn {
            let parties = Party::all(self, &models);
            let overview = readme::overview(self, &parties);
            let mut listed = vec![(paths::README.to_owned(), overview.into_bytes())];
            for party in &parties {
                let readme = readme::of_party(self, party, &parties);
                listed.extend(party.files(self, readme));
            }
            listed.push(Inventory::of(&listed).to_file());
            beside.extend(listed);
        }
        models.into_files().chain(beside).collect()
    }

    fn contract(&self) -> Option<&Contract> {
        self.contract.as_ref()?.as_ref().ok()
    }

    /// Whether the contract cannot be deployed before somebody has written hooks.
    fn lacks_hooks(&self) -> bool {
        (self.contract()).is_some_and(|it| it.interface.required_hooks().next().is_some())
    }
}
