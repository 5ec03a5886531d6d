//! Follows a case along all its paths at once, with the deposits that it may hold.
//!
//! A payment sets or clears one bit whatever the others are, so the union over paths loses nothing.

use rustc_hash::FxHashMap;
use unbraid_model::{ActorId, Payment};

use super::outline::{At, Deposits, Frame, Kind, Outline, Place, ROOT};

/// What a walk wants to know.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    /// What may be held at each node, if everybody does their part.
    Holdings,
    /// What comes of one omission, after which another party may be `waiting` in vain.
    Stall {
        silent: &'a ActorId,
        waiting: Option<&'a ActorId>,
        /// The result of [`Purpose::Holdings`].
        holdings: &'a [Deposits],
    },
    /// Which tasks pay out the deposits that are held at the beginning.
    PayOuts(Deposits),
    /// What the chain does by itself, before any time passes.
    Transaction,
}

/// What may be held in each of the ways that a stretch of the process can turn out; none if it cannot.
#[derive(Clone, Copy, Default)]
pub(super) struct Flow {
    /// At its end.
    pub(super) through: Option<Deposits>,
    /// When it goes no further, and a place where that happens.
    pub(super) stopped: Option<(Deposits, At)>,
    /// While time passes in it, so that a frame around it may be interrupted.
    paused: Option<Deposits>,
}

/// A deadline that passes because the work in its frame has stopped.
pub(super) struct Missed {
    pub(super) frame: At,
    pub(super) held: Deposits,
    /// Whether the party that waits in vain does so outside that run of the frame.
    pub(super) waits_outside: bool,
}

pub(super) struct Walk<'a> {
    outline: &'a Outline<'a>,
    purpose: Purpose<'a>,
    /// What a round of each loop can leave held for the next, with and without a waiting party.
    carried: FxHashMap<(At, bool), Deposits>,
    /// The nodes reached, with what may be held before each. Not kept for a stall.
    pub(super) reached: Vec<(At, Deposits)>,
    pub(super) missed: Vec<Missed>,
}

fn union(a: Option<Deposits>, b: Option<Deposits>) -> Option<Deposits> {
    a.or(b).map(|_| a.unwrap_or(0) | b.unwrap_or(0))
}

impl Flow {
    pub(super) fn going(held: Deposits) -> Self {
        Self {
            through: Some(held),
            ..Self::default()
        }
    }

    pub(super) fn stopping(held: Deposits, at: At) -> Self {
        Self {
            through: None,
            stopped: Some((held, at)),
            paused: Some(held),
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            through: union(self.through, other.through),
            stopped: match (self.stopped, other.stopped) {
                // A place that holds money is the one to name.
                (Some((0, _)), Some(other)) => Some(other),
                (Some((held, at)), Some((more, _))) => Some((held | more, at)),
                (own, other) => own.or(other),
            },
            paused: union(self.paused, other.paused),
        }
    }

    fn then(mut self, next: impl FnOnce(Deposits) -> Self) -> Self {
        match self.through.take() {
            Some(held) => self.or(next(held)),
            None => self,
        }
    }
}

impl<'a> Walk<'a> {
    pub(super) fn new(outline: &'a Outline<'a>, purpose: Purpose<'a>) -> Self {
        Self {
            outline,
            purpose,
            carried: FxHashMap::default(),
            reached: Vec::new(),
            missed: Vec::new(),
        }
    }

    /// From a place to the end of the process. A frame around that place is interrupted only if its
    /// work stops.
    pub(super) fn onwards(&mut self, mut place: Place, mut flow: Flow) -> Flow {
        loop {
            let (at, node) = (place.parent, &self.outline.nodes[place.parent]);
            let rest = &node.parts[place.part][place.index..];
            flow = flow.then(|held| self.sequence(rest, held));
            flow = match &node.kind {
                Kind::Loop => flow.or(flow.then(|held| self.node(at, held))),
                Kind::Parallel => self.leave_parallel(place, flow),
                Kind::Frame(frame) => self.leave_frame(place, frame, flow),
                Kind::Process | Kind::Exclusive | Kind::Act(..) | Kind::Chain(_) => flow,
            };
            if at == ROOT {
                return flow;
            }
            place = node.place;
            place.index += 1;
        }
    }

    pub(super) fn part(&mut self, at: At, part: usize, held: Deposits) -> Flow {
        self.sequence(&self.outline.nodes[at].parts[part], held)
    }

    fn sequence(&mut self, nodes: &[At], held: Deposits) -> Flow {
        let mut flow = Flow::going(held);
        for &at in nodes {
            flow = flow.then(|held| self.node(at, held));
            if flow.through.is_none() {
                break;
            }
        }
        flow
    }

    fn waiting(&self) -> Option<&'a ActorId> {
        match self.purpose {
            Purpose::Stall { waiting, .. } => waiting,
            Purpose::Holdings | Purpose::PayOuts(_) | Purpose::Transaction => None,
        }
    }

    fn node(&mut self, at: At, held: Deposits) -> Flow {
        let node = &self.outline.nodes[at];
        let passed = Flow {
            paused: node.pauses.then_some(held),
            ..Flow::going(held)
        };
        match self.purpose {
            Purpose::Stall { waiting: None, .. } if node.pays == 0 => return passed,
            Purpose::PayOuts(_) if node.pays & held == 0 => return passed,
            Purpose::Stall { .. } => {}
            _ => self.reached.push((at, held)),
        }
        match &node.kind {
            Kind::Act(actor, _) if self.waiting() == Some(actor) => Flow::stopping(held, at),
            Kind::Act(..) | Kind::Chain(_) => match (self.purpose, node.payment()) {
                (Purpose::Transaction, _) if node.pauses => Flow::stopping(held, at),
                (_, None) | (Purpose::PayOuts(_), Some(Payment::In { .. })) => passed,
                (_, Some(Payment::In { .. })) => Flow {
                    through: Some(held | node.pays),
                    ..passed
                },
                (_, Some(Payment::Out { .. })) => Flow {
                    through: Some(held & !node.pays),
                    ..passed
                },
            },
            Kind::Process | Kind::Exclusive => (0..node.parts.len())
                .map(|part| self.part(at, part, held))
                .fold(Flow::default(), Flow::or),
            Kind::Parallel => {
                let flows = (0..node.parts.len()).map(|part| self.part(at, part, held));
                let flows: Vec<_> = flows.collect();
                self.side_by_side(at, held, &flows)
            }
            Kind::Loop => {
                let carried = self.carried(at);
                self.part(at, 0, held | carried)
            }
            Kind::Frame(frame) => self.frame(at, frame, held),
        }
    }

    fn carried(&mut self, at: At) -> Deposits {
        let key = (at, self.waiting().is_some());
        if self.outline.nodes[at].pays == 0 {
            return 0;
        }
        if !self.carried.contains_key(&key) {
            let carried = self.part(at, 0, 0).through.unwrap_or(0);
            self.carried.insert(key, carried);
        }
        self.carried[&key]
    }

    fn frame(&mut self, at: At, frame: &Frame<'a>, held: Deposits) -> Flow {
        // An arbiter that never gets here never starts its clock.
        if self.waiting() == Some(frame.arbiter) {
            return Flow::stopping(held, at);
        }
        let mut body = self.part(at, Frame::BODY, held);
        self.expire(at, frame, &mut body, true);
        let done = body.through.take();
        let interrupted = (body.paused).filter(|_| !matches!(self.purpose, Purpose::Transaction));
        // The arbiter has got here, so telling the others can only be of note for what is held.
        if let (Purpose::Holdings, Some(held)) = (self.purpose, union(done, interrupted)) {
            self.part(at, Frame::DISTRIBUTION, held);
        }
        let ways = frame.ways().filter_map(|(part, event)| {
            let held = if event.is_some() { interrupted } else { done };
            Some(self.part(at, part, held?))
        });
        ways.fold(body, Flow::or)
    }

    /// Lets a frame's deadline end the standstill in its body.
    fn expire(&mut self, at: At, frame: &Frame<'a>, body: &mut Flow, waits_outside: bool) {
        if let Purpose::Stall { silent, .. } = self.purpose
            && let Some((held, _)) = body.stopped.take_if(|_| frame.outlasts(silent))
        {
            self.missed.push(Missed {
                frame: at,
                held,
                waits_outside,
            });
        }
    }

    /// An interruption frees whoever waits in the frame, so its ways need no following.
    fn leave_frame(&mut self, place: Place, frame: &Frame<'a>, mut flow: Flow) -> Flow {
        match place.part {
            Frame::BODY => self.expire(place.parent, frame, &mut flow, false),
            Frame::DISTRIBUTION => {}
            _ => return flow,
        }
        flow.then(|held| {
            let ways = frame.ways();
            ways.filter(|(_, event)| event.is_none() || place.part == Frame::DISTRIBUTION)
                .map(|(part, _)| self.part(place.parent, part, held))
                .fold(Flow::default(), Flow::or)
        })
    }

    /// The other branches go on undisturbed: an engine waits in one branch only.
    fn leave_parallel(&mut self, place: Place, own: Flow) -> Flow {
        let (at, purpose) = (place.parent, self.purpose);
        let held = match &mut self.purpose {
            Purpose::Stall {
                waiting, holdings, ..
            } => {
                *waiting = None;
                holdings[at]
            }
            Purpose::PayOuts(deposits) => *deposits,
            Purpose::Holdings | Purpose::Transaction => return own,
        };
        let flows = (0..self.outline.nodes[at].parts.len()).map(|part| match part == place.part {
            true => own,
            false => self.part(at, part, held),
        });
        let flows: Vec<_> = flows.collect();
        self.purpose = purpose;
        let through = own.through.or(own.stopped.map(|it| it.0));
        self.side_by_side(at, through.unwrap_or(0), &flows)
    }

    /// No two branches pay the same deposit, so each has the say on its own.
    fn side_by_side(&self, at: At, held: Deposits, flows: &[Flow]) -> Flow {
        let owns = (0..flows.len()).map(|part| self.outline.paid_within(at, part));
        let branches = || flows.iter().zip(owns.clone());
        let untouched = held & !self.outline.nodes[at].pays;
        // At least one branch is in such a state, and each other one is too, or is through.
        let while_any = |state: fn(&Flow) -> Option<Deposits>| {
            let count = flows.iter().filter_map(state).count();
            let share = |(flow, own): (&Flow, Deposits)| {
                let is_not_alone = count > usize::from(state(flow).is_some());
                union(state(flow), flow.through.filter(|_| is_not_alone)).unwrap_or(0) & own
            };
            (count > 0).then(|| branches().map(share).fold(untouched, |all, it| all | it))
        };
        let place = flows.iter().copied().fold(Flow::default(), Flow::or);
        Flow {
            through: branches().try_fold(untouched, |all, (flow, own)| {
                Some(all | flow.through? & own)
            }),
            stopped: while_any(|flow| Some(flow.stopped?.0)).zip(place.stopped.map(|it| it.1)),
            paused: while_any(|flow| flow.paused),
        }
    }
}
