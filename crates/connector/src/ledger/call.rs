//! What a member asks the contract to do.

use unbraid_model::DataId;

use crate::crypto::{Bytes32, Salt};
use crate::error::Attempt;
use crate::parties::Parties;
use crate::store::{CaseId, Turn};
use crate::value::Value;

/// A case, with all that its id derives from.
#[derive(Clone, Copy)]
pub(crate) struct CaseKey<'a> {
    pub(crate) id: CaseId,
    pub(crate) salt: Salt,
    pub(crate) parties: &'a Parties,
}

pub(crate) enum Call {
    Open,
    /// The arguments are in the order of the step's function.
    Step {
        number: u32,
        arguments: Vec<Argument>,
    },
    /// Fetches what was paid out to the member.
    Withdraw,
}

pub(crate) enum Argument {
    /// The new value of an on-chain object.
    Data(DataId, Value),
    /// The hash of a digest's new value.
    Hash(Bytes32),
    /// The position of an outcome of the step's decision.
    Outcome(u32),
}

pub(crate) struct Submission<'a> {
    /// What the transaction is stored under. A step inside frames names its runs.
    pub(crate) turn: &'a Turn,
    pub(crate) case: CaseKey<'a>,
    pub(crate) call: Call,
    /// Fails once a run around the turn is known to be interrupted.
    pub(crate) require_valid: &'a dyn Fn() -> Attempt,
}
