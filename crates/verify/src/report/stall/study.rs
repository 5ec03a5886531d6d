//! Lets each party omit each of its steps in turn, and names what comes of it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use unbraid_model::text::list;
use unbraid_model::{ActorId, DataId, Exec, Generated, Global, NodeId, Psa, TaskKind};

use super::digests;
use super::elements::Elements;
use super::outline::{Act, At, Deposits, Frame, Kind, Node, Outline, Place, ROOT};
use super::walk::{Flow, Missed, Purpose, Walk};
use super::{Deadline, Expiry, PayOut, Stall, StallKind};
use crate::report::StepName;
use crate::wording::{actor_name, one_line};

/// A stall, and what the warnings need to know besides.
pub(super) struct Found {
    pub(super) stall: Stall,
    /// The element at which the case stops, and whether the silent party is the one to act there.
    pub(super) stops_at: Option<(At, NodeId, bool)>,
    /// For each of its expiries, an on-chain task on the timer's way whose hook may move money.
    pub(super) hooks: Vec<Option<StepName>>,
    /// The loops that never end if the party stays silent.
    pub(super) retries: Vec<Retry>,
}

/// A loop that repeats whenever a deadline in it passes.
pub(super) struct Retry {
    pub(super) element: NodeId,
    /// The deposits that stay in the contract meanwhile.
    pub(super) holds: Vec<String>,
}

pub(super) struct Study<'a> {
    global: &'a Global,
    pub(super) elements: Elements<'a>,
    outline: Outline<'a>,
    /// What may be held before each node.
    holdings: Vec<Deposits>,
    /// A frame in which no time can pass never takes its timer's way.
    is_reachable: Vec<bool>,
    /// The object behind each object or copy of the PsA, in quotation marks.
    objects: FxHashMap<&'a DataId, String>,
}

type Receivers<'a> = BTreeSet<&'a ActorId>;
/// Who may be paid a deposit, by the frame, its way and the deposit.
type Known<'a> = FxHashMap<(At, usize, Deposits), Receivers<'a>>;

/// One thing that a party can fail to do.
struct Omission<'a> {
    party: &'a ActorId,
    kind: StallKind,
    step: StepName,
    receiver: Option<&'a ActorId>,
    withheld: String,
}

fn beginning(parent: At, part: usize) -> Place {
    Place {
        parent,
        part,
        index: 0,
    }
}

impl<'a> Study<'a> {
    pub(super) fn new(global: &'a Global, psa: &'a Psa) -> Self {
        let outline = Outline::of(psa);
        let mut holdings = vec![0; outline.nodes.len()];
        let mut is_reachable = vec![false; outline.nodes.len()];
        let mut walk = Walk::new(&outline, Purpose::Holdings);
        walk.part(ROOT, 0, 0);
        for (at, held) in walk.reached {
            holdings[at] |= held;
            is_reachable[at] = true;
        }
        let labels: FxHashMap<_, _> = global.data.iter().map(|it| (&it.id, it.label())).collect();
        let objects = psa.data.iter().chain(&global.data).filter_map(|it| {
            let label = one_line(labels.get(it.original())?);
            Some((&it.id, format!("“{label}”")))
        });
        Self {
            global,
            elements: Elements::of(global),
            objects: objects.collect(),
            holdings,
            is_reachable,
            outline,
        }
    }

    /// In the order of reading.
    pub(super) fn stalls(&self) -> Vec<Found> {
        let (sources, mut known) = (digests::sources(self.global), Known::default());
        let mut found = Vec::new();
        let nodes = self.outline.nodes.iter().enumerate();
        for (at, node) in nodes.filter(|it| self.is_reachable[it.0]) {
            for omission in self.omissions(node, &sources) {
                found.push(self.follow(at, omission, &mut known));
            }
        }
        found
    }

    /// Every frame with a timer.
    pub(super) fn deadlines(&self) -> Vec<Deadline> {
        let deadline = |(at, node): (At, &Node<'a>)| {
            let frame = node.frame()?;
            let (way, event) = frame.deadline()?;
            Some(Deadline {
                frame: self.elements.name(node.element),
                event: event.id.clone(),
                arbiter: frame.arbiter.clone(),
                time: one_line(&event.trigger.words()),
                hooks: match frame.arbiter.is_chain() {
                    true => self.run_by_expiry(at, way),
                    false => Vec::new(),
                },
            })
        };
        let nodes = self.outline.nodes.iter().enumerate();
        nodes.filter_map(deadline).collect()
    }

    /// The chain's tasks that can run in the transaction that takes a timer's way.
    fn run_by_expiry(&self, frame: At, way: usize) -> Vec<StepName> {
        let mut walk = Walk::new(&self.outline, Purpose::Transaction);
        walk.onwards(beginning(frame, way), Flow::going(0));
        let reached: BTreeSet<At> = walk.reached.iter().map(|it| it.0).collect();
        let nodes = reached.into_iter().map(|at| &self.outline.nodes[at]);
        (nodes.filter(|it| !it.pauses).filter_map(Node::task))
            .map(|task| StepName::new(&task.id, task.label()))
            .collect()
    }

    fn omissions(&self, node: &Node<'a>, sources: &digests::Sources<'a>) -> Vec<Omission<'a>> {
        let Kind::Act(actor, act) = node.kind else {
            return Vec::new();
        };
        let own = |kind, step, withheld: &str| Omission {
            party: actor,
            kind,
            step,
            receiver: None,
            withheld: withheld.to_owned(),
        };
        let named = |step: &Generated| StepName::new(&step.id, &step.name);
        let from = |what: &str, party| format!("{what} from {}", actor_name(self.global, party));
        vec![match act {
            Act::Task(task) => {
                let step = StepName::new(&task.id, task.label());
                own(StallKind::Task, step, "this step")
            }
            Act::Oracle(step) => {
                let withheld = match step.decision {
                    Some(_) => "the outcome from the chain",
                    None => "its report to the chain",
                };
                own(StallKind::Oracle, named(step), withheld)
            }
            Act::Send(step, to) => {
                let object = step.reads.first().and_then(|it| self.objects.get(it));
                let (kind, what) = match (object, &step.decision) {
                    (Some(object), _) => (StallKind::Data, object.as_str()),
                    (None, Some(_)) => (StallKind::Message, "the outcome"),
                    (None, None) => (StallKind::Message, "the go-ahead"),
                };
                Omission {
                    receiver: Some(to),
                    ..own(kind, named(step), &from(what, to))
                }
            }
            Act::Fetch(step) => {
                let writers = sources.get(node.element).into_iter().flatten();
                let others = writers.filter(|(writer, _)| **writer != actor);
                let omission = |(writer, digests): (&&'a ActorId, &BTreeSet<&DataId>)| {
                    let names = digests.iter().filter_map(|it| self.objects.get(it));
                    let what = format!("the value of {}", list(&Vec::from_iter(names.cloned())));
                    Omission {
                        party: writer,
                        receiver: Some(actor),
                        ..own(StallKind::Digest, named(step), &from(&what, actor))
                    }
                };
                return others.map(omission).collect();
            }
            Act::EndFrame => {
                let step = self.elements.name(node.element);
                own(StallKind::Frame, step, "its word that the work is over")
            }
            Act::EndProcess => return Vec::new(),
        }]
    }

    fn follow<'s>(&'s self, at: At, omission: Omission<'a>, known: &mut Known<'s>) -> Found {
        let (nodes, party, held) = (&self.outline.nodes, omission.party, self.holdings[at]);
        // A sender goes on, and so does the case, until it needs the receiver.
        let (waiting, flow) = match omission.kind {
            StallKind::Message | StallKind::Data => (omission.receiver, Flow::going(held)),
            StallKind::Task | StallKind::Oracle | StallKind::Digest | StallKind::Frame => {
                (None, Flow::stopping(held, at))
            }
        };
        let purpose = Purpose::Stall {
            silent: party,
            waiting,
            holdings: &self.holdings,
        };
        let mut walk = Walk::new(&self.outline, purpose);
        let mut place = nodes[at].place;
        place.index += 1;
        let flow = walk.onwards(place, flow);

        let mut expiries = Vec::new();
        if omission.kind == StallKind::Frame {
            expiries.extend(self.claimed(place.parent, party, held, known));
        }
        for missed in self.with_earlier_deadlines(&walk.missed, at, party) {
            let way = nodes[missed.frame].frame().and_then(Frame::deadline);
            expiries.extend(way.map(|(way, _)| self.expiry(&missed, way, party, known)));
        }
        let (expires, hooks) = expiries.into_iter().unzip();
        let holds = self.outline.each(flow.stopped.map_or(0, |it| it.0));
        Found {
            stops_at: flow.stopped.map(|(_, at)| {
                let is_own = matches!(nodes[at].kind, Kind::Act(actor, _) if actor == party);
                (at, nodes[at].element.clone(), is_own)
            }),
            hooks,
            retries: (walk.missed.iter().filter_map(|it| self.retry(it, party))).collect(),
            stall: Stall {
                party: party.clone(),
                kind: omission.kind,
                step: omission.step,
                element: self.elements.name(nodes[at].element),
                withheld: omission.withheld,
                receiver: omission.receiver.cloned(),
                stops: flow.stopped.is_some(),
                holds: holds.map(|it| one_line(it.1.as_str())).collect(),
                expires,
                leaves_waiting: flow.through.is_some(),
            },
        }
    }

    fn retry(&self, missed: &Missed, silent: &ActorId) -> Option<Retry> {
        let outline = &self.outline;
        let (at, paid) = outline.retrying(missed.frame, silent)?;
        let held = missed.held & !paid & !outline.paid_beside(at);
        (held != 0).then(|| Retry {
            element: outline.nodes[at].element.clone(),
            holds: (outline.each(held).map(|it| one_line(it.1.as_str()))).collect(),
        })
    }

    /// Once for each frame, and with the frames around it whose deadlines may come first.
    fn with_earlier_deadlines(&self, missed: &[Missed], at: At, silent: &ActorId) -> Vec<Missed> {
        let mut all: BTreeMap<At, (Deposits, bool)> = BTreeMap::new();
        for it in missed {
            let inner = self.outline.nodes[it.frame].frame();
            let earlier = self.outline.frames_around(it.frame).filter(|(_, outer)| {
                outer.outlasts(silent) && !inner.is_some_and(|inner| outer.is_longer_than(inner))
            });
            let is_outside = |outer| self.outline.frames_around(at).all(|it| it.0 != outer);
            let earlier = earlier.map(|(outer, _)| (outer, is_outside(outer)));
            for (frame, waits_outside) in earlier.chain([(it.frame, it.waits_outside)]) {
                let known = all.entry(frame).or_default();
                *known = (known.0 | it.held, known.1 || waits_outside);
            }
        }
        let missed = |(frame, (held, waits_outside))| Missed {
            frame,
            held,
            waits_outside,
        };
        all.into_iter().map(missed).collect()
    }

    /// An arbiter need not wait for an event in order to say that it has come.
    fn claimed<'s>(
        &'s self,
        frame: At,
        arbiter: &ActorId,
        held: Deposits,
        known: &mut Known<'s>,
    ) -> Option<(Expiry, Option<StepName>)> {
        let missed = Missed {
            frame,
            held,
            waits_outside: false,
        };
        let ways = self.outline.nodes[frame].frame()?.ways();
        (ways.filter(|(_, event)| event.is_some()))
            .map(|(way, _)| self.expiry(&missed, way, arbiter, known))
            .find(|(expiry, _)| expiry.gains().next().is_some())
    }

    fn expiry<'s>(
        &'s self,
        missed: &Missed,
        way: usize,
        party: &ActorId,
        known: &mut Known<'s>,
    ) -> (Expiry, Option<StepName>) {
        let (at, node) = (missed.frame, &self.outline.nodes[missed.frame]);
        let done = node.frame().and_then(Frame::done_way).unwrap_or(way);
        let chance = |all: &Receivers| (all.contains(party), all.contains(party) && all.len() == 1);
        let held = missed.held & !self.outline.paid_beside(at);
        let pays = self.outline.each(held).map(|(deposit, name)| {
            let [late, in_time] = [way, done].map(|way| {
                let find = || self.receivers(at, way, way == done, deposit);
                known.entry((at, way, deposit)).or_insert_with(find).clone()
            });
            PayOut {
                deposit: one_line(name.as_str()),
                is_gain: chance(&late) > chance(&in_time),
                to: late.into_iter().cloned().collect(),
            }
        });
        let expiry = Expiry {
            frame: self.elements.name(node.element),
            pays: pays.collect(),
            waits_before: missed.waits_outside,
        };
        let on_way = self.outline.within(at, way).iter().filter_map(Node::task);
        let hook = on_way
            .filter(|it| it.exec == Exec::OnChain && it.kind != TaskKind::Wait)
            .find(|it| it.payment.is_none() && it.decision.is_none())
            .filter(|_| node.frame().is_some_and(|it| it.arbiter.is_chain()));
        (expiry, hook.map(|it| StepName::new(&it.id, it.label())))
    }

    /// Who may be paid a deposit that is held during a frame, if the frame ends by this way.
    fn receivers(&self, frame: At, way: usize, is_done: bool, deposit: Deposits) -> Receivers<'_> {
        let outline = &self.outline;
        let (mut paying, mut held) = (Vec::new(), deposit);
        if is_done {
            let inside = outline.within(frame, Frame::BODY).iter();
            paying.extend(inside.filter(|it| it.pays == deposit));
            let mut walk = Walk::new(outline, Purpose::Holdings);
            let body = walk.part(frame, Frame::BODY, self.holdings[frame]);
            held &= body.through.unwrap_or(0);
        }
        let mut walk = Walk::new(outline, Purpose::PayOuts(held));
        walk.onwards(beginning(frame, way), Flow::going(held));
        paying.extend(walk.reached.iter().map(|it| &outline.nodes[it.0]));
        let receivers = paying.into_iter().map(|it| it.payment()?.receiver());
        receivers.flatten().collect()
    }
}
