//! What it means to run the models together. Proof, search and Play all move by these rules.

mod effects;
mod fault;
mod frames;
mod rest;
mod state;

use std::slice;

use crate::system::{Action, FlowIx, Holds, NodeIx, QueueIx, Role, Route, System};
use effects::known;
pub(crate) use fault::Fault;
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
    /// The position in its queue of the entry that it took.
    pub(crate) taken: Option<usize>,
    /// Whether it was in a run that had been interrupted, and so counts for nothing.
    pub(crate) is_late: bool,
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
            let is_idle = node.disarms.iter().all(|it| state.has_token(*it));
            (has_tokens && is_idle && self.is_served(state, at)).then_some(at)
        })
    }

    /// Whether a node has what it needs of other models.
    fn is_served(self, state: &State, at: NodeIx) -> bool {
        let (system, node) = (self.system, &self.system.nodes[at]);
        match node.action {
            Action::Cancel(step) => {
                let frame = node.leaves.and_then(|share| system.nodes[share].frame);
                let told = state.waiting_for(system, step).and_then(|it| it.told);
                frame.zip(told).is_some_and(|(frame, (var, outcome))| {
                    let awaited = &system.frames[frame].decision;
                    matches!(&system.vars[var].holds, Holds::Decision(it) if it == awaited)
                        && !system.outcomes[outcome].is_done()
                })
            }
            // The contract refuses it, which is no incident: the cancel event ends it.
            Action::Sign => !state.runs.is_late(system, at),
            _ => node.takes.is_none() || state.waiting_for(system, at).is_some(),
        }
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
        let is_urgent = |node: &NodeIx| self.system.is_urgent(*node);
        if ready.iter().any(is_urgent) {
            ready.retain(is_urgent);
        }
        ready
    }

    pub(crate) fn steps_of(self, node: NodeIx) -> impl Iterator<Item = Step> {
        let choices = self.system.nodes[node].choices.len().max(1);
        (0..choices).map(move |choice| Step { node, choice })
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
        let is_late = state.runs.is_late(system, at);
        let watched = node.performs.filter(|_| !is_late);
        if watched.is_some_and(|task| !self.may_perform(state, at, task)) {
            let due = self
                .due(state)
                .min_by_key(|it| system.nodes[*it].is_event());
            return Err(Fault::TooEarly { node: at, due });
        }
        let chain_input = node.triggers.map(|target| {
            let is_same_run = state.runs.around(system, at) == state.runs.around(system, target);
            let token = state.take_token(&system.nodes[target].inputs);
            (token.filter(|_| is_same_run)).ok_or(Fault::Rejected { node: at, target })
        });
        let chain_input = chain_input.transpose()?;
        let (taken, entry) = state.dequeue(system, at).unzip();
        for op in &node.ops {
            match is_late {
                true => self.apply_late(state, step, op, entry.as_ref())?,
                false => self.apply(state, step, op, entry.as_ref())?,
            }
        }
        let exit = self.exit(state, step)?;
        if let (Action::Interrupt, Some(share)) = (node.action, node.leaves) {
            state.runs.interrupt(system, share);
        }
        let input = self.consume(state, at);
        if node
            .closes()
            .is_some_and(|sub| self.has_token_inside(state, sub))
        {
            return Err(Fault::SeveralEnds { node: at });
        }
        if let Some(task) = watched {
            self.consume(state, task);
            let flows = &system.nodes[task].exits[0].flows;
            flows.iter().for_each(|flow| state.put_token(*flow));
        }
        let mut pushed = Vec::new();
        for exit in system.exits_of(at, exit) {
            exit.flows.iter().for_each(|flow| state.put_token(*flow));
            for push in &exit.pushes {
                let entry = self.entry(state, at, exit.completes.unwrap_or(at), push)?;
                pushed.push((push.queue, state.enqueue(entry)));
            }
        }
        if node.frame.is_some() {
            state.runs.enter(at);
        }
        state.uses_chain |= chain_input.is_some()
            || (node.action != Action::Control && system.role(at) == Role::Chain);
        log.extend(input.map(|input| Firing {
            step,
            input,
            exit,
            chain_input,
            taken,
            is_late,
            pushed,
        }));
        Ok(())
    }

    /// Whether the global model lets `node` do `original` now.
    fn may_perform(self, state: &State, node: NodeIx, original: NodeIx) -> bool {
        let run = |node| state.runs.around(self.system, node);
        let ends_frame = self.system.nodes[original].leaves.is_some();
        self.is_due(state, original) && (!ends_frame || run(node) == run(original))
    }

    /// Takes a node's tokens, and all in a frame that it interrupts. Returns the one that it came by.
    fn consume(self, state: &mut State, at: NodeIx) -> Option<FlowIx> {
        let (system, node) = (self.system, &self.system.nodes[at]);
        let input = match node.is_join() {
            true => node
                .inputs
                .chunks(1)
                .filter_map(|it| state.take_token(it))
                .last(),
            false => state.take_token(&node.inputs),
        };
        for flow in node.disarms.chunks(1) {
            state.take_token(flow);
        }
        if let Some(share) = node.leaves {
            state.runs.leave(system, share);
        }
        if let Some(share) = node.leaves.filter(|_| node.is_event()) {
            state.tokens.retain(|flow| {
                let target = system.targets[*flow];
                system.nodes[target].leaves != Some(share)
                    && !system.shares_around(target).any(|it| it == share)
            });
        }
        input
    }

    fn has_token_inside(self, state: &State, sub: NodeIx) -> bool {
        let system = self.system;
        let mut waiting = state.tokens.iter().map(|flow| system.targets[*flow]);
        waiting.any(|node| system.around(node).any(|it| it == sub))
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
}
