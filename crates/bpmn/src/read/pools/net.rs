//! The pools as a net that can be played: each node does one thing to the token that reaches it.

use crate::read::xml::Element;

#[derive(Default)]
pub(super) struct Net<'d> {
    pub(super) nodes: Vec<Node<'d>>,
    pub(super) scopes: Vec<Scope>,
    /// In the order of the cast's.
    pub(super) mail: Vec<Mail>,
    /// Where the pools that need no message begin.
    pub(super) beginnings: Vec<usize>,
    /// The pool that begins a case.
    pub(super) starter: usize,
    /// Its start event, if that can be the model's.
    pub(super) start: Option<Element<'d>>,
}

pub(super) struct Node<'d> {
    pub(super) element: Element<'d>,
    pub(super) pool: usize,
    pub(super) scope: usize,
    pub(super) kind: Kind,
    pub(super) look: Look,
    pub(super) next: Vec<Link<'d>>,
    pub(super) takes: Vec<usize>,
    pub(super) sends: Vec<usize>,
    /// The only flow out of its element.
    pub(super) exit: Option<Element<'d>>,
}

#[derive(Clone, Copy)]
pub(super) struct Link<'d> {
    pub(super) to: usize,
    pub(super) flow: Option<Element<'d>>,
}

/// A pool, a sub-process, or what a guard's events can interrupt.
pub(super) struct Scope {
    pub(super) parent: Option<usize>,
    /// Whether a node asks what has already ended in it.
    pub(super) remembers: bool,
}

/// A message flow.
#[derive(Clone, Default)]
pub(super) struct Mail {
    pub(super) sources: Vec<usize>,
    pub(super) target: usize,
    /// Where a token appears when it comes, if it starts its pool.
    pub(super) spawn: Option<usize>,
}

pub(super) enum Kind {
    /// Takes any one of its messages, if it has any.
    Pass,
    /// Takes all of its messages.
    Work,
    /// Takes one of these sets of its links.
    Choice(Vec<Vec<usize>>),
    /// Takes all of its links.
    Fork,
    /// Holds a token for the join after it.
    Gate,
    Join {
        gates: Vec<usize>,
        is_inclusive: bool,
    },
    Pick(Pick),
    Guard(Guard),
    /// Leads out of the scope of this guard.
    Exit(usize),
    /// Waits until no token is left in this scope.
    Leave(usize),
    End,
    /// Removes all tokens in the scope, and the one at `leave`.
    Stop {
        scope: usize,
        leave: Option<usize>,
    },
}

/// Takes the link whose message has come.
#[derive(Default)]
pub(super) struct Pick {
    /// For each link, the node that takes its message. A link without one can be taken at any time.
    pub(super) awaited: Vec<Option<usize>>,
    /// Whether such a link is taken only if no message comes.
    pub(super) follows: bool,
}

/// Timers and other events from outside, which race with a body: a task, a sub-process, or a wait
/// for a message.
pub(super) struct Guard {
    pub(super) body: Option<usize>,
    pub(super) scope: usize,
    /// The task that is all of the body's work.
    pub(super) host: Option<usize>,
    /// The nodes that take the messages which the body waits for.
    pub(super) awaited: Vec<usize>,
    pub(super) events: Vec<Event>,
}

impl Guard {
    /// The events that end the wait, each with the number of its way.
    pub(super) fn deadlines(&self) -> impl Iterator<Item = (usize, &Event)> {
        (1..).zip(&self.events).filter(|it| it.1.reminder.is_none())
    }
}

pub(super) struct Event {
    pub(super) node: usize,
    pub(super) interrupts: bool,
    /// The nodes on its way, if it is a timer after which the pool only works, and goes on waiting.
    pub(super) reminder: Option<Vec<usize>>,
}

/// What a node becomes in the model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    /// Nothing, unless it has a choice to make.
    Hidden,
    /// Nothing, since a hand-over stands for its message.
    Message,
    /// A task that stands for its message, where the pool has no other to hand over from or to.
    Relay,
    /// A copy of its element.
    Drawn,
    /// The half of a task that sends.
    Request,
    Region(usize),
    /// The choice whether an activity with a marker runs at all.
    Whether,
    /// The choice whether it runs again.
    Again,
}

impl Node<'_> {
    pub(super) fn is_hidden(&self) -> bool {
        matches!(self.look, Look::Hidden | Look::Message)
    }

    pub(super) fn successors(&self) -> impl Iterator<Item = usize> {
        self.next.iter().map(|it| it.to)
    }

    pub(super) fn guard(&self) -> Option<&Guard> {
        match &self.kind {
            Kind::Guard(guard) => Some(guard),
            _ => None,
        }
    }
}

impl Net<'_> {
    pub(super) fn is_within(&self, node: usize, scope: usize) -> bool {
        self.is_inside(self.nodes[node].scope, scope)
    }

    /// Whether the scope `inner` is `outer`, or lies in it.
    pub(super) fn is_inside(&self, inner: usize, outer: usize) -> bool {
        std::iter::successors(Some(inner), |it| self.scopes[*it].parent).any(|it| it == outer)
    }

    /// The nodes that control or a message can go to from `node`, messages first.
    pub(super) fn onward(&self, node: usize) -> impl Iterator<Item = usize> {
        let node = &self.nodes[node];
        let mail = node.sends.iter().map(|it| &self.mail[*it]);
        (mail.map(|it| it.spawn.unwrap_or(it.target))).chain(node.successors())
    }

    /// For each node, those that control can come from.
    pub(super) fn predecessors(&self) -> Vec<Vec<usize>> {
        let mut all = vec![Vec::new(); self.nodes.len()];
        for (from, node) in self.nodes.iter().enumerate() {
            node.successors().for_each(|to| all[to].push(from));
        }
        all
    }

    /// The nodes that send what `node` takes.
    pub(super) fn senders(&self, node: usize) -> impl Iterator<Item = usize> {
        let takes = self.nodes[node].takes.iter();
        takes.flat_map(|it| self.mail[*it].sources.iter().copied())
    }
}
