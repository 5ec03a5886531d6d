//! What each rule is called, and what it does.

use unbraid_model::Rule;

/// A rule in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// A few words.
    pub title: &'static str,
    /// What the rule matches.
    pub matches: &'static str,
    /// What it makes of that.
    pub effect: &'static str,
}

/// A rule in words.
pub fn describe(rule: Rule) -> Description {
    let [title, matches, effect] = match rule {
        Rule::E1 => [
            "Early send",
            "a write of off-chain data that another actor may read",
            "the value is sent at once",
        ],
        Rule::L1 => [
            "Sub-process, loop and frame",
            "a sub-process with several members",
            "notices before it; in a loop or after a frame, the decision to every member",
        ],
        Rule::X1 => [
            "Exclusive block",
            "an exclusive block with several actors",
            "the decision to all who depend on it; hand-overs into and out of each branch",
        ],
        Rule::P1 => [
            "Parallel block",
            "a parallel block with several actors",
            "hand-overs into and out of each branch; notices to newcomers in two branches",
        ],
        Rule::S1 => [
            "Sequence",
            "two neighbours with different actors",
            "a hand-over between them",
        ],
        Rule::D1a => [
            "Decision on the chain",
            "the decision of a tracked or on-chain rule task, or of a frame of the chain",
            "nothing for the chain; a reverse oracle for a participant",
        ],
        Rule::D1b => [
            "Decision by oracle",
            "an off-chain decision that the chain needs",
            "an oracle; a reverse oracle for each other receiver",
        ],
        Rule::D2 => [
            "Decision by message",
            "a decision that the chain does not need",
            "a send and a receive",
        ],
        Rule::C1 => [
            "The chain knows already",
            "to the chain, which knows where control is",
            "nothing",
        ],
        Rule::C2 => [
            "Telling the chain",
            "to the chain, which does not know where control is",
            "an oracle of the sender",
        ],
        Rule::C3 => [
            "Hearing from the chain",
            "from the chain to a participant",
            "a reverse oracle",
        ],
        Rule::C4 => [
            "Control by message",
            "between participants, unseen by the chain",
            "a send and a receive",
        ],
        Rule::C5 => [
            "Control by way of the chain",
            "between participants, while the chain knows where control is",
            "a reverse oracle",
        ],
        Rule::E2 => ["Data by message", "a data transfer", "a send and a receive"],
        Rule::T1 => [
            "Tracked task",
            "a tracked task",
            "its start and end become on-chain tasks",
        ],
        Rule::T2 => [
            "Signing",
            "an on-chain task of a participant",
            "a sign task before it",
        ],
        Rule::Lc => [
            "Local copies",
            "a task that uses off-chain data",
            "it uses its actor's copies",
        ],
        Rule::Gd1a => [
            "Tracked read of on-chain data",
            "a tracked task that reads on-chain data",
            "its start reads the data, and the sign task copies it",
        ],
        Rule::Gd1b => [
            "Tracked write of on-chain data",
            "a tracked task that writes on-chain data",
            "the sign task sends the copy, and the end stores it",
        ],
        Rule::Gd2a => [
            "Reading a digest",
            "a tracked task that reads a digest",
            "its start reads the hash, and a data helper fetches the value",
        ],
        Rule::Gd2b => [
            "Writing a digest",
            "a tracked task that writes a digest",
            "the sign task hashes the copy, and the end stores the hash",
        ],
        Rule::Gd3 => [
            "Off-chain read of on-chain data",
            "an off-chain task that reads on-chain data",
            "a reverse oracle copies the data first",
        ],
    };
    Description {
        title,
        matches,
        effect,
    }
}
