//! The names of the transformation rules.

use serde::{Deserialize, Serialize};

use crate::data::keywords;

/// A transformation rule. The variants stand in the order in which the rules run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Rule {
    /// Early send.
    E1,
    /// Sub-processes and loops.
    L1,
    /// Exclusive blocks.
    X1,
    /// Parallel blocks.
    P1,
    /// Sequences.
    S1,
    /// A decision that the chain already has.
    D1a,
    /// A decision that the chain must be told.
    D1b,
    /// A decision by message.
    D2,
    /// To the chain, which knows already.
    C1,
    /// To the chain, by oracle.
    C2,
    /// From the chain.
    C3,
    /// Between participants, by message.
    C4,
    /// Between participants, by way of the chain.
    C5,
    /// Data by message.
    E2,
    /// The start and end of a tracked task.
    T1,
    /// Signing.
    T2,
    /// Local copies of off-chain data.
    Lc,
    /// A tracked task reads on-chain data.
    Gd1a,
    /// A tracked task writes on-chain data.
    Gd1b,
    /// A tracked task reads a digest.
    Gd2a,
    /// A tracked task writes a digest.
    Gd2b,
    /// An off-chain task reads on-chain data.
    Gd3,
}
keywords!(Rule {
    E1 => "E1", L1 => "L1", X1 => "X1", P1 => "P1", S1 => "S1",
    D1a => "D1a", D1b => "D1b", D2 => "D2",
    C1 => "C1", C2 => "C2", C3 => "C3", C4 => "C4", C5 => "C5",
    E2 => "E2", T1 => "T1", T2 => "T2", Lc => "LC",
    Gd1a => "GD1a", Gd1b => "GD1b", Gd2a => "GD2a", Gd2b => "GD2b", Gd3 => "GD3",
});
