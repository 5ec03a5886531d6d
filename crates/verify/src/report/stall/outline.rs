//! The PsA, reduced to what decides whether a case goes on: who must act, in what order, and what
//! that pays.
//!
//! Receives and reverse oracles are left out. A party that is held up passes no control on, and
//! so stops the case at its next act, wherever it began to wait.

use unbraid_model::{
    ActorId, BlockKind, CatchEvent, ChainTime, DecisionId, DepositId, Generated, GeneratedKind,
    Item, NodeId, Payment, Psa, Step, SubProcess, Task, TaskKind, Timer, Trigger,
};

/// A node's position, in the order of reading.
pub(super) type At = usize;
/// A bit for each deposit. The checks allow 256 payments, and a deposit takes two.
pub(super) type Deposits = u128;

/// The position of the node that stands for the whole process.
pub(super) const ROOT: At = 0;

pub(super) struct Outline<'a> {
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) deposits: Vec<&'a DepositId>,
}

pub(super) struct Node<'a> {
    pub(super) kind: Kind<'a>,
    /// The task, sub-process or parallel block of the global model that it belongs to.
    pub(super) element: &'a NodeId,
    /// The sequences directly inside.
    pub(super) parts: Vec<Vec<At>>,
    pub(super) place: Place,
    /// The position after all that is inside.
    pub(super) end: At,
    /// What is paid in or out, here or inside.
    pub(super) pays: Deposits,
    /// Whether time can pass, here or inside.
    pub(super) pauses: bool,
}

/// A gap in one of a node's parts.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) parent: At,
    pub(super) part: usize,
    pub(super) index: usize,
}

pub(super) enum Kind<'a> {
    Process,
    /// A participant must do something.
    Act(&'a ActorId, Act<'a>),
    /// A task or a wait of the chain.
    Chain(&'a Task),
    Exclusive,
    Parallel,
    Loop,
    Frame(Frame<'a>),
}

#[derive(Clone, Copy)]
pub(super) enum Act<'a> {
    /// With the transactions that record it.
    Task(&'a Task),
    Oracle(&'a Generated),
    Send(&'a Generated, &'a ActorId),
    Fetch(&'a Generated),
    /// The arbiter sees its frame end.
    EndFrame,
    EndProcess,
}

/// Its parts are the body, the distribution of the decision, and then the ways.
pub(super) struct Frame<'a> {
    pub(super) arbiter: &'a ActorId,
    decision: Option<&'a DecisionId>,
    /// The event of each way; none for `done`.
    events: Vec<Option<&'a CatchEvent>>,
}

impl<'a> Frame<'a> {
    pub(super) const BODY: usize = 0;
    pub(super) const DISTRIBUTION: usize = 1;

    /// The part of each way, and its event.
    pub(super) fn ways(&self) -> impl Iterator<Item = (usize, Option<&'a CatchEvent>)> {
        (Self::DISTRIBUTION + 1..).zip(self.events.iter().copied())
    }

    pub(super) fn done_way(&self) -> Option<usize> {
        self.ways().find(|it| it.1.is_none()).map(|it| it.0)
    }

    /// The way of the timer that fires first. Any other kind of event may never come.
    pub(super) fn deadline(&self) -> Option<(usize, &'a CatchEvent)> {
        let events = self.ways().filter_map(|(part, it)| Some((part, it?)));
        let timers = events.filter(|(_, it)| matches!(it.trigger, Trigger::Timer(_)));
        timers.min_by_key(|(_, it)| seconds(it).unwrap_or(u64::MAX))
    }

    /// Whether it ends although this party stays silent.
    pub(super) fn outlasts(&self, silent: &ActorId) -> bool {
        self.arbiter != silent && self.deadline().is_some()
    }

    /// Whether both deadlines are durations, and this one is the longer.
    pub(super) fn is_longer_than(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|it| seconds(it.deadline()?.1));
        own.zip(other).is_some_and(|(own, other)| own > other)
    }
}

fn seconds(event: &CatchEvent) -> Option<u64> {
    match event.trigger.timer().and_then(Timer::on_chain)? {
        ChainTime::After(seconds) => Some(seconds),
        ChainTime::At(_) => None,
    }
}

impl<'a> Node<'a> {
    pub(super) fn task(&self) -> Option<&'a Task> {
        match self.kind {
            Kind::Act(_, Act::Task(task)) | Kind::Chain(task) => Some(task),
            _ => None,
        }
    }

    pub(super) fn payment(&self) -> Option<&'a Payment> {
        self.task()?.payment.as_ref()
    }

    pub(super) fn frame(&self) -> Option<&Frame<'a>> {
        match &self.kind {
            Kind::Frame(frame) => Some(frame),
            _ => None,
        }
    }
}

impl<'a> Outline<'a> {
    pub(super) fn of(psa: &'a Psa) -> Self {
        let mut outline = Self {
            nodes: Vec::new(),
            deposits: psa.deposits(),
        };
        let root = Place::default();
        let first = psa.body.iter().find(|it| is_drawn(it));
        let first = first.map_or(&psa.start.id, Item::id);
        outline.nodes.push(node(Kind::Process, first, root));
        outline.add_part(ROOT, &psa.body);
        if !psa.end.actor.is_chain() {
            let kind = Kind::Act(&psa.end.actor, Act::EndProcess);
            outline.add(ROOT, kind, &psa.end.id, |_, _| {});
        }
        outline
    }

    /// The position of each deposit in a set, and its name.
    pub(super) fn each(&self, set: Deposits) -> impl Iterator<Item = (Deposits, &'a DepositId)> {
        let all = self.deposits.iter().enumerate();
        let all = all.map(|(position, deposit)| (bit(position), *deposit));
        all.filter(move |(bit, _)| set & bit != 0)
    }

    /// Every node in one part of another, however deep.
    pub(super) fn within(&self, at: At, part: usize) -> &[Node<'a>] {
        let part = &self.nodes[at].parts[part];
        match part.first().zip(part.last()) {
            Some((first, last)) => &self.nodes[*first..self.nodes[*last].end],
            None => &[],
        }
    }

    /// The frames whose bodies hold a node, the innermost first.
    pub(super) fn frames_around(&self, at: At) -> impl Iterator<Item = (At, &Frame<'a>)> {
        (self.outwards(at).filter(|it| it.part == Frame::BODY))
            .filter_map(|it| Some((it.parent, self.nodes[it.parent].frame()?)))
    }

    /// The loop that goes round again whenever a frame's deadline passes, unless a deadline around
    /// it ends that, and the deposits that such a round may pay.
    pub(super) fn retrying(&self, at: At, silent: &ActorId) -> Option<(At, Deposits)> {
        let frame = self.nodes[at].frame()?;
        let (way, event) = frame.deadline()?;
        let retries = |node: &Node| {
            let rule_task = node.parts[0]
                .iter()
                .rev()
                .find_map(|it| self.nodes[*it].task());
            let repeat = rule_task.and_then(|it| it.decision.as_ref()?.repeats.as_ref());
            repeat.is_some_and(|it| {
                Some(&it.decision) == frame.decision && it.when.contains(&event.outcome)
            })
        };
        let is_loop = |node: &Node| matches!(node.kind, Kind::Loop);
        let mut around = self.outwards(at).map(|it| it.parent);
        let found = around.find(|it| is_loop(&self.nodes[*it]) && retries(&self.nodes[*it]))?;
        if self.frames_around(found).any(|it| it.1.outlasts(silent)) {
            return None;
        }
        let others = (found..at).chain(self.nodes[at].end..self.nodes[found].end);
        let paying = (others.map(|it| &self.nodes[it])).filter(|it| it.payment().is_some());
        let paid = paying.fold(self.paid_within(at, way), |all, it| all | it.pays);
        Some((found, paid))
    }

    /// The deposits that parallel branches pay, on which a node therefore has no bearing.
    pub(super) fn paid_beside(&self, at: At) -> Deposits {
        let is_parallel = |it: &Place| matches!(self.nodes[it.parent].kind, Kind::Parallel);
        let beside = |it: Place| self.nodes[it.parent].pays & !self.paid_within(it.parent, it.part);
        (self.outwards(at).filter(is_parallel)).fold(0, |all, it| all | beside(it))
    }

    /// What is paid in or out in one part of a node.
    pub(super) fn paid_within(&self, at: At, part: usize) -> Deposits {
        let part = self.nodes[at].parts[part].iter();
        part.fold(0, |all, it| all | self.nodes[*it].pays)
    }

    fn outwards(&self, at: At) -> impl Iterator<Item = Place> {
        let next = |it: &Place| (it.parent != ROOT).then(|| self.nodes[it.parent].place);
        std::iter::successors(Some(self.nodes[at].place), next)
    }

    /// Appends a node to the last part of `parent`, and lets `fill` give it parts.
    fn add(
        &mut self,
        parent: At,
        kind: Kind<'a>,
        element: &'a NodeId,
        fill: impl FnOnce(&mut Self, At),
    ) {
        let (at, parts) = (self.nodes.len(), &mut self.nodes[parent].parts);
        let part = parts.len() - 1;
        let index = parts[part].len();
        parts[part].push(at);
        let place = Place {
            parent,
            part,
            index,
        };
        let mut new = node(kind, element, place);
        let paid = new.payment().map(Payment::deposit);
        let position = paid.and_then(|paid| self.deposits.iter().position(|it| *it == paid));
        new.pays = position.map_or(0, bit);
        self.nodes.push(new);
        fill(self, at);
        self.nodes[at].end = self.nodes.len();
        self.nodes[parent].pays |= self.nodes[at].pays;
        self.nodes[parent].pauses |= self.nodes[at].pauses;
    }

    fn add_part(&mut self, parent: At, items: &'a [Item<Step>]) {
        self.nodes[parent].parts.push(Vec::new());
        self.extend(parent, items, self.nodes[parent].element);
    }

    fn extend(&mut self, parent: At, mut items: &'a [Item<Step>], around: &'a NodeId) {
        // The element drawn last, and who has control after it.
        let mut previous: Option<(&NodeId, &ActorId)> = None;
        while let Some((item, rest)) = items.split_first() {
            items = rest;
            match item {
                Item::Leaf(Step::Generated(step)) => {
                    let next = rest.iter().find(|it| is_drawn(it));
                    let next = next.map(|it| (it.id(), it.entry_actor()));
                    let own = previous.into_iter().chain(next);
                    let own = own.filter(|it| *it.1 == step.actor).map(|it| it.0).next();
                    self.add_generated(parent, step, own.unwrap_or(around));
                }
                Item::Leaf(Step::Task(task)) => {
                    let kind = match task.actor.is_chain() {
                        true => Kind::Chain(task),
                        false => Kind::Act(&task.actor, Act::Task(task)),
                    };
                    self.add(parent, kind, &task.id, |_, _| {});
                    previous = Some((&task.id, &task.actor));
                }
                Item::Block(block) => {
                    let (kind, element) = match block.kind {
                        BlockKind::Parallel => (Kind::Parallel, item.id()),
                        BlockKind::Exclusive(_) => {
                            (Kind::Exclusive, previous.map_or(item.id(), |it| it.0))
                        }
                    };
                    self.add(parent, kind, element, |outline, at| {
                        item.sequences().for_each(|it| outline.add_part(at, it));
                    });
                    previous = Some((element, item.exit_actor()));
                }
                Item::Sub(sub) => {
                    let mut last = item;
                    let ways = rest.iter().position(is_drawn);
                    if let Some(ways) = ways.filter(|_| sub.frame.is_some()) {
                        self.add_frame(parent, sub, &rest[..ways], &rest[ways]);
                        (last, items) = (&rest[ways], &rest[ways + 1..]);
                    } else if sub.repeat_on.is_some() {
                        let fill = |outline: &mut Self, at| outline.add_part(at, &sub.body);
                        self.add(parent, Kind::Loop, &sub.id, fill);
                    } else {
                        // The end waits for a reminder that has begun.
                        (item.sequences()).for_each(|it| self.extend(parent, it, &sub.id));
                    }
                    previous = Some((&sub.id, last.exit_actor()));
                }
            }
        }
    }

    fn add_generated(&mut self, parent: At, step: &'a Generated, element: &'a NodeId) {
        let (act, element) = match &step.kind {
            GeneratedKind::Send { to, .. } => (Act::Send(step, to), element),
            GeneratedKind::Oracle => (Act::Oracle(step), element),
            GeneratedKind::DataHelper => (Act::Fetch(step), &step.origin.cause),
            GeneratedKind::Receive { .. }
            | GeneratedKind::ReverseOracle { .. }
            | GeneratedKind::Sign { .. }
            | GeneratedKind::Start { .. }
            | GeneratedKind::End { .. } => return,
        };
        self.add(parent, Kind::Act(&step.actor, act), element, |_, _| {});
    }

    fn add_frame(
        &mut self,
        parent: At,
        sub: &'a SubProcess<Step>,
        distribution: &'a [Item<Step>],
        ways: &'a Item<Step>,
    ) {
        let own = sub.frame.as_ref().map_or(&[][..], |it| it.events());
        let outcomes = ways.choice().map(|it| it.outcomes()).unwrap_or_default();
        let event = |outcome| own.iter().find(|it| it.outcome == outcome);
        let frame = Frame {
            arbiter: &sub.actor,
            decision: sub.frame.as_ref().map(|it| &it.decision),
            events: outcomes.into_iter().map(event).collect(),
        };
        self.add(parent, Kind::Frame(frame), &sub.id, |outline, at| {
            outline.add_part(at, &sub.body);
            for reminder in &sub.reminders {
                outline.extend(at, &reminder.body, &sub.id);
            }
            if !sub.actor.is_chain() {
                let kind = Kind::Act(&sub.actor, Act::EndFrame);
                outline.add(at, kind, &sub.id, |_, _| {});
            }
            outline.add_part(at, distribution);
            ways.sequences().for_each(|it| outline.add_part(at, it));
        });
    }
}

fn node<'a>(kind: Kind<'a>, element: &'a NodeId, place: Place) -> Node<'a> {
    Node {
        pauses: match kind {
            Kind::Act(..) => true,
            Kind::Chain(task) => task.kind == TaskKind::Wait,
            Kind::Process | Kind::Exclusive | Kind::Parallel | Kind::Loop | Kind::Frame(_) => false,
        },
        kind,
        element,
        parts: Vec::new(),
        place,
        end: ROOT,
        pays: 0,
    }
}

fn bit(position: usize) -> Deposits {
    let shifted = u32::try_from(position).map(|it| Deposits::checked_shl(1, it));
    shifted.ok().flatten().unwrap_or_default()
}

fn is_drawn(item: &Item<Step>) -> bool {
    !matches!(item, Item::Leaf(Step::Generated(_)))
}
