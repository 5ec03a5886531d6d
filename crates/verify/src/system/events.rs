//! Third pass: ties the frames and reminders of the parts to those of the global model.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use unbraid_model::graph::NodeKind;
use unbraid_model::{DataId, Exec, Item, Outcome, Storage, SubProcess, Task, leaves_in, ub};

use super::structure::Builder;
use super::{Action, Frame, FrameIx, GLOBAL, Holds, NodeIx, Obstacle, Op, Role, VarIx};
use crate::machine::Fault;
use crate::models::CANCEL;

pub(super) fn attach(builder: &mut Builder<'_, '_>) -> Result<(), Obstacle> {
    if !builder.system.nodes.iter().any(|it| it.is_event()) {
        return Ok(());
    }
    let mut pass = Pass::new(builder);
    let all = 0..pass.builder.system.nodes.len();
    for node in all.clone() {
        match pass.builder.system.nodes[node].kind {
            _ if pass.builder.system.nodes[node].net == GLOBAL => {}
            NodeKind::Boundary(_) => pass.boundary_event(node)?,
            NodeKind::Reminder => pass.reminder(node)?,
            _ => {}
        }
    }
    all.for_each(|node| pass.place(node));
    Ok(())
}

/// A sub-process of the global model that has events or reminders.
#[derive(Clone, Copy)]
struct Original<'a> {
    sub: &'a SubProcess<Task>,
    node: NodeIx,
    end: NodeIx,
}

struct Pass<'b, 'a, 'g> {
    builder: &'b mut Builder<'a, 'g>,
    frames: FxHashMap<&'a str, (FrameIx, Original<'a>)>,
    /// By the id of each reminder, what it lies in.
    reminded: FxHashMap<&'a str, Original<'a>>,
    /// The sub-processes of the parts whose end is also the end of an original.
    closing: FxHashMap<NodeIx, Original<'a>>,
    objects: FxHashMap<&'a DataId, VarIx>,
}

impl<'b, 'a, 'g> Pass<'b, 'a, 'g> {
    fn new(builder: &'b mut Builder<'a, 'g>) -> Self {
        let global = builder.system.global;
        let objects = global.data.iter().enumerate();
        let mut pass = Self {
            builder,
            frames: FxHashMap::default(),
            reminded: FxHashMap::default(),
            closing: FxHashMap::default(),
            objects: objects.map(|(at, it)| (&it.id, at)).collect(),
        };
        for item in global.items() {
            match item {
                Item::Sub(sub) if sub.frame.is_some() || !sub.reminders.is_empty() => {
                    pass.add_original(sub);
                }
                Item::Sub(_) | Item::Leaf(_) | Item::Block(_) => {}
            }
        }
        pass
    }

    fn add_original(&mut self, sub: &'a SubProcess<Task>) {
        let [node, end] = [&sub.id, &sub.end.id].map(|id| self.global_node(id.as_str()));
        let original = Original { sub, node, end };
        let system = &mut self.builder.system;
        for driven in Vec::from_iter(system.events_of(node).chain([end])) {
            system.nodes[driven].action = Action::Driven;
            system.nodes[driven].actor = Some(&sub.actor);
        }
        let reminders = sub.reminders.iter();
        self.reminded
            .extend(reminders.map(|it| (it.id.as_str(), original)));
        if let Some(frame) = &sub.frame {
            let index = system.frames.len();
            system.nodes[node].frame = Some(index);
            system.frames.push(Frame {
                decision: frame.decision.clone(),
                shares: vec![node],
            });
            self.frames
                .insert(frame.decision.as_str(), (index, original));
        }
    }

    fn global_node(&self, id: &str) -> NodeIx {
        self.builder.by_id[&(GLOBAL, id)]
    }

    fn boundary_event(&mut self, node: NodeIx) -> Result<(), Obstacle> {
        let source = self.builder.sources[node];
        let named = source.attribute(ub::DECISION);
        let known = named.and_then(|it| self.frames.get(it)).copied();
        let Some(((frame, original), share)) = known.zip(self.builder.system.nodes[node].leaves)
        else {
            let complaint = "belongs to no frame of the global model";
            return Err(self.builder.unsupported(node, complaint));
        };
        self.add_share(frame, share)?;
        match source.attribute(ub::KIND) {
            Some(CANCEL) => self.cancel_event(node, share),
            _ => self.own_event(node, share, original),
        }
    }

    fn add_share(&mut self, frame: FrameIx, share: NodeIx) -> Result<(), Obstacle> {
        let system = &mut self.builder.system;
        let is_beside = |other: &NodeIx| system.nodes[*other].net == system.nodes[share].net;
        let complaint = match system.nodes[share].frame {
            Some(earlier) if earlier == frame => return Ok(()),
            Some(_) => "has the events of two frames",
            None if system.nodes[share].action != Action::Control => {
                "is both a frame and a generated step"
            }
            None if system.frames[frame].shares.iter().any(is_beside) => {
                "stands for the same frame as another sub-process"
            }
            None => {
                system.nodes[share].frame = Some(frame);
                system.frames[frame].shares.push(share);
                return Ok(());
            }
        };
        Err(self.builder.unsupported(share, complaint))
    }

    fn cancel_event(&mut self, node: NodeIx, share: NodeIx) -> Result<(), Obstacle> {
        let (builder, system) = (&*self.builder, &self.builder.system);
        let on_border = |it: &NodeIx| system.nodes[*it].leaves.is_some();
        if system.events_of(share).filter(on_border).count() > 1 {
            return Err(builder.unsupported(node, "is not the only event on its frame"));
        }
        if system.role(node) == Role::Chain {
            return Err(builder.broken(node, "needs a connector, which the chain lacks"));
        }
        let named = builder.sources[node].attribute(ub::REF);
        let step = named.and_then(|id| builder.by_id.get(&(system.nodes[node].net, id)));
        let Some(&step) = step.filter(|it| system.nodes[**it].takes.is_some()) else {
            return Err(builder.broken(node, "refers to no step that could bring a decision"));
        };
        self.builder.system.nodes[node].action = Action::Cancel(step);
        Ok(())
    }

    fn own_event(
        &mut self,
        node: NodeIx,
        share: NodeIx,
        original: Original<'a>,
    ) -> Result<(), Obstacle> {
        let outcome = self.builder.sources[node].attribute(ub::OUTCOME);
        let mut events = original.sub.frame.iter().flat_map(|it| it.events());
        let Some(event) = events.find(|it| Some(it.outcome.as_str()) == outcome) else {
            let complaint = "has an outcome that its frame lacks in the global model";
            return Err(self.builder.broken(node, complaint));
        };
        let watched = self.global_node(event.id.as_str());
        self.perform(node, Action::Interrupt, watched, original);
        self.decide(node, &event.outcome, original);
        self.revert(node, original);
        self.closing.insert(share, original);
        Ok(())
    }

    fn reminder(&mut self, node: NodeIx) -> Result<(), Obstacle> {
        let id = self.builder.sources[node].id.as_str();
        let known = self.reminded.get(id).copied();
        let Some((original, sub)) = known.zip(self.builder.system.nodes[node].parent) else {
            let complaint = "is no reminder of the global model";
            return Err(self.builder.unsupported(node, complaint));
        };
        self.perform(node, Action::Remind, self.global_node(id), original);
        self.closing.entry(sub).or_insert(original);
        Ok(())
    }

    /// Notes the frame that a node lies in, and what it ends.
    fn place(&mut self, at: NodeIx) {
        let system = &mut self.builder.system;
        let is_share = |it: &NodeIx| system.nodes[*it].frame.is_some();
        let within = system.around(at).find(is_share);
        let closed = system.nodes[at].closes();
        let left = closed.filter(is_share);
        let node = &mut system.nodes[at];
        (node.within, node.leaves) = (within, node.leaves.or(left));
        let is_plain = node.action == Action::Control;
        let original = closed.and_then(|sub| self.closing.get(&sub)).copied();
        if let Some(original) = original.filter(|_| is_plain) {
            self.perform(at, Action::Close, original.end, original);
            self.decide(at, &Outcome::done(), original);
        }
    }

    fn perform(&mut self, node: NodeIx, action: Action, watched: NodeIx, original: Original<'a>) {
        let system = &mut self.builder.system;
        let owner = system.nets[system.nodes[node].net].owner.as_ref();
        let misplaced = (owner != Some(&original.sub.actor)).then_some(Fault::Misplaced {
            node,
            task: original.node,
        });
        let node = &mut system.nodes[node];
        (node.action, node.performs) = (action, Some(watched));
        node.ops.extend(misplaced.map(Op::Fail));
    }

    fn decide(&mut self, node: NodeIx, outcome: &Outcome, original: Original<'a>) {
        let Some(frame) = &original.sub.frame else {
            return;
        };
        let outcome = self.builder.outcome(outcome);
        for net in [GLOBAL, self.builder.system.nodes[node].net] {
            let var = self.builder.decision(net, frame.decision.as_str());
            self.push(node, Op::Set(var, outcome));
        }
    }

    /// Of all that an interrupted frame did, only what has reached the chain counts.
    fn revert(&mut self, node: NodeIx, original: Original<'a>) {
        let mut written = BTreeSet::new();
        for task in leaves_in(&original.sub.body) {
            written.extend(
                task.writes
                    .iter()
                    .filter_map(|id| self.objects.get(id).copied()),
            );
            if task.exec == Exec::Tracked {
                let running = Holds::Running(self.global_node(task.id.as_str()));
                let running = self.builder.var(GLOBAL, running);
                self.push(node, Op::Finish(running));
            }
        }
        let nets = &self.builder.system.nets;
        let chain = nets.iter().position(|net| net.role == Role::Chain);
        for object in written {
            let storage = self.builder.system.object(object).storage;
            let hash = storage == Storage::Digest;
            let chain = chain.filter(|_| storage != Storage::OffChain);
            let record = chain.map(|net| self.builder.var(net, Holds::Data { object, hash }));
            self.push(node, Op::Revert { object, record });
        }
    }

    fn push(&mut self, node: NodeIx, op: Op) {
        self.builder.system.nodes[node].ops.push(op);
    }
}
