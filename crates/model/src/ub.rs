//! The names in Unbraid's XML namespace, without their prefix. `docs/format.md` defines them.

/// The namespace itself.
pub const NAMESPACE: &str = "urn:unbraid:bpmn:1";

/// The owner of a node, a copy or a projection. As an element, a participant.
pub const ACTOR: &str = "actor";
/// The data object with the amount of a pay-in.
pub const AMOUNT: &str = "amount";
/// Marks a text annotation that only spells out a badge, with the text that it was given.
pub const BADGE: &str = "badge";
/// Whether a rule task says which of several starts opened the case.
pub const BEGINS: &str = "begins";
/// The node of the global model that called for a generated step.
pub const CAUSE: &str = "cause";
/// What a copy of a data object holds.
pub const COPY: &str = "copy";
/// What a process pays in.
pub const CURRENCY: &str = "currency";
/// The decision that a node makes, follows or carries.
pub const DECISION: &str = "decision";
/// Marks the default flow of a split, until the file names it at the gateway.
pub const DEFAULT: &str = "default";
/// Whether the actor of a start, an end or a gateway follows its neighbours.
pub const DERIVED: &str = "derived";
/// Whether the flow out of a split opens a branch that ends the process early.
pub const ENDS: &str = "ends";
/// Whether a task's name and documentation hold expressions.
pub const EVALUATED: &str = "evaluated";
/// The element with the definition of an event that a task stands for.
pub const EVENT: &str = "event";
/// Where a task runs.
pub const EXEC: &str = "exec";
/// The element with the condition that leaves a loop.
pub const EXIT_CONDITION: &str = "exitCondition";
/// The ids of a frame that a file does not show, and of its start and end.
pub const FRAME: &str = "frame";
/// The sender of a message.
pub const FROM: &str = "from";
/// Whether a pay-out may find nothing held.
pub const IF_HELD: &str = "ifHeld";
/// Whether a data object stands for a variable of the user's own code.
pub const IMPLICIT: &str = "implicit";
/// The element for a column of a table.
pub const INPUT: &str = "input";
/// What a generated step does.
pub const KIND: &str = "kind";
/// Whether a flow's name is more than its outcome, or an event's more than its trigger.
pub const NAMED: &str = "named";
/// The nodes that were in a lane when its file was written.
pub const NODES: &str = "nodes";
/// The original of a copy.
pub const OF: &str = "of";
/// The outcome that selects a flow, or that a step waits for.
pub const OUTCOME: &str = "outcome";
/// Whether engines pass a task without waiting.
pub const PASSED: &str = "passed";
/// The deposit that a task pays in.
pub const PAY_IN: &str = "payIn";
/// The deposit that a task pays out.
pub const PAY_OUT: &str = "payOut";
/// The receiver of a pay-out.
pub const PAY_TO: &str = "payTo";
/// Whether a sub-process is kept as it was drawn, and counts as one task.
pub const PRIVATE: &str = "private";
/// Whether an element's id will give way to one that is made from its first name.
pub const PROVISIONAL_ID: &str = "provisionalId";
/// The task that a generated step serves.
pub const REF: &str = "ref";
/// The earlier decision that a rule task repeats.
pub const REPEATS: &str = "repeats";
/// The element for a row of a table.
pub const ROW: &str = "row";
/// The rule that added a step.
pub const RULE: &str = "rule";
/// What a communication task carries.
pub const SORT: &str = "sort";
/// The global model of a generated file.
pub const SOURCE: &str = "source";
/// The id of the split that a file does not show before this join.
pub const SPLIT: &str = "split";
/// Which of the models a file holds.
pub const STAGE: &str = "stage";
/// Where a data object is kept.
pub const STORAGE: &str = "storage";
/// The element that names the message of a hand-over.
pub const MESSAGE: &str = "message";
/// The element for a decision table.
pub const TABLE: &str = "table";
/// The element for a cell of a table.
pub const TEST: &str = "test";
/// The receiver of a message.
pub const TO: &str = "to";
/// What a data object holds.
pub const TYPE: &str = "type";
/// What engines call a data object.
pub const VARIABLE: &str = "variable";
/// The on-chain node that a reverse oracle waits for.
pub const WAIT_FOR: &str = "waitFor";
/// Whether a rule task belongs to one way of an inclusive block.
pub const WAY: &str = "way";
/// The outcomes that make a repeated decision true.
pub const WHEN: &str = "when";

/// The values of [`KIND`] for the steps that only engines need. The method knows none of them.
pub mod helper {
    /// Stops a case unless the condition of a lone flow holds.
    pub const CONDITION: &str = "condition";
    /// Throws the event that a task stands for.
    pub const EVENT: &str = "event";
    /// Asks for the arguments of a transaction.
    pub const FORM: &str = "form";
    /// Works out a decision's outcome.
    pub const OUTCOME: &str = "outcome";
    /// All of them.
    pub const ALL: [&str; 4] = [CONDITION, EVENT, FORM, OUTCOME];
}
