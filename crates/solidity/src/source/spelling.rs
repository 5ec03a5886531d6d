//! How Solidity spells the parts of a plan.

use unbraid_model::Outcome;
use unbraid_onchain::{Argument, Enum, Plan, Planned, StepKind, Values};

/// `Actor.Buyer`, for a position among the parties.
pub(super) fn actor(plan: &Plan, party: usize) -> String {
    format!("Actor.{}", plan.words.parties[party].1.pascal())
}

/// The actor who calls a step; empty if nobody does.
pub(super) fn caller(plan: &Plan, step: &Planned) -> String {
    step.caller.map(|it| actor(plan, it)).unwrap_or_default()
}

/// `AcceptedOutcome.True`
pub(super) fn member(outcomes: &Enum, outcome: &Outcome) -> Option<String> {
    let member = &outcomes.members[outcomes.position(outcome)?];
    Some(format!("{}.{member}", outcomes.decision.type_name))
}

/// The type of a parameter or result.
pub(super) fn located(type_name: &str) -> String {
    match type_name {
        "string" => "string memory".to_owned(),
        _ => type_name.to_owned(),
    }
}

pub(super) trait StepSpelling {
    /// The constant that holds its number.
    fn constant(&self) -> String;
    /// The name of its hook.
    fn hook(&self) -> Option<String>;
}

impl StepSpelling for Planned<'_> {
    fn constant(&self) -> String {
        match self.kind {
            StepKind::ProcessStart => "START".to_owned(),
            StepKind::ProcessEnd => "END".to_owned(),
            _ => format!("STEP_{}", self.name.upper()),
        }
    }

    fn hook(&self) -> Option<String> {
        (self.has_hook()).then(|| format!("_on{}", self.name.pascal()))
    }
}

pub(crate) trait ValuesSpelling {
    /// The variables that hold them: the type with its location, and the name.
    fn variables(&self) -> Vec<(String, &str)>;

    /// The expression for one of them.
    fn access(&self, argument: &Argument) -> String;

    fn declarations(&self) -> Vec<String> {
        let variables = self.variables().into_iter();
        variables
            .map(|(type_name, name)| format!("{type_name} {name}"))
            .collect()
    }

    fn names(&self) -> Vec<String> {
        let variables = self.variables().into_iter();
        variables.map(|(_, name)| name.to_owned()).collect()
    }

    fn types(&self) -> Vec<String> {
        let variables = self.variables().into_iter();
        variables.map(|(type_name, _)| type_name).collect()
    }
}

impl ValuesSpelling for Values {
    fn variables(&self) -> Vec<(String, &str)> {
        if let Some(bundle) = &self.bundle {
            return vec![(format!("{bundle} memory"), "values")];
        }
        let members = self.members.iter();
        members
            .map(|(it, type_name)| (located(type_name), &*it.name))
            .collect()
    }

    fn access(&self, argument: &Argument) -> String {
        match self.bundle {
            Some(_) => format!("values.{}", argument.name),
            None => argument.name.clone(),
        }
    }
}
