//! Hands the inbox to the engine: starts instances, and delivers each message and cancel event once
//! it is awaited.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};
use unbraid_plan::{Action, Plan, Step};

use super::Site;
use crate::Error;
use crate::engine::EngineError;
use crate::error::{Attempt, Fault, quote};
use crate::http;
use crate::pacing::{Retry, milliseconds, now};
use crate::store::{Incoming, Turn};
use crate::value::SlotExt;
use crate::variable::{Variable, Variables};

/// The engine does not say when an instance begins to wait, so it is asked, ever less often.
const SHORTEST_PAUSE: Duration = Duration::from_millis(25);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// How often to look for messages whose instance has ended or was deleted.
const SWEEP_INTERVAL: Duration = Duration::from_secs(300);

/// How long a delivery rests after the engine has refused it.
const AFTER_REFUSAL: Duration = Duration::from_secs(3);

struct Delivery<'a> {
    site: &'a Site,
    postponed: BTreeMap<Turn, Instant>,
    swept: Instant,
    /// The instances that wait for each message, with their executions, as far as this round has asked.
    waiting: BTreeMap<&'a str, BTreeMap<String, String>>,
}

/// A message that a running instance takes.
#[derive(Clone, Copy)]
enum Catch<'a> {
    Receive(&'a Step),
    /// The cancel event of a frame. It shares its turn with the step that closes the frame.
    Cancel {
        message: &'a str,
        closer: &'a Step,
    },
}

impl<'a> Catch<'a> {
    fn of(plan: &'a Plan, turn: &Turn) -> Option<Self> {
        if let Some(step) = plan.step(turn.step.as_str()) {
            return (plan.trigger.as_ref() != Some(&step.id)).then_some(Self::Receive(step));
        }
        plan.frames().iter().find_map(|frame| {
            let cancel = frame.cancel.as_ref().filter(|it| it.id == turn.step)?;
            Some(Self::Cancel {
                message: &cancel.message,
                closer: plan.step(frame.closed_by.as_str())?,
            })
        })
    }

    fn message(self) -> &'a str {
        match self {
            Self::Receive(step) => &step.message,
            Self::Cancel { message, .. } => message,
        }
    }

    /// The step whose counters tell when it is its turn.
    fn step(self) -> &'a Step {
        let (Self::Receive(step) | Self::Cancel { closer: step, .. }) = self;
        step
    }
}

pub(super) async fn run(site: Rc<Site>) -> Result<(), Error> {
    const WHAT: &str = "delivering to the engine";
    let mut delivery = Delivery {
        site: &site,
        postponed: BTreeMap::new(),
        swept: Instant::now(),
        waiting: BTreeMap::new(),
    };
    // A restart is how the operator says that the cause may be mended.
    site.store.forget_refusals(None)?;
    let (mut retry, mut pause) = (Retry::default(), SHORTEST_PAUSE);
    loop {
        match delivery.round().await {
            Ok(has_moved) => {
                retry.succeeded(WHAT);
                let is_woken =
                    has_moved || timeout(pause, site.signals.inbox.notified()).await.is_ok();
                pause = if is_woken {
                    SHORTEST_PAUSE
                } else {
                    LONGEST_PAUSE.min(pause * 2)
                };
                if !has_moved && !delivery.waiting.is_empty() {
                    sleep(SHORTEST_PAUSE).await;
                }
            }
            Err(fault) => retry.failed(WHAT, fault).await,
        }
    }
}

impl<'a> Delivery<'a> {
    /// Returns whether it got anything done.
    async fn round(&mut self) -> Attempt<bool> {
        let site = self.site;
        let is_sweep = self.swept.elapsed() > SWEEP_INTERVAL;
        self.waiting.clear();
        self.postponed.retain(|_, time| *time > Instant::now());
        let mut has_moved = false;
        for incoming in site.store.incoming()? {
            let turn = &incoming.turn;
            let is_void = self.is_void(turn)?;
            if !is_void
                && (self.postponed.contains_key(turn) || self.waits_for_a_person(&incoming).await?)
            {
                continue;
            }
            let result = match is_void {
                true => self.resolve(&incoming).await.map(|()| true),
                false => self.hand_over(&incoming, is_sweep).await,
            };
            match result {
                Ok(false) => {}
                Ok(true) => {
                    site.store.atomically(|| {
                        site.passed(turn)?;
                        site.store
                            .clear_obstacle(turn.case, &turn.step)
                            .and(site.store.set_told(turn))
                    })?;
                    has_moved = true;
                }
                Err(fault) => {
                    site.obstructed(turn, &fault.to_string());
                    self.postpone(turn);
                    if let (Fault::Permanent(cause), Some(instance)) = (fault, &incoming.instance) {
                        site.engine
                            .raise(instance, turn.step.as_str(), &turn.to_string(), &cause)
                            .await?;
                    }
                }
            }
        }
        if is_sweep {
            self.swept = Instant::now();
        }
        Ok(has_moved)
    }

    fn is_void(&self, turn: &Turn) -> Attempt<bool> {
        match Catch::of(&self.site.plan, turn).filter(|_| !turn.runs.is_empty()) {
            Some(catch) => self.site.is_void(&Turn {
                step: catch.step().id.clone(),
                ..turn.clone()
            }),
            None => Ok(false),
        }
    }

    /// Takes back the incident that an earlier attempt may have raised.
    async fn resolve(&self, incoming: &Incoming) -> Attempt {
        match incoming.attempted_at {
            Some(_) => self.site.engine.resolve(&incoming.turn.to_string()).await,
            None => Ok(()),
        }
    }

    /// What the engine will not store is offered again only once its incident has been deleted.
    async fn waits_for_a_person(&mut self, incoming: &Incoming) -> Attempt<bool> {
        let (Site { engine, store, .. }, turn) = (self.site, &incoming.turn);
        if !incoming.is_refused || incoming.instance.is_none() {
            return Ok(incoming.is_refused);
        }
        let is_open = !engine.incidents_about(&turn.to_string()).await?.is_empty();
        match is_open {
            true => self.postpone(turn),
            false => store.set_refused(turn, false)?,
        }
        Ok(is_open)
    }

    fn postpone(&mut self, turn: &Turn) {
        self.postponed
            .insert(turn.clone(), Instant::now() + AFTER_REFUSAL);
    }

    /// Records it if the engine will never store what a turn brings.
    fn judge(&self, turn: &Turn, error: EngineError, remedy: &str) -> Fault {
        let EngineError::Unstorable(cause) = error else {
            return error.into();
        };
        let cause = format!("{cause}. To try again, {remedy}");
        tracing::error!(case = %turn.case, step = %turn.step, "raised an incident: {cause}");
        let store = &self.site.store;
        let recorded = store.atomically(|| {
            store.set_obstacle(turn.case, &turn.step, &cause)?;
            store.set_refused(turn, true)
        });
        recorded.err().unwrap_or(Fault::Permanent(cause))
    }

    /// Returns whether the engine has it now.
    async fn hand_over(&mut self, incoming: &Incoming, is_sweep: bool) -> Attempt<bool> {
        let plan = &self.site.plan;
        let turn = &incoming.turn;
        match (Catch::of(plan, turn), &incoming.instance) {
            (None, _) => self.start(incoming, plan.step(turn.step.as_str())).await,
            (Some(catch), Some(instance)) => {
                self.correlate(incoming, catch, instance, is_sweep).await
            }
            (Some(_), None) => Ok(false),
        }
    }

    async fn start(&self, incoming: &Incoming, trigger: Option<&Step>) -> Attempt<bool> {
        let Site {
            engine,
            store,
            plan,
            ..
        } = self.site;
        let (turn, case) = (&incoming.turn, incoming.turn.case.to_string());
        if incoming.instance.is_some() {
            return Ok(true);
        }
        // An engine takes any number of instances with one business key. So a request whose answer
        // was lost is given the time to take effect, and only then made again.
        let may_be_under_way = incoming
            .attempted_at
            .is_some_and(|time| now().abs_diff(time) < milliseconds(http::TIMEOUT));
        if let Some(instance) = engine.instance_of(&case).await? {
            return store.set_instance(turn.case, &instance).map(|()| true);
        }
        if may_be_under_way {
            return Ok(false);
        }
        // A message is correlated by these counters, so they must exist.
        let keys = plan.own_steps().filter(|step| {
            let receives = matches!(step.action, Action::Receive { .. });
            (receives && plan.trigger.as_ref() != Some(&step.id))
                || plan.frame_closed_by(&step.id).is_some()
        });
        let mut variables = store.start_variables(turn.case)?;
        variables.extend(keys.map(|step| (step.counter(), Variable::count(0))));
        variables.extend(
            trigger
                .map(|step| heard(step, incoming))
                .unwrap_or_default(),
        );
        store.set_attempted(turn, Some(now()))?;
        match engine
            .start(&case, trigger.map(|step| step.message.as_str()), &variables)
            .await
        {
            Ok(instance) => {
                tracing::info!(%case, %instance, "started an instance");
                store.set_instance(turn.case, &instance).map(|()| true)
            }
            Err(error) => {
                if !error.is_uncertain() {
                    store.set_attempted(turn, None)?;
                }
                Err(self.judge(turn, error, "restart the connector"))
            }
        }
    }

    /// Whether the instance has yet to come to a turn, is at it, or is past it or has ended.
    async fn progress(&self, instance: &str, step: &Step, turn: &Turn) -> Attempt<Ordering> {
        for (counter, count) in self.site.counters(step).iter().zip(turn.counts()) {
            let done = self.site.engine.counter(instance, counter).await?;
            match done.map_or(Ordering::Greater, |done| done.cmp(&(count - 1))) {
                Ordering::Equal => {}
                other => return Ok(other),
            }
        }
        Ok(Ordering::Equal)
    }

    /// The execution of an instance that waits for a message.
    async fn waiter(&mut self, message: &'a str, instance: &str) -> Attempt<Option<String>> {
        if !self.waiting.contains_key(message) {
            let waiting = self.site.engine.waiting_for(message).await?;
            self.waiting.insert(message, waiting);
        }
        Ok((self.waiting.get(message)).and_then(|it| it.get(instance).cloned()))
    }

    async fn correlate(
        &mut self,
        incoming: &Incoming,
        catch: Catch<'a>,
        instance: &str,
        is_sweep: bool,
    ) -> Attempt<bool> {
        let (step, turn) = (catch.step(), &incoming.turn);
        let may_be_taken = incoming.attempted_at.is_some() || is_sweep;
        if !may_be_taken || self.progress(instance, step, turn).await?.is_le() {
            let Some(execution) = self.waiter(catch.message(), instance).await? else {
                return Ok(false);
            };
            let progress = match (catch, turn.runs.is_empty()) {
                // The inbox gives the rounds in order.
                (Catch::Receive(_), true) => Ordering::Equal,
                _ => self.progress(instance, step, turn).await?,
            };
            match progress {
                Ordering::Less => return Ok(false),
                Ordering::Equal => self.deliver(incoming, catch, instance, &execution).await?,
                Ordering::Greater => {}
            }
        }
        self.resolve(incoming).await.map(|()| true)
    }

    async fn deliver(
        &self,
        incoming: &Incoming,
        catch: Catch<'a>,
        instance: &str,
        execution: &str,
    ) -> Attempt {
        let (site, turn) = (self.site, &incoming.turn);
        site.store.set_attempted(turn, Some(now()))?;
        // A cancel event sets nothing: the decision stays for the step after the frame.
        let (mut variables, mut what) = (Variables::new(), "cancelled a frame".to_owned());
        if let Catch::Receive(step) = catch {
            if let (Some(slot), None) = (step.heard(), &incoming.value)
                && slot.may_be_unset()
            {
                // The sender has no such variable, so an earlier value must not stay here either.
                let unset = site.engine.unset(execution, &slot.variable).await;
                // The frame's own event may have ended the execution since we looked.
                if unset.is_err()
                    && !turn.runs.is_empty()
                    && !(site.engine.waiting_for(&step.message).await?).contains_key(instance)
                {
                    return Err(Fault::Transient("the instance has stopped waiting".into()));
                }
                unset?;
            }
            variables = heard(step, incoming);
            variables.extend(site.counted(step, turn));
            what = format!("done: {}", quote(&step.name));
        }
        let earlier = turn.counts().map(|count| Variable::count(count - 1));
        let expected = site
            .counters(catch.step())
            .into_iter()
            .zip(earlier)
            .collect();
        site.engine
            .correlate(instance, catch.message(), &expected, &variables)
            .await
            .map_err(|error| {
                self.judge(turn, error, "delete this incident or restart the connector")
            })?;
        tracing::info!(case = %turn.case, step = %turn.step, round = turn.round, "{what}");
        Ok(())
    }
}

fn heard(step: &Step, incoming: &Incoming) -> Variables {
    let pair = step.heard().zip(incoming.value.clone());
    pair.map(|(slot, value)| slot.assign(value))
        .into_iter()
        .collect()
}
