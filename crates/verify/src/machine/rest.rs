//! What must hold whenever messages and other generated steps have caught up.

use super::{Fault, Machine, State};
use crate::system::{Action, GLOBAL, NodeIx, Role};

impl Machine<'_> {
    /// The tasks and events that the global model allows now.
    pub(crate) fn due(self, state: &State) -> impl Iterator<Item = NodeIx> {
        let waiting = state
            .tokens
            .iter()
            .map(move |flow| self.system.targets[*flow]);
        waiting.filter(move |at| {
            let node = &self.system.nodes[*at];
            node.net == GLOBAL && node.action == Action::Driven && self.is_due(state, *at)
        })
    }

    pub(super) fn is_due(self, state: &State, original: NodeIx) -> bool {
        let node = &self.system.nodes[original];
        let mut needed = node.inputs.iter().chain(&node.disarms);
        needed.all(|flow| state.has_token(*flow))
    }

    /// Once nothing but tasks can move, those must be all that the global model allows.
    /// Once nothing can move, nothing may be left over.
    pub(crate) fn check_rest(self, state: &State) -> Result<(), Fault> {
        let system = self.system;
        let ready = self.ready(state);
        let catches_up =
            |node: &NodeIx| system.nodes[*node].performs.is_none() || system.is_urgent(*node);
        if ready.iter().any(catches_up) {
            return Ok(());
        }
        let in_time = ready.iter().filter(|it| !state.runs.is_late(system, **it));
        let mut offered = Vec::from_iter(in_time.filter_map(|it| system.nodes[*it].performs));
        offered.sort_unstable();
        if let Some(task) = self
            .due(state)
            .find(|it| offered.binary_search(it).is_err())
        {
            let waiting = self.where_its_actor_waits(state, task, &ready);
            return Err(match ready.is_empty() {
                true => Fault::Deadlock { task, waiting },
                false => Fault::HeldUp {
                    task,
                    waiting,
                    is_late: waiting.is_some_and(|it| state.runs.is_late(system, it)),
                },
            });
        }
        if !ready.is_empty() {
            return Ok(());
        }
        if let Some(node) = self
            .unfinished(state)
            .min_by_key(|it| (system.nodes[*it].is_event(), system.nodes[*it].is_join()))
        {
            return Err(Fault::NeverEnds { node });
        }
        if let Some(entry) = state
            .queued
            .iter()
            .find(|it| system.queues[it.queue].is_message && !state.runs.is_void(&it.run))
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
        let actor = system.nodes[task].actor?;
        let nodes = state.tokens.iter().map(|flow| system.targets[*flow]);
        let own =
            nodes.filter(|it| system.nets[system.nodes[*it].net].owner.as_ref() == Some(actor));
        own.min_by_key(|at| {
            let node = &system.nodes[*at];
            (node.is_event(), node.is_join(), ready.contains(at))
        })
    }
}
