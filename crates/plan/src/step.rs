//! One generated task, and the variables that it reads and sets.

use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, DataId, DataType, DecisionId, NodeId, Outcome};
use unbraid_solidity::Carried;

/// A generated task that runs in an engine.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Step {
    /// That of its element in the local model.
    pub id: NodeId,
    /// What users call it.
    pub name: String,
    /// In whose engine it runs.
    pub actor: ActorId,
    /// Whether it can run more than once in a case, or in one run of the frame around it.
    pub in_loop: bool,
    /// The frames around it, outermost first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<DecisionId>,
    /// What the engine calls the message, if the step receives one or starts an instance.
    pub message: String,
    /// What the connector does.
    pub action: Action,
}

/// What a connector does for a step.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub enum Action {
    /// Sends a message to a peer.
    Send {
        /// The receiver.
        to: ActorId,
        /// The receiver's step.
        receive: NodeId,
        /// What the message carries.
        cargo: Option<Slot>,
    },
    /// Hands a peer's message to the engine.
    Receive {
        /// The sender.
        from: ActorId,
        /// What the message carries.
        cargo: Option<Slot>,
    },
    /// Calls the contract.
    Sign(Signing),
    /// Waits for a completion of the contract's step.
    Await {
        /// Of the contract's step.
        number: u32,
        /// The only outcome that counts.
        outcome: Option<Outcome>,
        /// Where the outcome goes.
        learns: Option<Slot>,
    },
    /// Reads on-chain objects.
    Read(Vec<Object>),
    /// Fetches digests for a tracked task.
    Fetch {
        /// The number of the contract's step that opens the task.
        start: u32,
        /// The digests.
        objects: Vec<Object>,
    },
}

/// A call of the contract.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signing {
    /// Of the contract's step.
    pub number: u32,
    /// In the order of the function's parameters.
    pub arguments: Vec<(Carried, Slot)>,
    /// What is read from the chain afterwards.
    pub reads: Vec<Object>,
    /// Where the step's outcome goes.
    pub returns: Option<Slot>,
}

/// An object that the contract stores, and the variable of its local copy.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Object {
    /// That of the global model's object.
    pub id: DataId,
    /// The contract's view.
    pub getter: String,
    /// The local copy.
    pub slot: Slot,
}

/// A variable of the local model, and what it may hold.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Slot {
    /// Its name in the engine.
    pub variable: String,
    /// What it may hold.
    pub shape: Shape,
}

/// What a variable may hold.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Shape {
    /// The value of a data object.
    Data(#[serde(with = "type_keyword")] DataType),
    /// One of a decision's outcomes.
    Decision(Vec<Outcome>),
    /// Whatever the user's own forms and code put there, or nothing. It travels as the engine
    /// holds it.
    Any,
}

impl Step {
    /// The variable that counts how often the step has run, within the present run of any frame
    /// around it. It changes in the very transaction in which the engine moves on, so no crash can
    /// make a round count twice.
    pub fn counter(&self) -> String {
        const LONGEST: usize = 200;
        match self.id.as_str().len() <= LONGEST {
            true => format!("ub_round_{}", self.id),
            false => format!("ub_round_0x{}", crate::keccak(self.id.as_str())),
        }
    }

    /// The variable for what the step hears, if it hears anything.
    pub fn heard(&self) -> Option<&Slot> {
        match &self.action {
            Action::Receive { cargo: slot, .. } | Action::Await { learns: slot, .. } => {
                slot.as_ref()
            }
            _ => None,
        }
    }

    /// The variable of the decision that the step sends, records or hears.
    pub(crate) fn outcome(&self) -> Option<&Slot> {
        let slot = match &self.action {
            Action::Send { cargo, .. } => cargo.as_ref(),
            Action::Sign(signing) => signing.arguments.last().map(|(_, slot)| slot),
            _ => self.heard(),
        };
        slot.filter(|slot| matches!(slot.shape, Shape::Decision(_)))
    }
}

impl Shape {
    /// Its type's word, or its outcomes.
    pub fn spelling(&self) -> String {
        match self {
            Self::Data(data_type) => data_type.keyword().into(),
            Self::Any => "any".into(),
            Self::Decision(outcomes) => outcomes
                .iter()
                .map(Outcome::as_str)
                .collect::<Vec<_>>()
                .join(", "),
        }
    }
}

/// Spells a type as BPMN files do.
mod type_keyword {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};
    use unbraid_model::DataType;

    pub(super) fn serialize<S: Serializer>(it: &DataType, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(it.keyword())
    }

    pub(super) fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<DataType, D::Error> {
        let word = String::deserialize(from)?;
        DataType::from_keyword(&word).ok_or_else(|| Error::custom(format!("unknown type {word}")))
    }
}
