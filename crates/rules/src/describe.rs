//! What each rule is called, and what it does.

use unbraid_model::Rule;

/// A rule in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// A few words.
    pub title: &'static str,
    /// When the rule applies, as a clause after "when".
    pub matches: &'static str,
    /// What it does then, as a clause.
    pub effect: &'static str,
}

/// A rule in words.
pub fn describe(rule: Rule) -> Description {
    let [title, matches, effect] = match rule {
        Rule::E1 => [
            "Send data early",
            "a task writes off-chain data that another actor may read",
            "the value is sent to that actor at once",
        ],
        Rule::L1 => [
            "Sub-process, loop or deadline",
            "several actors take part in a sub-process",
            "they are told when to start, and whether it repeats or was cut short",
        ],
        Rule::X1 => [
            "Exclusive block",
            "several actors take part in an exclusive block",
            "those who need the decision are told, and each branch is handed over and back",
        ],
        Rule::P1 => [
            "Parallel block",
            "several actors take part in a parallel block",
            "each branch is handed over and back, and newcomers to several branches are told to start",
        ],
        Rule::S1 => [
            "Sequence",
            "one step follows another of a different actor",
            "the first actor hands over to the second",
        ],
        Rule::D1a => [
            "Decision on the chain",
            "the chain sees a decision being made",
            "the participants who need the outcome read it there",
        ],
        Rule::D1b => [
            "Decision told to the chain",
            "the chain needs a decision that is made off-chain",
            "the decider records it on the chain, where the others read it",
        ],
        Rule::D2 => [
            "Decision by message",
            "only participants need a decision",
            "the decider sends each of them a message",
        ],
        Rule::C1 => [
            "The chain knows already",
            "the chain is to be told of a step that it has seen itself",
            "nobody needs to tell it",
        ],
        Rule::C2 => [
            "Telling the chain",
            "the chain is to be told of a step that it cannot see",
            "the participant reports its progress in a transaction (an oracle)",
        ],
        Rule::C3 => [
            "Hearing from the chain",
            "the chain is to tell a participant to go on",
            "the participant watches the chain (a reverse oracle)",
        ],
        Rule::C4 => [
            "Hand-over by message",
            "one participant tells another to go on, after a step that the chain cannot see",
            "the one sends a message, and the other waits for it",
        ],
        Rule::C5 => [
            "Hand-over through the chain",
            "one participant tells another to go on, after a step that the chain has seen",
            "the other watches the chain instead (a reverse oracle)",
        ],
        Rule::E2 => [
            "Data by message",
            "off-chain data goes to another participant",
            "the one sends a message, and the other waits for it",
        ],
        Rule::T1 => [
            "Tracked task",
            "a task is tracked",
            "the chain records its start and its end",
        ],
        Rule::T2 => [
            "Signing",
            "a participant has a step on the chain",
            "it first signs and sends a transaction for that step",
        ],
        Rule::Lc => [
            "Local copies",
            "a task uses off-chain data",
            "it works on the copy in its actor's own engine",
        ],
        Rule::Gd1a => [
            "Tracked read of on-chain data",
            "a tracked task reads on-chain data",
            "its actor gets a copy when it tells the chain that the task starts",
        ],
        Rule::Gd1b => [
            "Tracked write of on-chain data",
            "a tracked task writes on-chain data",
            "its actor sends the value when it tells the chain that the task is done",
        ],
        Rule::Gd2a => [
            "Reading a digest",
            "a tracked task reads data of which the chain has only a hash",
            "its actor fetches the value from whoever wrote it, and checks it against the hash",
        ],
        Rule::Gd2b => [
            "Writing a digest",
            "a tracked task writes data of which the chain has only a hash",
            "its actor keeps the value, and sends the hash when the task is done",
        ],
        Rule::Gd3 => [
            "Off-chain read of on-chain data",
            "an off-chain task reads on-chain data",
            "its actor first copies the value from the chain (a reverse oracle)",
        ],
    };
    Description {
        title,
        matches,
        effect,
    }
}
