//! Adds one communication task.

use unbraid_model::{ActorId, AnyStep, Communication, NodeId, Origin, Rule, Sort};

use crate::context::Context;
use crate::{Change, Place};

pub(super) struct Tell<'a> {
    pub(super) rule: Rule,
    pub(super) from: &'a ActorId,
    pub(super) to: &'a ActorId,
    pub(super) sort: Sort,
    pub(super) place: Place,
    /// The nodes that call for it. The first is its cause, and gives it its id.
    pub(super) matched: &'a [&'a NodeId],
}

impl Tell<'_> {
    /// `why` gets the names of sender and receiver. Nobody sends to themselves.
    pub(super) fn plan(self, context: &mut Context<'_>, why: impl FnOnce(&str, &str) -> String) {
        let Some(&cause) = self.matched.first().filter(|_| self.from != self.to) else {
            return;
        };
        let (sender, receiver) = (context.names.actor(self.from), context.names.actor(self.to));
        let to = self.to;
        let message = context.names.message(self.matched, self.from, to);
        let message = message.filter(|_| matches!(self.sort, Sort::HandOver | Sort::Notice));
        let named = message
            .as_ref()
            .map(|it| format!("Send “{it}” to {receiver}"));
        let (role, name) = match &self.sort {
            Sort::HandOver => (
                format!("handover_{to}"),
                named.unwrap_or_else(|| format!("Hand over to {receiver}")),
            ),
            Sort::Notice => (
                format!("notice_{to}"),
                named.unwrap_or_else(|| format!("Notify {receiver}")),
            ),
            Sort::Decision(decision) => (
                format!("decision_{to}"),
                format!("Send {} to {receiver}", context.names.outcome(decision)),
            ),
            Sort::Data(object) => (
                format!("{object}_{to}"),
                format!("Send {} to {receiver}", context.names.object(object)),
            ),
        };
        let communication = Communication {
            id: context.fresh_id(cause, &role),
            name,
            from: self.from.clone(),
            to: to.clone(),
            sort: self.sort,
            origin: Origin {
                rule: self.rule,
                cause: cause.clone(),
                realises: None,
            },
        };
        if let Some(message) = message {
            context
                .message_names
                .insert(communication.id.clone(), message.into_owned());
        }
        let insert = Change::Insert(self.place, Box::new(AnyStep::Communication(communication)));
        context.plan(
            self.rule,
            self.matched,
            vec![insert],
            why(&sender, &receiver),
        );
    }
}
