//! The first stage: the nodes and flows of a process, as they are drawn.

mod ends;
mod flows;
mod nodes;
pub(super) mod obstacles;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{ActorId, DecisionId, NodeId, Outcome};

use crate::read::content::foreign::says_something;
use crate::read::structure::Gate;
use crate::read::vocabulary::describe;
use crate::read::xml::{Element, References};

#[derive(Default)]
pub(in crate::read) struct Drawing<'d> {
    pub(in crate::read) nodes: Vec<Node<'d>>,
    pub(in crate::read) flows: Vec<Flow<'d>>,
    /// The process first, and each sub-process after the scope that it is in.
    pub(in crate::read) scopes: Vec<Scope<'d>>,
    /// The security requirements that point at no node.
    pub(in crate::read) remarks: Vec<String>,
    pub(in crate::read) annotations: Vec<Annotation<'d>>,
    pub(in crate::read) parts: Vec<Part<'d>>,
    /// The keys of all elements in private parts.
    enclosed: FxHashSet<u32>,
    /// Nodes by the keys of their elements.
    positions: FxHashMap<u32, usize>,
}

/// A text annotation, which becomes a note.
pub(in crate::read) struct Annotation<'d> {
    pub(in crate::read) text: String,
    /// What it points at.
    pub(in crate::read) subject: Option<Element<'d>>,
    /// The id of that in the model, if it is a node or a data object.
    pub(in crate::read) id: Option<String>,
}

/// A region of one participant, with one entry and one exit, that is kept as it is.
#[derive(Clone)]
pub(in crate::read) struct Part<'d> {
    /// The sub-process that it is, or else a node in it that stands for all.
    pub(in crate::read) element: Element<'d>,
    /// Its nodes, flows and artifacts.
    pub(in crate::read) content: Vec<Element<'d>>,
    /// Set unless it is drawn as a sub-process.
    pub(in crate::read) border: Option<Border<'d>>,
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Border<'d> {
    pub(in crate::read) first: Element<'d>,
    /// The flow that leaves it, unless all its paths end in it.
    pub(in crate::read) exit: Option<Element<'d>>,
}

impl<'d> Part<'d> {
    pub(in crate::read) fn of_sub_process(element: Element<'d>) -> Self {
        let is_content = |it: &Element| crate::write::schema::is_content_of_scope(it.tag());
        let content = element.children().filter(is_content).collect();
        Self {
            element,
            content,
            border: None,
        }
    }

    /// Every element in it, at any depth.
    pub(in crate::read) fn elements(&self) -> impl Iterator<Item = Element<'d>> {
        self.content
            .iter()
            .flat_map(|it| std::iter::once(*it).chain(it.descendants()))
    }
}

pub(in crate::read) struct Node<'d> {
    pub(in crate::read) element: Element<'d>,
    pub(in crate::read) id: NodeId,
    pub(in crate::read) name: String,
    pub(in crate::read) kind: Kind,
    pub(in crate::read) scope: usize,
    pub(in crate::read) incoming: Vec<usize>,
    pub(in crate::read) outgoing: Vec<usize>,
    /// The security requirements that point at it.
    pub(in crate::read) remarks: Vec<String>,
    /// Whether its listeners go to a task of their own, since the model may not keep the node.
    pub(in crate::read) moves_listeners: bool,
    /// The events on its border.
    pub(in crate::read) boundary: Vec<usize>,
    /// The reminders that its boundary events have become.
    pub(in crate::read) reminders: Vec<usize>,
    /// Whether the file lacks it, so that its element is only there for messages to blame.
    pub(in crate::read) is_added: bool,
    /// Whether it is an end that stops its scope, and also a task that marks its way.
    pub(in crate::read) is_milestone: bool,
    /// Set once its boundary events, or the events after it, have become a decision.
    pub(in crate::read) race: Option<Race>,
}

impl<'d> Node<'d> {
    fn new(element: Element<'d>, id: NodeId, kind: Kind, scope: usize) -> Self {
        Self {
            element,
            id,
            name: String::new(),
            kind,
            scope,
            incoming: Vec::new(),
            outgoing: Vec::new(),
            remarks: Vec::new(),
            moves_listeners: false,
            boundary: Vec::new(),
            reminders: Vec::new(),
            is_added: false,
            is_milestone: false,
            race: None,
        }
    }

    /// Whether it is an end event, though that may have become a task.
    pub(in crate::read) fn is_end(&self) -> bool {
        matches!(self.kind, Kind::End { .. } | Kind::Event) && self.element.tag() == "endEvent"
    }

    pub(in crate::read) fn splits(&self) -> bool {
        self.outgoing.len() > 1
    }
}

/// The decision that the first of some events makes.
pub(in crate::read) struct Race {
    pub(in crate::read) decision: DecisionId,
    pub(in crate::read) arbiter: ActorId,
    pub(in crate::read) events: Vec<(usize, Outcome)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Kind {
    Start,
    /// `terminates` if it ends all other paths of its scope too.
    End {
        terminates: bool,
    },
    Task,
    /// An event that becomes a task.
    Event,
    /// One end of a flow that is drawn in two pieces.
    Link,
    Gateway(Gate),
    Sub {
        scope: usize,
    },
    /// An event-based gateway.
    FirstEvent,
    /// A boundary event, or an event of a first event.
    Catch,
    /// The split, which no file shows, on the decision of a frame or a first event.
    Ways {
        owner: usize,
    },
    /// Does nothing, and has the flows that another node had to give up.
    Passage,
    /// An event sub-process with a timer that does not interrupt.
    Reminder {
        scope: usize,
    },
    /// An event sub-process that interrupts.
    Handler {
        scope: usize,
    },
    /// The split that takes its first way if the sub-process before it has reached this `end`.
    Escape {
        end: usize,
    },
    Private {
        part: usize,
    },
    /// Something whose flow of control the method cannot follow.
    Obstacle,
}

pub(in crate::read) struct Flow<'d> {
    /// None for the flow between two link events.
    pub(in crate::read) element: Option<Element<'d>>,
    pub(in crate::read) source: usize,
    pub(in crate::read) target: usize,
    /// Its label, if it has no element.
    pub(in crate::read) name: String,
    /// What leads along it, if it leaves a [`Kind::Ways`].
    pub(in crate::read) outcome: Option<Outcome>,
}

impl<'d> Flow<'d> {
    /// Its condition, unless that is empty.
    pub(in crate::read) fn condition(&self) -> Option<Element<'d>> {
        let condition = self.element?.child("conditionExpression");
        condition.filter(|it| says_something(*it))
    }
}

pub(in crate::read) struct Scope<'d> {
    pub(in crate::read) element: Element<'d>,
    /// The sub-process whose body it is.
    pub(in crate::read) owner: Option<usize>,
    pub(in crate::read) nodes: Vec<usize>,
    /// Its event sub-processes, once they have left `nodes`.
    pub(in crate::read) attendants: Vec<usize>,
    /// Whether a problem with its flow has been reported, which makes its structure moot.
    pub(in crate::read) is_blocked: bool,
    pub(in crate::read) depth: usize,
}

impl<'d> Drawing<'d> {
    pub(in crate::read) fn position(&self, element: Element<'_>) -> Option<usize> {
        self.positions.get(&element.key()).copied()
    }

    pub(in crate::read) fn is_enclosed(&self, element: Element<'_>) -> bool {
        self.enclosed.contains(&element.key())
    }

    /// Whether an element is, or refers to, data that no private part declares.
    pub(in crate::read) fn is_outer_data(
        &self,
        references: &References<'d>,
        element: Element<'d>,
    ) -> bool {
        let object = references
            .follow(element, "dataObjectRef")
            .or(references.follow(element, "dataStoreRef"));
        element.tag().starts_with("data") && !self.is_enclosed(object.unwrap_or(element))
    }

    /// The nodes that control can pass to from one, its boundary events included.
    pub(in crate::read) fn onward(&self, node: usize) -> impl Iterator<Item = usize> {
        self.successors(node)
            .chain(self.nodes[node].boundary.iter().copied())
    }

    pub(in crate::read) fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node]
            .outgoing
            .iter()
            .map(|flow| self.flows[*flow].target)
    }

    pub(in crate::read) fn predecessors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node]
            .incoming
            .iter()
            .map(|flow| self.flows[*flow].source)
    }

    pub(in crate::read) fn describe(&self, node: usize) -> String {
        describe(self.nodes[node].element)
    }

    pub(in crate::read) fn add_scope(
        &mut self,
        element: Element<'d>,
        owner: Option<usize>,
        depth: usize,
    ) -> usize {
        self.scopes.push(Scope {
            element,
            owner,
            nodes: Vec::new(),
            attendants: Vec::new(),
            is_blocked: false,
            depth,
        });
        self.scopes.len() - 1
    }

    /// Adds a node without flows or content, for which messages blame the element of `other`.
    pub(in crate::read) fn add_beside(&mut self, other: usize, id: NodeId, kind: Kind) -> usize {
        let Node { element, scope, .. } = self.nodes[other];
        self.scopes[scope].nodes.push(self.nodes.len());
        self.nodes.push(Node {
            is_added: true,
            ..Node::new(element, id, kind, scope)
        });
        self.nodes.len() - 1
    }

    /// Lets a flow, which its source has given up, leave another node.
    pub(in crate::read) fn leave_from(&mut self, flow: usize, source: usize) {
        self.flows[flow].source = source;
        self.nodes[source].outgoing.push(flow);
    }

    pub(in crate::read) fn connect(
        &mut self,
        element: Option<Element<'d>>,
        source: usize,
        target: usize,
    ) -> usize {
        self.nodes[source].outgoing.push(self.flows.len());
        self.nodes[target].incoming.push(self.flows.len());
        self.flows.push(Flow {
            element,
            source,
            target,
            name: String::new(),
            outcome: None,
        });
        self.flows.len() - 1
    }
}
