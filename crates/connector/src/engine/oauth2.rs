//! Gets access tokens by the client credentials grant of OAuth 2 (RFC 6749, section 4.4).

use std::cell::Cell;
use std::time::{Duration, Instant};

use reqwest::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, HeaderValue};
use reqwest::{Client, RequestBuilder};
use serde_json::Value as Json;
use tokio::sync::Mutex;

use crate::Error;
use crate::config::{ClientAuthentication, OAuth2Config};
use crate::error::quote;
use crate::http::{self, Answer, basic, bearer};
use crate::pacing::pause_after;
use crate::secret::Secret;

const MAX_ANSWER_BYTES: usize = 1 << 20;

/// A token is renewed this long before it expires, or after half of a shorter life.
const MARGIN: Duration = Duration::from_secs(30);

pub(super) struct TokenClient {
    client: Client,
    config: OAuth2Config,
    secret: Secret,
    /// Locked during a renewal, so that all who need a token share one.
    last: Mutex<Option<Grant>>,
    /// How many renewals in a row have led to no request that the engine took.
    renewals: Cell<u32>,
}

/// What came of asking the token server.
struct Grant {
    credentials: Result<HeaderValue, String>,
    asked: Instant,
    /// For how long there is no need to ask again.
    lasts: Duration,
}

impl TokenClient {
    pub(super) fn new(config: &OAuth2Config) -> Result<Self, Error> {
        const SETTING: &str = "engine.oauth2.client_secret";
        let secret = Secret::of(
            SETTING,
            &config.client_secret_env,
            &config.client_secret_file,
        )?;
        Ok(Self {
            client: http::client(&config.token_url, config.certificate.as_deref())?,
            config: config.clone(),
            secret: secret.ok_or_else(|| Error::new(format!("{SETTING}_env is missing")))?,
            last: Mutex::default(),
            renewals: Cell::new(0),
        })
    }

    pub(super) async fn credentials(&self) -> Result<HeaderValue, String> {
        let mut last = self.last.lock().await;
        if let Some(grant) = last.as_ref().filter(|it| it.asked.elapsed() < it.lasts) {
            return grant.credentials.clone();
        }
        self.renewals.update(|count| count.saturating_add(1));
        let asked = Instant::now();
        let (credentials, lasts) = match self.ask().await {
            Ok((credentials, life)) => (Ok(credentials), life - MARGIN.min(life / 2)),
            Err(cause) => (Err(cause), asked.elapsed() + self.pause()),
        };
        *last = Some(Grant {
            credentials: credentials.clone(),
            asked,
            lasts,
        });
        credentials
    }

    pub(super) fn accepted(&self) {
        self.renewals.set(0);
    }

    /// A token that used to work is replaced at once. If new ones fail too, ever more slowly.
    pub(super) async fn refused(&self, credentials: &HeaderValue) {
        if let Some(grant) = self.last.lock().await.as_mut()
            && grant.credentials.as_ref() == Ok(credentials)
        {
            grant.lasts = grant.lasts.min(self.pause());
        }
    }

    fn pause(&self) -> Duration {
        match self.renewals.get() {
            0 => Duration::ZERO,
            renewals => pause_after(renewals),
        }
    }

    /// A new token, and how long it lives.
    async fn ask(&self) -> Result<(HeaderValue, Duration), String> {
        let secret = self.secret.read().map_err(|error| error.to_string())?;
        let answer = http::exchange("the token server", self.request(&secret)?, MAX_ANSWER_BYTES);
        read_answer(&answer.await.map_err(|no_answer| no_answer.message)?)
    }

    fn request(&self, secret: &str) -> Result<RequestBuilder, String> {
        let config = &self.config;
        let mut request = (self.client.post(config.token_url.0.clone()))
            .header(ACCEPT, "application/json")
            .header(CONTENT_TYPE, "application/x-www-form-urlencoded");
        let mut form = form_urlencoded::Serializer::new(String::new());
        form.append_pair("grant_type", "client_credentials")
            .extend_pairs(config.scope.iter().map(|it| ("scope", it)))
            .extend_pairs(config.audience.iter().map(|it| ("audience", it)));
        match config.client_authentication {
            ClientAuthentication::Basic => {
                // Section 2.3.1 has both encoded before they are joined.
                let [id, secret] = [config.client_id.as_str(), secret]
                    .map(|it| form_urlencoded::byte_serialize(it.as_bytes()).collect::<String>());
                request = request.header(AUTHORIZATION, basic(&id, &secret)?);
            }
            ClientAuthentication::Post => {
                form.append_pair("client_id", &config.client_id)
                    .append_pair("client_secret", secret);
            }
        }
        Ok(request.body(form.finish()))
    }
}

fn read_answer(Answer { status, body }: &Answer) -> Result<(HeaderValue, Duration), String> {
    let json: Json = serde_json::from_slice(body).unwrap_or_default();
    let Some(token) = json["access_token"]
        .as_str()
        .filter(|_| status.is_success())
    else {
        // Only the code: some servers repeat the secret in their description.
        let code = json["error"].as_str().map(quote);
        let code = code.unwrap_or_else(|| "no token".into());
        return Err(format!(
            "the token server answers {status}: {code}; check engine.oauth2"
        ));
    };
    let kind = json["token_type"].as_str().unwrap_or("bearer");
    if !kind.eq_ignore_ascii_case("bearer") {
        return Err(format!(
            "the token server gives tokens of the type {}, and not bearer tokens",
            quote(kind)
        ));
    }
    // Some servers write the number as text. Without one, the token serves until it is refused.
    let life = &json["expires_in"];
    let seconds = life.as_u64().or_else(|| life.as_str()?.parse().ok());
    let life = seconds.map_or(Duration::MAX, |it| Duration::from_secs(it.max(1)));
    Ok((bearer(token)?, life))
}

#[cfg(test)]
mod tests {
    use reqwest::StatusCode;

    use super::*;

    fn read(status: StatusCode, body: &str) -> Result<Duration, String> {
        let body = body.into();
        read_answer(&Answer { status, body }).map(|(_, life)| life)
    }

    #[test]
    fn a_lifetime_may_be_a_number_text_or_missing() {
        for (field, life) in [
            (r#","expires_in":300"#, Duration::from_secs(300)),
            (r#","expires_in":"300""#, Duration::from_secs(300)),
            ("", Duration::MAX),
        ] {
            let body = format!(r#"{{"access_token":"t","token_type":"Bearer"{field}}}"#);
            assert_eq!(read(StatusCode::OK, &body), Ok(life));
        }
    }

    #[test]
    fn an_answer_without_a_usable_token_is_named_and_not_repeated() {
        for (status, body, expected) in [
            (
                StatusCode::UNAUTHORIZED,
                r#"{"error":"invalid_client","error_description":"not sesame"}"#,
                "401 Unauthorized: invalid_client",
            ),
            (StatusCode::OK, "<html>sesame", "200 OK: no token"),
            (
                StatusCode::OK,
                r#"{"access_token":"sesame","token_type":"DPoP"}"#,
                "type DPoP",
            ),
            (
                StatusCode::OK,
                r#"{"access_token":"sesame\nx"}"#,
                "one word",
            ),
        ] {
            let message = read(status, body).unwrap_err();
            assert!(message.contains(expected), "{message}");
            assert!(!message.contains("sesame"), "{message}");
        }
    }
}
