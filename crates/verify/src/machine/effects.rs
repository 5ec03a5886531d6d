//! What a step does to decisions, data and queues.

use super::state::{Entry, set_member};
use super::{Fault, Machine, State, Step};
use crate::system::{GLOBAL, NodeIx, Op, OutcomeIx, Push, Source, VarIx};

impl Machine<'_> {
    /// It belongs to the run around `completed`, which for the end of a frame is the run outside.
    pub(super) fn entry(
        self,
        state: &State,
        node: NodeIx,
        completed: NodeIx,
        push: &Push,
    ) -> Result<Entry, Fault> {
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
            run: state.runs.around(self.system, completed),
            told,
            current: packed.filter(is_current).collect(),
        })
    }

    /// A step in a void run changes only its own model, and what it writes is of no use.
    pub(super) fn apply_late(
        self,
        state: &mut State,
        step: Step,
        op: &Op,
        taken: Option<&Entry>,
    ) -> Result<(), Fault> {
        match *op {
            Op::Decide(var) | Op::Set(var, _) if self.system.vars[var].net == GLOBAL => Ok(()),
            Op::MustHaveBegun(_)
            | Op::Finish(_)
            | Op::MustBeCurrent(_)
            | Op::Renew(_)
            | Op::Revert { .. } => Ok(()),
            Op::Assign {
                to,
                from: Source::New,
            } => {
                set_member(&mut state.current, to, false);
                Ok(())
            }
            _ => self.apply(state, step, op, taken),
        }
    }

    pub(super) fn apply(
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
            Op::Set(var, outcome) => state.set_outcome(var, Some(outcome)),
            Op::MustAgree([decision, other]) => {
                if known(state, node, decision)? != known(state, node, other)? {
                    return Err(Fault::Untold { node, decision });
                }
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
            Op::Renew(object) => state.renew(system, object),
            Op::Revert { record, .. } if record.is_some_and(|it| state.is_current(it)) => {}
            Op::Revert { object, record } => {
                state.renew(system, object);
                record.inspect(|it| set_member(&mut state.current, *it, true));
            }
            Op::MayRefill(_) => {}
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

pub(super) fn known(state: &State, node: NodeIx, decision: VarIx) -> Result<OutcomeIx, Fault> {
    state
        .outcome(decision)
        .ok_or(Fault::Untold { node, decision })
}
