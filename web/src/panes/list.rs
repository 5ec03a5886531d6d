//! Every pane. To add one, give it a variant, and follow the compiler through this file.

use leptos::prelude::*;
use unbraid_diagram::Party;
use unbraid_model::Global;
use unbraid_worker::jobs::ModelId;

use super::ModelPane;
use super::contract::ContractPane;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Pane {
    Model(ModelId),
    Contract,
}

impl Pane {
    /// The panes that a model has, in the order in which they are shown.
    pub(crate) fn all(model: &Global) -> Vec<Self> {
        let locals = model
            .actors
            .iter()
            .map(|actor| ModelId::Local(actor.id.clone()));
        let models = [ModelId::Global, ModelId::Pia, ModelId::Psa].into_iter();
        models
            .chain(locals)
            .chain([ModelId::Chain])
            .map(Self::Model)
            .chain([Self::Contract])
            .collect()
    }

    /// Whether it shows the process as a whole, rather than one party's share.
    pub(crate) fn is_whole(&self) -> bool {
        matches!(
            self,
            Self::Model(ModelId::Global | ModelId::Pia | ModelId::Psa)
        )
    }

    /// Its `data-pane` attribute. A model's is the path of its generated file.
    pub(crate) fn key(&self) -> String {
        match self {
            Self::Model(ModelId::Global) => "global".into(),
            Self::Model(ModelId::Pia) => "pia".into(),
            Self::Model(ModelId::Psa) => "psa".into(),
            Self::Model(ModelId::Local(actor)) => format!("local/{actor}"),
            Self::Model(ModelId::Chain) => "chain".into(),
            Self::Model(ModelId::Collaboration) => "collaboration".into(),
            Self::Contract => "contract".into(),
        }
    }

    pub(crate) fn title(&self, model: &Global) -> String {
        match self {
            Self::Model(ModelId::Global) => "Global",
            Self::Model(ModelId::Pia) => "PiA",
            Self::Model(ModelId::Psa) => "PsA",
            Self::Model(ModelId::Local(actor)) => model.actor_name(actor),
            Self::Model(ModelId::Chain) => "Chain",
            Self::Model(ModelId::Collaboration) => "Pools",
            Self::Contract => "Contract",
        }
        .to_owned()
    }

    /// A few words after the title.
    pub(crate) fn subtitle(&self) -> &'static str {
        match self {
            Self::Model(ModelId::Global) => "what all agree on",
            Self::Model(ModelId::Pia) => "your model, plus who must tell whom what",
            Self::Model(ModelId::Psa) => "your model, plus messages and transactions",
            Self::Model(ModelId::Local(_)) => "its own process (local model)",
            Self::Model(ModelId::Chain) => "what the contract runs (on-chain model)",
            Self::Model(ModelId::Collaboration) => "all parties, in the order of time",
            Self::Contract => "as source code",
        }
    }

    /// Its entry in the glossary, if its title does not explain itself.
    pub(crate) fn glossary_anchor(&self) -> Option<&'static str> {
        let anchors = [(ModelId::Pia, "pia"), (ModelId::Psa, "psa")];
        let mut own = anchors
            .into_iter()
            .filter(|(id, _)| *self == Self::Model(id.clone()));
        own.next().map(|(_, anchor)| anchor)
    }

    /// The place in the palette of the party that it belongs to.
    pub(crate) fn colour(&self, model: &Global) -> Option<u8> {
        match self {
            Self::Model(ModelId::Local(id)) => model
                .actors
                .iter()
                .find(|actor| actor.id == *id)
                .map(|actor| actor.colour),
            _ if self.is_whole() => None,
            _ => Some(Party::CHAIN_COLOUR),
        }
    }

    pub(crate) fn show(self) -> AnyView {
        match self {
            Self::Model(id) => view! { <ModelPane id /> }.into_any(),
            Self::Contract => view! { <ContractPane /> }.into_any(),
        }
    }
}
