//! What may still happen from a state, if every choice could go every way. What it rules out cannot happen.

use super::budget::{Budget, Spent};
use super::net::{Kind, Net};
use super::state::{Place, State, is_served};

pub(super) struct Foresight {
    /// The nodes that have a token, or may get one.
    pub(super) reached: Vec<bool>,
    /// The messages that wait, or may be sent.
    pub(super) mail: Vec<bool>,
}

/// What is assumed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unless {
    Nothing,
    /// The token at this node stays there.
    Held(usize),
    /// Likewise, and no other task sends before it has all its messages.
    HeldAndNobodyAsks(usize),
    /// The tokens in the body of this guard stay there.
    BodyHeld(usize),
}

impl Foresight {
    pub(super) fn of(
        net: &Net<'_>,
        state: &State,
        unless: Unless,
        budget: &Budget,
    ) -> Result<Self, Spent> {
        let count = net.nodes.len();
        let is_held = |node: usize| match unless {
            Unless::Nothing => false,
            Unless::Held(held) | Unless::HeldAndNobodyAsks(held) => {
                node == held
                    || matches!(net.nodes[node].kind, Kind::Leave(scope) if net.is_within(held, scope))
            }
            Unless::BodyHeld(guard) => net.nodes[guard]
                .guard()
                .is_some_and(|it| net.is_within(node, it.scope)),
        };
        let mut it = Self {
            reached: vec![false; count],
            mail: vec![false; net.mail.len()],
        };
        let mut has_fired = vec![false; count];
        let mut open: Vec<usize> = state.nodes().collect();
        let mut sent: Vec<usize> = state.mail().collect();
        for guard in state.windows.iter().filter_map(|it| net.nodes[*it].guard()) {
            if !state
                .nodes()
                .any(|it| net.is_within(it, guard.scope) && is_held(it))
            {
                open.extend(guard.events.iter().map(|it| it.node));
            }
        }
        let mut effort = count / 16;
        loop {
            effort += 1;
            if let Some(message) = sent.pop() {
                let mail = &net.mail[message];
                if !std::mem::replace(&mut it.mail[message], true) {
                    open.extend(mail.spawn);
                    open.extend(it.reached[mail.target].then_some(mail.target));
                }
                continue;
            }
            let Some(at) = open.pop() else {
                budget.spend(effort)?;
                return Ok(it);
            };
            it.reached[at] = true;
            let node = &net.nodes[at];
            if has_fired[at] || is_held(at) {
                continue;
            }
            has_fired[at] = match &node.kind {
                Kind::Join {
                    gates,
                    is_inclusive: false,
                } => gates.iter().all(|gate| it.reached[*gate]),
                _ => it.serves(net, at),
            };
            let asks =
                matches!(node.kind, Kind::Work) && !matches!(unless, Unless::HeldAndNobodyAsks(_));
            if (has_fired[at] || asks)
                && !node.sends.is_empty()
                && state.find(Place::Asked(at)).is_none()
            {
                sent.extend(&node.sends);
            }
            if has_fired[at] {
                open.extend(node.successors());
            }
        }
    }

    /// Whether a node may get the messages that it needs.
    pub(super) fn serves(&self, net: &Net<'_>, node: usize) -> bool {
        is_served(net, node, |it| self.mail[it])
    }

    /// Whether anybody may take a message.
    pub(super) fn is_wanted(&self, net: &Net<'_>, message: usize) -> bool {
        let mail = &net.mail[message];
        mail.spawn.is_some() || self.reached[mail.target]
    }
}
