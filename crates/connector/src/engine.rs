//! The REST API that Camunda 7, Operaton and CIB seven share.

use std::collections::BTreeMap;
use std::time::Duration;

use reqwest::multipart::{Form, Part};
use reqwest::{Client, RequestBuilder, StatusCode};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value as Json, json};
use tokio::sync::Semaphore;

use crate::Error;
use crate::config::{Endpoint, EngineConfig, secret};
use crate::error::{Attempt, Fault, quote};
use crate::http::{self, Silence};
use crate::pacing::milliseconds;
use crate::value::{Variable, Variables};

const MAX_ANSWER_BYTES: usize = 256 << 20;
const CONCURRENT_REQUESTS: usize = 4;
const TASKS_PER_FETCH: usize = 32;

/// A task that waits longer is fetched again, which is harmless.
const LOCK: Duration = Duration::from_secs(600);

/// The type of the incidents about messages.
const INCIDENT_TYPE: &str = "unbraid";

pub(crate) struct Engine {
    client: Client,
    url: Endpoint,
    login: Option<(String, String)>,
    /// The key of the local model.
    process: String,
    /// The same after a restart, so that the tasks of an earlier run can be recognised.
    worker: String,
    permits: Semaphore,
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

/// Why the engine did not do what it was asked.
pub(crate) enum EngineError {
    Silent(Silence),
    Refused {
        status: StatusCode,
        exception: String,
        message: String,
    },
}

impl EngineError {
    /// Whether the engine may have done it all the same.
    pub(crate) fn is_uncertain(&self) -> bool {
        match self {
            Self::Silent(silence) => silence.may_have_arrived,
            // Without an exception, a proxy has answered.
            Self::Refused {
                status, exception, ..
            } => status.is_server_error() && exception.is_empty(),
        }
    }

    /// Whether the engine, and not a proxy, says that there is no such thing.
    fn is_gone(&self) -> bool {
        matches!(self, Self::Refused { status: StatusCode::NOT_FOUND, exception, .. } if !exception.is_empty())
    }
}

impl From<EngineError> for Fault {
    fn from(error: EngineError) -> Self {
        let (status, exception, message) = match error {
            EngineError::Silent(silence) => return silence.into(),
            EngineError::Refused {
                status,
                exception,
                message,
            } => (status, exception, message),
        };
        let cause = format!("the engine answers {status}: {message}");
        // A concurrent update, a failure of its database, or a suspended instance.
        let passes = ["ENGINE-03005", "persistence layer", "suspended"]
            .iter()
            .any(|it| message.contains(it));
        match status == StatusCode::INTERNAL_SERVER_ERROR && !exception.is_empty() && !passes {
            true => Self::Permanent(cause),
            false => Self::Transient(cause),
        }
    }
}

type Reply<T = ()> = Result<T, EngineError>;

fn unless_gone<T: Default>(reply: Reply<T>) -> Attempt<T> {
    match reply {
        Err(error) if error.is_gone() => Ok(T::default()),
        other => Ok(other?),
    }
}

impl Engine {
    pub(crate) fn new(config: &EngineConfig, process: &str) -> Result<Self, Error> {
        let login = match (&config.user, &config.password_env) {
            (None, None) => None,
            (Some(user), Some(variable)) => {
                Some((user.clone(), secret("engine.password_env", variable)?))
            }
            _ => {
                return Err(Error::new(
                    "engine.user and engine.password_env go together",
                ));
            }
        };
        Ok(Self {
            client: http::client(&config.url, config.certificate.as_deref())?,
            url: config.url.clone(),
            login,
            process: process.to_owned(),
            worker: format!("unbraid:{process}"),
            permits: Semaphore::new(CONCURRENT_REQUESTS),
        })
    }

    async fn send<T: DeserializeOwned>(&self, mut request: RequestBuilder) -> Reply<T> {
        #[derive(Default, Deserialize)]
        struct Exception {
            #[serde(rename = "type")]
            name: String,
            message: Option<String>,
        }
        if let Some((user, password)) = &self.login {
            request = request.basic_auth(user, Some(password));
        }
        let answer = http::exchange("the engine", request, MAX_ANSWER_BYTES).await;
        let http::Answer { status, body } = answer.map_err(EngineError::Silent)?;
        let json = if body.is_empty() {
            b"null"
        } else {
            body.as_slice()
        };
        if let (true, Ok(result)) = (status.is_success(), serde_json::from_slice(json)) {
            return Ok(result);
        }
        let Exception { name, message } = serde_json::from_slice(json).unwrap_or_default();
        let message = quote(
            message
                .as_deref()
                .unwrap_or("check engine.url and engine.user"),
        );
        Err(EngineError::Refused {
            status,
            exception: name,
            message,
        })
    }

    async fn post<T: DeserializeOwned>(&self, path: &[&str], body: Json) -> Reply<T> {
        let _permit = self.permits.acquire().await;
        self.send(self.client.post(self.url.join(path)).json(&body))
            .await
    }

    async fn command(&self, path: &[&str], body: Json) -> Reply {
        self.post(path, body).await.map(|IgnoredAny| ())
    }

    async fn get<T: DeserializeOwned>(&self, path: &[&str], query: &[(&str, &str)]) -> Reply<T> {
        let mut url = self.url.join(path);
        url.query_pairs_mut().extend_pairs(query);
        let _permit = self.permits.acquire().await;
        self.send(self.client.get(url)).await
    }

    /// Deploys files by their names. Returns whether any differs from its last deployment.
    pub(crate) async fn deploy(&self, files: Vec<(String, Vec<u8>)>) -> Attempt<bool> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Deployment {
            deployed_process_definitions: Option<BTreeMap<String, IgnoredAny>>,
        }
        let mut form = Form::new()
            .text("deployment-name", self.process.clone())
            .text("deployment-source", "unbraid")
            .text("enable-duplicate-filtering", "true");
        for (number, (name, bytes)) in files.into_iter().enumerate() {
            form = form.part(format!("file{number}"), Part::bytes(bytes).file_name(name));
        }
        let request = self.client.post(self.url.join(&["deployment", "create"]));
        let deployment: Deployment = self
            .send(request.multipart(form).timeout(6 * http::TIMEOUT))
            .await?;
        Ok(deployment.deployed_process_definitions.is_some())
    }

    pub(crate) async fn is_deployed(&self) -> Attempt<bool> {
        let query = [("key", self.process.as_str()), ("latestVersion", "true")];
        let found: Vec<IgnoredAny> = self.get(&["process-definition"], &query).await?;
        Ok(!found.is_empty())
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
                "variables": variables,
            })
        };
        let body = json!({
            "workerId": self.worker,
            "maxTasks": TASKS_PER_FETCH,
            "asyncResponseTimeout": milliseconds(wait),
            "topics": topics.iter().map(topic).collect::<Vec<_>>(),
        });
        let request = self
            .client
            .post(self.url.join(&["external-task", "fetchAndLock"]));
        Ok(self
            .send(request.json(&body).timeout(wait + http::TIMEOUT))
            .await?)
    }

    /// The tasks that were last fetched under our name, and have not failed.
    pub(crate) async fn held_tasks(&self) -> Attempt<Vec<String>> {
        let query = json!({ "workerId": self.worker, "withRetriesLeft": true });
        let tasks: Vec<Identified> = self.post(&["external-task"], query).await?;
        Ok(tasks.into_iter().map(|task| task.id).collect())
    }

    pub(crate) async fn unlock(&self, task: &str) -> Attempt {
        unless_gone(
            self.command(&["external-task", task, "unlock"], json!({}))
                .await,
        )
    }

    /// Sets the variables and moves on, in one transaction of the engine.
    pub(crate) async fn complete(&self, task: &Task, variables: &Variables) -> Attempt {
        let body = json!({ "workerId": self.worker, "variables": variables });
        unless_gone(
            self.command(&["external-task", &task.id, "complete"], body)
                .await,
        )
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
        unless_gone(
            self.command(&["external-task", &task.id, "failure"], body)
                .await,
        )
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
            let path = ["process-definition", "key", &self.process, "start"];
            let started: Identified = self
                .post(
                    &path,
                    json!({ "businessKey": case, "variables": variables }),
                )
                .await?;
            return Ok(started.id);
        };
        let body = json!({
            "messageName": message,
            "businessKey": case,
            "processVariables": variables,
            "resultEnabled": true,
        });
        let [started]: [Correlated; 1] = self.post(&["message"], body).await?;
        Ok(started.process_instance.id)
    }

    /// The instance of a case, whether it runs or has ended.
    pub(crate) async fn instance_of(&self, case: &str) -> Attempt<Option<String>> {
        let running = json!({ "businessKey": case, "processDefinitionKey": self.process });
        let mut found: Vec<Identified> = self.post(&["process-instance"], running).await?;
        if found.is_empty() {
            let past =
                json!({ "processInstanceBusinessKey": case, "processDefinitionKey": self.process });
            found = self.post(&["history", "process-instance"], past).await?;
        }
        Ok(found.pop().map(|instance| instance.id))
    }

    pub(crate) async fn running_instances(&self) -> Attempt<Vec<String>> {
        let query = json!({ "processDefinitionKey": self.process });
        let found: Vec<Identified> = self.post(&["process-instance"], query).await?;
        Ok(found.into_iter().map(|instance| instance.id).collect())
    }

    /// The instances that wait for a message.
    pub(crate) async fn waiting_for(&self, message: &str) -> Attempt<Vec<String>> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Subscription {
            process_instance_id: Option<String>,
        }
        let query = [("eventType", "message"), ("eventName", message)];
        let found: Vec<Subscription> = self.get(&["event-subscription"], &query).await?;
        Ok(found
            .into_iter()
            .filter_map(|it| it.process_instance_id)
            .collect())
    }

    /// Delivers a message, but only while the instance has the `expected` variables.
    pub(crate) async fn correlate(
        &self,
        instance: &str,
        message: &str,
        expected: &Variables,
        variables: &Variables,
    ) -> Attempt {
        let body = json!({
            "messageName": message,
            "processInstanceId": instance,
            "correlationKeys": expected,
            "processVariables": variables,
        });
        Ok(self.command(&["message"], body).await?)
    }

    /// A counter of an instance, unless that has ended.
    pub(crate) async fn counter(&self, instance: &str, name: &str) -> Attempt<Option<u32>> {
        let query = json!({ "variableName": name, "processInstanceIdIn": [instance] });
        let found: Vec<Variable> = self.post(&["variable-instance"], query).await?;
        Ok(found.first().and_then(Variable::as_count))
    }

    /// The innermost activities of an instance. None if it has ended.
    pub(crate) async fn activities(&self, instance: &str) -> Attempt<Vec<Activity>> {
        let root: Option<Activity> = unless_gone(
            self.get(&["process-instance", instance, "activity-instances"], &[])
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

    pub(crate) async fn incidents(&self, instance: &str) -> Attempt<Vec<Incident>> {
        Ok(self
            .get(&["incident"], &[("processInstanceId", instance)])
            .await?)
    }

    async fn incidents_about(&self, subject: &str) -> Attempt<Vec<Identified>> {
        let query = [("incidentType", INCIDENT_TYPE), ("configuration", subject)];
        Ok(self.get(&["incident"], &query).await?)
    }

    /// Raises an incident wherever an instance stands, unless there is one about that subject.
    pub(crate) async fn raise(&self, instance: &str, subject: &str, cause: &str) -> Attempt {
        let activities = self.activities(instance).await?;
        let execution = activities
            .iter()
            .find_map(|activity| activity.execution_ids.last());
        if let (Some(execution), []) = (execution, self.incidents_about(subject).await?.as_slice())
        {
            let body = json!({ "incidentType": INCIDENT_TYPE, "configuration": subject, "message": cause });
            self.command(&["execution", execution, "create-incident"], body)
                .await?;
        }
        Ok(())
    }

    /// Takes back what [`Engine::raise`] did.
    pub(crate) async fn resolve(&self, subject: &str) -> Attempt {
        for incident in self.incidents_about(subject).await? {
            let request = self
                .client
                .delete(self.url.join(&["incident", &incident.id]));
            unless_gone(self.send::<()>(request).await)?;
        }
        Ok(())
    }
}
