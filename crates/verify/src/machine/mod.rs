//! What it means to run the models together. Proof, search and Play all move by these rules.

mod fault;
mod state;

use std::slice;

use crate::system::{
    Action, FlowIx, NodeIx, Op, OutcomeIx, Push, QueueIx, Role, Route, Source, System, VarIx,
};
pub(crate) use fault::Fault;
use state::{Entry, set_member};
pub(crate) use state::{MOST_WAITING, State};

/// A step that somebody takes. Gateways and events follow by themselves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) node: NodeIx,
    /// A position in the node's choices; 0 if it has none.
    pub(crate) choice: usize,
}

/// The record of one node's turn.
#[derive(Clone)]
pub(crate) struct Firing {
    pub(crate) step: Step,
    input: FlowIx,
    pub(crate) exit: usize,
    /// The token that a sign task took in the on-chain model.
    pub(crate) chain_input: Option<FlowIx>,
    /// Each queue that got an entry, and how many were ahead of it.
    pub(crate) pushed: Vec<(QueueIx, usize)>,
}

impl Firing {
    /// The flows of its own model that it took a token from.
    pub(crate) fn inputs<'s>(&'s self, system: &'s System<'_>) -> &'s [FlowIx] {
        match &system.nodes[self.step.node] {
            node if node.is_join() => &node.inputs,
            _ => slice::from_ref(&self.input),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Machine<'s> {
    pub(crate) system: &'s System<'s>,
    /// The proof follows each data object separately, and keeps them out of its states.
    pub(crate) follows_data: bool,
}

impl<'s> Machine<'s> {
    pub(crate) fn new(system: &'s System<'s>) -> Self {
        Self {
            system,
            follows_data: true,
        }
    }

    /// Opens the case, in a state that must be empty.
    pub(crate) fn start(self, state: &mut State, log: &mut Vec<Firing>) -> Result<(), Fault> {
        for net in &self.system.nets {
            state.put_token(net.entry);
        }
        state.uses_chain = self.system.global.start.actor.is_chain();
        self.system
            .flaw
            .map_or_else(|| self.settle(state, log), Err)
    }

    /// Takes a step that is ready. After a fault, the state is only good for showing.
    pub(crate) fn take(
        self,
        state: &mut State,
        step: Step,
        log: &mut Vec<Firing>,
    ) -> Result<(), Fault> {
        self.fire(state, step, log)?;
        self.settle(state, log)
    }

    /// The nodes that have all that they wait for.
    fn enabled(self, state: &State) -> impl Iterator<Item = NodeIx> {
        state.tokens.iter().filter_map(move |&flow| {
            let at = self.system.targets[flow];
            let node = &self.system.nodes[at];
            let has_tokens = !node.is_join()
                || (flow == node.inputs[0]
                    && node.inputs.iter().rev().all(|it| state.has_token(*it)));
            (has_tokens && node.takes.is_none_or(|queue| state.has_entry(queue))).then_some(at)
        })
    }

    /// The nodes that could take a step, if the chain were in no hurry.
    pub(crate) fn ready(self, state: &State) -> Vec<NodeIx> {
        let is_taken = |node: &NodeIx| self.system.nodes[*node].action != Action::Driven;
        let mut ready: Vec<NodeIx> = self.enabled(state).filter(is_taken).collect();
        ready.sort_unstable();
        ready.dedup();
        ready
    }

    /// The nodes that may take the next step: a transaction runs to its end before anything else moves.
    pub(crate) fn next(self, state: &State) -> Vec<NodeIx> {
        let mut ready = self.ready(state);
        let is_on_chain = |node: &NodeIx| self.system.role(*node) == Role::Chain;
        if ready.iter().any(is_on_chain) {
            ready.retain(is_on_chain);
        }
        ready
    }

    pub(crate) fn steps_of(self, node: NodeIx) -> impl Iterator<Item = Step> {
        let choices = self.system.nodes[node].choices.len().max(1);
        (0..choices).map(move |choice| Step { node, choice })
    }

    /// The tasks that the global model allows now.
    pub(crate) fn due(self, state: &State) -> impl Iterator<Item = NodeIx> {
        let waiting = state
            .tokens
            .iter()
            .map(move |flow| self.system.targets[*flow]);
        waiting.filter(move |node| self.system.nodes[*node].task.is_some())
    }

    /// Once nothing but tasks can move, those must be all that the global model allows.
    /// Once nothing can move, nothing may be left over.
    pub(crate) fn check_rest(self, state: &State) -> Result<(), Fault> {
        let system = self.system;
        let ready = self.ready(state);
        let offered = ready.iter().map(|node| system.nodes[*node].performs);
        let Some(mut offered) = offered.collect::<Option<Vec<NodeIx>>>() else {
            return Ok(());
        };
        if ready.iter().any(|node| system.role(*node) == Role::Chain) {
            return Ok(());
        }
        offered.sort_unstable();
        if let Some(task) = self
            .due(state)
            .find(|it| offered.binary_search(it).is_err())
        {
            let waiting = self.where_its_actor_waits(state, task, &ready);
            return Err(match ready.is_empty() {
                true => Fault::Deadlock { task, waiting },
                false => Fault::HeldUp { task, waiting },
            });
        }
        if !ready.is_empty() {
            return Ok(());
        }
        if let Some(node) = self
            .unfinished(state)
            .min_by_key(|it| system.nodes[*it].is_join())
        {
            return Err(Fault::NeverEnds { node });
        }
        if let Some(entry) = state
            .queued
            .iter()
            .find(|it| system.queues[it.queue].is_message)
        {
            return Err(Fault::Unread { queue: entry.queue });
        }
        state
            .first_running(system)
            .map_or(Ok(()), |task| Err(Fault::EndUnrecorded { task }))
    }

    /// The nodes at which started models have tokens.
    pub(crate) fn unfinished(self, state: &State) -> impl Iterator<Item = NodeIx> {
        let system = self.system;
        let started = state
            .tokens
            .iter()
            .filter(|flow| !system.is_dormant(**flow));
        let nodes = started.map(|flow| system.targets[*flow]);
        nodes.filter(move |node| state.uses_chain || system.role(*node) != Role::Chain)
    }

    fn where_its_actor_waits(
        self,
        state: &State,
        task: NodeIx,
        ready: &[NodeIx],
    ) -> Option<NodeIx> {
        let system = self.system;
        let actor = &system.nodes[task].task?.actor;
        let nodes = state.tokens.iter().map(|flow| system.targets[*flow]);
        let own =
            nodes.filter(|it| system.nets[system.nodes[*it].net].owner.as_ref() == Some(actor));
        own.min_by_key(|node| (system.nodes[*node].is_join(), ready.contains(node)))
    }

    fn settle(self, state: &mut State, log: &mut Vec<Firing>) -> Result<(), Fault> {
        let is_control = |node: &NodeIx| self.system.nodes[*node].action == Action::Control;
        // No decision changes meanwhile, so a token that passes more gateways than there are is circling.
        let mut allowed = 4 * self.system.nodes.len();
        loop {
            let Some(node) = self.enabled(state).find(is_control) else {
                return Ok(());
            };
            allowed = allowed.checked_sub(1).ok_or(Fault::Spins { node })?;
            self.fire(state, Step { node, choice: 0 }, log)?;
        }
    }

    fn fire(self, state: &mut State, step: Step, log: &mut Vec<Firing>) -> Result<(), Fault> {
        let (system, at) = (self.system, step.node);
        let node = &system.nodes[at];
        let watched = node.performs.map(|task| &system.nodes[task]);
        if watched.is_some_and(|task| !state.has_token(task.inputs[0])) {
            let due = self.due(state).next();
            return Err(Fault::TooEarly { node: at, due });
        }
        let chain_input = node.triggers.map(|target| {
            let token = state.take_token(&system.nodes[target].inputs);
            token.ok_or(Fault::Rejected { node: at, target })
        });
        let chain_input = chain_input.transpose()?;
        let taken = node.takes.and_then(|queue| state.dequeue(queue));
        for op in &node.ops {
            self.apply(state, step, op, taken.as_ref())?;
        }
        let exit = self.exit(state, step)?;
        let input = match node.is_join() {
            true => node
                .inputs
                .chunks(1)
                .filter_map(|it| state.take_token(it))
                .last(),
            false => state.take_token(&node.inputs),
        };
        if node
            .closes()
            .is_some_and(|sub| self.has_token_inside(state, sub))
        {
            return Err(Fault::SeveralEnds { node: at });
        }
        if let Some(task) = watched {
            state.take_token(&task.inputs);
            state.put_token(task.exits[0].flows[0]);
        }
        let mut pushed = Vec::new();
        for exit in system.exits_of(at, exit) {
            exit.flows.iter().for_each(|flow| state.put_token(*flow));
            for push in &exit.pushes {
                let entry = self.entry(state, at, push)?;
                pushed.push((push.queue, state.enqueue(entry)));
            }
        }
        state.uses_chain |= chain_input.is_some()
            || (node.action != Action::Control && system.role(at) == Role::Chain);
        log.extend(input.map(|input| Firing {
            step,
            input,
            exit,
            chain_input,
            pushed,
        }));
        Ok(())
    }

    fn has_token_inside(self, state: &State, sub: NodeIx) -> bool {
        let parent = |node: &NodeIx| self.system.nodes[*node].parent;
        state.tokens.iter().any(|flow| {
            std::iter::successors(parent(&self.system.targets[*flow]), parent).any(|it| it == sub)
        })
    }

    fn exit(self, state: &State, Step { node, choice }: Step) -> Result<usize, Fault> {
        match self.system.nodes[node].route {
            Route::Only => Ok(0),
            Route::Free => Ok(choice),
            Route::By(decision) => {
                let outcome = known(state, node, decision)?;
                let exits = self.system.nodes[node].exits.iter().enumerate();
                let mut fitting = exits.filter(|(_, exit)| exit.outcome == Some(outcome));
                match (fitting.next(), fitting.next()) {
                    (Some((exit, _)), None) => Ok(exit),
                    _ => Err(Fault::NoBranch { node, outcome }),
                }
            }
        }
    }

    fn entry(self, state: &State, node: NodeIx, push: &Push) -> Result<Entry, Fault> {
        let told = match (push.decision, self.system.queues[push.queue].is_message) {
            (None, _) => None,
            (Some(var), true) => Some((var, known(state, node, var)?)),
            (Some(var), false) => state.outcome(var).map(|outcome| (var, outcome)),
        };
        let packed = push.data.iter().filter_map(|it| self.system.object_of(*it));
        let is_current = |object: &VarIx| {
            self.system
                .packed(push, *object)
                .is_some_and(|copy| state.is_current(copy))
        };
        Ok(Entry {
            queue: push.queue,
            told,
            current: packed.filter(is_current).collect(),
        })
    }

    fn apply(
        self,
        state: &mut State,
        step: Step,
        op: &Op,
        taken: Option<&Entry>,
    ) -> Result<(), Fault> {
        let (system, node) = (self.system, step.node);
        match *op {
            Op::Fail(fault) => return Err(fault),
            Op::Decide(var) => {
                state.set_outcome(var, system.nodes[node].choices.get(step.choice).copied());
            }
            Op::Tell { from, to } => state.set_outcome(to, Some(known(state, node, from)?)),
            Op::Learn(var) => {
                let told = taken.and_then(|entry| entry.told);
                let told =
                    told.filter(|(from, _)| system.vars[*from].holds == system.vars[var].holds);
                state.set_outcome(var, told.map(|(_, outcome)| outcome));
            }
            Op::Begin(var) => set_member(&mut state.running, var, true),
            Op::Finish(var) => set_member(&mut state.running, var, false),
            Op::MustHaveBegun(var) if state.running.contains(&var) => {}
            Op::MustHaveBegun(_) => return Err(Fault::StartUnrecorded { node }),
            _ if !self.follows_data => {}
            Op::MustBeCurrent(copy) if state.is_current(copy) => {}
            Op::MustBeCurrent(copy) => return Err(Fault::Stale { node, copy }),
            Op::Renew(object) => {
                state
                    .current
                    .retain(|it| system.object_of(*it) != Some(object));
                for entry in &mut state.queued {
                    entry.current.retain(|it| *it != object);
                }
            }
            Op::Assign { to, from } => {
                let is_current = match from {
                    Source::New => true,
                    Source::Junk => false,
                    Source::Var(copy) => state.is_current(copy),
                    Source::Message => (taken.zip(system.object_of(to)))
                        .is_some_and(|(entry, object)| entry.current.contains(&object)),
                };
                set_member(&mut state.current, to, is_current);
            }
        }
        Ok(())
    }
}

fn known(state: &State, node: NodeIx, decision: VarIx) -> Result<OutcomeIx, Fault> {
    state
        .outcome(decision)
        .ok_or(Fault::Untold { node, decision })
}
