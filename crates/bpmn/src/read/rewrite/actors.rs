//! The participants, and whose each node is.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use unbraid_model::text::{is_xml_id, to_id};
use unbraid_model::{Actor, ActorId, IdPool, ub};

use super::exchange::{self, Exchange};
use super::lanes::{Lane, lanes, membership};
use super::moves::{Move, is_own, moves};
use crate::file_names::is_windows_device;
use crate::read::NoteKind;
use crate::read::content::foreign::{own_extensions, report_unkept};
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Kind, Node};
use crate::read::vocabulary::{label, name_of, one_line, quote};
use crate::read::xml::Element;

const DEFAULT_NAME: &str = "Participant";
/// An actor's id is also the name of a file.
const LONGEST_ID: usize = 200;

pub(in crate::read) struct Actors {
    pub(in crate::read) declared: Vec<Actor>,
    /// Whether another tool has moved nodes among the lanes that Unbraid wrote.
    pub(in crate::read) have_moved: bool,
    /// For each node, the actor that the file names or draws it in.
    stated: Vec<Option<ActorId>>,
    settled: Vec<ActorId>,
    /// A choreography's participants, by the keys of their elements.
    participants: FxHashMap<u32, ActorId>,
    /// The ids in one of Unbraid's own files that could not stay.
    renamed: FxHashMap<String, ActorId>,
}

impl Actors {
    pub(in crate::read) fn of<'d>(
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        pool: Option<Element<'d>>,
    ) -> Self {
        let process = drawing.scopes[0].element;
        let mut cast = Cast::new(pool);
        cast.declare_own(cx, process);
        let mut stated: Vec<Option<ActorId>> = (drawing.nodes.iter())
            .map(|node| Some(cast.own(node.element.ub(ub::ACTOR)?)))
            .collect();
        let participants = cast.assign_participants(cx, drawing, &mut stated);
        let (lanes, mut have_moved) = (lanes(drawing), false);
        if lanes.iter().any(is_own) {
            cast.follow_names(cx, process, &lanes);
            have_moved = cast.follow_moves(cx, drawing, &lanes, &mut stated);
        } else {
            cast.assign_lanes(cx, drawing, &lanes, &mut stated);
        }
        let settled = cast.settle(cx, drawing, stated.clone());
        let ids = own_extensions(process, ub::ACTOR).filter_map(Element::id);
        let renamed = ids.filter_map(|id| Some((id.to_owned(), cast.renamed.get(id)?.clone())));
        Self {
            renamed: renamed.collect(),
            declared: cast.actors,
            have_moved,
            stated,
            settled,
            participants,
        }
    }

    /// The actor that the file means by this id.
    pub(in crate::read) fn with_id(&self, id: &str) -> ActorId {
        self.renamed.get(id).cloned().unwrap_or_else(|| id.into())
    }

    /// Gives a node that was added the actor of `other`.
    pub(in crate::read) fn add_like(&mut self, other: usize) {
        self.stated.push(self.stated[other].clone());
        self.settled.push(self.settled[other].clone());
    }

    pub(in crate::read) fn stated(&self, node: usize) -> Option<&ActorId> {
        self.stated[node].as_ref()
    }

    pub(in crate::read) fn of_participant(&self, participant: Element<'_>) -> Option<&ActorId> {
        self.participants.get(&participant.key())
    }

    pub(in crate::read) fn of_node(&self, node: usize) -> &ActorId {
        &self.settled[node]
    }
}

/// The actors declared so far.
struct Cast<'d> {
    actors: Vec<Actor>,
    pool: Option<Element<'d>>,
    /// In lower case, since some file systems ignore case.
    ids: IdPool,
    by_name: FxHashMap<String, ActorId>,
    /// The ids in one of Unbraid's own files that could not stay.
    renamed: FxHashMap<&'d str, ActorId>,
    /// Who gets what is in no lane, once anything is.
    fallback: Option<ActorId>,
}

impl<'d> Cast<'d> {
    fn new(pool: Option<Element<'d>>) -> Self {
        Self {
            actors: Vec::new(),
            pool,
            ids: IdPool::default(),
            by_name: FxHashMap::default(),
            renamed: FxHashMap::default(),
            fallback: None,
        }
    }

    fn declare_own(&mut self, cx: &mut Context<'d>, process: Element<'d>) {
        let mut seen = IdPool::default();
        for element in own_extensions(process, ub::ACTOR) {
            let (wanted, name) = (element.id().unwrap_or(""), cx.name(element));
            let is_safe =
                is_xml_id(wanted) && wanted.len() <= LONGEST_ID && !is_windows_device(wanted);
            // An id that is declared twice is an error for the checks to report.
            let is_repeated = !seen.reserve(wanted);
            let id = if is_repeated || is_safe && self.ids.reserve(wanted.to_lowercase()) {
                self.own(wanted)
            } else {
                let id = self.fresh_id(cx, wanted);
                let sentence = "Actors whose ids cannot name a file of their own got new ids";
                let change = format!("{} is now “{id}”", quote(wanted));
                cx.notes.tally(NoteKind::Rewritten, "id", sentence, change);
                self.renamed.insert(wanted, id.clone());
                id
            };
            let colour = element.get("colour").and_then(|it| it.trim().parse().ok());
            self.by_name.entry(name.clone()).or_insert(id.clone());
            self.actors
                .push(Actor::new(id, name, colour.unwrap_or(self.actors.len())));
        }
    }

    fn own(&self, id: &str) -> ActorId {
        self.renamed.get(id).cloned().unwrap_or_else(|| id.into())
    }

    fn fresh_id(&mut self, cx: &Context<'d>, name: &str) -> ActorId {
        let wanted = cx.short_id(name, "actor");
        match wanted == ActorId::CHAIN || is_windows_device(&wanted) {
            true => self.ids.fresh(&format!("{wanted}_party")),
            false => self.ids.fresh(&wanted),
        }
    }

    /// The actor of this name, who is declared if need be.
    fn named(&mut self, cx: &mut Context<'d>, name: String) -> ActorId {
        if let Some(id) = self.by_name.get(&name) {
            return id.clone();
        }
        let id = self.fresh_id(cx, &name);
        if matches!(to_id(&name, "").as_str(), ActorId::CHAIN | "blockchain") {
            let message = format!(
                "{} became an ordinary participant, “{id}”. If it stands for the blockchain, give \
                 its tasks to the chain.",
                quote(&name)
            );
            cx.notes.assumed("lane-called-chain", None, message);
        }
        self.by_name.insert(name.clone(), id.clone());
        self.actors
            .push(Actor::new(id.clone(), name, self.actors.len()));
        id
    }

    fn pool_name(&self) -> Option<String> {
        self.pool.map(name_of).filter(|name| !name.is_empty())
    }

    fn fallback(&mut self, cx: &mut Context<'d>) -> ActorId {
        if let Some(id) = &self.fallback {
            return id.clone();
        }
        let id = match (self.pool_name(), self.actors.first()) {
            (_, Some(first)) if cx.is_own => first.id.clone(),
            (name, first) => {
                let name = name.unwrap_or_else(|| DEFAULT_NAME.to_owned());
                if first.is_none() {
                    let message =
                        format!("There are no lanes, so all is done by {}.", quote(&name));
                    cx.notes.assumed("one-actor", None, message);
                }
                self.named(cx, name)
            }
        };
        self.fallback.insert(id).clone()
    }

    /// Gives a choreography's tasks to their initiators, and its splits to those who can decide.
    fn assign_participants(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        stated: &mut [Option<ActorId>],
    ) -> FxHashMap<u32, ActorId> {
        let initiator = |node: &Node<'d>| {
            cx.references
                .follow(node.element, "initiatingParticipantRef")
        };
        let initiators: Vec<_> = drawing.nodes.iter().map(initiator).collect();
        // Some tools declare the participants in a collaboration beside the choreography.
        let mut all: Vec<Element> = drawing.scopes[0].element.all("participant").collect();
        all.extend(initiators.iter().flatten());
        for exchange in drawing
            .nodes
            .iter()
            .filter_map(|it| Exchange::of(cx, it.element))
        {
            all.extend(exchange.participants());
        }
        let mut participants = FxHashMap::default();
        for participant in all {
            participants.entry(participant.key()).or_insert_with(|| {
                let name = Some(cx.name(participant)).filter(|name| !name.is_empty());
                let stand_in = || format!("{DEFAULT_NAME} {}", self.actors.len() + 1);
                let name = name.unwrap_or_else(stand_in);
                report_unkept(cx, participant);
                self.named(cx, name)
            });
        }
        let initiators = (0..)
            .zip(initiators)
            .filter_map(|(node, it)| Some((node, it?)));
        for (node, participant) in initiators.chain(exchange::deciders(cx, drawing)) {
            stated[node] = participants.get(&participant.key()).cloned();
        }
        participants
    }

    fn assign_lanes(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        lanes: &[Lane<'d>],
        stated: &mut [Option<ActorId>],
    ) {
        let membership = membership(cx, drawing, lanes);
        let mut is_used = vec![false; lanes.len()];
        for (lane, actor) in membership.iter().zip(&*stated) {
            if let (Some(lane), None) = (lane, actor) {
                is_used[*lane] = true;
            }
        }
        let mut actors = Vec::new();
        let mut names = IdPool::default();
        for lane in lanes {
            let name = name_of(lane.element);
            if !name.is_empty() && !names.reserve(name) && !cx.is_own {
                let sentence = "Lanes of the same name were taken to be one actor";
                cx.notes
                    .tally(NoteKind::Assumed, "lane", sentence, label(lane.element));
            }
        }
        for (position, lane) in lanes.iter().enumerate() {
            report_unkept(cx, lane.element);
            let is_named = !name_of(lane.element).is_empty();
            let is_actor = is_used[position] || is_named && lane.inner == 0 && !cx.is_own;
            let sentence = match (is_actor, lane.inner > 0) {
                (true, _) => None,
                _ if cx.is_own => Some("Lanes whose nodes name their actors were left out"),
                (_, true) => Some("Lanes that only group other lanes were left out"),
                (_, false) => Some("Empty lanes without a name were left out"),
            };
            if let Some(sentence) = sentence {
                cx.notes
                    .tally(NoteKind::LeftOut, "lane", sentence, label(lane.element));
            }
            actors.push(is_actor.then(|| {
                let name = self.lane_name(cx, lanes, position, &mut names);
                self.named(cx, name)
            }));
        }
        for (lane, actor) in membership.iter().zip(stated) {
            if let (Some(lane), None) = (lane, &actor) {
                actor.clone_from(&actors[*lane]);
            }
        }
    }

    /// Renames the actors whose lanes another tool has renamed.
    fn follow_names(&mut self, cx: &mut Context<'d>, process: Element<'d>, lanes: &[Lane<'d>]) {
        let mut unkept = Vec::from_iter(self.pool.filter(|pool| {
            process.is_named() && pool.is_named() && name_of(*pool) != name_of(process)
        }));
        // Of actors with one id, which is an error, the last has named the lane.
        let ids = self.actors.iter().map(|it| it.id.clone());
        let positions: FxHashMap<ActorId, usize> = ids.zip(0..).collect();
        for &Lane { element, .. } in lanes {
            let Some(written) = element.ub(ub::ACTOR) else {
                continue;
            };
            let name = name_of(element);
            let actor = positions.get(&self.own(written));
            match actor.map(|it| &mut self.actors[*it]) {
                _ if name.is_empty() || name == written => {}
                Some(actor) if name == one_line(&actor.name) => {}
                Some(actor) => {
                    let sentence = "Actors took the new names of their lanes";
                    let change = format!("{} is now {}", quote(&actor.name), quote(&name));
                    cx.notes.tally(NoteKind::Assumed, "lane", sentence, change);
                    self.by_name.insert(name.clone(), actor.id.clone());
                    actor.name = name;
                }
                None => unkept.push(element),
            }
        }
        for element in unkept {
            let sentence = "New names of the pool and of the chain's lane were left out";
            cx.notes
                .tally(NoteKind::LeftOut, "lane", sentence, label(element));
        }
    }

    /// Gives each node that another tool has put into a lane to that lane's actor. Returns whether
    /// there is any.
    fn follow_moves(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        lanes: &[Lane<'d>],
        stated: &mut [Option<ActorId>],
    ) -> bool {
        let moves = moves(cx, drawing, lanes);
        let (mut actors, mut names) = (FxHashMap::default(), IdPool::default());
        for &Move { node, lane, is_new } in &moves {
            let actor: &ActorId =
                actors
                    .entry(lane)
                    .or_insert_with(|| match lanes[lane].element.ub(ub::ACTOR) {
                        Some(id) => self.own(id),
                        None => {
                            let name = self.lane_name(cx, lanes, lane, &mut names);
                            self.named(cx, name)
                        }
                    });
            let Node { element, kind, .. } = drawing.nodes[node];
            if stated[node].as_ref() == Some(actor) {
                continue;
            }
            let has_choice = stated[node].is_some() && !matches!(kind, Kind::Reminder { .. });
            if is_new || has_choice {
                let sentence = "What was put into a lane went to that lane's actor";
                let change = format!("{} to {}", label(element), label(lanes[lane].element));
                cx.notes
                    .tally(NoteKind::Assumed, "lane-moved", sentence, change);
                stated[node] = Some(actor.clone());
            } else {
                let sentence = "What has no actor of its own follows its sub-process, first step \
                                or gateway, into whatever lane it was moved";
                cx.notes
                    .tally(NoteKind::LeftOut, "lane-moved", sentence, label(element));
            }
        }
        for (position, lane) in lanes.iter().enumerate() {
            report_unkept(cx, lane.element);
            if !is_own(lane) && !actors.contains_key(&position) {
                let sentence = "New lanes that are empty, or divide an actor's, were left out";
                cx.notes
                    .tally(NoteKind::LeftOut, "lane", sentence, label(lane.element));
            }
        }
        !moves.is_empty()
    }

    /// Tools give a pool without lanes one unnamed lane, which then stands for the pool.
    fn lane_name(
        &self,
        cx: &mut Context<'d>,
        lanes: &[Lane<'d>],
        position: usize,
        taken: &mut IdPool,
    ) -> String {
        let lane = &lanes[position];
        let name = cx.name(lane.element);
        if !name.is_empty() {
            return name;
        }
        let name = match lane.parent.map(|parent| &lanes[parent]) {
            None if lanes.len() == 1 => self.pool_name(),
            Some(parent) if parent.inner == 1 => Some(name_of(parent.element)),
            _ => None,
        };
        let name = name.filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| {
            let free: ActorId = taken.fresh(&format!("Lane {}", position + 1));
            free.to_string()
        });
        let message = format!("A lane without a name became the actor {}.", quote(&name));
        cx.notes.assumed("lane", None, message);
        name
    }

    /// Gives each node without an actor the pool's, its sub-process's or a neighbour's.
    fn settle(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        mut actors: Vec<Option<ActorId>>,
    ) -> Vec<ActorId> {
        let is_choreography = drawing.scopes[0].element.tag() == "choreography";
        let has_choice = !self.actors.is_empty();
        let mut settled = Vec::new();
        for scope in &drawing.scopes {
            let owner = scope.owner.and_then(|owner| actors[owner].clone());
            let is_open_task = |node: &usize| {
                matches!(drawing.nodes[*node].kind, Kind::Task | Kind::Private { .. })
                    && actors[*node].is_none()
            };
            let open_tasks: Vec<usize> = scope.nodes.iter().copied().filter(is_open_task).collect();
            if !cx.is_own {
                for &task in &open_tasks {
                    actors[task] = Some(owner.clone().unwrap_or_else(|| self.fallback(cx)));
                }
            }
            // In a choreography, unless its messages tell, the party that acts after a gateway decided.
            for forwards in [!is_choreography, is_choreography] {
                spread(drawing, &scope.nodes, &mut actors, forwards);
            }
            // Scopes hold the nodes in order, so this fills the list in order too.
            for &node in &scope.nodes {
                let actor = actors[node].take().or(owner.clone());
                let actor = actor.unwrap_or_else(|| self.fallback(cx));
                settled.push(actors[node].insert(actor).clone());
            }
            for task in open_tasks.into_iter().filter(|_| has_choice) {
                let sentence = match (cx.is_own, &owner) {
                    (true, _) => "Tasks without an actor were given to that of a neighbour",
                    (_, Some(_)) => "Tasks in no lane were given to the actor of their sub-process",
                    (_, None) => {
                        "Tasks in no lane were given to a participant that stands for the pool"
                    }
                };
                cx.notes.tally(
                    NoteKind::Assumed,
                    "no-lane",
                    sentence,
                    label(drawing.nodes[task].element),
                );
            }
        }
        settled
    }
}

/// Passes actors on along the flows, or against them, to the nodes that have none.
fn spread(drawing: &Drawing<'_>, nodes: &[usize], actors: &mut [Option<ActorId>], forwards: bool) {
    let known = nodes.iter().copied().filter(|node| actors[*node].is_some());
    let mut open: VecDeque<usize> = known.collect();
    while let Some(node) = open.pop_front() {
        let next: Vec<usize> = match forwards {
            true => drawing.successors(node).collect(),
            false => drawing.predecessors(node).collect(),
        };
        for neighbour in next {
            if actors[neighbour].is_none() {
                actors[neighbour] = actors[node].clone();
                open.push_back(neighbour);
            }
        }
    }
}
