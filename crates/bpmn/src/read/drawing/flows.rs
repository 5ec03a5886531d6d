//! Reads the flows of a process, and follows its links.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Drawing, Kind, Node, obstacles};
use crate::read::context::Context;
use crate::read::vocabulary::{describe, event_definitions, label, name_of};
use crate::read::xml::Element;
use crate::read::{NoteKind, loose};

impl<'d> Drawing<'d> {
    pub(super) fn add_flows(&mut self, cx: &mut Context<'d>) {
        let ends = FlowEnds::new(cx, self);
        let borders = self.parts.iter().filter_map(|it| it.border?.exit);
        let exits: FxHashSet<u32> = borders.map(Element::key).collect();
        let mut searches = 0..loose::MOST_ENDS_TRIED;
        let mut drawn = FxHashSet::default();
        for scope in 0..self.scopes.len() {
            for flow in self.scopes[scope].element.all("sequenceFlow") {
                let is_exit = exits.contains(&flow.key());
                if self.is_enclosed(flow) && !is_exit {
                    continue;
                }
                let mut source = ends.find(cx, flow, scope, "sourceRef", "outgoing");
                let mut target = ends.find(cx, flow, scope, "targetRef", "incoming");
                if source.is_some() != target.is_some() && searches.next().is_some() {
                    source = source.or_else(|| self.attach(cx, flow, "sourceRef"));
                    target = target.or_else(|| self.attach(cx, flow, "targetRef"));
                }
                let scope_of = |node: usize| self.nodes[node].scope;
                match (source, target) {
                    (Some(from), Some(to)) if is_exit => _ = self.connect(None, from, to),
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

    /// The node that the free `end` of a flow touches.
    fn attach(&self, cx: &mut Context<'d>, flow: Element<'d>, end: &str) -> Option<usize> {
        let touched = loose::touched(cx.root, &cx.references, flow, end)?;
        let node = self
            .position(touched)
            .filter(|_| !self.is_enclosed(touched))?;
        let message = format!(
            "The {} had a free end. It was attached to the {}, which it touches in the diagram.",
            describe(flow),
            describe(touched)
        );
        cx.notes.assumed("attached-flow", None, message);
        Some(node)
    }

    /// Whether a flow is neither a way of a gateway nor says anything itself.
    fn is_bare(&self, flow: Element<'d>, source: usize) -> bool {
        let is_silent = name_of(flow).is_empty() && flow.deep_text().trim().is_empty();
        is_silent && !self.nodes[source].element.tag().ends_with("Gateway")
    }

    pub(super) fn follow_links(&mut self, cx: &mut Context<'d>) {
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
}

/// Finds the nodes at the ends of flows, even where several have one id.
struct FlowEnds<'d> {
    /// By the node's id, `incoming` or `outgoing`, and the flow's id.
    listing: FxHashMap<(&'d str, &'d str, &'d str), usize>,
    in_scope: FxHashMap<(usize, &'d str), usize>,
    anywhere: FxHashMap<&'d str, usize>,
}

impl<'d> FlowEnds<'d> {
    fn new(cx: &Context<'d>, drawing: &Drawing<'d>) -> Self {
        let mut ends = Self {
            listing: FxHashMap::default(),
            in_scope: FxHashMap::default(),
            anywhere: FxHashMap::default(),
        };
        for (position, node) in drawing.nodes.iter().enumerate() {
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
        for member in drawing.parts.iter().flat_map(|it| &it.content) {
            if let (Some(id), Some(position)) = (member.id(), drawing.position(*member)) {
                ends.anywhere.entry(id).or_insert(position);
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
