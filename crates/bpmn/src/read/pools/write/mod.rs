//! Writes a chart as a document with one process, and a lane for each party.

mod choices;
mod events;
mod file;
mod nodes;
mod recast;
mod sheet;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::IdPool;
use unbraid_model::text::to_id;

pub(super) use self::file::SHARED;
use self::sheet::{Sheet, id_of};
use super::chart::{Act, Chart};
use super::looks::has_code;
use super::moves::Facts;
use super::net::{Kind, Look};
use super::play::Way;
use super::scene::Scene;
use super::state::Cause;
use crate::read::spelling::in_ascii;
use crate::read::xml::{Document, Draft, Element};

/// Decisions are shown in the corner of their task.
const LONGEST_DECISION: usize = 18;

pub(super) struct Written<'d> {
    pub(super) document: Document<'d>,
    pub(super) process: String,
    /// By vertex, the ids of the nodes by which it is entered and left.
    pub(super) ids: BTreeMap<usize, [String; 2]>,
    /// For each message, the actors that send and take it.
    pub(super) parties: Vec<[String; 2]>,
    /// The ids of the tasks that are in a lane, with its name.
    pub(super) groups: Vec<(String, String)>,
    pub(super) added: BTreeSet<String>,
    pub(super) copied: Vec<Element<'d>>,
    /// The nodes that the user drew, and the process has not.
    pub(super) gone: Vec<Element<'d>>,
}

/// Where a flow begins, and the user's flow that it stands for.
struct Port<'d> {
    source: String,
    flow: Option<Draft<'d>>,
}

/// The node by which a vertex is entered, and a port for each of its ways.
struct Ports<'d> {
    entry: String,
    exits: Vec<Port<'d>>,
}

struct Writer<'a, 'd> {
    scene: Scene<'a, 'd>,
    chart: &'a Chart,
    facts: &'a Facts,
    sheet: Sheet<'a, 'd>,
    /// For each vertex, those with a way to it.
    arrivals: Vec<Vec<usize>>,
    /// The keys of the tasks whose request is a node of its own, and of those whose marker is a loop.
    requests: FxHashSet<u32>,
    looped: FxHashSet<u32>,
    /// The choices that are repeated; and once written, their decisions, with outcomes and labels.
    repeated: BTreeSet<usize>,
    decisions: BTreeMap<usize, (String, Vec<(String, String)>)>,
    decision_ids: IdPool,
    ids: BTreeMap<usize, [String; 2]>,
}

pub(super) fn document<'d>(
    scene: Scene<'_, 'd>,
    chart: &Chart,
    facts: &Facts,
    has_lane_actors: bool,
) -> Written<'d> {
    let keys = |look| {
        scene
            .net
            .nodes
            .iter()
            .filter(|it| it.look == look)
            .map(|it| it.element.key())
            .collect()
    };
    let mut writer = Writer {
        scene,
        chart,
        facts,
        sheet: Sheet::new(scene.cast, has_lane_actors),
        arrivals: vec![Vec::new(); chart.vertices.len()],
        requests: keys(Look::Request),
        looped: keys(Look::Again),
        repeated: BTreeSet::new(),
        decisions: BTreeMap::new(),
        decision_ids: IdPool::default(),
        ids: BTreeMap::new(),
    };
    for from in chart.bodies.iter().flat_map(|it| chart.members(*it)) {
        chart.vertices[from]
            .ways
            .iter()
            .for_each(|it| writer.arrivals[it.to].push(from));
        if let Act::Repeat { choice, .. } = chart.vertices[from].act {
            writer.repeated.insert(choice);
        }
    }
    let content = writer.body(0, writer.first_of(scene.net.starter));
    let mut sheet = writer.sheet;
    let (document, process) = file::around(scene, &mut sheet, content);
    let shapes = scene.sketch.shapes.iter().map(|it| it.element);
    Written {
        document,
        process,
        ids: writer.ids,
        parties: (scene.cast.messages.iter())
            .map(|it| [it.source, it.target].map(|it| sheet.party(it).1))
            .collect(),
        gone: shapes.filter(|it| !sheet.is_used(*it)).collect(),
        groups: sheet.groups,
        added: sheet.added,
        copied: sheet.copied,
    }
}

impl<'d> Writer<'_, 'd> {
    /// A node that stands for a pool, where nothing says which of its lanes is meant.
    fn first_of(&self, pool: usize) -> Element<'d> {
        let (sketch, area) = (self.scene.sketch, &self.scene.sketch.areas[pool]);
        let mut shapes = area.shapes.iter().map(|it| &sketch.shapes[*it]);
        let first = shapes
            .clone()
            .find(|it| it.tag() == "startEvent")
            .or(shapes.next());
        first.map_or(area.element, |it| it.element)
    }

    /// The nodes and flows of a body, which is that of the process or of `owner`'s window.
    fn body(&mut self, number: usize, owner: Element<'d>) -> Vec<Draft<'d>> {
        let (chart, body) = (self.chart, self.chart.bodies[number]);
        // The process may have several ends, so that they keep their names.
        let is_passed = |writer: &Self, vertex: usize| {
            let is_merge = |it: &usize| matches!(chart.vertices[*it].act, Act::Merge);
            let mut onward = std::iter::successors(Some(vertex), |it| {
                Some(chart.vertices[*it].ways.first()?.to)
            });
            is_merge(&vertex)
                && (writer.arrivals[vertex].len() < 2
                    || number == 0 && onward.find(|it| !is_merge(it)) == Some(body.end))
        };
        let (mut out, mut ports) = (Vec::new(), BTreeMap::new());
        for vertex in chart.members(body) {
            if vertex != body.end && !is_passed(self, vertex) {
                let own = self.vertex(vertex, number, owner, &mut out);
                let exit = own.exits.first().map_or(&own.entry, |it| &it.source);
                self.ids.insert(vertex, [own.entry.clone(), exit.clone()]);
                ports.insert(vertex, own);
            }
        }
        let mut ends: FxHashMap<Option<u32>, String> = FxHashMap::default();
        for (vertex, own) in ports {
            for (port, &Way { mut to, end, .. }) in
                own.exits.into_iter().zip(&chart.vertices[vertex].ways)
            {
                while is_passed(self, to) {
                    to = chart.vertices[to].ways[0].to;
                }
                let drawn = end
                    .filter(|_| number == 0)
                    .map(|it| self.scene.net.nodes[it].element);
                let target = match self.ids.get(&to) {
                    Some([entry, _]) => entry.clone(),
                    None => (ends
                        .entry(drawn.map(Element::key))
                        .or_insert_with(|| self.end(drawn, number, owner, &mut out)))
                    .clone(),
                };
                let cause = self.owner(vertex).unwrap_or(owner);
                out.push(self.flow(port, &target, cause));
            }
        }
        out
    }

    fn end(
        &mut self,
        drawn: Option<Element<'d>>,
        body: usize,
        owner: Element<'d>,
        out: &mut Vec<Draft<'d>>,
    ) -> String {
        let throws = |it: Element| {
            it.children()
                .any(|it| matches!(it.tag(), "messageEventDefinition" | "signalEventDefinition"))
        };
        let end = match drawn {
            Some(drawn) if !throws(drawn) && !has_code(drawn) && !self.sheet.is_used(drawn) => {
                self.sheet.copy(drawn, None)
            }
            _ => self
                .sheet
                .add("endEvent", drawn.unwrap_or(owner), "end", owner),
        };
        let id = id_of(&end);
        // The end of the process is that of whoever acts last.
        if body == 0 {
            self.sheet
                .lanes
                .values_mut()
                .for_each(|it| _ = it.pop_if(|it| *it == id));
        }
        out.push(end);
        id
    }

    fn vertex(
        &mut self,
        vertex: usize,
        body: usize,
        owner: Element<'d>,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let (net, ways) = (self.scene.net, self.chart.vertices[vertex].ways.len());
        let (tag, role, drawn) = match self.chart.vertices[vertex].act {
            Act::Step(step) => return self.step(vertex, step, out),
            Act::Window { guard, body } => return self.window(vertex, guard, body, out),
            Act::Repeat { choice, number, .. } => return self.repetition(choice, number, out),
            Act::Start | Act::End => {
                let start = match net.start.filter(|_| body == 0) {
                    Some(start) => self.sheet.copy(start, None),
                    None => self.sheet.add("startEvent", owner, "start", owner),
                };
                return Ports::of(start, None, out);
            }
            Act::Merge => ("exclusiveGateway", "merge", self.drawn_merge(vertex)),
            Act::Fork { node, .. } => ("parallelGateway", "split", node),
            Act::Join { node, .. } => ("parallelGateway", "join", node),
        };
        let owner = self.owner(vertex).unwrap_or(owner);
        let gateway = match drawn
            .map(|it| net.nodes[it].element)
            .filter(|it| it.tag() == tag && !self.sheet.is_used(*it))
        {
            Some(drawn) => recast::to(self.sheet.copy(drawn, Some(owner)), tag),
            None => self.sheet.add(tag, owner, role, owner),
        };
        let mut ports = Ports::of(gateway, None, out);
        ports.exits.resize_with(ways, || Port {
            source: ports.entry.clone(),
            flow: None,
        });
        ports
    }

    /// The user's exclusive gateway in which ways meet directly before what follows a merge.
    fn drawn_merge(&self, merge: usize) -> Option<usize> {
        let (net, next) = (self.scene.net, self.chart.vertices[merge].ways[0].to);
        let step = *self.chart.steps(next).first()?;
        let passed = self
            .facts
            .needs
            .get(&step)?
            .iter()
            .filter_map(|it| match it {
                Cause::Gateway(node) => Some(*node),
                _ => None,
            });
        let only_merges = |it: &usize| {
            let after = &net.nodes[net.nodes[*it].next.first().map_or(*it, |it| it.to)];
            after.element == net.nodes[*it].element && matches!(after.kind, Kind::Pass)
        };
        passed
            .filter(only_merges)
            .find(|it| net.nodes[*it].pool == net.nodes[step.node()].pool)
    }

    /// A node of the party that a vertex belongs to. Ways meet with whoever acts next.
    fn owner(&self, vertex: usize) -> Option<Element<'d>> {
        let (net, vertices) = (self.scene.net, &self.chart.vertices);
        let own = |at: usize| match vertices[at].act {
            Act::Step(step) => Some(net.nodes[step.node()].element),
            Act::Window { guard, .. } => Some(net.nodes[guard].element),
            Act::Repeat { choice, .. } => self.owner(choice),
            Act::Fork {
                node: Some(node), ..
            }
            | Act::Join {
                node: Some(node), ..
            } => Some(net.nodes[node].element),
            Act::Fork { pool, .. } => {
                let before = self.arrivals[at]
                    .iter()
                    .flat_map(|it| self.chart.steps(*it).first().copied());
                let after = vertices[at]
                    .ways
                    .iter()
                    .flat_map(|it| self.chart.steps(it.to).first().copied());
                let near = before
                    .chain(after)
                    .map(|it| &net.nodes[it.node()])
                    .find(|it| it.pool == pool);
                Some(near.map_or_else(|| self.first_of(pool), |it| it.element))
            }
            Act::Start | Act::End | Act::Merge | Act::Join { .. } => None,
        };
        let mut onward =
            std::iter::successors(Some(vertex), |it| Some(vertices[*it].ways.first()?.to));
        onward.find_map(own).or_else(|| match vertices[vertex].act {
            Act::Join { fork, .. } => own(fork),
            _ => None,
        })
    }

    fn flow(&mut self, port: Port<'d>, target: &str, cause: Element<'d>) -> Draft<'d> {
        let mut flow = port
            .flow
            .unwrap_or_else(|| Draft::new("sequenceFlow", cause));
        if flow.get("id").is_none() {
            flow.set("id", self.sheet.fresh_id(cause, "flow"));
        }
        flow.with("sourceRef", port.source)
            .with("targetRef", target)
    }

    /// Adds the flows from `ports` to `target`, and returns their entry.
    fn lead(
        &mut self,
        ports: Ports<'d>,
        target: &str,
        cause: Element<'d>,
        out: &mut Vec<Draft<'d>>,
    ) -> String {
        for port in ports.exits {
            out.push(self.flow(port, target, cause));
        }
        ports.entry
    }

    fn fresh_decision(&mut self, name: &str) -> String {
        let mut id = to_id(&in_ascii(name), "decision");
        while let (true, Some(end)) = (id.len() > LONGEST_DECISION, id.rfind('_')) {
            id.truncate(end);
        }
        self.decision_ids
            .fresh::<std::sync::Arc<str>>(&id)
            .to_string()
    }
}
