//! The four things that a communication task can become.

use unbraid_model::{
    Awaited, Communication, CopyKind, Exec, Generated, GeneratedKind, NodeId, Origin, Rule, Sort,
    Task,
};

use super::{insert, step};
use crate::context::Context;
use crate::{Change, Place};

/// The last step that the chain has seen.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) awaited: Awaited,
    /// How a sentence refers to it.
    pub(super) label: String,
    /// Whether it is a gateway or other node of the chain's, which a local model may not show.
    pub(super) is_chain_node: bool,
}

impl Point {
    pub(super) fn new(node: &NodeId, label: String) -> Self {
        Self {
            awaited: Awaited {
                node: node.clone(),
                outcome: None,
            },
            label,
            is_chain_node: false,
        }
    }

    /// A node that belongs to the chain.
    pub(super) fn at(node: &NodeId, context: &Context<'_>) -> Self {
        Self {
            is_chain_node: true,
            ..Self::new(node, context.names.node(node))
        }
    }

    /// The chain sees an on-chain task itself, a tracked one by its end, and no other.
    pub(super) fn after(task: &Task, context: &mut Context<'_>) -> Option<Self> {
        let node = match task.exec {
            Exec::OffChain => return None,
            Exec::Tracked => context.end_of(&task.id),
            Exec::OnChain => task.id.clone(),
        };
        Some(Self::new(&node, context.names.node(&task.id)))
    }
}

/// One communication task, and the rule that replaces it.
pub(super) struct Realise<'a> {
    pub(super) told: &'a Communication,
    pub(super) rule: Rule,
}

impl Realise<'_> {
    pub(super) fn by_nothing(&self, why: String, context: &mut Context<'_>) {
        self.replace(Vec::new(), why, context);
    }

    pub(super) fn by_message(&self, why: String, context: &mut Context<'_>) {
        let Communication {
            id, from, to, sort, ..
        } = self.told;
        let sender = context.names.actor(from);
        let name = match sort {
            Sort::HandOver => format!("Take over from {sender}"),
            Sort::Notice => format!("Wait for the go-ahead from {sender}"),
            Sort::Decision(decision) => {
                format!("Receive {} from {sender}", context.names.outcome(decision))
            }
            Sort::Data(object) => format!("Receive {} from {sender}", context.names.object(object)),
        };
        let named = context.message_names.get(id);
        let name = named.map_or(name, |it| format!("Receive “{it}” from {sender}"));
        let message = context.fresh_id(id, "message");
        let sending = GeneratedKind::Send {
            message: message.clone(),
            to: to.clone(),
        };
        let receiving = GeneratedKind::Receive {
            message,
            from: from.clone(),
        };
        let mut send = self.step("send", self.told.name.clone(), sending, context);
        let mut receive = self.step("receive", name, receiving, context);
        if let Sort::Data(object) = sort {
            send.reads.push(context.copy(object, from, CopyKind::Local));
            receive
                .writes
                .push(context.copy(object, to, CopyKind::Local));
        }
        self.replace(
            vec![self.in_its_place(send), self.in_its_place(receive)],
            why,
            context,
        );
    }

    /// Returns the oracle, as the new point.
    pub(super) fn by_oracle(&self, place: Place, why: String, context: &mut Context<'_>) -> Point {
        let name = match &self.told.sort {
            Sort::Decision(decision) => format!("Record {}", context.names.outcome(decision)),
            _ => "Report progress".into(),
        };
        let oracle = self.step("oracle", name, GeneratedKind::Oracle, context);
        let label = format!(
            "the progress report of {}",
            context.names.actor(&self.told.from)
        );
        let point = Point::new(&oracle.id, label);
        self.replace(vec![insert(place, oracle)], why, context);
        point
    }

    pub(super) fn by_waiting_for(&self, point: &Point, why: String, context: &mut Context<'_>) {
        let name = match &self.told.sort {
            Sort::Decision(decision) => format!("Wait for {}", context.names.outcome(decision)),
            _ if point.is_chain_node => format!("Wait for the chain to pass {}", point.label),
            _ => format!("Wait for {}", point.label),
        };
        let kind = GeneratedKind::ReverseOracle {
            wait_for: Some(point.awaited.clone()),
        };
        let wait = self.step("wait", name, kind, context);
        self.replace(vec![self.in_its_place(wait)], why, context);
    }

    fn step(
        &self,
        role: &str,
        name: String,
        kind: GeneratedKind,
        context: &mut Context<'_>,
    ) -> Generated {
        let told = self.told;
        let actor = match kind {
            GeneratedKind::Send { .. } | GeneratedKind::Oracle => &told.from,
            _ => &told.to,
        };
        let origin = Origin {
            rule: self.rule,
            cause: told.origin.cause.clone(),
            realises: Some(told.id.clone()),
        };
        let mut step = step(context.fresh_id(&told.id, role), name, actor, kind, origin);
        if let Sort::Decision(decision) = &told.sort {
            step.decision = Some(decision.clone());
        }
        step
    }

    fn in_its_place(&self, step: Generated) -> Change {
        insert(Place::Before(self.told.id.clone()), step)
    }

    fn replace(&self, mut changes: Vec<Change>, why: String, context: &mut Context<'_>) {
        changes.push(Change::Remove(self.told.id.clone()));
        context.plan(self.rule, &[&self.told.id], changes, why);
    }
}
