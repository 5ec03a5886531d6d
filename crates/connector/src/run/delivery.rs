//! Hands the inbox to the engine: starts instances, and delivers each message once it is awaited.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};
use unbraid_plan::{Action, Step};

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
            if self.postponed.contains_key(turn) || self.waits_for_a_person(&incoming).await? {
                continue;
            }
            match self.hand_over(&incoming, is_sweep).await {
                Ok(false) => {}
                Ok(true) => {
                    site.store.atomically(|| {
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
        let step = plan.step(incoming.turn.step.as_str());
        match (
            step.filter(|step| plan.trigger.as_ref() != Some(&step.id)),
            &incoming.instance,
        ) {
            (None, _) => self.start(incoming, step).await,
            (Some(step), Some(instance)) => {
                self.correlate(incoming, step, instance, is_sweep).await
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
        let receives = plan.own_steps().filter(|step| {
            matches!(step.action, Action::Receive { .. }) && plan.trigger.as_ref() != Some(&step.id)
        });
        let mut variables = store.start_variables(turn.case)?;
        variables.extend(receives.map(|step| (step.counter(), Variable::count(0))));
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

    async fn correlate(
        &mut self,
        incoming: &Incoming,
        step: &'a Step,
        instance: &str,
        is_sweep: bool,
    ) -> Attempt<bool> {
        let Site { engine, store, .. } = self.site;
        let (turn, counter) = (&incoming.turn, step.counter());
        let was_attempted = incoming.attempted_at.is_some();
        let is_taken = (was_attempted || is_sweep)
            && engine
                .counter(instance, &counter)
                .await?
                .is_none_or(|count| count >= turn.round);
        if !is_taken {
            if !self.waiting.contains_key(step.message.as_str()) {
                self.waiting
                    .insert(&step.message, engine.waiting_for(&step.message).await?);
            }
            let waiting = self.waiting.get(step.message.as_str());
            let Some(execution) = waiting.and_then(|it| it.get(instance)) else {
                return Ok(false);
            };
            store.set_attempted(turn, Some(now()))?;
            if let (Some(slot), None) = (step.heard(), &incoming.value)
                && slot.may_be_unset()
            {
                // The sender has no such variable, so an earlier value must not stay here either.
                engine.unset(execution, &slot.variable).await?;
            }
            let mut variables = heard(step, incoming);
            variables.insert(counter.clone(), Variable::count(turn.round));
            let expected = Variables::from([(counter, Variable::count(turn.round - 1))]);
            engine
                .correlate(instance, &step.message, &expected, &variables)
                .await
                .map_err(|error| {
                    self.judge(turn, error, "delete this incident or restart the connector")
                })?;
            tracing::info!(case = %turn.case, step = %turn.step, round = turn.round, "done: {}", quote(&step.name));
        }
        if was_attempted {
            engine.resolve(&turn.to_string()).await?;
        }
        Ok(true)
    }
}

fn heard(step: &Step, incoming: &Incoming) -> Variables {
    let pair = step.heard().zip(incoming.value.clone());
    pair.map(|(slot, value)| slot.assign(value))
        .into_iter()
        .collect()
}
