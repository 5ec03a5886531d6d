//! Really silences a party: runs the projected models side by side, in random order, with one step
//! omitted. It shares nothing with the report, which reasons about the PsA.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use unbraid_model::{
    ActorId, Block, BlockKind, Boundary, DataId, DecisionId, Derived, Exec, Generated,
    GeneratedKind, Item, Leaf, NodeId, Outcome, Payment, Step, Storage, SubProcess, TaskKind,
    Trigger,
};

const MOST_ROUNDS: u8 = 3;

/// A party, and a step or frame.
pub(crate) type Omission<'a> = (&'a ActorId, &'a NodeId);
/// A node or a message, and the round of each loop around it.
type Instance<'a> = (&'a NodeId, Vec<u8>);

/// What one run came to.
#[derive(Default)]
pub(crate) struct Ending<'a> {
    pub(crate) was_omitted: bool,
    /// Whether an event came although the work could have gone on.
    pub(crate) was_interrupted: bool,
    /// All that could have been omitted.
    pub(crate) chances: BTreeSet<Omission<'a>>,
    pub(crate) unfinished: BTreeSet<&'a str>,
    pub(crate) held: BTreeSet<&'a str>,
    /// The frames whose timers had to fire since nothing else could happen, and what was held then.
    pub(crate) expired: Vec<(&'a SubProcess<Step>, BTreeSet<&'a str>)>,
    /// Each deposit, its receiver, and how many frames had expired before.
    pub(crate) paid: Vec<(&'a str, &'a ActorId, usize)>,
}

struct World<'a> {
    derived: &'a Derived,
    random: Rng,
    omission: Omission<'a>,
    /// The one instance that never happens.
    omitted: Option<Instance<'a>>,
    /// Messages, and what the chain has completed, each with its outcome if it has one.
    facts: BTreeMap<Instance<'a>, Option<Outcome>>,
    signed: BTreeMap<Instance<'a>, Option<Outcome>>,
    known: BTreeMap<(&'a str, &'a DecisionId), Outcome>,
    last_writers: BTreeMap<&'a DataId, &'a ActorId>,
    /// Whom each tracked task has to ask for digests.
    sources: BTreeMap<Instance<'a>, Vec<&'a ActorId>>,
    /// The runs of frames that their arbiters have ended. A timer inside one is of no account.
    ended: BTreeSet<Instance<'a>>,
    /// Set while the chain finishes a transaction, in which no time passes.
    is_settling: bool,
    /// Set when a transaction is sent, which the chain may have been asked for too early.
    has_news: bool,
    /// In percent.
    interruptions: u8,
    ending: Ending<'a>,
}

/// How far one model is in one sequence.
struct Cursor<'a> {
    owner: &'a str,
    rounds: Vec<u8>,
    rest: &'a [Item<Step>],
    /// Set once the first item has begun, if it has sequences.
    inside: Option<Vec<Cursor<'a>>>,
}

/// Local models with their triggers put back in front, and the on-chain model.
pub(crate) fn bodies(derived: &Derived) -> Vec<(&str, Vec<Item<Step>>)> {
    let locals = derived.parts.locals.iter();
    let locals = locals.map(|it| (it.actor.as_str(), &it.process));
    let all = locals.chain(derived.parts.chain.iter().map(|it| (ActorId::CHAIN, it)));
    all.map(|(owner, process)| {
        let trigger = process.trigger.iter().cloned().map(Item::Leaf);
        (owner, trigger.chain(process.body.clone()).collect())
    })
    .collect()
}

pub(crate) fn run<'a>(
    derived: &'a Derived,
    bodies: &'a [(&'a str, Vec<Item<Step>>)],
    omission: Omission<'a>,
    seed: u64,
) -> Ending<'a> {
    let mut world = World {
        derived,
        random: Rng::with_seed(seed),
        omission,
        omitted: None,
        facts: [((&derived.psa.start.id, Vec::new()), None)].into(),
        signed: BTreeMap::new(),
        known: BTreeMap::new(),
        last_writers: BTreeMap::new(),
        sources: BTreeMap::new(),
        ended: BTreeSet::new(),
        is_settling: false,
        has_news: false,
        interruptions: [0, 4, 25][seed as usize % 3],
        ending: Ending::default(),
    };
    let cursor = |(owner, body): &'a (&'a str, Vec<Item<Step>>)| Cursor::new(owner, &[], body);
    let mut cursors: Vec<_> = bodies.iter().map(cursor).collect();
    loop {
        world.is_settling = true;
        for chain in cursors.iter_mut().filter(|it| it.is_chain()) {
            while chain.advance(&mut world) {}
        }
        world.is_settling = false;
        if advance_any(&mut cursors, &mut world) || std::mem::take(&mut world.has_news) {
            continue;
        }
        let mut open = Vec::new();
        (cursors.iter()).for_each(|it| it.deadlines(&world, &mut open));
        let Some((_, frame)) = open.into_iter().min_by_key(|it| it.0) else {
            break;
        };
        let held = world.ending.held.clone();
        world.ending.expired.push((frame, held));
        (cursors.iter_mut()).for_each(|it| it.expire(frame, &mut world));
    }
    let unfinished = cursors.iter().filter(|it| !it.rest.is_empty());
    Ending {
        was_omitted: world.omitted.is_some(),
        unfinished: unfinished.map(|it| it.owner).collect(),
        ..world.ending
    }
}

fn advance_any<'a>(cursors: &mut [Cursor<'a>], world: &mut World<'a>) -> bool {
    world.random.shuffle(cursors);
    cursors.iter_mut().any(|it| it.advance(world))
}

fn timer(sub: &SubProcess<Step>) -> Option<(u64, &Outcome)> {
    let events = sub.frame.as_ref()?.events().iter();
    let timers = events.filter_map(|event| match &event.trigger {
        Trigger::Timer(time) => match time.as_ref()?.on_chain()? {
            unbraid_model::ChainTime::After(seconds) => Some((seconds, &event.outcome)),
            unbraid_model::ChainTime::At(_) => None,
        },
        _ => None,
    });
    timers.min_by_key(|it| it.0)
}

impl<'a> World<'a> {
    /// The omission strikes once, in any round.
    fn omits(&mut self, party: &'a ActorId, step: &'a NodeId, rounds: &[u8]) -> bool {
        self.ending.chances.insert((party, step));
        if (party, step) != self.omission {
            return false;
        }
        if self.omitted.is_none() && (rounds.is_empty() || self.random.bool()) {
            self.omitted = Some((step, rounds.to_vec()));
        }
        self.omitted.as_ref().is_some_and(|it| it.1 == rounds)
    }

    fn decide(&mut self, decision: &DecisionId, rounds: &[u8]) -> Outcome {
        let mut items = self.derived.psa.items();
        let steered = items.find(|it| it.choice().is_some_and(|it| it.decision == decision));
        match steered.unwrap() {
            Item::Sub(_) if rounds.last() == Some(&MOST_ROUNDS) => Outcome::of(false),
            item => (self.random.choice(item.choice().unwrap().outcomes())).unwrap(),
        }
    }

    fn is_digest(&self, id: &DataId) -> bool {
        let mut objects = self.derived.psa.data.iter();
        objects.any(|it| it.id == *id && it.storage == Storage::Digest)
    }
}

impl<'a> Cursor<'a> {
    fn new(owner: &'a str, rounds: &[u8], rest: &'a [Item<Step>]) -> Self {
        Self {
            owner,
            rounds: rounds.to_vec(),
            rest,
            inside: None,
        }
    }

    fn is_chain(&self) -> bool {
        self.owner == ActorId::CHAIN
    }

    fn at(&self, id: &'a NodeId) -> Instance<'a> {
        (id, self.rounds.clone())
    }

    fn knows(&self, decision: Option<&'a DecisionId>, world: &World<'a>) -> Option<Outcome> {
        world.known.get(&(self.owner, decision?)).cloned()
    }

    fn learn(&self, decision: Option<&'a DecisionId>, it: Option<Outcome>, world: &mut World<'a>) {
        if let (Some(decision), Some(outcome)) = (decision, it) {
            world.known.insert((self.owner, decision), outcome);
        }
    }

    fn finish(&mut self, id: &'a NodeId, outcome: Option<Outcome>, world: &mut World<'a>) -> bool {
        if self.is_chain() {
            world.facts.insert(self.at(id), outcome);
        }
        (self.rest, self.inside) = (&self.rest[1..], None);
        true
    }

    /// Takes one step, if it can.
    fn advance(&mut self, world: &mut World<'a>) -> bool {
        match self.rest.first() {
            None => false,
            Some(Item::Leaf(step)) if self.is_chain() => self.on_chain(step, world),
            Some(Item::Leaf(Step::Task(task))) => {
                if world.omits(&task.actor, &task.id, &self.rounds) {
                    return false;
                }
                let outcome = task.decision_id().map(|it| world.decide(it, &self.rounds));
                self.learn(task.decision_id(), outcome, world);
                self.finish(&task.id, None, world)
            }
            Some(Item::Leaf(Step::Generated(step))) => {
                self.generated(step, world) && self.finish(&step.id, None, world)
            }
            Some(Item::Block(block)) => self.block(block, world),
            Some(Item::Sub(sub)) => self.sub_process(sub, world),
        }
    }

    fn generated(&self, step: &'a Generated, world: &mut World<'a>) -> bool {
        let decision = step.decision.as_ref();
        let awaited = match &step.kind {
            GeneratedKind::Send { message, .. } => {
                if !world.omits(&step.actor, &step.id, &self.rounds) {
                    let outcome = self.knows(decision, world);
                    world.facts.insert(self.at(message), outcome);
                }
                return true;
            }
            GeneratedKind::DataHelper => {
                let writers = world.sources[&self.at(&step.origin.cause)].clone();
                let mut others = writers.into_iter().filter(|it| **it != step.actor);
                return !others.any(|writer| world.omits(writer, &step.id, &self.rounds));
            }
            GeneratedKind::Sign { target } => return self.sign(step, target, world),
            GeneratedKind::Receive { message, .. } => (message, None),
            GeneratedKind::ReverseOracle { wait_for: Some(it) } => (&it.node, it.outcome.as_ref()),
            _ => return true,
        };
        let Some(outcome) = world.facts.get(&self.at(awaited.0)).cloned() else {
            return false;
        };
        let is_awaited = awaited.1.is_none_or(|it| outcome.as_ref() == Some(it));
        self.learn(decision, outcome, world);
        is_awaited
    }

    /// It returns once the transaction has taken effect.
    fn sign(&self, step: &'a Generated, target: &'a NodeId, world: &mut World<'a>) -> bool {
        if let Some(outcome) = world.facts.get(&self.at(target)).cloned() {
            self.learn(step.decision.as_ref(), outcome, world);
            return true;
        }
        if !world.signed.contains_key(&self.at(target)) {
            let mut steps = world.derived.psa.leaves();
            let signed = steps.find(|it| it.view().id() == target).unwrap();
            let is_record =
                matches!(signed, Step::Generated(it) if it.kind != GeneratedKind::Oracle);
            if is_record || !world.omits(&step.actor, target, &self.rounds) {
                let outcome = self.knows(signed.view().decision(), world);
                world.signed.insert(self.at(target), outcome);
                world.has_news = true;
            }
        }
        false
    }

    fn on_chain(&mut self, step: &'a Step, world: &mut World<'a>) -> bool {
        let view = step.view();
        assert_eq!(view.exec(), Exec::OnChain);
        let is_wait = matches!(step, Step::Task(it) if it.kind == TaskKind::Wait);
        let signed = world.signed.get(&self.at(view.id())).cloned();
        let is_called = !view.actor().is_chain();
        if (world.is_settling && (is_wait || is_called)) || (is_called && signed.is_none()) {
            return false;
        }
        let outcome = match step {
            Step::Task(task) => {
                match &task.payment {
                    Some(Payment::In { deposit, .. }) => {
                        assert!(world.ending.held.insert(deposit.as_str()));
                    }
                    Some(Payment::Out { deposit, to, .. })
                        if world.ending.held.remove(deposit.as_str()) =>
                    {
                        let expired = world.ending.expired.len();
                        world.ending.paid.push((deposit.as_str(), to, expired));
                    }
                    _ => {}
                }
                task.decision_id().map(|it| world.decide(it, &self.rounds))
            }
            Step::Generated(record) => {
                if let GeneratedKind::Start { task } = &record.kind {
                    let writers = record.reads.iter().map(|it| world.last_writers.get(it));
                    let writers = writers.flatten().copied().collect();
                    world.sources.insert(self.at(task), writers);
                }
                for digest in &record.writes {
                    if world.is_digest(digest) {
                        world.last_writers.insert(digest, &record.actor);
                    }
                }
                signed.flatten()
            }
        };
        self.learn(view.decision(), outcome.clone(), world);
        self.finish(view.id(), outcome, world)
    }

    fn block(&mut self, block: &'a Block<Step>, world: &mut World<'a>) -> bool {
        match &mut self.inside {
            Some(inside) if inside.iter().all(|it| it.rest.is_empty()) => {
                self.finish(&block.join.id, None, world)
            }
            Some(inside) => advance_any(inside, world),
            None => {
                let outcome = match &block.kind {
                    BlockKind::Exclusive(decision) => self.knows(Some(decision), world),
                    BlockKind::Parallel => None,
                };
                let taken = block.branches.iter().filter(|it| it.outcome == outcome);
                let taken = taken.map(|it| Self::new(self.owner, &self.rounds, &it.items));
                self.inside = Some(taken.collect());
                if self.is_chain() {
                    world.facts.insert(self.at(&block.split.id), outcome);
                }
                true
            }
        }
    }

    fn sub_process(&mut self, sub: &'a SubProcess<Step>, world: &mut World<'a>) -> bool {
        let Some(inside) = &self.inside else {
            return self.begin(sub, 1, world);
        };
        let is_over = inside.iter().all(|it| it.rest.is_empty());
        let round = inside[0].rounds.last().copied();
        let is_own = sub.actor.as_str() == self.owner;
        match sub.frame.as_ref().map(|it| &it.boundary) {
            Some(Boundary::Cancel(_)) if self.is_cancelled(world) => {
                return self.finish(&sub.id, None, world);
            }
            Some(Boundary::Events(events))
                if !world.is_settling && world.random.u8(..100) < world.interruptions =>
            {
                let outcome = &world.random.choice(events).unwrap().outcome;
                world.ending.was_interrupted = true;
                return self.end_frame(sub, outcome.clone(), world);
            }
            _ => {}
        }
        if !is_over {
            return advance_any(self.inside.as_mut().unwrap(), world);
        }
        if sub.frame.is_some() && is_own {
            let is_omitted = !self.is_chain() && world.omits(&sub.actor, &sub.id, &self.rounds);
            return !is_omitted && self.end_frame(sub, Outcome::done(), world);
        }
        match self.knows(sub.repeat_on.as_ref(), world) == Some(Outcome::of(true)) {
            true => self.begin(sub, round.unwrap() + 1, world),
            false => self.finish(&sub.id, None, world),
        }
    }

    fn begin(&mut self, sub: &'a SubProcess<Step>, round: u8, world: &mut World<'a>) -> bool {
        let mut rounds = self.rounds.clone();
        rounds.extend(sub.repeat_on.as_ref().map(|_| round));
        let reminders = sub.reminders.iter().filter(|_| world.random.bool());
        let bodies = [&sub.body].into_iter().chain(reminders.map(|it| &it.body));
        self.inside = Some(
            bodies
                .map(|it| Self::new(self.owner, &rounds, it))
                .collect(),
        );
        if self.is_chain() {
            world.facts.insert((&sub.start.id, rounds), None);
        }
        true
    }

    /// Whether the step after the frame has a decision waiting other than `done`.
    fn is_cancelled(&self, world: &World<'a>) -> bool {
        let Some(Item::Leaf(Step::Generated(step))) = self.rest.get(1) else {
            panic!("no step brings the decision");
        };
        let awaited = match &step.kind {
            GeneratedKind::Receive { message, .. } => message,
            GeneratedKind::ReverseOracle { wait_for: Some(it) } => &it.node,
            other => panic!("{other:?} brings no decision"),
        };
        let outcome = world.facts.get(&self.at(awaited));
        outcome.is_some_and(|it| !it.as_ref().unwrap().is_done())
    }

    fn end_frame(&mut self, sub: &'a SubProcess<Step>, it: Outcome, world: &mut World<'a>) -> bool {
        let decision = sub.frame.as_ref().map(|it| &it.decision);
        self.learn(decision, Some(it.clone()), world);
        world.ended.insert(self.at(&sub.id));
        self.finish(&sub.id, Some(it), world)
    }

    /// The open frames whose timers fire without the silent party, each with its duration.
    fn deadlines(&self, world: &World<'a>, open: &mut Vec<(u64, &'a SubProcess<Step>)>) {
        let Some(inside) = &self.inside else { return };
        if let Some(Item::Sub(sub)) = self.rest.first() {
            if world.ended.contains(&self.at(&sub.id)) {
                return;
            }
            let timer = timer(sub).filter(|_| self.owner != world.omission.0.as_str());
            open.extend(timer.map(|it| (it.0, sub)));
        }
        inside.iter().for_each(|it| it.deadlines(world, open));
    }

    fn expire(&mut self, frame: &'a SubProcess<Step>, world: &mut World<'a>) {
        match self.rest.first() {
            Some(Item::Sub(sub)) if std::ptr::eq(sub, frame) => {
                self.end_frame(sub, timer(sub).unwrap().1.clone(), world);
            }
            _ => (self.inside.iter_mut().flatten()).for_each(|it| it.expire(frame, world)),
        }
    }
}
