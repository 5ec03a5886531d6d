//! Chooses the one token that moves next in a state.
//!
//! A token moves only when no other can change what it may choose between. So every way through the
//! pools is played in one order, and a state where they are stuck is found if there is one.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::foresight::{Foresight, Unless};
use super::halt::{Halt, Race};
use super::net::{Guard, Kind, Net, Pick};
use super::paths::reach;
use super::rivals;
use super::state::{Place, State, Step};

#[derive(Clone)]
pub(super) enum Move {
    /// A step, and the ways that are open to it.
    Shown(Step, Vec<usize>),
    /// The token at a place moves on, along one link or all.
    Hidden(Place, Option<usize>),
    /// A message starts its pool at this node.
    Spawn(usize),
}

/// What earlier plays have shown to be needed.
#[derive(Clone, Default)]
pub(super) struct Lessons {
    /// The guards that get no window.
    pub(super) windowless: BTreeSet<usize>,
    /// The picks whose pool chooses which message it waits for.
    pub(super) choosing: BTreeSet<usize>,
}

pub(super) struct Schedule<'a, 'd> {
    pub(super) net: &'a Net<'d>,
    pub(super) budget: &'a Budget,
    turns: &'a [usize],
    lessons: &'a Lessons,
    /// By guard, the nodes that may move in its window.
    members: RefCell<FxHashMap<usize, Rc<[bool]>>>,
    /// For pairs of messages, whether the second is never sent before the first.
    ordered: RefCell<FxHashMap<[usize; 2], bool>>,
    /// The picks and links whose message can come after the one that is taken.
    pub(super) overtaken: RefCell<BTreeSet<(usize, usize)>>,
}

type Found<'d> = Result<Option<Move>, Halt<'d>>;

impl<'a, 'd> Schedule<'a, 'd> {
    pub(super) fn new(
        net: &'a Net<'d>,
        turns: &'a [usize],
        lessons: &'a Lessons,
        budget: &'a Budget,
    ) -> Self {
        Self {
            net,
            budget,
            turns,
            lessons,
            members: RefCell::default(),
            ordered: RefCell::default(),
            overtaken: RefCell::default(),
        }
    }

    pub(super) fn foresee(&self, state: &State, unless: Unless) -> Result<Foresight, Halt<'d>> {
        Ok(Foresight::of(self.net, state, unless, self.budget)?)
    }

    pub(super) fn next(&self, state: &State) -> Found<'d> {
        self.budget.spend(1 + state.tokens.len())?;
        for token in &state.tokens {
            if let Some(found) = self.at_once(state, token.place)? {
                return Ok(Some(found));
            }
        }
        let window = state
            .windows
            .last()
            .and_then(|it| Some((*it, self.net.nodes[*it].guard()?)));
        let Some((node, guard)) = window else {
            return self.among(state, &|_| true);
        };
        let is_done = state
            .nodes()
            .any(|it| matches!(self.net.nodes[it].kind, Kind::Exit(of) if of == node));
        let late: Vec<usize> = guard.deadlines().map(|it| it.0).collect();
        if !(is_done && late.is_empty()) {
            let members = self.members(node, guard)?;
            if let Some(found) = self.among(state, &|it| members[it])? {
                return Ok(Some(found));
            }
        }
        if !is_done {
            if late.is_empty() {
                return self.among(state, &|_| true);
            }
            let later = self.foresee(state, Unless::BodyHeld(node))?;
            let mut awaited = guard
                .awaited
                .iter()
                .flat_map(|it| &self.net.nodes[*it].takes);
            if awaited.any(|it| later.mail[*it] && !state.has_mail(*it)) {
                return Err(Halt::NoWindow(node));
            }
        }
        let ways = is_done.then_some(0).into_iter().chain(late);
        Ok(Some(Move::Shown(Step::Close(node), ways.collect())))
    }

    /// A move that the model does not show, and that there is no reason to put off.
    fn at_once(&self, state: &State, place: Place) -> Found<'d> {
        let net = self.net;
        let at = match place {
            Place::At(node) => node,
            Place::Mail(message) => {
                let is_idle = |it: &usize| {
                    state
                        .nodes()
                        .all(|other| net.nodes[other].pool != net.nodes[*it].pool)
                };
                return Ok(net.mail[message].spawn.filter(is_idle).map(Move::Spawn));
            }
            Place::Asked(_) | Place::Ended(_) => return Ok(None),
        };
        let node = &net.nodes[at];
        let is_alone_in = |scope: usize| {
            state
                .nodes()
                .all(|it| it == at || !net.is_within(it, scope))
        };
        let can_move = match &node.kind {
            Kind::Pass | Kind::Work => node.is_hidden() && state.is_ready(net, at),
            Kind::Fork | Kind::End => true,
            Kind::Gate => self.can_join(state, node.next[0].to)?,
            Kind::Exit(guard) => !state.is_open(*guard),
            Kind::Leave(scope) | Kind::Stop { scope, .. } => is_alone_in(*scope),
            Kind::Pick(pick) => {
                let found = self.pick(state, at, pick, false)?;
                return Ok(found.filter(|it| matches!(it, Move::Hidden(..))));
            }
            Kind::Choice(_) | Kind::Guard(_) | Kind::Join { .. } => false,
        };
        Ok(can_move.then_some(Move::Hidden(place, None)))
    }

    fn can_join(&self, state: &State, join: usize) -> Result<bool, Halt<'d>> {
        let net = self.net;
        let Kind::Join {
            gates,
            is_inclusive,
        } = &net.nodes[join].kind
        else {
            return Ok(false);
        };
        self.budget.spend(gates.len() * state.tokens.len() / 8)?;
        let mut empty = gates
            .iter()
            .filter(|it| state.find(Place::At(**it)).is_none());
        if !is_inclusive {
            return Ok(empty.next().is_none());
        }
        self.budget.spend(net.nodes.len())?;
        let events = state
            .windows
            .iter()
            .copied()
            .filter(|it| net.nodes[*it].scope == net.nodes[join].scope);
        let next = |at: usize| net.nodes[at].successors().filter(|it| *it != join);
        let reached = reach(net.nodes.len(), state.nodes().chain(events).collect(), next);
        Ok(!empty.any(|it| reached[*it]))
    }

    /// The move of the first token that can move, of those at `allowed` nodes.
    fn among(&self, state: &State, allowed: &dyn Fn(usize) -> bool) -> Found<'d> {
        let net = self.net;
        let places = state
            .tokens
            .iter()
            .filter_map(|it| Some((it.place.node()?, it.place)));
        let mut places: Vec<(usize, Place)> = places.filter(|it| allowed(it.0)).collect();
        places.sort_by_key(|it| self.turns[it.0]);
        for &(node, place) in &places {
            if let Some(found) = self.step(state, node, place, false)? {
                return Ok(Some(found));
            }
        }
        let is_free = |it: &usize| allowed(*it) && state.nodes().all(|other| other != *it);
        if let Some(node) = state
            .mail()
            .filter_map(|it| net.mail[it].spawn)
            .find(is_free)
        {
            return Ok(Some(Move::Spawn(node)));
        }
        // Nothing else can happen, so those who hoped for a message stop waiting.
        let mut forced = Vec::new();
        for &(node, place) in &places {
            match self.step(state, node, place, true)? {
                Some(found @ (Move::Shown(Step::Ask(_), _) | Move::Hidden(_, None))) => {
                    return Ok(Some(found));
                }
                found => forced.extend(found.map(|it| (node, it))),
            }
        }
        match &forced[..] {
            [first, second, ..] => Err(Race::Waits([first.0, second.0]).into()),
            _ => Ok(forced.pop().map(|it| it.1)),
        }
    }

    fn step(&self, state: &State, at: usize, place: Place, is_forced: bool) -> Found<'d> {
        let (net, node) = (self.net, &self.net.nodes[at]);
        let shown = |step| Some(Move::Shown(step, vec![0]));
        let has_asked = place == Place::Asked(at);
        Ok(match &node.kind {
            Kind::Pass | Kind::Work if state.is_ready(net, at) => shown(if has_asked {
                Step::Finish(at)
            } else {
                Step::Do(at)
            }),
            Kind::Work if !has_asked && !node.sends.is_empty() => {
                let must_ask = is_forced
                    || !self.answers(at)
                        && !self
                            .foresee(state, Unless::HeldAndNobodyAsks(at))?
                            .serves(net, at);
                shown(Step::Ask(at)).filter(|_| must_ask)
            }
            Kind::Choice(ways) => Some(Move::Shown(Step::Choose(at), (0..ways.len()).collect())),
            Kind::Pick(pick) => self.pick(state, at, pick, is_forced)?,
            Kind::Guard(guard) => self.guard(state, at, guard, is_forced)?,
            Kind::Stop { .. } => is_forced.then_some(Move::Hidden(place, None)),
            _ => None,
        })
    }

    /// Whether a task is the second of two that each take the other's message. The starter's asks first.
    fn answers(&self, task: usize) -> bool {
        let net = self.net;
        let rank = |node: usize| (net.nodes[node].pool != net.starter, net.nodes[node].pool);
        let asks = |other: usize| {
            matches!(net.nodes[other].kind, Kind::Work) && net.senders(other).any(|it| it == task)
        };
        net.senders(task)
            .any(|it| asks(it) && rank(it) < rank(task))
    }

    fn pick(&self, state: &State, at: usize, pick: &Pick, is_forced: bool) -> Found<'d> {
        let net = self.net;
        let links = || 0..pick.awaited.len();
        let takes = |link: usize| {
            pick.awaited[link]
                .iter()
                .flat_map(|it| net.nodes[*it].takes.iter().copied())
        };
        let is_free = |link: &usize| pick.awaited[*link].is_none();
        let is_offered = |link: &usize| takes(*link).any(|it| state.has_mail(it));
        let taking = |ways: Vec<usize>| match ways[..] {
            [] => None,
            [only] => Some(Move::Hidden(Place::At(at), Some(only))),
            _ => Some(Move::Shown(Step::Which(at), ways)),
        };
        let has_free = links().any(|it| is_free(&it));
        let first = state
            .mail()
            .find_map(|sent| Some((sent, links().find(|it| takes(*it).any(|it| it == sent))?)));
        if first.is_none() && !has_free {
            return Ok(None);
        }
        if links().all(|it| is_free(&it)) {
            return Ok(taking(links().collect()));
        }
        let later = self.foresee(state, Unless::Held(at))?;
        let may_come = |link: &usize| takes(*link).any(|it| later.mail[it]);
        let Some((sent, link)) = first.filter(|_| pick.follows || !has_free) else {
            let hopes = !is_forced && links().any(|it| may_come(&it) && !is_offered(&it));
            return Ok(
                taking(links().filter(|it| is_free(it) || is_offered(it)).collect())
                    .filter(|_| !hopes),
            );
        };
        if self.lessons.choosing.contains(&at) {
            return Ok(taking(links().filter(may_come).collect()));
        }
        let mut ways = vec![link];
        for other in links().filter(|it| pick.awaited[*it] != pick.awaited[link]) {
            for rival in takes(other).filter(|it| later.mail[*it]) {
                if net.mail[rival].sources == net.mail[sent].sources {
                    ways.push(other);
                } else if self.comes_after(rival, sent)? {
                    self.overtaken.borrow_mut().insert((at, other));
                } else {
                    return Err(Race::Messages {
                        pick: at,
                        messages: [sent, rival],
                    }
                    .into());
                }
            }
        }
        ways.sort_unstable();
        ways.dedup();
        Ok(taking(ways))
    }

    fn comes_after(&self, later: usize, earlier: usize) -> Result<bool, Halt<'d>> {
        let mut known = self.ordered.borrow_mut();
        if let Some(is_ordered) = known.get(&[earlier, later]) {
            return Ok(*is_ordered);
        }
        let is_ordered = rivals::are_ordered(self.net, earlier, later, self.budget)?;
        known.insert([earlier, later], is_ordered);
        Ok(is_ordered)
    }

    fn guard(&self, state: &State, at: usize, guard: &Guard, is_forced: bool) -> Found<'d> {
        let net = self.net;
        let events = || 1..=guard.events.len();
        let Some(body) = guard.body else {
            return Ok(Some(Move::Shown(Step::Await(at), events().collect())));
        };
        let confirm = Some(Move::Shown(
            Step::Confirm(at),
            (0..=guard.events.len()).collect(),
        ));
        let is_pick = matches!(net.nodes[body].kind, Kind::Pick(_));
        // A sub-process, or a task that goes on after an event, has no form but a window.
        let needs_window =
            !is_pick && guard.host.is_none() || guard.events.iter().any(|it| !it.interrupts);
        if guard.awaited.is_empty() && !needs_window {
            return Ok(confirm);
        }
        let is_ready = guard.awaited.iter().any(|it| state.is_ready(net, *it));
        let later = self.foresee(state, Unless::Held(at))?;
        let may_come = guard.awaited.iter().any(|it| later.serves(net, *it));
        let has_work = guard.host.is_some_and(|it| !net.nodes[it].is_hidden());
        let is_worth_it = needs_window || may_come && (!is_ready || has_work) && !is_forced;
        let is_barred = self.lessons.windowless.contains(&at)
            || guard
                .events
                .iter()
                .any(|it| !it.interrupts && it.reminder.is_none());
        if is_worth_it && !is_barred && self.are_unanswered(state, guard)? {
            return Ok(Some(Move::Shown(Step::Open(at), vec![0])));
        }
        if needs_window {
            return if is_barred || is_forced {
                Err(Race::Interruption(at).into())
            } else {
                Ok(None)
            };
        }
        let gives_up = !may_come || is_forced;
        Ok(if is_ready {
            confirm
        } else {
            gives_up.then(|| Move::Shown(Step::Await(at), events().collect()))
        })
    }

    /// Whether no pool will take what a guard's reminders send.
    fn are_unanswered(&self, state: &State, guard: &Guard) -> Result<bool, Halt<'d>> {
        let ways = guard.events.iter().filter_map(|it| it.reminder.as_ref());
        let mut sent = ways
            .flatten()
            .flat_map(|it| &self.net.nodes[*it].sends)
            .peekable();
        if sent.peek().is_none() {
            return Ok(true);
        }
        let later = self.foresee(state, Unless::Nothing)?;
        Ok(sent.all(|it| !later.is_wanted(self.net, *it)))
    }

    /// The nodes whose work a guard waits for. A deadline also takes in all that follows from that
    /// work, since none of it may be done if the work is cut short.
    fn members(&self, node: usize, guard: &Guard) -> Result<Rc<[bool]>, Halt<'d>> {
        if let Some(known) = self.members.borrow().get(&node) {
            return Ok(known.clone());
        }
        let (net, count) = (self.net, self.net.nodes.len());
        self.budget.spend(4 * count)?;
        let is_other = |it: &usize| net.nodes[*it].pool != net.nodes[node].pool;
        let body: Vec<usize> = (0..count)
            .filter(|it| net.is_within(*it, guard.scope))
            .collect();
        let predecessors = net.predecessors();
        let before = |at: usize| {
            predecessors[at]
                .iter()
                .copied()
                .chain(net.senders(at))
                .filter(is_other)
        };
        let mut members = reach(count, [&guard.awaited[..], &body].concat(), before);
        if guard.deadlines().next().is_some() {
            let after = |at: usize| net.onward(at).filter(is_other);
            let awaited =
                (0..count).filter(|it| members[*it] && (is_other(it) || body.contains(it)));
            members = reach(count, awaited.collect(), after);
        }
        let members: Rc<[bool]> = members.into();
        self.members.borrow_mut().insert(node, members.clone());
        Ok(members)
    }
}
