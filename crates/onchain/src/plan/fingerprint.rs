//! Tells the contracts of different models apart.
//!
//! Deployed contracts hold the result for good, so what goes into it must never change.

use std::fmt::Display;

use unbraid_model::Payment;

use super::{Decider, Planned};
use crate::flow::Role;
use crate::{Carried, Interface, Time};

/// FNV-1a, which is the same on every platform and in every release of Rust.
struct Hash(u64);

impl Hash {
    fn add(&mut self, part: impl Display) {
        for byte in part.to_string().bytes().chain([0xff]) {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }

    fn add_all(&mut self, parts: impl IntoIterator<Item = impl Display>) {
        parts.into_iter().for_each(|part| self.add(part));
        self.add("");
    }
}

pub(super) fn of(interface: &Interface, steps: &[Planned]) -> String {
    let mut hash = Hash(0xcbf2_9ce4_8422_2325);
    hash.add(&interface.process);
    hash.add_all(interface.parties.iter().map(|party| &party.actor));
    hash.add_all(&interface.opener);
    for object in &interface.objects {
        let (storage, data_type) = (object.storage.keyword(), object.data_type.keyword());
        hash.add_all([object.id.as_str(), storage, data_type, &object.getter]);
    }
    for (step, planned) in interface.steps.iter().zip(steps) {
        hash.add_all([step.node.as_str(), step.actor.as_str()]);
        hash.add_all(step.announced_by);
        hash.add_all(&planned.node.next);
        hash.add_all(step.call.iter().map(|call| &call.signature));
        hash.add_all(step.decision.iter().flat_map(|it| &it.outcomes));
        hash.add_all(
            planned
                .values
                .members
                .iter()
                .map(|(it, _)| match &it.value {
                    Carried::Data(id) | Carried::Hash(id) => id.as_str(),
                    Carried::Outcome => "?",
                }),
        );
        if let Role::Choice { outcomes, .. } = &planned.node.role {
            hash.add_all(outcomes);
        }
        match &planned.decider {
            Some(Decider::Table(table)) => {
                hash.add_all(table.inputs.iter().map(|(id, _)| id));
                for row in &table.rows {
                    hash.add_all(&row.tests);
                    hash.add(&row.outcome);
                }
                hash.add(&table.default);
            }
            Some(Decider::Repeat(repeat)) => {
                hash.add(&repeat.decision);
                hash.add_all(&repeat.when);
            }
            None => {}
        }
        match &step.payment {
            Some(Payment::In { deposit, amount }) => {
                hash.add_all(["in", deposit.as_str()]);
                hash.add_all(amount);
            }
            // The contract pays what is held, whether or not the model says "if held".
            Some(Payment::Out { deposit, to, .. }) => {
                hash.add_all(["out", deposit.as_str(), to.as_str()]);
            }
            None => {}
        }
        match step.time {
            Some(Time::After(seconds)) => hash.add(format!("after {seconds}")),
            Some(Time::At(seconds)) => hash.add(format!("at {seconds}")),
            None => {}
        }
        if let Role::Frame { start, late, .. } = planned.node.role {
            hash.add(start);
            hash.add(late);
        }
    }
    if let Some(currency) = interface.currency {
        hash.add(currency.keyword());
    }
    format!("{:016x}", hash.0)
}
