//! Sends requests to the engine: logged in, a few at a time, and within its limit on results.

use std::cell::Cell;
use std::collections::BTreeMap;

use reqwest::header::AUTHORIZATION;
use reqwest::{Client, Method, RequestBuilder, StatusCode};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value as Json;
use tokio::sync::Semaphore;

use super::error::{EngineError, Refusal, Reply};
use super::login::Login;
use super::pages::{Reading, Row};
use crate::Error;
use crate::config::{Endpoint, EngineConfig};
use crate::http::{self, Answer};

const MAX_ANSWER_BYTES: usize = 256 << 20;
const CONCURRENT_REQUESTS: usize = 4;

/// Until the engine names a lower limit.
const PAGE_SIZE: usize = 1000;

/// A path, and the filters of its query.
pub(super) struct Query<'a> {
    pub(super) path: &'a [&'a str],
    pub(super) filters: Vec<(&'a str, &'a str)>,
}

pub(super) struct Api {
    client: Client,
    url: Endpoint,
    login: Login,
    permits: Semaphore,
    page_size: Cell<usize>,
}

impl Api {
    pub(super) fn new(config: &EngineConfig) -> Result<Self, Error> {
        Ok(Self {
            client: http::client(&config.url, config.certificate.as_deref())?,
            url: config.url.clone(),
            login: Login::new(config)?,
            permits: Semaphore::new(CONCURRENT_REQUESTS),
            page_size: Cell::new(PAGE_SIZE),
        })
    }

    pub(super) fn request(&self, method: Method, path: &[&str]) -> RequestBuilder {
        self.client.request(method, self.url.join(path))
    }

    /// Sends what `build` makes, and once more if there are fresher credentials than those refused.
    /// It takes no permit, so that a request which the engine holds keeps no other waiting.
    pub(super) async fn send<T: DeserializeOwned>(
        &self,
        build: impl Fn() -> RequestBuilder,
    ) -> Reply<T> {
        let answer = match self.exchange(build()).await? {
            None if self.login.is_renewable() => self.exchange(build()).await?,
            answer => answer,
        };
        let Answer { status, body } =
            answer.ok_or_else(|| EngineError::Unauthenticated(self.login.refusal()))?;
        let json = if body.is_empty() {
            b"null"
        } else {
            body.as_slice()
        };
        match (status.is_success(), serde_json::from_slice(json)) {
            (true, Ok(result)) => Ok(result),
            _ => Err(EngineError::Refused(Refusal::new(status, json))),
        }
    }

    /// None if the credentials are refused. That answer is not read: it may repeat them.
    async fn exchange(&self, mut request: RequestBuilder) -> Reply<Option<Answer>> {
        let credentials = self.login.credentials().await;
        let credentials = credentials.map_err(EngineError::Unauthenticated)?;
        if let Some(credentials) = &credentials {
            request = request.header(AUTHORIZATION, credentials);
        }
        let answer = http::exchange("the engine", request, MAX_ANSWER_BYTES).await;
        let answer = answer.map_err(EngineError::Silent)?;
        let is_refused = answer.status == StatusCode::UNAUTHORIZED;
        match &credentials {
            Some(credentials) if is_refused => self.login.refused(credentials).await,
            Some(_) if answer.status.is_success() => self.login.accepted(),
            _ => {}
        }
        Ok((!is_refused).then_some(answer))
    }

    pub(super) async fn post<T: DeserializeOwned>(&self, path: &[&str], body: &Json) -> Reply<T> {
        let _permit = self.permits.acquire().await;
        self.send(|| self.request(Method::POST, path).json(body))
            .await
    }

    pub(super) async fn command(&self, path: &[&str], body: &Json) -> Reply {
        self.post(path, body).await.map(|IgnoredAny| ())
    }

    /// Only for what is no list: an engine with a limit on results refuses an unbounded query.
    pub(super) async fn get<T: DeserializeOwned>(
        &self,
        path: &[&str],
        parameters: &[(&str, &str)],
    ) -> Reply<T> {
        let mut url = self.url.join(path);
        url.query_pairs_mut().extend_pairs(parameters);
        let _permit = self.permits.acquire().await;
        self.send(|| self.client.get(url.clone())).await
    }

    async fn page<T: DeserializeOwned>(
        &self,
        query: &Query<'_>,
        first: usize,
        size: usize,
    ) -> Reply<Vec<Row<T>>> {
        let (first, size) = (first.to_string(), size.to_string());
        let bounds = [("firstResult", &*first), ("maxResults", &*size)];
        self.get(query.path, &[&query.filters, &bounds[..]].concat())
            .await
    }

    pub(super) async fn first<T: DeserializeOwned>(
        &self,
        query: Query<'_>,
    ) -> Reply<Option<Row<T>>> {
        Ok(self.page(&query, 0, 1).await?.pop())
    }

    /// Every result, by its id.
    pub(super) async fn all<T: DeserializeOwned>(
        &self,
        query: Query<'_>,
    ) -> Reply<BTreeMap<String, T>> {
        let mut reading = Reading::new();
        while let Some(first) = reading.next {
            let size = self.page_size.get();
            match self.page(&query, first, size).await {
                Ok(page) => reading.take(page, size),
                Err(EngineError::Refused(refusal)) => match refusal.results_limit() {
                    Some(limit) if (1..size).contains(&limit) => self.page_size.set(limit),
                    _ => return Err(EngineError::Refused(refusal)),
                },
                Err(error) => return Err(error),
            }
        }
        Ok(reading.finish())
    }
}
