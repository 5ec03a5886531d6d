//! Second pass: what each node does. This is where the vocabulary of the files gets its meaning.

use rustc_hash::FxHashMap;
use unbraid_model::graph::{self, NodeKind};
use unbraid_model::{ActorId, DataId, Exec, Storage, Task, ub};

use super::structure::Builder;
use super::{
    Action, GLOBAL, Holds, NetIx, NodeIx, Obstacle, Op, OutcomeIx, Push, Queue, QueueIx, Role,
    Route, Source, Var, VarIx,
};
use crate::machine::Fault;

pub(super) fn attach<'a, 'g>(builder: Builder<'a, 'g>) -> Result<Builder<'a, 'g>, Obstacle> {
    let mut pass = Pass::new(builder);
    for node in 0..pass.builder.system.nodes.len() {
        pass.attach(node)?;
    }
    for net in 0..pass.builder.system.nets.len() {
        pass.find_trigger(net);
    }
    Ok(pass.builder)
}

/// A data object of one file that stands for one of the global model.
#[derive(Clone, Copy)]
struct Copy {
    var: VarIx,
    object: VarIx,
    hash: bool,
    /// As the file declares it.
    storage: Option<Storage>,
}

struct Pass<'a, 'g> {
    builder: Builder<'a, 'g>,
    chain: Option<NetIx>,
    objects: FxHashMap<&'a str, VarIx>,
    copies: FxHashMap<(NetIx, &'g str), Copy>,
    outcomes: FxHashMap<&'a str, Vec<OutcomeIx>>,
    messages: FxHashMap<&'g str, QueueIx>,
    /// The decision that each message carries, according to its sender.
    carried: FxHashMap<&'g str, &'g str>,
    /// For each on-chain node, the exits that complete it.
    completions: FxHashMap<NodeIx, Vec<(NodeIx, usize)>>,
}

impl<'a, 'g> Pass<'a, 'g> {
    fn new(builder: Builder<'a, 'g>) -> Self {
        let system = &builder.system;
        let objects = system.global.data.iter().enumerate();
        let sends = builder.sources.iter();
        let sends = sends.filter(|it| it.attribute(ub::KIND) == Some("send"));
        let carried = |it: &&'g graph::Node| {
            Some((it.message.as_ref()?.as_str(), it.attribute(ub::DECISION)?))
        };
        let mut pass = Self {
            chain: system.nets.iter().position(|net| net.role == Role::Chain),
            objects: objects.map(|(at, it)| (it.id.as_str(), at)).collect(),
            copies: FxHashMap::default(),
            outcomes: FxHashMap::default(),
            messages: FxHashMap::default(),
            carried: sends.filter_map(carried).collect(),
            completions: FxHashMap::default(),
            builder,
        };
        pass.index_copies();
        pass.index_outcomes();
        pass.index_completions();
        pass
    }

    fn index_copies(&mut self) {
        for (net, graph) in self.builder.graphs.clone().into_iter().enumerate().skip(1) {
            for declared in &graph.objects {
                let attribute = |name| declared.attributes.get(name).map(String::as_str);
                let original = attribute(ub::OF).unwrap_or(declared.id.as_str());
                let Some(&object) = self.objects.get(original) else {
                    continue;
                };
                let hash = attribute(ub::COPY) == Some("hash");
                let var = if Some(net) == self.chain {
                    self.on_chain(net, object)
                } else {
                    let holds = Holds::Data { object, hash };
                    self.builder.system.vars.push(Var { net, holds });
                    self.builder.system.vars.len() - 1
                };
                let copy = Copy {
                    var,
                    object,
                    hash,
                    storage: attribute(ub::STORAGE).and_then(Storage::from_keyword),
                };
                self.copies.insert((net, declared.id.as_str()), copy);
            }
        }
    }

    fn index_outcomes(&mut self) {
        for choice in self.builder.system.global.choices() {
            let outcomes = choice.options.iter();
            let outcomes = outcomes.map(|(it, _)| self.builder.outcome(it)).collect();
            self.outcomes.insert(choice.decision.as_str(), outcomes);
        }
    }

    fn index_completions(&mut self) {
        let nodes = self.builder.system.nodes.iter().enumerate();
        for (at, node) in nodes.filter(|(_, node)| Some(node.net) == self.chain) {
            for (position, exit) in node.exits.iter().enumerate() {
                if let Some(completed) = exit.completes {
                    let ways = self.completions.entry(completed).or_default();
                    ways.push((at, position));
                }
            }
        }
    }

    fn on_chain(&mut self, chain: NetIx, object: VarIx) -> VarIx {
        let hash = self.storage(object) == Storage::Digest;
        self.builder.var(chain, Holds::Data { object, hash })
    }

    fn storage(&self, object: VarIx) -> Storage {
        self.builder.system.object(object).storage
    }

    fn net(&self, node: NodeIx) -> NetIx {
        self.builder.system.nodes[node].net
    }

    fn owner(&self, node: NodeIx) -> Option<&str> {
        let net = &self.builder.system.nets[self.net(node)];
        net.owner.as_ref().map(ActorId::as_str)
    }

    /// Objects that the global model does not have are private, and left out.
    fn resolve(&self, node: NodeIx, ids: &[DataId]) -> Vec<Copy> {
        let copy = |id: &DataId| self.copies.get(&(self.net(node), id.as_str())).copied();
        ids.iter().filter_map(copy).collect()
    }

    fn reads(&self, node: NodeIx) -> Vec<Copy> {
        self.resolve(node, &self.builder.sources[node].reads)
    }

    fn writes(&self, node: NodeIx) -> Vec<Copy> {
        self.resolve(node, &self.builder.sources[node].writes)
    }

    fn global_objects(&self, ids: &[DataId]) -> Vec<VarIx> {
        let object = |id: &DataId| self.objects.get(id.as_str()).copied();
        ids.iter().filter_map(object).collect()
    }

    fn global_task(&self, id: &str) -> Option<(NodeIx, &'a Task)> {
        let node = *self.builder.by_id.get(&(GLOBAL, id))?;
        Some((node, self.builder.system.nodes[node].task?))
    }

    /// The on-chain node that an attribute names.
    fn referred(&self, node: NodeIx, attribute: &str) -> Option<NodeIx> {
        let id = self.builder.sources[node].attribute(attribute)?;
        self.builder.by_id.get(&(self.chain?, id)).copied()
    }

    fn push(&mut self, node: NodeIx, op: Op) {
        self.builder.system.nodes[node].ops.push(op);
    }

    fn attach(&mut self, node: NodeIx) -> Result<(), Obstacle> {
        let source = self.builder.sources[node];
        let role = self.builder.system.role(node);
        if self.builder.system.nodes[node].is_event() || self.builder.caught.contains(&node) {
            self.assign_writes(node, node, &[]);
            return Ok(());
        }
        let is_task = matches!(source.kind, NodeKind::Task | NodeKind::EventBased);
        let is_free = self.builder.system.nodes[node].route == Route::Free;
        let action = match (role, source.attribute(ub::KIND)) {
            (Role::Global, _) if is_task => Action::Driven,
            (Role::Chain, _) if is_free => {
                let complaint = "chooses by something other than a decision of the global model";
                return Err(self.builder.unsupported(node, complaint));
            }
            (_, None) if is_free => Action::Private,
            (_, None) if !is_task => Action::Control,
            (Role::Chain, None) if source.attribute(ub::ACTOR) != Some(ActorId::CHAIN) => {
                Action::Driven
            }
            (Role::Chain, Some("start" | "end" | "oracle")) if is_task => Action::Driven,
            (_, None) => self.task(node, node)?,
            // Only engines need these, and they touch no data of the model's.
            (Role::Participant, Some(kind)) if ub::helper::ALL.contains(&kind) => Action::Private,
            (Role::Participant, Some("send")) => self.send(node)?,
            (Role::Participant, Some("receive")) => self.receive(node)?,
            (Role::Participant, Some("sign")) => self.sign(node)?,
            (Role::Participant, Some("reverseOracle")) => self.reverse_oracle(node),
            (Role::Participant, Some("dataHelper")) => self.data_helper(node),
            (_, Some(kind)) => {
                let complaint = format!("is of kind {kind}, which such a model cannot run");
                return Err(self.builder.broken(node, &complaint));
            }
        };
        self.builder.system.nodes[node].action = action;
        Ok(())
    }

    /// Lets `mover` do the task `node`: that is the task itself, or its sign task.
    fn task(&mut self, mover: NodeIx, node: NodeIx) -> Result<Action, Obstacle> {
        let source = self.builder.sources[node];
        let Some((watched, task)) = self.global_task(source.id.as_str()) else {
            let decision = source.attribute(ub::DECISION);
            if decision.is_some_and(|it| self.builder.decisions.contains(it)) {
                let complaint = "makes a decision that belongs to another task";
                return Err(self.builder.broken(node, complaint));
            }
            self.assign_writes(mover, node, &[]);
            return Ok(Action::Private);
        };
        self.builder.system.nodes[mover].performs = Some(watched);
        let is_at_home = match task.exec {
            Exec::OnChain => {
                Some(self.net(node)) == self.chain && self.owner(mover) == Some(task.actor.as_str())
            }
            _ => self.owner(node) == Some(task.actor.as_str()),
        };
        if !is_at_home {
            self.push(
                mover,
                Op::Fail(Fault::Misplaced {
                    node,
                    task: watched,
                }),
            );
        }
        if task.exec == Exec::Tracked {
            let running = self.builder.var(GLOBAL, Holds::Running(watched));
            self.push(mover, Op::MustHaveBegun(running));
        }
        self.check_reads(mover, node, task);
        let written = self.global_objects(&task.writes);
        for object in &written {
            self.push(mover, Op::Renew(*object));
        }
        self.assign_writes(mover, node, &written);
        if let Some(decision) = task.decision_id().or(task.resets.as_ref()) {
            let outcomes = match task.resets {
                Some(_) => Some(vec![
                    self.builder.outcome(&unbraid_model::Outcome::of(false)),
                ]),
                None => self.outcomes.get(decision.as_str()).cloned(),
            };
            self.builder.system.nodes[mover].choices = outcomes.unwrap_or_default();
            for net in [GLOBAL, self.net(node)] {
                let var = self.builder.decision(net, decision.as_str());
                self.push(mover, Op::Decide(var));
            }
        }
        Ok(Action::Task)
    }

    fn check_reads(&mut self, mover: NodeIx, node: NodeIx, task: &Task) {
        let read = self.reads(node);
        for object in self.global_objects(&task.reads) {
            let copies = read.iter().filter(|it| it.object == object && !it.hash);
            let mut ops: Vec<Op> = copies.map(|it| Op::MustBeCurrent(it.var)).collect();
            if ops.is_empty() {
                ops.push(Op::Fail(Fault::Unlinked { node, object }));
            }
            self.builder.system.nodes[mover].ops.append(&mut ops);
        }
    }

    /// `renewed` are the objects that the global model lets this task write.
    fn assign_writes(&mut self, mover: NodeIx, node: NodeIx, renewed: &[VarIx]) {
        for Copy {
            var, object, hash, ..
        } in self.writes(node)
        {
            if Some(self.net(node)) == self.chain && self.storage(object) != Storage::OnChain {
                self.push(mover, Op::Fail(Fault::Leak { node, object }));
            }
            let from = match renewed.contains(&object) && !hash {
                true => Source::New,
                false => Source::Junk,
            };
            self.push(mover, Op::Assign { to: var, from });
        }
    }

    fn add_queue(&mut self, is_message: bool) -> QueueIx {
        let queues = &mut self.builder.system.queues;
        queues.push(Queue {
            is_message,
            ..Queue::default()
        });
        queues.len() - 1
    }

    fn message(&mut self, node: NodeIx) -> Result<(QueueIx, &'g str), Obstacle> {
        let Some(message) = &self.builder.sources[node].message else {
            return Err(self.builder.broken(node, "names no message"));
        };
        if !self.messages.contains_key(message.as_str()) {
            let queue = self.add_queue(true);
            self.messages.insert(message.as_str(), queue);
        }
        Ok((self.messages[message.as_str()], message.as_str()))
    }

    /// The variable in `net` of the decision that `node` names.
    fn named_decision(&mut self, node: NodeIx, net: NetIx) -> Option<VarIx> {
        let decision = self.builder.sources[node].attribute(ub::DECISION)?;
        Some(self.builder.decision(net, decision))
    }

    fn send(&mut self, node: NodeIx) -> Result<Action, Obstacle> {
        let (queue, _) = self.message(node)?;
        let read = self.reads(node);
        for &Copy { object, .. } in &read {
            if self.storage(object) != Storage::OffChain {
                self.push(node, Op::Fail(Fault::BypassesChain { node, object }));
            }
        }
        let push = Push {
            queue,
            decision: self.named_decision(node, self.net(node)),
            data: read.iter().map(|copy| copy.var).collect(),
        };
        let system = &mut self.builder.system;
        system.queues[queue].writers.push(node);
        for exit in &mut system.nodes[node].exits {
            exit.pushes.push(push.clone());
        }
        Ok(Action::Send)
    }

    fn take_from(&mut self, node: NodeIx, queue: QueueIx, decision: Option<&str>) {
        self.builder.system.queues[queue].readers.push(node);
        self.builder.system.nodes[node].takes = Some(queue);
        if let Some(decision) = decision {
            let var = self.builder.decision(self.net(node), decision);
            self.push(node, Op::Learn(var));
        }
    }

    fn receive(&mut self, node: NodeIx) -> Result<Action, Obstacle> {
        let (queue, message) = self.message(node)?;
        let expected = self.builder.sources[node].attribute(ub::DECISION);
        self.take_from(node, queue, expected.or(self.carried.get(message).copied()));
        for Copy { var: to, .. } in self.writes(node) {
            let from = Source::Message;
            self.push(node, Op::Assign { to, from });
        }
        Ok(Action::Receive)
    }

    fn reverse_oracle(&mut self, node: NodeIx) -> Action {
        let source = self.builder.sources[node];
        if source.attribute(ub::WAIT_FOR).is_some() {
            let queue = self.add_queue(false);
            self.take_from(node, queue, source.attribute(ub::DECISION));
            match self.referred(node, ub::WAIT_FOR) {
                Some(awaited) => self.subscribe(node, queue, awaited),
                None => self.note_flaw(Fault::WaitsForNothing { node }),
            }
        }
        self.fetch(node, &self.reads(node));
        Action::ReverseOracle
    }

    fn subscribe(&mut self, node: NodeIx, queue: QueueIx, awaited: NodeIx) {
        let outcome = self.builder.sources[node].attribute(ub::OUTCOME);
        let outcome = outcome.map(|it| self.builder.outcome(&it.into()));
        let decision = self.named_decision(node, self.net(awaited));
        let system = &mut self.builder.system;
        for &(writer, exit) in self.completions.get(&awaited).into_iter().flatten() {
            let exit = &mut system.nodes[writer].exits[exit];
            if outcome.is_none() || (writer == awaited && outcome == exit.outcome) {
                exit.pushes.push(Push {
                    queue,
                    decision,
                    data: Vec::new(),
                });
                system.queues[queue].writers.push(writer);
            }
        }
    }

    /// Fills the copies that `node` writes from the chain, as far as the objects are on offer.
    fn fetch(&mut self, node: NodeIx, offered: &[Copy]) {
        for Copy {
            var, object, hash, ..
        } in self.writes(node)
        {
            if !offered.iter().any(|it| it.object == object && !it.hash) {
                continue;
            }
            if hash != (self.storage(object) == Storage::Digest) {
                self.push(node, Op::Fail(Fault::WrongCopy { node, object }));
            }
            let from = match self.chain {
                Some(chain) => Source::Var(self.on_chain(chain, object)),
                None => Source::Junk,
            };
            self.push(node, Op::Assign { to: var, from });
        }
    }

    fn data_helper(&mut self, node: NodeIx) -> Action {
        let read = self.reads(node);
        for Copy {
            var: to, object, ..
        } in self.writes(node)
        {
            if let Some(hash) = read.iter().find(|it| it.object == object && it.hash) {
                let from = Source::Var(hash.var);
                self.push(node, Op::Assign { to, from });
            }
        }
        Action::DataHelper
    }

    fn sign(&mut self, node: NodeIx) -> Result<Action, Obstacle> {
        let is_own = |target: &NodeIx| {
            let target = self.builder.sources[*target];
            target.kind == NodeKind::Task && target.attribute(ub::ACTOR) == self.owner(node)
        };
        let Some(target) = self.referred(node, ub::REF).filter(is_own) else {
            self.push(node, Op::Fail(Fault::NotItsStep { node }));
            return Ok(Action::Sign);
        };
        self.builder.system.nodes[node].triggers = Some(target);
        for Copy { object, .. } in self.reads(node) {
            if self.storage(object) == Storage::OffChain {
                self.push(node, Op::Fail(Fault::Leak { node, object }));
            }
        }
        if self.builder.sources[target].attribute(ub::KIND).is_some() {
            self.record(node, target);
        } else {
            self.task(node, target)?;
            self.tell(node, node, [self.net(target), self.net(node)]);
        }
        self.fetch(node, &self.reads(target));
        Ok(Action::Sign)
    }

    /// Lets `mover` pass the decision that `naming` names from one net to another.
    fn tell(&mut self, mover: NodeIx, naming: NodeIx, nets: [NetIx; 2]) {
        if let [Some(from), Some(to)] = nets.map(|net| self.named_decision(naming, net)) {
            self.push(mover, Op::Tell { from, to });
        }
    }

    /// What the transaction of a start, an end or an oracle leaves on the chain.
    fn record(&mut self, sign: NodeIx, node: NodeIx) {
        let sent = self.reads(sign);
        for stored in self.writes(node) {
            let (to, object) = (stored.var, stored.object);
            let storage = self.storage(object);
            if storage == Storage::OffChain
                || (storage == Storage::Digest && stored.storage != Some(storage))
            {
                self.push(sign, Op::Fail(Fault::Leak { node, object }));
            }
            let argument = sent.iter().find(|it| it.object == object && !it.hash);
            let from = argument.map_or(Source::Junk, |it| Source::Var(it.var));
            self.push(sign, Op::Assign { to, from });
        }
        self.tell(sign, node, [self.net(sign), self.net(node)]);
        if self.builder.sources[node].attribute(ub::KIND) != Some("oracle") {
            self.track(sign, node);
        }
    }

    fn track(&mut self, sign: NodeIx, node: NodeIx) {
        let source = self.builder.sources[node];
        let tracked = source
            .attribute(ub::REF)
            .and_then(|id| self.global_task(id));
        let Some((watched, task)) = tracked.filter(|(_, task)| task.exec == Exec::Tracked) else {
            return self.push(sign, Op::Fail(Fault::TracksNothing { node }));
        };
        let running = self.builder.var(GLOBAL, Holds::Running(watched));
        if source.attribute(ub::KIND) == Some("start") {
            return self.push(sign, Op::Begin(running));
        }
        self.push(sign, Op::Finish(running));
        for object in self.global_objects(&task.writes) {
            if self.storage(object) != Storage::OffChain {
                let stored = self.on_chain(self.net(node), object);
                self.push(sign, Op::MustBeCurrent(stored));
            }
        }
    }

    fn note_flaw(&mut self, fault: Fault) {
        self.builder.system.flaw.get_or_insert(fault);
    }

    /// All but the start's actor are started by a step that waits, at or right after their start event.
    fn find_trigger(&mut self, at: NetIx) {
        let system = &mut self.builder.system;
        let net = &mut system.nets[at];
        if net.role != Role::Participant || net.owner.as_ref() == Some(&system.global.start.actor) {
            return;
        }
        let start = &system.nodes[system.targets[net.entry]];
        if let (Action::Control, &[next]) = (start.action, start.exits[0].flows.as_slice()) {
            net.entry = next;
        }
        net.dormant = true;
        let node = system.targets[net.entry];
        if system.nodes[node].takes.is_none() {
            self.note_flaw(Fault::NeverStarted { node });
        }
    }
}
