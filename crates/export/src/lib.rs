//! All that an export holds. The command writes it to a folder, and the page zips it.
//!
//! `unbraid_targets` writes the models. For an engine, each party also gets a folder (`party`) with
//! its plan, the contract, its connector's `configuration` and a `readme`.

mod answers;
mod configuration;
mod inventory;
mod party;
mod readme;
mod sources;
mod warning;

use unbraid_bpmn::Note;
use unbraid_chaincode::Chaincode;
use unbraid_model::Derived;
use unbraid_onchain::Error;
pub use unbraid_onchain::Ledger;
use unbraid_solidity::Options;
use unbraid_targets::{GeneratedFile, Locals, Models, Target, paths};

pub use inventory::{Inventory, is_editable};
use party::Party;
pub use sources::Sources;
pub use warning::{Cause, Warning};

/// One model's export for one target and ledger.
pub struct Export<'a> {
    derived: &'a Derived,
    target: Target,
    ledger: Ledger,
    locals: Locals<'a>,
    /// Only an engine's export has one, and only if something is on the chain.
    contract: Option<Result<Sources, Error>>,
    warnings: Vec<Warning>,
}

impl<'a> Export<'a> {
    /// The export for Ethereum.
    pub fn new(derived: &'a Derived, target: Target, notes: &[Note]) -> Self {
        Self::on_ledger(derived, target, Ledger::Ethereum, notes)
    }

    /// `notes` are those of the model's import, if it was imported.
    pub fn on_ledger(derived: &'a Derived, target: Target, ledger: Ledger, notes: &[Note]) -> Self {
        let has_contract = target != Target::Bpmn && derived.parts.chain.is_some();
        let contract =
            has_contract.then(|| Sources::generate(&derived.parts, ledger, &Options::default()));
        let locals = Locals::new(derived, target);
        let mut warnings = warning::of_models(derived, &locals, notes);
        warnings.extend(contract.iter().flat_map(warning::of_contract));
        warnings.extend(warning::of_stalls(derived));
        Self {
            derived,
            target,
            ledger,
            locals,
            contract,
            warnings,
        }
    }

    /// What to know before deploying the files.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Why the model is not for this ledger at all, so that its files would be of no use.
    pub fn refusal(&self) -> Option<&Error> {
        let error = self.contract.as_ref()?.as_ref().err();
        error.filter(|it| matches!(it, Error::NoCoin(_)))
    }

    /// The same input gives the same bytes in the same order.
    pub fn files(&self) -> Vec<GeneratedFile> {
        let models = Models::new(&self.locals);
        let mut beside = Vec::new();
        if self.target == Target::Camunda7 {
            beside.extend(configuration::with_global_model(self));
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

    fn contract(&self) -> Option<&Sources> {
        self.contract.as_ref()?.as_ref().ok()
    }

    /// The chaincode, if this is an export for Fabric and something is on the chain.
    fn chaincode(&self) -> Option<&Chaincode> {
        match self.contract()? {
            Sources::Go(chaincode) => Some(chaincode),
            Sources::Solidity(_) => None,
        }
    }

    /// Whether there is a contract for Ethereum.
    fn has_solidity(&self) -> bool {
        matches!(self.contract(), Some(Sources::Solidity(_)))
    }

    /// Whether the contract cannot be deployed before somebody has written hooks.
    fn lacks_hooks(&self) -> bool {
        (self.contract()).is_some_and(|it| it.interface().required_hooks().next().is_some())
    }
}
