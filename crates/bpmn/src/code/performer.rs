//! Who will do a task, and who will make a decision, once the model runs on an engine.
//!
//! The editor says so before there is an export. A test of the exports holds them to it.

use unbraid_model::{DataId, Exec, Global, Task, TaskKind, own_code};

use super::{Code, Conditions, camunda7_value};
use crate::write::marks::Mark;
use crate::write::markup::ZEEBE;

/// An engine that models are exported for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    /// With its forks.
    Camunda7,
    /// Zeebe.
    Camunda8,
}

impl Engine {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Camunda7, Self::Camunda8];

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Camunda7 => "Camunda 7",
            Self::Camunda8 => "Camunda 8",
        }
    }

    pub(super) fn evaluates(self, code: Code<'_>) -> bool {
        match (self, code) {
            (Self::Camunda7, Code::Juel(_) | Code::Script { .. }) => true,
            (Self::Camunda7, _) => code.to_juel().is_some(),
            (Self::Camunda8, _) => {
                matches!(code.as_expression(), Code::Feel(_)) || code.to_feel().is_some()
            }
        }
    }
}

/// Who does a task that decides nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Performer {
    /// Somebody, in a task list.
    Person,
    /// A worker of the user's, or code in the engine.
    Program,
    /// The process that it calls.
    CalledProcess,
    /// The engine waits for a message or another event.
    Event,
    /// The engine goes on at once, or the connector signs the transaction unasked.
    Nobody,
    /// The contract, by itself.
    Contract,
    /// The steps of a private part.
    Content,
}

impl Performer {
    /// The same on both engines.
    pub fn of(model: &Global, task: &Task) -> Self {
        let is_entered = |id: &DataId| model.data.iter().any(|it| it.id == *id && !it.implicit);
        let may_pass = !task.writes.iter().any(is_entered);
        let is_marked = Mark::Passed.is_on(task) && !is_implemented(task);
        match task.kind {
            TaskKind::Wait | TaskKind::FirstEvent => Self::Event,
            _ if task.actor.is_chain() => Self::Contract,
            kind if task.exec == Exec::OnChain => {
                match kind == TaskKind::User || !task.writes.is_empty() {
                    true => Self::Person,
                    false => Self::Nobody,
                }
            }
            _ if task.resets.is_some() => Self::Nobody,
            TaskKind::Manual if may_pass => Self::Nobody,
            TaskKind::Plain | TaskKind::Send if is_marked && may_pass => Self::Nobody,
            TaskKind::Plain if is_implemented(task) => Self::Program,
            TaskKind::Plain | TaskKind::User | TaskKind::Manual => Self::Person,
            TaskKind::Service | TaskKind::Script | TaskKind::Send | TaskKind::BusinessRule => {
                Self::Program
            }
            TaskKind::Receive => Self::Event,
            TaskKind::Call => Self::CalledProcess,
            TaskKind::Private => Self::Content,
        }
    }
}

/// What gives a rule task its outcome.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    /// The result of a worker of the user's, or of code in the engine.
    Program,
    /// The earlier decision that it repeats.
    EarlierDecision,
    /// Its decision table.
    Table,
    /// The conditions of its branches or its loop.
    Conditions,
    /// Somebody's answer in a form.
    Person,
    /// Nothing can: the contract has neither a table nor anybody to ask.
    Nothing,
}

impl Basis {
    /// Nothing if `task` is no rule task.
    pub fn of(model: &Global, task: &Task, engine: Engine) -> Option<Self> {
        let decision = (task.decision.as_ref()).filter(|_| task.first_event.is_none())?;
        let is_in_engine = task.exec != Exec::OnChain;
        let conditions = Conditions::index(model).remove(&decision.id);
        let conditions = conditions.filter(|it| is_in_engine && !it.all().is_empty());
        let can_decide = |conditions: &Conditions<'_>| {
            let mut codes = conditions.all().into_iter().map(Code::of_condition);
            !matches!(conditions, Conditions::First { others, .. } if others.len() > 1)
                && codes.all(|it| engine.evaluates(it))
        };
        let has_program = is_in_engine && is_implemented(task);
        Some(match conditions {
            None if has_program => Self::Program,
            Some(it) if has_program && it.are_prose() => Self::Program,
            _ if !has_program && decision.repeats.is_some() => Self::EarlierDecision,
            _ if !has_program && decision.table.is_some() => Self::Table,
            Some(it) if can_decide(&it) => Self::Conditions,
            _ if task.actor.is_chain() => Self::Nothing,
            _ => Self::Person,
        })
    }
}

fn is_implemented(task: &Task) -> bool {
    let has_worker = task.foreign.as_deref().is_some_and(|it| {
        camunda7_value(&it.attributes, "type").is_some()
            || ZEEBE.find(&it.extensions, "taskDefinition").is_some()
    });
    has_worker || own_code(task).is_some()
}
