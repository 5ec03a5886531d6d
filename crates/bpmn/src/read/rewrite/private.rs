//! Finds the private parts: for each obstacle, the smallest region around it that has one entry and
//! one exit, and that one participant runs alone and off-chain.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use unbraid_model::{Exec, ub};

use super::actors::Actors;
use super::data::associations;
use crate::read::content::badges;
use crate::read::context::Context;
use crate::read::drawing::obstacles::{is_compensation, signal_of};
use crate::read::drawing::{Border, Drawing, Kind, Part};
use crate::read::structure::Gate;
use crate::read::vocabulary::{THROWN, definition_among, interrupts, is_sub_process, is_task};
use crate::read::xml::Element;

/// How many nodes the search may visit, all together.
const BUDGET: usize = 2_000_000;

/// Each part searches the whole diagram for its shapes.
const MOST_PARTS: usize = 200;

/// Nodes of one scope.
struct Region {
    nodes: BTreeSet<usize>,
    /// Its first node, and the flow that leaves it. Nothing if it is one sub-process.
    border: Option<(usize, Option<usize>)>,
}

/// The parts around those `groups` of elements that can have one. `drawing` has no rewrites yet.
pub(in crate::read) fn parts<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    pool: Option<Element<'d>>,
    groups: &[Vec<Element<'d>>],
) -> Vec<Part<'d>> {
    let actors = Actors::of(cx, drawing, pool);
    let mut search = Search::new(cx, drawing, &actors);
    let mut regions: Vec<Region> = Vec::new();
    for group in groups {
        if regions.len() == MOST_PARTS {
            break;
        }
        let mut nodes = search.with_partners(group);
        while let Some(region) = search.around(&nodes) {
            let overlaps = |other: &mut Region| search.overlap(&region, other);
            let met: Vec<Region> = regions.extract_if(.., overlaps).collect();
            if met.is_empty() {
                regions.push(region);
                break;
            }
            nodes = region.nodes;
            nodes.extend(met.into_iter().flat_map(|it| it.nodes));
        }
    }
    regions.iter().map(|it| search.part(it)).collect()
}

struct Search<'a, 'd> {
    cx: &'a Context<'d>,
    drawing: &'a Drawing<'d>,
    actors: &'a Actors,
    /// For each node, those that control passes to or comes from, and the flow if it takes one.
    next: Vec<Vec<(usize, Option<usize>)>>,
    previous: Vec<Vec<(usize, Option<usize>)>>,
    /// The associations from compensation events to their handlers, by the event.
    handlers: BTreeMap<usize, Element<'d>>,
    budget: usize,
}

impl<'a, 'd> Search<'a, 'd> {
    fn new(cx: &'a Context<'d>, drawing: &'a Drawing<'d>, actors: &'a Actors) -> Self {
        let flows = drawing
            .flows
            .iter()
            .enumerate()
            .map(|(at, it)| (it.source, it.target, Some(at)));
        let mut edges: Vec<_> = flows.collect();
        for (host, node) in drawing.nodes.iter().enumerate() {
            edges.extend(node.boundary.iter().map(|event| (host, *event, None)));
        }
        let mut handlers = BTreeMap::new();
        for association in associations(cx.root) {
            let ends = ["sourceRef", "targetRef"]
                .map(|it| drawing.position(cx.references.follow(association, it)?));
            if let [Some(event), Some(handler)] = ends
                && drawing.nodes[handler].element.flag("isForCompensation")
            {
                edges.push((event, handler, None));
                handlers.insert(event, association);
            }
        }
        let mut next = vec![Vec::new(); drawing.nodes.len()];
        let mut previous = next.clone();
        for (from, to, flow) in edges {
            next[from].push((to, flow));
            previous[to].push((from, flow));
        }
        Self {
            cx,
            drawing,
            actors,
            next,
            previous,
            handlers,
            budget: BUDGET,
        }
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(steps);
        (self.budget > 0).then_some(())
    }

    fn element(&self, node: usize) -> Element<'d> {
        self.drawing.nodes[node].element
    }

    /// A node, and the sub-processes around it.
    fn lineage(&self, node: usize) -> impl Iterator<Item = usize> + use<'a, 'd> {
        let drawing = self.drawing;
        std::iter::successors(Some(node), move |it| {
            drawing.scopes[drawing.nodes[*it].scope].owner
        })
    }

    fn overlap(&self, one: &Region, other: &Region) -> bool {
        let within = |inner: &Region, outer: &Region| {
            let mut around = inner.nodes.iter().flat_map(|it| self.lineage(*it));
            around.any(|it| outer.nodes.contains(&it))
        };
        within(one, other) || within(other, one)
    }

    /// The nodes of a group. A signal and compensation work only with all their events.
    fn with_partners(&mut self, group: &[Element<'d>]) -> BTreeSet<usize> {
        let cx = self.cx;
        let mut nodes: BTreeSet<usize> = group
            .iter()
            .filter_map(|it| self.drawing.position(*it))
            .collect();
        let signals: Vec<_> = group.iter().filter_map(|it| signal_of(cx, *it)).collect();
        let compensates = group.iter().any(|it| is_compensation(cx, *it));
        if (compensates || !signals.is_empty()) && self.spend(self.drawing.nodes.len()).is_some() {
            nodes.extend((0..self.drawing.nodes.len()).filter(|it| {
                let element = self.element(*it);
                compensates && is_compensation(cx, element)
                    || signal_of(cx, element).is_some_and(|it| signals.contains(&it))
            }));
        }
        nodes
    }

    /// The smallest region of one participant around these nodes.
    fn around(&mut self, nodes: &BTreeSet<usize>) -> Option<Region> {
        let drawing = self.drawing;
        for sample in self.lineage(*nodes.first()?) {
            let scope = drawing.nodes[sample].scope;
            let in_scope = |node: &usize| {
                self.lineage(*node)
                    .find(|it| drawing.nodes[*it].scope == scope)
            };
            let Some(wanted) = nodes
                .iter()
                .map(in_scope)
                .collect::<Option<BTreeSet<usize>>>()
            else {
                continue;
            };
            if let Some(region) = self
                .within(scope, wanted)
                .filter(|it| !self.throws_out(it, scope))
            {
                return self.is_private(&region).then_some(region);
            }
        }
        None
    }

    fn within(&mut self, scope: usize, mut wanted: BTreeSet<usize>) -> Option<Region> {
        let drawing = self.drawing;
        let sample = self.element(*wanted.first()?);
        let is_plain = sample.tag() == "subProcess"
            && !sample.flag("triggeredByEvent")
            && !sample.flag("isForCompensation");
        if wanted.len() == 1 && is_plain {
            return Some(Region {
                nodes: wanted,
                border: None,
            });
        }
        // An event sub-process concerns all of its scope.
        let is_beside = |it: &usize| drawing.nodes[*it].element.flag("triggeredByEvent");
        let mut beside = Vec::new();
        if wanted.iter().any(is_beside) {
            let all = drawing.scopes[scope]
                .nodes
                .iter()
                .copied()
                .filter(|_| scope == 0);
            let rest: Vec<usize>;
            (beside, rest) = all
                .filter(|it| drawing.nodes[*it].kind != Kind::Start)
                .partition(is_beside);
            wanted = rest.into_iter().collect();
        }
        let mut region = self.smallest(&wanted)?;
        region.nodes.extend(beside);
        Some(region)
    }

    /// Its entry lies on every path to a wanted node, and its exit on every path from one. So it is
    /// enough to try those of one path.
    fn smallest(&mut self, wanted: &BTreeSet<usize>) -> Option<Region> {
        let is_on_flow = |it: &&usize| {
            !self.next[**it].is_empty() || !self.element(**it).flag("isForCompensation")
        };
        let sample = *wanted.iter().find(is_on_flow)?;
        let host = |it: &usize| {
            self.previous[*it]
                .iter()
                .find(|edge| edge.1.is_none())
                .map(|edge| edge.0)
        };
        let sample = std::iter::successors(Some(sample), host).take(3).last()?;
        let earlier = path(&self.previous, sample);
        let later = path(&self.next, sample);
        self.spend(earlier.len() + later.len())?;
        let entries = Vec::from_iter([sample].into_iter().chain(earlier.iter().map(|it| it.0)));
        let exits = Vec::from_iter(later.iter().filter_map(|it| it.1).map(Some).chain([None]));
        let mut best: Option<Region> = None;
        for entry in entries {
            for &exit in &exits {
                let nodes = self.flood(entry, exit)?;
                if best
                    .as_ref()
                    .is_some_and(|it| it.nodes.len() <= nodes.len())
                {
                    break;
                }
                if wanted.is_subset(&nodes) && self.is_closed(&nodes, entry, exit) {
                    best = Some(Region {
                        nodes,
                        border: Some((entry, exit)),
                    });
                    break;
                }
            }
        }
        best
    }

    fn flood(&mut self, entry: usize, exit: Option<usize>) -> Option<BTreeSet<usize>> {
        let (mut nodes, mut open) = (BTreeSet::from([entry]), vec![entry]);
        while let Some(node) = open.pop() {
            let onward = self.next[node]
                .iter()
                .filter(|it| exit.is_none() || it.1 != exit);
            open.extend(onward.map(|it| it.0).filter(|it| nodes.insert(*it)));
        }
        self.spend(nodes.len()).map(|()| nodes)
    }

    /// Whether one token enters by `entry`, and one leaves by `exit`.
    fn is_closed(&self, nodes: &BTreeSet<usize>, entry: usize, exit: Option<usize>) -> bool {
        let drawing = self.drawing;
        let from_outside = |node: usize| {
            self.previous[node]
                .iter()
                .filter(|it| !nodes.contains(&it.0))
        };
        let can_be_first = match drawing.nodes[entry].kind {
            Kind::Start | Kind::Link => false,
            Kind::Gateway(Gate::Parallel | Gate::Inclusive) => from_outside(entry).count() < 2,
            _ if self.element(entry).tag() == "complexGateway" => from_outside(entry).count() < 2,
            _ => from_outside(entry).all(|it| it.1.is_some()),
        };
        let goes_on = |&node: &usize| {
            let element = self.element(node);
            let doubles = element.tag() == "boundaryEvent"
                && !interrupts(element)
                && !is_compensation(self.cx, element);
            !doubles
                && (!self.next[node].is_empty()
                    || is_compensation(self.cx, element) && element.tag() != "endEvent")
        };
        let leaves = exit.map(|it| &drawing.flows[it]).is_none_or(|flow| {
            flow.element.is_some()
                && nodes.contains(&flow.source)
                && !nodes.contains(&flow.target)
                && nodes.iter().all(goes_on)
        });
        can_be_first
            && leaves
            && nodes
                .iter()
                .all(|it| *it == entry || from_outside(*it).next().is_none())
    }

    fn elements(&self, region: &Region) -> impl Iterator<Item = Element<'d>> {
        let nodes = region.nodes.iter().map(|it| self.element(*it));
        nodes.flat_map(|it| std::iter::once(it).chain(it.descendants()))
    }

    /// Whether one of its ends may be caught around its scope, where the import would not see it.
    fn throws_out(&self, region: &Region, scope: usize) -> bool {
        let throws = |it: Element<'d>| {
            it.tag() == "endEvent" && definition_among(it, &self.cx.references, &THROWN).is_some()
        };
        scope > 0 && self.elements(region).any(throws)
    }

    fn is_private(&self, region: &Region) -> bool {
        let nodes = self
            .elements(region)
            .filter_map(|it| self.drawing.position(it));
        let is_step =
            |it: &usize| !matches!(self.drawing.nodes[*it].kind, Kind::Start | Kind::End { .. });
        let actors: BTreeSet<_> = nodes
            .filter(is_step)
            .map(|it| self.actors.of_node(it))
            .collect();
        let concerns_others = |it: Element<'d>| {
            it.ub(ub::EXEC)
                .is_some_and(|it| it != Exec::OffChain.keyword())
                || it.ub(ub::DECISION).is_some()
                || it.tag().to_lowercase().contains("choreography")
                || badges::is_on_chain(it)
        };
        actors.len() == 1
            && actors.iter().all(|it| !it.is_chain())
            && !self.elements(region).any(concerns_others)
    }

    fn part(&self, region: &Region) -> Part<'d> {
        let (drawing, nodes) = (self.drawing, region.nodes.iter());
        let mut content: Vec<Element> = nodes.clone().map(|it| self.element(*it)).collect();
        let Some((first, exit)) = region.border else {
            return Part::of_sub_process(content[0]);
        };
        // An activity gets its actor from its lane alone, and so does the part that it stands for.
        let activity = content
            .iter()
            .find(|it| is_task(it.tag()) || is_sub_process(it.tag()));
        let element = activity.copied().unwrap_or(self.element(first));
        let flows = nodes.clone().flat_map(|it| &drawing.nodes[*it].outgoing);
        content.extend(flows.filter_map(|it| drawing.flows[*it].element));
        content.extend(nodes.filter_map(|it| self.handlers.get(it)));
        let exit = exit.and_then(|it| drawing.flows[it].element);
        Part {
            element,
            content,
            border: Some(Border {
                first: self.element(first),
                exit,
            }),
        }
    }
}

/// The edges of a shortest path from a node to one that has none.
fn path(edges: &[Vec<(usize, Option<usize>)>], from: usize) -> Vec<(usize, Option<usize>)> {
    let mut came_by = BTreeMap::from([(from, None)]);
    let mut open = VecDeque::from([from]);
    while let Some(node) = open.pop_front() {
        if edges[node].is_empty() {
            let steps =
                std::iter::successors(Some(node), |it| came_by[it].map(|(before, _)| before));
            let mut path: Vec<_> = steps.filter_map(|it| Some((it, came_by[&it]?.1))).collect();
            path.reverse();
            return path;
        }
        let has_flows = edges[node].iter().any(|it| it.1.is_some());
        for &(next, flow) in edges[node].iter().filter(|it| it.1.is_some() || !has_flows) {
            came_by.entry(next).or_insert_with(|| {
                open.push_back(next);
                Some((node, flow))
            });
        }
    }
    Vec::new()
}
