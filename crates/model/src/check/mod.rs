//! What a global model must satisfy before the rules may run.

mod access;
mod chain_control;
mod deposits;
mod events;
mod finding;
mod identifiers;
mod initialised;
mod limits;
mod namesakes;
mod paths;
mod payments;
mod race;
mod reminders;
mod structure;
mod subject;
mod tables;
mod times;

use std::ops::Deref;

pub(crate) use chain_control::blocks_for_chain;
pub use finding::{Element, Finding, Fix, Severity};
pub(crate) use limits::exceeded_limit;
pub(crate) use subject::Subject;

use crate::Global;

/// The checks, in the order in which they report. Each must cope with any model within the limits.
const CHECKS: &[fn(&Subject, &mut Vec<Finding>)] = &[
    identifiers::check,
    structure::check,
    initialised::check,
    race::check,
    access::check,
    chain_control::check,
    tables::check,
    events::check,
    reminders::check,
    payments::check,
    namesakes::check,
];

/// All that is wrong with a model. Half-drawn models are welcome.
pub fn check(model: &Global) -> Vec<Finding> {
    if let Some(finding) = exceeded_limit(model) {
        return vec![finding];
    }
    let subject = Subject::new(model);
    let mut findings = Vec::new();
    for check in CHECKS {
        check(&subject, &mut findings);
    }
    findings
}

/// A global model without errors, whose derived start and end actors are up to date.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CheckedModel {
    model: Global,
    warnings: Vec<Finding>,
}

impl CheckedModel {
    /// Checks a model. If there is an error, returns all findings, warnings too.
    pub fn new(mut model: Global) -> Result<Self, Vec<Finding>> {
        model.derive_event_actors();
        let findings = check(&model);
        if findings.iter().any(Finding::is_error) {
            return Err(findings);
        }
        Ok(Self {
            model,
            warnings: findings,
        })
    }

    /// The findings that do not stop the transformation.
    pub fn warnings(&self) -> &[Finding] {
        &self.warnings
    }

    /// The model, to change it.
    pub fn into_inner(self) -> Global {
        self.model
    }
}

impl Deref for CheckedModel {
    type Target = Global;

    fn deref(&self) -> &Global {
        &self.model
    }
}
