//! Who learns what, who can stall, what the chain enforces, and what a case costs: all read off the PsA.
//!
//! The JSON form of these types is a promise to programs: add fields, or raise [`Report::VERSION`].

mod changes;
mod cost;
mod early_send;
mod enforcement;
mod knowledge;
mod markdown;
mod money;
mod stall;

use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, Currency, Derived, Exec, Global, NodeId, Storage};

use crate::wording::one_line;
use crate::{Gap, GapKind, gaps};
pub use changes::Change;
pub use money::{Deposit, Stake};
pub use stall::{
    Consequence, Deadline, Expiry, PayOut, Stall, StallKind, StallWarning, Weight, has_stakes,
    stall_findings, stall_warnings,
};

/// What a design discloses, enforces and costs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Report {
    /// The version of the JSON form.
    pub version: u32,
    /// The name of the process.
    pub process: String,
    /// The columns: every participant, then the public chain.
    pub parties: Vec<Party>,
    /// The rows: every data object, then every decision.
    pub subjects: Vec<Subject>,
    /// Values that early send may give to someone in vain.
    pub warnings: Vec<Warning>,
    /// What deposits are paid in, if there are any.
    #[serde(default)]
    pub currency: Option<Currency>,
    /// Every deposit, in the order of its first mention.
    #[serde(default)]
    pub deposits: Vec<Deposit>,
    /// Every step that a participant can omit, in reading order.
    #[serde(default)]
    pub stalls: Vec<Stall>,
    /// Every frame with a timer.
    #[serde(default)]
    pub deadlines: Vec<Deadline>,
    /// The stalls that lock money, or that pay.
    #[serde(default)]
    pub stall_warnings: Vec<StallWarning>,
    /// Every task, in reading order.
    pub tasks: Vec<TaskOrder>,
    /// What one case takes, with one round of each loop.
    pub cost: Cost,
    /// What the model holds that the report has not looked at.
    pub not_covered: Vec<Gap>,
}

/// A participant, or the chain.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Party {
    /// `chain` for the chain.
    pub id: ActorId,
    /// What users call it.
    pub name: String,
}

/// A data object or a decision, and who learns it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subject {
    /// The id of the object or the decision.
    pub id: String,
    /// The object's name, or the name of the decision's rule task, first event or frame.
    pub name: String,
    /// Which of the two it is.
    pub kind: SubjectKind,
    /// Where an object is kept.
    #[serde(with = "storage_keyword")]
    pub storage: Option<Storage>,
    /// One for each of the report's parties, in their order.
    pub learners: Vec<Knowledge>,
}

/// What a row is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum SubjectKind {
    /// A data object.
    Data,
    /// A decision.
    Decision,
}

/// The most that one party can learn of one subject, in any case.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Knowledge {
    /// Who.
    pub party: ActorId,
    /// How much.
    pub learns: Level,
    /// By what means; none if it learns nothing.
    pub how: Option<How>,
    /// The first step responsible; none if it learns nothing.
    pub step: Option<StepName>,
}

/// How much of a subject is learnt, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Level {
    /// Nothing.
    Nothing,
    /// Only its hash.
    Hash,
    /// The value, or the outcome.
    Value,
}

/// The way in which something is learnt, from the least direct to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum How {
    /// Nobody gives it to this participant, but anyone can read the chain.
    Public,
    /// A step that happens in one branch only, or a repeated decision, gives the outcome away.
    Infers,
    /// From the chain, as part of the process.
    Reads,
    /// From the last writer of a digest.
    Fetches,
    /// In a message.
    Receives,
    /// The chain keeps it.
    Stores,
    /// Its own task makes it, or it is the arbiter.
    Makes,
}

/// A step of the PsA.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StepName {
    /// Its id.
    pub id: NodeId,
    /// Its name.
    pub name: String,
}

/// A value that is sent to someone who, in some case, never reads it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// The id of the data object.
    pub subject: String,
    /// The receiver.
    pub party: ActorId,
    /// The receive task.
    pub step: StepName,
    /// All that as a sentence.
    pub message: String,
}

/// What keeps one task in its place.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TaskOrder {
    /// The task's id.
    pub id: NodeId,
    /// Its name.
    pub name: String,
    /// Its actor.
    pub actor: ActorId,
    /// Where it runs.
    #[serde(with = "exec_keyword")]
    pub exec: Exec,
    /// How far the chain enforces its order.
    pub order: Order,
    /// For [`Order::Partly`], off-chain tasks that can come directly before it; ten at most.
    pub after_off_chain: Vec<StepName>,
}

/// How far the chain enforces a task's place in the process.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Order {
    /// The chain sees the task, and all that can come directly before it.
    Enforced,
    /// The chain sees the task, but has to trust that an off-chain task before it was done.
    Partly,
    /// The chain does not see the task.
    Trust,
}

/// What one case takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Cost {
    /// Signed steps, and the calls that end a wait or a frame of the chain.
    pub transactions: Span,
    /// Whether one more transaction opens the case.
    pub opens_on_chain: bool,
    /// Messages between participants.
    pub messages: Span,
    /// Data helpers, each of which asks the last writers of digests for their values.
    pub fetches: Span,
}

/// The least and the greatest number over all ways to decide.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    /// The least.
    pub fewest: usize,
    /// The greatest.
    pub most: usize,
}

impl Report {
    /// The version of the JSON form.
    pub const VERSION: u32 = 1;

    /// What any report is about.
    pub const COVERED: &str = "The report follows the model's data objects and decisions. It does not look at conditions, code or hooks, which can pass on more.";

    /// The report on what the rules derived from `global`.
    pub fn of(global: &Global, derived: &Derived) -> Self {
        let participants = global.actors.iter().map(|actor| Party {
            id: actor.id.clone(),
            name: one_line(global.actor_name(&actor.id)),
        });
        let chain = Party {
            id: ActorId::chain(),
            name: "Public chain".to_owned(),
        };
        let parties: Vec<Party> = participants.chain([chain]).collect();
        let deposits = money::deposits(global);
        let (stalls, deadlines, stall_warnings) = stall::of(global, &derived.psa);
        Self {
            version: Self::VERSION,
            process: one_line(global.label()),
            subjects: knowledge::subjects(global, &derived.psa, &parties),
            parties,
            warnings: early_send::warnings(global, &derived.psa),
            currency: global.currency.filter(|_| !deposits.is_empty()),
            deposits,
            stalls,
            deadlines,
            stall_warnings,
            tasks: enforcement::tasks(global),
            cost: cost::of(derived),
            not_covered: (gaps(global).into_iter())
                .filter(|gap| !matches!(gap.kind, GapKind::Tables | GapKind::Payments))
                .collect(),
        }
    }

    /// What the table of deposits leaves out.
    pub const MONEY_COVERED: &str =
        "Fetching a deposit takes one more transaction, and so does approving a pay-in of tokens.";

    /// "Price in gwei, set by Seller"
    pub fn amount_of(&self, deposit: &Deposit) -> String {
        let setters = deposit.set_by.iter().map(|it| self.party_name(it));
        format!(
            "{} in {}, set by {}",
            deposit.amounts.join(" or "),
            self.currency.map_or("", Currency::phrase),
            setters.collect::<Vec<_>>().join(" or ")
        )
    }

    /// What users call a party.
    pub fn party_name<'a>(&'a self, id: &'a ActorId) -> &'a str {
        let party = self.parties.iter().find(|party| party.id == *id);
        party.map_or(id.as_str(), |party| &party.name)
    }
}

impl StepName {
    fn new(id: &NodeId, name: &str) -> Self {
        Self {
            id: id.clone(),
            name: one_line(name),
        }
    }
}

impl Level {
    /// A word for a table.
    pub fn word(self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
            Self::Hash => "hash",
            Self::Value => "value",
        }
    }
}

impl How {
    /// A few words that a step's name can follow.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Public => "public after",
            Self::Infers => "can tell from",
            Self::Reads => "reads it in",
            Self::Fetches => "fetches it in",
            Self::Receives => "receives it in",
            Self::Stores => "stores it in",
            Self::Makes => "makes it in",
        }
    }
}

impl Order {
    /// A few words for a table.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Enforced => "enforced by the chain",
            Self::Partly => "partly enforced",
            Self::Trust => "rests on trust",
        }
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.fewest == self.most {
            true => write!(f, "{}", self.most),
            false => write!(f, "{} to {}", self.fewest, self.most),
        }
    }
}

/// JSON uses the words of the file format.
mod exec_keyword {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};
    use unbraid_model::Exec;

    pub(super) fn serialize<S: Serializer>(exec: &Exec, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(exec.keyword())
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Exec, D::Error> {
        Exec::from_keyword(&String::deserialize(from)?).ok_or_else(|| Error::custom("unknown exec"))
    }
}

mod storage_keyword {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use unbraid_model::Storage;

    pub(super) fn serialize<S: Serializer>(
        storage: &Option<Storage>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        storage.map(Storage::keyword).serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<Storage>, D::Error> {
        Ok(Option::<String>::deserialize(from)?.and_then(|word| Storage::from_keyword(&word)))
    }
}
