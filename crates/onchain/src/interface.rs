//! What a caller must know of a contract, in the model's ids. `docs/contract.md` has the rest.

use serde::{Deserialize, Serialize};
use unbraid_model::{
    ActorId, Currency, DataId, DataType, DecisionId, DepositId, NodeId, Outcome, Payment, Storage,
};

/// The [`Interface`] as JSON.
pub const INTERFACE_FILE: &str = "interface.json";

/// The parts of a contract's interface that depend on the model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Interface {
    /// The version of this description and of the calling convention.
    pub version: u32,
    /// The id of the process.
    pub process: NodeId,
    /// The contract that a first hooks file declares.
    pub contract_name: String,
    /// What the view `fingerprint()` returns, as 16 hexadecimal digits. It changes with anything
    /// that a caller could notice. It catches mix-ups, and proves nothing about the code.
    pub fingerprint: String,
    /// The ABI type of a case: the salt, then an address per party.
    pub case_type: String,
    /// Who is bound to an address. If no participant takes part, `chain` stands for the opener.
    pub parties: Vec<Party>,
    /// Who may open a case. Without one, any of its parties may.
    pub opener: Option<ActorId>,
    /// Every step, at the position of its number.
    pub steps: Vec<Step>,
    /// The on-chain objects and digests.
    pub objects: Vec<Object>,
    /// What deposits are paid in, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub currency: Option<Currency>,
    /// The deposits, each at the position that stands for it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub deposits: Vec<DepositId>,
}

impl Interface {
    /// The text of [`INTERFACE_FILE`].
    pub fn to_json(&self) -> String {
        // Plain structs with text for keys always serialise.
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// The [`version`](Self::version) that it must have. A caller that knows only the first would
    /// neither pay deposits in nor fetch them, and one that knows two would name no runs.
    pub fn needed_version(&self) -> u32 {
        match (self.has_timers(), self.currency.is_some()) {
            (true, _) => 3,
            (false, true) => 2,
            (false, false) => 1,
        }
    }

    /// Whether the chain has a frame or a wait, and so the function `fireTimer`.
    pub fn has_timers(&self) -> bool {
        self.steps.iter().any(Step::is_timer)
    }

    /// The step of the chain's frame that makes this decision.
    pub fn frame(&self, decision: &DecisionId) -> Option<&Step> {
        let mut frames = self.steps.iter().filter(|it| it.kind == StepKind::Frame);
        frames.find(|step| step.decision.as_ref().is_some_and(|it| it.id == *decision))
    }

    /// Whether deposits are paid in an ERC-20 token.
    pub fn pays_in_token(&self) -> bool {
        self.currency.is_some_and(Currency::is_token)
    }

    /// The step for a node of the on-chain model. Nodes that need no code have none.
    pub fn step(&self, node: &NodeId) -> Option<&Step> {
        let mut steps = self.steps.iter();
        steps.find(|step| step.node == *node && step.kind != StepKind::WaitStart)
    }

    /// The step whose k-th event marks the k-th completion of a node. For an exclusive split it
    /// is the step that decides, with the same outcomes.
    pub fn announcer(&self, node: &NodeId) -> Option<&Step> {
        self.steps.get(self.step(node)?.announced_by? as usize)
    }

    /// The step that starts a tracked task, which is what `isOpen` asks for.
    pub fn start_of(&self, task: &NodeId) -> Option<&Step> {
        // A start comes before its end.
        let mut steps = self.steps.iter();
        steps.find(|step| step.tracked_task.as_ref() == Some(task))
    }

    /// An on-chain object or a digest.
    pub fn object(&self, id: &DataId) -> Option<&Object> {
        self.objects.iter().find(|object| object.id == *id)
    }

    /// The hooks that must be written before the contract can be deployed, with their steps.
    pub fn required_hooks(&self) -> impl Iterator<Item = (&Step, &Hook)> {
        let steps = self.steps.iter();
        steps.filter_map(|step| Some((step, step.hook.as_ref().filter(|hook| hook.required)?)))
    }
}

/// An actor that each case binds to an address.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Party {
    /// The actor.
    pub actor: ActorId,
    /// Its field in the struct `Case`.
    pub field: String,
}

/// A node of the on-chain model, as the contract numbers it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Step {
    /// What events, errors and views call it.
    pub number: u32,
    /// The node.
    pub node: NodeId,
    /// What users call it.
    pub name: String,
    /// What sort of node it is.
    pub kind: StepKind,
    /// Who calls its function, or `chain` if it has none.
    pub actor: ActorId,
    /// The task that it starts or ends.
    pub tracked_task: Option<NodeId>,
    /// The objects that it reads.
    pub reads: Vec<DataId>,
    /// The decision that it makes, records or follows. With one its event is `Decided`.
    pub decision: Option<Decision>,
    /// The number in the event that marks each of its completions: its own, or that of the task
    /// which always leads to it. A gateway that nobody waits for has none.
    pub announced_by: Option<u32>,
    /// The function that performs it. Without one it happens by itself.
    pub call: Option<Call>,
    /// Where business logic goes.
    pub hook: Option<Hook>,
    /// The deposit that it pays in or out. A pay-in's call carries the coin; for a token, it names
    /// the payment in a last parameter, which is not among its arguments.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub payment: Option<Payment>,
    /// The numbers of the frames around it, outermost first. If there are any, its call names a run
    /// of each in a parameter directly after the case, which is not among its arguments.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<u32>,
    /// When the timer of a frame or a wait is due.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
}

impl Step {
    /// Whether it is a frame or a wait, which `TimerStarted` names and `fireTimer` may end.
    pub fn is_timer(&self) -> bool {
        matches!(self.kind, StepKind::Frame | StepKind::Wait)
    }
}

/// When a timer is due, in seconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Time {
    /// After the block that starts it.
    After(u64),
    /// After the beginning of 1970 in UTC, or at once if it starts later than that.
    At(u64),
}

/// What sort of node a step is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum StepKind {
    /// The start of the process, which opening a case completes.
    ProcessStart,
    /// An on-chain task.
    Task,
    /// The start of a tracked task.
    Start,
    /// The end of a tracked task.
    End,
    /// An oracle.
    Oracle,
    /// An exclusive split.
    ExclusiveSplit,
    /// A parallel split.
    ParallelSplit,
    /// A parallel join.
    ParallelJoin,
    /// The end of a loop's body, where it repeats or not.
    LoopEnd,
    /// An exclusive join, a sub-process or the start of a body that a participant waits for.
    Milestone,
    /// The end of the process.
    ProcessEnd,
    /// The start of a frame's body, which starts its timer.
    FrameStart,
    /// The end of a frame's body, which makes the frame `done`.
    FrameEnd,
    /// A frame. Its event tells how a run has ended.
    Frame,
    /// Starts the timer of the wait that has the same node.
    WaitStart,
    /// A wait. Its event tells that it is over.
    Wait,
}

/// A decision and how its outcomes are numbered.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Decision {
    /// Its id.
    pub id: DecisionId,
    /// Each at the position that stands for it. Where there are only these, `false` precedes `true`.
    pub outcomes: Vec<Outcome>,
    /// The enum that hooks use.
    pub type_name: String,
}

/// The function of a participant's step. Its first parameter is the case.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Call {
    /// Its name.
    pub function: String,
    /// The text whose hash begins with its selector.
    pub signature: String,
    /// What follows the case.
    pub arguments: Vec<Argument>,
    /// Whether the arguments come as one tuple, as more than four do.
    pub bundled: bool,
    /// Whether the call must carry the value that `paymentDue` names.
    pub payable: bool,
}

/// A value that a step takes from its caller or its hook.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Argument {
    /// Its name in the source.
    pub name: String,
    /// What it is in the model.
    pub value: Carried,
    /// `int64`, `bool`, `string`, `bytes32` or `uint8`.
    pub abi_type: String,
}

/// What an argument is in the model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Carried {
    /// The new value of an on-chain object.
    Data(DataId),
    /// The hash of a digest's new value.
    Hash(DataId),
    /// The position of an outcome of the step's decision.
    Outcome,
}

/// A function for a step's business logic, in the language of the ledger.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Hook {
    /// Its name.
    pub function: String,
    /// What an override consists of, up to its body.
    pub header: String,
    /// Whether users must write it, because the model cannot say what it returns.
    pub required: bool,
    /// What it returns: as the fields of one struct if there are more than four.
    pub results: Vec<Argument>,
}

/// An object that the contract stores for each case.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Object {
    /// Its id.
    pub id: DataId,
    /// On-chain or a digest.
    #[serde(with = "keyword::storage")]
    pub storage: Storage,
    /// What it holds.
    #[serde(with = "keyword::data_type")]
    pub data_type: DataType,
    /// The view that takes a case's id, and returns the value, or a digest's hash, the address of
    /// its last writer and that party's position.
    pub getter: String,
}

/// Spells the model's enums as BPMN files do.
mod keyword {
    macro_rules! as_keyword {
        ($module:ident, $name:ident) => {
            pub(super) mod $module {
                use serde::{Deserialize, Deserializer, Serializer, de::Error};
                use unbraid_model::$name;

                pub(crate) fn serialize<S: Serializer>(
                    it: &$name,
                    to: S,
                ) -> Result<S::Ok, S::Error> {
                    to.serialize_str(it.keyword())
                }

                pub(crate) fn deserialize<'a, D: Deserializer<'a>>(
                    from: D,
                ) -> Result<$name, D::Error> {
                    let word = String::deserialize(from)?;
                    $name::from_keyword(&word)
                        .ok_or_else(|| Error::custom(format!("unknown word {word}")))
                }
            }
        };
    }
    as_keyword!(storage, Storage);
    as_keyword!(data_type, DataType);
}
