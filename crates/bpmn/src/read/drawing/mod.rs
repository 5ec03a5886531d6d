//! The first stage: the nodes and flows of a process, as they are drawn.

pub(super) mod obstacles;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{ActorId, DecisionId, MAX_DEPTH, NodeId, Outcome, ub};

use crate::read::NoteKind;
use crate::read::content::foreign::says_something;
use crate::read::content::{calls, listeners};
use crate::read::context::Context;
use crate::read::structure::Gate;
use crate::read::vocabulary::{
    definition_of, describe, event_definitions, is_flow_node, is_sub_process, is_task, label,
    name_of, too_many_nodes, trigger,
};
use crate::read::xml::Element;

pub(in crate::read) struct Drawing<'d> {
    pub(in crate::read) nodes: Vec<Node<'d>>,
    pub(in crate::read) flows: Vec<Flow<'d>>,
    /// The process first, and each sub-process after the scope that it is in.
    pub(in crate::read) scopes: Vec<Scope<'d>>,
    /// The texts of the annotations that point at no node.
    pub(in crate::read) remarks: Vec<String>,
    /// Nodes by the keys of their elements.
    positions: FxHashMap<u32, usize>,
}

pub(in crate::read) struct Node<'d> {
    pub(in crate::read) element: Element<'d>,
    pub(in crate::read) id: NodeId,
    pub(in crate::read) name: String,
    pub(in crate::read) kind: Kind,
    pub(in crate::read) scope: usize,
    pub(in crate::read) incoming: Vec<usize>,
    pub(in crate::read) outgoing: Vec<usize>,
    /// The texts of the annotations that point at it.
    pub(in crate::read) remarks: Vec<String>,
    /// Whether its listeners go to a task of their own, since the model may not keep the node.
    pub(in crate::read) moves_listeners: bool,
    /// The events on its border.
    pub(in crate::read) boundary: Vec<usize>,
    /// Set once its boundary events, or the events after it, have become a decision.
    pub(in crate::read) race: Option<Race>,
}

impl Node<'_> {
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
    /// Something whose flow of control the method cannot follow.
    Obstacle,
}

pub(in crate::read) struct Flow<'d> {
    /// None for the flow between two link events.
    pub(in crate::read) element: Option<Element<'d>>,
    pub(in crate::read) source: usize,
    pub(in crate::read) target: usize,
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
    /// Its reminders, once they have left `nodes`.
    pub(in crate::read) reminders: Vec<usize>,
    /// Whether a problem with its flow has been reported, which makes its structure moot.
    pub(in crate::read) is_blocked: bool,
    depth: usize,
}

impl<'d> Drawing<'d> {
    /// Nothing if the process is past a limit.
    pub(in crate::read) fn of(cx: &mut Context<'d>, process: Element<'d>) -> Option<Self> {
        if let Some(problem) = too_many_nodes(process) {
            cx.problems.push(problem);
            return None;
        }
        let mut drawing = Self {
            nodes: Vec::new(),
            flows: Vec::new(),
            scopes: Vec::new(),
            remarks: Vec::new(),
            positions: FxHashMap::default(),
        };
        drawing.add_scope(process, None, 0);
        let mut next = 0;
        while let Some(&Scope { element, depth, .. }) = drawing.scopes.get(next) {
            if depth > MAX_DEPTH {
                cx.problems.push(obstacles::too_deep().at(element));
                return None;
            }
            for child in element.children().filter(|it| is_flow_node(it.tag())) {
                drawing.add_node(cx, child, next);
            }
            next += 1;
        }
        drawing.add_flows(cx);
        drawing.attach_events(cx);
        drawing.follow_links(cx);
        drawing.keep_work_of_ends(cx);
        Some(drawing)
    }

    pub(in crate::read) fn position(&self, element: Element<'_>) -> Option<usize> {
        self.positions.get(&element.key()).copied()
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

    fn add_scope(&mut self, element: Element<'d>, owner: Option<usize>, depth: usize) -> usize {
        self.scopes.push(Scope {
            element,
            owner,
            nodes: Vec::new(),
            reminders: Vec::new(),
            is_blocked: false,
            depth,
        });
        self.scopes.len() - 1
    }

    fn add_node(&mut self, cx: &mut Context<'d>, element: Element<'d>, scope: usize) {
        let position = self.nodes.len();
        let definitions = event_definitions(element, &cx.references);
        let triggers: Vec<&str> = definitions.iter().map(|it| trigger(*it)).collect();
        let has = |wanted: &str| triggers.contains(&wanted);
        let obstacle = obstacles::of_node(cx, element, &triggers, scope > 0);
        let mut kind = match element.tag() {
            "startEvent" => Kind::Start,
            "endEvent" => Kind::End {
                terminates: has("terminate") || has("error"),
            },
            "exclusiveGateway" => Kind::Gateway(Gate::Exclusive),
            "inclusiveGateway" => Kind::Gateway(Gate::Inclusive),
            "parallelGateway" => Kind::Gateway(Gate::Parallel),
            "eventBasedGateway" => Kind::FirstEvent,
            "boundaryEvent" => Kind::Catch,
            "subProcess" if obstacles::is_reminder(cx, element) => Kind::Reminder {
                scope: self.add_scope(element, Some(position), self.scopes[scope].depth + 1),
            },
            tag if is_sub_process(tag) && has_body(element) => Kind::Sub {
                scope: self.add_scope(element, Some(position), self.scopes[scope].depth + 1),
            },
            tag if is_task(tag) || is_sub_process(tag) => Kind::Task,
            _ if has("link") => Kind::Link,
            _ => Kind::Event,
        };
        if let Some(obstacle) = obstacle {
            if obstacle.diverts_flow {
                self.scopes[scope].is_blocked = true;
                if let Kind::Sub { scope: inner } | Kind::Reminder { scope: inner } = kind {
                    self.scopes[inner].is_blocked = true;
                }
                kind = Kind::Obstacle;
            }
            cx.problems.push(obstacle.problem);
        }
        let global = calls::called_by(cx, element).filter(|_| !element.is_named());
        self.positions.insert(element.key(), position);
        self.scopes[scope].nodes.push(position);
        self.nodes.push(Node {
            element,
            id: cx.claim_id(element),
            name: cx.name(global.unwrap_or(element)),
            kind,
            scope,
            incoming: Vec::new(),
            outgoing: Vec::new(),
            remarks: Vec::new(),
            moves_listeners: matches!(kind, Kind::Gateway(_) | Kind::Link)
                && listeners::can_move(cx, element),
            boundary: Vec::new(),
            race: None,
        });
    }

    /// Adds a node without flows or content, for which messages blame the element of `other`.
    pub(in crate::read) fn add_beside(&mut self, other: usize, id: NodeId, kind: Kind) -> usize {
        let Node { element, scope, .. } = self.nodes[other];
        self.scopes[scope].nodes.push(self.nodes.len());
        self.nodes.push(Node {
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
            race: None,
        });
        self.nodes.len() - 1
    }

    /// Gives each boundary event to its activity, and refuses events that stand where they cannot.
    fn attach_events(&mut self, cx: &mut Context<'d>) {
        for position in 0..self.nodes.len() {
            let node = &self.nodes[position];
            let (element, scope) = (node.element, node.scope);
            let problem = match node.kind {
                Kind::Catch => {
                    let host = cx.references.follow(element, "attachedToRef");
                    let host = host.and_then(|it| self.position(it)).filter(|it| {
                        let host = &self.nodes[*it];
                        matches!(host.kind, Kind::Task | Kind::Sub { .. } | Kind::Obstacle)
                            && host.scope == scope
                    });
                    match host.filter(|_| node.incoming.is_empty()) {
                        Some(host) => {
                            self.nodes[host].boundary.push(position);
                            continue;
                        }
                        None => obstacles::loose_boundary_event(element, host.is_some()),
                    }
                }
                Kind::FirstEvent => {
                    let can_race = |it: &&Node<'d>| {
                        it.element.tag() == "intermediateCatchEvent"
                            && it.incoming.len() == 1
                            && definition_of(it.element, &cx.references).is_some()
                    };
                    let mut next = self.successors(position).map(|it| &self.nodes[it]);
                    match next.find(|it| !can_race(it)) {
                        Some(other) => obstacles::no_event(element, other.element),
                        None => continue,
                    }
                }
                _ => continue,
            };
            self.scopes[scope].is_blocked = true;
            cx.problems.push(problem);
        }
    }

    /// Lets a flow, which its source has given up, leave another node.
    pub(in crate::read) fn leave_from(&mut self, flow: usize, source: usize) {
        self.flows[flow].source = source;
        self.nodes[source].outgoing.push(flow);
    }

    fn add_flows(&mut self, cx: &mut Context<'d>) {
        let ends = FlowEnds::new(cx, &self.nodes);
        let mut drawn = FxHashSet::default();
        for scope in 0..self.scopes.len() {
            for flow in self.scopes[scope].element.all("sequenceFlow") {
                let source = ends.find(cx, flow, scope, "sourceRef", "outgoing");
                let target = ends.find(cx, flow, scope, "targetRef", "incoming");
                let scope_of = |node: usize| self.nodes[node].scope;
                match (source, target) {
                    (Some(from), Some(to))
                        if self.is_bare(flow, from) && !drawn.insert((from, to)) =>
                    {
                        let sentence = "Flows that lie on top of another were taken to be slips";
                        cx.notes
                            .tally(NoteKind::Assumed, "double-flow", sentence, label(flow));
                    }
                    (Some(from), Some(to)) if scope_of(from) == scope_of(to) => {
                        self.connect(Some(flow), from, to);
                    }
                    (None, None) => {
                        let sentence = "Flows that connect nothing were left out";
                        cx.notes
                            .tally(NoteKind::LeftOut, "loose-flow", sentence, label(flow));
                    }
                    _ => {
                        for scope in [source, target].map(|end| end.map_or(scope, scope_of)) {
                            self.scopes[scope].is_blocked = true;
                        }
                        let [from, to] = [source, target].map(|it| Some(self.nodes[it?].element));
                        cx.problems.push(obstacles::broken_flow(flow, from, to));
                    }
                }
            }
        }
    }

    /// Whether a flow is neither a way of a gateway nor says anything itself.
    fn is_bare(&self, flow: Element<'d>, source: usize) -> bool {
        let is_silent = name_of(flow).is_empty() && flow.deep_text().trim().is_empty();
        is_silent && !self.nodes[source].element.tag().ends_with("Gateway")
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
            outcome: None,
        });
        self.flows.len() - 1
    }

    fn follow_links(&mut self, cx: &mut Context<'d>) {
        let links = |tag: &'static str| {
            let all = self.nodes.iter().enumerate();
            all.filter(move |(_, it)| it.kind == Kind::Link && it.element.tag() == tag)
        };
        // Tools put a link's name on its definition, on its event, or on both.
        let names = |node: &Node<'d>| {
            let definition = event_definitions(node.element, &cx.references).pop();
            let names = [definition.map(name_of), Some(node.name.clone())];
            let scope = node.scope;
            names
                .into_iter()
                .flatten()
                .filter(|it| !it.is_empty())
                .map(move |it| (scope, it))
        };
        let catches: FxHashMap<_, usize> = links("intermediateCatchEvent")
            .flat_map(|(at, node)| names(node).map(move |name| (name, at)))
            .collect();
        let jumps: Vec<(usize, Option<usize>)> = links("intermediateThrowEvent")
            .map(|(at, node)| (at, names(node).find_map(|name| catches.get(&name).copied())))
            .collect();
        for (throw, catch) in jumps {
            let Node { element, scope, .. } = self.nodes[throw];
            let Some(catch) = catch else {
                self.scopes[scope].is_blocked = true;
                cx.problems.push(obstacles::broken_link(element));
                continue;
            };
            self.connect(None, throw, catch);
            let sentence = "Pairs of link events became flows";
            cx.notes
                .tally(NoteKind::Rewritten, "link", sentence, label(element));
        }
    }

    /// Several ends become one, which a case reaches once. So each that does something becomes a task.
    fn keep_work_of_ends(&mut self, cx: &Context<'d>) {
        for scope in &self.scopes {
            let nodes = || scope.nodes.iter().map(|it| &self.nodes[*it]);
            let is_concurrent = nodes()
                .any(|it| it.outgoing.len() > 1 && it.kind != Kind::Gateway(Gate::Exclusive));
            let are_several = nodes().filter(|it| it.outgoing.is_empty()).count() > 1;
            // Whoever starts the process has its listeners, and so is given its end too.
            // A sub-process's end is its actor's, in whatever lane it is drawn.
            let is_handed_on = scope.owner.is_some() || listeners::run_at_end(scope.element);
            for &node in &scope.nodes {
                let node = &mut self.nodes[node];
                let is_repeated = is_concurrent && node.incoming.len() > 1;
                let Kind::End { terminates } = node.kind else {
                    continue;
                };
                if !are_several && (cx.is_own || !(is_repeated || is_handed_on)) {
                    continue;
                }
                let definitions = event_definitions(node.element, &cx.references);
                let throws = definitions
                    .iter()
                    .any(|it| matches!(trigger(*it), "message" | "signal"));
                node.moves_listeners = terminates && listeners::can_move(cx, node.element);
                if !terminates && (throws || listeners::has_code(node.element)) {
                    node.kind = Kind::Event;
                }
            }
        }
    }
}

/// Whether a sub-process is more than a collapsed box. One of Unbraid's own may be empty.
fn has_body(sub: Element<'_>) -> bool {
    let is_content = |tag| is_flow_node(tag) && !matches!(tag, "startEvent" | "endEvent");
    let has_start = || sub.child("startEvent").is_some();
    sub.children().any(|it| is_content(it.tag())) || sub.ub(ub::ACTOR).is_some() && has_start()
}

/// Finds the nodes at the ends of flows, even where several have one id.
struct FlowEnds<'d> {
    /// By the node's id, `incoming` or `outgoing`, and the flow's id.
    listing: FxHashMap<(&'d str, &'d str, &'d str), usize>,
    in_scope: FxHashMap<(usize, &'d str), usize>,
    anywhere: FxHashMap<&'d str, usize>,
}

impl<'d> FlowEnds<'d> {
    fn new(cx: &Context<'d>, nodes: &[Node<'d>]) -> Self {
        let mut ends = Self {
            listing: FxHashMap::default(),
            in_scope: FxHashMap::default(),
            anywhere: FxHashMap::default(),
        };
        for (position, node) in nodes.iter().enumerate() {
            let Some(id) = node.element.id() else {
                continue;
            };
            ends.anywhere.entry(id).or_insert(position);
            // Only a later node of the same id needs its own word for which flows are its.
            if *ends.in_scope.entry((node.scope, id)).or_insert(position) != position {
                for link in node.element.children() {
                    let flow = cx.references.id(link.text());
                    ends.listing.insert((id, link.tag(), flow), position);
                }
            }
        }
        ends
    }

    fn find(
        &self,
        cx: &Context<'d>,
        flow: Element<'d>,
        scope: usize,
        end: &str,
        list: &'d str,
    ) -> Option<usize> {
        let id = cx.references.id(flow.get(end)?);
        let listed = flow
            .id()
            .and_then(|flow| self.listing.get(&(id, list, flow)));
        let found = listed
            .or(self.in_scope.get(&(scope, id)))
            .or(self.anywhere.get(id));
        found.copied()
    }
}
