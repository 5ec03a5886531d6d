//! Who waits for what, as far as one participant can know.

use std::rc::Rc;

use serde::Serialize;
use unbraid_model::ActorId;
use unbraid_plan::{Action, Plan};

use crate::deadlines::Deadline;
use crate::engine::{Activity, Engine};
use crate::error::{Attempt, Fault};
use crate::ledger::{At, Contract};
use crate::run::WITHDRAWAL;
use crate::store::{Case, CaseId, CaseState, OutgoingState, Store};

/// How far a case has come.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CaseStatus {
    /// Its id, which is also the business key of its instances.
    pub case: String,
    /// What it was started with, if it was started here.
    pub reference: Option<String>,
    /// The instance in this participant's engine, once there is one.
    pub instance: Option<String>,
    /// Of this participant's model.
    pub local: Progress,
    /// Of the on-chain model, if there is one. Left out of a list of cases.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chain: Option<Progress>,
    /// Left out of a list of cases.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waits: Option<Vec<Wait>>,
    /// The timers of this participant's instance, and the chain's next one; the earliest first. Left
    /// out of a list of cases, and if there are none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub deadlines: Vec<Deadline>,
}

/// How far one model has come in a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Progress {
    /// It may never be, if its actor takes part in one branch only.
    NotStarted,
    /// Started and not ended.
    Running,
    /// Ended, or deleted from the engine.
    Ended,
    /// The engine or the node does not answer.
    Unknown,
}

/// One thing that a case waits for.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Wait {
    /// This participant's name, or "The chain".
    pub who: String,
    /// An actor's name, "the chain", "the engine", "the last writer" or "a person".
    pub waits_for: String,
    /// The step's id.
    pub step: String,
    /// The step's name.
    pub name: String,
    /// Why it does not get on, if an attempt has failed.
    pub problem: Option<String>,
    /// Whether the problem takes a person.
    pub incident: bool,
}

pub(crate) const THE_CHAIN: &str = "The chain";
const CHAIN: &str = "the chain";
const ENGINE: &str = "the engine";

pub(crate) struct Observer<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) store: &'a Store,
    pub(crate) engine: Engine,
    pub(crate) contract: Option<Rc<dyn Contract>>,
}

impl Observer<'_> {
    pub(crate) async fn list(&self) -> Attempt<Vec<CaseStatus>> {
        let cases = self.store.cases()?;
        let running = self.engine.running_instances().await?;
        let is_running = |case: &Case| {
            case.instance
                .as_ref()
                .is_some_and(|it| running.contains(it))
        };
        Ok(cases
            .iter()
            .map(|case| self.summary(case, Some(is_running(case))))
            .collect())
    }

    fn summary(&self, case: &Case, is_running: Option<bool>) -> CaseStatus {
        CaseStatus {
            case: case.id.to_string(),
            reference: case.reference.clone(),
            instance: case.instance.clone(),
            local: match (&case.instance, is_running) {
                (None, _) => Progress::NotStarted,
                (_, Some(true)) => Progress::Running,
                (_, Some(false)) => Progress::Ended,
                (_, None) => Progress::Unknown,
            },
            chain: None,
            waits: None,
            deadlines: Vec::new(),
        }
    }

    /// An engine or a node that does not answer is one more thing that the case waits for.
    pub(crate) async fn case(&self, case: &Case) -> Attempt<CaseStatus> {
        let unreachable = |whom, name, fault: Fault| Wait {
            problem: Some(fault.to_string()),
            ..self.wait(whom, "", name)
        };
        let mut deadlines = Vec::new();
        let (mut waits, is_running) = match &case.instance {
            None => (vec![self.before_start(case)?], None),
            Some(instance) => match self.in_engine(case.id, instance, &mut deadlines).await {
                Ok(waits) => {
                    let is_running = !waits.is_empty();
                    (waits, Some(is_running))
                }
                Err(fault) => (vec![unreachable(ENGINE, "Any step", fault)], None),
            },
        };
        let undelivered = self.in_outbox(case.id)?;
        waits.retain(|wait| undelivered.iter().all(|message| message.step != wait.step));
        waits.extend(undelivered);
        if self.store.cases_with_credit()?.contains(&case.id) {
            waits.push(Wait {
                problem: self.store.obstacle(case.id, WITHDRAWAL)?,
                ..self.wait(CHAIN, WITHDRAWAL, "Fetch the credit")
            });
        }
        let chain = match self.contract.as_deref() {
            None => None,
            Some(_) if !case.was_opened() => Some(Progress::NotStarted),
            Some(contract) => Some(
                self.on_chain(contract, case.id, &mut waits, &mut deadlines)
                    .await
                    .unwrap_or_else(|fault| {
                        waits.push(unreachable(CHAIN, "Any step", fault));
                        Progress::Unknown
                    }),
            ),
        };
        deadlines.sort_by(|one, other| one.due.cmp(&other.due));
        Ok(CaseStatus {
            deadlines,
            chain,
            waits: Some(waits),
            ..self.summary(case, is_running)
        })
    }

    async fn on_chain(
        &self,
        contract: &dyn Contract,
        case: CaseId,
        waits: &mut Vec<Wait>,
        deadlines: &mut Vec<Deadline>,
    ) -> Attempt<Progress> {
        if contract.has_ended(case, At::Latest).await? {
            return Ok(Progress::Ended);
        }
        let (enabled, steps) = (
            contract.enabled_steps(case).await?,
            &contract.interface().steps,
        );
        for step in enabled.into_iter().filter_map(|it| steps.get(it as usize)) {
            waits.push(Wait {
                who: THE_CHAIN.into(),
                ..self.wait(self.plan.name(&step.actor), step.node.as_str(), &step.name)
            });
        }
        deadlines.extend(self.deadline_on_chain(contract, case).await?);
        Ok(Progress::Running)
    }

    fn wait(&self, waits_for: &str, step: &str, name: &str) -> Wait {
        Wait {
            who: self.plan.name(&self.plan.actor).into(),
            waits_for: waits_for.into(),
            step: step.into(),
            name: name.into(),
            problem: None,
            incident: false,
        }
    }

    /// For a step that the rules generated.
    fn at_step(&self, case: CaseId, id: &str) -> Attempt<Option<Wait>> {
        let Some(step) = self.plan.step(id) else {
            return Ok(None);
        };
        let waits_for = match &step.action {
            Action::Send { to: peer, .. } | Action::Receive { from: peer, .. } => {
                self.plan.name(peer)
            }
            Action::Fetch { .. } => "the last writer",
            Action::Sign(_) | Action::Await { .. } | Action::Read(_) => CHAIN,
        };
        Ok(Some(Wait {
            problem: self.store.obstacle(case, id)?,
            ..self.wait(waits_for, id, &step.name)
        }))
    }

    fn before_start(&self, case: &Case) -> Attempt<Wait> {
        let start = self.plan.start().as_str();
        let trigger = self.plan.trigger.as_ref().filter(|_| case.was_opened());
        let first = trigger.map_or(start, |id| id.as_str());
        let is_refused = self.store.is_refused(case.id, first)?;
        if let Some(wait) = self.at_step(case.id, first)? {
            return Ok(Wait {
                incident: is_refused,
                ..wait
            });
        }
        let (whom, name) = if case.was_opened() {
            (ENGINE, "Start the instance")
        } else {
            (CHAIN, "Open the case")
        };
        Ok(Wait {
            problem: self.store.obstacle(case.id, start)?,
            incident: is_refused || case.state == CaseState::Refused,
            ..self.wait(whom, start, name)
        })
    }

    async fn in_engine(
        &self,
        case: CaseId,
        instance: &str,
        deadlines: &mut Vec<Deadline>,
    ) -> Attempt<Vec<Wait>> {
        let incidents = self.engine.incidents(instance).await?;
        let describe = |activity: Activity| {
            let id = activity.activity_id.as_str();
            let whom = if activity.activity_type == "userTask" {
                "a person"
            } else {
                ENGINE
            };
            let name = activity.activity_name.as_deref().unwrap_or(id);
            let mut wait = self
                .at_step(case, id)?
                .unwrap_or_else(|| self.wait(whom, id, name));
            if let Some(incident) = incidents
                .iter()
                .find(|it| it.activity_id.as_deref() == Some(id))
            {
                (wait.problem, wait.incident) = (incident.incident_message.clone(), true);
            }
            Ok(wait)
        };
        let activities = self.engine.activities(instance).await?;
        let name_of = |id: &str| {
            let found = activities.iter().find(|it| it.activity_id == id);
            found?.activity_name.clone()
        };
        deadlines.extend(self.deadlines_in_engine(instance, name_of).await?);
        activities.into_iter().map(describe).collect()
    }

    fn in_outbox(&self, case: CaseId) -> Attempt<Vec<Wait>> {
        let outgoing = |peer: &ActorId| self.store.outgoing(peer);
        let messages = self
            .plan
            .parties()
            .map(outgoing)
            .collect::<Attempt<Vec<_>>>()?;
        let mut waits = Vec::new();
        for message in messages
            .iter()
            .flatten()
            .filter(|message| message.turn.case == case)
        {
            let incident = message.state == OutgoingState::Refused;
            waits.extend(
                self.at_step(case, message.turn.step.as_str())?
                    .map(|wait| Wait { incident, ..wait }),
            );
        }
        Ok(waits)
    }
}
