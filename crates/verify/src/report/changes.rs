//! The difference between two reports, such as one badge makes.

use rustc_hash::FxHashMap;
use unbraid_model::{ActorId, NodeId};

use super::{Level, Order, Report, Span, SubjectKind};

/// One difference. Subjects, parties and tasks that only one of the reports has are left out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// A party learns more, or less.
    Learns {
        /// Whether it is about data or a decision.
        kind: SubjectKind,
        /// The subject's id.
        subject: String,
        /// The party.
        party: ActorId,
        /// Before and after.
        levels: [Level; 2],
    },
    /// A task's order is enforced more, or less.
    Order {
        /// The task.
        task: NodeId,
        /// Before and after.
        orders: [Order; 2],
    },
    /// The transactions of a case, before and after.
    Transactions([Span; 2]),
    /// The messages of a case, before and after.
    Messages([Span; 2]),
    /// The fetches of a case, before and after.
    Fetches([Span; 2]),
}

impl Report {
    /// What differs from an earlier report: knowledge, then order, then cost.
    pub fn changes_since(&self, earlier: &Self) -> Vec<Change> {
        let mut changes = Vec::new();
        let subjects: FxHashMap<_, _> = earlier
            .subjects
            .iter()
            .map(|it| ((it.kind, &it.id), it))
            .collect();
        for subject in &self.subjects {
            let Some(before) = subjects.get(&(subject.kind, &subject.id)) else {
                continue;
            };
            for now in &subject.learners {
                let was = before.learners.iter().find(|it| it.party == now.party);
                changes.extend(was.filter(|was| was.learns != now.learns).map(|was| {
                    Change::Learns {
                        kind: subject.kind,
                        subject: subject.id.clone(),
                        party: now.party.clone(),
                        levels: [was.learns, now.learns],
                    }
                }));
            }
        }
        let orders: FxHashMap<_, _> = earlier.tasks.iter().map(|it| (&it.id, it.order)).collect();
        for task in &self.tasks {
            let was = orders.get(&task.id).filter(|was| **was != task.order);
            changes.extend(was.map(|was| Change::Order {
                task: task.id.clone(),
                orders: [*was, task.order],
            }));
        }
        let (was, now) = (earlier.cost, self.cost);
        let mut compare = |change: fn([Span; 2]) -> Change, was, now| {
            changes.extend((was != now).then(|| change([was, now])));
        };
        compare(Change::Transactions, was.transactions, now.transactions);
        compare(Change::Messages, was.messages, now.messages);
        compare(Change::Fetches, was.fetches, now.fetches);
        changes
    }
}
