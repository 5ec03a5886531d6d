//! Local models that an engine can run, and the names by which a worker serves them.
//!
//! `lower` decides how each step runs, the same for every engine. A `Platform` says how its engine
//! spells that.

mod camunda7;
mod camunda7_form;
mod camunda8;
mod camunda8_form;
mod catalogue;
mod conditions;
mod decisions;
mod events;
mod form;
mod form_data;
mod frames;
mod gaps;
mod kept;
mod lower;
mod names;
mod platform;
mod reach;
mod reading;
mod routing;
mod settings;
mod tasklist;
mod tasks;
mod timers;
mod translation;
mod triggers;
mod warning;

use unbraid_model::GeneratedKind;

pub(crate) use self::camunda7::HISTORY_TIME_TO_LIVE;
pub(crate) use self::camunda8::quoted as feel_text;
pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::form::Form;
pub(crate) use self::gaps::gaps;
pub(crate) use self::lower::{Lowered, lower};
pub use self::names::Names;
pub(crate) use self::platform::Platform;
pub use self::reading::FormReadings;
pub(crate) use self::tasklist::tasklist_forms;
pub use self::warning::ExportWarning;
use crate::Target;

const SEND: &str = "unbraid-send";
const SIGN: &str = "unbraid-sign";
const REVERSE_ORACLE: &str = "unbraid-reverse-oracle";
const DATA_HELPER: &str = "unbraid-data-helper";

/// Every [`topic`].
pub const TOPICS: &[&str] = &[SEND, SIGN, REVERSE_ORACLE, DATA_HELPER];

/// The external task topic or job type of a generated task. A receive has none, since it waits for
/// a message, and neither has a task that runs in the contract.
pub fn topic(kind: &GeneratedKind) -> Option<&'static str> {
    match kind {
        GeneratedKind::Send { .. } => Some(SEND),
        GeneratedKind::Sign { .. } => Some(SIGN),
        GeneratedKind::ReverseOracle { .. } => Some(REVERSE_ORACLE),
        GeneratedKind::DataHelper => Some(DATA_HELPER),
        GeneratedKind::Receive { .. }
        | GeneratedKind::Start { .. }
        | GeneratedKind::End { .. }
        | GeneratedKind::Oracle => None,
    }
}

pub(crate) fn platform(target: Target) -> Option<&'static dyn Platform> {
    match target {
        Target::Bpmn => None,
        Target::Camunda7 => Some(&camunda7::Camunda7),
        Target::Camunda8 => Some(&camunda8::Camunda8),
    }
}
