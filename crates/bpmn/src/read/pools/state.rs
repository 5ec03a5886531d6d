//! Where the tokens of all pools are, and what each of them has been caused by.

use super::net::{Kind, Net};

#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) tokens: Vec<Token>,
    /// The guards whose events can fire while the work that they wait for is played, the innermost
    /// last. The work in such a window becomes a frame, or a sub-process with reminders.
    pub(super) windows: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Token {
    pub(super) place: Place,
    /// Sorted. It is no part of what tells two states apart.
    pub(super) causes: Vec<Cause>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Place {
    At(usize),
    /// At a task that has sent its request, and awaits the reply.
    Asked(usize),
    /// What is left of the tokens that have ended in a scope.
    Ended(usize),
    /// A message that has been sent and not taken.
    Mail(usize),
}

/// A move that the model shows, by its node. Each of its ways has a number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Step {
    Do(usize),
    /// The halves of a task that sends a request and takes the reply.
    Ask(usize),
    Finish(usize),
    /// Its ways are those of the choice.
    Choose(usize),
    /// A pool chooses between the links of a pick.
    Which(usize),
    /// The events of a guard whose body cannot end. Way 1 is the first event, here and below.
    Await(usize),
    /// One task with the events of a guard on its border. Way 0 is the task's own, here and below.
    Confirm(usize),
    Open(usize),
    Close(usize),
}

/// What has happened to a token since its last step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    Step(Step),
    /// It comes from a step in this guard's window.
    Within(usize),
    /// It comes from a step that this guard's event may have prevented.
    Stopped(usize),
    /// It has taken this message.
    Mail(usize),
    /// It has passed this gateway.
    Gateway(usize),
}

impl Step {
    pub(super) fn node(self) -> usize {
        match self {
            Self::Do(node)
            | Self::Ask(node)
            | Self::Finish(node)
            | Self::Choose(node)
            | Self::Which(node)
            | Self::Await(node)
            | Self::Confirm(node)
            | Self::Open(node)
            | Self::Close(node) => node,
        }
    }
}

impl Cause {
    pub(super) fn step(&self) -> Option<Step> {
        match self {
            Self::Step(step) => Some(*step),
            _ => None,
        }
    }
}

/// Adds `more` to sorted causes, and says whether any was new.
pub(super) fn unite(causes: &mut Vec<Cause>, more: &[Cause]) -> bool {
    let before = causes.len();
    for cause in more {
        if let Err(place) = causes.binary_search(cause) {
            causes.insert(place, *cause);
        }
    }
    causes.len() > before
}

impl Place {
    pub(super) fn node(self) -> Option<usize> {
        match self {
            Self::At(node) | Self::Asked(node) => Some(node),
            Self::Ended(_) | Self::Mail(_) => None,
        }
    }
}

impl State {
    /// The nodes that have a token.
    pub(super) fn nodes(&self) -> impl Iterator<Item = usize> {
        self.tokens.iter().filter_map(|it| it.place.node())
    }

    /// The messages that wait, in the order in which they were sent.
    pub(super) fn mail(&self) -> impl Iterator<Item = usize> {
        self.tokens.iter().filter_map(|it| match it.place {
            Place::Mail(message) => Some(message),
            _ => None,
        })
    }

    pub(super) fn find(&self, place: Place) -> Option<&Token> {
        self.tokens.iter().find(|it| it.place == place)
    }

    pub(super) fn has_mail(&self, message: usize) -> bool {
        self.find(Place::Mail(message)).is_some()
    }

    pub(super) fn is_open(&self, guard: usize) -> bool {
        self.windows.contains(&guard)
    }

    /// Whether the messages that a node needs have come.
    pub(super) fn is_ready(&self, net: &Net<'_>, node: usize) -> bool {
        is_served(net, node, |it| self.has_mail(it))
    }

    pub(super) fn put(&mut self, place: Place, causes: Vec<Cause>) {
        self.tokens.push(Token { place, causes });
    }

    /// Removes a token, and returns its causes.
    pub(super) fn take(&mut self, place: Place) -> Option<Vec<Cause>> {
        let position = self.tokens.iter().position(|it| it.place == place)?;
        Some(self.tokens.remove(position).causes)
    }

    /// Removes the tokens in a scope, and those that have ended there.
    pub(super) fn clear(&mut self, net: &Net<'_>, scope: usize) -> Vec<Token> {
        let is_inside = |token: &mut Token| match token.place {
            Place::At(node) | Place::Asked(node) => net.is_within(node, scope),
            Place::Ended(inner) => net.is_inside(inner, scope),
            Place::Mail(_) => false,
        };
        self.tokens.extract_if(.., is_inside).collect()
    }

    /// Puts the tokens in order, and returns what tells this state from others.
    pub(super) fn key(&mut self, net: &Net<'_>) -> (Vec<Place>, Vec<usize>) {
        // The order in which one pool's messages were sent decides between them.
        self.tokens.sort_by_key(|it| match it.place {
            Place::Mail(message) => Place::Mail(net.nodes[net.mail[message].target].pool),
            other => other,
        });
        (
            self.tokens.iter().map(|it| it.place).collect(),
            self.windows.clone(),
        )
    }
}

/// Whether a node has the messages that it needs, if it has those that are `given`.
pub(super) fn is_served(net: &Net<'_>, node: usize, given: impl Fn(usize) -> bool) -> bool {
    let node = &net.nodes[node];
    match node.kind {
        Kind::Work => node.takes.iter().all(|it| given(*it)),
        _ => node.takes.is_empty() || node.takes.iter().any(|it| given(*it)),
    }
}
