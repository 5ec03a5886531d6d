//! Reads the nodes of a process, and sees that each event stands where it can.

use rustc_hash::FxHashMap;
use unbraid_model::{MAX_DEPTH, NodeId, ub};

use super::obstacles::{self, Whole};
use super::{Drawing, Kind, Node, Part, Scope};
use crate::read::NoteKind;
use crate::read::content::{calls, listeners};
use crate::read::context::Context;
use crate::read::structure::Gate;
use crate::read::vocabulary::{
    definition_of, describe, event_definitions, interrupts, is_flow_node, is_multi_instance,
    is_private, is_sub_process, is_task, label, loop_marker, name_of, too_many_nodes, trigger,
};
use crate::read::xml::Element;

impl<'d> Drawing<'d> {
    /// Nothing if the process is past a limit.
    pub(in crate::read) fn of(
        cx: &mut Context<'d>,
        process: Element<'d>,
        parts: &[Part<'d>],
    ) -> Option<Self> {
        if let Some(problem) = too_many_nodes(process) {
            cx.problems.push(problem);
            return None;
        }
        let mut drawing = Self::default();
        parts.iter().for_each(|it| drawing.add_part(it.clone()));
        let standing_for: FxHashMap<u32, usize> =
            parts.iter().map(|it| it.element.key()).zip(0..).collect();
        let whole = Whole::of(cx, process);
        drawing.add_scope(process, None, 0);
        let mut next = 0;
        while let Some(&Scope { element, depth, .. }) = drawing.scopes.get(next) {
            if depth > MAX_DEPTH {
                cx.problems.push(obstacles::too_deep().at(element));
                return None;
            }
            for child in element.children().filter(|it| is_flow_node(it.tag())) {
                match standing_for.get(&child.key()) {
                    Some(part) => drawing.add_private(cx, *part, next),
                    None if drawing.is_enclosed(child) => {}
                    None if is_private(child) => {
                        drawing.add_part(Part::of_sub_process(child));
                        drawing.add_private(cx, drawing.parts.len() - 1, next);
                    }
                    None => drawing.add_node(cx, &whole, child, next),
                }
            }
            next += 1;
        }
        drawing.add_flows(cx);
        drawing.attach_events(cx);
        drawing.follow_links(cx);
        drawing.keep_work_of_ends(cx);
        Some(drawing)
    }

    fn add_node(
        &mut self,
        cx: &mut Context<'d>,
        whole: &Whole,
        element: Element<'d>,
        scope: usize,
    ) {
        let position = self.nodes.len();
        let definitions = event_definitions(element, &cx.references);
        let triggers: Vec<&str> = definitions.iter().map(|it| trigger(*it)).collect();
        let has = |wanted: &str| triggers.contains(&wanted);
        let obstacle = obstacles::of_node(cx, whole, element);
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
            "subProcess" if element.flag("triggeredByEvent") => {
                let scope = self.add_scope(element, Some(position), self.scopes[scope].depth + 1);
                match element.child("startEvent").is_none_or(interrupts) {
                    true => Kind::Handler { scope },
                    false => Kind::Reminder { scope },
                }
            }
            tag if is_sub_process(tag) && has_body(element) => Kind::Sub {
                scope: self.add_scope(element, Some(position), self.scopes[scope].depth + 1),
            },
            tag if is_task(tag) || is_sub_process(tag) => Kind::Task,
            _ if has("link") => Kind::Link,
            _ => Kind::Event,
        };
        if let Some(problem) = obstacle {
            self.scopes[scope].is_blocked = true;
            if let Kind::Sub { scope: inner }
            | Kind::Reminder { scope: inner }
            | Kind::Handler { scope: inner } = kind
            {
                self.scopes[inner].is_blocked = true;
            }
            kind = Kind::Obstacle;
            cx.refuse_unless_private(problem, &[element]);
        } else if element.tag() == "transaction" {
            let sentence = "Transactions with nothing to compensate became sub-processes";
            cx.notes
                .tally(NoteKind::Rewritten, "transaction", sentence, label(element));
        }
        let global = calls::called_by(cx, element).filter(|_| !element.is_named());
        self.positions.insert(element.key(), position);
        self.scopes[scope].nodes.push(position);
        let id = cx.claim_id(element);
        self.nodes.push(Node {
            name: cx.name(global.unwrap_or(element)),
            moves_listeners: matches!(kind, Kind::Gateway(_) | Kind::Link)
                && listeners::can_move(cx, element),
            ..Node::new(element, id, kind, scope)
        });
    }

    fn add_part(&mut self, part: Part<'d>) {
        self.enclosed.extend(part.elements().map(Element::key));
        self.parts.push(part);
    }

    /// Adds the one node of a private part.
    fn add_private(&mut self, cx: &mut Context<'d>, part: usize, scope: usize) {
        let (
            position,
            Part {
                element,
                content,
                border,
            },
        ) = (self.nodes.len(), &self.parts[part]);
        let mut id: NodeId = cx.claim_id(*element);
        let mut name = cx.name(*element);
        if border.is_some() {
            id = cx.fresh_id(&id, "private");
            let mut work = content
                .iter()
                .filter(|it| it.is_named() && (is_task(it.tag()) || is_sub_process(it.tag())));
            name = match (work.next(), work.count()) {
                (None, _) => "Private part".to_owned(),
                (Some(first), 0) => format!("{} (private)", name_of(*first)),
                (Some(first), more) => format!("{}, and {more} more", name_of(*first)),
            };
            let members = content.iter().filter(|it| is_flow_node(it.tag()));
            self.positions
                .extend(members.map(|it| (it.key(), position)));
        }
        self.positions.insert(element.key(), position);
        self.scopes[scope].nodes.push(position);
        self.nodes.push(Node {
            name,
            is_added: border.is_some(),
            ..Node::new(*element, id, Kind::Private { part }, scope)
        });
    }

    /// Gives each boundary event to its activity, and refuses events that stand where they cannot.
    fn attach_events(&mut self, cx: &mut Context<'d>) {
        let mut positions = Vec::from_iter(0..self.nodes.len());
        // What a gateway can wait for depends on the boundary events.
        positions.sort_by_key(|it| self.nodes[*it].kind == Kind::FirstEvent);
        for position in positions {
            let node = &self.nodes[position];
            let (element, scope) = (node.element, node.scope);
            let problem = match node.kind {
                Kind::Catch | Kind::Obstacle if element.tag() == "boundaryEvent" => {
                    let host = cx.references.follow(element, "attachedToRef");
                    let host = host.and_then(|it| self.position(it)).filter(|it| {
                        let host = &self.nodes[*it];
                        matches!(
                            host.kind,
                            Kind::Task | Kind::Sub { .. } | Kind::Private { .. } | Kind::Obstacle
                        ) && host.scope == scope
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
                    let is_other = |it: &usize| !can_race(cx, &self.nodes[*it]);
                    let other = self.successors(position).find(is_other);
                    match other.map(|it| self.nodes[it].element) {
                        None if node.splits() => continue,
                        Some(other) if cx.is_own => obstacles::no_event(element, other),
                        None if cx.is_own => continue,
                        other => {
                            self.make_choice_of(cx, position, other);
                            continue;
                        }
                    }
                }
                _ => continue,
            };
            self.scopes[scope].is_blocked = true;
            cx.problems.push(problem);
        }
    }

    /// Makes an exclusive gateway of an event-based one that has one way, or leads to an `other` node.
    fn make_choice_of(&mut self, cx: &mut Context<'d>, gateway: usize, other: Option<Element<'d>>) {
        let is_choreography = self.scopes[0].element.tag() == "choreography";
        let is_event = |it: usize| self.nodes[it].element.tag() == "intermediateCatchEvent";
        let has_events = self.successors(gateway).any(is_event);
        let node = &mut self.nodes[gateway];
        node.kind = Kind::Gateway(Gate::Exclusive);
        let (Some(other), true) = (other, node.splits()) else {
            return;
        };
        let gateway = describe(node.element);
        if is_choreography && !has_events {
            let message =
                format!("The {gateway} became a decision of whoever sends the next message.");
            cx.notes.rewritten("event-gateway", Some(&node.id), message);
        } else {
            let message = format!(
                "The {gateway} leads to the {}, which is nothing that it can wait for. So a person now \
                 chooses its way, and any event on that way is awaited afterwards.",
                describe(other)
            );
            cx.notes.assumed("race-as-choice", Some(&node.id), message);
        }
    }
}

/// Whether a node can be one of the events of a first event.
fn can_race<'d>(cx: &Context<'d>, node: &Node<'d>) -> bool {
    let element = node.element;
    match (node.kind, element.tag()) {
        (Kind::Event, "intermediateCatchEvent") => {
            definition_of(element, &cx.references).is_some()
                && (!cx.is_own || node.incoming.len() == 1)
        }
        (Kind::Task, "receiveTask") => {
            let repeats = loop_marker(element).is_some() || is_multi_instance(element);
            !cx.is_own && !repeats && node.boundary.is_empty()
        }
        _ => false,
    }
}

/// Whether a sub-process is more than a collapsed box. One of Unbraid's own may be empty.
fn has_body(sub: Element<'_>) -> bool {
    let is_content = |tag| is_flow_node(tag) && !matches!(tag, "startEvent" | "endEvent");
    let has_start = || sub.child("startEvent").is_some();
    sub.children().any(|it| is_content(it.tag())) || sub.ub(ub::ACTOR).is_some() && has_start()
}
