//! The runs of frames: how the engine counts them, and which of them are void.
//!
//! The step after a frame brings or sends its decision, once for each run. So its rounds are the
//! frame's runs, and its messages or events are the record of how they ended.

use unbraid_model::Outcome;
use unbraid_plan::{Action, Step};

use super::Site;
use crate::error::{Attempt, Fault};
use crate::pacing::now;
use crate::store::{CaseId, Completion, Span, Turn};
use crate::value::Value;
use crate::variable::{Variable, Variables};

impl Site {
    /// The variables that say which turn of a step is next: each is one less than its
    /// [count](Turn::counts).
    pub(super) fn counters(&self, step: &Step) -> Vec<String> {
        let steps = self.plan.closers(step).chain([step]);
        steps.map(Step::counter).collect()
    }

    /// What the counters become when a step completes. The next run of a frame begins to count
    /// afresh, however far the last one came.
    pub(super) fn counted(&self, step: &Step, turn: &Turn) -> Variables {
        let plan = &self.plan;
        let mut counts = Variables::new();
        if plan.counts(step) {
            counts.insert(step.counter(), Variable::count(turn.round));
        }
        if let Some(frame) = plan.frame_closed_by(&step.id).filter(|_| step.in_loop) {
            let inside = (plan.own_steps())
                .filter(|it| it.frames.contains(&frame.decision) && plan.counts(it));
            counts.extend(inside.map(|it| (it.counter(), Variable::count(0))));
        }
        counts
    }

    /// The events in the same runs as a turn that concerns the contract's step `number`.
    pub(super) fn span(&self, turn: &Turn, number: u32) -> Attempt<Span> {
        let frames = self.chain()?.contract.frames_around(number);
        self.store.span(turn.case, frames, &turn.runs)
    }

    /// For each frame around a turn of one of our own steps, the turn that closes its run.
    fn closings<'a>(
        &'a self,
        step: &'a Step,
        turn: &'a Turn,
    ) -> impl Iterator<Item = (&'a Step, Turn)> {
        let closers = self.plan.closers(step).zip(&turn.runs).enumerate();
        closers.map(|(depth, (closer, &run))| {
            let closing = Turn {
                runs: turn.runs[..depth].to_vec(),
                round: run,
                ..Turn::first(turn.case, &closer.id)
            };
            (closer, closing)
        })
    }

    /// How the run that a turn closes has ended, if we know.
    fn ending(&self, closer: &Step, turn: &Turn) -> Attempt<Option<Outcome>> {
        let number = match &closer.action {
            Action::Receive { .. } => return Ok(outcome(self.store.received(turn)?)),
            Action::Send { .. } => return Ok(outcome(self.store.posted(turn)?)),
            Action::Await { number, .. } => *number,
            Action::Sign(signing) => signing.number,
            Action::Read(_) | Action::Fetch { .. } => return Ok(None),
        };
        let span = self.span(turn, number)?;
        let completion = self.store.completion(span, number, None, turn.round)?;
        Ok(completion.and_then(|it| it.outcome))
    }

    /// Whether we know that a run around a turn of one of our own steps was interrupted.
    pub(super) fn is_void(&self, turn: &Turn) -> Attempt<bool> {
        let Some(step) = self.plan.step(turn.step.as_str()) else {
            return Ok(false);
        };
        for (closer, closing) in self.closings(step, turn) {
            if self
                .ending(closer, &closing)?
                .is_some_and(|it| !it.is_done())
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Ends an attempt that has become pointless. The worker then drops its task.
    pub(super) fn require_valid(&self, turn: &Turn) -> Attempt {
        match self.is_void(turn)? {
            true => Err(Fault::Transient("its run was interrupted".into())),
            false => Ok(()),
        }
    }

    /// Whether a run of the chain around a turn is over, although no confirmed event says so yet.
    pub(super) async fn is_overdue(&self, step: &Step, turn: &Turn) -> Attempt<bool> {
        let Some(contract) = self.chain.as_ref().map(|chain| &chain.contract) else {
            return Ok(false);
        };
        for (decision, (closer, closing)) in step.frames.iter().zip(self.closings(step, turn)) {
            if let Some(frame) = contract.interface().frame(decision)
                && self.ending(closer, &closing)?.is_none()
            {
                let (run, deadline) = contract.last_run(turn.case, frame.number).await?;
                let time = (now() / 1000).max(contract.time().await?);
                if run > closing.round || (run == closing.round && time >= deadline) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Acts on the message or event of a turn, which has just been stored: if it says that a frame
    /// was interrupted, that is cancelled, and all who work for its run are woken.
    pub(super) fn heed(&self, turn: &Turn) -> Attempt {
        let frame = self.plan.frame_closed_by(&turn.step);
        let Some(closer) = frame.and_then(|it| self.plan.step(it.closed_by.as_str())) else {
            return Ok(());
        };
        if self.ending(closer, turn)?.is_none_or(|it| it.is_done()) {
            return Ok(());
        }
        if let Some(cancelling) = self.cancelling(turn) {
            self.store.add_notice(&cancelling)?;
        }
        self.signals.wake_all(turn.case);
        (self.chain.iter()).for_each(|chain| chain.interrupted.notify_one());
        Ok(())
    }

    /// Does that for an event, which must be the last that is stored.
    pub(super) fn heed_event(&self, case: CaseId, completion: &Completion) -> Attempt {
        let closers =
            (self.plan.frames().iter()).filter_map(|it| self.plan.step(it.closed_by.as_str()));
        let number = completion.step;
        for closer in closers.filter(|closer| match &closer.action {
            Action::Await {
                number: awaited, ..
            } => *awaited == number,
            Action::Sign(signing) => signing.number == number,
            _ => false,
        }) {
            let frames = self.chain()?.contract.frames_around(number);
            let mut turn = Turn::first(case, &closer.id);
            turn.runs = self.store.present_runs(case, frames)?;
            turn.round = self
                .store
                .count_completions(self.span(&turn, number)?, number)?;
            self.heed(&turn)?;
        }
        Ok(())
    }

    /// The turn of the cancel event that interrupts the run which `closing` closes.
    fn cancelling(&self, closing: &Turn) -> Option<Turn> {
        let cancel = self.plan.frame_closed_by(&closing.step)?.cancel.as_ref()?;
        Some(Turn {
            step: cancel.id.clone(),
            ..closing.clone()
        })
    }

    /// The engine has completed a turn. If that closes a run, nothing is left to cancel.
    pub(super) fn passed(&self, turn: &Turn) -> Attempt {
        self.cancelling(turn).map_or(Ok(()), |cancelling| {
            self.store.clear_obstacle(turn.case, &cancelling.step)?;
            self.store.set_told(&cancelling)
        })
    }
}

fn outcome(value: Option<Value>) -> Option<Outcome> {
    match value? {
        Value::Text(text) => Some(text.into()),
        _ => None,
    }
}
