//! One party's folder: all that it needs, and nothing that is private to another.

use unbraid_model::{ActorId, BlockKind, Item, Leaf, Step};
use unbraid_onchain::{INTERFACE_FILE, Ledger};
use unbraid_plan::Plan;
use unbraid_targets::{Deployment, GeneratedFile, Models, Target, paths};

use crate::{Export, answers, configuration};

pub(crate) struct Party<'a> {
    pub(crate) actor: &'a ActorId,
    pub(crate) name: &'a str,
    /// The name of its folder.
    pub(crate) stem: &'a str,
    /// Whether a case can go by without it.
    pub(crate) is_optional: bool,
    /// None if the model has no contract although it needs one.
    pub(crate) plan: Option<Plan>,
    deployment: &'a [GeneratedFile],
}

impl<'a> Party<'a> {
    pub(crate) fn all(export: &Export<'a>, models: &'a Models) -> Vec<Self> {
        let psa = &export.derived.psa;
        let plans = unbraid_plan::plans(export.derived).ok();
        let mut plans = plans
            .filter(|_| export.refusal().is_none())
            .into_iter()
            .flatten();
        let party = |Deployment { actor, stem, files }: &'a Deployment| {
            let mut party = Self {
                actor,
                name: psa.actor_name(actor),
                stem,
                is_optional: *actor != psa.start.actor && !always_acts(actor, &psa.body),
                plan: None,
                deployment: files,
            };
            party.plan = plans.next().map(|mut plan| {
                plan.comment = "Unbraid generated this plan. Do not edit it.".to_owned();
                plan.deployment = party.deployed().map(str::to_owned).collect();
                plan
            });
            party
        };
        models.locals.iter().map(party).collect()
    }

    /// The names of the files for its engine, the model first.
    pub(crate) fn deployed(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let files = self.deployment.iter();
        files.map(|(path, _)| paths::file_name(path))
    }

    pub(crate) fn files(&self, export: &Export<'_>, readme: String) -> Vec<GeneratedFile> {
        let folder = paths::party(self.stem);
        let mut files = Vec::new();
        let mut add = |name: &str, contents| files.push((format!("{folder}/{name}"), contents));
        add(paths::README, readme.into_bytes());
        for (path, contents) in self.deployment {
            add(paths::file_name(path), contents.clone());
        }
        if let Some(plan) = &self.plan {
            add(paths::PLAN, plan.to_json().into());
        }
        let (sources, trial) = match export.ledger {
            Ledger::Ethereum => (paths::CONTRACT, paths::TRIAL_CONTRACT),
            Ledger::Fabric => (paths::CHAINCODE, paths::TRIAL_CHAINCODE),
        };
        for (name, text) in export.contract().into_iter().flat_map(|it| it.files()) {
            add(&format!("{sources}/{name}"), text.into());
        }
        if export.target == Target::Camunda7 && self.plan.is_some() {
            let settings = configuration::with_plan(export, self.actor, self.stem);
            add(paths::CONFIGURATION, settings.into());
            add(
                paths::TRIAL_SCRIPT,
                answers::script(&export.derived.psa).into(),
            );
            let answers = answers::write(export.derived, self.actor, self.is_optional);
            add(paths::TRIAL_ANSWERS, answers.into());
            if let Some(contract) = export.contract().filter(|_| export.lacks_hooks()) {
                for (name, text) in contract.clone().with_blank_hooks().files() {
                    if name != INTERFACE_FILE {
                        add(&format!("{trial}/{name}"), text.into());
                    }
                }
            }
        }
        files
    }
}

/// Whether an actor has a step that is in no branch of an exclusive block.
fn always_acts(actor: &ActorId, items: &[Item<Step>]) -> bool {
    items.iter().any(|item| match item {
        Item::Leaf(step) => step.view().actor() == actor,
        Item::Block(block) => match block.kind {
            BlockKind::Exclusive(_) => false,
            BlockKind::Parallel => item.sequences().any(|inner| always_acts(actor, inner)),
        },
        Item::Sub(sub) => always_acts(actor, &sub.body),
    })
}
