//! Fetches the engine's external tasks, and sees each through to its completion or an incident.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tokio::task::{AbortHandle, JoinSet};
use unbraid_plan::Step;
use unbraid_targets::TOPICS;

use super::{Site, steps};
use crate::Error;
use crate::engine::Task;
use crate::error::{Attempt, Fault, quote};
use crate::pacing::Retry;
use crate::store::{Case, Turn};
use crate::variable::Variable;

/// How long the engine may hold a fetch. That of a killed connector goes on for as long, and locks
/// tasks that nobody hears of.
const LONG_POLL: Duration = Duration::from_secs(5);

/// How often to look for such tasks: just after a start or a lost fetch, and otherwise.
const ALERT_INTERVAL: Duration = Duration::from_secs(1);
const CALM_INTERVAL: Duration = Duration::from_secs(60);

struct Worker {
    site: Rc<Site>,
    inputs: Vec<String>,
    jobs: JoinSet<()>,
    by_task: BTreeMap<String, AbortHandle>,
    disturbed: Instant,
    reconciled: Option<Instant>,
}

pub(super) async fn run(site: Rc<Site>) -> Result<(), Error> {
    const WHAT: &str = "fetching tasks";
    let inputs = site.plan.inputs();
    let mut worker = Worker {
        site,
        inputs,
        jobs: JoinSet::new(),
        by_task: BTreeMap::new(),
        disturbed: Instant::now(),
        reconciled: None,
    };
    let mut retry = Retry::default();
    loop {
        while let Some(ended) = worker.jobs.try_join_next() {
            if let Some(panic) = ended.err().filter(|error| error.is_panic()) {
                return Err(Error::new(panic));
            }
        }
        match worker.poll().await {
            Ok(()) => retry.succeeded(WHAT),
            Err(fault) => {
                retry.failed(WHAT, fault).await;
                worker.disturbed = Instant::now();
            }
        }
    }
}

impl Worker {
    async fn poll(&mut self) -> Attempt {
        let is_alert = self
            .reconciled
            .is_none_or(|time| time < self.disturbed + 2 * LONG_POLL);
        let interval = if is_alert {
            ALERT_INTERVAL
        } else {
            CALM_INTERVAL
        };
        if self
            .reconciled
            .is_none_or(|time| time.elapsed() >= interval)
        {
            self.reconcile().await?;
        }
        let tasks = self
            .site
            .engine
            .fetch(TOPICS, &self.inputs, interval.min(LONG_POLL))
            .await?;
        self.by_task.retain(|_, job| !job.is_finished());
        for task in tasks {
            let start = || {
                self.jobs
                    .spawn_local(persist(Rc::clone(&self.site), task.clone()))
            };
            self.by_task.entry(task.id.clone()).or_insert_with(start);
        }
        Ok(())
    }

    /// Frees the tasks that are locked for us without a job, and drops the jobs whose task is gone.
    async fn reconcile(&mut self) -> Attempt {
        let began = Instant::now();
        let held = self.site.engine.held_tasks().await?;
        for task in &held {
            if self.by_task.get(task).is_none_or(AbortHandle::is_finished) {
                self.site.engine.unlock(task).await?;
            }
        }
        for (_, job) in self.by_task.extract_if(.., |task, _| !held.contains(task)) {
            job.abort();
        }
        self.reconciled = Some(began);
        Ok(())
    }
}

async fn persist(site: Rc<Site>, task: Task) {
    let mut retry = Retry::default();
    loop {
        let cause = match attempt(&site, &task).await {
            Ok(()) => return,
            Err(Fault::Transient(cause)) => cause,
            Err(Fault::Permanent(cause)) => match site.engine.fail(&task, &cause).await {
                Ok(()) => {
                    let case = quote(task.business_key.as_deref().unwrap_or_default());
                    return tracing::error!(%case, step = %task.activity_id, "raised an incident: {cause}");
                }
                Err(fault) => fault.to_string(),
            },
        };
        match identify(&site, &task) {
            Ok((_, turn)) => site.obstructed(&turn, &cause),
            Err(_) => drop(retry.note(&task.activity_id, &cause)),
        }
        retry.pause().await;
    }
}

async fn attempt(site: &Site, task: &Task) -> Attempt {
    let (step, turn) = identify(site, task)?;
    match advance(site, step, &turn, task).await {
        Err(_) if site.is_void(&turn)? => abandon(site, &turn),
        // No incident, since its run is about to be cancelled.
        Err(Fault::Permanent(cause)) if site.is_overdue(step, &turn).await? => {
            Err(Fault::Transient(cause))
        }
        result => result,
    }
}

/// Leaves the task of a void run where it is, for the cancel event to end.
fn abandon(site: &Site, turn: &Turn) -> Attempt {
    tracing::info!(case = %turn.case, step = %turn.step, "dropped, since its run was interrupted");
    site.store.clear_obstacle(turn.case, &turn.step)
}

async fn advance(site: &Site, step: &Step, turn: &Turn, task: &Task) -> Attempt {
    site.require_valid(turn)?;
    let mut variables = steps::perform(site, step, turn, &task.variables).await?;
    site.require_valid(turn)?;
    variables.extend(site.counted(step, turn));
    site.engine.complete(task, &variables).await?;
    tracing::info!(case = %turn.case, step = %turn.step, round = turn.round, "done: {}", quote(&step.name));
    site.signals.inbox.notify_one();
    site.passed(turn)?;
    // What holds up a send task is cleared once its message has left the outbox.
    if site.store.outgoing_state(turn)?.is_none() {
        site.store.clear_obstacle(turn.case, &turn.step)?;
    }
    Ok(())
}

fn identify<'a>(site: &'a Site, task: &Task) -> Attempt<(&'a Step, Turn)> {
    let lasting = |cause: &str| Fault::Permanent(cause.into());
    let step = site
        .plan
        .step(&task.activity_id)
        .filter(|step| step.actor == site.plan.actor);
    let step = step.ok_or_else(|| {
        lasting("the connector's model has no such step; the engine runs another version of it")
    })?;
    let case = match task.business_key.as_deref().map(str::parse) {
        Some(Ok(id)) => site.store.case(id)?.filter(Case::was_opened),
        _ => None,
    };
    let case = case.ok_or_else(|| lasting("the instance belongs to no case of this connector; start cases with `unbraid connect start`"))?;
    if let Some(other) = case
        .instance
        .filter(|instance| *instance != task.process_instance_id)
    {
        return Err(lasting(&format!(
            "the case already has the instance {other}; delete this one"
        )));
    }
    let next = |counter: String| {
        let earlier = (task.variables.get(&counter)).map_or(Some(0), Variable::as_count);
        (earlier.and_then(|count| count.checked_add(1)))
            .ok_or_else(|| lasting(&format!("the variable {counter} must hold a count")))
    };
    let runs = site.plan.closers(step).map(|closer| next(closer.counter()));
    Ok((
        step,
        Turn {
            case: case.id,
            step: step.id.clone(),
            runs: runs.collect::<Attempt<_>>()?,
            round: next(step.counter())?,
        },
    ))
}
