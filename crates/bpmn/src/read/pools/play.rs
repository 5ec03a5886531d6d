//! Plays the pools together, one token at a time. Equal states are one, so loops close.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::budget::MOST_STATES;
use super::foresight::Unless;
use super::halt::{Halt, Passed, Race};
use super::moves::{Facts, Turn};
use super::net::{Kind, Look, Net};
use super::paths::reach;
use super::schedule::{Move, Schedule};
use super::state::{Cause, Place, State, Step, unite};

/// More copies of a message than this are not told apart.
const MOST_COPIES: usize = 2;

/// All that the pools can do. The first stage is where a case begins.
pub(super) struct Play<'d> {
    pub(super) stages: Vec<Stage<'d>>,
    pub(super) facts: Facts,
}

/// A state in which the next move is a step, or there is none.
pub(super) struct Stage<'d> {
    state: State,
    pub(super) step: Option<Step>,
    pub(super) ways: Vec<Way>,
    /// The stage before it on a shortest run, and what lies between.
    arrival: (Option<usize>, Vec<Passed<'d>>),
}

#[derive(Clone, Copy)]
pub(super) struct Way {
    pub(super) number: usize,
    pub(super) to: usize,
    /// The end event that it passes; of several, one with a name.
    pub(super) end: Option<usize>,
}

struct Player<'a, 'd> {
    schedule: &'a Schedule<'a, 'd>,
    play: Play<'d>,
    known: FxHashMap<(Vec<Place>, Vec<usize>), usize>,
    /// The stages that are new, or whose tokens have new causes.
    open: VecDeque<usize>,
    is_open: Vec<bool>,
}

pub(super) fn play<'a, 'd>(schedule: &'a Schedule<'a, 'd>) -> Result<Play<'d>, Halt<'d>> {
    let mut player = Player {
        schedule,
        play: Play {
            stages: Vec::new(),
            facts: Facts::default(),
        },
        known: FxHashMap::default(),
        open: VecDeque::new(),
        is_open: Vec::new(),
    };
    let mut start = State::default();
    for node in &schedule.net.beginnings {
        start.put(Place::At(*node), Vec::new());
    }
    player.advance(start, None)?;
    while let Some(stage) = player.open.pop_front() {
        player.is_open[stage] = false;
        let Some(step) = player.play.stages[stage].step else {
            continue;
        };
        for position in 0..player.play.stages[stage].ways.len() {
            let Stage { state, ways, .. } = &player.play.stages[stage];
            let number = ways[position].number;
            let (to, end) = player.advance(state.clone(), Some((stage, step, number)))?;
            player.play.stages[stage].ways[position] = Way { number, to, end };
        }
    }
    let play = player.play;
    play.refuse_endless()?;
    play.refuse_races(schedule.net)?;
    Ok(play)
}

impl<'d> Player<'_, 'd> {
    /// Takes one way of a step, and the hidden moves after it. Returns the stage and the end reached.
    fn advance(
        &mut self,
        state: State,
        from: Option<(usize, Step, usize)>,
    ) -> Result<(usize, Option<usize>), Halt<'d>> {
        let (schedule, net) = (self.schedule, self.schedule.net);
        schedule
            .budget
            .spend(state.tokens.iter().map(|it| 4 + it.causes.len()).sum())?;
        let mut turn = Turn {
            net,
            facts: &mut self.play.facts,
            state,
            passed: Vec::new(),
        };
        if let Some((_, step, way)) = from {
            turn.shown(step, way)?;
        }
        // Tokens that circle without a step, or multiply, never come to rest.
        let mut patience = 4 * net.nodes.len();
        let next = loop {
            match schedule.next(&turn.state)? {
                Some(Move::Hidden(place, link)) if patience > 0 => turn.hidden(place, link)?,
                Some(Move::Spawn(node)) if patience > 0 => {
                    turn.state.put(Place::At(node), Vec::new())
                }
                Some(Move::Shown(step, ways)) => break Some((step, ways)),
                _ => break None,
            }
            patience -= 1;
        };
        let Turn {
            mut state, passed, ..
        } = turn;
        let end = last_end(net, &passed);
        self.drop_spare_mail(&mut state)?;
        let key = state.key(net);
        if let Some(&known) = self.known.get(&key) {
            let pairs = self.play.stages[known]
                .state
                .tokens
                .iter_mut()
                .zip(&state.tokens);
            let has_grown = pairs.fold(false, |any, (old, new)| {
                unite(&mut old.causes, &new.causes) | any
            });
            if has_grown && !std::mem::replace(&mut self.is_open[known], true) {
                self.open.push_back(known);
            }
            return Ok((known, end));
        }

        let (number, waiting) = (self.play.stages.len(), Vec::from_iter(state.nodes()));
        let (step, ways) = next.unzip();
        let way = |number| Way {
            number,
            to: 0,
            end: None,
        };
        self.play.stages.push(Stage {
            state,
            step,
            ways: ways.into_iter().flatten().map(way).collect(),
            arrival: (from.map(|it| it.0), passed),
        });
        if let Some(pair) = waiting.windows(2).find(|it| it[0] == it[1]) {
            return Err(Halt::Collision {
                run: self.play.run_to(number),
                node: pair[0],
            });
        }
        if step.is_none() && !waiting.is_empty() {
            return Err(self.play.stuck_at(number));
        }
        if number == MOST_STATES {
            return Err(Halt::TooLarge);
        }
        self.known.insert(key, number);
        self.open.push_back(number);
        self.is_open.push(true);
        Ok((number, end))
    }

    /// Forgets the messages that nobody will take.
    fn drop_spare_mail(&self, state: &mut State) -> Result<(), Halt<'d>> {
        let net = self.schedule.net;
        let is_in_hand = |message: usize| state.nodes().any(|it| it == net.mail[message].target);
        let mail: Vec<usize> = state.mail().collect();
        if mail.len() <= MOST_COPIES && mail.iter().all(|it| is_in_hand(*it)) {
            return Ok(());
        }
        let later = self.schedule.foresee(state, Unless::Nothing)?;
        let is_spare = |place| matches!(place, Place::Mail(it) if !later.is_wanted(net, it));
        state.tokens.retain(|it| !is_spare(it.place));
        for message in mail {
            if state.mail().filter(|it| *it == message).count() > MOST_COPIES {
                let mail = &net.mail[message];
                let next = |at: usize| net.nodes[at].successors();
                if mail.spawn.is_some()
                    || reach(net.nodes.len(), next(mail.target).collect(), next)[mail.target]
                {
                    let window = state.windows.first().map(|it| Halt::NoWindow(*it));
                    return Err(window.unwrap_or(Halt::PileUp(message)));
                }
                let last = state
                    .tokens
                    .iter()
                    .rposition(|it| it.place == Place::Mail(message));
                last.map(|it| state.tokens.remove(it));
            }
        }
        Ok(())
    }
}

fn last_end(net: &Net<'_>, passed: &[Passed<'_>]) -> Option<usize> {
    let nodes = passed.iter().rev().filter_map(|it| match it {
        Passed::Node(node) => Some(*node),
        _ => None,
    });
    let ends = nodes.filter(|it| {
        let node = &net.nodes[*it];
        node.next.is_empty()
            && node.element.tag() == "endEvent"
            && net.scopes[node.scope].parent.is_none()
    });
    ends.max_by_key(|it| {
        (
            net.nodes[*it].element.is_named(),
            net.nodes[*it].pool == net.starter,
        )
    })
}

impl<'d> Play<'d> {
    fn run_to(&self, stage: usize) -> Vec<Passed<'d>> {
        let back = std::iter::successors(Some(stage), |it| self.stages[*it].arrival.0);
        let stages = Vec::from_iter(back).into_iter().rev();
        stages
            .flat_map(|it| self.stages[it].arrival.1.iter().copied())
            .collect()
    }

    /// A window holds tokens back, so only a play without it can show that the pools are stuck.
    fn stuck_at(&self, stage: usize) -> Halt<'d> {
        let state = &self.stages[stage].state;
        match state.windows.first() {
            Some(guard) => Halt::NoWindow(*guard),
            None => Halt::Stuck {
                run: self.run_to(stage),
                waiting: state.nodes().collect(),
            },
        }
    }

    /// Pools are stuck too if they can only go round in circles.
    fn refuse_endless(&self) -> Result<(), Halt<'d>> {
        let count = self.stages.len();
        let mut before = vec![Vec::new(); count];
        for (from, stage) in self.stages.iter().enumerate() {
            stage.ways.iter().for_each(|it| before[it.to].push(from));
        }
        let ends = (0..count).filter(|it| self.stages[*it].step.is_none());
        let can_end = reach(count, ends.collect(), |it| before[it].iter().copied());
        let circles = |it: &usize| !can_end[*it] && before[*it].iter().any(|from| from >= it);
        match (0..count).find(circles) {
            Some(stage) => Err(self.stuck_at(stage)),
            None => Ok(()),
        }
    }

    /// An end that stops other tokens must come after all that they do, in every run.
    fn refuse_races(&self, net: &Net<'_>) -> Result<(), Halt<'d>> {
        for (end, [own, others]) in self.facts.stops.iter().filter(|it| !it.1[1].is_empty()) {
            let (mut earlier, mut open) = (BTreeSet::new(), Vec::from_iter(own.iter().copied()));
            while let Some(step) = open.pop() {
                if earlier.insert(step) {
                    open.extend(
                        self.facts
                            .needs
                            .get(&step)
                            .into_iter()
                            .flatten()
                            .filter_map(Cause::step),
                    );
                }
            }
            if !others.is_subset(&earlier) {
                return Err(Race::Termination(*end).into());
            }
        }
        // An interrupted task may or may not have sent its message, which matters if the receiver can do without.
        for step in self
            .facts
            .needs
            .keys()
            .filter(|it| matches!(it, Step::Confirm(_)))
        {
            let Some(host) = net.nodes[step.node()].guard().and_then(|it| it.host) else {
                continue;
            };
            let halves = net
                .nodes
                .iter()
                .filter(|it| it.element == net.nodes[host].element);
            if halves
                .flat_map(|it| &it.sends)
                .any(|it| is_optional(net, *it))
            {
                return Err(Race::Interruption(step.node()).into());
            }
        }
        Ok(())
    }

    /// A task that no run does.
    pub(super) fn unreached(&self, net: &Net<'_>) -> Option<usize> {
        let opened = self
            .facts
            .needs
            .keys()
            .filter(|it| matches!(it, Step::Open(_)));
        let events = opened
            .filter_map(|it| net.nodes[it.node()].guard())
            .flat_map(|it| &it.events);
        let reminded: BTreeSet<usize> = events
            .filter_map(|it| it.reminder.clone())
            .flatten()
            .collect();
        (0..net.nodes.len()).find(|at| {
            let node = &net.nodes[*at];
            let is_task = matches!(node.kind, Kind::Work)
                && matches!(node.look, Look::Drawn | Look::Region(_))
                && node.element.tag() != "receiveTask";
            is_task && !self.facts.left.contains(at) && !reminded.contains(at)
        })
    }
}

fn is_optional(net: &Net<'_>, message: usize) -> bool {
    let mail = &net.mail[message];
    let awaits = |kind: &Kind| match kind {
        Kind::Pick(pick) => pick.awaited.contains(&Some(mail.target)),
        Kind::Guard(guard) => guard.awaited.contains(&mail.target),
        _ => false,
    };
    mail.spawn.is_some() || net.nodes.iter().any(|it| awaits(&it.kind))
}
