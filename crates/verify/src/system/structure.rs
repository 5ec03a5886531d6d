//! First pass: nodes, flows and exits. It refuses graphs that are not whole.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::graph::{self, Graph, NodeKind};
use unbraid_model::{ActorId, CheckedModel, DecisionId, MAX_DEPTH, Outcome, Task, ub};

use super::{
    Exit, FlowIx, Holds, Net, NetIx, Node, NodeIx, Obstacle, OutcomeIx, Role, Route, System, Var,
    VarIx,
};
use crate::Problem;

/// A system in the making, with the indexes that only compiling needs.
pub(super) struct Builder<'a, 'g> {
    pub(super) system: System<'a>,
    /// What each net was made from.
    pub(super) graphs: Vec<&'g Graph>,
    /// What each node was made from.
    pub(super) sources: Vec<&'g graph::Node>,
    pub(super) by_id: FxHashMap<(NetIx, &'g str), NodeIx>,
    pub(super) decisions: FxHashSet<&'a str>,
    /// The events of first events. Their gateway does all that there is to do.
    pub(super) caught: FxHashSet<NodeIx>,
    tasks: FxHashMap<&'a str, &'a Task>,
    vars: FxHashMap<(NetIx, Holds), VarIx>,
    outcomes: FxHashMap<Outcome, OutcomeIx>,
}

/// The flows out of each node of one net, with their sources in the graph.
type Outgoing<'g> = FxHashMap<NodeIx, Vec<(FlowIx, &'g graph::Flow)>>;
/// The flow into the start event of the process (`None`) and of each sub-process.
type Entries = FxHashMap<Option<NodeIx>, FlowIx>;
/// For each sub-process, the flows into its boundary events and its reminders.
type Armed = FxHashMap<NodeIx, Vec<FlowIx>>;

impl<'a, 'g> Builder<'a, 'g> {
    pub(super) fn new(global: &'a CheckedModel) -> Self {
        let object = |object| Var {
            net: super::GLOBAL,
            holds: Holds::Data {
                object,
                hash: false,
            },
        };
        let decisions = global.deciders().map(|it| it.decision);
        Self {
            system: System {
                global,
                nets: Vec::new(),
                nodes: Vec::new(),
                targets: Vec::new(),
                queues: Vec::new(),
                vars: (0..global.data.len()).map(object).collect(),
                outcomes: Vec::new(),
                frames: Vec::new(),
                flaw: None,
            },
            graphs: Vec::new(),
            sources: Vec::new(),
            by_id: FxHashMap::default(),
            decisions: decisions.map(DecisionId::as_str).collect(),
            caught: FxHashSet::default(),
            tasks: global.leaves().map(|it| (it.id.as_str(), it)).collect(),
            vars: FxHashMap::default(),
            outcomes: FxHashMap::default(),
        }
    }

    pub(super) fn var(&mut self, net: NetIx, holds: Holds) -> VarIx {
        let vars = &mut self.system.vars;
        *self.vars.entry((net, holds.clone())).or_insert_with(|| {
            vars.push(Var { net, holds });
            vars.len() - 1
        })
    }

    pub(super) fn decision(&mut self, net: NetIx, decision: &str) -> VarIx {
        self.var(net, Holds::Decision(decision.into()))
    }

    pub(super) fn outcome(&mut self, outcome: &Outcome) -> OutcomeIx {
        let outcomes = &mut self.system.outcomes;
        *self.outcomes.entry(outcome.clone()).or_insert_with(|| {
            outcomes.push(outcome.clone());
            outcomes.len() - 1
        })
    }

    pub(super) fn broken(&self, node: NodeIx, complaint: &str) -> Obstacle {
        Obstacle::Broken(self.system.about(node, "malformed", complaint))
    }

    pub(super) fn unsupported(&self, node: NodeIx, complaint: &str) -> Obstacle {
        Obstacle::Unsupported(self.system.about(node, "unsupported", complaint))
    }

    pub(super) fn add_net(
        &mut self,
        owner: Option<&ActorId>,
        graph: &'g Graph,
    ) -> Result<(), Obstacle> {
        let net = self.system.nets.len();
        self.graphs.push(graph);
        self.system.nets.push(Net {
            role: match owner {
                None => Role::Global,
                Some(owner) if owner.is_chain() => Role::Chain,
                Some(_) => Role::Participant,
            },
            owner: owner.cloned(),
            entry: 0,
            dormant: false,
        });
        let first = self.system.nodes.len();
        for source in &graph.nodes {
            self.add_node(net, source)?;
        }
        let nodes = first..self.system.nodes.len();
        let entries = self.add_scopes(net, nodes.clone())?;
        let outgoing = self.add_flows(net, graph)?;
        let Some(&entry) = entries.get(&None) else {
            let message = format!("{} has no start event.", self.system.model_name(net));
            return Err(Obstacle::Broken(Problem::new("malformed", message)));
        };
        self.system.nets[net].entry = entry;
        let armed = self.arm_events(net, nodes.clone())?;
        for node in nodes {
            self.add_exits(node, &outgoing, &entries, &armed)?;
        }
        Ok(())
    }

    fn arm_events(
        &mut self,
        net: NetIx,
        nodes: std::ops::Range<NodeIx>,
    ) -> Result<Armed, Obstacle> {
        let mut armed = Armed::default();
        for node in nodes {
            let parent = self.system.nodes[node].parent;
            let host = match &self.sources[node].kind {
                NodeKind::Reminder => parent,
                NodeKind::Boundary(host) => match self.by_id.get(&(net, host.as_str())) {
                    Some(&host) if self.system.nodes[host].parent == parent => Some(host),
                    _ => return Err(self.broken(node, "is attached to nothing beside it")),
                },
                _ => continue,
            };
            let Some(host) = host.filter(|it| self.sources[*it].kind == NodeKind::SubProcess)
            else {
                return Err(self.unsupported(node, "does not belong to a plain sub-process"));
            };
            if !self.system.nodes[node].inputs.is_empty() {
                return Err(self.broken(node, "has an incoming flow"));
            }
            armed.entry(host).or_default().push(self.add_flow(node));
        }
        Ok(armed)
    }

    fn add_node(&mut self, net: NetIx, source: &'g graph::Node) -> Result<(), Obstacle> {
        let node = self.system.nodes.len();
        let task = self.tasks.get(source.id.as_str()).copied();
        self.sources.push(source);
        let task = task.filter(|_| net == super::GLOBAL);
        let (id, name) = (source.id.clone(), source.name.clone());
        self.system.nodes.push(Node {
            task,
            actor: task.map(|it| &it.actor),
            ..Node::new(id, name, source.kind.clone(), net)
        });
        if let NodeKind::Other(what) = &source.kind {
            return Err(self.unsupported(node, &format!("is of a kind that cannot be run: {what}")));
        }
        match self.by_id.insert((net, source.id.as_str()), node) {
            Some(_) => Err(self.broken(node, "shares its id with another node")),
            None => Ok(()),
        }
    }

    fn add_flow(&mut self, target: NodeIx) -> FlowIx {
        let flow = self.system.targets.len();
        self.system.targets.push(target);
        self.system.nodes[target].inputs.push(flow);
        flow
    }

    fn add_scopes(
        &mut self,
        net: NetIx,
        nodes: std::ops::Range<NodeIx>,
    ) -> Result<Entries, Obstacle> {
        let mut entries = Entries::default();
        for node in nodes.clone() {
            let source = self.sources[node];
            let parent = source.parent.as_ref().map(|id| {
                let parent = self.by_id.get(&(net, id.as_str())).copied();
                parent.ok_or_else(|| self.broken(node, "lies in a sub-process that is missing"))
            });
            let parent = parent.transpose()?;
            self.system.nodes[node].parent = parent;
            if source.kind == NodeKind::Start {
                let entry = self.add_flow(node);
                if entries.insert(parent, entry).is_some() {
                    return Err(self.unsupported(node, "is a second start event"));
                }
            }
        }
        for node in nodes {
            let parent = self.system.nodes[node].parent;
            let mut around = std::iter::successors(parent, |it| self.system.nodes[*it].parent);
            if around.nth(2 * MAX_DEPTH).is_some() {
                return Err(self.unsupported(node, "is nested too deep"));
            }
            if let Some(sub) = parent.filter(|_| !entries.contains_key(&parent)) {
                return Err(self.broken(sub, "has no start event"));
            }
        }
        Ok(entries)
    }

    fn add_flows(&mut self, net: NetIx, graph: &'g Graph) -> Result<Outgoing<'g>, Obstacle> {
        let mut outgoing = Outgoing::default();
        let mut counts: FxHashMap<_, usize> = FxHashMap::default();
        for flow in &graph.flows {
            *counts.entry(&flow.source).or_default() += 1;
        }
        for flow in &graph.flows {
            let ends = [&flow.source, &flow.target].map(|id| self.by_id.get(&(net, id.as_str())));
            let [Some(&source), Some(&target)] = ends else {
                let (model, from, to) = (self.system.model_name(net), &flow.source, &flow.target);
                let message =
                    format!("{model} has a flow from {from} to {to}, and lacks one of them.");
                return Err(Obstacle::Broken(Problem::new("malformed", message)));
            };
            if self.system.nodes[source].parent != self.system.nodes[target].parent {
                return Err(self.broken(source, "has a flow across the border of a sub-process"));
            }
            // The global model's own condition on a lone flow stops a case just as it does there.
            let task = self.tasks.get(flow.source.as_str());
            let is_guard =
                counts.get(&flow.source) == Some(&1) && task.is_some_and(|it| has_guard(it));
            if flow.conditional && !is_guard && self.sources[source].kind != NodeKind::Exclusive {
                let complaint = "has a conditional flow, and is not an exclusive gateway";
                return Err(self.unsupported(source, complaint));
            }
            let added = self.add_flow(target);
            outgoing.entry(source).or_default().push((added, flow));
        }
        Ok(outgoing)
    }

    fn add_exits(
        &mut self,
        node: NodeIx,
        outgoing: &Outgoing<'g>,
        entries: &Entries,
        armed: &Armed,
    ) -> Result<(), Obstacle> {
        let armed_in = |sub| armed.get(&sub).cloned().unwrap_or_default();
        let out_of = |node| outgoing.get(&node).map_or(&[][..], Vec::as_slice);
        let leaving = |node| Exit::new(out_of(node).iter().map(|it| it.0).collect(), Some(node));
        let (kind, parent) = (&self.sources[node].kind, self.system.nodes[node].parent);
        if self.system.nodes[node].inputs.is_empty() {
            return Err(self.broken(node, "has no incoming flow"));
        }
        let is_last = matches!(kind, NodeKind::End | NodeKind::Reminder);
        match (is_last, out_of(node).is_empty()) {
            (false, true) => return Err(self.broken(node, "has no outgoing flow")),
            (true, false) => return Err(self.broken(node, "has an outgoing flow")),
            _ => {}
        }
        let exits = match (kind, parent, entries.get(&Some(node))) {
            (_, _, Some(&entry)) => vec![Exit::new([vec![entry], armed_in(node)].concat(), None)],
            (NodeKind::Reminder, ..) => return Err(self.broken(node, "has no start event")),
            (NodeKind::SubProcess, ..) if armed.contains_key(&node) => {
                return Err(self.broken(node, "has no start event"));
            }
            (NodeKind::End, Some(sub), _) if self.sources[sub].kind == NodeKind::Reminder => {
                vec![Exit::new(self.system.nodes[sub].inputs.clone(), None)]
            }
            (NodeKind::End, Some(sub), _) if self.sources[sub].kind == NodeKind::Loop => {
                self.system.nodes[node].route = self.route(sub);
                let again = Exit::new(vec![entries[&parent]], None);
                let ways = [(true, again), (false, leaving(sub))];
                ways.map(|(outcome, exit)| self.named(exit, &Outcome::of(outcome)))
                    .into()
            }
            (NodeKind::End, Some(sub), _) => {
                self.system.nodes[node].disarms = armed_in(sub);
                vec![leaving(sub)]
            }
            (NodeKind::Boundary(host), ..) => {
                let host = self.by_id[&(self.system.nodes[node].net, host.as_str())];
                self.system.nodes[node].leaves = Some(host);
                vec![Exit {
                    completes: Some(host),
                    ..leaving(node)
                }]
            }
            (NodeKind::EventBased, ..) => self.first_event_exits(node, out_of(node))?,
            (NodeKind::Exclusive, ..) if out_of(node).len() > 1 => {
                self.system.nodes[node].route = self.route(node);
                let way = |(flow, source): &(FlowIx, &graph::Flow)| {
                    let unnamed = || source.target.as_str().into();
                    let outcome = source.outcome.clone().unwrap_or_else(unnamed);
                    self.named(Exit::new(vec![*flow], Some(node)), &outcome)
                };
                out_of(node).iter().map(way).collect()
            }
            _ => vec![leaving(node)],
        };
        let node = &mut self.system.nodes[node];
        if node.route == Route::Free {
            node.choices = exits.iter().filter_map(|exit| exit.outcome).collect();
        }
        node.exits = exits;
        Ok(())
    }

    fn first_event_exits(
        &mut self,
        node: NodeIx,
        flows: &[(FlowIx, &'g graph::Flow)],
    ) -> Result<Vec<Exit>, Obstacle> {
        let task = self.tasks.get(self.sources[node].id.as_str()).copied();
        let original = task.and_then(|it| it.first_event.as_ref().zip(it.decision_id()));
        let Some((first, decision)) = original else {
            return Err(self.unsupported(node, "is no first event of the global model"));
        };
        let decision = self.decision(self.system.nodes[node].net, decision.as_str());
        self.system.nodes[node].route = Route::By(decision);
        let mut exits = Vec::new();
        for &(flow, _) in flows {
            let event = self.system.targets[flow];
            let source = self.sources[event];
            let mut outcomes = first.events.iter().map(|it| &it.outcome);
            let outcome = outcomes.find(|it| source.attribute(ub::OUTCOME) == Some(it.as_str()));
            let is_event = source.kind == NodeKind::Task && source.attribute(ub::KIND).is_none();
            let Some(outcome) = outcome.filter(|_| is_event) else {
                return Err(self.unsupported(event, "is no event of the global model"));
            };
            self.caught.insert(event);
            exits.push(self.named(Exit::new(vec![flow], Some(node)), outcome));
        }
        Ok(exits)
    }

    fn named(&mut self, exit: Exit, outcome: &Outcome) -> Exit {
        Exit {
            outcome: Some(self.outcome(outcome)),
            ..exit
        }
    }

    /// How a gateway or a loop chooses.
    fn route(&mut self, node: NodeIx) -> Route {
        let decision = self.sources[node].attribute(ub::DECISION);
        match decision.filter(|it| self.decisions.contains(it)) {
            Some(decision) => Route::By(self.decision(self.system.nodes[node].net, decision)),
            None => Route::Free,
        }
    }
}

/// Whether the only flow out of a task has a condition.
fn has_guard(task: &Task) -> bool {
    let mut children = task.foreign.iter().flat_map(|it| &it.children);
    children.any(|it| it.name.local == "conditionExpression")
}
