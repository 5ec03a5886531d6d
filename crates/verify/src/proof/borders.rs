//! Shows by structure that nothing but its decision and its data leaves a frame, and nothing at
//! all a reminder. It then makes no difference how far a frame had got when it was interrupted, or
//! how often a reminder fired.

use rustc_hash::FxHashMap;
use unbraid_model::graph::NodeKind;

use crate::system::{Action, Frame, GLOBAL, Holds, NodeIx, Op, Route, System, VarIx};

/// A node that keeps the proof from applying, and what it does.
pub(crate) type Crossing = (NodeIx, &'static str);

const CROSSES: &str = "reaches across the border of a frame or a reminder";

pub(crate) fn first_crossing(system: &System<'_>) -> Option<Crossing> {
    let borders = Borders::of(system);
    let mut parts = (0..system.nodes.len()).filter(|it| system.nodes[*it].net != GLOBAL);
    let crossing = parts.find(|it| !borders.stays_inside(*it) || !borders.keeps_quiet(*it));
    let crossing = crossing.or_else(|| borders.first_shared_decision());
    (crossing.map(|node| (node, CROSSES)))
        .or_else(|| system.frames.iter().find_map(|it| borders.misfit(it)))
}

struct Borders<'s> {
    system: &'s System<'s>,
    /// For each node, the innermost frame or reminder around it, as a node of the global net.
    regions: Vec<Option<NodeIx>>,
    /// For each share of a frame, its ends and its boundary events.
    ways_out: FxHashMap<NodeIx, Vec<NodeIx>>,
}

impl<'s> Borders<'s> {
    fn of(system: &'s System<'s>) -> Self {
        let original = |at: NodeIx| match &system.nodes[at] {
            node if node.kind == NodeKind::Reminder => node.performs.or(Some(at)),
            node => Some(system.frames[node.frame?].shares[0]),
        };
        let region = |node| system.around(node).find_map(original);
        let mut ways_out: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (at, node) in system.nodes.iter().enumerate() {
            node.leaves
                .inspect(|it| ways_out.entry(*it).or_default().push(at));
        }
        Self {
            system,
            ways_out,
            regions: (0..system.nodes.len()).map(region).collect(),
        }
    }

    /// Whether all that a node moves, waits for or sets going lies in its own region.
    fn stays_inside(&self, at: NodeIx) -> bool {
        let (system, node) = (self.system, &self.system.nodes[at]);
        let tracked = node.ops.iter().filter_map(|op| match op {
            Op::Begin(var) | Op::Finish(var) if node.action != Action::Interrupt => {
                match system.vars[*var].holds {
                    Holds::Running(task) => Some(task),
                    _ => None,
                }
            }
            _ => None,
        });
        let original = node.frame.map(|frame| system.frames[frame].shares[0]);
        let mut tied = tracked.chain(
            [node.performs, node.triggers, original]
                .into_iter()
                .flatten(),
        );
        let is_read_inside = node.exits.iter().all(|exit| {
            let region = self.regions[exit.completes.unwrap_or(at)];
            let queues = exit.pushes.iter().map(|push| &system.queues[push.queue]);
            let mut readers = queues.flat_map(|queue| &queue.readers);
            readers.all(|reader| self.regions[*reader] == region)
        });
        is_read_inside && tied.all(|other| self.regions[other] == self.regions[at])
    }

    /// Whether a reminder can be run beside its sub-process's body, and then leaves no trace.
    fn keeps_quiet(&self, at: NodeIx) -> bool {
        let (system, node) = (self.system, &self.system.nodes[at]);
        let is_reminder = |it: NodeIx| system.nodes[it].kind == NodeKind::Reminder;
        let joins_reminder = node
            .disarms
            .iter()
            .any(|it| is_reminder(system.targets[*it]));
        if joins_reminder && node.inputs.len() > 1 {
            return false;
        }
        let writes = || node.ops.iter().any(|op| matches!(op, Op::Assign { .. }));
        let communicates =
            || node.takes.or(node.triggers).is_some() || system.pushes_of(at).next().is_some();
        !system.around(at).chain([at]).any(is_reminder) || !(writes() || communicates())
    }

    /// A node that uses a decision which its model also uses in another region.
    fn first_shared_decision(&self) -> Option<NodeIx> {
        let system = self.system;
        let mut homes: FxHashMap<VarIx, Option<NodeIx>> = FxHashMap::default();
        (0..system.nodes.len()).find(|at| {
            // How a frame has ended is known outside it.
            let region = self.regions[system.nodes[*at].leaves.unwrap_or(*at)];
            let mut used = decisions_at(system, *at).into_iter();
            used.any(|var| *homes.entry(var).or_insert(region) != region)
        })
    }

    /// A frame needs one arbiter with all its events, and members that hear how it has ended.
    fn misfit(&self, frame: &Frame) -> Option<Crossing> {
        let system = self.system;
        let on_border = |share: NodeIx| {
            let events = system.events_of(share);
            events.filter(move |it| system.nodes[*it].leaves == Some(share))
        };
        let mut unperformed: Vec<NodeIx> = on_border(frame.shares[0]).collect();
        let mut arbiter = None;
        for &share in &frame.shares[1..] {
            for event in on_border(share) {
                match system.nodes[event].action {
                    Action::Cancel(step) if self.ways_meet_at(step, share, event) => {}
                    Action::Cancel(_) => {
                        return Some((event, "does not lead straight to the step that it names"));
                    }
                    _ if *arbiter.get_or_insert(share) != share => {
                        return Some((event, "decides a frame that another model decides too"));
                    }
                    _ => unperformed.retain(|it| Some(*it) != system.nodes[event].performs),
                }
            }
        }
        unperformed.first().map(|it| (*it, "is in no other model"))
    }

    /// Whether a member goes the same way whether it is cancelled or has got to its frame's end:
    /// to `step`, by nodes without effect, and `step` is reached in no other way.
    fn ways_meet_at(&self, step: NodeIx, share: NodeIx, cancel: NodeIx) -> bool {
        let system = self.system;
        let ends = self.ways_out[&share].iter().map(|it| &system.nodes[*it]);
        let (mut flows, mut passed) = (Vec::new(), vec![step]);
        for mut node in ends {
            let is_plain = matches!(node.action, Action::Control | Action::Cancel(_));
            if !is_plain || !node.ops.is_empty() {
                return false;
            }
            loop {
                let [exit] = &node.exits[..] else {
                    return false;
                };
                let [flow] = exit.flows[..] else { return false };
                if flows.contains(&flow) {
                    break;
                }
                flows.push(flow);
                let next = system.targets[flow];
                if next == step {
                    break;
                }
                node = &system.nodes[next];
                let is_inert = matches!(node.kind, NodeKind::Task | NodeKind::Exclusive)
                    && matches!(node.action, Action::Control | Action::Private)
                    && node.ops.is_empty();
                if !is_inert {
                    return false;
                }
                passed.push(next);
            }
        }
        let mut inputs = passed.iter().flat_map(|it| &system.nodes[*it].inputs);
        self.regions[step] == self.regions[cancel] && inputs.all(|flow| flows.contains(flow))
    }
}

/// The decisions of the parts that a node reads or sets.
fn decisions_at(system: &System<'_>, at: NodeIx) -> Vec<VarIx> {
    let node = &system.nodes[at];
    let mut used = Vec::from_iter(system.pushes_of(at).filter_map(|push| push.decision));
    if let Route::By(var) = node.route {
        used.push(var);
    }
    for op in &node.ops {
        match *op {
            Op::Decide(var) | Op::Set(var, _) | Op::Learn(var) => used.push(var),
            Op::Tell { from, to } => used.extend([from, to]),
            _ => {}
        }
    }
    used.retain(|var| system.vars[*var].net != GLOBAL);
    used
}
