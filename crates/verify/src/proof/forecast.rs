//! Turns frames and reminders into plain blocks, which the rest of the proof knows.
//!
//! The arbiter chooses on entering a frame how that run will end, and the other models follow this
//! forecast: all run the body to its end, or all skip it. A skipped body leaves the worst that any
//! part of it could have left. A reminder runs once, beside the body of its sub-process.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::Outcome;
use unbraid_model::graph::NodeKind;

use super::data::refill;
use crate::system::{
    Action, Exit, FlowIx, FrameIx, GLOBAL, Holds, Node, NodeIx, Op, OutcomeIx, Push, Queue, Route,
    Source, System, Var, VarIx,
};

/// Every node keeps its number. Nothing may [cross a border](super::first_crossing).
pub(super) fn unfold<'a>(original: &System<'a>) -> System<'a> {
    let mut system = original.clone();
    join_reminders(&mut system);
    let mut unfolder = Unfolder {
        done: outcome_done(&mut system),
        leftovers: leftovers(original),
        system,
    };
    (0..original.frames.len()).for_each(|frame| unfolder.frame(frame));
    unfolder.system
}

fn outcome_done(system: &mut System<'_>) -> OutcomeIx {
    let known = system.outcomes.iter().position(Outcome::is_done);
    known.unwrap_or_else(|| {
        system.outcomes.push(Outcome::done());
        system.outcomes.len() - 1
    })
}

fn add_flow(system: &mut System<'_>, target: NodeIx) -> FlowIx {
    system.nodes[target].inputs.push(system.targets.len());
    system.targets.push(target);
    system.targets.len() - 1
}

/// Adds a node beside another, with one exit and no input yet.
fn add_node(system: &mut System<'_>, beside: NodeIx, kind: NodeKind, exit: FlowIx) -> NodeIx {
    let other = &system.nodes[beside];
    system.nodes.push(Node {
        parent: other.parent,
        within: other.within,
        exits: vec![Exit::new(vec![exit], None)],
        ..Node::new(other.id.clone(), other.name.clone(), kind, other.net)
    });
    system.nodes.len() - 1
}

/// Lets each reminder end in a join before the end of its sub-process.
fn join_reminders(system: &mut System<'_>) {
    let mut joined: BTreeMap<NodeIx, FlowIx> = BTreeMap::new();
    for end in 0..system.nodes.len() {
        let armed = std::mem::take(&mut system.nodes[end].disarms);
        let mut reminders = Vec::from_iter(armed.iter().map(|flow| system.targets[*flow]));
        reminders.retain(|it| system.nodes[*it].kind == NodeKind::Reminder);
        if reminders.is_empty() {
            continue;
        }
        let inputs = std::mem::take(&mut system.nodes[end].inputs);
        let onwards = add_flow(system, end);
        let join = add_node(system, end, NodeKind::Parallel, onwards);
        inputs.iter().for_each(|flow| system.targets[*flow] = join);
        system.nodes[join].inputs = inputs;
        joined.extend(reminders.into_iter().map(|it| (it, add_flow(system, join))));
    }
    for node in &mut system.nodes {
        if let Some(flow) = node.closes().and_then(|it| joined.get(&it)) {
            node.exits[0].flows = vec![*flow];
        }
    }
}

/// For each share, what stands for the writes of a body that has run for an unknown while.
fn leftovers(system: &System<'_>) -> BTreeMap<NodeIx, Vec<Op>> {
    let mut written: BTreeMap<NodeIx, BTreeSet<(VarIx, bool)>> = BTreeMap::new();
    for (at, node) in system.nodes.iter().enumerate() {
        for op in &node.ops {
            let Op::Assign { to, .. } = *op else { continue };
            let is_there = |it: &NodeIx| system.nodes[*it].net == system.vars[to].net;
            let writer = node.triggers.filter(is_there).unwrap_or(at);
            for share in system.shares_around(writer) {
                let is_refill = refill(system, op).is_some();
                written.entry(share).or_default().insert((to, is_refill));
            }
        }
    }
    let ops = |written: BTreeSet<(VarIx, bool)>| {
        let changed = written.iter().filter(|(_, is_refill)| !is_refill);
        let changed = BTreeSet::from_iter(changed.map(|(var, _)| system.object_of(*var)));
        let op = |&(to, _): &(VarIx, bool)| match changed.contains(&system.object_of(to)) {
            true => Op::Assign {
                to,
                from: Source::Junk,
            },
            false => Op::MayRefill(to),
        };
        written.iter().map(op).collect()
    };
    let shares = written.into_iter();
    shares
        .map(|(share, written)| (share, ops(written)))
        .collect()
}

struct Unfolder<'a> {
    system: System<'a>,
    done: OutcomeIx,
    leftovers: BTreeMap<NodeIx, Vec<Op>>,
}

/// An outcome of a frame, and the flow that a share then takes in place of its body.
type Way = (OutcomeIx, FlowIx);

impl Unfolder<'_> {
    fn frame(&mut self, frame: FrameIx) {
        let shares = self.system.frames[frame].shares.clone();
        let events = Vec::from_iter(shares.iter().map(|it| self.disarm(*it)));
        let interrupts = |it: &NodeIx| self.system.nodes[*it].action == Action::Interrupt;
        let Some(arbiter) = events.iter().position(|it| it.iter().any(interrupts)) else {
            return;
        };
        let mut global_ways = Vec::new();
        let mut own_ways = Vec::new();
        for &event in &events[arbiter] {
            let node = &self.system.nodes[event];
            let (armed, original) = (node.inputs[0], node.performs);
            let Some((outcome, original)) = self.interruption(event).zip(original) else {
                continue;
            };
            global_ways.push((outcome, self.system.nodes[original].inputs[0]));
            own_ways.push((outcome, self.skip(shares[arbiter], armed, None)));
        }
        global_ways.sort_unstable();
        global_ways.dedup();
        let choice = self.forecast(frame, shares[arbiter]);
        let mut pushes = Vec::new();
        for (position, &share) in shares.iter().enumerate() {
            if position == arbiter {
                continue;
            }
            let forecast = self.forecast(frame, share);
            let ways = match self.system.nodes[share].net {
                GLOBAL => global_ways.clone(),
                _ => {
                    let cancelled = self.cancellation(frame, share, events[position][0], forecast);
                    global_ways.iter().map(|it| (it.0, cancelled)).collect()
                }
            };
            self.add_ways(share, &ways);
            pushes.push(self.follow(share, forecast, (shares[arbiter], choice)));
        }
        self.add_ways(shares[arbiter], &own_ways);
        let node = &mut self.system.nodes[shares[arbiter]];
        (node.action, node.route) = (Action::Private, Route::Free);
        node.ops.push(Op::Decide(choice));
        for exit in &mut node.exits {
            node.choices.extend(exit.outcome);
            exit.pushes.extend(pushes.iter().cloned());
        }
    }

    /// Takes the boundary events off the way into a share's body, and returns them.
    fn disarm(&mut self, share: NodeIx) -> Vec<NodeIx> {
        let system = &mut self.system;
        let events = system.events_of(share);
        let events = Vec::from_iter(events.filter(|it| system.nodes[*it].leaves.is_some()));
        let entering = &mut system.nodes[share].exits[0];
        entering
            .flows
            .retain(|flow| !events.contains(&system.targets[*flow]));
        entering.outcome = Some(self.done);
        events
    }

    /// Makes an event write anew all that its frame writes, and returns its outcome.
    fn interruption(&mut self, event: NodeIx) -> Option<OutcomeIx> {
        let (ops, mut outcome) = (&mut self.system.nodes[event].ops, None);
        for op in std::mem::take(ops) {
            match op {
                Op::Revert { object, record } => {
                    let from = Source::New;
                    ops.push(Op::Renew(object));
                    ops.extend(record.map(|to| Op::Assign { to, from }));
                }
                // No tracked task of a skipped body has begun.
                Op::Finish(_) => {}
                Op::Set(_, it) => {
                    outcome = Some(it);
                    ops.push(op);
                }
                _ => ops.push(op),
            }
        }
        outcome
    }

    /// A member need not wait at its cancel event, since the step after it waits for the same.
    fn cancellation(
        &mut self,
        frame: FrameIx,
        share: NodeIx,
        cancel: NodeIx,
        forecast: VarIx,
    ) -> FlowIx {
        let event = &self.system.nodes[cancel];
        let onwards = event.exits[0].flows[0];
        if let Action::Cancel(step) = event.action {
            let decision = Holds::Decision(self.system.frames[frame].decision.clone());
            let learnt = self.system.nodes[step].ops.iter().find_map(|op| match op {
                Op::Learn(var) if self.system.vars[*var].holds == decision => Some(*var),
                _ => None,
            });
            // A step that learns something else gets a variable that is never set.
            let learnt = learnt.unwrap_or_else(|| self.forecast(frame, share));
            let agreement = Op::MustAgree([learnt, forecast]);
            self.system.nodes[step].ops.push(agreement);
        }
        self.skip(share, onwards, Some(share))
    }

    /// Adds the node that stands for a share's body in an interrupted run. Returns the flow into it.
    fn skip(&mut self, share: NodeIx, onwards: FlowIx, leaves: Option<NodeIx>) -> FlowIx {
        let skip = add_node(&mut self.system, share, NodeKind::Task, onwards);
        let node = &mut self.system.nodes[skip];
        node.ops = self.leftovers.get(&share).cloned().unwrap_or_default();
        node.leaves = leaves;
        add_flow(&mut self.system, skip)
    }

    fn add_ways(&mut self, share: NodeIx, ways: &[Way]) {
        let exits = ways.iter().map(|&(outcome, flow)| Exit {
            outcome: Some(outcome),
            ..Exit::new(vec![flow], None)
        });
        self.system.nodes[share].exits.extend(exits);
    }

    fn forecast(&mut self, frame: FrameIx, share: NodeIx) -> VarIx {
        self.system.vars.push(Var {
            net: self.system.nodes[share].net,
            holds: Holds::Forecast(frame),
        });
        self.system.vars.len() - 1
    }

    /// Lets a share wait for the arbiter's choice, and returns what the arbiter must do for that.
    fn follow(
        &mut self,
        share: NodeIx,
        forecast: VarIx,
        (arbiter, choice): (NodeIx, VarIx),
    ) -> Push {
        let queue = self.system.queues.len();
        self.system.queues.push(Queue {
            is_message: true,
            is_forecast: true,
            writers: vec![arbiter],
            readers: vec![share],
        });
        let node = &mut self.system.nodes[share];
        (node.takes, node.route) = (Some(queue), Route::By(forecast));
        node.ops.push(Op::Learn(forecast));
        Push {
            queue,
            decision: Some(choice),
            data: Vec::new(),
        }
    }
}
