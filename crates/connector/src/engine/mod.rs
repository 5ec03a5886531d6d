//! The REST API that Camunda 7, Operaton and CIB seven share.

mod api;
mod error;
mod login;
mod oauth2;
mod pages;
mod unexplained;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use reqwest::Method;
use reqwest::multipart::{Form, Part};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value as Json, json};

use self::api::{Api, Query};
pub(crate) use self::error::EngineError;
use self::error::Reply;
use self::pages::NoFields;
use self::unexplained::{PATIENCE, Unexplained};
use crate::Error;
use crate::config::EngineConfig;
use crate::error::{Attempt, quote};
use crate::http;
use crate::pacing::milliseconds;
use crate::variable::{Variable, Variables};

const TASKS_PER_FETCH: usize = 32;

/// A task that waits longer is fetched again, which is harmless.
const LOCK: Duration = Duration::from_secs(600);

/// The type of the incidents about messages.
const INCIDENT_TYPE: &str = "unbraid";

pub(crate) struct Engine {
    api: Api,
    /// The key of the local model.
    process: String,
    /// Without one, requests do not mention tenants.
    tenant: Option<String>,
    /// The same after a restart, so that the tasks of an earlier run can be recognised.
    worker: String,
    longest_string: usize,
    unexplained: RefCell<Unexplained>,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Task {
    pub(crate) id: String,
    pub(crate) activity_id: String,
    pub(crate) process_instance_id: String,
    pub(crate) business_key: Option<String>,
    #[serde(default)]
    pub(crate) variables: Variables,
}

/// Where an instance stands.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Activity {
    pub(crate) activity_id: String,
    pub(crate) activity_name: Option<String>,
    pub(crate) activity_type: String,
    #[serde(default)]
    execution_ids: Vec<String>,
    #[serde(default)]
    child_activity_instances: Vec<Activity>,
    #[serde(default)]
    child_transition_instances: Vec<Activity>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Incident {
    pub(crate) activity_id: Option<String>,
    pub(crate) incident_message: Option<String>,
}

#[derive(Deserialize)]
struct Identified {
    id: String,
}

fn unless_gone<T: Default>(reply: Reply<T>) -> Attempt<T> {
    match reply {
        Err(error) if error.is_gone() => Ok(T::default()),
        other => Ok(other?),
    }
}

/// Names the variable that a refusal is most likely about, without its value.
fn suspect(variables: &Variables) -> String {
    let lengths = variables
        .iter()
        .filter_map(|(name, variable)| Some((variable.text_length()?, name)));
    match lengths.max() {
        Some((length, name)) => format!(
            "the longest text that the connector sets is {} ({length} characters), and the local model may set others",
            quote(name)
        ),
        None => "the connector sets no text here, but the local model may".into(),
    }
}

impl Engine {
    pub(crate) fn new(config: &EngineConfig, process: &str) -> Result<Self, Error> {
        Ok(Self {
            api: Api::new(config)?,
            process: process.to_owned(),
            tenant: config.tenant.clone(),
            worker: format!("unbraid:{process}"),
            longest_string: config.longest_string(),
            unexplained: RefCell::default(),
        })
    }

    /// A query within our tenant.
    fn query<'a>(&'a self, path: &'a [&'a str], filters: &[(&'a str, &'a str)]) -> Query<'a> {
        let tenant = self.tenant.as_deref().map(|it| ("tenantIdIn", it));
        Query {
            path,
            filters: filters.iter().copied().chain(tenant).collect(),
        }
    }

    async fn ids(&self, path: &[&str], filters: &[(&str, &str)]) -> Attempt<BTreeSet<String>> {
        let rows = self.api.all::<NoFields>(self.query(path, filters)).await?;
        Ok(rows.into_keys().collect())
    }

    async fn first_id(&self, path: &[&str], filters: &[(&str, &str)]) -> Attempt<Option<String>> {
        let row = self.api.first::<NoFields>(self.query(path, filters));
        Ok(row.await?.map(|row| row.id))
    }

    /// Posts `body` with the variables as its `field`, and finds out whether a failure is due to
    /// values that cannot be stored. `subject` is the same in each attempt at one thing.
    async fn write<T: DeserializeOwned>(
        &self,
        subject: &str,
        path: &[&str],
        mut body: Json,
        (field, variables): (&str, &Variables),
    ) -> Reply<T> {
        let fitted = variables
            .iter()
            .map(|(name, variable)| (name.clone(), variable.fitted(self.longest_string)));
        let variables: Variables = fitted.collect();
        body[field] = json!(variables);
        let reply = self.api.post(path, &body).await;
        let objection = match &reply {
            Err(EngineError::Refused(refusal)) if refusal.objection().is_some() => {
                refusal.objection()
            }
            Err(EngineError::Refused(refusal))
                if refusal.is_unexplained() && self.is_deployed().await.is_ok() =>
            {
                let is_lasting = self
                    .unexplained
                    .borrow_mut()
                    .failed(subject, Instant::now());
                is_lasting.then(|| format!(
                    "the engine's database has refused the step for {} seconds while it answered queries; the engine's log says why",
                    PATIENCE.as_secs()
                ))
            }
            _ => {
                self.unexplained.borrow_mut().forget(subject);
                None
            }
        };
        match objection {
            Some(cause) => Err(EngineError::Unstorable(format!(
                "{cause}; {}",
                suspect(&variables)
            ))),
            None => reply,
        }
    }

    /// Deploys files by their names. Returns whether any differs from its last deployment.
    pub(crate) async fn deploy(&self, files: &[(String, Vec<u8>)]) -> Attempt<bool> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Deployment {
            deployed_process_definitions: Option<BTreeMap<String, IgnoredAny>>,
        }
        let build = || {
            let mut form = Form::new()
                .text("deployment-name", self.process.clone())
                .text("deployment-source", "unbraid")
                .text("enable-duplicate-filtering", "true");
            if let Some(tenant) = &self.tenant {
                form = form.text("tenant-id", tenant.clone());
            }
            for (number, (name, bytes)) in files.iter().cloned().enumerate() {
                form = form.part(format!("file{number}"), Part::bytes(bytes).file_name(name));
            }
            let request = self.api.request(Method::POST, &["deployment", "create"]);
            request.multipart(form).timeout(6 * http::TIMEOUT)
        };
        let deployment: Deployment = self.api.send(build).await?;
        Ok(deployment.deployed_process_definitions.is_some())
    }

    pub(crate) async fn is_deployed(&self) -> Attempt<bool> {
        let filters = [("key", self.process.as_str())];
        let found = self.first_id(&["process-definition"], &filters).await?;
        Ok(found.is_some())
    }

    /// A tenant that has the local model, although the configuration names none.
    pub(crate) async fn unnamed_tenant(&self) -> Attempt<Option<String>> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Definition {
            tenant_id: Option<String>,
        }
        if self.tenant.is_some() {
            return Ok(None);
        }
        let filters = [("key", self.process.as_str()), ("latestVersion", "true")];
        let query = self.query(&["process-definition"], &filters);
        let definitions = self.api.all::<Definition>(query).await?;
        Ok(definitions.into_values().find_map(|it| it.tenant_id))
    }

    /// Locks tasks of the local model, and waits that long for one if there is none.
    pub(crate) async fn fetch(
        &self,
        topics: &[&str],
        variables: &[String],
        wait: Duration,
    ) -> Attempt<Vec<Task>> {
        let topic = |name| {
            json!({
                "topicName": name,
                "lockDuration": milliseconds(LOCK),
                "processDefinitionKey": self.process,
                "tenantIdIn": self.tenant.as_ref().map(|it| [it]),
                "variables": variables,
            })
        };
        let body = json!({
            "workerId": self.worker,
            "maxTasks": TASKS_PER_FETCH,
            "asyncResponseTimeout": milliseconds(wait),
            "topics": topics.iter().map(topic).collect::<Vec<_>>(),
        });
        let build = || {
            let path = ["external-task", "fetchAndLock"];
            let request = self.api.request(Method::POST, &path);
            request.json(&body).timeout(wait + http::TIMEOUT)
        };
        Ok(self.api.send(build).await?)
    }

    /// The tasks that were last fetched under our name, and have not failed.
    pub(crate) async fn held_tasks(&self) -> Attempt<BTreeSet<String>> {
        let filters = [("workerId", &*self.worker), ("withRetriesLeft", "true")];
        self.ids(&["external-task"], &filters).await
    }

    pub(crate) async fn unlock(&self, task: &str) -> Attempt {
        let path = ["external-task", task, "unlock"];
        unless_gone(self.api.command(&path, &json!({})).await)
    }

    /// Sets the variables and moves on, in one transaction of the engine.
    pub(crate) async fn complete(&self, task: &Task, variables: &Variables) -> Attempt {
        let path = ["external-task", &task.id, "complete"];
        let body = json!({ "workerId": self.worker });
        let reply = self.write(&task.id, &path, body, ("variables", variables));
        unless_gone(reply.await.map(|IgnoredAny| ()))
    }

    /// Raises an incident. When somebody retries the task, it is fetched again.
    pub(crate) async fn fail(&self, task: &Task, cause: &str) -> Attempt {
        let body = json!({
            "workerId": self.worker,
            "errorMessage": cause,
            "errorDetails": cause,
            "retries": 0,
            "retryTimeout": 0,
        });
        let path = ["external-task", &task.id, "failure"];
        unless_gone(self.api.command(&path, &body).await)
    }

    /// Starts an instance, by a message or else at its plain start event. Returns its id.
    pub(crate) async fn start(
        &self,
        case: &str,
        message: Option<&str>,
        variables: &Variables,
    ) -> Reply<String> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Correlated {
            process_instance: Identified,
        }
        let Some(message) = message else {
            let mut path = vec!["process-definition", "key", &self.process];
            path.extend(self.tenant.iter().flat_map(|it| ["tenant-id", it]));
            path.push("start");
            let body = json!({ "businessKey": case });
            let started = self.write::<Identified>(case, &path, body, ("variables", variables));
            return Ok(started.await?.id);
        };
        let body = json!({
            "messageName": message,
            "businessKey": case,
            "tenantId": self.tenant,
            "resultEnabled": true,
        });
        let [started]: [Correlated; 1] = self
            .write(case, &["message"], body, ("processVariables", variables))
            .await?;
        Ok(started.process_instance.id)
    }

    /// The instance of a case, whether it runs or has ended.
    pub(crate) async fn instance_of(&self, case: &str) -> Attempt<Option<String>> {
        let ours = ("processDefinitionKey", self.process.as_str());
        let running = [("businessKey", case), ours];
        if let Some(instance) = self.first_id(&["process-instance"], &running).await? {
            return Ok(Some(instance));
        }
        let past = [("processInstanceBusinessKey", case), ours];
        self.first_id(&["history", "process-instance"], &past).await
    }

    pub(crate) async fn running_instances(&self) -> Attempt<BTreeSet<String>> {
        let filters = [("processDefinitionKey", self.process.as_str())];
        self.ids(&["process-instance"], &filters).await
    }

    /// The instances that wait for a message, each with the execution that does.
    pub(crate) async fn waiting_for(&self, message: &str) -> Attempt<BTreeMap<String, String>> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Subscription {
            process_instance_id: Option<String>,
            execution_id: Option<String>,
        }
        let filters = [("eventType", "message"), ("eventName", message)];
        let query = self.query(&["event-subscription"], &filters);
        let found = self.api.all::<Subscription>(query).await?;
        Ok(found
            .into_values()
            .filter_map(|it| it.process_instance_id.zip(it.execution_id))
            .collect())
    }

    /// Removes the variable that an execution sees under this name, if there is one.
    pub(crate) async fn unset(&self, execution: &str, name: &str) -> Attempt {
        // This resource takes any execution of an instance, and looks outwards from its scope.
        let path = ["process-instance", execution, "variables"];
        let body = json!({ "deletions": [name] });
        Ok(self.api.command(&path, &body).await?)
    }

    /// Delivers a message, but only while the instance has the `expected` variables.
    pub(crate) async fn correlate(
        &self,
        instance: &str,
        message: &str,
        expected: &Variables,
        variables: &Variables,
    ) -> Reply {
        // The engine refuses a tenant beside an instance.
        let body = json!({
            "messageName": message,
            "processInstanceId": instance,
            "correlationKeys": expected,
        });
        let subject = format!("{instance}/{message}");
        let reply = self.write(
            &subject,
            &["message"],
            body,
            ("processVariables", variables),
        );
        reply.await.map(|IgnoredAny| ())
    }

    /// A counter of an instance, unless that has ended.
    pub(crate) async fn counter(&self, instance: &str, name: &str) -> Attempt<Option<u32>> {
        // In any tenant: a wrong one in the configuration must not make the instance seem ended.
        let query = Query {
            path: &["variable-instance"],
            filters: vec![("variableName", name), ("processInstanceIdIn", instance)],
        };
        let found = self.api.first::<Variable>(query).await?;
        Ok(found.and_then(|row| row.fields.as_count()))
    }

    /// The innermost activities of an instance. None if it has ended.
    pub(crate) async fn activities(&self, instance: &str) -> Attempt<Vec<Activity>> {
        let root: Option<Activity> = unless_gone(
            self.api
                .get(&["process-instance", instance, "activity-instances"], &[])
                .await,
        )?;
        let (mut open, mut innermost) = (Vec::from_iter(root), Vec::new());
        while let Some(mut activity) = open.pop() {
            let before = open.len();
            open.append(&mut activity.child_activity_instances);
            open.append(&mut activity.child_transition_instances);
            if open.len() == before {
                innermost.push(activity);
            }
        }
        innermost.sort_by(|a, b| a.activity_id.cmp(&b.activity_id));
        Ok(innermost)
    }

    /// The timers of an instance, each as its event's id and when it is due.
    pub(crate) async fn timers(&self, instance: &str) -> Attempt<Vec<(String, String)>> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Job {
            job_definition_id: Option<String>,
            due_date: Option<String>,
        }
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Definition {
            activity_id: Option<String>,
        }
        let filters = [("processInstanceId", instance), ("timers", "true")];
        let jobs = self.api.all::<Job>(self.query(&["job"], &filters)).await?;
        let mut timers = Vec::new();
        for (id, due) in jobs
            .into_values()
            .filter_map(|it| it.job_definition_id.zip(it.due_date))
        {
            let query = self.query(&["job-definition"], &[("jobDefinitionId", &id)]);
            let definition = self.api.first::<Definition>(query).await?;
            timers.extend(definition.and_then(|row| Some((row.fields.activity_id?, due))));
        }
        Ok(timers)
    }

    pub(crate) async fn incidents(&self, instance: &str) -> Attempt<Vec<Incident>> {
        let query = self.query(&["incident"], &[("processInstanceId", instance)]);
        Ok(self.api.all(query).await?.into_values().collect())
    }

    /// The ids of the incidents that [`Engine::raise`] made for a subject.
    pub(crate) async fn incidents_about(&self, subject: &str) -> Attempt<BTreeSet<String>> {
        let filters = [("incidentType", INCIDENT_TYPE), ("configuration", subject)];
        self.ids(&["incident"], &filters).await
    }

    /// Raises an incident at a step, or else wherever the instance stands, unless there is one
    /// about that subject.
    pub(crate) async fn raise(
        &self,
        instance: &str,
        step: &str,
        subject: &str,
        cause: &str,
    ) -> Attempt {
        let mut activities = self.activities(instance).await?;
        activities.sort_by_key(|activity| activity.activity_id != step);
        let execution = activities
            .iter()
            .find_map(|activity| activity.execution_ids.last());
        if let Some(execution) = execution
            && self.incidents_about(subject).await?.is_empty()
        {
            let body = json!({ "incidentType": INCIDENT_TYPE, "configuration": subject, "message": cause });
            let path = ["execution", execution, "create-incident"];
            self.api.command(&path, &body).await?;
        }
        Ok(())
    }

    /// Takes back what [`Engine::raise`] did.
    pub(crate) async fn resolve(&self, subject: &str) -> Attempt {
        for incident in self.incidents_about(subject).await? {
            let build = || self.api.request(Method::DELETE, &["incident", &incident]);
            unless_gone(self.api.send::<()>(build).await)?;
        }
        Ok(())
    }
}
