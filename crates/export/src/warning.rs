//! What to know before deploying an export.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use unbraid_bpmn::Note;
use unbraid_model::{ActorId, Derived, Item, Psa};
use unbraid_onchain::Error;
use unbraid_targets::Locals;
use unbraid_verify::report::{has_stakes, stall_warnings};

use crate::Sources;

/// One way in which an export falls short of the user's model or file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// Where it arises.
    pub cause: Cause,
    /// Never changes.
    pub code: String,
    /// Names the element and the consequence.
    pub message: String,
    /// The id of the global model's element, if one is to blame.
    pub element: Option<String>,
    /// The participant whose model it concerns, if there is one.
    pub actor: Option<ActorId>,
}

/// Where a warning arises.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// The model does not do what the imported file did.
    Import,
    /// The engine will not do what the model says.
    Engine,
    /// The contract cannot be deployed as it is.
    Contract,
    /// The model lets a silent party lock money, or gain it.
    Stall,
}

impl Warning {
    /// The warning in a note of an import, if it has one.
    pub fn of_note(note: &Note) -> Option<Self> {
        note.changes_behaviour().then(|| Self {
            cause: Cause::Import,
            code: note.code.clone(),
            message: note.message.clone(),
            element: note.element.clone(),
            actor: None,
        })
    }

    /// Whether a case will run otherwise than it did in the user's model or file.
    pub fn changes_behaviour(&self) -> bool {
        match self.cause {
            Cause::Import | Cause::Engine => true,
            Cause::Contract | Cause::Stall => false,
        }
    }

    /// Whether it is for this participant to read. One without an owner may quote anybody's code.
    pub fn concerns(&self, actor: &ActorId) -> bool {
        self.cause == Cause::Contract || self.actor.as_ref() == Some(actor)
    }
}

pub(crate) fn of_models(derived: &Derived, locals: &Locals<'_>, notes: &[Note]) -> Vec<Warning> {
    let owners = owners(&derived.psa);
    let imported = notes.iter().filter_map(Warning::of_note).map(|warning| {
        let owner = warning.element.as_deref().and_then(|id| owners.get(id));
        Warning {
            actor: owner.copied().filter(|it| !it.is_chain()).cloned(),
            ..warning
        }
    });
    let of_engine = locals.warnings().into_iter();
    let of_engine = of_engine.map(|warning| Warning {
        cause: Cause::Engine,
        code: warning.code,
        message: warning.message,
        element: Some(warning.element.to_string()),
        actor: Some(warning.actor),
    });
    imported.chain(of_engine).collect()
}

pub(crate) fn of_contract(contract: &Result<Sources, Error>) -> Vec<Warning> {
    let warning = |code: &str, message, element| Warning {
        cause: Cause::Contract,
        code: code.to_owned(),
        message,
        element,
        actor: None,
    };
    match contract {
        Ok(contract) => (contract.findings().iter().filter(|it| it.is_error()))
            .map(|finding| {
                let sentences = [Some(finding.message.as_str()), finding.hint.as_deref()];
                let message = sentences.into_iter().flatten().collect::<Vec<_>>();
                let element = finding.elements.first().map(|it| it.id().to_owned());
                warning(&finding.code, message.join(" "), element)
            })
            .collect(),
        Err(error) => {
            let message = format!("The export has no contract and no plans, since {error}.");
            vec![warning("no-contract", message, None)]
        }
    }
}

pub(crate) fn of_stalls(derived: &Derived) -> Vec<Warning> {
    if !has_stakes(&derived.psa) {
        return Vec::new();
    }
    let warnings = stall_warnings(&derived.global(), &derived.psa).into_iter();
    let warnings = warnings.map(|warning| Warning {
        cause: Cause::Stall,
        code: warning.code,
        message: format!("{} {}", warning.message, warning.hint),
        element: warning.elements.first().map(ToString::to_string),
        actor: None,
    });
    warnings.collect()
}

/// The actor of each node, by its id.
fn owners(psa: &Psa) -> BTreeMap<&str, &ActorId> {
    let mut owners = BTreeMap::new();
    for event in [&psa.start, &psa.end] {
        owners.insert(event.id.as_str(), &event.actor);
    }
    for item in psa.items() {
        owners.insert(item.id().as_str(), item.entry_actor());
        owners.insert(item.exit_id().as_str(), item.exit_actor());
        if let Item::Sub(sub) = item {
            owners.extend([&sub.start, &sub.end].map(|it| (it.id.as_str(), &sub.actor)));
        }
        let events = item.events().iter().map(|it| &it.id);
        let reminders = item
            .reminders()
            .iter()
            .flat_map(|it| [&it.id, &it.start.id, &it.end.id]);
        owners.extend(
            events
                .chain(reminders)
                .map(|id| (id.as_str(), item.entry_actor())),
        );
    }
    owners
}
