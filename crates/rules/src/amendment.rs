//! Where Unbraid departs from the letter of the report. `docs/rules.md` has a counterexample for each.

/// One departure from the report.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Amendment {
    /// S1 also applies after the start, before the end, and before a plain sub-process's end.
    A1,
    /// Taking part in one branch and outside the block is enough to be dependent.
    A2,
    /// The actors of an exclusive split and its join are dependent.
    A3,
    /// Receiving a communication counts as taking part.
    A4,
    /// The actor of a body's first item gets a notice.
    A5,
    /// Early send runs first.
    A6,
    /// C4 applies whatever follows.
    A7,
    /// C3 applies to notices too.
    A8,
    /// Waiting for an exclusive split names the outcome.
    A9,
    /// The sign task of an on-chain rule task returns the outcome.
    A10,
}

impl Amendment {
    /// All ten.
    pub const ALL: [Self; 10] = [
        Self::A1,
        Self::A2,
        Self::A3,
        Self::A4,
        Self::A5,
        Self::A6,
        Self::A7,
        Self::A8,
        Self::A9,
        Self::A10,
    ];
}
