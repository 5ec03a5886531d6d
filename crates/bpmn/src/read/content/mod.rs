//! What a single element says beside its place in the flow. Every stage reads some of that.

pub(super) mod badges;
pub(super) mod calls;
pub(super) mod data_types;
pub(super) mod data_variables;
pub(super) mod foreign;
pub(super) mod global_tasks;
pub(super) mod listeners;
pub(super) mod payments;
