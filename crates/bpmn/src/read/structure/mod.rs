//! Finds the blocks in a graph, by shrinking it until one edge is left.
//!
//! Edges carry the items that lie along them. Three steps, each of which keeps behaviour, do it:
//! two edges in a row become one; two edges from a split to a join become one; and an edge that
//! leads back to the join before its split becomes a loop. Where ways from one decision part again
//! after they have met, a rule task repeats that decision, so no task is copied and nobody is asked
//! twice. Where blocks overlap, `untangle` moves a split until they nest.

mod diagnose;
mod fork;
pub(super) mod forms;
mod inclusive;
mod loop_exit;
mod net;
mod reduce;
pub(super) mod resets;
mod rest;
mod stretch;
mod tokens;
mod untangle;

use unbraid_model::Gateway;

pub(super) use self::diagnose::MISMATCH;
pub(super) use self::fork::Fork;
pub(super) use self::forms::{Choice, Test};
pub(super) use self::inclusive::{Guard, Inclusion, MOST_GUARDED};
pub(super) use self::net::{Net, Vertex};
pub(super) use self::reduce::reduce;
pub(super) use self::stretch::Stretch;
use super::vocabulary::Description;
use super::xml::Element;

/// Whether a split takes, or a join awaits, one way, some or all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Gate {
    Exclusive,
    Inclusive,
    Parallel,
}

/// The node of the file that a vertex stands for.
#[derive(Clone)]
pub(super) struct Place<'d> {
    pub(super) element: Element<'d>,
    /// Such as `exclusive gateway “Approved?”`.
    pub(super) description: Description<'d>,
}

/// Where several flows meet.
pub(super) struct Join<'d> {
    pub(super) place: Place<'d>,
    pub(super) gate: Gate,
    /// The gateway that is drawn for it, until a block takes that as its own.
    pub(super) gateway: Option<Gateway>,
}
