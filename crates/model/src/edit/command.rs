//! Everything that a user can do to a model.

use serde::{Deserialize, Serialize};

use crate::table::DecisionTable;
use crate::{
    ActorId, Condition, Currency, DataId, DataType, DepositId, Element, Exec, Fragment, NodeId,
    Outcome, Payment, Repeat, Setting, Slot, Storage, Task, TaskKind, Trigger,
};

/// One change to a global model.
///
/// Where an edit takes `nodes` to move, copy, wrap or delete, a gateway stands for its block, and
/// an exclusive block and its rule task or frame stand for each other. A task or loop with boundary
/// events stands for its frame. The rule task that ends a loop is left where it is.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum Edit {
    /// Adds a task or a whole block, which takes its neighbour's actor.
    Insert {
        /// The flow to put it on.
        at: Slot,
        /// What to add.
        shape: Shape,
    },
    /// Moves items to another flow, in the order of reading.
    Move {
        /// What to move.
        nodes: Vec<NodeId>,
        /// The flow, as numbered before the move.
        to: Slot,
    },
    /// Removes items or reminders with all that is in them, or else events with their ways.
    Delete {
        /// What to remove.
        nodes: Vec<NodeId>,
    },
    /// Adds copied items under unused ids, with the actors and data objects that the model lacks.
    Paste {
        /// The flow to put them on.
        at: Slot,
        /// What was copied.
        fragment: Fragment,
    },
    /// Pastes a copy of items directly after the last of them.
    Duplicate {
        /// What to copy.
        nodes: Vec<NodeId>,
    },
    /// Puts a new block around the run from the first to the last of some items of one sequence.
    Wrap {
        /// The items.
        nodes: Vec<NodeId>,
        /// Any shape but a task or a wait.
        shape: Shape,
    },
    /// Removes a block or sub-process and its rule task, and leaves its content in a row.
    Unwrap {
        /// The block or sub-process.
        node: NodeId,
    },
    /// Makes a sub-process a loop or a loop a sub-process, adding or removing its rule task.
    SetLooping {
        /// The sub-process.
        node: NodeId,
        /// Whether it is a loop afterwards.
        looping: bool,
    },
    /// Adds an empty last branch. After a frame or a first event, a new timer leads to it.
    AddBranch {
        /// The split or the join.
        block: NodeId,
    },
    /// Removes a branch with its content and event. A block that is left with one branch dissolves into it.
    RemoveBranch {
        /// The split or the join.
        block: NodeId,
        /// The branch's position.
        index: usize,
    },
    /// Changes the order of branches.
    MoveBranch {
        /// The split or the join.
        block: NodeId,
        /// The branch's position now.
        from: usize,
        /// Its position afterwards.
        to: usize,
    },
    /// Sets a branch's label.
    RenameBranch {
        /// The split or the join.
        block: NodeId,
        /// The branch's position.
        index: usize,
        /// The label; may be empty.
        name: String,
    },
    /// Sets the outcome that leads to a branch. Tables and repeats follow.
    SetOutcome {
        /// The split or the join.
        block: NodeId,
        /// The branch's position.
        index: usize,
        /// White space becomes `_`.
        outcome: Outcome,
    },
    /// Lets a branch of an exclusive block end the process. What follows the block moves to where
    /// the process goes on. If it does so in several places, a new block repeats the decision, and
    /// has the branch that ends.
    EndBranch {
        /// The split or the join.
        block: NodeId,
        /// The branch's position.
        index: usize,
    },
    /// Lets a branch that ends the process go on again.
    ResumeBranch {
        /// The split or the join.
        block: NodeId,
        /// The branch's position.
        index: usize,
        /// One of its [resumptions](crate::Global::resumptions), which moves behind the block with
        /// all that follows it.
        with: Option<NodeId>,
    },
    /// Sets the id of the process or of a node.
    SetId {
        /// The id that it has.
        node: NodeId,
        /// The new one.
        id: String,
    },
    /// Sets what an engine needs to run a task.
    SetSetting {
        /// The task.
        task: NodeId,
        /// Which setting.
        setting: Setting,
        /// Empty for the default.
        value: String,
    },
    /// Sets a condition. Only an export asks whether its engine can evaluate it.
    SetCondition {
        /// Which one.
        condition: Condition,
        /// As a file holds it; empty for none.
        text: String,
    },
    /// Sets what engines call a data object. No code that uses the old name changes.
    SetVariable {
        /// The object.
        object: DataId,
        /// Empty for the one that follows from its id.
        name: String,
    },
    /// Sets a name. Characters that XML cannot hold are left out. An actor or object that still
    /// has a stand-in id, such as `actor_2`, gets one made from the name. A node that an edit has
    /// added gets its id from its first name, and so does its decision.
    Rename {
        /// What to rename.
        element: Element,
        /// The name.
        name: String,
    },
    /// Replaces all of an element's documentation.
    SetDocumentation {
        /// A node, the process or a data object.
        element: Element,
        /// May be empty.
        text: String,
    },
    /// Adds, changes or removes a note.
    SetNote {
        /// A node, the process or a data object.
        element: Element,
        /// The note's position among the element's. One past them adds a note.
        index: usize,
        /// Blank text removes the note.
        text: String,
    },
    /// Sets the id of a decision. Its block or loop and its repeats follow.
    RenameDecision {
        /// The rule task, first event or frame.
        task: NodeId,
        /// Made into a word.
        name: String,
    },
    /// Assigns an actor. A task that is given to the chain becomes on-chain, and a wait or first event
    /// that is given to a participant off-chain.
    SetActor {
        /// Tasks, gateways, sub-processes, the start or the end. An event stands for its frame or
        /// first event.
        nodes: Vec<NodeId>,
        /// A participant or the chain.
        actor: ActorId,
    },
    /// Lets the start, the end or a gateway follow its neighbours.
    DeriveActor {
        /// The process's start or end, or a gateway.
        event: NodeId,
    },
    /// Hands blocks to the chain until no further one has to belong to it.
    HandBlocksToChain,
    /// Sets where tasks run.
    SetExec {
        /// The tasks.
        tasks: Vec<NodeId>,
        /// Where they run.
        exec: Exec,
    },
    /// Sets the BPMN element of a task that is no rule task. Settings that do not suit it go.
    SetKind {
        /// The task.
        task: NodeId,
        /// Its element.
        kind: TaskKind,
    },
    /// Sets when a timer fires.
    SetTime {
        /// A wait, an event or a reminder.
        node: NodeId,
        /// In ISO 8601 or as people say it; empty for no time.
        text: String,
    },
    /// Sets what a wait or an event waits for.
    SetTrigger {
        /// The wait or event.
        node: NodeId,
        /// What it waits for.
        trigger: Trigger,
    },
    /// Adds a reminder to a plain sub-process, or to a new one around other items.
    AddReminder {
        /// The sub-process, or items of one sequence.
        nodes: Vec<NodeId>,
    },
    /// Puts a frame of the chain around items, which pays deposits out if it expires.
    AddDeadline {
        /// Items of one sequence.
        nodes: Vec<NodeId>,
        /// As for [`Edit::SetTime`].
        time: String,
        /// Each deposit, and who gets it if it is held.
        refunds: Vec<(DepositId, ActorId)>,
    },
    /// Lets a rule task follow an earlier decision, in place of any table, or decide afresh.
    SetRepeat {
        /// The rule task.
        task: NodeId,
        /// The earlier decision.
        repeat: Option<Repeat>,
    },
    /// Lets a table decide, in place of any repeat, or a person. The task reads the table's inputs.
    SetTable {
        /// The rule task.
        task: NodeId,
        /// The table.
        table: Option<DecisionTable>,
    },
    /// Declares a participant, with an id made from the name.
    AddActor {
        /// Its name.
        name: String,
    },
    /// Sets a participant's colour.
    RecolourActor {
        /// The participant.
        actor: ActorId,
        /// Its place in the palette.
        colour: u8,
    },
    /// Removes a participant by merging it into another.
    RemoveActor {
        /// The participant to remove.
        actor: ActorId,
        /// The participant who takes over its elements.
        heir: ActorId,
    },
    /// Declares a data object, with an id made from the name.
    AddData {
        /// Its name.
        name: String,
        /// Where it is kept.
        storage: Storage,
        /// What it holds.
        data_type: DataType,
    },
    /// Removes a data object, all access to it, and the table columns that test it.
    RemoveData {
        /// The object.
        object: DataId,
    },
    /// Sets where an object is kept.
    SetStorage {
        /// The object.
        object: DataId,
        /// Where it is kept.
        storage: Storage,
    },
    /// Sets what an object holds.
    SetDataType {
        /// The object.
        object: DataId,
        /// What it holds.
        data_type: DataType,
    },
    /// Lets a task read or write an object, or no longer.
    SetAccess {
        /// The task.
        task: NodeId,
        /// The object.
        object: DataId,
        /// Reading or writing.
        access: Access,
        /// Whether it does afterwards.
        granted: bool,
    },
    /// Adds a first task that writes an object.
    ProvideData {
        /// The object.
        object: DataId,
    },
    /// Lets a task pay, or no longer. It becomes on-chain, and reads an amount that it does not write.
    SetPayment {
        /// The task.
        task: NodeId,
        /// What it pays.
        payment: Option<Payment>,
    },
    /// Renames a deposit wherever it is paid. Under the name of another, the two become one.
    RenameDeposit {
        /// The deposit.
        deposit: DepositId,
        /// Its new name.
        name: String,
    },
    /// Gives a pay-in a new on-chain integer for its amount, which the task itself writes.
    AskForAmount {
        /// The task that pays in.
        task: NodeId,
    },
    /// Adds a task of the chain that pays a deposit out if it is held.
    InsertRefund {
        /// The flow to put it on.
        at: Slot,
        /// The deposit.
        deposit: DepositId,
        /// The receiver.
        to: ActorId,
    },
    /// Sets what the model pays in.
    SetCurrency {
        /// The coin or a token, with the unit of amounts.
        currency: Currency,
    },
}

/// What the palette offers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Shape {
    /// A task.
    Task,
    /// A rule task and its block, with the outcomes `true` and `false`.
    Exclusive,
    /// A block of two branches.
    Parallel,
    /// A sub-process that ends with its rule task.
    Loop,
    /// A sub-process that runs once.
    SubProcess,
    /// A wait of one day.
    Wait,
    /// A first event and its block: a message, or a timer of seven days.
    FirstEvent,
    /// A deadline of seven days on work, and the block of its ways.
    Frame,
}

impl Shape {
    /// Every shape, in the order of the palette.
    pub const ALL: [Self; 8] = [
        Self::Task,
        Self::Exclusive,
        Self::Parallel,
        Self::Loop,
        Self::SubProcess,
        Self::Wait,
        Self::FirstEvent,
        Self::Frame,
    ];
}

/// How a task uses a data object.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Access {
    /// It needs the value.
    Read,
    /// It sets the value.
    Write,
}

impl Access {
    /// The objects that a task uses in this way.
    pub fn of(self, task: &Task) -> &[DataId] {
        match self {
            Self::Read => &task.reads,
            Self::Write => &task.writes,
        }
    }

    /// `reads` or `writes`.
    pub fn verb(self) -> &'static str {
        match self {
            Self::Read => "reads",
            Self::Write => "writes",
        }
    }

    /// A task's reads, and then its writes.
    pub(crate) fn all_of(task: &Task) -> impl Iterator<Item = (Self, &DataId)> {
        [Self::Read, Self::Write]
            .into_iter()
            .flat_map(|access| access.of(task).iter().map(move |object| (access, object)))
    }
}

/// Short forms for the fixes of several checks.
impl Edit {
    pub(crate) fn set_actor(node: &NodeId, actor: &ActorId) -> Self {
        Self::SetActor {
            nodes: vec![node.clone()],
            actor: actor.clone(),
        }
    }

    pub(crate) fn set_exec(task: &Task, exec: Exec) -> Self {
        let tasks = vec![task.id.clone()];
        Self::SetExec { tasks, exec }
    }

    pub(crate) fn revoke(task: &Task, object: &DataId, access: Access) -> Self {
        Self::SetAccess {
            task: task.id.clone(),
            object: object.clone(),
            access,
            granted: false,
        }
    }

    pub(crate) fn decide_afresh(task: &Task) -> Self {
        Self::SetRepeat {
            task: task.id.clone(),
            repeat: None,
        }
    }
}
