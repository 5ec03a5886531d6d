//! Short ways to make, edit and judge models.

use unbraid_model::graph::{Attributes, Flow, Graph, Node, NodeKind};
use unbraid_model::{CheckedModel, Global, NodeId};
use unbraid_verify::{Counterexample, Models, Options, Play, Verdict, verify};

/// A global model, and its parts for a test to edit.
#[derive(Clone)]
pub(crate) struct Subject {
    pub(crate) global: CheckedModel,
    pub(crate) models: Models,
}

impl Subject {
    pub(crate) fn of(global: Global) -> Self {
        let global = CheckedModel::new(global).unwrap();
        let models = Models::of(&unbraid_rules::transform(&global).derived.parts);
        Self { global, models }
    }

    pub(crate) fn parse(text: &str) -> Self {
        Self::of(unbraid_testkit::parse(text))
    }

    pub(crate) fn edit(mut self, owner: &str, edit: impl FnOnce(&mut Graph)) -> Self {
        let (owner, graph) = self
            .models
            .iter()
            .find(|(it, _)| it.as_str() == owner)
            .unwrap();
        let (owner, mut graph) = (owner.clone(), graph.clone());
        edit(&mut graph);
        self.models.insert(owner, graph);
        self
    }

    pub(crate) fn verdict(&self) -> Verdict {
        verify(&self.global, &self.models, &Options::default())
    }

    pub(crate) fn searched(&self, budget: u64) -> Verdict {
        let mut options = Options::default();
        (options.exhaustive, options.budget) = (true, budget);
        verify(&self.global, &self.models, &options)
    }

    /// Verified without falling back on a search. Returns the number of states.
    #[track_caller]
    pub(crate) fn assert_proved(&self) -> usize {
        match self.verdict() {
            Verdict::Verified(evidence) if !evidence.exhaustive => evidence.states,
            other => panic!("{}\n{other:#?}", unbraid_testkit::print(&self.global)),
        }
    }

    /// Refuted for this reason, by a run that Play can repeat.
    #[track_caller]
    pub(crate) fn assert_refuted(&self, code: &str) -> Counterexample {
        match self.verdict() {
            Verdict::Counterexample(found) if found.problem.code == code => {
                self.assert_replays(&found);
                found
            }
            other => panic!("expected {code}, got {other:#?}"),
        }
    }

    #[track_caller]
    pub(crate) fn assert_replays(&self, found: &Counterexample) {
        let shown = Play::new(&self.global, &self.models).map(|mut play| {
            assert!(found.moves.iter().all(|it| play.take(it)), "{found:#?}");
            play.scene().problem
        });
        assert_eq!(shown.unwrap_or_else(Some).as_ref(), Some(&found.problem));
    }
}

/// How many generated models a test takes: `usual`, unless `UNBRAID_MODELS` asks for more.
#[allow(clippy::disallowed_methods, reason = "the ban is for the library")]
pub(crate) fn model_count(usual: usize) -> usize {
    let asked = std::env::var("UNBRAID_MODELS").map(|it| it.parse().unwrap());
    usual.max(asked.unwrap_or(0))
}

/// The `position`-th node of a kind.
pub(crate) fn find(graph: &Graph, kind: &str, position: usize) -> NodeId {
    let mut found = graph
        .nodes
        .iter()
        .filter(|it| it.attribute("kind") == Some(kind));
    found.nth(position).unwrap().id.clone()
}

pub(crate) fn node<'a>(graph: &'a mut Graph, id: &str) -> &'a mut Node {
    graph
        .nodes
        .iter_mut()
        .find(|it| it.id.as_str() == id)
        .unwrap()
}

pub(crate) fn connect(graph: &mut Graph, source: &str, target: &str) {
    graph.flows.push(Flow {
        source: source.into(),
        target: target.into(),
        outcome: None,
        conditional: false,
    });
}

/// Adds an unconnected node beside another.
pub(crate) fn add(graph: &mut Graph, id: &str, kind: NodeKind, beside: &str) {
    let parent = node(graph, beside).parent.clone();
    graph.nodes.push(Node {
        id: id.into(),
        name: String::new(),
        kind,
        parent,
        attributes: Attributes::new(),
        message: None,
        reads: Vec::new(),
        writes: Vec::new(),
    });
}

/// Puts a new node into the flow out of `earlier`.
pub(crate) fn insert_after(graph: &mut Graph, earlier: &str, id: &str, kind: NodeKind) {
    add(graph, id, kind, earlier);
    for flow in graph
        .flows
        .iter_mut()
        .filter(|it| it.source.as_str() == earlier)
    {
        flow.source = id.into();
    }
    connect(graph, earlier, id);
}

/// Removes a task and closes the gap. One that starts the model leaves a plain start event.
pub(crate) fn remove(graph: &mut Graph, id: &NodeId) {
    let removed = node(graph, id.as_str());
    if removed.kind == NodeKind::Start {
        (removed.attributes, removed.message) = (Attributes::new(), None);
        (removed.reads, removed.writes) = (Vec::new(), Vec::new());
        return;
    }
    let out = graph.flows.iter().position(|it| it.source == *id).unwrap();
    let next = graph.flows.remove(out).target;
    for flow in graph.flows.iter_mut().filter(|it| it.target == *id) {
        flow.target = next.clone();
    }
    graph.nodes.retain(|it| it.id != *id);
}

/// Removes a boundary event, and the flow out of it.
pub(crate) fn remove_event(graph: &mut Graph, id: &NodeId) {
    graph.nodes.retain(|it| it.id != *id);
    graph.flows.retain(|it| it.source != *id);
}

/// Lets two nodes change places.
pub(crate) fn swap(graph: &mut Graph, a: &NodeId, b: &NodeId) {
    for end in graph
        .flows
        .iter_mut()
        .flat_map(|it| [&mut it.source, &mut it.target])
    {
        if end == a || end == b {
            *end = if end == a { b.clone() } else { a.clone() };
        }
    }
}
