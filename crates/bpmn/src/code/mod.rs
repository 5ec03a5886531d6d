//! The conditions, expressions and scripts that users' files bring along.
//!
//! Nothing here runs them. The import asks which variables they use, and an export whether its
//! engine can evaluate them.

mod conditions;
mod content;
mod editing;
mod events;
mod language;
mod performer;
pub(crate) mod plain;
mod task;
mod tokens;
mod typed;
mod uses;

pub use self::conditions::{Conditions, Way, condition_on};
pub(crate) use self::content::is_listener;
pub use self::content::{Phases, is_multi_instance};
pub use self::editing::{ConditionOf, Variable, rename_variable};
pub use self::events::{own_condition, thrown_errors};
pub use self::language::Code;
pub(crate) use self::language::embedded;
pub use self::performer::{Basis, Engine, Performer};
pub use self::plain::juel_text;
pub use self::uses::Uses;
pub(crate) use self::uses::{Read, Write};
pub(crate) use crate::write::markup::{RESULT_VARIABLES, is_camunda7_namespace};
pub use crate::write::markup::{camunda7_value, is_camunda7};
