//! Everything that the future of a case depends on.

use super::frames::{Run, Runs};
use crate::system::{FlowIx, Holds, Liveness, NodeIx, OutcomeIx, QueueIx, System, VarIx};

/// How many tokens on a flow, or entries in a queue, a search follows up. Beyond, it is incomplete.
pub(crate) const MOST_WAITING: usize = 4;

/// All lists are sorted, so equal states compare equal.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub(crate) tokens: Vec<FlowIx>,
    /// By queue, the oldest first.
    pub(crate) queued: Vec<Entry>,
    pub(crate) outcomes: Vec<(VarIx, OutcomeIx)>,
    /// The tracked tasks between their recorded start and end.
    pub(crate) running: Vec<VarIx>,
    /// The copies that hold the global model's version. No other version can ever be right again,
    /// so values need no more than this.
    pub(crate) current: Vec<VarIx>,
    /// A case that never reaches the chain need not end there.
    pub(crate) uses_chain: bool,
    pub(crate) runs: Runs,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub(crate) queue: QueueIx,
    /// Only a step in the same run can take it.
    pub(crate) run: Run,
    /// The writer's variable, and what was in it.
    pub(crate) told: Option<(VarIx, OutcomeIx)>,
    /// The objects of which it carries the global model's version.
    pub(crate) current: Vec<VarIx>,
}

/// Adds a member to a sorted set, or removes it.
pub(super) fn set_member(set: &mut Vec<usize>, member: usize, is_in: bool) {
    match (set.binary_search(&member), is_in) {
        (Err(at), true) => set.insert(at, member),
        (Ok(at), false) => drop(set.remove(at)),
        _ => {}
    }
}

impl State {
    pub(crate) fn has_token(&self, flow: FlowIx) -> bool {
        self.tokens.binary_search(&flow).is_ok()
    }

    pub(super) fn put_token(&mut self, flow: FlowIx) {
        let at = self.tokens.partition_point(|it| *it < flow);
        self.tokens.insert(at, flow);
    }

    /// Takes a token from the first of `flows` that has one.
    pub(super) fn take_token(&mut self, flows: &[FlowIx]) -> Option<FlowIx> {
        let at = flows
            .iter()
            .find_map(|it| self.tokens.binary_search(it).ok())?;
        Some(self.tokens.remove(at))
    }

    fn range_of(&self, queue: QueueIx) -> std::ops::Range<usize> {
        let start = self.queued.partition_point(|it| it.queue < queue);
        start..self.queued.partition_point(|it| it.queue <= queue)
    }

    fn has_entry(&self, queue: QueueIx) -> bool {
        self.queued.iter().any(|entry| entry.queue == queue)
    }

    /// Returns how many entries are ahead of it.
    pub(super) fn enqueue(&mut self, entry: Entry) -> usize {
        let ahead = self.range_of(entry.queue);
        self.queued.insert(ahead.end, entry);
        ahead.len()
    }

    /// The entry that a node would take: the oldest of its queue and its run.
    pub(super) fn waiting_for(&self, system: &System<'_>, node: NodeIx) -> Option<&Entry> {
        let queue = system.nodes[node].takes?;
        let mut entries = self.queued.iter().filter(|it| it.queue == queue);
        entries.find(|it| it.run == self.runs.around(system, node))
    }

    /// Returns that entry, and how many of other runs were ahead of it.
    pub(super) fn dequeue(&mut self, system: &System<'_>, node: NodeIx) -> Option<(usize, Entry)> {
        let range = self.range_of(system.nodes[node].takes?);
        let run = self.runs.around(system, node);
        let mut entries = self.queued[range.clone()].iter();
        let ahead = entries.position(|it| it.run == run)?;
        Some((ahead, self.queued.remove(range.start + ahead)))
    }

    /// Gives an object a version that no copy has.
    pub(super) fn renew(&mut self, system: &System<'_>, object: VarIx) {
        self.current
            .retain(|it| system.object_of(*it) != Some(object));
        for entry in &mut self.queued {
            entry.current.retain(|it| *it != object);
        }
    }

    pub(crate) fn outcome(&self, var: VarIx) -> Option<OutcomeIx> {
        let at = self.outcomes.binary_search_by_key(&var, |it| it.0).ok()?;
        Some(self.outcomes[at].1)
    }

    pub(super) fn set_outcome(&mut self, var: VarIx, outcome: Option<OutcomeIx>) {
        self.outcomes.retain(|it| it.0 != var);
        if let Some(outcome) = outcome {
            let at = self.outcomes.partition_point(|it| it.0 < var);
            self.outcomes.insert(at, (var, outcome));
        }
    }

    pub(crate) fn is_current(&self, copy: VarIx) -> bool {
        self.current.binary_search(&copy).is_ok()
    }

    /// The first tracked task whose end is not recorded yet.
    pub(super) fn first_running(&self, system: &System<'_>) -> Option<NodeIx> {
        match system.vars[*self.running.first()?].holds {
            Holds::Running(task) => Some(task),
            _ => None,
        }
    }

    /// Drops outcomes that nobody can read any more, models that nobody can start any more, and
    /// runs of frames that all have left.
    pub(crate) fn forget(&mut self, system: &System<'_>, liveness: &Liveness) {
        self.runs.forget(system, &mut self.queued);
        let is_out_of_reach = |state: &Self, flow: FlowIx| {
            let awaited = system.nodes[system.targets[flow]].takes;
            system.is_dormant(flow)
                && !awaited.is_some_and(|queue| state.has_entry(queue))
                && !liveness.may_start(flow, &state.tokens)
        };
        while let Some(at) = self.tokens.iter().position(|it| is_out_of_reach(self, *it)) {
            self.tokens.remove(at);
        }
        self.outcomes
            .retain(|(var, _)| liveness.may_read(*var, &self.tokens));
    }

    /// Whether some flow or queue holds more than [`MOST_WAITING`], or a model is more runs behind.
    pub(crate) fn overflows(&self) -> bool {
        let mut entries = self.queued.windows(MOST_WAITING + 1);
        let mut tokens = self.tokens.windows(MOST_WAITING + 1);
        entries.any(|it| it[0].queue == it[MOST_WAITING].queue)
            || tokens.any(|it| it[0] == it[MOST_WAITING])
            || self.runs.highest() > MOST_WAITING + 1
    }

    /// A measure of what it costs to copy or scan.
    pub(crate) fn size(&self) -> usize {
        let lists = self.tokens.len() + self.outcomes.len() + self.current.len();
        lists + 4 * self.queued.len() + self.runs.size()
    }
}
